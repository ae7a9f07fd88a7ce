//! `orbkin export families` and `orbkin export members`.

use crate::catalogue::Catalogue;
use crate::cli::{Output, note};
use crate::family::Family;
use crate::formats::table::Format;
use crate::jobs::inspect::{judged_run, last_run, why_no_families};
use crate::jobs::tables::write_members;
use crate::present::write_families;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::Result;

/// The families of the last run, most prominent first
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export families --format csv > families.csv")]
pub struct Families {
    #[command(flatten)]
    options: Options,
}

/// The members of those families
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export members --format csv > members.csv")]
pub struct Members {
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, clap::Args)]
struct Options {
    /// With your names, corrections, merges and splits applied
    #[arg(long)]
    verdicts: bool,
    #[command(flatten)]
    output: Output,
}

impl Options {
    fn analysis(&self, catalogue: &Catalogue) -> Result<Analysis> {
        let read = if self.verdicts { judged_run } else { last_run };
        let analysis = read(catalogue, &Progress::default())?;
        if analysis.families.is_empty() {
            note(why_no_families(catalogue)?);
        }
        Ok(analysis)
    }
}

/// `families` are the last run's. The table for people counts no pieces, and so need not read the sky.
pub fn print_families(catalogue: &Catalogue, families: Vec<Family>, output: Output) -> Result<()> {
    let analysis = match output.format == Format::Table && !families.is_empty() {
        true => Analysis::of_families(families),
        false => Options { verdicts: false, output }.analysis(catalogue)?,
    };
    Ok(write_families(std::io::stdout().lock(), output.format, &analysis)?)
}

impl Families {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        Ok(write_families(
            std::io::stdout().lock(),
            self.options.output.format,
            &self.options.analysis(catalogue)?,
        )?)
    }
}

impl Members {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let analysis = self.options.analysis(catalogue)?;
        Ok(write_members(std::io::stdout().lock(), self.options.output.format, &analysis)?)
    }
}
