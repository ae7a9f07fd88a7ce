//! `orbkin export families` and `orbkin export members`.

use crate::catalogue::Catalogue;
use crate::cli::{Output, note};
use crate::family::Family;
use crate::formats::families::{BREAKUP_COLUMNS, breakup_cells, flags};
use crate::formats::table::{Column, Format};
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
        print_families(&last_families(catalogue)?, self.output)
    }
}

/// The table for people stops after the dates, to fit a screen; CSV and JSON go on to the evidence.
pub fn print_families(families: &[Family], output: Output) -> Result<()> {
    let first = [
        Column::new("family_id"),
        Column::new("size"),
        Column::fixed("confidence", 2),
        Column::new("launch"),
        Column::new("flags"),
        Column::new("parent_ids"),
    ];
    let (width, parents) =
        if output.format == Format::Table { (first.len() + 3, 3) } else { (usize::MAX, usize::MAX) };
    let mut table =
        output.table(first.into_iter().chain(BREAKUP_COLUMNS).chain([Column::new("evidence")]).take(width));
    for family in families {
        let parent_ids = family
            .parents
            .iter()
            .take(parents)
            .map(|parent| parent.object_id.to_string())
            .collect::<Vec<_>>()
            .join(" ");
        let flags = flags(family);
        let first = [
            family.id.into(),
            family.members.len().into(),
            family.confidence.into(),
            family.launch.as_ref().into(),
            (&flags).into(),
            (&parent_ids).into(),
        ];
        table.row(
            first
                .into_iter()
                .chain(breakup_cells(family.breakup))
                .chain([(&family.evidence).into()])
                .take(width),
        )?;
    }
    Ok(table.finish()?)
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
