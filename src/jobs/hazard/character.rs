//! Gathers the evidence on what kind of event made a family.

use crate::breakup::{Expected, Origin, ParentType};
use crate::catalogue::Catalogue;
use crate::family::Breakup;
use crate::hazard::{
    Approach, Collision, Manner, Passers, RELEVANT_SET_DAYS, WIDEST_SCREENED_DAYS, tilt_m_s,
};
use crate::jobs::family::orbits_on;
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::orbit::{ElementSet, Epoch, Object, ObjectId, ObjectType, names_stage};
use crate::present::hazard::{Character, Company, OtherCloud, Passer};
use crate::progress::Progress;
use crate::view_model::{Analysis, JudgedFamily};
use anyhow::Result;
use std::collections::HashSet;

pub fn character(
    catalogue: &Catalogue,
    analysis: &Analysis,
    family: &JudgedFamily,
    progress: &Progress,
) -> Result<Character> {
    let (sky, breakup) = (&analysis.sky, family.family.breakup);
    let tilt_m_s =
        tilt_m_s(&family.rows.iter().map(|&row| sky.proper[row as usize].point()).collect::<Vec<_>>());
    let parent = family.family.parents.first().filter(|parent| parent.is_likely());
    let parent = parent.and_then(|parent| sky.object(parent.object_id));
    let is_stage =
        |parent: &Object| parent.object_type == Some(ObjectType::RocketBody) || names_stage(&parent.name);
    let parent_type =
        if parent.is_some_and(is_stage) { ParentType::RocketBody } else { ParentType::Spacecraft };
    let pieces = family.rows.len();
    Ok(Character {
        manner: Manner::of(breakup.as_ref(), family.family.date_quality, tilt_m_s),
        pieces,
        tilt_m_s,
        breakup,
        expected: Expected::new(parent_type, pieces),
        other_cloud: other_cloud(catalogue, analysis, family, progress)?,
        company: match (breakup.filter(|breakup| breakup.height_km.is_finite()), parent) {
            (None, _) => Company::NoPoint,
            (Some(breakup), _) if breakup.width_days() > WIDEST_SCREENED_DAYS => Company::VagueDate,
            (Some(_), None) => Company::NoParent,
            (Some(breakup), Some(parent)) => {
                company(catalogue, analysis, family, (parent.id, &breakup), progress)?
            }
        },
    })
}

/// The largest other family that left the same point at the same time.
fn other_cloud(
    catalogue: &Catalogue,
    analysis: &Analysis,
    family: &JudgedFamily,
    progress: &Progress,
) -> Result<Option<OtherCloud>> {
    let Some(own) = &family.family.breakup else { return Ok(None) };
    let mut others: Vec<_> = analysis.families.iter().filter(|other| other.id() != family.id()).collect();
    others.sort_by_key(|other| std::cmp::Reverse(other.rows.len()));
    for other in others {
        let Some(theirs) = other.family.breakup.filter(|theirs| Collision::is_possible(own, theirs)) else {
            continue;
        };
        let epoch = if own.width_days() < theirs.width_days() { own.epoch } else { theirs.epoch };
        let origin = |family: &JudgedFamily, breakup: &Breakup| {
            let orbits = orbits_on(catalogue, family, epoch, progress)?.elements;
            let radius_km = EARTH_RADIUS_KM + breakup.height_km;
            anyhow::Ok((!orbits.is_empty()).then(|| Origin::of(&orbits, radius_km, breakup.latitude_deg)))
        };
        let origins = origin(family, own)?.zip(origin(other, &theirs)?);
        if let Some(collision) = origins.and_then(|(own, theirs)| Collision::between(&own, &theirs)) {
            let apart_days = own.epoch.days_since(theirs.epoch).abs();
            return Ok(Some(OtherCloud { name: other.name(), apart_days, collision }));
        }
    }
    Ok(None)
}

/// Screens the parent against every object that has a set from about that time, but for its own pieces.
fn company(
    catalogue: &Catalogue,
    analysis: &Analysis,
    family: &JudgedFamily,
    (parent_id, breakup): (ObjectId, &Breakup),
    progress: &Progress,
) -> Result<Company> {
    let Some(parent) = set_for(catalogue, parent_id, breakup.epoch)? else { return Ok(Company::NoSets) };
    let (sky, own): (_, HashSet<_>) = (&analysis.sky, family.rows.iter().map(|&row| row as usize).collect());
    let (mut ids, mut sets) = (Vec::new(), Vec::new());
    progress.begin("reading the sky of that day", sky.entries.len() as u64);
    for row in 0..sky.entries.len() {
        progress.advance(1)?;
        let id = sky.id(row);
        if id != parent_id
            && !own.contains(&row)
            && let Some(set) = set_for(catalogue, id, breakup.epoch)?
        {
            ids.push(id);
            sets.push(set);
        }
    }
    let Some(found) = Passers::find(&parent, &sets, breakup, progress)?.filter(|_| !sets.is_empty()) else {
        return Ok(Company::NoSets);
    };
    let passer = |approach: &Approach| Passer {
        title: sky.title(ids[approach.other]),
        approach: *approach,
        oldest_days: [parent, sets[approach.other]]
            .map(|set| breakup.epoch.days_since(set.epoch).abs())
            .into_iter()
            .fold(0.0, f64::max),
    };
    Ok(Company::Screened {
        objects: sets.len(),
        passers: found.at_the_point.iter().map(passer).collect(),
        elsewhere: found.elsewhere,
        days: found.days,
    })
}

/// The TLE nearest to a date, if it is near enough. One from after a hit will do: the new orbit starts at the same point.
fn set_for(catalogue: &Catalogue, id: ObjectId, epoch: Epoch) -> Result<Option<ElementSet>> {
    let days = |set: &ElementSet| epoch.days_since(set.epoch).abs();
    let sets = catalogue.sets_around(id, epoch)?.into_iter().flatten();
    Ok(sets
        .filter(|set| set.sgp4.is_some() && days(set) <= RELEVANT_SET_DAYS)
        .min_by(|a, b| days(a).total_cmp(&days(b))))
}
