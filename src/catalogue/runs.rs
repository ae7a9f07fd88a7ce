//! Clustering runs and their families.
//!
//! The last two runs are kept whole. Of older ones, only the families that have not been seen since, so that
//! such a family gets its id back if it returns.

use super::{Catalogue, Result, now};
use crate::family::{Breakup, Family, FamilyId, Member, Parent, carry_ids};
use crate::orbit::{Epoch, ObjectId};
use rusqlite::{Connection, OptionalExtension, Row};
use std::collections::{HashMap, HashSet};

pub type RunId = i64;

#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    pub id: RunId,
    pub created: Epoch,
    /// The method, its settings and its version.
    pub recipe: String,
    /// A digest of what was clustered.
    pub inputs: String,
}

fn family_from(row: &Row) -> rusqlite::Result<Family> {
    let breakup = |epoch| -> rusqlite::Result<_> {
        Ok(Breakup {
            epoch,
            earliest: row.get(6)?,
            latest: row.get(7)?,
            height_km: row.get(8)?,
            latitude_deg: row.get(9)?,
            miss_km: row.get(10)?,
            ejection_m_s: row.get(11)?,
            ejection_90_m_s: row.get(12)?,
            drag_scale: row.get(13)?,
        })
    };
    Ok(Family {
        id: row.get(0)?,
        confidence: row.get(1)?,
        launch: row.get(2)?,
        is_new: row.get(3)?,
        evidence: row.get(4)?,
        breakup: row.get::<_, Option<Epoch>>(5)?.map(breakup).transpose()?,
        ..Family::default()
    })
}

impl Catalogue {
    pub fn last_run(&self) -> Result<Option<Run>> {
        let read = |row: &Row| {
            row.try_into().map(|(id, created, recipe, inputs)| Run { id, created, recipe, inputs })
        };
        Ok(self.connection.query_row("SELECT * FROM runs ORDER BY id DESC LIMIT 1", [], read).optional()?)
    }

    /// Those of the last run, if there was one.
    pub fn last_families(&self) -> Result<Vec<Family>> {
        self.last_run()?.map_or(Ok(Vec::new()), |run| self.families(run.id))
    }

    /// The most interesting first.
    pub fn families(&self, run: RunId) -> Result<Vec<Family>> {
        let mut statement = self.connection.prepare_cached(
            "SELECT family_id, confidence, launch, is_new, evidence, breakup_us, earliest_us, latest_us, height_km,
             latitude_deg, miss_km, ejection_m_s, ejection_90_m_s, decay_share FROM families WHERE run_id = ?",
        )?;
        let families =
            statement.query_map([run], family_from)?.map(|family| family.map(|family| (family.id, family)));
        let mut families: HashMap<FamilyId, Family> = families.collect::<Result<_, _>>()?;

        let sql = "SELECT family_id, object_id, probability, other_launch FROM members m WHERE run_id = ?
                   AND EXISTS (SELECT 1 FROM element_sets WHERE object_id = m.object_id)";
        self.stream(
            sql,
            [run],
            |row| row.try_into(),
            |(id, object_id, probability, other_launch)| {
                families.entry(id).and_modify(|family| {
                    family.members.push(Member { object_id, probability, other_launch })
                });
                Result::<()>::Ok(())
            },
        )?;
        let sql = "SELECT family_id, object_id, distance_m_s, miss_km FROM parents p WHERE run_id = ?
                   AND EXISTS (SELECT 1 FROM element_sets WHERE object_id = p.object_id) ORDER BY family_id, rank";
        self.stream(
            sql,
            [run],
            |row| row.try_into(),
            |(id, object_id, distance_m_s, miss_km)| {
                families
                    .entry(id)
                    .and_modify(|family| family.parents.push(Parent { object_id, distance_m_s, miss_km }));
                Result::<()>::Ok(())
            },
        )?;

        let mut families: Vec<Family> = families.into_values().collect();
        // The rows of removed objects stay stored, since they keep the family's id from being used again.
        families.retain(|family| !family.members.is_empty());
        families
            .iter_mut()
            .for_each(|family| family.members.sort_by(|a, b| b.probability.total_cmp(&a.probability)));
        families.sort_by(|a, b| b.prominence().total_cmp(&a.prominence()).then(a.id.cmp(&b.id)));
        Ok(families)
    }

    /// Gives the families their lasting ids and stores them, in one transaction.
    pub fn store_run(&mut self, recipe: &str, inputs: &str, families: &mut [Family]) -> Result<()> {
        let transaction = self.write()?;
        let previous: Option<RunId> =
            transaction.query_row("SELECT max(id) FROM runs", [], |row| row.get(0))?;
        let ids_of = |run: RunId| {
            transaction
                .prepare("SELECT family_id FROM families WHERE run_id = ?")?
                .query_map([run], |row| row.get(0))?
                .collect()
        };
        let previous_ids: Option<HashSet<FamilyId>> =
            previous.map(|run| -> rusqlite::Result<_> { ids_of(run) }).transpose()?;
        forget_superseded(&transaction)?;
        let known: Vec<(FamilyId, ObjectId)> = transaction
            .prepare("SELECT family_id, object_id FROM members")?
            .query_map([], |row| row.try_into())?
            .collect::<Result<_, _>>()?;
        carry_ids(families, &known, previous_ids.as_ref());

        transaction.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?)", (now(), recipe, inputs))?;
        insert_families(&transaction, transaction.last_insert_rowid(), families)?;
        Ok(transaction.commit()?)
    }
}

/// Leaves each family only in the last run that had it.
fn forget_superseded(connection: &Connection) -> rusqlite::Result<()> {
    let last_seen = "SELECT max(run_id), family_id FROM families GROUP BY family_id";
    for table in ["members", "parents", "families"] {
        connection.execute(&format!("DELETE FROM {table} WHERE run_id < (SELECT max(id) FROM runs) AND (run_id, family_id) NOT IN ({last_seen})"), [])?;
    }
    connection.execute(
        "DELETE FROM runs WHERE id < (SELECT max(id) FROM runs) AND id NOT IN (SELECT run_id FROM families)",
        [],
    )?;
    Ok(())
}

fn insert_families(connection: &Connection, run: RunId, families: &[Family]) -> rusqlite::Result<()> {
    let mut insert = connection
        .prepare(&format!("INSERT INTO families VALUES ({run}, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"))?;
    let mut insert_parent =
        connection.prepare(&format!("INSERT INTO parents VALUES ({run}, ?, ?, ?, ?, ?)"))?;
    for family @ Family { id, confidence, launch, is_new, evidence, .. } in families {
        let dates = family.breakup.map_or([None; 3], |b| [b.epoch, b.earliest, b.latest].map(Some));
        let numbers = family.breakup.map_or([None; 6], |b| {
            [b.height_km, b.latitude_deg, b.miss_km, b.ejection_m_s, b.ejection_90_m_s, b.drag_scale]
                .map(Some)
        });
        let ([epoch, earliest, latest], [height, latitude, miss, ejection, ejection_90, share]) =
            (dates, numbers);
        insert.execute((
            id,
            confidence,
            launch,
            is_new,
            evidence,
            epoch,
            earliest,
            latest,
            height,
            latitude,
            miss,
            ejection,
            ejection_90,
            share,
        ))?;
        for (rank, parent) in (1..).zip(&family.parents) {
            insert_parent.execute((id, rank, parent.object_id, parent.distance_m_s, parent.miss_km))?;
        }
    }
    // In key order, the rows are appended.
    let mut members: Vec<_> =
        families.iter().flat_map(|family| family.members.iter().map(|member| (member, family.id))).collect();
    members.sort_unstable_by_key(|(member, _)| member.object_id);
    let mut insert = connection.prepare(&format!("INSERT INTO members VALUES ({run}, ?, ?, ?, ?)"))?;
    members.into_iter().try_for_each(|(member, id)| {
        insert.execute((member.object_id, id, member.probability, member.other_launch)).map(drop)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{ElementSet, Keplerian, Object};

    #[test]
    fn a_family_that_returns_gets_its_id_back_and_old_runs_go() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let mut import = catalogue.begin_import("test").unwrap();
        let set = ElementSet::mean(Epoch::J2000, Keplerian::default());
        (0..50).for_each(|id| import.add_set(&Object { id, ..Object::default() }, &set, false).unwrap());
        import.commit().unwrap();
        let mut store = |ranges: &[std::ops::Range<i64>]| {
            let mut families: Vec<_> = ranges.iter().map(|range| Family::of(0, range.clone())).collect();
            catalogue.store_run("", "", &mut families).unwrap();
            assert_eq!(
                catalogue.last_families().unwrap().iter().filter(|read| families.contains(read)).count(),
                ranges.len()
            );
            families.iter().map(|family| (family.id, family.is_new)).collect::<Vec<_>>()
        };
        assert_eq!(store(&[0..10, 20..30]), [(1, false), (2, false)]);
        for _ in 0..5 {
            assert_eq!(store(&[21..31, 40..50])[0], (2, false));
        }
        assert_eq!(store(&[40..50, 1..9]), [(3, false), (1, true)]);
        let runs: i64 =
            catalogue.connection.query_row("SELECT count(*) FROM runs", [], |row| row.get(0)).unwrap();
        assert_eq!(runs, 3);
    }
}
