//! Where along its orbit an object was on the date of a common point, and how well that is known.

use super::common_point::{CommonPoint, passage};
use super::likelihood::{DRAG_ERROR, wrapped_cauchy};
use crate::dynamics::Track;
use crate::family::result::Breakup;
use crate::orbit::Keplerian;

/// The relative error of a catalogued mean motion.
const MOTION_ERROR: f64 = 1e-6;
/// A phase with a larger error says nothing.
const USELESS_RAD: f64 = 2.0;
const SYNCHRONOUS_RAD_DAY: f64 = 6.300_388;
/// The fastest drift of an orbit that the 1:1 resonance holds: 0.44° a day.
const LIBRATION_RAD_DAY: f64 = 0.0077;
/// From a set before the date drag is not followed, and does about this much to an intact object's phase.
const UNFOLLOWED_RAD_DAY: f64 = 0.003;

/// How far one fragment was past the point on the point's date.
pub struct Phase {
    pub angle_rad: f64,
    pub rate_rad_day: f64,
    /// For the whole of its drag.
    pub drift_rad: f64,
    pub error_rad: f64,
    /// From the date to its set.
    pub age_days: f64,
}

pub fn phase(track: &Track, point: &CommonPoint) -> Option<Phase> {
    let orbit = track.at(point.days)?.dragged(point.drag_scale);
    let (e, perigee_rad) = orbit.eccentricity().to_polar();
    let true_anomaly_rad = passage(&orbit, &point.position_km).0.arg() - perigee_rad;
    let age_days = track.start_days - point.days;
    // Near geostationary orbit the tesseral harmonics speed and slow the drift, which rewinding leaves out. As in a
    // pendulum, it varies by about (libration rate)²/4 over the mean drift, and its median is half of that.
    let from_synchronous = (track.phase_rad_day - SYNCHRONOUS_RAD_DAY).abs().max(LIBRATION_RAD_DAY);
    let swayed_rad_day = LIBRATION_RAD_DAY.powi(2) / 8.0 / from_synchronous;
    let per_km_day = 0.75 * track.phase_rad_day / orbit.a_km;
    let (tracking_rad, drag_error_rad) =
        track.decay.phase_correction_rad(orbit.drift.phase_rad, age_days, per_km_day);
    let error_rad = (age_days * swayed_rad_day.hypot(MOTION_ERROR * track.phase_rad_day))
        .hypot(drag_error_rad)
        .hypot(UNFOLLOWED_RAD_DAY * age_days.min(0.0));
    (error_rad < USELESS_RAD && e < 1.0).then(|| Phase {
        angle_rad: orbit.dragged(1.0 - point.drag_scale).phase_rad + tracking_rad
            - perigee_rad
            - Keplerian::mean_anomaly_at(e, true_anomaly_rad),
        rate_rad_day: track.phase_rad_day * (1.0 - 1.5 * orbit.drift.a_km / orbit.a_km),
        drift_rad: orbit.drift.phase_rad,
        error_rad,
        age_days,
    })
}

/// How much likelier an object's place along its orbit is if it was at the break-up.
pub fn along_track_ratio(track: &Track, point: &CommonPoint, breakup: &Breakup) -> f64 {
    phase(track, point).map_or(1.0, |phase| {
        let miss_rad = phase.angle_rad + phase.rate_rad_day * (breakup.epoch.days() - point.days);
        let timing_rad = 0.5 * phase.rate_rad_day * breakup.width_days();
        let drag_rad = DRAG_ERROR * phase.drift_rad.abs();
        wrapped_cauchy(miss_rad, phase.error_rad + drag_rad + timing_rad)
    })
}
