//! What a forecast with drag needs from the catalogue: the Sun, and each object's ballistic coefficient.

use crate::catalogue::Catalogue;
use crate::dynamics::{Ballistic, SpaceWeather};
use crate::orbit::{ElementSet, Epoch, Object, ObjectId};
use crate::progress::Progress;
use crate::stats::evenly_spaced;
use anyhow::Result;
use rayon::prelude::*;

/// A year averages out the seasons and the Sun's rotation, and an older manoeuvre says little of today.
const HISTORY_DAYS: f64 = 400.0;
/// A history shorter than this reaches back to the set before it, however old.
const SHORT_HISTORY_DAYS: f64 = 100.0;
/// Enough to see a manoeuvre between the first set and the last.
const EARLIER_SETS: usize = 6;
/// A set tilted more than this from the newest is of another object: analysts' numbers are reused.
const OTHER_PLANE_DEG: f64 = 2.0;

pub struct Measured {
    pub object: Object,
    /// Which may be a saved propagation.
    pub newest: ElementSet,
    /// The newest that is not; `newest` if all are.
    pub observed: ElementSet,
    pub ballistic: Ballistic,
}

/// The record of the Sun, cut off at `known_until` to repeat a forecast as it could have been made then.
pub fn space_weather(catalogue: &Catalogue, known_until: Option<Epoch>) -> Result<SpaceWeather> {
    let imported = catalogue.imported_weather()?;
    let record = imported.as_deref().unwrap_or(SpaceWeather::built_in());
    Ok(known_until.map_or_else(|| record.clone(), |date| record.known_at(date)))
}

/// These objects, or all if none is given, in order of id.
pub fn measure(
    catalogue: &Catalogue,
    objects: &[ObjectId],
    weather: &SpaceWeather,
    progress: &Progress,
) -> Result<Vec<Measured>> {
    progress.begin("measuring drag", 0);
    let mut histories: Vec<(Object, ElementSet, Vec<ElementSet>)> = Vec::new();
    catalogue.for_each_set(objects, false, |entry, _| {
        if histories.last().is_none_or(|(object, ..)| object.id != entry.object.id) {
            histories.last_mut().into_iter().for_each(|(.., observed)| *observed = recent(observed));
            histories.push((entry.object, entry.set, Vec::new()));
        }
        if let Some((_, newest, observed)) = histories.last_mut() {
            *newest = entry.set;
            if !entry.computed {
                observed.pop_if(|earlier| earlier.epoch == entry.set.epoch);
                observed.push(entry.set);
            }
        }
        anyhow::Ok(progress.check()?)
    })?;
    histories.last_mut().into_iter().for_each(|(.., observed)| *observed = recent(observed));
    let measured = |(object, newest, observed): (Object, ElementSet, Vec<ElementSet>)| {
        let sets = if observed.is_empty() { vec![newest] } else { observed };
        let ballistic = Ballistic::estimate(&sets, object.is_intact(), weather);
        Measured { object, newest, observed: sets[sets.len() - 1], ballistic }
    };
    Ok(histories.into_par_iter().map(measured).collect())
}

/// The few sets, oldest first, that tell of an object's drag today.
fn recent(sets: &[ElementSet]) -> Vec<ElementSet> {
    let Some(last) = sets.last() else { return Vec::new() };
    let age_days = |set: &ElementSet| last.epoch.days_since(set.epoch);
    let mut first = sets.partition_point(|set| age_days(set) > HISTORY_DAYS);
    if age_days(&sets[first]) < SHORT_HISTORY_DAYS {
        first = first.saturating_sub(1);
    }
    let is_same = |set: &&ElementSet| (set.elements.i_deg - last.elements.i_deg).abs() < OTHER_PLANE_DEG;
    let earlier: Vec<ElementSet> = sets[first..sets.len() - 1].iter().filter(is_same).copied().collect();
    [evenly_spaced(&earlier, EARLIER_SETS), vec![*last]].concat()
}

/// Says from when a forecast that reaches `end` has no observed Sun to go by.
pub fn sun_caveat(weather: &SpaceWeather, end: Epoch) -> Option<String> {
    let (observed, extrapolated) = (weather.observed_until(), weather.extrapolated_from());
    let predicted =
        (end > observed && extrapolated > observed).then(|| format!("predicted from {}", observed.date()));
    let guessed =
        (end > extrapolated).then(|| format!("extrapolated from past cycles from {}", extrapolated.date()));
    let parts: Vec<String> = predicted.into_iter().chain(guessed).collect();
    (!parts.is_empty()).then(|| format!("the Sun's activity is {} on", parts.join(", and ")))
}
