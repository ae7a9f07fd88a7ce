//! `orbkin launches`.

use super::{Globals, Output, note, with_progress};
use crate::jobs::launches::launches;
use crate::present::write_launches;
use anyhow::Result;

/// List the debris by launch, each with its date, parent and families
///
/// A launch has the date and the parents of its largest family. Launches with under five fragments are left out.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin launches --format csv > launches.csv")]
pub struct Launches {
    #[command(flatten)]
    output: Output,
}

impl Launches {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let (sky, launches) = with_progress(|progress| launches(&mut catalogue, progress))?;
        if launches.is_empty() {
            note("No launch has five fragments with designators; import a whole catalogue.");
        }
        Ok(write_launches(std::io::stdout().lock(), self.output.format, sky, launches)?)
    }
}
