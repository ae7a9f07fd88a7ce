//! The analyst's rulings on families: a log, so that each can be undone.

use super::stored::{Stored, StoredRow};
use super::{Catalogue, Result};
use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId, word_enum};
use rusqlite::types::{FromSqlError, Type};
use rusqlite::{OptionalExtension, Row};
use std::fmt;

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
    Note(String),
    Add(ObjectId),
    Remove(ObjectId),
    /// `None` goes back to the program's own.
    Parent(Option<ObjectId>),
    Date(Option<Epoch>),
    /// Takes in another family, which had these members.
    Merge(FamilyId, Vec<ObjectId>),
    /// Makes the decision's members, which were in this family, one of their own.
    Split(FamilyId),
}

impl VerdictEdit {
    /// As stored and exported.
    pub fn kind_and_value(&self) -> (&'static str, String) {
        match self {
            Self::Status(status) => ("status", status.map_or("", Status::word).into()),
            Self::Name(name) => ("name", name.clone()),
            Self::Note(note) => ("note", note.clone()),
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
    pub family: FamilyId,
    /// The members that clustering had given the family, by which it is known again in a later run.
    pub members: Vec<ObjectId>,
    pub ruling: VerdictEdit,
}

impl fmt::Display for VerdictEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = self.family;
        match (&self.ruling, self.ruling.kind_and_value()) {
            (_, (kind, value)) if value.is_empty() => write!(f, "cleared the {kind} of F{id}"),
            (VerdictEdit::Status(_), (_, status)) => write!(f, "{status} F{id}"),
            (VerdictEdit::Name(name), _) => write!(f, "named F{id} {name}"),
            (VerdictEdit::Note(_), _) => write!(f, "wrote a note on F{id}"),
            (VerdictEdit::Add(object), _) => write!(f, "added {object} to F{id}"),
            (VerdictEdit::Remove(object), _) => write!(f, "removed {object} from F{id}"),
            (VerdictEdit::Parent(_), (_, parent)) => write!(f, "made {parent} the parent of F{id}"),
            (VerdictEdit::Date(_), (_, date)) => write!(f, "dated F{id} {date:.10}"),
            (VerdictEdit::Merge(other, _), _) => write!(f, "merged F{other} into F{id}"),
            (VerdictEdit::Split(other), _) => {
                write!(f, "split F{id}, with {} members, from F{other}", self.members.len())
            }
        }
    }
}

const DECISION: &str = "made_us, family_id, members, kind, value";

fn decision_from(row: &Row) -> rusqlite::Result<VerdictEntry> {
    let unreadable = |column| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, FromSqlError::InvalidType.into())
    };
    let members = serde_json::from_str(&row.get::<_, String>(2)?).map_err(|_| unreadable(2))?;
    let ruling = VerdictEdit::from_kind_and_value(&row.get::<_, String>(3)?, row.get(4)?)
        .ok_or_else(|| unreadable(3))?;
    Ok(VerdictEntry { made: row.stored(0)?, family: row.get(1)?, members, ruling })
}

impl Catalogue {
    /// Those in force, oldest first.
    pub fn decisions(&self) -> Result<Vec<VerdictEntry>> {
        let mut statement = self
            .connection
            .prepare_cached(&format!("SELECT {DECISION} FROM verdicts WHERE NOT undone ORDER BY id"))?;
        Ok(statement.query_map([], decision_from)?.collect::<Result<_, _>>()?)
    }

    /// All or none. What was undone can then no longer be redone.
    pub fn decide(&mut self, decisions: &[VerdictEntry]) -> Result<()> {
        let transaction = self.write()?;
        transaction.execute("DELETE FROM verdicts WHERE undone", [])?;
        for decision in decisions {
            let (kind, value) = decision.ruling.kind_and_value();
            let members = serde_json::Value::from(&decision.members[..]).to_string();
            transaction.execute(
                &format!("INSERT INTO verdicts ({DECISION}, undone) VALUES (?, ?, ?, ?, ?, 0)"),
                (Stored(decision.made), decision.family, members, kind, value),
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
        let turned = transaction.query_row(&sql, [], decision_from).optional()?;
        transaction.commit()?;
        Ok(turned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decisions_come_back_as_made_and_are_undone_in_reverse() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let rulings = [
            VerdictEdit::Status(None),
            VerdictEdit::Note("'); DROP TABLE verdicts; --".into()),
            VerdictEdit::Remove(7),
        ];
        let made =
            rulings.map(|ruling| VerdictEntry { made: Epoch::J2000, family: 3, members: vec![7, 8], ruling });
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
