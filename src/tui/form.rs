//! A column of blanks to fill in.

use super::bindings::Action;
use super::typing::{edit, movement};
use crossterm::event::{Event, KeyCode, KeyModifiers};
use std::fmt::Display;
use std::str::FromStr;
use tui_input::Input;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Clustering,
    Simulation,
    Fetch,
    Density,
    Risk,
    Approaches,
    Brief,
}

#[derive(Clone)]
pub struct Blank {
    pub label: &'static str,
    pub input: Input,
    /// Empty where any text is taken.
    pub options: Vec<&'static str>,
    pub secret: bool,
    pub remark: &'static str,
    /// What it means when it is empty.
    pub default: &'static str,
    /// It is shown only while the blank with this label has this value.
    condition: Option<(&'static str, &'static str)>,
}

impl Blank {
    pub fn text(label: &'static str, value: impl ToString, remark: &'static str) -> Self {
        Self {
            label,
            input: value.to_string().into(),
            options: Vec::new(),
            secret: false,
            remark,
            default: "",
            condition: None,
        }
    }

    pub fn choice(
        label: &'static str,
        options: impl IntoIterator<Item = &'static str>,
        remark: &'static str,
    ) -> Self {
        let options: Vec<_> = options.into_iter().collect();
        let first = Self::text(label, options[0], remark);
        Self { options, ..first }
    }

    pub fn secret(self) -> Self {
        Self { secret: true, ..self }
    }

    pub fn or_else(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    pub fn when(self, label: &'static str, value: &'static str) -> Self {
        Self { condition: Some((label, value)), ..self }
    }
}

#[derive(Clone)]
pub struct Form {
    pub topic: Topic,
    pub title: &'static str,
    pub blanks: Vec<Blank>,
    /// The label of the blank that keys go to.
    pub current: &'static str,
    /// Whether the next character replaces the text, as it does on arriving at a blank.
    pub replacing: bool,
    pub error: Option<String>,
}

impl Form {
    pub fn new(topic: Topic, title: &'static str, blanks: Vec<Blank>) -> Self {
        Self { topic, title, current: blanks[0].label, blanks, replacing: true, error: None }
    }

    pub fn shown(&self) -> impl Iterator<Item = &Blank> {
        self.blanks
            .iter()
            .filter(|blank| blank.condition.is_none_or(|(label, value)| self.value(label) == value))
    }

    pub fn value(&self, label: &str) -> &str {
        self.blanks.iter().find(|blank| blank.label == label).map_or("", |blank| blank.input.value())
    }

    pub fn set(&mut self, label: &str, value: impl ToString) {
        if let Some(blank) = self.blanks.iter_mut().find(|blank| blank.label == label) {
            blank.input = value.to_string().into();
        }
    }

    /// The blank's value, or else a complaint, with the cursor sent to the blank.
    pub fn read<T, E: Display>(
        &mut self,
        label: &'static str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, String> {
        let parsed = parse(self.value(label).trim()).map_err(|cause| format!("{label}: {cause}"));
        parsed.inspect_err(|_| (self.current, self.replacing) = (label, true))
    }

    /// `None` if it is empty.
    pub fn optional<T, E: Display>(
        &mut self,
        label: &'static str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, String> {
        self.read(label, |text| (!text.is_empty()).then(|| parse(text)).transpose())
    }

    pub fn number(&mut self, label: &'static str) -> Result<f64, String> {
        self.read(label, |text| finite(text).ok_or("give a number, as 12 or 0.5"))
    }

    pub fn whole<T: FromStr>(&mut self, label: &'static str) -> Result<T, String> {
        self.read(label, |text| text.parse().or(Err("give a whole number")))
    }

    /// Gives the label of the blank that the input changed, if it did.
    pub fn handle(&mut self, input: &Event) -> Option<&'static str> {
        self.error = None;
        let key = input.as_key_event();
        if let Some(action) = key.and_then(movement) {
            let labels: Vec<_> = self.shown().map(|blank| blank.label).collect();
            self.current =
                neighbour(&labels, self.current, matches!(action, Action::Down | Action::PageDown));
            self.replacing = true;
            return None;
        }
        let blank = self.blanks.iter_mut().find(|blank| blank.label == self.current)?;
        let before = blank.input.value().to_owned();
        if blank.options.is_empty() {
            let typed = key.is_none_or(|key| {
                key.code.as_char().is_some() && !key.modifiers.contains(KeyModifiers::CONTROL)
            });
            if std::mem::take(&mut self.replacing) && typed {
                blank.input.reset();
            }
            edit(&mut blank.input, input);
        } else {
            let forward = match key?.code {
                KeyCode::Right | KeyCode::Char(' ' | 'l') => true,
                KeyCode::Left | KeyCode::Char('h') => false,
                _ => return None,
            };
            blank.input = neighbour(&blank.options, &before, forward).into();
        }
        (blank.input.value() != before).then_some(blank.label)
    }
}

pub fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The word after or before this one, going round.
fn neighbour(words: &[&'static str], word: &str, forward: bool) -> &'static str {
    let at = words.iter().position(|known| *known == word).unwrap_or(0);
    words[(at + if forward { 1 } else { words.len() - 1 }) % words.len()]
}
