//! How far a date from the orbits' geometry can be trusted.
//!
//! The fit's own standard error shrinks with the number of fragments, but the errors of the model that
//! rewinds them are shared, and do not. The factors were set on break-ups of known date;
//! docs/accuracy.md has the check.

use super::meeting::Meeting;
use super::point::{CommonPoint, passage};
use crate::dynamics::{Past, Track};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::stats::{mad, median};

const PER_BLUR: f64 = 3.0;
const PER_LONE_ERROR: f64 = 4.0;
const PER_DRAG: f64 = 1.5;
/// The shared errors grow as the root of the age, up to about half a solar cycle.
const SETTLED_DAYS: f64 = 5.0 * DAYS_PER_YEAR;
/// With fewer orbits than this share sharply at the meeting, half of the dates were wrong by years.
pub const LEAST_SHARP: f64 = 0.15;
/// An age that is uncertain by more than e to this power is no date.
const WIDEST: f64 = 0.6;

pub struct Doubt {
    /// The fit's standard error.
    fit_days: f64,
    /// That error, had there been one fragment.
    lone_days: f64,
    /// The time in which the nodes part by as much as they still miss the point.
    blur_days: f64,
    /// The time in which they part by as much as drag has moved them.
    drag_days: f64,
    sharp: f64,
    age_days: f64,
}

impl Doubt {
    pub fn new(tracks: &[&Track], meeting: &Meeting, point: &CommonPoint, seen_days: f64) -> Option<Self> {
        const LATER_DAYS: f64 = 20.0;
        let orbit = |track: &Track, days: f64| Some(track.at(days)?.dragged(point.share));
        let pairs: Vec<(Past, Past)> = tracks
            .iter()
            .filter_map(|track| orbit(track, point.days).zip(orbit(track, point.days + LATER_DAYS)))
            .collect();
        let parting_rad_day = mad(&pairs
            .iter()
            .map(|(then, later)| (later.node_rad - then.node_rad) / LATER_DAYS)
            .collect::<Vec<_>>())?;
        let node_miss_km =
            |(then, _): &(Past, Past)| passage(then, &point.position_km).1.x.abs() / then.i_rad.sin();
        let miss_rad =
            median(&mut pairs.iter().map(node_miss_km).collect::<Vec<_>>())? / point.position_km.norm();
        Some(Self {
            fit_days: point.sigma_days,
            lone_days: point.sigma_days * (tracks.len() as f64).sqrt(),
            blur_days: miss_rad / parting_rad_day,
            drag_days: median(
                &mut pairs.iter().map(|(then, _)| then.drift.node_rad.abs()).collect::<Vec<_>>(),
            )? / parting_rad_day,
            sharp: meeting.sharp_share(tracks),
            age_days: (seen_days - point.days).max(0.0),
        })
    }

    /// How far either way it is worth looking for a sharper date.
    pub fn window_days(&self) -> f64 {
        1.0 + 4.0 * (2.0 * self.fit_days).hypot(self.blur_days).hypot(0.003 * self.age_days)
    }

    /// The 90% interval, as days before and after the date. It is even in the log of the age.
    pub fn interval_days(&self) -> Option<(f64, f64)> {
        // A few days are added so that a break-up of this week still has a date.
        let age_days = self.age_days + 5.0;
        // Where most orbits still meet sharply, the drag was evidently modelled well.
        let drag_days = PER_DRAG * self.drag_days * (1.0 - self.sharp).min(0.3);
        let shared_days = PER_BLUR * self.blur_days
            + (PER_LONE_ERROR * self.lone_days + drag_days) * (age_days / SETTLED_DAYS).min(1.0).sqrt();
        let width = shared_days.hypot(2.0 * self.fit_days) / age_days;
        (width < WIDEST && self.sharp >= LEAST_SHARP)
            .then(|| (age_days * width.exp_m1(), -age_days * (-width).exp_m1()))
    }
}
