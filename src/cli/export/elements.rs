//! `orbkin export elements`.

use crate::catalogue::Catalogue;
use crate::cli::Output;
use crate::formats::elements::{COLUMNS, cells};
use anyhow::Result;

/// Every stored element set, as it was imported
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export elements --format csv > elements.csv")]
pub struct Elements {
    #[command(flatten)]
    output: Output,
}

impl Elements {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let mut table = self.output.table(COLUMNS);
        catalogue.for_each_set(false, |entry, _| {
            anyhow::Ok(table.row(cells(&entry.object, &entry.set, entry.computed))?)
        })?;
        Ok(table.finish()?)
    }
}
