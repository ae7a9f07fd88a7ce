//! Scores a blind run's families against its designators or, for simulated fragments, their true parents.

use super::cluster::{self, Space};
use super::population::with_sets_around;
use crate::catalogue::Catalogue;
use crate::family::{self, Grouping, HIGH_ORBIT_KM, ObjectHistory, Sameness, Scores, carry_ids};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use anyhow::Result;
use std::collections::HashMap;

pub type Measure = (&'static str, Option<f64>, usize);

/// With the summary, which covers dates and parents if any break-ups are on record.
pub fn evaluate(catalogue: &mut Catalogue, progress: &Progress) -> Result<(Scores, Vec<Measure>)> {
    let (families, mut population) = cluster::current(catalogue, progress)?;
    let (settings, highest_id) = (cluster::last_settings(catalogue)?, catalogue.highest_family_id()?);
    let mut clouds =
        catalogue.last_run()?.map(|run| catalogue.clouds(run.id)).transpose()?.flatten().unwrap_or_default();
    // A run that saw the designators cannot be scored against them.
    if settings.grouping == Grouping::Mixture {
        if settings.space == Space::Mean {
            population.use_mean_elements();
        }
        clouds =
            with_sets_around(catalogue, |around| population.find_clouds(Grouping::Blind, around, progress))?;
        let known: Vec<_> = families
            .iter()
            .flat_map(|family| family.members.iter().map(|member| (family.id, member.object_id)))
            .collect();
        carry_ids(&mut clouds, &known, Sameness::Strict, highest_id);
    }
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
    let (mut scores, records) =
        (family::evaluate(&clouds, &fragments.collect(), &intact.collect()), catalogue.recorded_breakups()?);
    let recorded = scores.against(&records, &clouds, |id| population.object(id).is_some());
    let summary =
        scores.summary().into_iter().chain(recorded.into_iter().filter(|_| !records.is_empty())).collect();
    scores.matches.iter_mut().for_each(|one| one.family_id = one.family_id.filter(|&id| id <= highest_id));
    Ok((scores, summary))
}
