//! Ranks the likely launches of objects, from the other objects' designators.

use super::population::Population;
use crate::catalogue::Catalogue;
use crate::family::{self, Origin, Piece};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use anyhow::{Context, Result};
use std::collections::HashSet;

/// Each object's answers, best first. Without `ids`, those of every object that has no designator. An object
/// that has one is judged as if it had not.
pub fn attribute(
    catalogue: &mut Catalogue,
    ids: &[ObjectId],
    progress: &Progress,
) -> Result<Vec<(ObjectId, Vec<Origin>)>> {
    let all = Population::load(catalogue, progress)?;
    let find = |&id: &ObjectId| {
        all.piece(id).with_context(|| {
            format!("the catalogue has no orbit of object {id}; `orbkin export objects` lists the ids")
        })
    };
    let unknown: Vec<&Piece> = match ids {
        [] => {
            all.fragments.iter().chain(&all.intact).filter(|piece| all.launch(piece.id).is_none()).collect()
        }
        ids => ids.iter().map(find).collect::<Result<_>>()?,
    };
    let asked: HashSet<ObjectId> = ids.iter().copied().collect();
    let [fragments, intact] = [&all.fragments, &all.intact].map(|pieces| {
        pieces
            .iter()
            .filter(|piece| !asked.contains(&piece.id))
            .filter_map(|piece| Some((piece, all.launch(piece.id)?)))
            .collect::<Vec<_>>()
    });
    Ok(unknown
        .iter()
        .map(|piece| piece.id)
        .zip(family::attribute(&unknown, &fragments, &intact, progress)?)
        .collect())
}
