//! Ranks the likely launches of objects, from the other objects' designators.

use super::population;
use crate::catalogue::Catalogue;
use crate::family::{self, Attribution, ObjectHistory, Origin};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use anyhow::{Context, Result};

/// Each object's answers, best first. Without `ids`, those of every object that has no designator. An object
/// that has one is judged as if it had not.
pub fn attribute(
    catalogue: &mut Catalogue,
    ids: &[ObjectId],
    progress: &Progress,
) -> Result<Vec<(ObjectId, Vec<Origin>)>> {
    let all = population::load(catalogue, progress)?.population;
    let find = |&id: &ObjectId| {
        all.history(id).with_context(|| {
            format!("the catalogue has no orbit of object {id}; `orbkin export objects` lists the ids")
        })
    };
    let unknown: Vec<&ObjectHistory> = match ids {
        [] => {
            all.fragments.iter().chain(&all.intact).filter(|object| all.launch(object.id).is_none()).collect()
        }
        ids => ids.iter().map(find).collect::<Result<_>>()?,
    };
    Ok(unknown
        .iter()
        .map(|object| object.id)
        .zip(family::attribute(&unknown, &all, progress)?.into_iter().map(Attribution::answers))
        .collect())
}
