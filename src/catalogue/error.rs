//! What can go wrong with a catalogue, in words that say what to do.

use rusqlite::ErrorCode;
use std::path::PathBuf;

pub type Result<T, E = CatalogueError> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum CatalogueError {
    #[error(
        "the file is not an orbkin catalogue, or its start is damaged; it was left untouched, so name another with --db"
    )]
    Foreign,
    #[error(
        "the catalogue has format {found} and this orbkin reads up to {known}; it was left untouched, so upgrade orbkin"
    )]
    Newer { found: i64, known: i64 },
    #[error("the catalogue is damaged ({0}); restore a backup, or import into a new one with --db")]
    Damaged(String),
    #[error("the disk is full, so the last change was not stored; free some space and run this again")]
    Full,
    #[error(
        "the catalogue could not be read or written ({0}), so the last change was not stored; \
         check the disk for space, quota and faults"
    )]
    Disk(String),
    #[error(
        "the catalogue or its folder is read-only, or lacks the space for an upgrade; \
         change that, or name another with --db"
    )]
    ReadOnly,
    #[error("the file cannot be opened; check that it is not a folder and that its folder can be written to")]
    Unreachable,
    #[error("the catalogue kept changing while it was read; run this again when its owner has finished")]
    Changed,
    #[error(
        "a catalogue in a read-only folder is read through a temporary copy, for which there is no room; set TMPDIR"
    )]
    NoRoomForCopy,
    #[error("another program is holding the catalogue; run this again when it has finished")]
    Busy,
    #[error("{} is in use by another program; close that, or name another file", .0.display())]
    InUse(PathBuf),
    #[error("there is no import {0}; `orbkin imports` lists them")]
    NoSuchImport(i64),
    #[error("cannot write {}: {cause}", path.display())]
    File { path: PathBuf, cause: std::io::Error },
    #[error("the catalogue refused a request: {0}")]
    Sql(String),
}

impl From<rusqlite::Error> for CatalogueError {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType};
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Self::Foreign,
            Some(ErrorCode::DatabaseCorrupt) => Self::Damaged(error.to_string()),
            Some(ErrorCode::DiskFull) => Self::Full,
            Some(ErrorCode::SystemIoFailure) => Self::Disk(error.to_string()),
            Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => Self::ReadOnly,
            Some(ErrorCode::CannotOpen) => Self::Unreachable,
            Some(ErrorCode::DatabaseBusy | ErrorCode::FileLockingProtocolFailed) => Self::Busy,
            _ if matches!(error, InvalidColumnType(..) | FromSqlConversionFailure(..)) => {
                Self::Damaged(error.to_string())
            }
            _ => Self::Sql(error.to_string()),
        }
    }
}
