//! Readers and writers, one file a format.

pub mod elements;
pub mod events;
pub mod omm;
pub mod proper;
mod read;
mod record;
pub mod table;
mod text;
pub mod tle;
pub mod verdicts;
pub mod weather;

pub use read::{Event, Note, Outcome, ReadError, ReadOptions, designator, launch, read};
pub use record::{Carried, Facts, RcsSize, Record, Serials};
