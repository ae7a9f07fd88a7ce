//! Readers and writers, one file a format.

pub mod elements;
mod record;
pub mod table;
mod text;

pub use record::{Facts, RcsSize, Record, Serials};
pub use text::harmless;
