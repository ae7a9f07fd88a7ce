//! Readers and writers, one file a format.

pub mod elements;
pub mod families;
pub mod proper;
mod read;
mod record;
pub mod table;
mod text;

pub use read::{Event, Note, Outcome, ReadError, ReadOptions, read};
pub use record::{Facts, RcsSize, Record, Serials};
pub use text::harmless;
