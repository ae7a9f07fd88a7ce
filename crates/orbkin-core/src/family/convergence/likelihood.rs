//! The test that separates overlapping families: on the day of a break-up, every fragment's node was the
//! same, and every orbit passed through the same height at the same latitude.
//!
//! Both misses have Cauchy distributions whose widths grow with what drag has done since. A fragment that
//! cannot be rewound so far says nothing for or against.

use super::crossing::{Conic, Crossing, OUTLIERS, climb};
use super::rewind::Plane;
use crate::dynamics::{RewoundOrbit, Track};
use crate::family::space::HIGH_ORBIT_KM;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{cis, wrap_rad};
use crate::stats::median;
use nalgebra::{Complex, Matrix4, Vector4};
use serde::{Deserialize, Serialize};

/// The error of a rewound angle as a share of how far it turned, apart from drag.
pub const TURN_ERROR: f64 = 2e-4;
/// The same for the perigee, as a share of the node's turn.
const PERIGEE_TURN_ERROR: f64 = 6e-4;
/// The usual error of one fragment's drag, as a share of it.
pub const DRAG_ERROR: f64 = 0.2;
/// What is left of that error in the perigee once the node has corrected it.
const LEAST_DRAG_ERROR: f64 = 0.04;
/// The error of the height that drag has taken, as a share of it.
const RISE_ERROR: f64 = 0.15;
/// A TLE's noise: no cloud's nodes agree better.
const LEAST_NODE_SCALE_RAD: f64 = 5e-4;
/// The spread of the factor on a whole cloud's decay rates, which are those of one day's weather.
const DRAG_SCALE_SPREAD: f64 = 0.3;
/// Rounds of reweighting in a first fit.
const ROUNDS: usize = 8;
/// The least and greatest factor on a cloud's drag: the atmosphere is good to about a factor of two.
pub const DRAG_SCALE_RANGE: (f64, f64) = (0.45, 2.5);
/// The range of one cloud's own [`DRAG_ERROR`].
const DRAG_ERROR_RANGE: (f64, f64) = (0.08, 0.5);
/// The most further drag, as a factor, that one fragment's node may ask for.
const MOST_OWN_DRAG: f64 = 3.0;
/// Nodes that scatter more widely than this are uniform.
const WIDEST_NODE_SCALE_RAD: f64 = 2.0;
/// In low orbit no cloud's planes scatter by more than an ejection of 60 m/s, and what rewinding adds for each year.
const EJECTION_TILT_RAD: f64 = 0.008;
const REWINDING_RAD_YEAR: f64 = 0.003;
/// The relative error of taking the node for linear in the inclination.
const SLOPE_ERROR: f64 = 0.05;
/// A fragment was first seen no earlier than this many standard errors and days before its break-up.
const EARLY_SIGMAS: f64 = 3.0;
const EARLY_DAYS: f64 = 2.0;
/// An orbit converges sharply if that makes its angles this many times likelier.
pub const SHARP_RATIO: f64 = 10.0;
/// Where a smaller share of the orbits does so, half of the dates were wrong by years.
pub const LEAST_CONVERGING: f64 = 0.15;
/// Where the node's ratio is below this, no height makes a member, and the costly test of it is spared.
const HOPELESS_NODE: f64 = 0.02;
/// The share of a cloud that may not belong to it, when convergences are compared.
const BACKGROUND_SHARE: f64 = 0.3;
/// The prior odds against a track's belonging, in a fit.
const ODDS_AGAINST: f64 = 0.25;
/// The least scatter of the nodes that a fit begins again with.
const RESTART_SCALE_RAD: f64 = 0.1;
/// The error of a date before its first fit: longer than any track.
const UNKNOWN_DAYS: f64 = 1e6;
/// The span over which a node's rate is differenced.
pub const RATE_SPAN_DAYS: f64 = 20.0;
/// A cloud is young for this long. Its pieces are still being listed, and new sets still sharpen its date.
pub const YOUNG_DAYS: f64 = 800.0;
/// Added to an age, so that a break-up of today has a ratio to others and room to move.
pub const AGE_PADDING_DAYS: f64 = 10.0;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Convergence {
    /// To which its angles refer.
    pub plane: Plane,
    /// Since J2000.
    pub days: f64,
    pub sigma_days: f64,
    /// The factor on the measured drag.
    pub drag_scale: f64,
    pub node_rad: f64,
    pub i_rad: f64,
    /// Planes through one point have nodes that vary with their inclinations, by this much per radian.
    pub slope: f64,
    pub node_scale_rad: f64,
    drag_error: f64,
    /// Not known until the first fit.
    pub crossing: Option<Crossing>,
}

/// One fragment at the convergence.
struct Arrival {
    orbit: RewoundOrbit,
    node_miss_rad: f64,
    /// The variance of that miss from rewinding alone, without drag.
    turn_variance: f64,
    turned_rad: f64,
}

/// The wrapped Cauchy density of an angle, over the uniform one.
pub fn wrapped_cauchy(miss_rad: f64, scale_rad: f64) -> f64 {
    let rho = (-scale_rad).exp();
    (1.0 - rho * rho) / (1.0 + rho * rho - 2.0 * rho * cis(miss_rad).re)
}

impl Convergence {
    pub fn new(
        plane: Plane,
        days: f64,
        drag_scale: f64,
        node_rad: f64,
        i_rad: f64,
        node_scale_rad: f64,
    ) -> Self {
        Self {
            plane,
            days,
            sigma_days: UNKNOWN_DAYS,
            drag_scale,
            node_rad,
            i_rad,
            slope: 0.0,
            node_scale_rad,
            drag_error: DRAG_ERROR,
            crossing: None,
        }
    }

    #[inline(always)]
    fn arrival(&self, track: &Track) -> Option<Arrival> {
        let orbit = track.at(self.days)?.dragged(self.drag_scale);
        let (lean, turned_rad) =
            (self.slope * (orbit.i_rad - self.i_rad), track.node_rad_day * (track.start_days - self.days));
        let turn_variance = (TURN_ERROR * turned_rad).powi(2) + (SLOPE_ERROR * lean).powi(2);
        Some(Arrival {
            orbit,
            node_miss_rad: wrap_rad(orbit.node_rad - self.node_rad - lean),
            turn_variance,
            turned_rad,
        })
    }

    fn node_variance(&self, arrival: &Arrival) -> f64 {
        self.node_scale_rad.powi(2)
            + arrival.turn_variance
            + (self.drag_error * self.drag_scale * arrival.orbit.drift.node_rad).powi(2)
    }

    fn node_ratio(&self, arrival: &Arrival) -> f64 {
        wrapped_cauchy(arrival.node_miss_rad, self.node_variance(arrival).sqrt())
    }

    #[inline(always)]
    fn conic(&self, arrival: &Arrival) -> Conic {
        let (drift, error) = (arrival.orbit.drift, self.drag_error * self.drag_scale);
        let pull = error * error * drift.node_rad / self.node_variance(arrival);
        let own =
            arrival.orbit.dragged((-pull * arrival.node_miss_rad).clamp(-self.drag_scale, MOST_OWN_DRAG));
        let lean = cis(own.i_rad).re * self.slope * (own.i_rad - self.i_rad);
        let e = own.eccentricity() * Complex::new(1.0 - lean * lean / 2.0, lean);
        let unexplained = error * error * (1.0 - pull * drift.node_rad) + LEAST_DRAG_ERROR.powi(2);
        let rise_km = drift.a_km * (1.0 - e.norm_sqr()) - 2.0 * own.a_km * e.norm_sqr().sqrt() * drift.e;
        Conic {
            e,
            semi_latus_km: own.a_km * (1.0 - e.norm_sqr()).max(1e-3),
            height_variance: (RISE_ERROR * rise_km).powi(2),
            angle_variance: unexplained * drift.perigee_rad.powi(2)
                + (PERIGEE_TURN_ERROR * arrival.turned_rad).powi(2),
        }
    }

    /// How much likelier this fragment's node and perigee are for a member than for a background object.
    pub fn ratio(&self, track: &Track) -> f64 {
        if track.start_days < self.days - EARLY_SIGMAS * self.sigma_days - EARLY_DAYS {
            return OUTLIERS;
        }
        let Some(arrival) = self.arrival(track) else { return 1.0 };
        let node = self.node_ratio(&arrival);
        let radial = self
            .crossing
            .filter(|_| node > HOPELESS_NODE)
            .map_or(1.0, |crossing| crossing.ratio(&self.conic(&arrival)));
        OUTLIERS + (1.0 - OUTLIERS) * node * radial
    }

    /// The two factors of that, for an object that may have been there before the break-up.
    pub fn node_and_radial_ratios(&self, track: &Track) -> [f64; 2] {
        let Some(arrival) = self.arrival(track) else { return [1.0; 2] };
        [
            self.node_ratio(&arrival),
            self.crossing.map_or(1.0, |crossing| crossing.ratio(&self.conic(&arrival))),
        ]
    }

    /// The share of these orbits that the convergence makes much likelier.
    pub fn converging_share(&self, tracks: &[&Track]) -> f64 {
        tracks.iter().filter(|track| self.ratio(track) > SHARP_RATIO).count() as f64
            / tracks.len().max(1) as f64
    }

    /// The log-likelihood that this convergence adds to a cloud with background objects in it.
    pub fn support(&self, tracks: &[&Track]) -> f64 {
        tracks
            .iter()
            .map(|track| (BACKGROUND_SHARE + (1.0 - BACKGROUND_SHARE) * self.ratio(track)).ln())
            .sum()
    }

    /// The same convergence of these tracks, held at a date that is known better.
    pub fn moved(&self, days: f64, tracks: &[&Track]) -> Self {
        let middle = |rate: fn(&Track) -> f64| {
            median(&mut tracks.iter().map(|track| rate(track)).collect::<Vec<_>>()).unwrap_or(0.0)
                * (days - self.days)
        };
        let crossing = self.crossing.map(|crossing| Crossing {
            angle_rad: crossing.angle_rad + middle(|track| track.perigee_rad_day),
            ..crossing
        });
        Self {
            days,
            sigma_days: 0.0,
            node_rad: self.node_rad + middle(|track| track.node_rad_day),
            crossing,
            ..*self
        }
    }

    /// A first guess at another date.
    pub fn restarted(&self, days: f64, tracks: &[&Track]) -> Self {
        let moved = self.moved(days, tracks);
        Self::new(
            self.plane,
            days,
            1.0,
            moved.node_rad,
            moved.i_rad,
            RESTART_SCALE_RAD.max(self.node_scale_rad),
        )
    }

    /// Fitted in rounds of reweighting to tracks of which some may not belong.
    pub fn fitted_to(mut self, tracks: &[&Track]) -> Self {
        for _ in 0..ROUNDS {
            let ratios = tracks.iter().map(|&track| (track, self.ratio(track)));
            self.improve(
                &ratios.map(|(track, ratio)| (track, ratio / (ratio + ODDS_AGAINST))).collect::<Vec<_>>(),
            );
        }
        self
    }

    /// Improves the fit to tracks with weights.
    pub fn improve(&mut self, members: &[(&Track, f64)]) {
        for _ in 0..2 {
            self.improve_nodes(members);
        }
        let arrivals: Vec<(Arrival, f64)> =
            members.iter().filter_map(|&(track, w)| Some((self.arrival(track)?, w))).collect();
        let fit = |trial: Convergence| {
            arrivals.iter().map(|(arrival, w)| w * (OUTLIERS + trial.node_ratio(arrival)).ln()).sum()
        };
        // A loose first guess is narrowed by halves, so that the date can follow.
        let widest_rad = self.widest_node_scale_rad(members).max(self.node_scale_rad / 2.0);
        self.node_scale_rad =
            climb(self.node_scale_rad, LEAST_NODE_SCALE_RAD, widest_rad, |node_scale_rad| {
                fit(Convergence { node_scale_rad, ..*self })
            });
        self.drag_error = climb(self.drag_error, DRAG_ERROR_RANGE.0, DRAG_ERROR_RANGE.1, |drag_error| {
            fit(Convergence { drag_error, ..*self })
        });
        let conics: Vec<(Conic, f64)> =
            arrivals.iter().map(|(arrival, w)| (self.conic(arrival), *w)).collect();
        self.crossing = Crossing::fit(&conics, self.crossing);
    }

    /// Fragments whose nodes turn at one rate stay bunched for ever, and so seem to meet loosely on any date. In low orbit
    /// rewinding is good enough to rule that out: a real cloud's nodes scatter by its ejection, and more with its age.
    fn widest_node_scale_rad(&self, members: &[(&Track, f64)]) -> f64 {
        let (mut age_days, mut a_km, mut total) = (0.0, 0.0, 1e-300);
        for (track, weight) in members {
            age_days += weight * (track.start_days - self.days).max(0.0);
            a_km += weight * track.a_km;
            total += weight;
        }
        if a_km > HIGH_ORBIT_KM * total {
            return WIDEST_NODE_SCALE_RAD;
        }
        let rewinding_rad = REWINDING_RAD_YEAR * age_days / total / DAYS_PER_YEAR;
        (EJECTION_TILT_RAD / self.i_rad.sin().abs() + rewinding_rad).min(WIDEST_NODE_SCALE_RAD)
    }

    /// A reweighted Gauss–Newton step in the node, its slope, the date and the drag scale.
    fn improve_nodes(&mut self, members: &[(&Track, f64)]) {
        let mut rows = Vec::with_capacity(members.len());
        let (mut total, mut mean_i, mut newest) = (1e-300, 0.0, f64::MIN);
        for &(track, weight) in members {
            newest = newest.max(track.start_days);
            let (Some(arrival), Some(later)) = (self.arrival(track), track.at(self.days + RATE_SPAN_DAYS))
            else {
                continue;
            };
            let rate = (later.dragged(self.drag_scale).node_rad - arrival.orbit.node_rad) / RATE_SPAN_DAYS;
            let variance = self.node_variance(&arrival);
            // A miss that is anyone's guess must not steer the fit.
            let weight = weight * 2.0 * (-variance).exp() / (variance + arrival.node_miss_rad.powi(2));
            total += weight;
            mean_i += weight * (arrival.orbit.i_rad - self.i_rad);
            rows.push((
                Vector4::new(-1.0, self.i_rad - arrival.orbit.i_rad, rate, arrival.orbit.drift.node_rad),
                arrival.node_miss_rad,
                weight,
            ));
        }
        let age_days = (newest - self.days).max(0.0) + AGE_PADDING_DAYS;
        // Inverse variances: the slope is cot(latitude argument)/sin i, and the date is within half the age.
        let prior = Vector4::new(
            0.0,
            self.i_rad.sin().powi(2) / 4.0,
            (0.5 * age_days).powi(-2),
            DRAG_SCALE_SPREAD.powi(-2),
        );
        let mut normal = Matrix4::from_diagonal(&prior);
        let mut gradient = prior.component_mul(&Vector4::new(0.0, self.slope, 0.0, self.drag_scale - 1.0));
        for (row, miss, weight) in rows {
            normal += row * row.transpose() * weight;
            gradient += row * (miss * weight);
        }
        let Some(covariance) = normal.cholesky().map(|c| c.inverse()) else { return };
        let step = -covariance * gradient;
        let (days, drag_scale) = (
            (self.days + step[2]).min(newest),
            (self.drag_scale + step[3]).clamp(DRAG_SCALE_RANGE.0, DRAG_SCALE_RANGE.1),
        );
        // The node follows whatever part of the step was allowed.
        let follow = -(normal[(0, 2)] * (days - self.days - step[2])
            + normal[(0, 3)] * (drag_scale - self.drag_scale - step[3]))
            / normal[(0, 0)];
        self.slope += step[1];
        self.node_rad += step[0] + follow + self.slope * mean_i / total;
        self.i_rad += mean_i / total;
        (self.days, self.drag_scale, self.sigma_days) = (days, drag_scale, (2.0 * covariance[(2, 2)]).sqrt());
    }
}
