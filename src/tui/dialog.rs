//! What can be put in front of a view: a line to type, a menu, a form, or text to read.

use super::form::Form;
use super::listing::{About, Cursor};
use crate::family::FamilyId;
use crate::jobs::documents::Document;
use crate::orbit::{ObjectId, ObjectType};
use crate::view_model::{Axes, Space};
use std::path::PathBuf;
use tui_input::Input;

pub enum Dialog {
    Prompt(Prompt),
    Menu(Menu),
    Form(Form),
    Text(Text),
}

/// What a typed line is for.
pub enum Purpose {
    /// With the filter to go back to.
    Filter(String),
    Name(About),
    /// One more.
    Note(About),
    /// All of them, with what they were when the line was opened.
    Notes(About, String),
    Add(FamilyId),
    Parent(FamilyId),
    Date(FamilyId),
    /// With the type for records that give none.
    Import(Option<ObjectType>),
    Save(Box<Document>),
}

pub struct Prompt {
    pub purpose: Purpose,
    pub title: String,
    pub input: Input,
    /// Shown below the line: an example, or the names that would complete it.
    pub remark: String,
    pub error: Option<String>,
}

#[derive(Clone)]
pub enum Choice {
    Sort(&'static str),
    Axes(Axes),
    Space(Space),
    Against(Option<FamilyId>),
    Add(FamilyId, ObjectId),
    /// The first takes in the second.
    Merge(FamilyId, FamilyId),
    Export(Document),
    Brief,
    Replace(Document, PathBuf),
    Nothing,
}

pub struct Menu {
    pub title: String,
    items: Vec<(String, Choice)>,
    /// Typing narrows the items to those with every word typed.
    pub search: Input,
    pub cursor: Cursor,
}

pub struct Text {
    pub title: String,
    /// Headings, which may be empty, and their text. A heading with no text starts a section.
    pub sections: Vec<(String, String)>,
    pub cursor: Cursor,
    pub is_error: bool,
    /// The dialog that an error interrupted.
    pub covered: Option<Box<Dialog>>,
}

impl Dialog {
    pub fn prompt(purpose: Purpose, title: impl Into<String>, text: &str, remark: &str) -> Self {
        Self::Prompt(Prompt {
            purpose,
            title: title.into(),
            input: text.into(),
            remark: remark.into(),
            error: None,
        })
    }

    pub fn menu(title: impl Into<String>, items: Vec<(String, Choice)>, current: Option<usize>) -> Self {
        let mut cursor = Cursor::default();
        cursor.at = current.unwrap_or(0);
        Self::Menu(Menu { title: title.into(), items, search: Input::default(), cursor })
    }

    pub fn text(title: impl Into<String>, sections: Vec<(String, String)>, is_error: bool) -> Self {
        Self::Text(Text { title: title.into(), sections, cursor: Cursor::default(), is_error, covered: None })
    }

    /// These keys are fixed, since a rebound letter could not be typed.
    pub fn hints(&self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Prompt(Prompt { purpose: Purpose::Import(_), .. }) => &[
                ("tab", "complete"),
                ("up down", "type"),
                ("enter", "accept"),
                ("ctrl-u", "clear"),
                ("esc", "cancel"),
            ],
            Self::Prompt(Prompt { purpose: Purpose::Save(_), .. }) => {
                &[("tab", "complete"), ("enter", "accept"), ("ctrl-u", "clear"), ("esc", "cancel")]
            }
            Self::Prompt(_) => &[("enter", "accept"), ("ctrl-u", "clear"), ("esc", "cancel")],
            Self::Menu(_) => {
                &[("type", "to search"), ("up down", "move"), ("enter", "choose"), ("esc", "cancel")]
            }
            Self::Form(_) => &[
                ("up down", "field"),
                ("left right", "choose"),
                ("type", "to replace"),
                ("enter", "run"),
                ("esc", "cancel"),
            ],
            Self::Text(_) => &[("up down", "scroll"), ("esc", "close")],
        }
    }
}

impl Menu {
    pub fn shown(&self) -> Vec<&(String, Choice)> {
        let search = self.search.value().to_lowercase();
        let matches = |label: String| search.split_whitespace().all(|word| label.contains(word));
        self.items.iter().filter(|(label, _)| matches(label.to_lowercase())).collect()
    }

    pub fn width(&self) -> usize {
        self.items.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0)
    }

    /// Whether the items are fixed words, rather than families.
    pub fn is_short(&self) -> bool {
        !self.items.iter().any(|(_, choice)| matches!(choice, Choice::Against(_) | Choice::Add(..)))
    }

    pub fn height(&self) -> usize {
        self.items.len()
    }
}
