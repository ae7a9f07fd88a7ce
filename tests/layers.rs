//! Keeps the order of the modules within a crate, which the compiler does not: each uses only those declared above it.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

use std::fs;
use std::path::{Path, PathBuf};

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
    let family = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/orbkin-core/src/family");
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
    check_layers("src");
    check_layers("crates/orbkin-core/src");
}

fn check_layers(source: &str) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(source);
    let layers = &modules(&source.join("lib.rs"));
    let mut faults = Vec::new();
    for (depth, layer) in layers.iter().enumerate() {
        let mut banned: Vec<String> =
            layers[depth + 1..].iter().map(|below| format!("crate::{below}")).collect();
        banned.push("crate::{".into());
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

/// Stored runs are computed again only if `family::VERSION` changes, so a change to the method must not pass unnoticed.
#[test]
fn the_version_is_raised_with_the_method() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/orbkin-core/src");
    let mut files = [files(&source.join("family")), files(&source.join("calibration"))].concat();
    files.sort();
    // FNV-1a of all but tests, comments and layout, which change no result.
    let bytes = files.iter().flat_map(|file| code(file).into_bytes()).filter(|b| !b.is_ascii_whitespace());
    let digest =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, b| (hash ^ u64::from(b)).wrapping_mul(0x100_0000_01b3));
    assert_eq!(
        (orbkin_core::family::VERSION, digest),
        (3, 15588229887563250066),
        "the family code has changed: raise VERSION if any result can differ from the last release's, and note both here"
    );
}
