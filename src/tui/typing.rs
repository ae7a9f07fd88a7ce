//! The keys of a line that is being typed.

use super::bindings::Action;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::{Input, InputRequest};

/// The movement that a key means where letters are typed.
pub fn movement(key: KeyEvent) -> Option<Action> {
    match (key.code, key.modifiers == KeyModifiers::CONTROL) {
        (KeyCode::Up | KeyCode::BackTab, _) | (KeyCode::Char('p'), true) => Some(Action::Up),
        (KeyCode::Down | KeyCode::Tab, _) | (KeyCode::Char('n'), true) => Some(Action::Down),
        (KeyCode::PageUp, _) => Some(Action::PageUp),
        (KeyCode::PageDown, _) => Some(Action::PageDown),
        _ => None,
    }
}

/// Edits a line with a key or pasted text, as readline would.
pub fn edit(input: &mut Input, event: &crossterm::event::Event) {
    if let crossterm::event::Event::Paste(text) = event {
        let (before, after): (String, String) = (
            input.value().chars().take(input.cursor()).collect(),
            input.value().chars().skip(input.cursor()).collect(),
        );
        let before = before + &crate::text::harmless(text.trim_end_matches(['\r', '\n']));
        *input = Input::new(format!("{before}{after}")).with_cursor(before.chars().count());
    } else if let Some(request) = tui_input::backend::crossterm::to_input_request(event)
        && !matches!(request, InputRequest::InsertChar(c) if c.is_control())
    {
        input.handle(request);
    }
}
