//! One orbit's analytic solution: its torus, where on it the orbit starts, and how far to trust it.

use super::chart::{Chart, Point};
use super::jet::{HIGHEST_DEGREE, Jet};
use super::lie::{Normalisation, normalise};
use super::problem::{Problem, ROUGH, domain, negligible};
use super::torus::Torus;
use crate::dynamics::Forces;
use crate::orbit::{ElementSet, Epoch};
use std::f64::consts::SQRT_2;

/// The terms that are left out add up to about this many times the largest.
const NEGLECTED: f64 = 10.0;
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
        let problem = Problem::new(set, forces);
        let Problem { chart, target, forcing, .. } = problem;
        let pass = |near: Point, radii: [f64; 2], order: usize, negligible: f64| {
            let (domain, settings) =
                (domain(near.map(|x| x.norm_sqr()), radii), problem.settings(order, negligible));
            let result = normalise(&problem.hamiltonian(&domain, &settings), &domain, &settings)?;
            let (start, torus) = problem.invert(&result, &domain, order, near)?;
            Some((start, torus, result, domain))
        };
        // The series converge best about the transformed actions, which a rough first order finds.
        let (near, radii) = pass(target, target.map(|x| x.norm()), 1, ROUGH)
            .map_or((target, target.map(|x| x.norm())), |(start, torus, ..)| (start, torus.radii()));
        let negligible = negligible(order, radii);
        let (start, torus, result, domain) = pass(near, radii, order, negligible)?;
        let offsets = Jet::monomials([0, 1].map(|n| start[n].norm_sqr() - domain.actions[n]));
        let steady = result.normal_form.steady_part();
        let own = [0, 1].map(|action| steady.derivative(action, order + 1).at(&offsets, order + 1));
        let (radii, neglected) =
            (start.map(|x| x.norm()), domain.radii.map(|radius| NEGLECTED * negligible * radius));
        Some(Self {
            chart,
            epoch: set.epoch,
            errors: errors(&result, radii, errors_of_variables(&result, &offsets, radii, neglected)),
            torus,
            start,
            angles_rad: problem.angles_rad(start),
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
        self.chart.precession_deg_day([self.rates_rad_day[0], self.rates_rad_day[1]])
    }
}

/// The errors of z and w from the series for them, at these offsets from the reference actions.
fn errors_of_variables(
    result: &Normalisation,
    offsets: &Jet,
    radii: [f64; 2],
    neglected: [f64; 2],
) -> [f64; 2] {
    [0, 1].map(|n| {
        let terms = result.next_variables[n].terms().iter();
        let sizes = terms.map(|t| t.coefficient.at(offsets, HIGHEST_DEGREE) * t.monomial(radii));
        sizes.chain([neglected[n]]).map(|size| size * size).sum::<f64>().sqrt()
    })
}

/// Those of e, and of i in degrees, where z and w have these radii and errors. A term of the next generator would move
/// the actions by k times its size, and a resonance by its widths.
pub(super) fn errors(result: &Normalisation, radii: [f64; 2], of_variables: [f64; 2]) -> [f64; 2] {
    let radii = radii.map(|radius| radius.max(1e-9));
    let eta = 1.0 - radii[0].powi(2);
    // e² = I (2 − I) and cos i = 1 − J/η.
    let e_per_radius = SQRT_2 * eta / (0.5 + 0.5 * eta).sqrt();
    let i_per_radius = 2.0 / (2.0 * eta - radii[1].powi(2)).sqrt();
    let i_per_action = 0.5 * i_per_radius * radii[1] / eta;
    let mut squares =
        [e_per_radius * of_variables[0], i_per_radius * of_variables[1]].map(|error| error * error);
    for term in result.next_generator.terms() {
        let [di, dj] =
            [0, 1].map(|n| f64::from(term.harmonic[n]) * term.coefficient.value() * term.monomial(radii));
        squares[0] += (e_per_radius * di / (2.0 * radii[0])).powi(2);
        squares[1] += (i_per_radius * dj / (2.0 * radii[1]) + i_per_action * di).powi(2);
    }
    let mut widest = [0.0_f64; 2];
    for widths in &result.resonant_widths {
        let [dz, dw] = [0, 1].map(|n| (radii[n].powi(2) + widths[n]).sqrt() - radii[n]);
        widest =
            [widest[0].max(e_per_radius * dz), widest[1].max(i_per_radius * dw + i_per_action * widths[0])];
    }
    let [e, i_rad] = [0, 1].map(|n| SAFETY * squares[n].sqrt() + widest[n]);
    [e, i_rad.to_degrees()]
}
