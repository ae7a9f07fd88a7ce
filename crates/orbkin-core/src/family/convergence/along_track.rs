//! Dates a young cloud to minutes. The fragments were not only on orbits through one point, but at it; and
//! they have been drifting apart along those orbits by a large angle each day.
//!
//! At Δt from the point's date, and with the drag scale 1 + δ, fragment k is past the others by
//! r = angle + (rate − the cloud's rate) Δt + δ drift − ψ. Each r has a wrapped Cauchy distribution.

use super::common_point::CommonPoint;
use super::crossing::OUTLIERS;
use super::likelihood::wrapped_cauchy;
use super::phase::{Phase, phase};
use crate::dynamics::Track;
use crate::orbit::wrap_rad;
use crate::stats::{mad, median};
use nalgebra::{Complex, Matrix3, Vector3};
use std::f64::consts::TAU;

/// The spread of δ, which is the error of the air's density.
const DRAG_SCALE_SPREAD: f64 = 0.2;
/// The scatters that a cloud's phases may have beyond their own errors, from a point that is out of place or from forces
/// that rewinding leaves out. With a scatter s, the own errors count 1 + 2√s times. A fit goes from each to the next, in so
/// many rounds.
const SCATTERS_RAD: [f64; 6] = [0.81, 0.27, 0.09, 0.03, 0.01, 0.003];
const ROUNDS: usize = 4;
/// The fewest phases that test three unknowns.
const FEWEST: usize = 4;
/// From one trial date to the next, the phases part by this much.
const PARTING_RAD: f64 = 0.2;
const MOST_TRIALS: f64 = 20_000.0;
/// The values of δ that the periodogram is taken with, and how many of its peaks are fitted.
const DRAG_TRIALS: [f64; 7] = [0.0, -0.1, 0.1, -0.2, 0.2, -0.3, 0.3];
const PEAKS: usize = 16;
/// The fragments share the model's errors, so no cloud is timed better than so many independent ones would be.
const INDEPENDENT: f64 = 30.0;
/// The error of the point's place along the orbit.
const POINT_ERROR_RAD: f64 = 0.1;
/// The posterior of the date is taken at so many steps to the revolution.
const STEPS: f64 = 256.0;

/// When the fragments were together, in days since J2000.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub days: f64,
    /// The 90% interval.
    pub earliest_days: f64,
    pub latest_days: f64,
    /// The log of the Bayes factor against unrelated angles.
    pub log_odds: f64,
}

/// The likeliest time at which the fragments were together, within `window_days` of the point's date. `None` where
/// unrelated angles explain them better.
pub fn along_track(tracks: &[&Track], point: &CommonPoint, window_days: f64) -> Option<Timing> {
    let phases: Vec<Phase> = tracks.iter().filter_map(|track| phase(track, point)).collect();
    let rates: Vec<f64> = phases.iter().map(|phase| phase.rate_rad_day).collect();
    let rate_rad_day = median(&mut rates.clone())?;
    let step_days = (PARTING_RAD / mad(&rates)?).min(window_days / 4.0);
    let trials = (window_days / step_days).ceil();
    if trials > MOST_TRIALS || phases.len() < FEWEST {
        return None;
    }
    let cloud = Phases { phases, rate_rad_day, window_days };
    let peaks = cloud.periodogram_peaks(trials as i32, step_days);
    let mut fits: Vec<Fit> = peaks.into_iter().filter_map(|peak| cloud.fit(peak)).collect();
    fits.sort_by(|a, b| b.log_odds.total_cmp(&a.log_odds));
    let (log_odds, mut distinct) = (fits.first()?.log_odds, Vec::<Fit>::new());
    for fit in fits.into_iter().filter(|fit| fit.log_odds > 0.0) {
        let is_same = |other: &Fit| (other.values.y - fit.values.y).powi(2) < other.covariance[(1, 1)];
        distinct.extend((!distinct.iter().any(is_same)).then_some(fit));
    }
    let mut posterior: Vec<_> = distinct.iter().flat_map(|fit| cloud.posterior(fit, log_odds)).collect();
    posterior.sort_by(|a, b| a.shift_days.total_cmp(&b.shift_days));
    let total: f64 = posterior.iter().map(|step| step.weight).sum();
    let quantile = |share: f64| {
        let mut left = share * total;
        posterior.iter().find(|step| {
            left -= step.weight;
            left <= 0.0
        })
    };
    let mode = posterior.iter().max_by(|a, b| a.density.total_cmp(&b.density))?;
    let [earliest_days, days, latest_days] =
        [quantile(0.05)?, mode, quantile(0.95)?].map(|step| point.days + step.shift_days);
    let least_days = POINT_ERROR_RAD / rate_rad_day;
    Some(Timing {
        days,
        earliest_days: earliest_days.min(days - least_days),
        latest_days: latest_days.max(days + least_days),
        log_odds,
    })
}

struct Phases {
    phases: Vec<Phase>,
    /// The median.
    rate_rad_day: f64,
    window_days: f64,
}

/// ψ, Δt and δ.
type Values = Vector3<f64>;

struct Fit {
    values: Values,
    covariance: Matrix3<f64>,
    /// By Laplace's approximation.
    log_odds: f64,
}

/// One value of Δt.
struct Step {
    shift_days: f64,
    density: f64,
    weight: f64,
}

impl Phases {
    /// The highest peaks of |Σ w cis r|.
    fn periodogram_peaks(&self, trials: i32, step_days: f64) -> Vec<Values> {
        let turn_rad = |phase: &Phase| (phase.rate_rad_day - self.rate_rad_day) * step_days;
        let turns: Vec<Complex<f64>> =
            self.phases.iter().map(|phase| Complex::cis(turn_rad(phase))).collect();
        let mut peaks = Vec::new();
        for drag in DRAG_TRIALS {
            let first = |phase: &Phase| {
                let angle_rad =
                    phase.angle_rad + drag * phase.drift_rad - turn_rad(phase) * f64::from(trials);
                Complex::from_polar((-2.0 * phase.error_rad).exp(), angle_rad)
            };
            let mut phasors: Vec<Complex<f64>> = self.phases.iter().map(first).collect();
            let mut sums = vec![Complex::new(0.0, 0.0)];
            for _ in -trials..=trials {
                sums.push(phasors.iter().sum());
                phasors.iter_mut().zip(&turns).for_each(|(phasor, turn)| *phasor *= turn);
            }
            sums.push(Complex::new(0.0, 0.0));
            for (trial, three) in (-trials..).zip(sums.windows(3)) {
                if three[1].norm_sqr() >= three[0].norm_sqr().max(three[2].norm_sqr()) {
                    peaks.push((three[1], f64::from(trial) * step_days, drag));
                }
            }
        }
        peaks.sort_by(|a, b| b.0.norm_sqr().total_cmp(&a.0.norm_sqr()));
        peaks.iter().take(PEAKS).map(|&(sum, days, drag)| Values::new(sum.arg(), days, drag)).collect()
    }

    /// Reweighted least squares from a peak, at the scatter that the phases bear out best.
    fn fit(&self, mut values: Values) -> Option<Fit> {
        let precision =
            Values::new(TAU.recip(), (self.window_days / 2.0).powi(-2), DRAG_SCALE_SPREAD.powi(-2));
        let mut best: Option<Fit> = None;
        for scatter_rad in SCATTERS_RAD {
            let (mut covariance, mut log_likelihood) = (Matrix3::zeros(), 0.0);
            for round in 0..=ROUNDS {
                let mut normal = Matrix3::from_diagonal(&precision);
                let mut gradient = Values::new(0.0, 0.0, precision.z * values.z);
                log_likelihood = -0.5 * precision.z * values.z.powi(2);
                for phase in &self.phases {
                    let row = Values::new(-1.0, phase.rate_rad_day - self.rate_rad_day, phase.drift_rad);
                    let miss_rad = wrap_rad(phase.angle_rad + row.dot(&values));
                    let scale_rad = scatter_rad.hypot(phase.error_rad * (1.0 + 2.0 * scatter_rad.sqrt()));
                    let ratio = (1.0 - OUTLIERS) * wrapped_cauchy(miss_rad, scale_rad);
                    // The weights are Student's for three degrees of freedom. Cauchy's would trust a few close phases too much.
                    let variance = scale_rad.powi(2);
                    let weight = 4.0 * (-variance).exp() / (3.0 * variance + miss_rad.powi(2)) * ratio
                        / (ratio + OUTLIERS);
                    normal += row * row.transpose() * weight;
                    gradient += row * (miss_rad * weight);
                    log_likelihood += (ratio + OUTLIERS).ln();
                }
                covariance = normal.cholesky()?.inverse();
                if round < ROUNDS {
                    values -= covariance * gradient;
                }
            }
            // With such tails the curvature is about half the sum of the weights. The prior on Δt is Student's t.
            covariance *= 2.0;
            let log_odds = log_likelihood - 1.5 * (0.5 * precision.y * values.y.powi(2)).ln_1p()
                + 0.5 * (covariance.determinant() * precision.product()).ln();
            if best.as_ref().is_none_or(|best| log_odds > best.log_odds) {
                best = Some(Fit { values, covariance, log_odds });
            }
        }
        best
    }

    /// The posterior of Δt around one fit. The phases give it a Student-t law. The cloud must also have been at the point,
    /// which it passes once in a revolution.
    fn posterior(&self, fit: &Fit, best_log_odds: f64) -> Vec<Step> {
        let useful: f64 = self.phases.iter().map(|phase| (-phase.error_rad).exp()).sum();
        let covariance = fit.covariance * (1.0 + useful / INDEPENDENT);
        let (sigma_days, lean) = (covariance[(1, 1)].sqrt(), covariance[(0, 1)] / covariance[(1, 1)]);
        let error_rad = POINT_ERROR_RAD + (covariance[(0, 0)] - lean * covariance[(0, 1)]).max(0.0).sqrt();
        let (past_rad, rate_rad_day) =
            (wrap_rad(fit.values.x + self.rate_rad_day * fit.values.y), self.rate_rad_day + lean);
        let reach_days = 8.0 * sigma_days + TAU / self.rate_rad_day;
        let step_days = (TAU / self.rate_rad_day / STEPS).max(reach_days / MOST_TRIALS);
        let steps = (reach_days / step_days) as i32;
        let step = |n: i32| {
            let off_days = f64::from(n) * step_days - past_rad / self.rate_rad_day;
            let student = (1.0 + (off_days / sigma_days).powi(2) / 2.0).powf(-1.5) / sigma_days;
            let density = (fit.log_odds - best_log_odds).exp()
                * student
                * wrapped_cauchy(past_rad + rate_rad_day * off_days, error_rad);
            Step { shift_days: fit.values.y + off_days, density, weight: density * step_days }
        };
        (-steps..=steps).map(step).collect()
    }
}
