//! The sky as drag thins it, and the risk that it is to a satellite over a span of years.

use super::flux::{Flux, Target};
use crate::dynamics::{Drag, Forces, Status, propagate_with_drag};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::ops::{Add, Range};

/// Beyond this, launches and new break-ups decide the risk, and today's objects do not.
pub const MOST_YEARS: f64 = 200.0;
/// Looser than the usual tolerance, since drag's own error is far larger.
const TOLERANCE: f64 = 1e-4;
/// A span is cut into this many periods for each root of its years, within these bounds.
const PERIODS_PER_ROOT_YEAR: f64 = 8.0;
const PERIODS: [f64; 2] = [4.0, 32.0];
/// The orbits that are carried together, which bounds the memory and the wait for a cancellation.
const BATCH: usize = 4096;

/// A cross-section exposed for a time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    area_m2: f64,
    years: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum BadExposure {
    #[error("an area of {0} m² is impossible; give the satellite's cross-section as a positive number")]
    Area(f64),
    #[error("a span of {0} years is out of range; give more than 0 and at most 200")]
    Years(f64),
}

impl Default for Exposure {
    /// A middling satellite for a year.
    fn default() -> Self {
        Self { area_m2: 10.0, years: 1.0 }
    }
}

impl Exposure {
    pub fn new(area_m2: f64, years: f64) -> Result<Self, BadExposure> {
        if !(area_m2 > 0.0 && area_m2.is_finite()) {
            Err(BadExposure::Area(area_m2))
        } else if !(years > 0.0 && years <= MOST_YEARS) {
            Err(BadExposure::Years(years))
        } else {
            Ok(Self { area_m2, years })
        }
    }

    pub fn area_m2(self) -> f64 {
        self.area_m2
    }

    pub fn years(self) -> f64 {
        self.years
    }

    /// Of at least one impact, by Poisson's law.
    pub fn probability(self, risk: &Risk) -> f64 {
        -(-risk.mean_per_m2_year * self.area_m2 * self.years).exp_m1()
    }
}

/// What some objects mean for one target. That of several groups is the sum of theirs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Risk {
    /// Of the orbits as they are, with their planes turning as they will in the next year.
    pub flux: Flux,
    /// The flux over the whole span, as the orbits decay.
    pub mean_per_m2_year: f64,
}

impl Add for Risk {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            flux: self.flux + other.flux,
            mean_per_m2_year: self.mean_per_m2_year + other.mean_per_m2_year,
        }
    }
}

/// The objects that may hit a target.
#[derive(Debug, Clone, Copy)]
pub struct Debris<'a> {
    pub sets: &'a [ElementSet],
    pub drag: Drag<'a>,
    /// For each set, the number of the group that it is counted in, such as its family. Groups are numbered from 0.
    pub groups: &'a [usize],
}

/// Each set carried with drag to a date; `None` for one that has come down. A set of a later date stays as it is.
pub fn sky_at(
    sets: &[ElementSet],
    drag: Drag,
    date: Epoch,
    progress: &Progress,
) -> Result<Vec<Option<ElementSet>>, Cancelled> {
    let mut sky: Vec<_> = sets.iter().copied().map(Some).collect();
    progress.begin("forecasting the decay", sky.len() as u64);
    carry(&mut sky, drag, date, progress)?;
    Ok(sky)
}

/// Advances the progress by one for each place in `sky`.
fn carry(
    sky: &mut [Option<ElementSet>],
    drag: Drag,
    date: Epoch,
    progress: &Progress,
) -> Result<(), Cancelled> {
    for (sets, ballistic_m2_kg) in sky.chunks_mut(BATCH).zip(drag.ballistic_m2_kg.chunks(BATCH)) {
        let due =
            |(n, set): (usize, &Option<ElementSet>)| Some((n, (set.filter(|set| set.epoch < date)?, date)));
        let (places, journeys): (Vec<usize>, Vec<_>) = sets.iter().enumerate().filter_map(due).unzip();
        let ballistic_m2_kg = &places.iter().map(|&n| ballistic_m2_kg[n]).collect::<Vec<_>>();
        let drag = Drag { ballistic_m2_kg, ..drag };
        let ends = propagate_with_drag(&journeys, drag, Forces::default(), TOLERANCE, progress)?;
        for (n, end) in places.into_iter().zip(ends) {
            sets[n] = (end.status != Status::Reentry).then_some(end.set);
        }
        progress.advance((sets.len() - journeys.len()) as u64)?;
    }
    Ok(())
}

/// For each target, the risk from each group. A target comes with its own place among the sets, if it has one.
pub fn risk(
    targets: &[(Target, Option<usize>)],
    debris: Debris,
    start: Epoch,
    exposure: Exposure,
    progress: &Progress,
) -> Result<Vec<Vec<Risk>>, Cancelled> {
    let matters =
        |set: &ElementSet| targets.iter().any(|(target, _)| target.is_within_reach(set.elements.a_km));
    let mut sky: Vec<_> = debris.sets.iter().map(|set| Some(*set).filter(matters)).collect();
    let periods = (PERIODS_PER_ROOT_YEAR * exposure.years.sqrt()).clamp(PERIODS[0], PERIODS[1]).ceil();
    progress.begin("forecasting the flux", (periods as u64 + 1) * (sky.len() + targets.len()) as u64);

    let today = fluxes(targets, &sky, debris.groups, start..start.plus_days(DAYS_PER_YEAR), progress)?;
    let to_risk = |flux| Risk { flux, mean_per_m2_year: 0.0 };
    let mut risks: Vec<Vec<Risk>> =
        today.into_iter().map(|row| row.into_iter().map(to_risk).collect()).collect();
    progress.advance(sky.len() as u64)?;

    // The periods lengthen, since a young cloud changes fastest at first. Each is judged by its middle.
    let date = |share: f64| start.plus_days(share * exposure.years * DAYS_PER_YEAR);
    for period in (0..periods as u32).map(f64::from) {
        let [from, until] = [period, period + 1.0].map(|border| (border / periods).powi(2));
        carry(&mut sky, debris.drag, date(0.5 * (from + until)), progress)?;
        let found = fluxes(targets, &sky, debris.groups, date(from)..date(until), progress)?;
        for (risk, flux) in risks.iter_mut().flatten().zip(found.iter().flatten()) {
            risk.mean_per_m2_year += (until - from) * flux.per_m2_year;
        }
    }
    Ok(risks)
}

/// By target and then by group. Advances the progress by one for each target.
fn fluxes(
    targets: &[(Target, Option<usize>)],
    sky: &[Option<ElementSet>],
    groups: &[usize],
    during: Range<Epoch>,
    progress: &Progress,
) -> Result<Vec<Vec<Flux>>, Cancelled> {
    let others: Vec<_> = sky.par_iter().map(|set| set.as_ref().map(Target::of)).collect();
    let group_count = groups.iter().max().map_or(0, |last| last + 1);
    let by_group = |&(target, own_place): &(Target, Option<usize>)| {
        let mut sums = vec![Flux::default(); group_count];
        for (n, (other, &group)) in others.iter().zip(groups).enumerate() {
            if let Some(other) = other.as_ref().filter(|_| Some(n) != own_place) {
                sums[group] = sums[group] + target.flux(other, &during);
            }
        }
        progress.advance(1).map(|()| sums)
    };
    targets.par_iter().map(by_group).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::{CloudLife, SpaceWeather};
    use crate::orbit::Keplerian;

    /// The cloud falls from above the target to the ground, so each piece crosses its height once.
    #[test]
    fn a_cloud_that_is_down_adds_no_more_risk() {
        let piece = |n: u32| {
            let (a_km, raan_deg) = (6880.0 + 0.2 * f64::from(n), f64::from(n * 37 % 360));
            ElementSet::mean(
                Epoch::J2000,
                Keplerian { a_km, e: 0.004, i_deg: 82.0, raan_deg, ..Keplerian::default() },
            )
        };
        let (sets, progress): (Vec<_>, _) = ((0..200).map(piece).collect(), &Progress::default());
        let drag = Drag { ballistic_m2_kg: &[0.05; 200], weather: SpaceWeather::built_in() };
        let life = CloudLife::forecast(&sets, drag, 4.0, progress).unwrap();
        let left_at =
            |days| sky_at(&sets, drag, Epoch::from_days(days), progress).unwrap().iter().flatten().count();
        assert!(
            left_at(400.0).abs_diff(life.left_at(Epoch::from_days(400.0))[1]) <= 2 && left_at(1460.0) == 0
        );

        let target = [(Target::typed(480.0, 480.0, 51.6, None).unwrap(), None)];
        let [short, whole, longer] = [0.001, 4.0, 12.0].map(|years| {
            let (debris, exposure) =
                (Debris { sets: &sets, drag, groups: &[0; 200] }, Exposure::new(1.0, years).unwrap());
            let found = risk(&target, debris, Epoch::J2000, exposure, progress).unwrap()[0][0];
            (found, exposure.probability(&found))
        });
        assert!((short.1 / (0.001 * short.0.flux.per_m2_year) - 1.0).abs() < 0.1, "{short:?}");
        assert!((longer.1 / whole.1 - 1.0).abs() < 0.05, "{longer:?} against {whole:?}");
    }
}
