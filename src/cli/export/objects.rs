//! `orbkin export objects`.

use crate::catalogue::Catalogue;
use crate::cli::Output;
use crate::jobs::tables::write_objects;
use anyhow::Result;

/// Every object, with its type, launch, decay and size where a SATCAT or an OMM gave them
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export objects --format csv > objects.csv")]
pub struct Objects {
    #[command(flatten)]
    output: Output,
}

impl Objects {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        write_objects(std::io::stdout().lock(), self.output.format, catalogue)
    }
}
