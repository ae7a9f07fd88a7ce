//! What is true of simulated fragments, and the designators that a simulation may take.

use super::{Catalogue, Import, Result};
use crate::breakup::Fragment;
use crate::orbit::{Epoch, Keplerian, ObjectId};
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
                breakup,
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

    /// The designators that start with `prefix`.
    pub fn designators(&self, prefix: &str) -> Result<BTreeSet<String>> {
        let mut statement =
            self.connection.prepare("SELECT designator FROM objects WHERE instr(designator, ?) = 1")?;
        Ok(statement.query_map([prefix], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }
}

impl Import<'_> {
    /// The object must be added in the same import.
    pub fn add_truth(&mut self, truth: &Truth) -> Result<()> {
        let Fragment { size_m, area_to_mass_m2_kg, mass_kg, ejection_m_s, elements } = truth.fragment;
        self.transaction.prepare_cached("INSERT INTO truth VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?.execute(
            (
                truth.object_id,
                truth.parent_id,
                truth.breakup,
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
