//! The reads behind the terminal UI and the reports.

use super::proper::{PROPER, proper_from};
use super::sets::{ENTRY, ENTRY_WIDTH, NEWEST};
use super::stored::StoredRow;
use super::{Catalogue, CatalogueError, Entry, Result};
use crate::family::{ObservedSpan, listing};
use crate::orbit::Epoch;
use crate::proper::{Method, ProperElements};
use rusqlite::Row;

impl Catalogue {
    /// Lets several reads see the catalogue as it is at one instant.
    pub fn at_one_instant<T, E: From<CatalogueError>>(
        &self,
        read: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let snapshot = self.connection.is_autocommit().then(|| self.connection.unchecked_transaction());
        let _snapshot = snapshot.transpose().map_err(CatalogueError::from)?;
        read()
    }

    /// Visits every object in order of id: its newest set, how many sets it has, when it was observed, and any proper
    /// elements.
    pub fn survey<E: From<CatalogueError>>(
        &self,
        mut visit: impl FnMut(Entry, u32, ObservedSpan, Option<ProperElements>) -> Result<(), E>,
    ) -> Result<(), E> {
        let sql = format!(
            "SELECT {ENTRY}, (SELECT count(*) FROM histories WHERE object_id = o.id),
                 (SELECT epoch_us FROM histories WHERE object_id = o.id ORDER BY period, epoch_us LIMIT 1), o.decay_us, {PROPER}
             FROM {NEWEST} LEFT JOIN proper_elements p ON p.set_id = s.id ORDER BY o.id"
        );
        let read = |row: &Row| {
            let n = ENTRY_WIDTH;
            let proper = row.stored::<Option<Method>>(n + 3)?.map(|_| proper_from(row, n + 3)).transpose()?;
            Ok((Entry::from_row(row)?, row.get(n)?, row.stored(n + 1)?, row.stored(n + 2)?, proper))
        };
        self.stream(&sql, [], read, |(entry, sets, first, decayed, proper)| {
            let observed = if entry.computed {
                self.sets_around(entry.object.id, Epoch::LAST)?[0]
            } else {
                Some(entry.set)
            };
            let listing =
                listing(&entry.object, first, &observed.unwrap_or(entry.set), observed.is_none(), decayed);
            visit(entry, sets, listing, proper)
        })
    }
}
