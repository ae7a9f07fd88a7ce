//! Dates a young cloud to minutes. The fragments were not only on orbits through one point, but at it; and
//! they have been drifting apart along those orbits by a large angle each day.

use super::common_point::{CommonPoint, DRAG_SCALE_PRECISION, passage};
use super::likelihood::{DRAG_ERROR, wrapped_cauchy};
use crate::dynamics::Track;
use crate::family::result::Breakup;
use crate::orbit::{Keplerian, wrap_rad};
use crate::stats::{mad, median};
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
/// What a fit's log-likelihood must add to that, since the fit has three free values.
const CLOSE_AGREEMENT: f64 = 1.5;
/// The error of a phase at its set's own epoch, and the error from which it says nothing.
const PHASE_NOISE_RAD: f64 = 0.02;
const USELESS_RAD: f64 = 2.0;
/// From one trial date to the next, the phases part by this much.
const PARTING_RAD: f64 = 0.2;
/// What drag does to an intact object's phase, roughly, in the months that may lie between two of its sets.
const UNFOLLOWED_RAD_DAY: f64 = 0.003;
/// The changes of the drag scale that the periodogram is taken with, and how many of its peaks are fitted.
const DRAG_TRIALS: [f64; 5] = [0.0, -0.15, 0.15, -0.3, 0.3];
const PEAKS: usize = 12;
/// In a fit's likelihood: the least scatter of the phases, and the share of the fragments that may not belong.
const LEAST_SCATTER_RAD: f64 = 0.05;
const BACKGROUND_SHARE: f64 = 0.1;
/// The Cauchy scale of a phase, as a share of its error.
const CAUCHY_PER_ERROR: f64 = 0.5;
/// The log-likelihood by which the best date must lead any other.
const LEAD: f64 = 2.0;
/// Another fit with this share of the log-likelihood widens the error to reach it.
const AS_GOOD: f64 = 0.9;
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
    // Near geostationary orbit the tesseral harmonics speed and slow the drift, which rewinding leaves out. As in a
    // pendulum, it varies by about (libration rate)²/4 over the mean drift.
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

/// How much likelier an object's place along its orbit is if it was at the break-up.
pub fn along_track_ratio(track: &Track, point: &CommonPoint, breakup: &Breakup) -> f64 {
    phase(track, point).map_or(1.0, |phase| {
        let miss_rad = phase.angle_rad + phase.rate_rad_day * (breakup.epoch.days() - point.days);
        let timing_rad = 0.5 * phase.rate_rad_day * breakup.latest.days_since(breakup.earliest);
        // From a set before the date, drag is not followed.
        let ahead_days = (point.days - track.start_days).max(0.0);
        wrapped_cauchy(miss_rad, phase.error_rad + timing_rad + UNFOLLOWED_RAD_DAY * ahead_days)
    })
}

/// The date, and its standard error, at which the fragments were together, if there is one within
/// `window_days` of the point's.
pub fn along_track(tracks: &[&Track], point: &CommonPoint, window_days: f64) -> Option<(f64, f64)> {
    let phases: Vec<Phase> = tracks.iter().filter_map(|track| phase(track, point)).collect();
    let rates: Vec<f64> = phases.iter().map(|phase| phase.rate_rad_day).collect();
    let rate_rad_day = median(&mut rates.clone())?;
    let step_days = (PARTING_RAD / mad(&rates)?).min(window_days / 4.0);
    let trials = (window_days / step_days).ceil();
    if trials > MOST_TRIALS {
        return None;
    }
    let cloud = Phases { phases, rate_rad_day, window_days };
    let peaks = cloud.periodogram_peaks(trials as i32, step_days);
    let fits = peaks.iter().filter_map(|peak| cloud.fit(peak));
    let mut fits: Vec<Fit> = fits.collect();
    // Among many fragments the periodogram decides. A few cannot raise it above chance, but can still agree closely.
    let chance = trials.ln() + SIGNIFICANCE;
    if peaks.first()?.power < chance {
        fits.sort_by(|a, b| b.log_likelihood.total_cmp(&a.log_likelihood));
        let best = fits.first()?;
        let is_rival = |other: &&Fit| (other.values.y - best.values.y).abs() > AGREEMENT.0 * best.sigma_days;
        let rival = fits.iter().find(is_rival).map_or(0.0, |other| other.log_likelihood);
        if best.log_likelihood < chance + CLOSE_AGREEMENT || best.log_likelihood < rival + LEAD {
            return None;
        }
    }
    let Fit { values, sigma_days, log_likelihood } = *fits.first()?;
    // Another drag scale may fit about as well at another date.
    let rivals = fits.iter().filter(|fit| fit.log_likelihood > AS_GOOD * log_likelihood);
    let sigma_days = rivals.map(|fit| (fit.values.y - values.y).abs()).fold(sigma_days, f64::max);
    let days = point.days + values.y;

    // The break-up was at one of the cloud's passages of the point. Once the revolution is certain, that gives the minute.
    let period_days = TAU / rate_rad_day;
    let shift_days = -wrap_rad(values.x + rate_rad_day * values.y) / rate_rad_day;
    Some(if shift_days.abs() > AGREEMENT.0 * sigma_days + AGREEMENT.1 * period_days {
        (days, sigma_days.hypot(shift_days))
    } else if CERTAIN_SIGMAS * sigma_days < period_days {
        (days + shift_days, sigma_days.clamp(PASSAGE_ERROR.0 * period_days, PASSAGE_ERROR.1 * period_days))
    } else {
        (days + shift_days, sigma_days.hypot(shift_days))
    })
}

struct Phases {
    phases: Vec<Phase>,
    /// The median.
    rate_rad_day: f64,
    window_days: f64,
}

struct Peak {
    power: f64,
    /// The common phase, the shift of the date, and the change of the drag scale.
    values: Vector3<f64>,
}

#[derive(Clone, Copy)]
struct Fit {
    values: Vector3<f64>,
    sigma_days: f64,
    /// Against unrelated angles.
    log_likelihood: f64,
}

impl Phases {
    /// The highest peaks of |Σ w cis φ|²/Σ w², which is exponentially distributed for unrelated angles.
    fn periodogram_peaks(&self, trials: i32, step_days: f64) -> Vec<Peak> {
        let weights: Vec<f64> = self.phases.iter().map(|phase| (-phase.error_rad).exp()).collect();
        let norm: f64 = weights.iter().map(|w| w * w).sum();
        let turn_rad = |phase: &Phase| (phase.rate_rad_day - self.rate_rad_day) * step_days;
        let turns: Vec<Complex<f64>> =
            self.phases.iter().map(|phase| Complex::cis(turn_rad(phase))).collect();
        let mut peaks = Vec::new();
        for drag in DRAG_TRIALS {
            let first = |(phase, w): (&Phase, &f64)| {
                Complex::from_polar(
                    *w,
                    phase.angle_rad + drag * phase.drift_rad - turn_rad(phase) * f64::from(trials),
                )
            };
            let mut phasors: Vec<Complex<f64>> = self.phases.iter().zip(&weights).map(first).collect();
            let mut sums = vec![Complex::new(0.0, 0.0)];
            for _ in -trials..=trials {
                sums.push(phasors.iter().sum());
                phasors.iter_mut().zip(&turns).for_each(|(phasor, turn)| *phasor *= turn);
            }
            sums.push(Complex::new(0.0, 0.0));
            for (trial, three) in (-trials..).zip(sums.windows(3)) {
                if three[1].norm_sqr() >= three[0].norm_sqr().max(three[2].norm_sqr()) {
                    let values = Vector3::new(three[1].arg(), f64::from(trial) * step_days, drag);
                    peaks.push(Peak { power: three[1].norm_sqr() / norm, values });
                }
            }
        }
        peaks.sort_by(|a, b| b.power.total_cmp(&a.power));
        peaks.truncate(PEAKS);
        peaks
    }

    /// Reweighted least squares from a peak.
    fn fit(&self, peak: &Peak) -> Option<Fit> {
        let (mut values, mut covariance, mut scale_rad) = (peak.values, Matrix3::zeros(), 0.5_f64);
        let row = |phase: &Phase| Vector3::new(-1.0, phase.rate_rad_day - self.rate_rad_day, phase.drift_rad);
        let miss_rad =
            |phase: &Phase, values: &Vector3<f64>| wrap_rad(phase.angle_rad + row(phase).dot(values));
        for _ in 0..ROUNDS {
            let mut normal =
                Matrix3::from_diagonal(&Vector3::new(1e-6, self.window_days.powi(-2), DRAG_SCALE_PRECISION));
            let (mut gradient, mut excess) =
                (Vector3::new(0.0, 0.0, DRAG_SCALE_PRECISION * values.z), Vec::new());
            for phase in &self.phases {
                let (row, miss, variance) =
                    (row(phase), miss_rad(phase, &values), phase.error_rad.powi(2) + scale_rad.powi(2));
                let weight = (-variance).exp() / (variance + miss * miss);
                normal += row * row.transpose() * weight;
                gradient += row * (miss * weight);
                excess.push(miss * miss - phase.error_rad.powi(2));
            }
            covariance = normal.cholesky()?.inverse();
            values -= covariance * gradient;
            scale_rad = median(&mut excess)?.max(0.0).sqrt();
        }
        let ratio = |phase: &Phase| {
            wrapped_cauchy(miss_rad(phase, &values), CAUCHY_PER_ERROR * phase.error_rad + LEAST_SCATTER_RAD)
        };
        let log_likelihood = self
            .phases
            .iter()
            .map(|phase| (BACKGROUND_SHARE + (1.0 - BACKGROUND_SHARE) * ratio(phase)).ln())
            .sum();
        Some(Fit { values, sigma_days: 2.0 * covariance[(1, 1)].sqrt(), log_likelihood })
    }
}
