//! Readers and writers, one file a format.

pub mod elements;
#[cfg(feature = "cli")]
pub mod events;
#[cfg(feature = "cli")]
pub mod omm;
pub mod proper;
mod read;
mod record;
#[cfg(feature = "cli")]
pub mod table;
mod text;
#[cfg(feature = "cli")]
pub mod tle;
#[cfg(feature = "cli")]
pub mod verdicts;
pub mod weather;

pub use read::{Event, ReadError, ReadOptions, designator, read};
#[cfg(feature = "cli")]
pub use read::{Note, Outcome, launch};
pub use record::{Carried, Facts, RcsSize, Record, Serials};
