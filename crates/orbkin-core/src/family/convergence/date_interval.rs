//! How far a date from the orbits' geometry can be trusted.
//!
//! The fit's own standard error shrinks with the number of fragments, but the errors of the model that
//! rewinds them are shared, and do not. Their factors are fitted to break-ups of known date.

use super::common_point::{CommonPoint, passage};
use super::likelihood::{AGE_PADDING_DAYS, Convergence, LEAST_CONVERGING, RATE_SPAN_DAYS};
use crate::calibration::IntervalFactors;
use crate::dynamics::{RewoundOrbit, Track};
use crate::family::result::DateErrors;
use crate::orbit::wrap_rad;
use crate::stats::{mad, median};

/// An age that is uncertain by more than e to this power is no date.
const WIDEST: f64 = 1.2;

/// The fit's own standard error counts this many times: about 90% for a law with heavy tails.
const FIT_SIGMAS: f64 = 2.0;
/// Where most orbits still converge sharply, drag was evidently modelled well; at worst this share of it is wrong.
const WRONG_DRAG: f64 = 0.3;
/// A sharper date is sought within a day and this many errors, one of which is this share of the age.
const WINDOW_ERRORS: f64 = 4.0;
const ERROR_OF_AGE: f64 = 0.003;

/// The orbits on a date, and the spread of their nodes' rates in rad/day.
fn parting(tracks: &[&Track], days: f64, drag_scale: f64) -> Option<(Vec<RewoundOrbit>, f64)> {
    let pair = |track: &&Track| {
        let [then, later] =
            [track.at(days)?, track.at(days + RATE_SPAN_DAYS)?].map(|orbit| orbit.dragged(drag_scale));
        Some((then, (later.node_rad - then.node_rad) / RATE_SPAN_DAYS))
    };
    let (orbits, rates): (Vec<_>, Vec<_>) = tracks.iter().filter_map(pair).unzip();
    Some((orbits, mad(&rates)?))
}

impl DateErrors {
    pub(super) fn measure(
        tracks: &[&Track],
        convergence: &Convergence,
        point: &CommonPoint,
        seen_days: f64,
    ) -> Option<Self> {
        let (orbits, parting_rad_day) = parting(tracks, point.days, point.drag_scale)?;
        let node_miss_km =
            |then: &RewoundOrbit| passage(then, &point.position_km).1.x.abs() / then.i_rad.sin();
        let miss_rad =
            median(&mut orbits.iter().map(node_miss_km).collect::<Vec<_>>())? / point.position_km.norm();
        Some(Self {
            of_point: true,
            fit_days: point.sigma_days,
            single_orbit_days: point.sigma_days * (tracks.len() as f64).sqrt(),
            blur_days: miss_rad / parting_rad_day,
            drag_days: median(&mut orbits.iter().map(|then| then.drift.node_rad.abs()).collect::<Vec<_>>())?
                / parting_rad_day,
            converging: convergence.converging_share(tracks),
            age_days: (seen_days - point.days).max(0.0),
        })
    }

    /// Those of the convergence's own date, for a cloud whose planes do not meet.
    pub(super) fn of_nodes(self, tracks: &[&Track], convergence: &Convergence, seen_days: f64) -> Self {
        let blur_days =
            parting(tracks, convergence.days, convergence.drag_scale).and_then(|(orbits, rad_day)| {
                let misses = orbits.iter().map(|orbit| wrap_rad(orbit.node_rad - convergence.node_rad).abs());
                Some(median(&mut misses.collect::<Vec<_>>())? / rad_day)
            });
        Self {
            of_point: false,
            fit_days: convergence.sigma_days,
            single_orbit_days: convergence.sigma_days * (tracks.len() as f64).sqrt(),
            blur_days: blur_days.unwrap_or(f64::INFINITY),
            age_days: (seen_days - convergence.days).max(0.0),
            ..self
        }
    }

    /// How far either way it is worth looking for a sharper date.
    pub(super) fn window_days(&self) -> f64 {
        1.0 + WINDOW_ERRORS
            * (FIT_SIGMAS * self.fit_days).hypot(self.blur_days).hypot(ERROR_OF_AGE * self.age_days)
    }

    /// Half the width of the 90% interval, in the log of the age.
    pub fn log_width(&self, factors: &IntervalFactors) -> f64 {
        let shared_days = if self.of_point {
            let wrong_drag_days = self.drag_days * (1.0 - self.converging).min(WRONG_DRAG);
            factors.per_blur * self.blur_days
                + factors.per_single_orbit * self.single_orbit_days
                + factors.per_drag * wrong_drag_days
        } else {
            factors.per_blur_of_nodes * self.blur_days + factors.per_single_node * self.single_orbit_days
        };
        shared_days.hypot(FIT_SIGMAS * self.fit_days) / self.padded_age_days()
    }

    pub fn padded_age_days(&self) -> f64 {
        self.age_days + AGE_PADDING_DAYS
    }

    /// The 90% interval, as days before and after the date. `None` where it is too wide to be a date.
    pub fn interval_days(&self, factors: &IntervalFactors) -> Option<(f64, f64)> {
        let (width, age_days) = (self.log_width(factors), self.padded_age_days());
        (width < WIDEST && self.converging >= LEAST_CONVERGING)
            .then(|| (age_days * width.exp_m1(), -age_days * (-width).exp_m1()))
    }
}
