//! `orbkin export verdicts`.

use crate::catalogue::Catalogue;
use crate::cli::Output;
use crate::jobs::inspect::last_run;
use crate::present::write_verdicts;
use crate::progress::Progress;
use anyhow::Result;

/// Your flags, names and notes on families and objects, with each family's members after your changes
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export verdicts --format csv > verdicts.csv")]
pub struct Verdicts {
    #[command(flatten)]
    output: Output,
}

impl Verdicts {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let analysis = last_run(catalogue, &Progress::default())?.judged(&catalogue.decisions()?);
        Ok(write_verdicts(std::io::stdout().lock(), self.output.format, &analysis)?)
    }
}
