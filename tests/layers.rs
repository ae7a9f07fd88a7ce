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

/// The modules that a file declares, in its order.
fn modules(file: &Path) -> Vec<String> {
    let declared =
        |line: &str| Some(line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';')?.into());
    code(file).lines().filter_map(declared).filter(|name| name != "tests").collect()
}

/// Each place where a module has one of these words.
fn uses(module: &Path, banned: &[String]) -> Vec<String> {
    let files = files(module);
    assert!(!files.is_empty(), "{} has no source", module.display());
    let faults = |file: &PathBuf| -> Vec<String> {
        let code = code(file);
        banned
            .iter()
            .filter(|word| code.contains(*word))
            .map(|word| format!("{}: {word}", file.display()))
            .collect()
    };
    files.iter().flat_map(faults).collect()
}

#[test]
fn the_parts_of_family_keep_their_order() {
    let family = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/family");
    let mut faults = Vec::new();
    for folder in ["", "convergence", "model", "search", "designators"].map(|name| family.join(name)) {
        let parts = modules(&folder.join("mod.rs"));
        for (depth, part) in parts.iter().enumerate() {
            let later = parts[depth + 1..].iter();
            let mut banned: Vec<_> =
                later.flat_map(|name| ["super", "family"].map(|via| format!("{via}::{name}::"))).collect();
            // Names that a mod.rs passes on would hide where they come from.
            let passed_on = ('A'..='Z').chain(['{', '*']);
            banned
                .extend(passed_on.flat_map(|start| ["super", "family"].map(|via| format!("{via}::{start}"))));
            banned.retain(|word| part != "space" || !word.starts_with("super"));
            faults.extend(uses(&folder.join(part), &banned));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_layer_keeps_to_its_place() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let layers = &modules(&source.join("lib.rs"));
    let last_pure = layers.iter().position(|layer| layer == LAST_PURE).unwrap();
    let mut faults = Vec::new();
    for (depth, layer) in layers.iter().enumerate() {
        let mut banned: Vec<String> =
            layers[depth + 1..].iter().map(|below| format!("crate::{below}")).collect();
        banned.push("crate::{".into());
        banned.extend(IMPURE.iter().filter(|_| depth <= last_pure).map(|word| word.to_string()));
        banned.extend(
            CONFINED
                .iter()
                .filter(|(_, homes)| !homes.contains(&layer.as_str()))
                .map(|(name, _)| format!("{name}::")),
        );
        faults.extend(uses(&source.join(layer), &banned));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
