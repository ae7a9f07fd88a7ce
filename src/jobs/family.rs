//! One family at other dates: rewound towards its break-up, or forecast with drag.

use super::ballistics::{measure, space_weather};
use super::decay::forecast_objects;
use crate::catalogue::Catalogue;
use crate::dynamics::{DEFAULT_TOLERANCE, Drag, Forces, Status, mean_elements, propagate_with_drag};
use crate::family::{Breakup, ObjectHistory, SPACE_AGE_DAYS, orbits_at};
use crate::orbit::Epoch;
use crate::progress::Progress;
use crate::stats::evenly_spaced;
use crate::view_model::{Dossier, FamilyEvent, FamilyLife, JudgedFamily, RewoundFamily, plane_spread_deg};
use anyhow::Result;

/// More would not show in a plot.
const MOST_DRAWN: usize = 1500;
/// As `orbkin decay` has by default.
const LIFE_YEARS: f64 = 100.0;
/// The convergence is traced with this many orbits, at this many dates after the break-up and half as many before.
const TRACED_ORBITS: usize = 120;
const TRACED_DATES: i32 = 20;

fn histories(catalogue: &Catalogue, family: &JudgedFamily, most: usize) -> Result<Vec<ObjectHistory>> {
    let (weather, mut histories) = (catalogue.imported_weather()?, Vec::new());
    for member in evenly_spaced(&family.family.members, most) {
        let (id, point) = (member.object_id, family.centre.point());
        let history = ObjectHistory::new(id, point, catalogue.selected_sets(id)?);
        histories.extend(history.map(|history| ObjectHistory { weather: weather.clone(), ..history }));
    }
    Ok(histories)
}

fn rewind(histories: &[ObjectHistory], family: &JudgedFamily, epoch: Epoch) -> RewoundFamily {
    let objects: Vec<_> = histories.iter().collect();
    let rewound = objects.iter().zip(orbits_at(&objects, family.family.breakup.as_ref(), epoch));
    let (ids, elements) = rewound.filter_map(|(object, orbit)| Some((object.id, orbit?))).unzip();
    let today = objects.iter().map(|object| mean_elements(&object.set)).collect();
    RewoundFamily { family: family.id(), epoch, ids, elements, today, is_forecast: false, life: None }
}

/// The members' orbits at a date: rewound or, after the newest of their sets, forecast under the expected Sun.
pub fn orbits_on(
    catalogue: &Catalogue,
    family: &JudgedFamily,
    epoch: Epoch,
    progress: &Progress,
) -> Result<RewoundFamily> {
    let histories = histories(catalogue, family, MOST_DRAWN)?;
    if histories.iter().any(|object| object.set.epoch >= epoch) {
        return Ok(rewind(&histories, family, epoch));
    }
    let (weather, ids) =
        (&space_weather(catalogue, None)?, evenly_spaced(&family.ids_in_orbit(), MOST_DRAWN));
    // No ids would stand for every object.
    let pieces = if ids.is_empty() { Vec::new() } else { measure(catalogue, &ids, weather, progress)? };
    let (journeys, ballistic_m2_kg): (Vec<_>, Vec<_>) =
        pieces.iter().map(|piece| ((piece.observed, epoch), piece.ballistic.m2_kg)).unzip();
    let drag = Drag { ballistic_m2_kg: &ballistic_m2_kg, weather };
    let ends = propagate_with_drag(&journeys, drag, Forces::default(), DEFAULT_TOLERANCE, progress)?;
    let left = pieces.iter().zip(ends).filter(|(_, end)| end.status == Status::Ok);
    let (ids, elements) = left.map(|(piece, end)| (piece.object.id, end.set.elements)).unzip();
    let today = pieces.iter().map(|piece| mean_elements(&piece.observed)).collect();
    Ok(RewoundFamily { family: family.id(), epoch, ids, elements, today, is_forecast: true, life: None })
}

/// `None` once no member is in orbit.
pub fn life(catalogue: &Catalogue, family: &JudgedFamily, progress: &Progress) -> Result<Option<FamilyLife>> {
    let ids = family.ids_in_orbit();
    if ids.is_empty() {
        return Ok(None);
    }
    let found = forecast_objects(catalogue, &ids, LIFE_YEARS, None, progress)?;
    let ids = found.pieces.iter().map(|piece| piece.object.id).collect();
    Ok(Some(FamilyLife { ids, life: found.life, sun_caveat: found.sun_caveat }))
}

/// Every member that can be rewound to the break-up. `None` for a family without a date.
pub fn event(catalogue: &Catalogue, family: &JudgedFamily) -> Result<Option<FamilyEvent>> {
    let Some(breakup) = &family.family.breakup else { return Ok(None) };
    let rewound = rewind(&histories(catalogue, family, usize::MAX)?, family, breakup.epoch);
    Ok(Some(FamilyEvent::new(rewound, breakup)))
}

/// The dates crowd towards the break-up, and one is on it. One that most orbits cannot reach is left out.
fn convergence(
    histories: &[ObjectHistory],
    family: &JudgedFamily,
    breakup: &Breakup,
    progress: &Progress,
) -> Result<Vec<(Epoch, f64)>> {
    let (age_days, mut spreads) = (family.seen.days_since(breakup.epoch), Vec::new());
    for n in -TRACED_DATES / 2..=TRACED_DATES {
        progress.check()?;
        let share = f64::from(n) / f64::from(TRACED_DATES);
        let epoch = breakup.epoch.plus_days(age_days * share * share.abs());
        let orbits = rewind(histories, family, epoch).elements;
        if 2 * orbits.len() > histories.len() && epoch.days() > SPACE_AGE_DAYS {
            spreads.extend(plane_spread_deg(&orbits).map(|spread_deg| (epoch, spread_deg)));
        }
    }
    Ok(spreads)
}

pub fn dossier(catalogue: &Catalogue, family: &JudgedFamily, progress: &Progress) -> Result<Dossier> {
    progress.begin("rewinding", 0);
    let convergence = match &family.family.breakup {
        Some(breakup) => {
            convergence(&histories(catalogue, family, TRACED_ORBITS)?, family, breakup, progress)?
        }
        None => Vec::new(),
    };
    Ok(Dossier { event: event(catalogue, family)?, convergence, life: life(catalogue, family, progress)? })
}
