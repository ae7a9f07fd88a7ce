//! Ranks the likely launches of objects, by the fitted model.

use super::cluster::Fit;
use crate::catalogue::Catalogue;
use crate::family::{self, ObjectHistory, Origin};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use anyhow::{Context, Result};

/// Each of these objects' answers, best first. One that has a designator is judged as if it had not.
pub fn attribute(
    catalogue: &mut Catalogue,
    ids: &[ObjectId],
    progress: &Progress,
) -> Result<Vec<(ObjectId, Vec<Origin>)>> {
    let (fit, mut all) = (Fit::read(catalogue, progress)?, Vec::new());
    fit.attribute(&fit.objects(ids)?, progress, |id, origins| all.push((id, origins)))?;
    Ok(all)
}

impl Fit {
    pub fn objects(&self, ids: &[ObjectId]) -> Result<Vec<&ObjectHistory>> {
        let find = |&id: &ObjectId| {
            self.population.history(id).with_context(|| {
                format!("the catalogue has no orbit of object {id}; `orbkin export objects` lists the ids")
            })
        };
        ids.iter().map(find).collect()
    }

    /// Hands over each object's answers, best first.
    pub fn attribute(
        &self,
        objects: &[&ObjectHistory],
        progress: &Progress,
        mut each: impl FnMut(ObjectId, Vec<Origin>),
    ) -> Result<()> {
        let Self { population, clouds, families } = self;
        let families: Vec<_> = families.iter().collect();
        Ok(family::attribute(objects, clouds, population, progress, |object, attribution| {
            each(object.id, attribution.answers(object, (clouds, &families), population));
        })?)
    }
}
