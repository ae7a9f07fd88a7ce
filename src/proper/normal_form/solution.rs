//! One orbit's analytic solution: its torus, where on it the orbit starts, and how far to trust it.

use super::chart::{Chart, Point};
use super::hamiltonian::hamiltonian;
use super::jet::{HIGHEST_DEGREE, Jet};
use super::lie::{Normalisation, Settings, normalise};
use super::series::Domain;
use super::torus::Torus;
use crate::dynamics::{Force, Forces, Strengths, mean_elements, moon_node_rad, sun_longitude_rad};
use crate::orbit::constants::{MOON_NODE_RATE_DEG_DAY, SUN_RATE_DEG_DAY};
use crate::orbit::{ElementSet, Epoch};
use std::f64::consts::{FRAC_PI_2, SQRT_2};

/// The first pass only locates the torus, so it keeps the large terms alone.
const ROUGH: f64 = 1e-3;
/// At order 1, the second leaves out terms that move w by less than this; each order more, by a quarter of it.
const NEGLIGIBLE: f64 = 1e-6;
/// What is left out adds up to about this many times as much.
const NEGLECTED: f64 = 10.0;
/// Terms are weighed as if z and w were at least this large.
const LEAST_RADIUS: f64 = 0.003;
const MOST_ITERATIONS: usize = 60;
/// The error is taken as this many times the root mean square of the remainder's effect.
const SAFETY: f64 = 2.0;

pub struct Solution {
    chart: Chart,
    epoch: Epoch,
    pub(super) torus: Torus,
    /// The transformed initial conditions.
    start: Point,
    /// Of all four angles, at the epoch.
    angles_rad: [f64; 4],
    rates_rad_day: [f64; 4],
    /// The estimated errors of e, and of i in degrees, from the remainder and the small divisors.
    pub(super) errors: [f64; 2],
}

impl Solution {
    /// `None` where the transformation is too far from the identity to be solved.
    pub fn new(set: &ElementSet, forces: Forces, order: usize) -> Option<Self> {
        let (mean, days) = (mean_elements(set), set.epoch.days());
        let strengths = Strengths::new(forces, mean.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0));
        let (chart, target) = Chart::around(&mean.vectors(), &strengths);
        let forcing = [MOON_NODE_RATE_DEG_DAY, SUN_RATE_DEG_DAY].map(|rate| chart.sense * rate.to_radians());
        let slow_rad_day = (strengths.j2 + strengths.moon).min(0.1 * forcing[0].abs());
        let pass = |near: Point, radii: [f64; 2], order: usize, negligible: f64| {
            let domain =
                Domain { actions: near.map(|x| x.norm_sqr()), radii: radii.map(|r| r.max(LEAST_RADIUS)) };
            let series = hamiltonian(
                &chart,
                &strengths,
                forces.has(Force::Seasons),
                &domain,
                order + 2,
                negligible * slow_rad_day,
            );
            let result = normalise(&series, &domain, &Settings { order, forcing, negligible })?;
            let (start, torus) = invert(&result, &domain, order, target, near, days)?;
            Some((start, torus, result, domain))
        };
        // The series converge best about the transformed actions, which a rough first order finds.
        let (near, radii) = pass(target, target.map(|x| x.norm()), 1, ROUGH)
            .map_or((target, target.map(|x| x.norm())), |(start, torus, ..)| (start, torus.radii()));
        let negligible = NEGLIGIBLE * 0.25_f64.powi(order as i32 - 1) / radii[1].max(0.2);
        let (start, torus, result, domain) = pass(near, radii, order, negligible)?;
        let offsets = Jet::monomials([0, 1].map(|n| start[n].norm_sqr() - domain.actions[n]));
        let own =
            [0, 1].map(|action| result.normal_form.derivative(action, order + 1).at(&offsets, order + 1));
        Some(Self {
            chart,
            epoch: set.epoch,
            errors: errors(
                &result,
                start,
                &offsets,
                domain.radii.map(|radius| NEGLECTED * negligible * radius),
            ),
            torus,
            start,
            angles_rad: angles(start, days),
            rates_rad_day: [own[0], own[1], forcing[0], forcing[1]].map(|rate| chart.sense * rate),
        })
    }

    /// The analytic e(t), and i(t) in degrees.
    pub fn at(&self, epoch: Epoch) -> [f64; 2] {
        let days = epoch.days_since(self.epoch);
        self.chart
            .shape(self.torus.at([0, 1, 2, 3].map(|n| self.angles_rad[n] + self.rates_rad_day[n] * days)))
    }

    /// The averages of e and of i in degrees, and the largest e.
    pub(super) fn averages(&self) -> [f64; 3] {
        let (mut sums, mut largest_e, mut count) = ([0.0; 2], 0.0_f64, 0.0);
        for [e, i_deg] in self.torus.samples().map(|point| self.chart.shape(point)) {
            (sums, largest_e, count) = ([sums[0] + e, sums[1] + i_deg], largest_e.max(e), count + 1.0);
        }
        [sums[0] / count, sums[1] / count, largest_e]
    }

    /// The transformed actions, as e and i in degrees.
    pub(super) fn actions(&self) -> [f64; 2] {
        self.chart.free_shape(self.start)
    }

    /// Of the node and of the argument of perigee, in degrees a day.
    pub(super) fn precession(&self) -> [f64; 2] {
        let [apse, node, ..] = self.rates_rad_day;
        [-node, self.chart.sense * (node - apse)].map(f64::to_degrees)
    }
}

fn angles([z, w]: Point, days: f64) -> [f64; 4] {
    [z.arg(), w.arg(), moon_node_rad(days), sun_longitude_rad(days) - FRAC_PI_2]
}

/// Solves the forward transformation for the point that it takes to `target`. At low orders that is more
/// accurate than the inverse series. The map is near the identity, so its residual is the correction.
fn invert(
    result: &Normalisation,
    domain: &Domain,
    order: usize,
    target: Point,
    mut guess: Point,
    days: f64,
) -> Option<(Point, Torus)> {
    for _ in 0..MOST_ITERATIONS {
        let torus = Torus::new(&result.variables, guess.map(|x| x.norm()), domain, order);
        let image = torus.at(angles(guess, days));
        if (0..2).all(|n| (target[n] - image[n]).norm() < 1e-8) {
            return Some((guess, torus));
        }
        guess = [0, 1].map(|n| guess[n] + target[n] - image[n]);
        if !guess.iter().all(|x| x.norm_sqr() < 1.0) {
            return None;
        }
    }
    None
}

/// A term of the next generator would move the actions by k times its size, and a resonance by its widths.
/// `neglected` is the error of z and w from the terms that were too small to keep.
fn errors(result: &Normalisation, start: Point, offsets: &Jet, neglected: [f64; 2]) -> [f64; 2] {
    let radii = start.map(|x| x.norm().max(1e-9));
    let eta = 1.0 - radii[0].powi(2);
    // e² = I (2 − I) and cos i = 1 − J/η.
    let e_per_radius = SQRT_2 * eta / (0.5 + 0.5 * eta).sqrt();
    let i_per_radius = 2.0 / (2.0 * eta - radii[1].powi(2)).sqrt();
    let i_per_action = 0.5 * i_per_radius * radii[1] / eta;
    let mut squares = [(0, e_per_radius), (1, i_per_radius)].map(|(n, per_radius)| {
        let sizes = result.next_variables[n]
            .terms()
            .iter()
            .map(|t| t.coefficient.at(offsets, HIGHEST_DEGREE) * t.monomial(radii));
        sizes.chain([neglected[n]]).map(|size| (per_radius * size).powi(2)).sum::<f64>()
    });
    for term in result.next_generator.terms() {
        let [di, dj] =
            [0, 1].map(|n| f64::from(term.harmonic[n]) * term.coefficient.value() * term.monomial(radii));
        squares[0] += (e_per_radius * di / (2.0 * radii[0])).powi(2);
        squares[1] += (i_per_radius * dj / (2.0 * radii[1]) + i_per_action * di).powi(2);
    }
    let mut widest = [0.0_f64; 2];
    for resonance in &result.resonances {
        let [dz, dw] = [0, 1].map(|n| (radii[n].powi(2) + resonance.widths[n]).sqrt() - radii[n]);
        widest = [
            widest[0].max(e_per_radius * dz),
            widest[1].max(i_per_radius * dw + i_per_action * resonance.widths[0]),
        ];
    }
    let [e, i_rad] = [0, 1].map(|n| SAFETY * squares[n].sqrt() + widest[n]);
    [e, i_rad.to_degrees()]
}
