//! `orbkin import`.

use super::{Globals, note, with_progress};
use crate::catalogue::Counts;
use crate::formats::ReadOptions;
use crate::jobs::import::{ImportSummary, import};
use anyhow::{Result, bail};
use std::path::PathBuf;

/// Add element sets, a SATCAT or space weather to the catalogue
///
/// Reads TLE, OMM, OPM, OEM, SATCAT, STK and GMAT reports, and tables of elements or state vectors as CSV, JSON, .xlsx or .ods,
/// plain or in gzip, zip or folders.
/// The format is found from the content. Each file is stored wholly or not at all.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin import catalogue.tle.gz satcat.csv\n  \
                        orbkin import sheet.csv --dates dmy --angle-unit rad")]
pub struct Import {
    /// Files or folders; "-" is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Store nothing of a file unless every record in it is clean
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    options: ReadOptions,
}

impl Import {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        report(&with_progress(|progress| {
            import(&mut catalogue, &self.files, &self.options, self.strict, progress)
        })?)
    }
}

/// Prints the warnings and summaries, and fails if any file was refused.
pub fn report(summaries: &[ImportSummary]) -> Result<()> {
    report_as(summaries, |counts| counts.to_string())
}

pub fn report_as(summaries: &[ImportSummary], words: impl Fn(Counts) -> String) -> Result<()> {
    let mut total = Counts::default();
    for summary in summaries {
        summary.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        match (&summary.failure, summaries.len()) {
            (Some(failure), 1) => bail!("{failure}"),
            (Some(failure), _) => note(format_args!("error: {failure}")),
            (None, _) => note(format_args!("{}: {}", summary.source, words(summary.counts))),
        }
        total += summary.counts;
    }
    if summaries.len() > 1 {
        note(format_args!("in all: {}", words(total)));
    }
    match summaries.iter().filter(|summary| summary.failure.is_some()).count() {
        0 => Ok(()),
        refused => bail!("{refused} of {} files were refused", summaries.len()),
    }
}
