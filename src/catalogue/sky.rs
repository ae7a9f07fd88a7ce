//! The reads behind the terminal UI and the reports.

use super::sets::{ENTRY, ENTRY_WIDTH, NEWEST};
use super::{Catalogue, CatalogueError, Entry, Result, RunId};
use crate::family::{ElementPoint, FamilyId};
use crate::orbit::ObjectId;
use crate::proper::Quality;
use rusqlite::Row;
use std::collections::HashMap;

impl Catalogue {
    /// Lets several reads see the catalogue as it is at one instant.
    pub fn at_one_instant<T, E: From<CatalogueError>>(
        &self,
        read: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let _snapshot = self.connection.unchecked_transaction().map_err(CatalogueError::from)?;
        read()
    }

    /// Visits every object in order of id: its newest set, how many sets it has, and any proper elements.
    pub fn survey<E: From<CatalogueError>>(
        &self,
        mut visit: impl FnMut(Entry, u32, Option<(ElementPoint, Quality)>) -> Result<(), E>,
    ) -> Result<(), E> {
        let sql = format!(
            "SELECT {ENTRY}, (SELECT count(*) FROM element_sets WHERE object_id = o.id), quality, p.a_km, p.e, p.i_deg
             FROM {NEWEST} LEFT JOIN proper_elements p ON p.set_id = s.id ORDER BY o.id"
        );
        let read = |row: &Row| {
            let n = ENTRY_WIDTH;
            let proper = match row.get(n + 1)? {
                Some(quality) => Some((
                    ElementPoint { a_km: row.get(n + 2)?, e: row.get(n + 3)?, i_deg: row.get(n + 4)? },
                    quality,
                )),
                None => None,
            };
            Ok((Entry::from_row(row)?, row.get(n)?, proper))
        };
        self.stream(&sql, [], read, |(entry, sets, proper)| visit(entry, sets, proper))
    }

    /// The members, in order of id, of each family in the run before this one.
    pub fn members_before(&self, run: RunId) -> Result<HashMap<FamilyId, Vec<ObjectId>>> {
        // Runs are numbered without gaps, and one that found nothing may be gone.
        let sql = "SELECT family_id, object_id FROM members WHERE run_id = ? - 1 ORDER BY object_id";
        let mut families = HashMap::<_, Vec<_>>::new();
        self.stream(
            sql,
            [run],
            |row| row.try_into(),
            |(family, object)| {
                families.entry(family).or_default().push(object);
                Result::<()>::Ok(())
            },
        )?;
        Ok(families)
    }
}
