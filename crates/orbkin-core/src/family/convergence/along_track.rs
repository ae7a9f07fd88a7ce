//! Dates a young cloud to minutes. The fragments were not only on orbits through one point, but at it; and
//! they have been drifting apart along those orbits by a large angle each day.
//!
//! At Δt from the point's date, and with the drag scale 1 + δ, fragment k is past the others by
//! r = angle + (rate − the cloud's rate) Δt + δ drift − ψ. Each r has a wrapped Cauchy distribution. Fragments whose sets
//! are of about one age have been rewound through the same air, and share a δ.

use super::common_point::CommonPoint;
use super::crossing::OUTLIERS;
use super::likelihood::wrapped_cauchy;
use super::phase::{Phase, phase};
use crate::dynamics::Track;
use crate::orbit::wrap_rad;
use crate::stats::{mad, median};
use nalgebra::{Complex, DMatrix, DVector, Matrix2, Vector2};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

/// δ is the error of the air's density. This much of it is common to all ages, and that much is forgotten as the age
/// changes by a factor e.
const DRAG_SPREADS: [f64; 2] = [0.2, 0.15];
/// Ages whose logarithms round to one multiple of this share a δ.
const SAME_AGE: f64 = 0.25;
/// The scatters that a cloud's phases may have beyond their own errors, from a point that is out of place or from forces
/// that rewinding leaves out. With a scatter s, the own errors count 4∛s times. A fit goes from each to the next, in so
/// many rounds.
const SCATTERS_RAD: [f64; 7] = [0.81, 0.27, 0.09, 0.03, 0.01, 0.003, 0.001];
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
/// An error of the rates that grows with their offset from the cloud's moves the date, unseen, by about this share of the age.
const UNSEEN_SHARE: f64 = 3e-5;
/// The revolutions on either side of a fit are tried until they are less likely than the best by this, as a logarithm.
const NEGLIGIBLE: f64 = 6.0;
const MOST_PASSAGES: i64 = 30;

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
    timing(tracks.iter().filter_map(|track| phase(track, point)).collect(), point.days, window_days)
}

fn timing(phases: Vec<Phase>, point_days: f64, window_days: f64) -> Option<Timing> {
    let rates: Vec<f64> = phases.iter().map(|phase| phase.rate_rad_day).collect();
    let rate_rad_day = median(&mut rates.clone())?;
    let step_days = (PARTING_RAD / mad(&rates)?).min(window_days / 4.0);
    let trials = (window_days / step_days).ceil();
    if trials > MOST_TRIALS || phases.len() < FEWEST {
        return None;
    }
    let age_days = median(&mut phases.iter().map(|phase| phase.age_days).collect::<Vec<_>>())?;
    let cloud = Phases::new(phases, rate_rad_day, window_days)?;
    let peaks = cloud.periodogram_peaks(trials as i32, step_days);
    let unknowns = cloud.precision.nrows();
    let start = |peak: [f64; 3]| DVector::from_fn(unknowns, |place, _| peak[place.min(2)]);
    let mut fits: Vec<Fit> = peaks.into_iter().filter_map(|peak| cloud.fit(start(peak), false)).collect();
    fits.sort_by(|a, b| b.log_odds.total_cmp(&a.log_odds));
    let log_odds = fits.first()?.log_odds;
    fits.retain(|fit| fit.log_odds > 0.0_f64.max(log_odds - NEGLIGIBLE * cloud.tempering));
    let revolutions = cloud.revolutions(&fits);
    let (mode, _) = revolutions.iter().max_by(|a, b| a.0.log_odds.total_cmp(&b.0.log_odds))?;
    let weight = |(fit, count): &(Fit, f64)| count * ((fit.log_odds - mode.log_odds) / cloud.tempering).exp();
    let total: f64 = revolutions.iter().map(weight).sum();
    let bound_days = |share: f64, side: f64| {
        let mut left = share * total;
        let (fit, _) = revolutions.iter().find(|revolution| {
            left -= weight(revolution);
            left <= 0.0
        })?;
        let outer = if side * (fit.values[1] - mode.values[1]) > 0.0 { fit } else { mode };
        let fitted_days = 2.0 * (outer.covariance[(1, 1)] * cloud.tempering).sqrt();
        let margin_days = fitted_days.hypot(POINT_ERROR_RAD / rate_rad_day).hypot(UNSEEN_SHARE * age_days);
        Some(point_days + outer.values[1] + side * margin_days)
    };
    let (earliest_days, latest_days) = (bound_days(0.05, -1.0)?, bound_days(0.95, 1.0)?);
    Some(Timing { days: point_days + mode.values[1], earliest_days, latest_days, log_odds })
}

struct Phases {
    phases: Vec<Phase>,
    /// The median.
    rate_rad_day: f64,
    /// The unknowns are ψ, Δt and then the δs. This is the place of each phase's δ among them.
    places: Vec<usize>,
    /// The inverse of their prior covariance.
    precision: DMatrix<f64>,
    /// The fragments share the model's errors, so the log-likelihood is divided by this.
    tempering: f64,
}

struct Fit {
    values: DVector<f64>,
    /// Of ψ and Δt.
    covariance: Matrix2<f64>,
    /// By Laplace's approximation.
    log_odds: f64,
}

impl Phases {
    fn new(phases: Vec<Phase>, rate_rad_day: f64, window_days: f64) -> Option<Self> {
        let class = |phase: &Phase| (phase.age_days.max(1.0).ln() / SAME_AGE).round() as i32;
        let classes = Vec::from_iter(phases.iter().map(class).collect::<BTreeSet<_>>());
        let prior =
            DMatrix::from_fn(2 + classes.len(), 2 + classes.len(), |row, column| match (row, column) {
                (0, 0) => TAU,
                (1, 1) => (window_days / 2.0).powi(2),
                (2.., 2..) => {
                    let apart = SAME_AGE * f64::from((classes[row - 2] - classes[column - 2]).abs());
                    DRAG_SPREADS[0].powi(2) + DRAG_SPREADS[1].powi(2) * (-apart).exp()
                }
                _ => 0.0,
            });
        let places = phases.iter().map(|phase| 2 + classes.partition_point(|&c| c < class(phase))).collect();
        let useful: f64 = phases.iter().map(|phase| (-phase.error_rad).exp()).sum();
        let tempering = 1.0 + useful / INDEPENDENT;
        Some(Self { phases, rate_rad_day, tempering, places, precision: prior.cholesky()?.inverse() })
    }

    /// ψ, Δt and δ at the highest peaks of |Σ w cis r|.
    fn periodogram_peaks(&self, trials: i32, step_days: f64) -> Vec<[f64; 3]> {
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
        peaks.iter().take(PEAKS).map(|&(sum, days, drag)| [sum.arg(), days, drag]).collect()
    }

    /// Reweighted least squares, at the scatter that the phases bear out best. With `at_point`, the cloud must also be at
    /// the point: ψ + (the cloud's rate) Δt is a whole number of turns.
    fn fit(&self, mut values: DVector<f64>, at_point: bool) -> Option<Fit> {
        let mut best: Option<Fit> = None;
        for scatter_rad in SCATTERS_RAD {
            let scale = |phase: &Phase| scatter_rad.hypot(4.0 * scatter_rad.cbrt() * phase.error_rad);
            let scales: Vec<_> = self.phases.iter().map(scale).map(|rad| (rad, (-rad * rad).exp())).collect();
            for round in 0..=ROUNDS {
                let (mut normal, mut gradient) = (self.precision.clone(), &self.precision * &values);
                gradient.rows_mut(0, 2).fill(0.0);
                let mut log_odds = -0.5 * gradient.dot(&values);
                for ((phase, &place), (scale_rad, weight_of_scale)) in
                    self.phases.iter().zip(&self.places).zip(&scales)
                {
                    let row =
                        [(0, -1.0), (1, phase.rate_rad_day - self.rate_rad_day), (place, phase.drift_rad)];
                    let miss_rad =
                        wrap_rad(row.iter().fold(phase.angle_rad, |sum, &(n, by)| sum + by * values[n]));
                    let ratio = (1.0 - OUTLIERS) * wrapped_cauchy(miss_rad, *scale_rad);
                    // The weights are Student's for three degrees of freedom. Cauchy's would trust a few close phases too much.
                    let weight = 4.0 * weight_of_scale / (3.0 * scale_rad.powi(2) + miss_rad.powi(2)) * ratio
                        / (ratio + OUTLIERS);
                    for (n, by) in row {
                        row.iter().for_each(|&(m, other)| normal[(n, m)] += weight * by * other);
                        gradient[n] += weight * by * miss_rad;
                    }
                    log_odds += if round == ROUNDS { (ratio + OUTLIERS).ln() } else { 0.0 };
                }
                if at_point {
                    let row = Vector2::new(1.0, self.rate_rad_day);
                    let miss_rad = wrap_rad(row.dot(&values.fixed_rows::<2>(0)));
                    let weight = 2.0 / (POINT_ERROR_RAD.powi(2) + miss_rad.powi(2));
                    normal.fixed_view_mut::<2, 2>(0, 0).ger(weight, &row, &row, 1.0);
                    gradient.fixed_rows_mut::<2>(0).axpy(weight * miss_rad, &row, 1.0);
                    log_odds += wrapped_cauchy(miss_rad, POINT_ERROR_RAD).ln();
                }
                let factor = normal.cholesky()?;
                if round < ROUNDS {
                    values -= factor.solve(&gradient);
                    continue;
                }
                // With such tails the curvature in ψ, Δt and the cloud's δ is about half the sum of the weights. The prior on
                // Δt is Student's t.
                let inverse = factor.inverse();
                log_odds += 0.5 * (8.0 * (&inverse * &self.precision).determinant()).ln()
                    - 1.5 * (0.5 * self.precision[(1, 1)] * values[1].powi(2)).ln_1p();
                if best.as_ref().is_none_or(|best| log_odds > best.log_odds) {
                    let covariance = 2.0 * inverse.fixed_view::<2, 2>(0, 0);
                    best = Some(Fit { values: values.clone(), covariance, log_odds });
                }
            }
        }
        best
    }

    /// The cloud passes the point once in a revolution. These are the fits at the passages around the free `fits`, in order of
    /// time. Where there are many, each stands for a count of them.
    fn revolutions(&self, fits: &[Fit]) -> Vec<(Fit, f64)> {
        let (mut tried, mut best) = (BTreeMap::<i64, (Fit, f64)>::new(), f64::MIN);
        let Some(first) = fits.first() else { return Vec::new() };
        let stride = (first.covariance[(1, 1)].sqrt() * self.rate_rad_day / TAU / 2.0).ceil();
        for (fit, side) in fits.iter().flat_map(|fit| [(fit, 1), (fit, -1)]) {
            let lean = fit.covariance[(0, 1)] / fit.covariance[(1, 1)];
            let turns = (fit.values[0] + self.rate_rad_day * fit.values[1]) / TAU;
            let nearest = (turns / stride + 0.5 * side as f64).round() as i64;
            for passage in (0..MOST_PASSAGES).map(|n| nearest + side * n) {
                if let Entry::Vacant(place) = tried.entry(passage) {
                    let later_days = (passage as f64 * stride - turns) * TAU / (self.rate_rad_day + lean);
                    let mut values = fit.values.clone();
                    values.fixed_rows_mut::<2>(0).axpy(later_days, &Vector2::new(lean, 1.0), 1.0);
                    let Some(fit) = self.fit(values, true) else { break };
                    place.insert((fit, stride));
                }
                best = best.max(tried[&passage].0.log_odds);
                if tried[&passage].0.log_odds < best - NEGLIGIBLE * self.tempering {
                    break;
                }
            }
        }
        tried.into_values().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The faster pieces were listed later, through air that the model has wrong the other way. With one δ for all, that
    /// would pass for another date.
    #[test]
    fn pieces_that_were_listed_apart_are_timed_to_the_right_revolution() {
        let (shift_days, spread) = (0.3, |n: u32, prime: f64| (f64::from(n) * prime.sqrt()).fract());
        let piece = |n: u32| {
            let (age_days, air_error, faster_rad_day) =
                if n < 15 { (30.0, 0.1, 0.0) } else { (120.0, -0.1, 0.6) };
            let rate_rad_day = 90.0 + faster_rad_day + 0.5 * spread(n, 2.0);
            let drift_rad = 0.4 + 0.6 * spread(n, 3.0);
            let angle_rad = 0.01 * (spread(n, 5.0) - 0.5) - rate_rad_day * shift_days - air_error * drift_rad;
            Phase { angle_rad, rate_rad_day, drift_rad, error_rad: 0.01, age_days }
        };
        let found = timing((0..30).map(piece).collect(), 100.0, 2.0).unwrap();
        assert!((found.days - 100.0 - shift_days).abs() * 1440.0 < 3.0, "{found:?}");
        assert!((found.earliest_days..found.latest_days).contains(&(100.0 + shift_days)), "{found:?}");
    }
}
