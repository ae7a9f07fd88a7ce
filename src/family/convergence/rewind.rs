//! Takes objects back in time. The search, the dating and the plots all start here.

use crate::dynamics::{SpaceWeather, Track, Tracks};
use crate::family::result::Breakup;
use crate::family::space::ObjectHistory;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Keplerian};
use crate::progress::{Cancelled, Progress};
use nalgebra::Rotation3;

/// How far orbits are rewound at most. Above `SLOW_ORBIT_KM` they turn slowly, and cost little.
const FAST_REWIND_YEARS: f64 = 100.0;
const SLOW_REWIND_YEARS: f64 = 170.0;
const SLOW_ORBIT_KM: f64 = 12_000.0;
/// Nothing was in orbit before October 1957; in days since J2000.
pub const SPACE_AGE_DAYS: f64 = -15_430.0;

/// How far back to look for the break-up of these objects, in days since J2000.
pub fn horizon_days(objects: &[&ObjectHistory]) -> f64 {
    let newest_days = objects.iter().map(|object| object.set.epoch.days()).fold(f64::MIN, f64::max);
    let slow = objects.iter().filter(|object| object.point.a_km > SLOW_ORBIT_KM).count() > objects.len() / 2;
    SPACE_AGE_DAYS.max(newest_days - DAYS_PER_YEAR * if slow { SLOW_REWIND_YEARS } else { FAST_REWIND_YEARS })
}

/// The plane about which these objects' nodes turn evenly, as a rotation to the equator.
pub fn laplace_plane(objects: &[&ObjectHistory]) -> Rotation3<f64> {
    Tracks::laplace_plane(objects.iter().map(|object| &object.set))
}

/// Each object's track from its first set back to `oldest_days` after J2000, referred to `plane`.
pub fn rewind(
    objects: &[&ObjectHistory],
    plane: Rotation3<f64>,
    oldest_days: f64,
    progress: &Progress,
) -> Result<Vec<Track>, Cancelled> {
    rewind_from(objects, f64::MIN, plane, oldest_days, progress)
}

fn rewind_from(
    objects: &[&ObjectHistory],
    from_days: f64,
    plane: Rotation3<f64>,
    oldest_days: f64,
    progress: &Progress,
) -> Result<Vec<Track>, Cancelled> {
    let starts: Vec<_> = objects.iter().map(|object| object.start(from_days)).collect();
    let weather = objects.first().map_or(SpaceWeather::built_in(), |object| object.weather());
    Ok(Tracks::in_plane(&starts, weather, plane, oldest_days, progress)?.tracks)
}

/// The mean orbits of these objects at an earlier epoch, with drag as the break-up's fit had it. `None` for
/// an orbit that drag or the model's range keeps from being rewound so far.
pub fn orbits_at(
    objects: &[&ObjectHistory],
    breakup: Option<&Breakup>,
    epoch: Epoch,
) -> Vec<Option<Keplerian>> {
    let (days, drag_scale) = (epoch.days(), breakup.map_or(1.0, |breakup| breakup.drag_scale));
    let tracks = rewind_from(objects, days, Rotation3::identity(), days, &Progress::default());
    tracks.iter().flatten().map(|track| Some(track.at(days)?.dragged(drag_scale).keplerian())).collect()
}
