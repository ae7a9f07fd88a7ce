//! `orbkin export proper`.

use crate::catalogue::{Catalogue, Epochs};
use crate::cli::{Output, note};
use crate::formats::proper::{COLUMNS, cells};
use anyhow::Result;

/// The proper elements that have been computed
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export proper --format csv > proper.csv")]
pub struct ExportProper {
    /// Which of each object's sets
    #[arg(long, value_enum, default_value_t)]
    pub(in crate::cli) epochs: Epochs,
    #[command(flatten)]
    pub(in crate::cli) output: Output,
}

impl ExportProper {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let (mut table, mut any) = (self.output.table(COLUMNS), false);
        catalogue.for_each_proper(self.epochs, |entry, proper| {
            any = true;
            anyhow::Ok(table.row(cells(entry.object.id, entry.set.epoch, &proper))?)
        })?;
        table.finish()?;
        if !any {
            note("There are no proper elements yet; `orbkin proper` computes them.");
        }
        Ok(())
    }
}
