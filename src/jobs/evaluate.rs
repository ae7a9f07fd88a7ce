//! Scores the catalogue's families against its designators or, for simulated fragments, their true parents.

use super::cluster;
use crate::catalogue::Catalogue;
use crate::family::{self, HIGH_ORBIT_KM, ObjectHistory, Scores};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use anyhow::Result;
use std::collections::HashMap;

pub fn evaluate(catalogue: &mut Catalogue, progress: &Progress) -> Result<Scores> {
    let (families, population) = cluster::current(catalogue, progress)?;
    let parents: HashMap<ObjectId, ObjectId> =
        catalogue.truth()?.iter().map(|truth| (truth.object_id, truth.parent_id)).collect();
    let origin = |object: &ObjectHistory| {
        let source = parents.get(&object.id).copied().unwrap_or(object.id);
        population
            .launch(source)
            .map(str::to_owned)
            .or_else(|| (source != object.id).then(|| format!("object {source}")))
    };
    let fragments = population
        .fragments
        .iter()
        .filter_map(|object| Some((object.id, (origin(object)?, object.set.elements.a_km > HIGH_ORBIT_KM))));
    let intact =
        population.intact.iter().filter_map(|object| Some((object.id, population.launch(object.id)?)));
    Ok(family::evaluate(&families, &fragments.collect(), &intact.collect()))
}
