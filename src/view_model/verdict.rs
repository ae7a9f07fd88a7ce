//! What the analyst has made of a family, and what clustering has done to it since.

use crate::catalogue::{Status, VerdictEdit, VerdictEntry};
use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId};
use std::collections::BTreeSet;
use std::fmt;

/// Stands between the notes on one subject.
pub const NOTE_SEPARATOR: &str = " | ";

/// How a family's members differ from those at an earlier time.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct MemberChange {
    pub joined: Vec<ObjectId>,
    pub left: Vec<ObjectId>,
}

impl MemberChange {
    /// Both lists are sorted, and so are those of the result.
    pub fn between(before: &[ObjectId], now: &[ObjectId]) -> Self {
        let only_in = |one: &[ObjectId], other: &[ObjectId]| {
            one.iter().copied().filter(|id| other.binary_search(id).is_err()).collect()
        };
        Self { joined: only_in(now, before), left: only_in(before, now) }
    }

    pub fn count(&self) -> usize {
        self.joined.len() + self.left.len()
    }

    pub fn is_none(&self) -> bool {
        self.count() == 0
    }
}

impl fmt::Display for MemberChange {
    /// `+3 -1`, or nothing.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            [('+', self.joined.len()), ('-', self.left.len())].into_iter().filter(|&(_, count)| count > 0);
        f.write_str(&parts.map(|(sign, count)| format!("{sign}{count}")).collect::<Vec<_>>().join(" "))
    }
}

/// The sum of the analyst's verdicts on one family or object.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Verdict {
    pub status: Option<Status>,
    /// Whether a flag lies under its confirmation or rejection.
    pub was_flagged: bool,
    pub name: String,
    /// Every note, oldest first.
    pub note: String,
    pub added: BTreeSet<ObjectId>,
    pub removed: BTreeSet<ObjectId>,
    /// In place of the program's.
    pub parent: Option<ObjectId>,
    pub date: Option<Epoch>,
    /// The objects that came with other families that were merged into it.
    pub merged: BTreeSet<ObjectId>,
    pub split_from: Option<FamilyId>,
    /// Whoever made a verdict, in order of their first.
    pub authors: Vec<String>,
    /// Each verdict in words that start with its author, and its time.
    pub log: Vec<(Epoch, String)>,
    /// The time of the last.
    pub made: Option<Epoch>,
    /// What clustering has done to the family since then.
    pub since: MemberChange,
}

impl Verdict {
    /// Logs any verdict, and applies those that an object can have too.
    pub(super) fn record(&mut self, decision: &VerdictEntry) {
        match &decision.edit {
            VerdictEdit::Status(status) => self.set_status(*status),
            VerdictEdit::Name(name) => self.name.clone_from(name),
            VerdictEdit::AddNote(note) if !self.note.is_empty() => {
                self.note += &format!("{NOTE_SEPARATOR}{note}")
            }
            VerdictEdit::Note(note) | VerdictEdit::AddNote(note) => self.note.clone_from(note),
            _ => {}
        }
        let author = &decision.author;
        if !author.is_empty() && !self.authors.contains(author) {
            self.authors.push(author.clone());
        }
        self.log
            .push((decision.made, format!("{} {decision}", if author.is_empty() { "you" } else { author })));
        self.made = Some(decision.made);
    }

    /// Whether it already says what this status, name or note would.
    pub fn says(&self, edit: &VerdictEdit) -> bool {
        match edit {
            VerdictEdit::Status(status) => *status == self.status,
            VerdictEdit::Name(name) => *name == self.name,
            VerdictEdit::Note(note) => *note == self.note,
            VerdictEdit::AddNote(note) => {
                note.split(NOTE_SEPARATOR).all(|part| self.note.split(NOTE_SEPARATOR).any(|own| own == part))
            }
            _ => false,
        }
    }

    /// Confirming what was flagged keeps it among the flagged.
    pub fn is_flagged(&self) -> bool {
        matches!(self.status, Some(Status::Flagged | Status::Confirmed))
    }

    fn set_status(&mut self, status: Option<Status>) {
        let is_final = matches!(status, Some(Status::Confirmed | Status::Rejected));
        self.was_flagged = is_final && (self.was_flagged || self.status == Some(Status::Flagged));
        self.status = status;
    }

    pub fn is_blank(&self) -> bool {
        self.status.is_none()
            && self.name.is_empty()
            && self.note.is_empty()
            && self.added.is_empty()
            && self.removed.is_empty()
            && self.merged.is_empty()
            && (self.parent, self.date, self.split_from) == (None, None, None)
    }
}
