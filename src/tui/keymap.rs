//! Keys by name, and the bindings with the user's changes.

use super::bindings::{Action, BINDINGS, Binding, Scope};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

const NAMED: [(&str, KeyCode); 16] = [
    ("enter", KeyCode::Enter),
    ("esc", KeyCode::Esc),
    ("space", KeyCode::Char(' ')),
    ("tab", KeyCode::Tab),
    ("shift-tab", KeyCode::BackTab),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("insert", KeyCode::Insert),
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
];
const PREFIXES: [(&str, KeyModifiers); 2] = [("ctrl-", KeyModifiers::CONTROL), ("alt-", KeyModifiers::ALT)];

/// Shift is no part of it, since it shows in the character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Key(KeyCode, KeyModifiers);

impl Key {
    pub const INTERRUPT: Self = Self(KeyCode::Char('c'), KeyModifiers::CONTROL);
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        Self(event.code, event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT))
    }
}

impl From<Key> for KeyEvent {
    fn from(Key(code, modifiers): Key) -> Self {
        Self::new(code, modifiers)
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut name, mut modifiers) = (text, KeyModifiers::NONE);
        for (prefix, modifier) in PREFIXES {
            if let Some(rest) = name.strip_prefix(prefix) {
                (name, modifiers) = (rest, modifiers | modifier);
            }
        }
        let named = NAMED.iter().find(|(known, _)| *known == name).map(|&(_, code)| code);
        let function = name.strip_prefix('f').and_then(|n| n.parse().ok()).filter(|n| (1..=12).contains(n));
        let code = named.or(function.map(KeyCode::F)).or(name.parse().ok().map(KeyCode::Char));
        code.map(|code| Self(code, modifiers)).ok_or_else(|| {
            format!("{text:?} is not a key; write one as \"x\", \"enter\", \"f5\" or \"ctrl-x\"")
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        PREFIXES
            .iter()
            .filter(|(_, modifier)| self.1.contains(*modifier))
            .try_for_each(|(prefix, _)| f.write_str(prefix))?;
        match (NAMED.iter().find(|(_, code)| *code == self.0), self.0) {
            (Some((name, _)), _) => f.write_str(name),
            (_, KeyCode::F(n)) => write!(f, "f{n}"),
            (_, code) => write!(f, "{code}"),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Keymap(Vec<(Binding, Vec<Key>)>);

impl Default for Keymap {
    fn default() -> Self {
        Self::with(&BTreeMap::new())
    }
}

impl Keymap {
    /// The user's keys replace an action's own, and outrank any other action's.
    pub fn with(changes: &BTreeMap<Action, Vec<Key>>) -> Self {
        let keys = |binding: &Binding| match changes.get(&binding.action) {
            Some(keys) => keys.clone(),
            None => {
                let defaults = binding.keys.split(' ').filter_map(|name| name.parse().ok());
                defaults.filter(|key| !changes.values().flatten().any(|taken| taken == key)).collect()
            }
        };
        Self(BINDINGS.iter().map(|binding| (*binding, keys(binding))).collect())
    }

    /// The bindings of these scopes, in the scopes' order.
    pub fn within<'a>(&'a self, scopes: &'a [Scope]) -> impl Iterator<Item = &'a (Binding, Vec<Key>)> {
        scopes.iter().flat_map(|scope| {
            self.0.iter().filter(move |(binding, keys)| binding.scope == *scope && !keys.is_empty())
        })
    }

    pub fn action(&self, scopes: &[Scope], key: Key) -> Option<Action> {
        self.within(scopes).find(|(_, keys)| keys.contains(&key)).map(|(binding, _)| binding.action)
    }

    /// The key to name in a message.
    pub fn key(&self, action: Action) -> String {
        let bound = self.within(Scope::ALL).find(|(binding, _)| binding.action == action);
        bound.map_or(format!("({action})"), |(_, keys)| keys[0].to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_key_reads_and_prints_as_written() {
        for name in BINDINGS.iter().flat_map(|binding| binding.keys.split(' ')).chain(["f5", "ctrl-alt-up"]) {
            assert_eq!(name.parse::<Key>().unwrap().to_string(), name);
        }
        assert!("ctrl-".parse::<Key>().is_err() && "xy".parse::<Key>().is_err());
    }

    #[test]
    fn the_users_key_replaces_the_default_and_outranks_other_actions() {
        let key = |name: &str| name.parse::<Key>().unwrap();
        let keymap = Keymap::with(&BTreeMap::from([(Action::Quit, vec![key("x")])]));
        let action = |name| keymap.action(&[Scope::Family, Scope::Everywhere], key(name));
        assert_eq!([action("x"), action("q"), action("f")], [Some(Action::Quit), None, Some(Action::Flag)]);
    }
}
