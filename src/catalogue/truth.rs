//! What is true of simulated fragments, and the ids and designators that a simulation may take.

use super::stored::Stored;
use super::{Catalogue, Import, Result};
use crate::breakup::Fragment;
use crate::orbit::{Epoch, Keplerian, ObjectId};
use rusqlite::Connection;
use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Truth {
    pub object_id: ObjectId,
    pub parent_id: ObjectId,
    pub breakup: Epoch,
    /// Of its elements, only a, e and i are stored.
    pub fragment: Fragment,
}

impl Catalogue {
    /// Every simulated fragment, in order of id.
    pub fn truth(&self) -> Result<Vec<Truth>> {
        let mut statement = self.connection.prepare(
            "SELECT object_id, parent_id, breakup_us, size_m, area_to_mass, mass_kg, ejection_m_s, a_km, e, i_deg
             FROM truth ORDER BY object_id",
        )?;
        let rows = statement.query_map([], |row| {
            let (
                object_id,
                parent_id,
                Stored(breakup),
                size_m,
                area_to_mass_m2_kg,
                mass_kg,
                ejection_m_s,
                a_km,
                e,
                i_deg,
            ) = row.try_into()?;
            let elements = Keplerian { a_km, e, i_deg, ..Keplerian::default() };
            let fragment = Fragment { size_m, area_to_mass_m2_kg, mass_kg, ejection_m_s, elements };
            Ok(Truth { object_id, parent_id, breakup, fragment })
        })?;
        Ok(rows.collect::<Result<_, _>>()?)
    }
}

/// The highest id that an object has, or had before its import was removed.
///
/// Format 1 kept no counter, so the ids that its runs, truth and verdicts still name count too.
pub(super) fn highest_id_ever(connection: &Connection) -> Result<ObjectId> {
    let sql = "SELECT ifnull(max(id), 0) FROM (
        SELECT value AS id FROM counters WHERE name = 'object_id'
        UNION ALL SELECT max(id) FROM objects
        UNION ALL SELECT max(object_id) FROM members
        UNION ALL SELECT max(object_id) FROM parents
        UNION ALL SELECT max(parent_id) FROM truth
        UNION ALL SELECT max(member.value) FROM verdicts, json_each(verdicts.members) member
        UNION ALL SELECT max(CAST(value AS INTEGER)) FROM verdicts WHERE kind IN ('add', 'remove'))";
    Ok(connection.query_row(sql, [], |row| row.get(0))?)
}

/// Keeps simulations from taking the ids of objects that are about to go, which verdicts may name.
pub(super) fn retire_ids(connection: &Connection) -> Result<()> {
    connection.execute("REPLACE INTO counters VALUES ('object_id', ?)", [highest_id_ever(connection)?])?;
    Ok(())
}

impl Import<'_> {
    /// The designators that start with `prefix`. No other program can take one before this import ends.
    pub fn designators(&self, prefix: &str) -> Result<BTreeSet<String>> {
        let mut statement =
            self.transaction.prepare("SELECT designator FROM objects WHERE instr(designator, ?) = 1")?;
        Ok(statement.query_map([prefix], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    /// The object must be added in the same import.
    pub fn add_truth(&mut self, truth: &Truth) -> Result<()> {
        let Fragment { size_m, area_to_mass_m2_kg, mass_kg, ejection_m_s, elements } = truth.fragment;
        self.transaction.prepare_cached("INSERT INTO truth VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?.execute(
            (
                truth.object_id,
                truth.parent_id,
                Stored(truth.breakup),
                size_m,
                area_to_mass_m2_kg,
                mass_kg,
                ejection_m_s,
                elements.a_km,
                elements.e,
                elements.i_deg,
            ),
        )?;
        Ok(())
    }
}
