//! From text to orbits.

use super::{Error, Orbit};
use crate::formats::{Event, ReadError, ReadOptions, read};
use crate::progress::Progress;

/// What [`read_orbits`] found.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Reading {
    /// In the order of the input.
    pub orbits: Vec<Orbit>,
    /// A line for each record that was repaired or skipped, with its place and the cause.
    pub warnings: Vec<String>,
}

/// Reads TLE, OMM or an element table, plain or compressed. The format is found from the content.
///
/// It fails if the input cannot be read, or holds no usable record.
pub fn read_orbits(input: impl std::io::Read) -> Result<Reading, Error> {
    read_named("input", input, &ReadOptions::default(), &Progress::default())
}

/// `name` is for the messages.
pub(super) fn read_named(
    name: &str,
    input: impl std::io::Read,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Reading, Error> {
    progress.begin("reading", 0);
    let mut reading = Reading::default();
    let keep = |event| {
        match event {
            Event::Record(record) => {
                reading.orbits.extend(record.set.map(|set| Orbit { object: record.object, set }))
            }
            Event::Note(note) => reading.warnings.push(note.to_string()),
        }
        progress.check().map_err(|stop| ReadError {
            place: name.into(),
            cause: stop.to_string(),
            is_not_data: false,
        })
    };
    read(name, input, options, keep).map_err(Error::unreadable)?;
    Ok(reading)
}
