//! The SQLite catalogue. All SQL is in this folder, and `schema.sql` describes the tables.

mod bulk;
mod changes;
mod digest;
mod error;
mod families;
mod imports;
mod network;
mod objects;
mod open;
mod population;
mod proper;
mod recorded;
mod runs;
mod sets;
mod sky;
mod truth;
mod verdicts;
mod weather;
mod write;

pub use changes::LoggedChange;
pub use digest::Digest;
pub use error::{CatalogueError, Result};
pub use imports::{Counts, ImportId};
pub use open::Journal;
pub use population::Inputs;
pub use proper::{Epochs, Fresh};
pub use runs::{NewRun, Run, RunId, Since, Stamp};
pub use sets::{Entry, SetId};
pub use truth::Truth;
pub use verdicts::{Status, VerdictEdit, VerdictEntry};
pub use write::Import;

use crate::orbit::Epoch;
use rusqlite::types::{Assign, FromSql, FromSqlResult, ToSql, ValueRef};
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

impl ToSql for Epoch {
    fn to_sql(&self, slot: Assign) -> rusqlite::Result<()> {
        self.unix_micros().to_sql(slot)
    }
}

impl FromSql for Epoch {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        value.as_i64().map(Epoch::from_unix_micros)
    }
}

/// Lets enums made by `word_enum!` be bound and read as their words.
macro_rules! stored_as_word {
    ($($name:ty),+) => {$(
        impl rusqlite::ToSql for $name {
            fn to_sql(&self, slot: rusqlite::types::Assign) -> rusqlite::Result<()> {
                rusqlite::ToSql::to_sql(self.word(), slot)
            }
        }

        impl rusqlite::types::FromSql for $name {
            fn column_result(value: rusqlite::types::ValueRef<'_>) -> rusqlite::types::FromSqlResult<Self> {
                Self::from_word(value.as_str()?).ok_or(rusqlite::types::FromSqlError::InvalidType)
            }
        }
    )+};
}
use stored_as_word;

stored_as_word!(crate::orbit::Kind, crate::orbit::ObjectType, crate::formats::RcsSize);
