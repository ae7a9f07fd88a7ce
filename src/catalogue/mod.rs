//! The SQLite catalogue. All SQL is in this folder, and `schema.sql` describes the tables.

mod bulk;
mod changes;
mod descriptions;
mod digest;
mod error;
mod families;
mod imports;
mod jumps;
mod network;
mod objects;
mod open;
mod population;
mod proper;
mod recorded;
mod runs;
mod sets;
mod sky;
mod stored;
mod truth;
pub mod verdicts;
mod weather;
mod write;

pub use changes::LoggedChange;
pub use digest::Digest;
pub use error::{CatalogueError, Result};
pub use imports::{Counts, ImportId};
pub use jumps::JumpSearch;
pub use open::Journal;
pub use population::Inputs;
pub use proper::{Epochs, Fresh};
pub use runs::{NewRun, Run, RunId, Since, Stamp};
pub use sets::{Entry, SetId};
pub use truth::Truth;
pub use verdicts::{Status, VerdictEdit, VerdictEntry};
pub use write::Import;

use crate::orbit::Epoch;
use rusqlite::{Connection, Transaction, TransactionBehavior};
use std::path::{Path, PathBuf};

/// One connection. A thread that needs its own opens [`Catalogue::path`] again.
#[derive(Debug)]
pub struct Catalogue {
    connection: Connection,
    path: Option<PathBuf>,
}

impl Catalogue {
    /// `None` for a catalogue in memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// A number that differs from the last one read if another connection has written since.
    /// It costs a few microseconds, so it can be polled.
    pub fn change_stamp(&self) -> Result<i64> {
        Ok(self.connection.pragma_query_value(None, "data_version", |row| row.get(0))?)
    }

    /// Takes the write lock at once, waiting for it, since a lock taken half-way cannot wait.
    fn write(&mut self) -> Result<Transaction<'_>> {
        Ok(self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?)
    }
}

/// The time to record with a new row.
pub fn now() -> Epoch {
    Epoch::from_datetime(chrono::Utc::now().naive_utc())
}
