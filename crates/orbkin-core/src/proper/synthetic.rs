//! Proper elements by averaging an integration, over a span that grows until shifted windows agree.

use super::averages::{Averages, Leg, span_days};
use super::calendar::{STRETCH_DAYS, calendar_averages};
use super::libration::resonant_motion;
use super::path::{DEEPEST_PERIGEE_KM, Path, extend, first_leg, longest_leg_days, own_rates, stays_circular};
use super::{Method, ProperElements, Quality};
use crate::dynamics::{
    FARTHEST_APOGEE_KM, Force, Forces, SecularRates, Strengths, Task, integrate_to_stops, mean_elements,
};
use crate::orbit::constants::*;
use crate::orbit::{ElementSet, Epoch, Keplerian};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// The most orbits that a thread averages together.
const CHUNK: usize = 256;
/// The model has the Moon's and the Sun's present orbits.
const LONGEST_SPAN_DAYS: f64 = 3000.0 * DAYS_PER_YEAR;
/// The early and late windows cover this share of the span.
const PART: f64 = 0.7;
/// The windows see the whole of a wave that turns through this many radians in the span.
const RESOLVED_RAD: f64 = 40.0;
/// The errors of e, and of i in degrees, at which to stop: below the noise of a TLE.
pub const CONVERGED: [f64; 2] = [2e-5, 1e-3];
/// The largest errors that still count as good: about 1 m/s.
pub const GOOD: [f64; 2] = [2e-4, 0.01];
/// With errors this many times as large, an orbit's values are the calendar's averages alone.
const UNSETTLED: f64 = 10.0;

/// How many legs to give an orbit whose averages do not settle. Any other gets the same result either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Quick = 12,
    Thorough = 160,
}

/// One orbit's search for a long enough span.
struct Search {
    mean: Keplerian,
    first_leg: Task,
    allowance: usize,
    slowest_rad_day: f64,
}

/// Counts one unit of progress for each set.
pub fn synthetic(
    sets: &[ElementSet],
    forces: Forces,
    effort: Effort,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let average = |sets: &[ElementSet]| {
        let searches: Vec<Search> = sets.iter().map(|set| Search::new(set, forces, effort)).collect();
        let mut paths: Vec<Path> = searches
            .iter()
            .map(|search| Path::new(search.first_leg, f64::INFINITY, search.allowance))
            .collect();
        extend(&mut paths, forces, progress, |n, legs| searches[n].has_lasted(legs))?;
        let mut results: Vec<_> =
            searches.iter().zip(&paths).map(|(search, path)| search.result(path)).collect();
        let (starts, unsettled): (Vec<Task>, Vec<_>) = (searches.iter().zip(&mut results))
            .filter(|(search, result)| search.can_span_the_calendar() && calendar_share(result) > 0.0)
            .map(|(search, result)| (search.first_leg, result))
            .unzip();
        for (result, calendar) in unsettled.into_iter().zip(calendar_averages(&starts, forces, progress)?) {
            *result = calendar.map_or(*result, |calendar| blended(result, &calendar));
        }
        date_reentries(&mut results, &paths, forces, progress)?;
        for ((set, path), result) in
            sets.iter().zip(&paths).zip(&mut results).filter(|((_, path), _)| !path.legs.is_empty())
        {
            *result = result.with(resonant_motion(set, path, result, forces, progress)?);
        }
        progress.advance(sets.len() as u64)?;
        Ok(results)
    };
    let chunk = sets.len().div_ceil(4 * rayon::current_num_threads()).clamp(32, CHUNK);
    Ok(sets.par_chunks(chunk).with_max_len(1).map(average).collect::<Result<Vec<Vec<_>>, _>>()?.concat())
}

fn date_reentries(
    results: &mut [ProperElements],
    paths: &[Path],
    forces: Forces,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let (tasks, falling): (Vec<Task>, Vec<_>) = (paths.iter().zip(results))
        .filter(|(_, result)| result.quality == Quality::Reentry)
        .map(|(path, result)| {
            (path.leg_to(1.0 - (EARTH_RADIUS_KM + REENTRY_HEIGHT_KM) / result.a_km), result)
        })
        .unzip();
    let outcomes = integrate_to_stops(&tasks, forces, f64::INFINITY, progress, false)?;
    for ((task, outcome), result) in tasks.iter().zip(outcomes).zip(falling) {
        let is_down = task.start.e.norm() >= task.e_limit;
        let days = if is_down { 0.0 } else { outcome.stopped_after_days.unwrap_or(task.span_days) };
        result.reentry_epoch =
            Some(Epoch::from_days(task.start_days + days)).filter(|&epoch| epoch < Epoch::LAST);
    }
    Ok(())
}

/// The larger error, as a multiple of the limit of `good`.
fn doubt([sigma_e, sigma_i_deg]: [f64; 2]) -> f64 {
    (sigma_e / GOOD[0]).max(sigma_i_deg / GOOD[1])
}

fn calendar_share(long: &ProperElements) -> f64 {
    let doubt = doubt([long.sigma_e, long.sigma_i_deg].map(|sigma| sigma.unwrap_or(0.0)));
    ((doubt - 1.0) / (UNSETTLED - 1.0)).clamp(0.0, 1.0)
}

/// Averages that do not settle depend ever more finely on the start, so they give way by degrees to the calendar's.
fn blended(long: &ProperElements, calendar: &Averages) -> ProperElements {
    let share = calendar_share(long);
    let blend = |long: f64, calendar: f64| long + share * (calendar - long);
    let i_deg = calendar.i_rad.to_degrees().clamp(0.0, 180.0);
    // Another set of the object may get another share, so a blend is also as unsure as its parts are apart.
    let error = |n: usize, sigma: Option<f64>, gap: f64| {
        sigma.map(|sigma| ((1.0 - share) * sigma.hypot(share.sqrt() * gap)).hypot(CONVERGED[n]))
    };
    ProperElements {
        e: blend(long.e, calendar.e),
        i_deg: blend(long.i_deg, i_deg),
        sigma_e: error(0, long.sigma_e, long.e - calendar.e),
        sigma_i_deg: error(1, long.sigma_i_deg, long.i_deg - i_deg),
        calendar_share: Some(share),
        node_rate_deg_day: blend(long.node_rate_deg_day, calendar.node_rad_day.to_degrees()),
        perigee_rate_deg_day: blend(long.perigee_rate_deg_day, calendar.perigee_rad_day.to_degrees()),
        ..*long
    }
}

/// The rate of the slowest of the main waves, those in pω + mΩ + lΩ☾. In a resonance the tides set it.
fn slowest_rad_day(task: &Task) -> f64 {
    let (SecularRates { node, perigee, .. }, moon) = (own_rates(task), MOON_NODE_RATE_DEG_DAY.to_radians());
    let squeezing = (-2..=2).filter(|_| !stays_circular(task)).map(|m| 2.0 * perigee + f64::from(m) * node);
    let waves = squeezing.chain([node, 2.0 * node]).flat_map(|rate| [rate - moon, rate, rate + moon]);
    waves.map(f64::abs).fold(moon.abs(), f64::min).hypot(3.0 * (task.strengths.moon + task.strengths.sun))
}

impl Search {
    fn new(set: &ElementSet, forces: Forces, effort: Effort) -> Self {
        let task = first_leg(set, forces);
        // Following the Sun through the year shortens the legs, but not the span that is needed.
        let shaded = Task { strengths: Strengths { radiation: 0.0, ..task.strengths }, ..task };
        let shortening = longest_leg_days(&shaded, forces.without(Force::Seasons)) / task.span_days;
        Self {
            mean: mean_elements(set),
            first_leg: task,
            allowance: (f64::from(effort as u8) * shortening) as usize,
            slowest_rad_day: slowest_rad_day(&task),
        }
    }

    /// A low orbit takes too many legs, and drag rules it anyway.
    fn can_span_the_calendar(&self) -> bool {
        self.allowance as f64 * self.first_leg.span_days > STRETCH_DAYS
    }

    fn has_lasted(&self, legs: &[Leg]) -> bool {
        // Each look costs as much as there are legs, so looks grow rarer.
        let (count, span_days) = (legs.len(), span_days(legs));
        let has_converged =
            || self.estimate(legs, span_days).1.iter().zip(CONVERGED).all(|(&error, aim)| error <= aim);
        span_days >= LONGEST_SPAN_DAYS || (count.is_multiple_of(1 + count / 16) && has_converged())
    }

    /// The averages over a span, and their errors: how far those over its early and late parts are from them.
    fn estimate(&self, legs: &[Leg], span_days: f64) -> (Averages, [f64; 2]) {
        let [whole, early, late] = [(0.0, 1.0), (0.0, PART), (1.0 - PART, 1.0)]
            .map(|(from, to)| Averages::of(legs, from * span_days, to * span_days));
        let unseen = (RESOLVED_RAD / (self.slowest_rad_day * span_days)).clamp(1.0, 30.0);
        let error = |of: fn(&Averages) -> f64| {
            unseen * (of(&early) - of(&whole)).abs().max((of(&late) - of(&whole)).abs())
        };
        (whole, [error(|averages| averages.e), error(|averages| averages.i_rad).to_degrees()])
    }

    /// The long-term averages.
    fn result(&self, path: &Path) -> ProperElements {
        if path.legs.is_empty() {
            return self.unaveraged();
        }
        let (legs, span_days) = (&path.legs, span_days(&path.legs));
        let (averages, errors) = self.estimate(legs, span_days);
        // Once its slowest wave is resolved, regular motion does at least as well as 1/√T.
        let has_stalled = || {
            self.slowest_rad_day * span_days > 1.5 * RESOLVED_RAD
                && doubt(errors) > doubt(self.estimate(legs, span_days / 3.0).1) / 3.0_f64.sqrt()
        };
        let largest_e = legs.iter().map(|leg| leg.largest_e).fold(self.mean.e, f64::max);
        let quality = match doubt(errors) {
            _ if path.is_ending => self.limit(),
            _ if self.mean.a_km * (1.0 - largest_e) - EARTH_RADIUS_KM < REENTRY_HEIGHT_KM => Quality::Reentry,
            ..=1.0 => Quality::Good,
            5.0.. if has_stalled() => Quality::Chaotic,
            _ => Quality::Resonant,
        };
        ProperElements {
            e: averages.e,
            i_deg: averages.i_rad.to_degrees().clamp(0.0, 180.0),
            sigma_e: Some(errors[0]),
            sigma_i_deg: Some(errors[1]),
            node_rate_deg_day: averages.node_rad_day.to_degrees(),
            perigee_rate_deg_day: averages.perigee_rad_day.to_degrees(),
            quality,
            ..self.unaveraged()
        }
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
        ProperElements::unaveraged(&self.mean, own_rates(&self.first_leg), Method::Synthetic, self.limit())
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
        synthetic(sets, Forces::default(), Effort::Thorough, &Progress::default()).unwrap()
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

    /// Over thousands of years, orbits this close would part ways.
    #[test]
    fn chaotic_neighbours_get_nearly_the_same_values_from_the_calendar() {
        let found = proper(&[56.0, 56.005, 56.01].map(|i_deg| set(26_560.0, 0.05, i_deg)));
        for p in &found {
            assert!(p.quality != Quality::Good && p.calendar_share == Some(1.0), "{found:?}");
            assert!((p.i_deg - found[0].i_deg).abs() < 0.05, "{found:?}");
        }
    }

    #[test]
    fn a_reentry_has_the_date_at_which_a_propagation_stops() {
        let sets = [set(70_000.0, 0.3, 88.0), set(6400.0, 0.0, 0.0)];
        for (set, found) in sets.iter().zip(proper(&sets)) {
            let stop = aged(*set, [500.0].into_iter())[0].epoch;
            assert!(found.reentry_epoch.unwrap().days_since(stop).abs() < 2.0, "{found:?} against {stop}");
        }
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
