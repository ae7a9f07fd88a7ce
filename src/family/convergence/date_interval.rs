//! How far a date from the orbits' geometry can be trusted.
//!
//! The fit's own standard error shrinks with the number of fragments, but the errors of the model that
//! rewinds them are shared, and do not. Their factors are fitted to break-ups of known date.

use super::common_point::{CommonPoint, passage};
use super::likelihood::{AGE_PADDING_DAYS, Convergence, LEAST_CONVERGING, RATE_SPAN_DAYS};
use crate::calibration::IntervalFactors;
use crate::dynamics::{RewoundOrbit, Track};
use crate::family::result::DateErrors;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::stats::{mad, median};

/// The shared errors grow as the root of the age, up to about half a solar cycle.
const SETTLED_DAYS: f64 = 5.0 * DAYS_PER_YEAR;
/// An age that is uncertain by more than e to this power is no date.
const WIDEST: f64 = 1.2;

/// The fit's own standard error counts this many times: about 90% for a law with heavy tails.
const FIT_SIGMAS: f64 = 2.0;
/// Where most orbits still converge sharply, drag was evidently modelled well; at worst this share of it is wrong.
const WRONG_DRAG: f64 = 0.3;
/// A sharper date is sought within a day and this many errors, one of which is this share of the age.
const WINDOW_ERRORS: f64 = 4.0;
const ERROR_OF_AGE: f64 = 0.003;

impl DateErrors {
    pub(super) fn measure(
        tracks: &[&Track],
        convergence: &Convergence,
        point: &CommonPoint,
        seen_days: f64,
    ) -> Option<Self> {
        let orbit = |track: &Track, days: f64| Some(track.at(days)?.dragged(point.drag_scale));
        let pairs: Vec<(RewoundOrbit, RewoundOrbit)> = tracks
            .iter()
            .filter_map(|track| orbit(track, point.days).zip(orbit(track, point.days + RATE_SPAN_DAYS)))
            .collect();
        let parting_rad_day = mad(&pairs
            .iter()
            .map(|(then, later)| (later.node_rad - then.node_rad) / RATE_SPAN_DAYS)
            .collect::<Vec<_>>())?;
        let node_miss_km = |(then, _): &(RewoundOrbit, RewoundOrbit)| {
            passage(then, &point.position_km).1.x.abs() / then.i_rad.sin()
        };
        let miss_rad =
            median(&mut pairs.iter().map(node_miss_km).collect::<Vec<_>>())? / point.position_km.norm();
        Some(Self {
            fit_days: point.sigma_days,
            single_orbit_days: point.sigma_days * (tracks.len() as f64).sqrt(),
            blur_days: miss_rad / parting_rad_day,
            drag_days: median(
                &mut pairs.iter().map(|(then, _)| then.drift.node_rad.abs()).collect::<Vec<_>>(),
            )? / parting_rad_day,
            converging: convergence.converging_share(tracks),
            age_days: (seen_days - point.days).max(0.0),
        })
    }

    /// How far either way it is worth looking for a sharper date.
    pub(super) fn window_days(&self) -> f64 {
        1.0 + WINDOW_ERRORS
            * (FIT_SIGMAS * self.fit_days).hypot(self.blur_days).hypot(ERROR_OF_AGE * self.age_days)
    }

    /// Half the width of the 90% interval, in the log of the age.
    pub fn log_width(&self, factors: &IntervalFactors) -> f64 {
        let age_days = self.padded_age_days();
        let drag_days = factors.per_drag * self.drag_days * (1.0 - self.converging).min(WRONG_DRAG);
        let per_single_orbit = if self.drag_days > self.fit_days {
            factors.per_single_orbit
        } else {
            factors.per_single_orbit_without_drag
        };
        let shared_days = factors.per_blur * self.blur_days
            + (per_single_orbit * self.single_orbit_days + drag_days)
                * (age_days / SETTLED_DAYS).min(1.0).sqrt();
        shared_days.hypot(FIT_SIGMAS * self.fit_days) / age_days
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
