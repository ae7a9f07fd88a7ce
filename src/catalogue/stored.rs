//! How times and enums are kept in a column: as microseconds, and as their words.

use crate::family::{ChangeKind, DateQuality};
use crate::formats::RcsSize;
use crate::orbit::{Epoch, Kind, ObjectType};
use crate::proper::{Method, Quality, Resonance};
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};
use rusqlite::{Result, Row, RowIndex};

pub(super) trait Storable: Sized {
    fn write(&self, slot: Assign) -> Result<()>;
    fn read(value: ValueRef<'_>) -> FromSqlResult<Self>;
}

/// Carries rusqlite's traits for the types of the core crate, which knows nothing of SQL.
pub(super) struct Stored<T>(pub T);

impl<T: Storable> ToSql for Stored<T> {
    fn to_sql(&self, slot: Assign) -> Result<()> {
        self.0.write(slot)
    }
}

impl<T: Storable> FromSql for Stored<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        T::read(value).map(Self)
    }
}

pub(super) trait StoredRow {
    fn stored<T: Storable>(&self, column: impl RowIndex) -> Result<T>;
}

impl StoredRow for Row<'_> {
    fn stored<T: Storable>(&self, column: impl RowIndex) -> Result<T> {
        self.get(column).map(|Stored(value)| value)
    }
}

impl<T: Storable> Storable for Option<T> {
    fn write(&self, slot: Assign) -> Result<()> {
        match self {
            Some(value) => value.write(slot),
            None => rusqlite::types::Null.to_sql(slot),
        }
    }

    fn read(value: ValueRef<'_>) -> FromSqlResult<Self> {
        (value != ValueRef::Null).then(|| T::read(value)).transpose()
    }
}

impl Storable for Epoch {
    fn write(&self, slot: Assign) -> Result<()> {
        self.unix_micros().to_sql(slot)
    }

    fn read(value: ValueRef<'_>) -> FromSqlResult<Self> {
        value.as_i64().map(Epoch::from_unix_micros)
    }
}

macro_rules! stored_as_word {
    ($($name:ty),+) => {$(
        impl Storable for $name {
            fn write(&self, slot: Assign) -> Result<()> {
                self.word().to_sql(slot)
            }

            fn read(value: ValueRef<'_>) -> FromSqlResult<Self> {
                Self::from_word(value.as_str()?).ok_or(FromSqlError::InvalidType)
            }
        }
    )+};
}

stored_as_word!(ChangeKind, DateQuality, Kind, Method, ObjectType, Quality, RcsSize, Resonance);
