//! Runs the program on a catalogue of its own, away from the user's files and settings.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// A CSV row by column name.
pub type Row = BTreeMap<String, String>;

/// A temporary folder that is the program's home and working directory, and holds its catalogue.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn db(&self) -> PathBuf {
        self.path("catalogue.db")
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orbkin"));
        command.args(args).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_clear().env("HOME", self.0.path()).env("ORBKIN_DB", self.db());
        command
    }

    pub fn attempt(&self, args: &[&str]) -> Outcome {
        finish(&mut self.command(args))
    }

    /// Must succeed.
    #[track_caller]
    pub fn run(&self, args: &[&str]) -> Outcome {
        let outcome = self.attempt(args);
        assert_eq!(outcome.code, Some(0), "orbkin {args:?}: {}", outcome.stderr);
        outcome
    }

    /// Must end with this status. Gives standard error.
    #[track_caller]
    pub fn fail(&self, args: &[&str], code: i32) -> String {
        let outcome = self.attempt(args);
        assert_eq!(outcome.code, Some(code), "orbkin {args:?}: {}", outcome.stderr);
        outcome.stderr
    }

    /// The rows that the command prints with `--format csv`.
    #[track_caller]
    pub fn table(&self, args: &[&str]) -> Vec<Row> {
        let text = self.run(&[args, &["--format", "csv"]].concat()).stdout;
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
    }
}

pub fn finish(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code(), stdout, stderr }
}

/// The path of a file in fixtures/.
pub fn fixture(name: &str) -> String {
    format!("{}/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[track_caller]
pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}
