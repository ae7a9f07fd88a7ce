//! `orbkin export verdicts`.

use crate::catalogue::Catalogue;
use crate::cli::Output;
use crate::jobs::review::last_run;
use crate::progress::Progress;
use crate::review::write_verdicts;
use anyhow::Result;

/// Your flags, names and notes, with each family's members after your changes
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export verdicts --format csv > verdicts.csv")]
pub struct Verdicts {
    #[command(flatten)]
    output: Output,
}

impl Verdicts {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let scene = last_run(catalogue, &Progress::default())?.judged(&catalogue.decisions()?);
        Ok(write_verdicts(std::io::stdout().lock(), self.output.format, &scene)?)
    }
}
