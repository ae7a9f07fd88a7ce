//! One orbit and the forces on it, as every normal form starts from them.

use super::chart::{Chart, Point};
use super::hamiltonian::hamiltonian;
use super::lie::{Normalisation, Settings};
use super::series::{Domain, STEADY, Series};
use super::torus::Torus;
use crate::dynamics::{Force, Forces, Strengths, mean_elements, moon_node_rad, sun_longitude_rad};
use crate::orbit::ElementSet;
use crate::orbit::constants::{MOON_NODE_RATE_DEG_DAY, SUN_RATE_DEG_DAY};
use std::f64::consts::FRAC_PI_2;

/// A first pass only locates the orbit, so it keeps the large terms alone.
pub const ROUGH: f64 = 1e-3;
/// At order 1, the last leaves out terms that move w by less than this; each order more, by a quarter of it.
const NEGLIGIBLE: f64 = 1e-6;
/// Terms are weighed as if z and w were at least this large.
const LEAST_RADIUS: f64 = 0.003;
const MOST_ITERATIONS: usize = 60;

pub struct Problem {
    pub chart: Chart,
    /// The orbit at its epoch.
    pub target: Point,
    /// The rates of the Moon's node and of the Sun in the chart's time, in rad/day.
    pub forcing: [f64; 2],
    days: f64,
    strengths: Strengths,
    seasons: bool,
}

pub fn domain(actions: [f64; 2], radii: [f64; 2]) -> Domain {
    Domain { actions, radii: radii.map(|radius| radius.max(LEAST_RADIUS)) }
}

pub fn negligible(order: usize, radii: [f64; 2]) -> f64 {
    NEGLIGIBLE * 0.25_f64.powi(order as i32 - 1) / radii[1].max(0.2)
}

impl Problem {
    pub fn new(set: &ElementSet, forces: Forces) -> Self {
        let mean = mean_elements(set);
        let strengths = Strengths::new(forces, mean.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0));
        let (chart, target) = Chart::around(&mean.vectors(), &strengths);
        let forcing = [MOON_NODE_RATE_DEG_DAY, SUN_RATE_DEG_DAY].map(|rate| chart.sense * rate.to_radians());
        Self {
            chart,
            target,
            forcing,
            days: set.epoch.days(),
            strengths,
            seasons: forces.has(Force::Seasons),
        }
    }

    /// About the orbit as it is at its epoch.
    pub fn first_domain(&self) -> Domain {
        domain(self.target.map(|x| x.norm_sqr()), self.target.map(|x| x.norm()))
    }

    /// For a form that keeps no harmonic.
    pub fn settings(&self, order: usize, negligible: f64) -> Settings {
        Settings { order, forcing: self.forcing, negligible, kept: STEADY, reach: [0.0; 2] }
    }

    pub fn hamiltonian(&self, domain: &Domain, settings: &Settings) -> Series {
        let slow_rad_day = (self.strengths.j2 + self.strengths.moon).min(0.1 * self.forcing[0].abs());
        let (degree, least_rad_day) = (settings.order + 2, settings.negligible * slow_rad_day);
        hamiltonian(&self.chart, &self.strengths, self.seasons, domain, degree, least_rad_day)
    }

    /// All four, at the epoch.
    pub fn angles_rad(&self, [z, w]: Point) -> [f64; 4] {
        [z.arg(), w.arg(), moon_node_rad(self.days), sun_longitude_rad(self.days) - FRAC_PI_2]
    }

    /// Solves the forward transformation for the point that it takes to the target. At low orders that is more
    /// accurate than the inverse series. The map is near the identity, so its residual is the correction.
    pub fn invert(
        &self,
        result: &Normalisation,
        domain: &Domain,
        order: usize,
        mut guess: Point,
    ) -> Option<(Point, Torus)> {
        for _ in 0..MOST_ITERATIONS {
            let torus = Torus::new(&result.variables, guess.map(|x| x.norm()), domain, order);
            let image = torus.at(self.angles_rad(guess));
            if (0..2).all(|n| (self.target[n] - image[n]).norm() < 1e-8) {
                return Some((guess, torus));
            }
            guess = [0, 1].map(|n| guess[n] + self.target[n] - image[n]);
            if !guess.iter().all(|x| x.norm_sqr() < 1.0) {
                return None;
            }
        }
        None
    }
}
