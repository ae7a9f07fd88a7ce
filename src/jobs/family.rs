//! One family as the analyst has it, and at other dates: rewound towards its break-up, or forecast with drag.

use super::ballistics::{measure, space_weather};
use super::decay::forecast_objects;
use super::inspect::current_analysis;
use crate::catalogue::Catalogue;
use crate::dynamics::{
    DEFAULT_TOLERANCE, Drag, Forces, Status, mean_elements, propagate, propagate_with_drag,
};
use crate::family::{self, Breakup, FamilyId, ObjectHistory, SPACE_AGE_DAYS, orbits_at};
use crate::orbit::{Epoch, Keplerian, ObjectId};
use crate::progress::Progress;
use crate::stats::evenly_spaced;
use crate::view_model::{
    Analysis, Dossier, FamilyEvent, FamilyLife, JudgedFamily, RewoundFamily, Sky, plane_spread_deg,
};
use anyhow::{Result, anyhow};
use std::sync::Arc;

/// More would not show in a plot.
const MOST_DRAWN: usize = 1500;
/// An intact object's set holds for about this long without its drag.
const FRESH_SET_DAYS: f64 = 400.0;
/// As `orbkin decay` has by default.
const LIFE_YEARS: f64 = 100.0;
/// The convergence is traced with this many orbits, at this many dates after the break-up and half as many before.
const TRACED_ORBITS: usize = 120;
const TRACED_DATES: i32 = 20;

/// A family of the run, which is brought up to date first, with the verdicts laid over it. It has members.
pub fn by_id(
    catalogue: &mut Catalogue,
    id: FamilyId,
    progress: &Progress,
) -> Result<(Analysis, Arc<JudgedFamily>)> {
    let analysis = current_analysis(catalogue, progress)?;
    let family = analysis.family_with_members(id).map_err(|cause| anyhow!(cause))?.clone();
    Ok((analysis, family))
}

/// The break-up that the orbits of its present members give.
pub(super) fn fit_breakup(
    catalogue: &Catalogue,
    sky: &Sky,
    family: &JudgedFamily,
    progress: &Progress,
) -> Result<Option<Breakup>> {
    let mut histories = histories(catalogue, family, usize::MAX)?;
    for history in &mut histories {
        history.point = sky.row(history.id).map_or(history.point, |row| sky.proper[row].point());
    }
    histories.retain(|history| history.point.a_km.is_finite());
    Ok(family::date(&histories.iter().collect::<Vec<_>>(), progress)?)
}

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
    RewoundFamily {
        family: family.id(),
        epoch,
        ids,
        elements,
        today,
        parent: None,
        is_forecast: false,
        life: None,
    }
}

/// The likeliest parent's orbit at a past date. A set from before that date is best, for the break-up moves the parent too.
fn parent_on(
    catalogue: &Catalogue,
    family: &JudgedFamily,
    epoch: Epoch,
) -> Result<Option<(ObjectId, Keplerian)>> {
    let Some(id) = family.family.parents.first().map(|parent| parent.object_id) else { return Ok(None) };
    let orbit = match catalogue.sets_around(id, epoch)? {
        [Some(before), after] if after.is_none() || epoch.days_since(before.epoch) < FRESH_SET_DAYS => {
            let ends =
                propagate(&[(before, epoch)], Forces::default(), DEFAULT_TOLERANCE, &Progress::default())?;
            ends.first().filter(|end| end.status == Status::Ok).map(|end| end.set.elements)
        }
        _ => ObjectHistory::new(id, family.centre.point(), catalogue.selected_sets(id)?)
            .and_then(|history| orbits_at(&[&history], None, epoch).pop().flatten()),
    };
    Ok(orbit.map(|orbit| (id, orbit)))
}

/// The members' orbits at a date: rewound or, after the date of the cloud, forecast under the expected Sun.
pub fn orbits_on(
    catalogue: &Catalogue,
    family: &JudgedFamily,
    epoch: Epoch,
    progress: &Progress,
) -> Result<RewoundFamily> {
    let histories = histories(catalogue, family, MOST_DRAWN)?;
    let is_past = 2 * histories.iter().filter(|object| object.set.epoch >= epoch).count() > histories.len();
    if is_past || epoch <= family.seen {
        return Ok(RewoundFamily {
            parent: parent_on(catalogue, family, epoch)?,
            ..rewind(&histories, family, epoch)
        });
    }
    let (weather, ids) =
        (&space_weather(catalogue, None)?, evenly_spaced(&family.ids_in_orbit(), MOST_DRAWN));
    // No ids would stand for every object.
    let pieces = if ids.is_empty() { Vec::new() } else { measure(catalogue, &ids, weather, progress)? };
    let (journeys, ballistic_m2_kg): (Vec<_>, Vec<_>) = pieces
        .iter()
        .map(|piece| ((piece.observed, epoch.max(piece.observed.epoch)), piece.ballistic.m2_kg))
        .unzip();
    let drag = Drag { ballistic_m2_kg: &ballistic_m2_kg, weather };
    let ends = propagate_with_drag(&journeys, drag, Forces::default(), DEFAULT_TOLERANCE, progress)?;
    let left = pieces.iter().zip(ends).filter(|(_, end)| end.status == Status::Ok);
    let (ids, elements) = left.map(|(piece, end)| (piece.object.id, end.set.elements)).unzip();
    let today = pieces.iter().map(|piece| mean_elements(&piece.observed)).collect();
    Ok(RewoundFamily {
        family: family.id(),
        epoch,
        ids,
        elements,
        today,
        parent: None,
        is_forecast: true,
        life: None,
    })
}

/// `None` once no member is listed.
pub fn life(catalogue: &Catalogue, family: &JudgedFamily, progress: &Progress) -> Result<Option<FamilyLife>> {
    life_under(catalogue, family, None, progress)
}

/// The same, without the Sun's record after a date.
pub fn life_under(
    catalogue: &Catalogue,
    family: &JudgedFamily,
    sun_known_until: Option<Epoch>,
    progress: &Progress,
) -> Result<Option<FamilyLife>> {
    let ids = family.ids_in_orbit();
    if ids.is_empty() {
        return Ok(None);
    }
    let found = forecast_objects(catalogue, &ids, family.census.date, LIFE_YEARS, sun_known_until, progress)?;
    let ids = found.pieces.iter().map(|piece| piece.object.id).collect();
    Ok(Some(FamilyLife { ids, life: found.life, sun_caveat: found.sun_caveat }))
}

/// Every member that can be rewound to the break-up. `None` for a family without a date.
pub fn event(catalogue: &Catalogue, family: &JudgedFamily) -> Result<Option<FamilyEvent>> {
    let Some(breakup) = &family.family.breakup else { return Ok(None) };
    let rewound = rewind(&histories(catalogue, family, usize::MAX)?, family, breakup.epoch);
    let parent = parent_on(catalogue, family, breakup.epoch)?;
    Ok(Some(FamilyEvent::new(RewoundFamily { parent, ..rewound }, breakup)))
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

pub fn dossier(
    catalogue: &Catalogue,
    family: &JudgedFamily,
    sun_known_until: Option<Epoch>,
    progress: &Progress,
) -> Result<Dossier> {
    progress.begin("rewinding", 0);
    let convergence = match &family.family.breakup {
        Some(breakup) => {
            convergence(&histories(catalogue, family, TRACED_ORBITS)?, family, breakup, progress)?
        }
        None => Vec::new(),
    };
    let life = life_under(catalogue, family, sun_known_until, progress)?;
    Ok(Dossier { event: event(catalogue, family)?, convergence, life })
}
