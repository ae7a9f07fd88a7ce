//! The log of what each run changed, and of who has been told.

use super::stored::Stored;
use super::{Catalogue, CatalogueError, Result, RunId};
use crate::family::{ChangeKind, FamilyId, Reported};
use crate::orbit::{Epoch, ObjectId};
use rusqlite::{Connection, Params, Row, Transaction, TransactionBehavior};
use std::collections::HashMap;

const UNPRINTED: &str = "NOT printed AND as_of_us >= ?";

fn from(since: Option<Epoch>) -> Stored<Epoch> {
    Stored(since.unwrap_or(Epoch::FIRST))
}

#[derive(Debug, Clone, PartialEq)]
pub struct LoggedChange {
    pub id: i64,
    /// The date of the sky.
    pub as_of: Epoch,
    pub kind: ChangeKind,
    /// This and the size are 0 for a jump.
    pub family_id: FamilyId,
    pub size: u32,
    pub summary: String,
    /// Whether the terminal UI has shown it. A change that is stored as seen is never printed as unseen either.
    pub seen: bool,
    /// The object that jumped, and the epochs of its sets on either side.
    pub object_id: Option<ObjectId>,
    pub between: Option<[Epoch; 2]>,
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
        self.changes_where(UNPRINTED, [from(since)])
    }

    /// Hands `print` those changes, if there are any, and marks them as printed if it succeeds. The catalogue is locked
    /// meanwhile, so of two programs only one prints a change.
    pub fn print_once<E: From<CatalogueError>>(
        &self,
        since: Option<Epoch>,
        print: impl FnOnce(&[LoggedChange]) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.unprinted_changes(since)?.is_empty() {
            return Ok(());
        }
        let lock = Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate);
        let lock = lock.map_err(CatalogueError::from)?;
        let changes = self.unprinted_changes(since)?;
        if !changes.is_empty() {
            print(&changes)?;
        }
        let marked =
            lock.execute(&format!("UPDATE changes SET printed = 1 WHERE {UNPRINTED}"), [from(since)]);
        Ok(marked.and_then(|_| lock.commit()).map_err(CatalogueError::from)?)
    }

    /// The warnings of jumps, oldest first.
    pub fn warnings(&self) -> Result<Vec<LoggedChange>> {
        self.changes_where("kind = ?", [Stored(ChangeKind::Jump)])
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
            "SELECT id, as_of_us, kind, family_id, size, summary, seen, object_id, before_us, after_us
             FROM changes WHERE {condition} ORDER BY id"
        );
        let read = |row: &Row| {
            let (
                id,
                Stored(as_of),
                Stored(kind),
                family_id,
                size,
                summary,
                seen,
                object_id,
                Stored(before),
                Stored(after),
            ) = row.try_into()?;
            let between = Option::zip(before, after).map(<[Epoch; 2]>::from);
            Ok(LoggedChange { id, as_of, kind, family_id, size, summary, seen, object_id, between })
        };
        Ok(self.connection.prepare(&sql)?.query_map(parameters, read)?.collect::<Result<_, _>>()?)
    }
}

pub(super) fn insert(connection: &Connection, run: RunId, changes: &[LoggedChange]) -> rusqlite::Result<()> {
    let mut insert = connection
        .prepare("INSERT INTO changes VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?7, ?8, ?9, ?10)")?;
    changes.iter().try_for_each(|c| {
        let [before, after] = [0, 1].map(|side| Stored(c.between.map(|epochs| epochs[side])));
        insert
            .execute((
                run,
                Stored(c.as_of),
                Stored(c.kind),
                c.family_id,
                c.size,
                &c.summary,
                c.seen,
                c.object_id,
                before,
                after,
            ))
            .map(drop)
    })
}
