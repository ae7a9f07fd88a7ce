//! The catalogue as the analyses see it. They ignore the computed sets of an object that has an observed one.

use super::sets::{PERIOD_BITS, SET, at_epoch, set_from};
use super::stored::{Stored, StoredRow};
use super::{Catalogue, CatalogueError, Digest, Epochs, Result, Stamp};
use crate::family::{ElementPoint, Filing, ObjectHistory, Population};
use crate::orbit::{ElementSet, Epoch, ObjectId};
use rusqlite::{OptionalExtension, Params, Statement};
use std::collections::HashMap;

/// The input of a run.
pub struct Inputs {
    pub population: Population,
    /// Changes whenever the population does.
    pub digest: String,
    pub stamp: Stamp,
}

impl Catalogue {
    /// Every object that has proper elements, as at one instant.
    pub fn inputs(&self) -> Result<Inputs> {
        self.at_one_instant(|| {
            let (dates, weather) = (self.launch_and_decay_dates()?, self.imported_weather()?);
            let (mut population, mut summary) = (Population::default(), Vec::new());
            let mut first_from = self.connection.prepare(&one_set_sql(Side::From))?;
            self.for_each_proper(Epochs::Observed, |entry, proper| {
                let (object, newest) = (entry.object, entry.set);
                let sets = ObjectHistory::select(newest, |from| {
                    one_set(&mut first_from, (object.id, entry.computed, Stored(from)))
                })?;
                let [launched, decayed] = dates.get(&object.id).copied().unwrap_or_default();
                let epochs = sets.iter().map(|set| set.epoch).chain(launched).chain(decayed);
                summary.extend(epochs.flat_map(|epoch| epoch.unix_micros().to_le_bytes()));
                summary.extend([entry.set_id.to_le_bytes(), proper.e.to_le_bytes()].as_flattened());
                summary.extend(object.designator.iter().chain([&object.name]).flat_map(|text| text.bytes()));
                summary.extend([object.is_intact(), object.is_undescribed()].map(u8::from));
                if let Some(history) = ObjectHistory::new(object.id, ElementPoint::from(&proper), sets) {
                    let history = ObjectHistory { weather: weather.clone(), ..history };
                    population
                        .push(Filing { object, launched, decayed, is_computed: entry.computed }, history);
                }
                Ok::<_, CatalogueError>(())
            })?;
            population.drop_twins();
            // Reading from memory cannot fail.
            let digest = Digest::of_bytes(&summary[..]).unwrap_or_default();
            Ok(Inputs { population, digest: format!("{:016x}", digest.stored()), stamp: self.stamp()? })
        })
    }

    fn launch_and_decay_dates(&self) -> Result<HashMap<ObjectId, [Option<Epoch>; 2]>> {
        let sql =
            "SELECT id, launch_us, decay_us FROM objects WHERE coalesce(launch_us, decay_us) IS NOT NULL";
        let mut statement = self.connection.prepare(sql)?;
        Ok(statement
            .query_map([], |row| Ok((row.get(0)?, [row.stored(1)?, row.stored(2)?])))?
            .collect::<Result<_, _>>()?)
    }

    /// Those of an object's sets that its history keeps.
    pub fn selected_sets(&self, id: ObjectId) -> Result<Vec<ElementSet>> {
        for computed in [false, true] {
            if let Some(newest) = self.set_before(id, Epoch::LAST, computed)? {
                return ObjectHistory::select(newest, |from| self.set_from(id, from, computed));
            }
        }
        Ok(Vec::new())
    }

    /// An object's last observed set before an epoch, and its first from then on.
    pub fn sets_around(&self, id: ObjectId, epoch: Epoch) -> Result<[Option<ElementSet>; 2]> {
        Ok([self.set_before(id, epoch, false)?, self.set_from(id, epoch, false)?])
    }

    fn set_before(&self, id: ObjectId, epoch: Epoch, computed: bool) -> Result<Option<ElementSet>> {
        one_set(
            &mut *self.connection.prepare_cached(&one_set_sql(Side::Before))?,
            (id, computed, Stored(epoch)),
        )
    }

    fn set_from(&self, id: ObjectId, epoch: Epoch, computed: bool) -> Result<Option<ElementSet>> {
        one_set(
            &mut *self.connection.prepare_cached(&one_set_sql(Side::From))?,
            (id, computed, Stored(epoch)),
        )
    }
}

/// An object's last set before an epoch, or its first from then on.
pub(super) enum Side {
    Before,
    From,
}

/// Of two at one epoch, the later import's. Ordering by id too would read and sort a second row.
pub(super) fn one_set_sql(side: Side) -> String {
    let (period, epoch, order) = match side {
        Side::Before => ("<=", "<", "DESC"),
        Side::From => (">=", ">=", "ASC"),
    };
    format!(
        "SELECT {SET} FROM histories s WHERE object_id = ?1 AND computed = ?2
         AND period {period} ?3 >> {PERIOD_BITS} AND epoch_us {epoch} ?3
         AND NOT EXISTS (SELECT 1 FROM element_sets t WHERE {} AND t.computed = s.computed AND t.id > s.id)
         ORDER BY period {order}, epoch_us {order} LIMIT 1",
        at_epoch("t", "s.object_id", "s.epoch_us")
    )
}

fn one_set(statement: &mut Statement, parameters: impl Params) -> Result<Option<ElementSet>> {
    Ok(statement.query_row(parameters, |row| set_from(row, 0)).optional()?.map(|(_, set, _)| set))
}
