//! What became of each file that a job read.

use crate::catalogue::{Counts, ImportId};
use crate::formats::{Note, Outcome, ReadError};
use crate::text::harmless;
use std::fmt;

/// Warnings kept for each file; the rest are only counted.
const MOST_WARNINGS: usize = 100;

/// What became of one file. It prints as one line.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ImportSummary {
    pub source: String,
    /// `None` where nothing was stored.
    pub id: Option<ImportId>,
    pub counts: Counts,
    /// Each names its file, line and cause.
    pub warnings: Vec<String>,
    /// Why the file was refused, starting with its name.
    pub failure: Option<String>,
    /// It was refused for being in no format of ours.
    pub is_not_data: bool,
    /// Some record had neither a name nor a type.
    pub has_undescribed: bool,
}

impl ImportSummary {
    pub(super) fn new(name: &str) -> Self {
        Self { source: harmless(name).into(), ..Self::default() }
    }

    pub(super) fn refused(name: &str, cause: &dyn fmt::Display) -> Self {
        let summary = Self::new(name);
        Self { failure: Some(format!("{}: {cause}", summary.source)), ..summary }
    }

    /// Counts a note, and keeps its words unless there are too many already.
    pub(super) fn note(&mut self, note: &Note) {
        self.counts.repaired += i64::from(note.outcome == Outcome::Repaired);
        self.counts.skipped += i64::from(note.outcome == Outcome::Skipped);
        match self.warnings.len() {
            ..MOST_WARNINGS => self.warnings.push(note.to_string()),
            MOST_WARNINGS => self.warnings.push(format!("{}: the rest are only counted", self.source)),
            _ => {}
        }
    }

    pub(super) fn refuse(&mut self, refusal: &ReadError) {
        // The refusal repeats the first cause.
        self.warnings.retain(|warning| !warning.starts_with(&format!("{}: skipped", refusal.place)));
        (self.counts, self.failure) = (Counts::default(), Some(refusal.to_string()));
        self.is_not_data = refusal.is_not_data;
    }
}

impl fmt::Display for ImportSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.failure {
            Some(failure) => f.write_str(failure),
            None => write!(f, "{}: {}", self.source, self.counts),
        }
    }
}
