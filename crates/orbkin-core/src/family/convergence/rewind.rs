//! Takes objects back in time.

use crate::dynamics::{Decay, SpaceWeather, Track, laplace_lean_rad, tracks};
use crate::family::result::Breakup;
use crate::family::space::ObjectHistory;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Keplerian, Vec3};
use crate::progress::{Cancelled, Progress};
use crate::stats::median;
use nalgebra::Rotation3;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// How far orbits are rewound at most. Above `SLOW_ORBIT_KM` they turn slowly, and cost little.
const FAST_REWIND_YEARS: f64 = 100.0;
const SLOW_REWIND_YEARS: f64 = 170.0;
const SLOW_ORBIT_KM: f64 = 12_000.0;
/// Nothing was in orbit before October 1957; in days since J2000.
pub const SPACE_AGE_DAYS: f64 = -15_430.0;

/// A Laplace plane, about which nodes turn evenly. Its lean to the equator is rounded, so that clouds can share tracks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Plane(u8);

impl Plane {
    /// With enough such steps to reach the ecliptic.
    const STEP_RAD: f64 = 0.01;
    pub const COUNT: usize = 42;

    pub fn of<'a>(objects: impl Iterator<Item = &'a ObjectHistory>) -> Self {
        let mut leans_rad: Vec<f64> = objects.map(|object| laplace_lean_rad(&object.set.elements)).collect();
        Self((median(&mut leans_rad).unwrap_or(0.0) / Self::STEP_RAD).round() as u8)
    }

    pub fn index(self) -> usize {
        usize::from(self.0).min(Self::COUNT - 1)
    }

    pub fn to_equator(self) -> Rotation3<f64> {
        Rotation3::from_axis_angle(&Vec3::x_axis(), self.index() as f64 * Self::STEP_RAD)
    }
}

/// How far back to look for an object's break-up, in days since J2000.
pub fn horizon_days(object: &ObjectHistory) -> f64 {
    let years = if object.point.a_km > SLOW_ORBIT_KM { SLOW_REWIND_YEARS } else { FAST_REWIND_YEARS };
    SPACE_AGE_DAYS.max(object.set.epoch.days() - DAYS_PER_YEAR * years)
}

/// Each object's track from its first set back to `oldest_days` after J2000.
pub fn rewind(
    objects: &[&ObjectHistory],
    plane: Plane,
    oldest_days: f64,
    progress: &Progress,
) -> Result<Vec<Track>, Cancelled> {
    rewind_each(&objects.iter().map(|&object| (object, oldest_days)).collect::<Vec<_>>(), plane, progress)
}

/// The same, with a date for each.
pub fn rewind_each(
    journeys: &[(&ObjectHistory, f64)],
    plane: Plane,
    progress: &Progress,
) -> Result<Vec<Track>, Cancelled> {
    rewind_from(journeys, |_, object| object.start(f64::MIN), plane, progress)
}

/// The same from the set, with its drag, that `start` gives for each object and its index.
pub fn rewind_from(
    journeys: &[(&ObjectHistory, f64)],
    start: impl Fn(usize, &ObjectHistory) -> (ElementSet, Decay) + Sync,
    plane: Plane,
    progress: &Progress,
) -> Result<Vec<Track>, Cancelled> {
    let starts: Vec<_> = journeys
        .par_iter()
        .enumerate()
        .with_min_len(64)
        .map(|(n, &(object, days))| (start(n, object), days))
        .collect();
    let weather = journeys.first().map_or(SpaceWeather::built_in(), |(object, _)| object.weather());
    tracks(&starts, weather, plane.to_equator(), progress)
}

/// The mean orbits of these objects at an earlier epoch, with drag as the break-up's fit had it. `None` for
/// an orbit that drag or the model's range keeps from being rewound so far.
pub fn orbits_at(
    objects: &[&ObjectHistory],
    breakup: Option<&Breakup>,
    epoch: Epoch,
) -> Vec<Option<Keplerian>> {
    let (days, drag_scale) = (epoch.days(), breakup.map_or(1.0, |breakup| breakup.drag_scale));
    let journeys: Vec<_> = objects.iter().map(|&object| (object, days)).collect();
    let tracks =
        rewind_from(&journeys, |_, object| object.start(days), Plane::default(), &Progress::default());
    tracks.iter().flatten().map(|track| Some(track.at(days)?.dragged(drag_scale).keplerian())).collect()
}
