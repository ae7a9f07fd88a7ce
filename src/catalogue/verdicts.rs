//! The analyst's verdicts on families and objects: a log, so that each can be undone.

use super::stored::{Stored, StoredRow};
use super::{Catalogue, Result};
use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId, word_enum};
use crate::text::counted;
use rusqlite::types::{FromSqlError, Type};
use rusqlite::{Connection, OptionalExtension, Row};
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

word_enum! {
    Status {
        Flagged = "flagged",
        Confirmed = "confirmed",
        Rejected = "rejected",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum VerdictEdit {
    Status(Option<Status>),
    Name(String),
    /// In place of all the notes so far.
    Note(String),
    /// After them.
    AddNote(String),
    Add(ObjectId),
    Remove(ObjectId),
    /// `None` goes back to the program's own.
    Parent(Option<ObjectId>),
    Date(Option<Epoch>),
    /// Takes in another family, which had these members. Its id is 0 if it was one of another catalogue.
    Merge(FamilyId, Vec<ObjectId>),
    /// Makes the decision's members, which were in this family, one of their own.
    Split(FamilyId),
}

impl VerdictEdit {
    pub fn suits_an_object(&self) -> bool {
        matches!(self, Self::Status(_) | Self::Name(_) | Self::Note(_) | Self::AddNote(_))
    }

    /// As stored and exported.
    pub fn kind_and_value(&self) -> (&'static str, String) {
        match self {
            Self::Status(status) => ("status", status.map_or("", Status::word).into()),
            Self::Name(name) => ("name", name.clone()),
            Self::Note(note) => ("note", note.clone()),
            Self::AddNote(note) => ("add-note", note.clone()),
            Self::Add(id) => ("add", id.to_string()),
            Self::Remove(id) => ("remove", id.to_string()),
            Self::Parent(id) => ("parent", id.map(|id| id.to_string()).unwrap_or_default()),
            Self::Date(epoch) => ("date", epoch.map(|epoch| epoch.to_string()).unwrap_or_default()),
            Self::Merge(id, members) => ("merge", serde_json::json!([id, members]).to_string()),
            Self::Split(id) => ("split", id.to_string()),
        }
    }

    fn from_kind_and_value(kind: &str, value: String) -> Option<Self> {
        match kind {
            "status" => Some(Self::Status(Status::from_word(&value))),
            "name" => Some(Self::Name(value)),
            "note" => Some(Self::Note(value)),
            "add-note" => Some(Self::AddNote(value)),
            "add" => value.parse().ok().map(Self::Add),
            "remove" => value.parse().ok().map(Self::Remove),
            "parent" => Some(Self::Parent(value.parse().ok())),
            "date" => Some(Self::Date(value.parse().ok())),
            "merge" => serde_json::from_str(&value).ok().map(|(id, members)| Self::Merge(id, members)),
            "split" => value.parse().ok().map(Self::Split),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct VerdictEntry {
    pub made: Epoch,
    /// Empty where unknown.
    pub author: String,
    /// 0 in a verdict on an object.
    pub family: FamilyId,
    pub object: Option<ObjectId>,
    /// The members that clustering had given the family, sorted, by which it is known again in a later run. Of an
    /// object, that alone.
    pub members: Arc<[ObjectId]>,
    pub edit: VerdictEdit,
}

impl fmt::Display for VerdictEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = self.object.map_or(format!("F{}", self.family), |id| format!("object {id}"));
        let size = counted(self.members.len(), "member");
        match (&self.edit, self.edit.kind_and_value()) {
            (_, (kind, value)) if value.is_empty() => write!(f, "cleared the {kind} of {subject}"),
            (VerdictEdit::Status(_), (_, status)) => write!(f, "{status} {subject}"),
            (VerdictEdit::Name(name), _) => write!(f, "named {subject} {name}"),
            (VerdictEdit::Note(_), _) => write!(f, "wrote a note on {subject}"),
            (VerdictEdit::AddNote(_), _) => write!(f, "added a note to {subject}"),
            (VerdictEdit::Add(object), _) => write!(f, "added {object} to {subject}"),
            (VerdictEdit::Remove(object), _) => write!(f, "removed {object} from {subject}"),
            (VerdictEdit::Parent(_), (_, parent)) => write!(f, "made {parent} the parent of {subject}"),
            (VerdictEdit::Date(_), (_, date)) => write!(f, "dated {subject} {date:.10}"),
            (VerdictEdit::Merge(0, ids), _) => {
                write!(f, "merged {} into {subject}", counted(ids.len(), "object"))
            }
            (VerdictEdit::Merge(other, _), _) => write!(f, "merged F{other} into {subject}"),
            (VerdictEdit::Split(0), _) => write!(f, "made {subject}, with {size}"),
            (VerdictEdit::Split(other), _) => write!(f, "split {subject}, with {size}, from F{other}"),
        }
    }
}

/// Whoever runs the program: `ORBKIN_AUTHOR`, or else the login name.
pub fn default_author() -> String {
    ["ORBKIN_AUTHOR", "USER", "USERNAME"].iter().find_map(|name| std::env::var(name).ok()).unwrap_or_default()
}

const DECISION: &str = "made_us, family_id, members, kind, value, author, object_id";
/// Stored in place of members that are those of the family's entry before.
const AS_BEFORE: &str = "[]";

fn decision_from(row: &Row) -> rusqlite::Result<VerdictEntry> {
    let unreadable = |column| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, FromSqlError::InvalidType.into())
    };
    let members: Vec<ObjectId> =
        serde_json::from_str(&row.get::<_, String>(2)?).map_err(|_| unreadable(2))?;
    let edit = VerdictEdit::from_kind_and_value(&row.get::<_, String>(3)?, row.get(4)?)
        .ok_or_else(|| unreadable(3))?;
    let (made, family, author, object) = (row.stored(0)?, row.get(1)?, row.get(5)?, row.get(6)?);
    Ok(VerdictEntry { made, author, family, object, members: members.into(), edit })
}

/// The members that a family's last entry in force stands for.
fn last_members(connection: &Connection, family: FamilyId) -> rusqlite::Result<Option<Arc<[ObjectId]>>> {
    let sql = format!(
        "SELECT {DECISION} FROM verdicts WHERE family_id = ? AND members <> ? AND NOT undone ORDER BY id DESC LIMIT 1"
    );
    Ok(connection.query_row(&sql, (family, AS_BEFORE), decision_from).optional()?.map(|last| last.members))
}

impl Catalogue {
    /// Those in force, oldest first.
    pub fn decisions(&self) -> Result<Vec<VerdictEntry>> {
        let mut statement = self
            .connection
            .prepare_cached(&format!("SELECT {DECISION} FROM verdicts WHERE NOT undone ORDER BY id"))?;
        let mut decisions: Vec<_> = statement.query_map([], decision_from)?.collect::<Result<_, _>>()?;
        let mut last = HashMap::<FamilyId, Arc<[ObjectId]>>::new();
        for decision in &mut decisions {
            let members = last.entry(decision.family).or_default();
            match decision.members.is_empty() {
                true => decision.members = members.clone(),
                false => *members = decision.members.clone(),
            }
        }
        Ok(decisions)
    }

    /// All or none. What was undone can then no longer be redone.
    pub fn decide(&mut self, decisions: &[VerdictEntry]) -> Result<()> {
        let transaction = self.write()?;
        transaction.execute("DELETE FROM verdicts WHERE undone", [])?;
        let mut last = HashMap::new();
        for VerdictEntry { made, author, family, object, members, edit } in decisions {
            let before = match last.insert(family, members) {
                Some(before) => Some(before.clone()),
                None => last_members(&transaction, *family)?,
            };
            let members = match before.as_ref() == Some(members) {
                true => AS_BEFORE.into(),
                false => serde_json::Value::from(&members[..]).to_string(),
            };
            let (kind, value) = edit.kind_and_value();
            transaction.execute(
                &format!("INSERT INTO verdicts ({DECISION}, undone) VALUES (?, ?, ?, ?, ?, ?, ?, 0)"),
                (Stored(*made), family, members, kind, value, author, object),
            )?;
        }
        Ok(transaction.commit()?)
    }

    /// Takes back the last decision, and gives it.
    pub fn undo(&mut self) -> Result<Option<VerdictEntry>> {
        self.turn("SELECT max(id) FROM verdicts WHERE NOT undone")
    }

    /// Restores the decision that was undone last, and gives it.
    pub fn redo(&mut self) -> Result<Option<VerdictEntry>> {
        self.turn("SELECT min(id) FROM verdicts WHERE undone")
    }

    fn turn(&mut self, which: &str) -> Result<Option<VerdictEntry>> {
        let transaction = self.write()?;
        let sql =
            format!("UPDATE verdicts SET undone = NOT undone WHERE id = ({which}) RETURNING {DECISION}");
        let mut turned = transaction.query_row(&sql, [], decision_from).optional()?;
        if let Some(decision) = turned.as_mut().filter(|decision| decision.members.is_empty()) {
            decision.members = last_members(&transaction, decision.family)?.unwrap_or_default();
        }
        transaction.commit()?;
        Ok(turned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(members: &[ObjectId], edit: VerdictEdit) -> VerdictEntry {
        let (made, author) = (Epoch::J2000, "analyst".into());
        VerdictEntry { made, author, family: 3, object: None, members: members.into(), edit }
    }

    #[test]
    fn members_are_stored_again_only_when_they_have_changed() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let made =
            [&[7, 8][..], &[7, 8], &[7, 8], &[7, 9], &[7, 9]].map(|ids| entry(ids, VerdictEdit::Remove(7)));
        made.chunks(2).for_each(|some| catalogue.decide(some).unwrap());
        assert_eq!(catalogue.decisions().unwrap(), made);
        let sql = "SELECT group_concat(members, '') FROM verdicts";
        let stored: String = catalogue.connection.query_row(sql, [], |row| row.get(0)).unwrap();
        assert_eq!(stored, "[7,8][][][7,9][]");
    }

    #[test]
    fn decisions_come_back_as_made_and_are_undone_in_reverse() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let edits = [
            VerdictEdit::Status(None),
            VerdictEdit::Note("'); DROP TABLE verdicts; --".into()),
            VerdictEdit::Remove(7),
        ];
        let made = edits.map(|edit| entry(&[7, 8], edit));
        catalogue.decide(&made).unwrap();
        assert_eq!(catalogue.decisions().unwrap(), made);

        assert_eq!(catalogue.undo().unwrap().as_ref(), Some(&made[2]));
        assert_eq!(catalogue.undo().unwrap().as_ref(), Some(&made[1]));
        assert_eq!(catalogue.redo().unwrap().as_ref(), Some(&made[1]));
        assert_eq!(catalogue.decisions().unwrap(), made[..2]);
        catalogue.decide(&made[..1]).unwrap();
        assert_eq!(catalogue.redo().unwrap(), None);
    }
}
