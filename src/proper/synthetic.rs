//! Proper elements by averaging an integration, over a span that grows until shifted windows agree.

use super::averages::{Averages, Windows};
use super::{Method, ProperElements, Quality};
use crate::dynamics::{FARTHEST_APOGEE_KM, Forces, SecularRates, Strengths, Task, integrate, mean_elements};
use crate::orbit::constants::{DAYS_PER_YEAR, EARTH_RADIUS_KM, REENTRY_HEIGHT_KM};
use crate::orbit::{ElementSet, Keplerian};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// Errors of phase do not reach an average, so the integration can be rougher than a forecast.
const TOLERANCE: f64 = 2e-5;
/// The first span holds this many turns of the slower of node and perigee.
const FIRST_TURNS: f64 = 6.0;
const GROWTH: f64 = 3.0;
const LONGEST_SPAN_DAYS: f64 = 3000.0 * DAYS_PER_YEAR;
/// No span is longer than this many radians of the orbit's fastest motion, which bounds the cost.
const LONGEST_TURN_RAD: f64 = 2500.0;
/// The errors of e, and of i in degrees, at which to stop: below the noise of a TLE.
const CONVERGED: [f64; 2] = [1e-5, 1e-3];
/// The largest errors that still count as good: about 1 m/s.
const GOOD: [f64; 2] = [2e-4, 0.01];
/// The averages go on below the surface, so that an orbit which will re-enter still gets steady values.
const DEEPEST_PERIGEE_KM: f64 = 0.6 * EARTH_RADIUS_KM;

/// One orbit's search for a long enough span.
struct Search {
    index: usize,
    mean: Keplerian,
    task: Task,
    longest_days: f64,
    /// Why the orbit stopped, if it did.
    fate: Option<Quality>,
    /// The last span's error, in units of `GOOD`.
    last_doubt: f64,
}

/// Counts one unit of progress for each set.
pub fn synthetic(
    sets: &[ElementSet],
    forces: Forces,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let mut searches: Vec<Search> =
        sets.par_iter().enumerate().map(|(n, set)| Search::new(n, set, forces)).collect();
    let mut results: Vec<ProperElements> = searches.iter().map(Search::unaveraged).collect();
    searches.retain(|search| search.mean.e < search.task.e_limit);
    progress.advance((sets.len() - searches.len()) as u64)?;
    while !searches.is_empty() {
        let tasks = searches.par_iter().map(|search| search.task.with_steps_for(forces, TOLERANCE)).collect();
        let mut outcomes = integrate::<Windows>(tasks, forces, TOLERANCE, progress, false)?.into_iter();
        let before = searches.len();
        searches.retain_mut(|search| {
            let Some(outcome) = outcomes.next() else { return false };
            match outcome.stopped_after_days {
                Some(days) => search.shorten(days),
                None => {
                    results[search.index] = search.judge(&outcome.observed);
                    search.lengthen(&results[search.index])
                }
            }
        });
        progress.advance((before - searches.len()) as u64)?;
    }
    Ok(results)
}

impl Search {
    fn new(index: usize, set: &ElementSet, forces: Forces) -> Self {
        let mean = mean_elements(set);
        let task = Task {
            start: mean.vectors(),
            start_days: set.epoch.days(),
            span_days: 0.0,
            strengths: Strengths::new(forces, mean.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0)),
            e_limit: (1.0 - DEEPEST_PERIGEE_KM / mean.a_km).min(FARTHEST_APOGEE_KM / mean.a_km - 1.0),
            steps: 0,
        };
        let longest_days = (LONGEST_TURN_RAD / task.pace_rad_day(forces)).min(LONGEST_SPAN_DAYS);
        let mut search = Self { index, mean, task, longest_days, fate: None, last_doubt: f64::INFINITY };
        let rates = search.steady_rates();
        let turns_days = FIRST_TURNS * TAU / rates.node.abs().min(rates.perigee.abs());
        search.task.span_days = turns_days.min(longest_days / GROWTH);
        search
    }

    fn steady_rates(&self) -> SecularRates {
        SecularRates::new(&self.task.strengths, self.mean.e, self.mean.i_deg.to_radians().cos())
    }

    /// What lies past the eccentricity's limit.
    fn limit(&self) -> Quality {
        if 2.0 * self.mean.a_km > DEEPEST_PERIGEE_KM + FARTHEST_APOGEE_KM {
            Quality::Distant
        } else {
            Quality::Reentry
        }
    }

    /// The answer for an orbit that cannot be integrated at all.
    fn unaveraged(&self) -> ProperElements {
        let rates = self.steady_rates();
        ProperElements {
            a_km: self.mean.a_km,
            e: self.mean.e,
            i_deg: self.mean.i_deg,
            sigma_e: None,
            sigma_i_deg: None,
            node_rate_deg_day: rates.node.to_degrees(),
            perigee_rate_deg_day: rates.perigee.to_degrees(),
            action_e: None,
            action_i_deg: None,
            method: Method::Synthetic,
            quality: self.limit(),
        }
    }

    fn judge(&mut self, averages: &Averages) -> ProperElements {
        let spread = |[whole, early, late]: [f64; 3]| (early - whole).abs().max((late - whole).abs());
        let (sigma_e, sigma_i_deg) = (spread(averages.e), spread(averages.i_rad).to_degrees());
        let doubt = (sigma_e / GOOD[0]).max(sigma_i_deg / GOOD[1]);
        let lowest_km = self.mean.a_km * (1.0 - averages.largest_e.max(self.mean.e)) - EARTH_RADIUS_KM;
        let quality = match self.fate {
            Some(fate) => fate,
            None if lowest_km < REENTRY_HEIGHT_KM => Quality::Reentry,
            None if doubt <= 1.0 => Quality::Good,
            // Regular motion, however slow, does at least as well as 1/√T.
            None if doubt > 5.0 && doubt > self.last_doubt / GROWTH.sqrt() => Quality::Chaotic,
            None => Quality::Resonant,
        };
        self.last_doubt = doubt;
        ProperElements {
            e: averages.e[0],
            i_deg: averages.i_rad[0].to_degrees().clamp(0.0, 180.0),
            sigma_e: Some(sigma_e),
            sigma_i_deg: Some(sigma_i_deg),
            node_rate_deg_day: averages.node_rad_day.to_degrees(),
            perigee_rate_deg_day: averages.perigee_rad_day.to_degrees(),
            quality,
            ..self.unaveraged()
        }
    }

    /// Whether a longer span is worth trying.
    fn lengthen(&mut self, result: &ProperElements) -> bool {
        let converged = result.sigma_e <= Some(CONVERGED[0]) && result.sigma_i_deg <= Some(CONVERGED[1]);
        if converged || self.task.span_days > 0.7 * self.longest_days {
            return false;
        }
        let longer = self.task.span_days * GROWTH;
        self.task.span_days = if longer > 0.7 * self.longest_days { self.longest_days } else { longer };
        true
    }

    /// Whether the orbit lasted long enough for an average over its life.
    fn shorten(&mut self, lasted_days: f64) -> bool {
        self.fate = Some(self.limit());
        self.longest_days = 0.9 * lasted_days;
        self.task.span_days = self.longest_days;
        lasted_days > 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::propagate;
    use crate::orbit::Epoch;

    fn set(a_km: f64, e: f64, i_deg: f64) -> ElementSet {
        ElementSet::mean(
            Epoch::J2000,
            Keplerian { a_km, e, i_deg, raan_deg: 40.0, argp_deg: 10.0, mean_anomaly_deg: 0.0 },
        )
    }

    fn proper(sets: &[ElementSet]) -> Vec<ProperElements> {
        synthetic(sets, Forces::default(), &Progress::default()).unwrap()
    }

    fn aged(set: ElementSet, years: impl Iterator<Item = f64>) -> Vec<ElementSet> {
        let journeys: Vec<_> = years.map(|years| (set, Epoch::from_days(years * DAYS_PER_YEAR))).collect();
        propagate(&journeys, Forces::default(), 1e-8, &Progress::default())
            .unwrap()
            .iter()
            .map(|p| p.set)
            .collect()
    }

    #[test]
    fn they_stay_constant_along_an_orbit() {
        for start in [
            set(7400.0, 0.0, 74.0),
            set(20_600.0, 0.01, 15.0),
            set(25_000.0, 0.5, 150.0),
            set(42_400.0, 0.0, 0.0),
        ] {
            let along = proper(&aged(start, [0.0, 13.0, 27.0, 60.0].into_iter()));
            for p in &along {
                assert_eq!(p.quality, Quality::Good, "{start:?}");
                assert!(
                    (p.i_deg - along[0].i_deg).abs() < 0.005 && (p.e - along[0].e).abs() < 3e-5,
                    "{along:?}"
                );
            }
        }
    }

    #[test]
    fn they_are_plain_time_averages() {
        let start = set(33_600.0, 0.05, 20.0);
        let samples = aged(start, (0..400).map(|n| f64::from(n) * 7.3));
        let mean =
            |value: fn(&Keplerian) -> f64| samples.iter().map(|s| value(&s.elements)).sum::<f64>() / 400.0;
        let ours = proper(&[start])[0];
        assert!((ours.i_deg - mean(|k| k.i_deg)).abs() < 0.03 && (ours.e - mean(|k| k.e)).abs() < 1e-4);
    }

    /// A sun-synchronous node turns once a year, and a geostationary pole once in about 53 years.
    #[test]
    fn frequencies_match_known_ones() {
        let found = proper(&[set(7178.0, 0.0005, 98.6), set(42_164.0, 0.0, 0.0)]);
        assert!((found[0].node_rate_deg_day - 0.9856).abs() < 0.005, "{found:?}");
        assert!((found[0].perigee_rate_deg_day + 2.92).abs() < 0.02, "{found:?}");
        assert!((-360.0 / found[1].node_rate_deg_day / DAYS_PER_YEAR - 53.0).abs() < 1.5, "{found:?}");
    }

    #[test]
    fn every_orbit_gets_finite_values_and_a_reason() {
        let sets = [
            set(6400.0, 0.0, 0.0),
            set(70_000.0, 0.3, 88.0),
            set(9000.0, 0.99, 180.0),
            set(1e6, 0.0, 5.0),
            set(26_560.0, 0.05, 56.0),
        ];
        let found = proper(&sets);
        assert!(
            found.iter().all(|p| (p.e + p.i_deg + p.node_rate_deg_day + p.perigee_rate_deg_day).is_finite())
        );
        let qualities: Vec<_> = found.iter().map(|p| p.quality).collect();
        assert_eq!(qualities[..4], [Quality::Reentry, Quality::Reentry, Quality::Reentry, Quality::Distant]);
        assert_ne!(qualities[4], Quality::Good, "the 2ω + Ω resonance of navigation satellites");
    }
}
