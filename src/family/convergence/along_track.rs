//! Dates a young cloud to minutes. The fragments were not only on orbits through one point, but at it; and
//! they have been drifting apart along those orbits by a large angle each day.

use super::common_point::{CommonPoint, DRAG_SCALE_PRECISION, passage};
use super::likelihood::DRAG_ERROR;
use crate::dynamics::Track;
use crate::orbit::{Keplerian, wrap_rad};
use nalgebra::{Complex, Matrix3, Vector3};
use std::f64::consts::TAU;

/// The relative error of a catalogued mean motion.
const MOTION_ERROR: f64 = 3e-6;
const SYNCHRONOUS_RAD_DAY: f64 = 6.300_388;
/// The fastest drift of an orbit that the 1:1 resonance holds: 0.44° a day.
const LIBRATION_RAD_DAY: f64 = 0.0077;
const MOST_TRIALS: f64 = 20_000.0;
/// A peak of the periodogram must beat chance by e to this power.
const SIGNIFICANCE: f64 = 6.0;
/// The error of a phase at its set's own epoch, and the error from which it says nothing.
const PHASE_NOISE_RAD: f64 = 0.02;
const USELESS_RAD: f64 = 2.0;
/// From one trial date to the next, the phases part by this much.
const PARTING_RAD: f64 = 0.2;
const ROUNDS: usize = 12;
/// The revolution is certain if this many standard errors are less than a period.
const CERTAIN_SIGMAS: f64 = 5.0;
/// The passage must then agree with the date within these standard errors and this share of a period.
const AGREEMENT: (f64, f64) = (3.0, 0.05);
/// The error of the time of a passage, in periods: the point's place along the orbit is no better known.
const PASSAGE_ERROR: (f64, f64) = (0.01, 0.03);

/// How far one fragment was past the point on the point's date.
struct Phase {
    angle_rad: f64,
    rate_rad_day: f64,
    /// For the whole of its drag.
    drift_rad: f64,
    error_rad: f64,
}

fn phase(track: &Track, point: &CommonPoint) -> Option<Phase> {
    let orbit = track.at(point.days)?.dragged(point.drag_scale);
    let (e, perigee_rad) = orbit.eccentricity().to_polar();
    let true_anomaly_rad = passage(&orbit, &point.position_km).0.arg() - perigee_rad;
    let turned_rad = track.phase_rad_day * (track.start_days - point.days);
    // Near geostationary orbit the Earth's own lumps speed and slow the drift, which rewinding leaves out.
    let from_synchronous = (track.phase_rad_day - SYNCHRONOUS_RAD_DAY).abs().max(LIBRATION_RAD_DAY);
    let swayed_rad =
        0.25 * LIBRATION_RAD_DAY.powi(2) / from_synchronous * (track.start_days - point.days).abs();
    let error_rad = PHASE_NOISE_RAD
        + MOTION_ERROR * turned_rad.abs()
        + DRAG_ERROR * orbit.drift.phase_rad.abs()
        + swayed_rad;
    (error_rad < USELESS_RAD && e < 1.0).then(|| Phase {
        angle_rad: orbit.phase_rad - perigee_rad - Keplerian::mean_anomaly_at(e, true_anomaly_rad),
        rate_rad_day: track.phase_rad_day * (1.0 - 1.5 * point.drag_scale * orbit.drift.a_km / orbit.a_km),
        drift_rad: orbit.drift.phase_rad,
        error_rad,
    })
}

/// The date, and its standard error, at which the fragments were together, if there is one within
/// `window_days` of the point's.
pub fn along_track(tracks: &[&Track], point: &CommonPoint, window_days: f64) -> Option<(f64, f64)> {
    let phases: Vec<Phase> = tracks.iter().filter_map(|track| phase(track, point)).collect();
    let rates: Vec<f64> = phases.iter().map(|phase| phase.rate_rad_day).collect();
    let rate_rad_day = crate::stats::median(&mut rates.clone())?;
    let step_days = (PARTING_RAD / crate::stats::mad(&rates)?).min(window_days / 4.0);
    let trials = (window_days / step_days).ceil();
    if trials > MOST_TRIALS {
        return None;
    }

    // The periodogram |Σ w cis φ|²/Σ w², which is exponentially distributed for unrelated angles.
    let weights: Vec<f64> = phases.iter().map(|phase| (-phase.error_rad).exp()).collect();
    let first = |(phase, w): (&Phase, &f64)| {
        Complex::from_polar(*w, phase.angle_rad - (phase.rate_rad_day - rate_rad_day) * trials * step_days)
    };
    let mut phasors: Vec<Complex<f64>> = phases.iter().zip(&weights).map(first).collect();
    let turns: Vec<Complex<f64>> =
        phases.iter().map(|phase| Complex::cis((phase.rate_rad_day - rate_rad_day) * step_days)).collect();
    let (mut peak, mut shift_days) = (Complex::new(0.0, 0.0), 0.0);
    for trial in 0..=2 * trials as i32 {
        let sum: Complex<f64> = phasors.iter().sum();
        if sum.norm_sqr() > peak.norm_sqr() {
            (peak, shift_days) = (sum, (f64::from(trial) - trials) * step_days);
        }
        phasors.iter_mut().zip(&turns).for_each(|(phasor, turn)| *phasor *= turn);
    }
    if peak.norm_sqr() / weights.iter().map(|w| w * w).sum::<f64>() < trials.ln() + SIGNIFICANCE {
        return None;
    }

    // Reweighted least squares for the common phase, the date and the drag scale.
    let (mut fit, mut covariance, mut scale_rad) =
        (Vector3::new(peak.arg(), shift_days, 0.0), Matrix3::zeros(), 0.5_f64);
    for _ in 0..ROUNDS {
        let mut normal =
            Matrix3::from_diagonal(&Vector3::new(1e-6, window_days.powi(-2), DRAG_SCALE_PRECISION));
        let (mut gradient, mut excess) = (Vector3::new(0.0, 0.0, DRAG_SCALE_PRECISION * fit.z), Vec::new());
        for phase in &phases {
            let row = Vector3::new(-1.0, phase.rate_rad_day - rate_rad_day, phase.drift_rad);
            let (miss, variance) =
                (wrap_rad(phase.angle_rad + row.dot(&fit)), phase.error_rad.powi(2) + scale_rad.powi(2));
            let weight = (-variance).exp() / (variance + miss * miss);
            normal += row * row.transpose() * weight;
            gradient += row * (miss * weight);
            excess.push(miss * miss - phase.error_rad.powi(2));
        }
        covariance = normal.cholesky()?.inverse();
        fit -= covariance * gradient;
        scale_rad = crate::stats::median(&mut excess)?.max(0.0).sqrt();
    }
    let (days, sigma_days) = (point.days + fit.y, 2.0 * covariance[(1, 1)].sqrt());

    // Once the revolution is certain, the cloud's own passage of the point gives the minute.
    let period_days = TAU / rate_rad_day;
    let passage_days = days - wrap_rad(fit.x + rate_rad_day * fit.y) / rate_rad_day;
    let certain = CERTAIN_SIGMAS * sigma_days < period_days
        && (passage_days - days).abs() < AGREEMENT.0 * sigma_days + AGREEMENT.1 * period_days;
    Some(if certain {
        (passage_days, sigma_days.clamp(PASSAGE_ERROR.0 * period_days, PASSAGE_ERROR.1 * period_days))
    } else {
        (days, sigma_days)
    })
}
