//! Proper elements by averaging an integration, over a span that grows until shifted windows agree.

use super::averages::{Averages, LEG_STEPS, Leg, Recorder};
use super::{Method, ProperElements, Quality};
use crate::dynamics::{
    FARTHEST_APOGEE_KM, Force, Forces, Outcome, SecularRates, Strengths, Task, integrate, mean_elements,
};
use crate::orbit::constants::*;
use crate::orbit::{ElementSet, Keplerian, VectorElements};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// The most orbits that a thread averages together.
const CHUNK: usize = 256;
/// The largest turns in one step, in radians. The integrator's stability bounds that of the orbit's own
/// motion, and only its accuracy that of the Moon's node or the Sun.
const OWN_TURN: f64 = 0.175;
const FORCED_TURN: f64 = 0.4;
/// The error allowed in one leg. Most of it is one of phase, which does not reach an average.
const LEG_TOLERANCE: f64 = 1e-5;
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
/// With errors this many times as large, an orbit's values are its averages over the horizon.
const UNSETTLED: f64 = 60.0;
/// About as long as a chaotic orbit can be foreseen, and still several turns of a high orbit's node.
const HORIZON_DAYS: f64 = 200.0 * DAYS_PER_YEAR;
/// The averages go on below the surface, so that an orbit which will re-enter still gets steady values.
const DEEPEST_PERIGEE_KM: f64 = 0.6 * EARTH_RADIUS_KM;

/// How many legs to give an orbit whose averages do not settle. Any other gets the same result either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Quick = 12,
    Thorough = 160,
}

/// One orbit's search for a long enough span.
struct Search {
    mean: Keplerian,
    legs: Vec<Leg>,
    /// The next leg.
    task: Task,
    /// How many more legs may be tried; none once the search is over.
    allowance: usize,
    slowest_rad_day: f64,
    /// Whether the orbit leaves the model's range after the next leg.
    is_ending: bool,
}

/// Counts one unit of progress for each set.
pub fn synthetic(
    sets: &[ElementSet],
    forces: Forces,
    effort: Effort,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let average = |sets: &[ElementSet]| {
        let mut searches: Vec<Search> = sets.iter().map(|set| Search::new(set, forces, effort)).collect();
        let mut active: Vec<&mut Search> =
            searches.iter_mut().filter(|search| search.allowance > 0).collect();
        while !active.is_empty() {
            // The searches adapt their own steps, so the integrator is asked for no tolerance.
            let tasks = active.iter().map(|search| search.task).collect();
            let outcomes = integrate::<Recorder>(tasks, forces, f64::INFINITY, progress, false)?;
            active.iter_mut().zip(&outcomes).for_each(|(search, outcome)| search.take(outcome, forces));
            active.retain(|search| search.allowance > 0);
        }
        progress.advance(sets.len() as u64)?;
        Ok(searches.iter().map(Search::result).collect())
    };
    let chunk = sets.len().div_ceil(4 * rayon::current_num_threads()).clamp(32, CHUNK);
    Ok(sets.par_chunks(chunk).with_max_len(1).map(average).collect::<Result<Vec<Vec<_>>, _>>()?.concat())
}

fn own_rates(task: &Task) -> SecularRates {
    SecularRates::new(&task.strengths, task.start.e.norm(), task.start.j.z / task.start.j.norm())
}

/// The eccentricity vector turns fastest, so its length drifts most. Unless it is small, j gives it better.
fn mended(VectorElements { j, e }: VectorElements) -> VectorElements {
    let factor = if e.norm() > 0.1 { ((1.0 - j.norm_squared()) / e.norm_squared()).sqrt() } else { 1.0 };
    VectorElements { j, e: e * factor }
}

/// Then there is no perigee to follow.
fn stays_circular(task: &Task) -> bool {
    task.start.e.norm_squared() == 0.0 && task.strengths.j3 == 0.0 && task.strengths.radiation == 0.0
}

/// The longest leg from the task's start that is stable, and follows the Moon's node and the Sun.
fn longest_leg_days(task: &Task, forces: Forces) -> f64 {
    let (k, cos_i) = (&task.strengths, task.start.j.z / task.start.j.norm());
    let rates = own_rates(task);
    let turn = if stays_circular(task) { rates.node.abs() } else { rates.fastest_turn_rad_day(cos_i) };
    let own = turn + 12.0 * (k.moon + k.sun);
    let forcing_deg_day = match (forces.has(Force::Seasons), k.radiation != 0.0) {
        (true, _) => 2.0 * SUN_RATE_DEG_DAY,
        (_, true) => SUN_RATE_DEG_DAY,
        _ => MOON_NODE_RATE_DEG_DAY.abs(),
    };
    LEG_STEPS as f64 * (OWN_TURN / own).min(FORCED_TURN / forcing_deg_day.to_radians())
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
        let mean = mean_elements(set);
        let mut task = Task {
            start: mean.vectors(),
            start_days: set.epoch.days(),
            span_days: 0.0,
            strengths: Strengths::new(forces, mean.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0)),
            e_limit: (1.0 - DEEPEST_PERIGEE_KM / mean.a_km).min(FARTHEST_APOGEE_KM / mean.a_km - 1.0),
            steps: LEG_STEPS,
        };
        task.span_days = longest_leg_days(&task, forces);
        // Following the Sun through the year shortens the legs, but not the span that is needed.
        let shaded = Task { strengths: Strengths { radiation: 0.0, ..task.strengths }, ..task };
        let shortening = longest_leg_days(&shaded, forces.without(Force::Seasons)) / task.span_days;
        let allowance =
            if mean.e < task.e_limit { (f64::from(effort as u8) * shortening) as usize } else { 0 };
        Self {
            mean,
            legs: Vec::new(),
            task,
            allowance,
            slowest_rad_day: slowest_rad_day(&task),
            is_ending: false,
        }
    }

    fn span_days(&self) -> f64 {
        self.legs.iter().map(|leg| leg.days).sum()
    }

    /// Keeps a leg or rejects it, and plans the next.
    fn take(&mut self, outcome: &Outcome<Leg>, forces: Forces) {
        // The error goes as the tenth power of the leg's length. `max` turns an unstable leg's NaN into the least.
        let room = (LEG_TOLERANCE / outcome.error).powf(0.1).max(0.5);
        let safe_days = 0.8 * room * self.task.span_days;
        let mut is_over = false;
        match outcome.stopped_after_days {
            _ if room < 1.0 => self.task.span_days = safe_days,
            Some(days) => (self.task.span_days, self.is_ending, is_over) = (0.9 * days, true, days < 1.0),
            None => {
                self.legs.push(outcome.observed);
                self.task.start = mended(outcome.end);
                self.task.start_days += self.task.span_days;
                if room > 1.4 {
                    self.task.span_days = safe_days.min(longest_leg_days(&self.task, forces));
                }
                is_over = self.is_ending || self.has_lasted();
            }
        }
        self.allowance = if is_over { 0 } else { self.allowance - 1 };
    }

    fn has_lasted(&self) -> bool {
        // Each look costs as much as there are legs, so looks grow rarer.
        let (count, span_days) = (self.legs.len(), self.span_days());
        let has_converged =
            || self.estimate(span_days).1.iter().zip(CONVERGED).all(|(&error, aim)| error <= aim);
        span_days >= LONGEST_SPAN_DAYS || (count.is_multiple_of(1 + count / 16) && has_converged())
    }

    /// The averages over a span, and their errors: how far those over its early and late parts are from them.
    fn estimate(&self, span_days: f64) -> (Averages, [f64; 2]) {
        let [whole, early, late] = [(0.0, 1.0), (0.0, PART), (1.0 - PART, 1.0)]
            .map(|(from, to)| Averages::of(&self.legs, from * span_days, to * span_days));
        let unseen = (RESOLVED_RAD / (self.slowest_rad_day * span_days)).clamp(1.0, 30.0);
        let error = |of: fn(&Averages) -> f64| {
            unseen * (of(&early) - of(&whole)).abs().max((of(&late) - of(&whole)).abs())
        };
        (whole, [error(|averages| averages.e), error(|averages| averages.i_rad).to_degrees()])
    }

    fn result(&self) -> ProperElements {
        if self.legs.is_empty() {
            return self.unaveraged();
        }
        let span_days = self.span_days();
        let (averages, errors) = self.estimate(span_days);
        let doubt = |[sigma_e, sigma_i_deg]: [f64; 2]| (sigma_e / GOOD[0]).max(sigma_i_deg / GOOD[1]);
        // Once its slowest wave is resolved, regular motion does at least as well as 1/√T.
        let has_stalled = || {
            self.slowest_rad_day * span_days > 1.5 * RESOLVED_RAD
                && doubt(errors) > doubt(self.estimate(span_days / 3.0).1) / 3.0_f64.sqrt()
        };
        let largest_e = self.legs.iter().map(|leg| leg.largest_e).fold(self.mean.e, f64::max);
        let quality = match doubt(errors) {
            _ if self.is_ending => self.limit(),
            _ if self.mean.a_km * (1.0 - largest_e) - EARTH_RADIUS_KM < REENTRY_HEIGHT_KM => Quality::Reentry,
            ..=1.0 => Quality::Good,
            5.0.. if has_stalled() => Quality::Chaotic,
            _ => Quality::Resonant,
        };
        // Averages that do not settle depend ever more finely on the start as the span grows, so they give way
        // by degrees to those of the time that can be foreseen. Their errors grow by as much as they move.
        let share = ((doubt(errors) - 1.0) / (UNSETTLED - 1.0)).clamp(0.0, 1.0);
        let near = Averages::of(&self.legs, 0.0, span_days.min(HORIZON_DAYS));
        let blend = |of: fn(&Averages) -> f64| of(&averages) + share * (of(&near) - of(&averages));
        let (e, i_rad) = (blend(|over| over.e), blend(|over| over.i_rad));
        ProperElements {
            e,
            i_deg: i_rad.to_degrees().clamp(0.0, 180.0),
            sigma_e: Some(errors[0].hypot(e - averages.e)),
            sigma_i_deg: Some(errors[1].hypot((i_rad - averages.i_rad).to_degrees())),
            node_rate_deg_day: blend(|over| over.node_rad_day).to_degrees(),
            perigee_rate_deg_day: blend(|over| over.perigee_rad_day).to_degrees(),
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
        ProperElements::unaveraged(&self.mean, own_rates(&self.task), Method::Synthetic, self.limit())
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
    fn chaotic_neighbours_get_nearly_the_same_values_and_large_errors() {
        let found = proper(&[56.0, 56.005, 56.01].map(|i_deg| set(26_560.0, 0.05, i_deg)));
        for p in &found {
            assert!(p.quality != Quality::Good && p.sigma_i_deg > Some(0.1), "{found:?}");
            assert!((p.i_deg - found[0].i_deg).abs() < 0.05, "{found:?}");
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
