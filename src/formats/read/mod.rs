//! Turns bytes into records, as a stream and in bounded memory.
//!
//! `container` unpacks, `workbook` and `decode` make text, and `detect` picks the reader. The formats with named fields
//! (`delimited`, `json`, `xml`, `kvn`, `satcat`) only collect [`fields::Fields`]; `conventions` settles what
//! the file leaves open, and `assemble` makes the records.

mod assemble;
mod carried;
mod cells;
mod container;
mod conventions;
pub(super) mod dates;
mod decode;
mod delimited;
mod description;
mod detect;
mod epoch;
mod fields;
mod json;
mod keys;
mod kind;
mod kvn;
pub(super) mod named;
mod options;
mod orbit;
mod reports;
mod row;
mod satcat;
mod surface;
#[cfg(test)]
pub(super) mod tests;
mod tle;
mod tle_file;
mod tle_text;
mod types;
mod values;
mod workbook;
mod xml;

pub use options::ReadOptions;
#[cfg(feature = "cli")]
pub(super) use tle::checksum;
#[cfg(feature = "cli")]
pub(super) use values::ALPHA5;
pub use values::designator;
#[cfg(feature = "cli")]
pub use values::launch;

use super::Record;
use crate::text::harmless;
use std::fmt;
use std::io::{self, Read};

/// The longest line, and the most text that one JSON value or XML record may take.
const LONGEST_LINE_BYTES: usize = 1 << 20;
/// The most of a workbook, or of a JSON table by columns, neither of which can be read as a stream.
const MOST_HELD_BYTES: usize = 256 << 20;
/// How deep JSON and XML may nest.
const DEEPEST_NESTING: usize = 64;

#[derive(Debug, Clone, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "nearly every event is a record")]
pub enum Event {
    Record(Record),
    Note(Note),
}

/// Something the user should know about a place in the input. It prints as `file:line: what: why`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    pub outcome: Outcome,
    pub place: String,
    pub cause: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The record that follows was mended.
    Repaired,
    Skipped,
    /// No record is at fault.
    Remark,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.outcome {
            Outcome::Repaired => "repaired: ",
            Outcome::Skipped => "skipped: ",
            Outcome::Remark => "",
        };
        write!(f, "{}: {what}{}", self.place, self.cause)
    }
}

/// Why a whole input is refused. The records that it gave before this must be thrown away.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct ReadError {
    pub place: String,
    pub cause: String,
    /// It is in no format of ours, like a README that lies among the data.
    pub is_not_data: bool,
}

/// Hands `visit` every record and note of one input, whatever its format. Needs no catalogue.
/// `name` is used in messages only. An input without a usable record is an error.
pub fn read<E: From<ReadError>>(
    name: &str,
    mut input: impl Read,
    options: &ReadOptions,
    mut visit: impl FnMut(Event) -> Result<(), E>,
) -> Result<(), E> {
    let mut visitor_error = None;
    let mut visit = |event| visit(event).map_err(|error| visitor_error = Some(error)).is_ok();
    let mut sink = Sink {
        name: harmless(name).into(),
        options,
        visit: &mut visit,
        records: 0,
        first_skip: None,
        is_in_sheet: false,
        numbered_by_option: None,
    };
    match container::read(&mut input, &mut sink) {
        Ok(()) => Ok(()),
        Err(Stop::Refused(error)) => Err(error.into()),
        Err(Stop::Visitor) => visitor_error.map_or(Ok(()), Err),
    }
}

/// Why reading ends early.
#[derive(Debug)]
enum Stop {
    Refused(ReadError),
    Visitor,
}

type Flow<T = ()> = Result<T, Stop>;

/// Where the readers send what they find. Lines count from 1, and 0 stands for the file as a whole.
struct Sink<'a> {
    name: String,
    options: &'a ReadOptions,
    visit: &'a mut dyn FnMut(Event) -> bool,
    records: u64,
    /// The line and cause to give if the file turns out to have no usable record.
    first_skip: Option<(u64, String)>,
    /// The text was made from a workbook's cells.
    is_in_sheet: bool,
    /// The designator of the object that `--object-id` has been given to.
    numbered_by_option: Option<String>,
}

impl Sink<'_> {
    fn record(&mut self, line: u64, mut record: Record, repairs: &[String]) -> Flow {
        if let Some(own) =
            record.object.designator.as_ref().filter(|_| self.options.object_id == Some(record.object.id))
        {
            let first = self.numbered_by_option.get_or_insert_with(|| own.clone());
            if first != own {
                let cause =
                    format!("this is {own}, and --object-id went to {first}; import each object by itself");
                return self.skip(line, cause);
            }
        }
        record.object.object_type = record.object.object_type.or(self.options.object_type);
        if !repairs.is_empty() {
            self.note(Outcome::Repaired, line, repairs.join("; "))?;
        }
        self.records += 1;
        self.send(Event::Record(record))
    }

    fn skip(&mut self, line: u64, cause: impl Into<String>) -> Flow {
        let cause = cause.into();
        self.first_skip.get_or_insert_with(|| (line, cause.clone()));
        self.note(Outcome::Skipped, line, cause)
    }

    fn note(&mut self, outcome: Outcome, line: u64, cause: String) -> Flow {
        self.send(Event::Note(Note { outcome, place: self.place(line), cause }))
    }

    fn send(&mut self, event: Event) -> Flow {
        if (self.visit)(event) { Ok(()) } else { Err(Stop::Visitor) }
    }

    fn refuse(&self, line: u64, cause: impl Into<String>) -> Stop {
        Stop::Refused(ReadError { place: self.place(line), cause: cause.into(), is_not_data: false })
    }

    fn not_data(&self, cause: impl Into<String>) -> Stop {
        Stop::Refused(ReadError { place: self.place(0), cause: cause.into(), is_not_data: true })
    }

    /// What came before the end of a cut download is sound. After any other fault nothing can be trusted.
    fn interrupted(&mut self, line: u64, error: &io::Error) -> Flow {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => self.skip(line, "the file is cut short here; download it again"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                Err(self.refuse(0, format!("the archive is damaged ({error}); download it again")))
            }
            _ => Err(self.refuse(line, error.to_string())),
        }
    }

    fn place(&self, line: u64) -> String {
        if line == 0 { self.name.clone() } else { format!("{}:{line}", self.name) }
    }
}

/// A short, harmless piece of the input, for a message.
fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).collect();
    format!("\"{}{}\"", harmless(&shown), if shown.len() < text.len() { "…" } else { "" })
}
