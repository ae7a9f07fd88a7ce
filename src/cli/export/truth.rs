//! `orbkin export truth`.

use crate::catalogue::Catalogue;
use crate::cli::Output;
use crate::jobs::tables::write_truth;
use anyhow::Result;

/// Each simulated fragment's parent, size, mass, ejection speed and elements at the break-up
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export truth --format csv > fragments.csv")]
pub struct ExportTruth {
    #[command(flatten)]
    output: Output,
}

impl ExportTruth {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        Ok(write_truth(std::io::stdout().lock(), self.output.format, catalogue.truth()?)?)
    }
}
