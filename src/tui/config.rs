//! The optional config file.

use super::bindings::Action;
use super::keymap::{Key, Keymap};
use super::theme::Theme;
use crate::plot::Marker;
use anyhow::{Context, Result, anyhow};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Debug, Clone)]
pub struct Config {
    pub theme: Theme,
    pub marker: Marker,
    /// Off by default, since capturing the mouse stops it selecting text.
    pub mouse: bool,
    pub keymap: Keymap,
}

impl Default for Config {
    fn default() -> Self {
        Self { theme: Theme::Any, marker: Marker::Braille, mouse: false, keymap: Keymap::default() }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    theme: Option<String>,
    marker: Option<String>,
    #[serde(default)]
    mouse: bool,
    #[serde(default)]
    keys: BTreeMap<String, Keys>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a key in quotes, or a list of them")]
enum Keys {
    One(String),
    Several(Vec<String>),
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(anyhow::Error::from);
        text.and_then(|text| Self::parse(&text)).with_context(|| path.display().to_string())
    }

    fn parse(text: &str) -> Result<Self> {
        let file: File = toml::from_str(text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            anyhow!("line {}: {}", before.matches('\n').count() + 1, error.message())
        })?;
        let mut changes = BTreeMap::new();
        for (name, keys) in file.keys {
            let names = match keys {
                Keys::One(name) => vec![name],
                Keys::Several(names) => names,
            };
            let keys: Result<Vec<Key>, _> = names.iter().map(|name| name.parse()).collect();
            changes.insert(one_of("action", &name, Action::ALL)?, keys.map_err(anyhow::Error::msg)?);
        }
        Ok(Self {
            theme: file.theme.map_or(Ok(Theme::Any), |word| one_of("theme", &word, Theme::ALL))?,
            marker: file.marker.map_or(Ok(Marker::Braille), |word| one_of("marker", &word, Marker::ALL))?,
            mouse: file.mouse,
            keymap: Keymap::with(&changes),
        })
    }
}

fn one_of<T: Copy + ToString>(what: &str, word: &str, all: &[T]) -> Result<T> {
    let words: Vec<_> = all.iter().map(T::to_string).collect();
    let place = words.iter().position(|known| known == word);
    place
        .map(|place| all[place])
        .with_context(|| format!("there is no {what} {word:?}; choose from {}", words.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manuals_example_is_read() {
        let page = include_str!("../../docs/keys.md");
        let config =
            Config::parse(page.split("```").find_map(|block| block.strip_prefix("toml")).unwrap()).unwrap();
        assert_eq!((config.theme, config.marker, config.mouse), (Theme::Dark, Marker::Block, true));
        assert_eq!(config.keymap.key(Action::Flag), "*");
    }

    #[test]
    fn mistakes_are_named() {
        for (text, expected) in [
            ("\ncolour = 1", "line 2: unknown field `colour`"),
            ("theme = 'pink'", "choose from any, dark, light, mono"),
            ("[keys]\nflg = 'x'", "no action \"flg\""),
            ("[keys]\nflag = 'hyper-x'", "\"hyper-x\" is not a key"),
            ("[keys]\nflag = 3", "a key in quotes"),
        ] {
            let error = Config::parse(text).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
}
