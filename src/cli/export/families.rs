//! `orbkin export families` and `orbkin export members`.

use crate::catalogue::Catalogue;
use crate::cli::{Output, note};
use crate::family::Family;
use crate::formats::table::Column;
use crate::present::write_families;
use anyhow::Result;

/// The families of the last run, most prominent first
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export families --format csv > families.csv")]
pub struct Families {
    #[command(flatten)]
    output: Output,
}

/// The members of those families
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export members --format csv > members.csv")]
pub struct Members {
    #[command(flatten)]
    output: Output,
}

fn last_families(catalogue: &Catalogue) -> Result<Vec<Family>> {
    if catalogue.last_run()?.is_none() {
        note("There are no families yet; `orbkin cluster` finds them.");
    }
    Ok(catalogue.last_families()?)
}

impl Families {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        print_families(last_families(catalogue)?, self.output)
    }
}

pub fn print_families(families: Vec<Family>, output: Output) -> Result<()> {
    Ok(write_families(std::io::stdout().lock(), output.format, families)?)
}

impl Members {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let mut table = self.output.table([
            Column::new("object_id"),
            Column::new("family_id"),
            Column::fixed("probability", 3),
            Column::new("other_launch"),
        ]);
        for family in last_families(catalogue)? {
            for member in &family.members {
                table.row([
                    member.object_id.into(),
                    family.id.into(),
                    member.probability.into(),
                    member.other_launch.into(),
                ])?;
            }
        }
        Ok(table.finish()?)
    }
}
