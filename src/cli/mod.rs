//! The command line, one file a command.

mod approaches;
mod attribute;
mod backup;
mod calibrate;
mod changes;
mod cluster;
mod compare;
mod date;
mod decay;
mod density;
mod ejections;
mod evaluate;
mod experiment;
mod export;
mod fetch;
mod findings;
mod import;
mod imports;
mod jumps;
mod launches;
mod manual;
mod method;
mod output;
mod plot;
mod propagate;
mod proper;
mod report;
mod risk;
mod simulate;
mod verdict;
mod workbench;

use crate::catalogue::{Catalogue, Journal};
use anyhow::{Context, Result};
use clap::{Args, Parser, Subcommand};
use etcetera::BaseStrategy;
use output::{Output, note, with_progress};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// Proper elements and break-up families of space debris
///
/// Without a command, opens the terminal UI.
#[derive(Debug, Parser)]
#[command(name = "orbkin", version, max_term_width = 100)]
#[command(after_help = "Examples:\n  orbkin demo\n  orbkin catalogue.tle.gz")]
struct Cli {
    #[command(flatten)]
    workbench: workbench::Workbench,
    #[command(flatten)]
    globals: Globals,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Debug, Subcommand)]
enum Command {
    Demo(workbench::Demo),
    Import(import::Import),
    Imports(imports::Imports),
    Fetch(fetch::Fetch),
    Export(export::Export),
    Simulate(simulate::Simulate),
    Compare(compare::Compare),
    Experiment(experiment::Experiment),
    Propagate(propagate::Propagate),
    Proper(proper::Proper),
    Cluster(cluster::Cluster),
    Findings(findings::Findings),
    Changes(changes::Changes),
    Verdict(verdict::Verdict),
    Launches(launches::Launches),
    Date(date::Date),
    Ejections(ejections::Ejections),
    Decay(decay::Decay),
    Jumps(jumps::Jumps),
    Density(density::Density),
    Risk(risk::Risk),
    Approaches(approaches::Approaches),
    Attribute(attribute::Attribute),
    Evaluate(evaluate::Evaluate),
    Plot(plot::Plot),
    Report(report::Report),
    Backup(backup::Backup),
    Completions(manual::Completions),
    Man(manual::Manual),
    #[command(hide = true)]
    Calibrate(calibrate::Calibrate),
}

impl Command {
    fn run(self, globals: &Globals) -> Result<()> {
        match self {
            Self::Demo(command) => command.run(),
            Self::Import(command) => command.run(globals),
            Self::Imports(command) => command.run(globals),
            Self::Fetch(command) => command.run(globals),
            Self::Export(command) => command.run(globals),
            Self::Simulate(command) => command.run(globals),
            Self::Compare(command) => command.run(globals),
            Self::Experiment(command) => command.run(),
            Self::Propagate(command) => command.run(globals),
            Self::Proper(command) => command.run(globals),
            Self::Cluster(command) => command.run(globals),
            Self::Findings(command) => command.run(globals),
            Self::Changes(command) => command.run(globals),
            Self::Verdict(command) => command.run(globals),
            Self::Launches(command) => command.run(globals),
            Self::Date(command) => command.run(globals),
            Self::Ejections(command) => command.run(globals),
            Self::Decay(command) => command.run(globals),
            Self::Jumps(command) => command.run(globals),
            Self::Density(command) => command.run(globals),
            Self::Risk(command) => command.run(globals),
            Self::Approaches(command) => command.run(globals),
            Self::Attribute(command) => command.run(globals),
            Self::Evaluate(command) => command.run(globals),
            Self::Plot(command) => command.run(globals),
            Self::Report(command) => command.run(globals),
            Self::Backup(command) => command.run(globals),
            Self::Completions(command) => command.run(),
            Self::Calibrate(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}

/// The options that go before or after any command.
#[derive(Debug, Args)]
#[command(next_help_heading = "Global options")]
struct Globals {
    /// The catalogue [default: orbkin/catalogue.db in your data directory]
    #[arg(long, global = true, env = "ORBKIN_DB", hide_env_values = true, value_name = "PATH")]
    db: Option<PathBuf>,
    /// Worker threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print no message but an error, and no table from `cluster`: for cron
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Make the catalogue safe on a network file system, until --safe-mode=off
    #[arg(long, global = true, value_name = "on|off", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "on", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    safe_mode: Option<bool>,
}

impl Globals {
    fn catalogue_path(&self) -> Result<PathBuf> {
        if let Some(path) = &self.db {
            return Ok(path.clone());
        }
        let folders = etcetera::choose_base_strategy().context("name a catalogue with --db or ORBKIN_DB")?;
        Ok(folders.data_dir().join("orbkin").join("catalogue.db"))
    }

    fn open(&self) -> Result<Catalogue> {
        let path = self.catalogue_path()?;
        let journal = self.safe_mode.map(|safe| if safe { Journal::Rollback } else { Journal::WriteAhead });
        Catalogue::open_with(&path, journal).with_context(|| path.display().to_string())
    }
}

/// A mistake in the arguments that clap cannot see. It ends the program with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// Runs the `orbkin` program on this process's arguments, and gives its exit status.
pub fn run_command_line() -> ExitCode {
    run_arguments(std::env::args_os().collect()).into()
}

/// The same on given arguments, of which the first is the program's name. Help and a usage error end the process.
pub fn run_arguments(arguments: Vec<OsString>) -> u8 {
    match run(Cli::parse_from(arguments)) {
        Ok(()) => 0,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            output::complain(format_args!("error: {error:#}"));
            if error.is::<Usage>() { 2 } else { 1 }
        }
    }
}

fn run(cli: Cli) -> Result<()> {
    output::set_quiet(cli.globals.quiet);
    if let Some(threads) = cli.globals.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().context("cannot start the worker threads; lower --threads")?;
    }
    match cli.command {
        None => cli.workbench.run(&cli.globals),
        Some(_) if cli.workbench.is_used() => {
            Err(Usage("put a command's files and options after its name".into()).into())
        }
        Some(command) => command.run(&cli.globals),
    }
}

/// The reader of standard output has seen enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    causes.any(|cause| cause.kind() == std::io::ErrorKind::BrokenPipe)
}
