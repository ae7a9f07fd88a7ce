//! The list of keys, and the glossary.

use super::App;
use crate::tui::bindings::{Action, Scope};
use crate::tui::dialog::Dialog;

impl App {
    /// The keys of this page come first.
    pub(super) fn help(&mut self) {
        let here = self.scopes();
        let mut sections = Vec::new();
        for scope in here.iter().chain(Scope::ALL.iter().filter(|scope| !here.contains(scope))) {
            sections.push((scope.to_string(), String::new()));
            for (binding, keys) in self.config.keymap.within(std::slice::from_ref(scope)) {
                let keys: Vec<_> = keys.iter().take(2).map(ToString::to_string).collect();
                sections.push((keys.join(" "), binding.help.into()));
            }
        }
        sections.push(("Marks in tables".into(), String::new()));
        sections.extend(crate::tui::draw::MARKS.map(|(_, mark, meaning)| (mark.into(), meaning.into())));
        let title = format!("Keys; {} explains the terms", self.config.keymap.key(Action::Terms));
        self.dialog = Some(Dialog::text(title, sections, false));
    }

    pub(super) fn terms(&mut self) {
        self.dialog = Some(Dialog::text("Terms", terms().collect(), false));
    }
}

/// The rows of the manual's table, so that the two cannot differ.
fn terms() -> impl Iterator<Item = (String, String)> {
    let rows = include_str!("../../../docs/terms.md").lines().filter_map(|line| {
        let (term, meaning) = line.strip_prefix("| ")?.strip_suffix(" |")?.split_once(" | ")?;
        Some((term.replace('`', ""), meaning.replace('`', "")))
    });
    rows.skip(1)
}
