//! The library's one error.

use crate::formats::ReadError;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// An input that cannot be read, or a value that cannot be used. It prints the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Read(ReadError),
    #[error("{0}")]
    Value(String),
}

impl Error {
    pub(super) fn unreadable(cause: ReadError) -> Self {
        Self(Cause::Read(cause))
    }

    pub(super) fn invalid(cause: impl Display) -> Self {
        Self(Cause::Value(cause.to_string()))
    }
}

/// The value, if it is in the range. NaN is in none.
pub(super) fn within<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, Error> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(Error::invalid(format!("{what} is {value}; give a value from {least} to {most}")))
}
