//! Close approaches among the objects in orbit, from their newest observed sets.

use super::{family_id, newest_sets, row_in_orbit, sky_date};
use crate::catalogue::Catalogue;
use crate::family::FamilyId;
use crate::hazard::{Role, Screening, screen};
use crate::orbit::{ElementSet, ObjectId};
use crate::present::hazard::{ApproachList, Party};
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Error, Result};
use std::collections::HashSet;

/// Objects against everything, a family against everything else, or objects against a family. With neither, all
/// against all.
#[derive(Debug, Clone, PartialEq)]
pub struct ApproachRequest {
    pub objects: Vec<ObjectId>,
    pub family: Option<FamilyId>,
    pub screening: Screening,
}

pub fn approaches(
    catalogue: &Catalogue,
    analysis: &Analysis,
    request: &ApproachRequest,
    progress: &Progress,
) -> Result<ApproachList> {
    let (sky, screening) = (&analysis.sky, request.screening);
    screening.check()?;
    sky_date(analysis)?;
    request.family.map(|id| analysis.family_with_members(id)).transpose().map_err(Error::msg)?;
    let named = request.objects.iter().map(|&id| row_in_orbit(sky, id)).collect::<Result<HashSet<_>>>()?;
    let role = |row: usize| {
        let is_member = request.family.map(|id| family_id(analysis, row) == Some(id));
        match (named.is_empty(), named.contains(&row), is_member) {
            (true, _, None) | (_, true, None | Some(true)) => Some(Role::Both),
            (true, _, Some(true)) | (_, true, Some(false)) => Some(Role::Object),
            (false, false, Some(false)) => None,
            _ => Some(Role::Other),
        }
    };
    let party = |(row, set): (usize, ElementSet)| {
        let (object, family) = (sky.entries[row].object.clone(), family_id(analysis, row));
        Some(((set, role(row)?), Party { object, epoch: set.epoch, family }))
    };
    let (sets, parties): (Vec<_>, _) =
        newest_sets(catalogue, sky, |row| sky.is_in_orbit(row))?.into_iter().filter_map(party).unzip();
    let mut found = screen(&sets, &screening, progress)?;
    // A warning names those that were asked for first.
    found.not_carried.sort_by_key(|left_out| sets[left_out.set].1 == Role::Other);
    Ok(ApproachList { screening, parties, found })
}
