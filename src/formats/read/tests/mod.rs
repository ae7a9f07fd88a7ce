//! Whole inputs through the readers. Every dialect must give the clean file's values, or say why not.

mod containers;
mod ephemerides;
mod json;
mod omm;
mod other_tools;
pub mod properties;
mod reports;
mod states;
mod tables;
mod tle;
mod workbooks;

use super::{Event, ReadError, ReadOptions, checksum, read};
use crate::formats::Record;
use clap::Parser;
use proptest::test_runner::{Config, RngSeed};

const ONE: &str = "1 41003U 15900C   24100.25000000  .00000012  00000+0  12345-3 0  999";
const TWO: &str = "2 41003  55.1234 120.5000 0123456  80.2500 281.1250  4.12345678 1234";

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

#[derive(Debug, Default)]
struct Found {
    records: Vec<Record>,
    notes: String,
    /// Kept out of the notes, since most sample tables name no kind.
    doubts_of_kind: usize,
}

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    options: ReadOptions,
}

fn attempt(bytes: impl AsRef<[u8]>, arguments: &[&str]) -> Result<Found, ReadError> {
    let options = Arguments::parse_from([&["test"], arguments].concat()).options;
    let mut found = Found::default();
    read("file", bytes.as_ref(), &options, |event| {
        match event {
            Event::Record(record) => found.records.push(record),
            Event::Note(note) if note.cause == super::kind::UNSTATED_KIND => found.doubts_of_kind += 1,
            Event::Note(note) => found.notes += &format!("{note}\n"),
        }
        Ok::<_, ReadError>(())
    })?;
    Ok(found)
}

#[track_caller]
fn accepted(bytes: impl AsRef<[u8]>) -> Found {
    attempt(&bytes, &[])
        .unwrap_or_else(|error| panic!("{error} in {}", String::from_utf8_lossy(bytes.as_ref())))
}

/// The records of an input that must give no note.
#[track_caller]
fn clean(bytes: impl AsRef<[u8]>) -> Vec<Record> {
    let found = accepted(&bytes);
    assert_eq!(found.notes, "", "{}", String::from_utf8_lossy(bytes.as_ref()));
    found.records
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &str) {
    let error = attempt(bytes, &[]).expect_err(words).to_string();
    assert!(error.starts_with("file") && error.contains(words), "{error}");
}

fn summed(line: &str) -> String {
    format!("{line}{}", char::from(checksum(line)))
}

/// The sample's two lines, with one text replaced and the checksums made right.
fn tle_with(from: &str, to: &str) -> String {
    [ONE, TWO].map(|line| summed(&line.replace(from, to)) + "\n").concat()
}

fn sample_tle() -> String {
    tle_with("", "")
}
