//! Keeps the source in its layers: a folder uses only those above it in lib.rs, and the pure ones do no input or output.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

use std::fs;
use std::path::{Path, PathBuf};

const LAST_PURE: &str = "plot";
const IMPURE: [&str; 9] =
    ["std::fs", "std::io", "std::net", "std::env", "std::process", "println!", "clap", "anyhow", "now()"];
/// Crates, and the only layers that may name them.
const CONFINED: [(&str, &[&str]); 5] = [
    ("rusqlite", &["catalogue"]),
    ("ureq", &["sources"]),
    ("ratatui", &["tui"]),
    ("crossterm", &["tui", "cli"]),
    ("indicatif", &["tui", "cli"]),
];

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")].into_iter().filter(|file| file.exists()).collect(),
    }
}

/// Without its tests and comments.
fn code(file: &Path) -> String {
    let text = if file.ends_with("tests.rs") { String::new() } else { fs::read_to_string(file).unwrap() };
    let lines = text.split("\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

#[test]
fn every_layer_keeps_to_its_place() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code(&source.join("lib.rs"));
    let layers: Vec<&str> =
        root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let last_pure = layers.iter().position(|&layer| layer == LAST_PURE).unwrap();
    let mut faults = Vec::new();
    for (depth, layer) in layers.iter().enumerate() {
        let mut banned: Vec<String> =
            layers[depth + 1..].iter().map(|below| format!("crate::{below}")).collect();
        banned.push("crate::{".into());
        banned.extend(IMPURE.iter().filter(|_| depth <= last_pure).map(|word| word.to_string()));
        banned.extend(
            CONFINED.iter().filter(|(_, homes)| !homes.contains(layer)).map(|(name, _)| format!("{name}::")),
        );
        let files = files(&source.join(layer));
        assert!(!files.is_empty(), "{layer} has no source");
        for file in files {
            let code = code(&file);
            faults.extend(
                banned
                    .iter()
                    .filter(|word| code.contains(*word))
                    .map(|word| format!("{}: {word}", file.display())),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
