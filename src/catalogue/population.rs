//! The catalogue as the analyses see it. They ignore the computed sets of an object that has an observed one.

use super::sets::{
    BY_EPOCH, ENTRY, ENTRY_WIDTH, EVERY, NEWEST_OBSERVED, PERIOD_BITS, SET, at_epoch, set_from,
};
use super::stored::{Stored, StoredRow};
use super::{Catalogue, Digest, Entry, Result, Stamp};
use crate::family::{ElementPoint, Filing, ObjectHistory, Population};
use crate::orbit::{ElementSet, Epoch, ObjectId};
use rusqlite::{OptionalExtension, Params, Row, Statement};
use std::collections::HashMap;
use std::convert::Infallible;

const POINT: &str = "p.a_km, p.e, p.i_deg";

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
            let push = |entry: Entry, point: ElementPoint, sets: Vec<ElementSet>| {
                let Entry { object, set_id, computed, .. } = entry;
                let [launched, decayed] = dates.get(&object.id).copied().unwrap_or_default();
                let epochs = sets.iter().map(|set| set.epoch).chain(launched).chain(decayed);
                summary.extend(epochs.flat_map(|epoch| epoch.unix_micros().to_le_bytes()));
                summary.extend([set_id.to_le_bytes(), point.e.to_le_bytes()].as_flattened());
                summary.extend(object.designator.iter().chain([&object.name]).flat_map(|text| text.bytes()));
                summary.extend([object.is_intact(), object.is_undescribed()].map(u8::from));
                if let Some(history) = ObjectHistory::new(object.id, point, sets) {
                    let history = ObjectHistory { weather: weather.clone(), ..history };
                    population.push(Filing { object, launched, decayed, is_computed: computed }, history);
                }
            };
            if self.has_short_histories()? {
                self.scan_histories(push)?
            } else {
                self.seek_histories(push)?
            }
            population.drop_twins();
            // Reading from memory cannot fail.
            let digest = Digest::of_bytes(&summary[..]).unwrap_or_default();
            Ok(Inputs { population, digest: format!("{:016x}", digest.stored()), stamp: self.stamp()? })
        })
    }

    /// Visits each object's newest observed set, the point of its proper elements, and the sets that its history keeps.
    fn seek_histories(&self, mut visit: impl FnMut(Entry, ElementPoint, Vec<ElementSet>)) -> Result<()> {
        let mut first_from = self.connection.prepare(&one_set_sql(Side::From))?;
        let sql = format!(
            "SELECT {ENTRY}, {POINT} FROM {NEWEST_OBSERVED} CROSS JOIN proper_elements p ON p.set_id = s.id ORDER BY o.id"
        );
        self.stream(&sql, [], entry_and_point, |(entry, point)| {
            let (id, computed) = (entry.object.id, entry.computed);
            let sets = ObjectHistory::select(entry.set, |from| {
                one_set(&mut first_from, (id, computed, Stored(from)))
            })?;
            visit(entry, point.unwrap_or_default(), sets);
            Ok(())
        })
    }

    /// The same by reading every set, which is several times quicker while there are few.
    fn scan_histories(&self, mut visit: impl FnMut(Entry, ElementPoint, Vec<ElementSet>)) -> Result<()> {
        let mut finish = |rows: &mut Vec<(Entry, Option<ElementPoint>)>| {
            let is_computed = rows.iter().all(|(entry, _)| entry.computed);
            rows.retain(|(entry, _)| entry.computed == is_computed);
            if let Some((newest, Some(point))) = rows.pop() {
                let Ok(sets) = ObjectHistory::select(newest.set, |from| {
                    let later = &rows[rows.partition_point(|(entry, _)| entry.set.epoch < from)..];
                    let first = later.chunk_by(|a, b| a.0.set.epoch == b.0.set.epoch).next();
                    Ok::<_, Infallible>(first.and_then(<[_]>::last).map(|(entry, _)| entry.set))
                });
                visit(newest, point, sets);
            }
            rows.clear();
        };
        let mut rows: Vec<(Entry, _)> = Vec::new();
        let sql = format!(
            "SELECT {ENTRY}, {POINT} FROM {EVERY} LEFT JOIN proper_elements p ON p.set_id = s.id {BY_EPOCH}"
        );
        self.stream(&sql, [], entry_and_point, |row| {
            if rows.last().is_some_and(|(last, _)| last.object.id != row.0.object.id) {
                finish(&mut rows);
            }
            rows.push(row);
            Result::<()>::Ok(())
        })?;
        finish(&mut rows);
        Ok(())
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

fn entry_and_point(row: &Row) -> rusqlite::Result<(Entry, Option<ElementPoint>)> {
    let point = |a_km| {
        Ok::<_, rusqlite::Error>(ElementPoint {
            a_km,
            e: row.get(ENTRY_WIDTH + 1)?,
            i_deg: row.get(ENTRY_WIDTH + 2)?,
        })
    };
    Ok((Entry::from_row(row)?, row.get::<_, Option<f64>>(ENTRY_WIDTH)?.map(point).transpose()?))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::{Epochs, Fresh};
    use crate::orbit::{Keplerian, Object};
    use crate::proper::ProperElements;

    #[test]
    fn a_scan_and_a_search_give_the_same_histories() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let mut import = catalogue.begin_import("test").unwrap();
        // With two sets at some epochs, computed sets among the observed, and objects with one set or only computed ones.
        for (id, n) in (1..=8).flat_map(|id| (0..1 + (id - 1) * 9).map(move |n| (id, n))) {
            let epoch = Epoch::from_days((n * n * id % 41 * 30) as f64);
            let set = ElementSet::mean(epoch, Keplerian { a_km: 9000.0 + n as f64, ..Keplerian::default() });
            import.add_set(&Object { id, ..Object::default() }, &set, id == 3 || n % 5 == 4).unwrap();
        }
        import.commit().unwrap();
        let blank = ProperElements::blank();
        let stale = catalogue.stale_sets(Fresh::Recipe(""), Epochs::Observed).unwrap();
        catalogue.store_proper("", stale[1..].iter().map(|&id| (id, &blank))).unwrap();
        let (mut scanned, mut sought) = (Vec::new(), Vec::new());
        catalogue.scan_histories(|entry, _, sets| scanned.push((entry, sets))).unwrap();
        catalogue.seek_histories(|entry, _, sets| sought.push((entry, sets))).unwrap();
        assert!(scanned.len() == 7 && scanned[6].1.len() > 4);
        assert_eq!(scanned, sought);
    }
}
