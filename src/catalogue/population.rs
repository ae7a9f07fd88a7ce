//! The catalogue as the analyses see it.

use super::{Catalogue, CatalogueError, Digest, Epochs, Result, SetId};
use crate::family::{ElementPoint, ObjectHistory, Population};
use crate::orbit::{ElementSet, Epoch, ObjectId};
use std::collections::HashSet;

impl Catalogue {
    /// Every object whose newest set has proper elements, as at one instant, and a digest that changes
    /// whenever any of that does.
    pub fn population(&self) -> Result<(Population, String)> {
        self.at_one_instant(|| {
            let sql = "SELECT object_id FROM element_sets GROUP BY object_id HAVING count(*) > 1";
            let with_history: HashSet<ObjectId> =
                self.connection.prepare(sql)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
            let (mut population, mut summary) = (Population::default(), Vec::new());
            self.for_each_proper(Epochs::Latest, |entry, proper| {
                let id = entry.object.id;
                let sets = if with_history.contains(&id) { self.selected_sets(id)? } else { vec![entry.set] };
                summary.extend(sets.iter().flat_map(|set| set.epoch.unix_micros().to_le_bytes()));
                summary.extend([entry.set_id.to_le_bytes(), proper.e.to_le_bytes()].as_flattened());
                summary.extend(
                    entry
                        .object
                        .launch()
                        .unwrap_or_default()
                        .bytes()
                        .chain([entry.object.is_intact().into()]),
                );
                if let Some(history) = ObjectHistory::new(id, ElementPoint::from(&proper), sets) {
                    population.push(entry.object, history);
                }
                Ok::<_, CatalogueError>(())
            })?;
            // Reading from memory cannot fail.
            let digest = Digest::of_bytes(&summary[..]).unwrap_or_default();
            Ok((population, format!("{:016x}", digest.stored())))
        })
    }

    /// Those of an object's sets that its history keeps.
    pub fn selected_sets(&self, id: ObjectId) -> Result<Vec<ElementSet>> {
        let sql = "SELECT epoch_us, id FROM element_sets WHERE object_id = ? ORDER BY epoch_us, id";
        let all: Vec<(Epoch, SetId)> = self
            .connection
            .prepare_cached(sql)?
            .query_map([id], |row| row.try_into())?
            .collect::<Result<_, _>>()?;
        Ok(self.sets(&ObjectHistory::select(&all))?.into_iter().map(|(_, set)| set).collect())
    }
}
