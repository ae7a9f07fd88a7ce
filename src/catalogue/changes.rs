//! The log of what each run changed, and of who has been told.

use super::stored::Stored;
use super::{Catalogue, Result, RunId};
use crate::family::{ChangeKind, FamilyId, Reported};
use crate::orbit::Epoch;
use rusqlite::{Connection, Params, Row};
use std::collections::HashMap;

#[derive(Debug, Clone, PartialEq)]
pub struct LoggedChange {
    pub id: i64,
    /// The date of the sky.
    pub as_of: Epoch,
    pub kind: ChangeKind,
    pub family_id: FamilyId,
    pub size: u32,
    pub summary: String,
    /// Whether the terminal UI has shown it. A change that is stored as seen is never printed as unseen either.
    pub seen: bool,
}

impl Catalogue {
    /// What the last run changed or, with a date of the sky, every run from then on.
    pub fn changes(&self, since: Option<Epoch>) -> Result<Vec<LoggedChange>> {
        match since {
            Some(since) => self.changes_where("as_of_us >= ?", [Stored(since)]),
            None => self.changes_where("run_id = (SELECT max(id) FROM runs)", []),
        }
    }

    pub fn unprinted_changes(&self, since: Option<Epoch>) -> Result<Vec<LoggedChange>> {
        self.changes_where("NOT printed AND as_of_us >= ?", [Stored(since.unwrap_or(Epoch::FIRST))])
    }

    pub fn mark_printed(&self, changes: &[LoggedChange]) -> Result<()> {
        let ids = format!("{:?}", changes.iter().map(|change| change.id).collect::<Vec<_>>());
        self.connection
            .execute("UPDATE changes SET printed = 1 WHERE id IN (SELECT value FROM json_each(?))", [ids])?;
        Ok(())
    }

    /// Marks the changes up to this one as shown in the terminal UI. As that is closing, it hardly waits for a lock.
    pub fn mark_seen(&self, last_id: i64) -> Result<()> {
        self.connection.busy_timeout(std::time::Duration::from_millis(200))?;
        self.connection.execute("UPDATE changes SET seen = 1 WHERE id <= ? AND NOT seen", [last_id])?;
        Ok(())
    }

    /// Whether each family has raised its alarm, and the size at which it was last reported.
    pub fn reported(&self) -> Result<HashMap<FamilyId, Reported>> {
        let mut reported = HashMap::<FamilyId, Reported>::new();
        for change in self.changes(Some(Epoch::FIRST))? {
            let told = reported.entry(change.family_id).or_default();
            *told = Reported {
                alarmed: told.alarmed || change.kind == ChangeKind::Breakup,
                size: change.size as usize,
            };
        }
        Ok(reported)
    }

    /// Oldest first.
    fn changes_where(&self, condition: &str, parameters: impl Params) -> Result<Vec<LoggedChange>> {
        let sql = format!(
            "SELECT id, as_of_us, kind, family_id, size, summary, seen FROM changes WHERE {condition} ORDER BY id"
        );
        let read = |row: &Row| {
            let (id, Stored(as_of), Stored(kind), family_id, size, summary, seen) = row.try_into()?;
            Ok(LoggedChange { id, as_of, kind, family_id, size, summary, seen })
        };
        Ok(self.connection.prepare(&sql)?.query_map(parameters, read)?.collect::<Result<_, _>>()?)
    }
}

pub(super) fn insert(connection: &Connection, run: RunId, changes: &[LoggedChange]) -> rusqlite::Result<()> {
    let mut insert =
        connection.prepare("INSERT INTO changes VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?7)")?;
    changes.iter().try_for_each(|c| {
        insert
            .execute((run, Stored(c.as_of), Stored(c.kind), c.family_id, c.size, &c.summary, c.seen))
            .map(drop)
    })
}
