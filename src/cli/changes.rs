//! `orbkin changes`.

use super::{Globals, Output};
use crate::formats::table::{Column, Format};
use crate::orbit::Epoch;
use crate::text::harmless;
use anyhow::Result;
use std::io::Write;

/// List what the last run of `cluster` changed
///
/// Only the kind `breakup` is an alarm. It comes once for each event of about the last year.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin changes\n  orbkin changes --unseen\n  orbkin changes --since 2024-01-01 --format csv"
)]
pub struct Changes {
    /// Those of every run from this date of the sky on
    #[arg(long, value_name = "DATE")]
    since: Option<Epoch>,
    /// Those that it has not printed before, as plain sentences; nothing at all if there are none
    #[arg(long)]
    unseen: bool,
    #[command(flatten)]
    output: Output,
}

impl Changes {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let catalogue = globals.open()?;
        let changes = if self.unseen {
            catalogue.unprinted_changes(self.since)?
        } else {
            catalogue.changes(self.since)?
        };
        if self.unseen && changes.is_empty() {
            return Ok(());
        } else if self.unseen && self.output.format == Format::Table {
            let mut out = std::io::stdout().lock();
            let mut alarms_first: Vec<_> = changes.iter().collect();
            alarms_first.sort_by_key(|change| change.kind);
            for change in alarms_first {
                writeln!(out, "{} {}: {}", change.as_of.date(), change.kind, harmless(&change.summary))?;
            }
            out.flush()?;
        } else {
            let [id, kind, family, size, summary] =
                ["change_id", "kind", "family_id", "size", "summary"].map(Column::new);
            let mut table = self.output.table([id, Column::date("as_of"), kind, family, size, summary]);
            for c in &changes {
                table.row([
                    c.id.into(),
                    c.as_of.into(),
                    c.kind.word().into(),
                    c.family_id.into(),
                    c.size.into(),
                    (&c.summary).into(),
                ])?;
            }
            table.finish()?;
        }
        // Only now, so that what could not be printed comes again.
        if self.unseen {
            catalogue.mark_printed(&changes)?;
        }
        Ok(())
    }
}
