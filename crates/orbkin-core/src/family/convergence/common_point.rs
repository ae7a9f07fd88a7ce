//! The exact geometry of a break-up: the date and point that the orbits miss by least.

use super::likelihood::{Convergence, DRAG_ERROR, DRAG_SCALE_RANGE, YOUNG_DAYS};
use crate::dynamics::{RewoundOrbit, Track};
use crate::family::space::HIGH_ORBIT_KM;
use crate::orbit::constants::MU_EARTH_KM3_S2;
use crate::orbit::{Vec3, wrap_rad};
use crate::stats::{mad, median};
use nalgebra::{Complex, Matrix2, SMatrix, SVector, Vector2};
use std::f64::consts::TAU;

/// Directions around the orbit from which the search starts.
const STARTS: u32 = 12;
/// In high orbit the nodes may agree best some years off, so it also starts at these multiples of their age.
const AGES: [f64; 7] = [1.0, 0.92, 1.08, 0.84, 1.16, 0.76, 1.25];
/// Each start is tried on this many orbits for these steps; the best two go on, with all, for those.
const TRIAL_ORBITS: usize = 50;
const TRIAL_STEPS: usize = 4;
const FINAL_STEPS: usize = 10;
/// The fewest orbits that fix five unknowns.
const FEWEST: usize = 5;
/// A TLE's noise: in the angle of a plane, and in a miss as a share of the radius.
const PLANE_NOISE_RAD: f64 = 2e-4;
const MISS_NOISE: f64 = 1e-4;
/// The share of drag's error that is independent between the two directions of a miss.
const UNCORRELATED: f64 = 0.3;
/// The prior on the date is this many of the convergence's standard errors wide.
const PRIOR_SIGMAS: f64 = 4.0;
/// The inverse variance of the prior on the drag scale.
const DRAG_SCALE_PRECISION: f64 = 10.0;
/// A step is linear only within this turn, and this share of the radius.
const LONGEST_TURN_RAD: f64 = 0.3;
const LONGEST_RISE: f64 = 0.2;

/// The date in days since J2000; the factor on the drag; the point's angle along a reference orbit and its
/// angle off that orbit; its radius in km. Tied to an orbit, the point turns with the cloud as the date moves.
type Guess = SVector<f64, 5>;
const NUDGES: [f64; 5] = [0.05, 1e-4, 1e-5, 1e-6, 0.01];

#[derive(Debug, Clone, Copy)]
pub struct CommonPoint {
    pub days: f64,
    pub sigma_days: f64,
    pub drag_scale: f64,
    /// In the plane of the tracks.
    pub position_km: Vec3,
}

/// The direction of a position within an orbit's plane, as cis(argument of latitude), and the orbit's miss of
/// it in km: out of the plane, and in radius.
pub fn passage(orbit: &RewoundOrbit, position_km: &Vec3) -> (Complex<f64>, Vector2<f64>) {
    let [node, past_node, normal] = orbit.axes();
    let within = Complex::new(position_km.dot(&node), position_km.dot(&past_node));
    let (direction, e) = (within / (within.norm_sqr().sqrt() + 1e-9), orbit.eccentricity());
    let radius_km = orbit.a_km * (1.0 - e.norm_sqr()) / (1.0 + (e * direction.conj()).re).max(1e-3);
    (direction, Vector2::new(position_km.dot(&normal), radius_km - position_km.norm()))
}

/// An orbit's velocity where it passes a position: v = √(μ/p) n × (r̂ + e).
pub fn velocity_m_s(orbit: &RewoundOrbit, position_km: &Vec3) -> Vec3 {
    let (e, [node, past_node, _]) = (orbit.eccentricity(), orbit.axes());
    let speed_m_s = 1e3 * (MU_EARTH_KM3_S2 / (orbit.a_km * (1.0 - e.norm_sqr()).max(1e-6))).sqrt();
    let sum = passage(orbit, position_km).0 + e;
    (past_node * sum.re - node * sum.im) * speed_m_s
}

struct Problem<'a> {
    tracks: Vec<&'a Track>,
    reference: &'a Track,
    convergence: &'a Convergence,
    latest_days: f64,
    /// How far the planes lie apart at the node and 90° past it, as shares of their sum in quadrature.
    spreads: Complex<f64>,
}

#[derive(Clone, Copy)]
struct Solution {
    guess: Guess,
    /// The mean log of the misses' sizes, by which solutions are compared.
    cost: f64,
    sigma_days: f64,
}

impl CommonPoint {
    /// Refines a convergence of these tracks.
    pub fn fit(tracks: &[&Track], convergence: &Convergence) -> Option<Self> {
        let fit = |track: &&Track| convergence.ratio(track);
        let tracks: Vec<&Track> = tracks.iter().copied().filter(|track| fit(track) > 1.0).collect();
        let reference = tracks.iter().copied().max_by(|a, b| fit(a).total_cmp(&fit(b)))?;
        let latest_days = tracks.iter().map(|track| track.start_days).reduce(f64::max)?;
        let orbit = reference.at(convergence.days)?.dragged(convergence.drag_scale);
        let then: Vec<RewoundOrbit> = tracks
            .iter()
            .filter_map(|track| Some(track.at(convergence.days)?.dragged(convergence.drag_scale)))
            .collect();
        let spread = |angle: &dyn Fn(&RewoundOrbit) -> f64| {
            Some(mad(&then.iter().map(angle).collect::<Vec<_>>())? + PLANE_NOISE_RAD)
        };
        let spreads = Complex::new(
            spread(&|then| wrap_rad(then.node_rad - orbit.node_rad) * then.i_rad.sin())?,
            spread(&|then| then.i_rad)?,
        );
        // Without drag the nodes have no such errors.
        let spreads =
            if orbit.a_km < HIGH_ORBIT_KM { spreads / spreads.norm() } else { Complex::new(1.0, 1.0) };
        let problem = Problem { tracks, reference, convergence, latest_days, spreads };
        let few = Problem { tracks: problem.tracks.iter().copied().take(TRIAL_ORBITS).collect(), ..problem };
        let age_days = latest_days - convergence.days;
        let ages = if orbit.a_km > HIGH_ORBIT_KM && age_days > YOUNG_DAYS { &AGES[..] } else { &AGES[..1] };
        let mut starts: Vec<Solution> = (ages.iter().flat_map(|age| (0..STARTS).map(move |n| (age, n))))
            .filter_map(|(age, n)| {
                let angle_rad = convergence.crossing.map_or(0.0, |crossing| crossing.angle_rad)
                    + TAU * f64::from(n) / f64::from(STARTS);
                let mut guess = Guess::from([
                    latest_days - age * age_days,
                    convergence.drag_scale,
                    angle_rad - orbit.perigee_rad,
                    0.0,
                    1.0,
                ]);
                guess[4] += passage(&orbit, &few.position_km(&guess)?).1.y;
                few.solve(guess, TRIAL_STEPS)
            })
            .collect();
        starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let best = starts
            .iter()
            .take(2)
            .filter_map(|start| problem.solve(start.guess, FINAL_STEPS))
            .min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        Some(Self {
            days: best.guess[0],
            sigma_days: best.sigma_days,
            drag_scale: best.guess[1],
            position_km: problem.position_km(&best.guess)?,
        })
    }
}

impl Problem<'_> {
    fn position_km(&self, guess: &Guess) -> Option<Vec3> {
        let orbit = self.reference.at(guess[0])?.dragged(guess[1]);
        let ([node, past_node, normal], (sin, cos)) =
            (orbit.axes(), (guess[2] + orbit.perigee_rad).sin_cos());
        Some((node * cos + past_node * sin + normal * guess[3]).normalize() * guess[4])
    }

    /// Planes that drag has parted in their nodes alone all meet 90° past the node, whatever the date. So that the fit is
    /// not drawn there, a miss out of the plane counts in proportion to how far apart the planes lie anyway.
    fn weight(&self, guess: &Guess, position_km: &Vec3) -> Option<f64> {
        let direction = passage(&self.reference.at(guess[0])?.dragged(guess[1]), position_km).0;
        Some((self.spreads.re * direction.re).hypot(self.spreads.im * direction.im).recip())
    }

    fn solve(&self, guess: Guess, steps: usize) -> Option<Solution> {
        let start = Solution { guess, cost: 0.0, sigma_days: f64::INFINITY };
        (0..steps).try_fold(start, |solution, _| self.step(&solution))
    }

    /// One Gauss–Newton step on a Student-t likelihood. Each fragment's covariance holds the error of its own drag.
    fn step(&self, solution: &Solution) -> Option<Solution> {
        let guess = solution.guess;
        let nudged = |n: usize| guess + Guess::ith(n, NUDGES[n]);
        let place =
            |guess: Guess| self.position_km(&guess).and_then(|at| Some((at, self.weight(&guess, &at)?)));
        let (here, moved) = (place(guess)?, (0..5).map(|n| place(nudged(n))).collect::<Option<Vec<_>>>()?);
        let weighted_miss = |orbit: &RewoundOrbit, (at, weight): &(Vec3, f64)| {
            passage(orbit, at).1.component_mul(&Vector2::new(*weight, 1.0))
        };
        let row = |track: &&Track| {
            let orbit = track.at(guess[0])?.dragged(guess[1]);
            let orbits =
                [track.at(nudged(0)[0])?.dragged(guess[1]), orbit.dragged(NUDGES[1]), orbit, orbit, orbit];
            let miss = weighted_miss(&orbit, &here);
            let slope = |orbit: &RewoundOrbit, place: &(Vec3, f64), nudge: f64| {
                (weighted_miss(orbit, place) - miss) / nudge
            };
            let jacobian = SMatrix::<f64, 2, 5>::from_columns(
                &[0, 1, 2, 3, 4].map(|n| slope(&orbits[n], &moved[n], NUDGES[n])),
            );
            let by_drag = slope(&orbits[1], &here, NUDGES[1]) * (DRAG_ERROR * guess[1]);
            // Where the miss happens not to change with the drag, it still does to second order.
            let bend = Vector2::new(
                orbit.drift.node_rad.powi(2),
                orbit.drift.perigee_rad.powi(2) * orbit.eccentricity().norm(),
            ) * (DRAG_ERROR.powi(2) * guess[4] / 2.0);
            let loose =
                (by_drag * UNCORRELATED).component_mul(&(by_drag * UNCORRELATED)) + bend.component_mul(&bend);
            Some((miss, jacobian, by_drag * by_drag.transpose() + Matrix2::from_diagonal(&loose)))
        };
        let rows: Vec<_> = self.tracks.iter().filter_map(row).collect();
        if rows.len() < FEWEST {
            return None;
        }
        // The scale at which half the misses are within one sigma.
        let scale = |axis: usize| {
            let mut excess: Vec<f64> =
                rows.iter().map(|(miss, _, drag)| miss[axis].powi(2) - drag[(axis, axis)]).collect();
            median(&mut excess).unwrap_or(0.0).max((MISS_NOISE * guess[4]).powi(2)).sqrt()
        };
        let scales_km = Vector2::new(scale(0), scale(1));
        let Convergence { days, sigma_days, .. } = *self.convergence;
        let prior = Guess::from([
            (PRIOR_SIGMAS * sigma_days + 0.01).powi(-2),
            DRAG_SCALE_PRECISION,
            1.0,
            1.0,
            guess[4].powi(-2),
        ]);
        let mut normal = SMatrix::<f64, 5, 5>::from_diagonal(&prior);
        let mut gradient =
            prior.component_mul(&Guess::from([guess[0] - days, guess[1] - 1.0, 0.0, 0.0, 0.0]));
        let mut cost = 0.0;
        for (miss, jacobian, drag) in &rows {
            let inverse =
                (drag + Matrix2::from_diagonal(&scales_km.component_mul(&scales_km))).try_inverse()?;
            let weighted = jacobian.transpose() * inverse * (4.0 / (2.0 + miss.dot(&(inverse * miss))));
            normal += weighted * jacobian;
            gradient += weighted * miss;
            cost += ((miss.x.abs() + MISS_NOISE * guess[4]) * (miss.y.abs() + MISS_NOISE * guess[4])
                / guess[4].powi(2))
            .ln()
                / rows.len() as f64;
        }
        let covariance = normal.cholesky()?.inverse();
        let step = -covariance * gradient;
        let mut guess = guess
            + step / (step[2].abs() / LONGEST_TURN_RAD).max(step[4].abs() / guess[4] / LONGEST_RISE).max(1.0);
        (guess[0], guess[1]) =
            (guess[0].min(self.latest_days), guess[1].clamp(DRAG_SCALE_RANGE.0, DRAG_SCALE_RANGE.1));
        Some(Solution { guess, cost, sigma_days: (2.0 * covariance[(0, 0)]).sqrt() })
    }
}
