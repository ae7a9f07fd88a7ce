//! The search itself: knots in parallel by object, then steps in parallel by time.

use super::carrier::{Carrier, Cubic, KNOT_S, Unfit};
use super::grid::{Grid, Path};
use super::{Approach, MOST_APPROACHES, NotCarried, Role, Screened, Screening, ScreeningError};
use crate::orbit::ElementSet;
use crate::orbit::constants::SECONDS_PER_DAY;
use crate::progress::Progress;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Steps in a leg, which is the time between two knots. Longer steps need wider cells, with more pairs to test.
const STEPS: usize = 8;
const STEP_S: f64 = KNOT_S / STEPS as f64;
/// The legs whose cubics are held at once, at 52 bytes for each object.
const LEGS_HELD: usize = 32;
/// Covers the errors of two cubics. Near objects fall alike, so that straight paths add only a share of the distance.
const SLACK_KM: f64 = 2.5;
const SLACK_SHARE: f64 = 1e-3;
/// The same for the relative speed, in km/s and per km of distance.
const SLACK_KM_S: f64 = 0.02;
const SLACK_PER_S: f64 = 5e-5;
/// At 15 km/s this is 0.15 m along the track, and far less in the distance.
const TCA_TOLERANCE_S: f64 = 1e-5;
const MOST_ITERATIONS: usize = 30;
/// Fewer approaches than this in one leg say too little about the whole span to refuse it.
const LEAST_SAMPLE: usize = 300;

/// Every approach of a set whose role is `Object` or `Both` to another whose role is `Other` or `Both`.
pub fn screen(
    sets: &[(ElementSet, Role)],
    screening: &Screening,
    progress: &Progress,
) -> Result<Screened, ScreeningError> {
    screening.check()?;
    let legs = (screening.days * SECONDS_PER_DAY / KNOT_S).ceil() as usize;
    progress.begin("screening", legs as u64 + 1);
    let carriers: Vec<_> = sets.par_iter().map(|(set, _)| Carrier::new(set, screening.from)).collect();
    let mut unfit: Vec<_> = carriers.iter().map(|carrier| carrier.as_ref().err().copied()).collect();
    let search =
        Search { carriers, roles: sets.iter().map(|&(_, role)| role).collect(), screening, progress };

    // One leg is tried first, so that a request for far too many is refused at once.
    let sample = Budget::of((2 * MOST_APPROACHES / legs).max(LEAST_SAMPLE));
    search.legs(legs / 2..legs / 2 + 1, &sample, &mut unfit)?;

    let (budget, mut approaches) = (Budget::of(MOST_APPROACHES), Vec::new());
    for first in (0..legs).step_by(LEGS_HELD) {
        approaches.extend(search.legs(first..legs.min(first + LEGS_HELD), &budget, &mut unfit)?);
    }
    approaches.sort_unstable_by_key(|approach| (approach.tca, approach.object, approach.other));
    let not_carried =
        unfit.into_iter().enumerate().filter_map(|(set, why)| Some(NotCarried { set, why: why? }));
    Ok(Screened { approaches, not_carried: not_carried.collect() })
}

/// How many more approaches may be listed.
struct Budget(AtomicUsize);

impl Budget {
    fn of(approaches: usize) -> Self {
        Self(AtomicUsize::new(approaches))
    }

    fn spend(&self) -> Result<(), ScreeningError> {
        self.0
            .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1))
            .map(drop)
            .or(Err(ScreeningError::TooMany))
    }
}

struct Search<'a> {
    carriers: Vec<Result<Carrier, Unfit>>,
    roles: Vec<Role>,
    screening: &'a Screening,
    progress: &'a Progress,
}

impl Search<'_> {
    fn is_all_against_all(&self) -> bool {
        self.roles.iter().all(|&role| role == Role::Both)
    }

    fn legs(
        &self,
        legs: Range<usize>,
        budget: &Budget,
        unfit: &mut [Option<Unfit>],
    ) -> Result<Vec<Approach>, ScreeningError> {
        let carriers = self.at_shared_heights(&legs);
        let mut cubics = vec![None; carriers.len() * legs.len()];
        cubics.par_chunks_mut(legs.len()).zip(&carriers).try_for_each(|(cubics, (_, carrier))| {
            let mut knots = carrier.knots(legs.start..=legs.end);
            let mut from = knots.next().flatten();
            for (cubic, to) in cubics.iter_mut().zip(knots) {
                *cubic = from.zip(to).and_then(|(from, to)| Cubic::between(&from, &to));
                from = to;
            }
            self.progress.check()
        })?;
        let by_object = || cubics.chunks(legs.len()).zip(carriers.iter().map(|&(set, _)| set));
        for (_, set) in by_object().filter(|(cubics, _)| cubics.iter().any(Option::is_none)) {
            unfit[set] = Some(Unfit::Decayed);
        }
        let search_leg = |grid: &mut Grid, leg: usize| {
            let cubics =
                by_object().filter_map(|(cubics, set)| Some((set as u32, cubics[leg - legs.start]?)));
            self.leg(leg, &cubics.collect::<Vec<_>>(), grid, budget)
        };
        let found: Result<Vec<_>, _> =
            legs.clone().into_par_iter().map_init(Grid::default, search_leg).collect();
        Ok(found?.concat())
    }

    /// The objects, and those of the others that may reach an object's height in these legs, each with its place.
    fn at_shared_heights(&self, legs: &Range<usize>) -> Vec<(usize, &Carrier)> {
        let all =
            self.carriers.iter().enumerate().filter_map(|(set, carrier)| Some((set, carrier.as_ref().ok()?)));
        let (others, mut objects): (Vec<_>, Vec<_>) =
            all.partition(|&(set, _)| self.roles[set] == Role::Other);
        if others.is_empty() {
            return objects;
        }
        // One that SGP4 fails on at either end may be anywhere, and is looked at closely.
        let seconds = [legs.start, legs.end].map(|leg| leg as f64 * KNOT_S);
        let radii_km = |carrier: &Carrier| carrier.radii_km(seconds).unwrap_or(0.0..f64::INFINITY);
        let mut bands: Vec<_> = objects.par_iter().map(|(_, carrier)| radii_km(carrier)).collect();
        bands.sort_by(|one, other| one.start.total_cmp(&other.start));
        bands.dedup_by(|next, band| {
            let overlaps = next.start <= band.end;
            band.end = if overlaps { band.end.max(next.end) } else { band.end };
            overlaps
        });
        let within_km = self.screening.within_km;
        let reaches = |own: Range<f64>| {
            bands.iter().any(|band| own.start < band.end + within_km && band.start < own.end + within_km)
        };
        objects.par_extend(others.into_par_iter().filter(|(_, carrier)| reaches(radii_km(carrier))));
        objects
    }

    fn leg(
        &self,
        leg: usize,
        cubics: &[(u32, Cubic)],
        grid: &mut Grid,
        budget: &Budget,
    ) -> Result<Vec<Approach>, ScreeningError> {
        let Screening { days, within_km, slowest_km_s, .. } = *self.screening;
        let reach_km = (within_km * (1.0 + SLACK_SHARE) + SLACK_KM) as f32;
        let least_passing_km = ((slowest_km_s - SLACK_KM_S - SLACK_PER_S * within_km) * STEP_S) as f32;
        let (mut found, mut paths, is_all) = (Vec::new(), Vec::new(), self.is_all_against_all());
        for step in 0..STEPS {
            let start_s = (leg * STEPS + step) as f64 * STEP_S;
            if start_s >= days * SECONDS_PER_DAY {
                break;
            }
            let [from, to] = [step, step + 1].map(|step| step as f32 / STEPS as f32);
            paths.clear();
            paths.extend(
                cubics
                    .iter()
                    .map(|(set, cubic)| Path::new(*set, cubic.position_km(from), cubic.position_km(to))),
            );
            grid.fill(&paths, reach_km);
            let mut examine = |one: &Path, other: &Path, pair: [u32; 2]| {
                self.progress.check()?;
                if one.passing_km(other) >= least_passing_km
                    && let Some(approach) = self.closest(pair.map(|set| set as usize), start_s)
                {
                    budget.spend()?;
                    found.push(approach);
                }
                Ok::<_, ScreeningError>(())
            };
            let role = |path: &Path| self.roles[path.object as usize];
            if is_all {
                grid.all_pairs(|a, b| examine(a, b, [a.object.min(b.object), a.object.max(b.object)]))?;
            } else {
                grid.pairs_of(
                    |path| role(path) != Role::Other,
                    |a, b| match (role(a), role(b)) {
                        (_, Role::Object) => Ok(()),
                        (Role::Both, Role::Both) if a.object >= b.object => Ok(()),
                        _ => examine(a, b, [a.object, b.object]),
                    },
                )?;
            }
        }
        self.progress.advance(1)?;
        Ok(found)
    }

    /// The approach in one step, if the range rate turns from negative there. Two steps agree on the sign at their
    /// border, so each minimum is found once.
    fn closest(&self, [object, other]: [usize; 2], start_s: f64) -> Option<Approach> {
        let carriers = [self.carriers[object].as_ref().ok()?, self.carriers[other].as_ref().ok()?];
        let relative = |seconds: f64| {
            let (one, other) = (carriers[0].state(seconds)?, carriers[1].state(seconds)?);
            Some((one.position_km - other.position_km, one.velocity_km_s - other.velocity_km_s))
        };
        let opening =
            |seconds: f64| relative(seconds).map(|(apart, velocity)| (seconds, apart.dot(&velocity)));
        let mut before = opening(start_s).filter(|&(_, rate)| rate < 0.0)?;
        let mut after = opening(start_s + STEP_S).filter(|&(_, rate)| rate >= 0.0)?;
        // Regula falsi. The rate is all but linear in time, so two or three rounds do.
        let mut tca_s = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let next_s = before.0 + (after.0 - before.0) * before.1 / (before.1 - after.1);
            if (std::mem::replace(&mut tca_s, next_s) - next_s).abs() < TCA_TOLERANCE_S {
                break;
            }
            let tried = opening(tca_s)?;
            *(if tried.1 < 0.0 { &mut before } else { &mut after }) = tried;
        }
        let (miss_km, speed_km_s) =
            relative(tca_s).map(|(apart, velocity)| (apart.norm(), velocity.norm()))?;
        let (Screening { from, days, within_km, slowest_km_s }, tca_days) =
            (*self.screening, tca_s / SECONDS_PER_DAY);
        (tca_days <= days && miss_km <= within_km && speed_km_s >= slowest_km_s).then(|| Approach {
            object,
            other,
            tca: from.plus_days(tca_days),
            miss_km,
            speed_km_s,
        })
    }
}
