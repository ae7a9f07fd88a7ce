//! `orbkin changes`.

use super::{Globals, Output};
use crate::catalogue::LoggedChange;
use crate::formats::table::{Column, Format};
use crate::orbit::Epoch;
use crate::text::harmless;
use anyhow::{Result, ensure};
use std::io::Write;

/// List what the last run of `cluster` changed
///
/// Only the kind `breakup` is an alarm. It comes once for each event of about the last year. The kind `jump`
/// warns, once, that a dead object has left its course.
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
        if !self.unseen {
            return self.print_table(&catalogue.changes(self.since)?);
        }
        catalogue.print_once(self.since, |changes| {
            ensure!(
                !output_is_closed(),
                "standard output is closed, so the changes are kept for the next call"
            );
            if self.output.format == Format::Table {
                print_sentences(changes)
            } else {
                self.print_table(changes)
            }
        })
    }

    fn print_table(&self, changes: &[LoggedChange]) -> Result<()> {
        let [id, kind, family, size, summary, object] =
            ["change_id", "kind", "family_id", "size", "summary", "object_id"].map(Column::new);
        let mut table =
            self.output.table([id, Column::date("as_of"), kind, family, size, summary, object.if_filled()]);
        for change in changes {
            let has_family = change.family_id != 0;
            table.row([
                change.id.into(),
                change.as_of.into(),
                change.kind.word().into(),
                has_family.then_some(change.family_id).into(),
                has_family.then_some(change.size).into(),
                (&change.summary).into(),
                change.object_id.into(),
            ])?;
        }
        Ok(table.finish()?)
    }
}

fn print_sentences(changes: &[LoggedChange]) -> Result<()> {
    let mut out = std::io::stdout().lock();
    let mut alarms_first: Vec<_> = changes.iter().collect();
    alarms_first.sort_by_key(|change| change.kind);
    for change in alarms_first {
        writeln!(out, "{} {}: {}", change.as_of.date(), change.kind, harmless(&change.summary))?;
    }
    Ok(out.flush()?)
}

/// Rust opens the null device, for reading too, in the place of a closed stream. `> /dev/null` opens it for writing alone.
#[cfg(unix)]
fn output_is_closed() -> bool {
    use std::io::Read;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let check = || -> std::io::Result<bool> {
        let mut out = std::fs::File::from(std::io::stdout().as_fd().try_clone_to_owned()?);
        let (own, null) = (out.metadata()?, std::fs::metadata("/dev/null")?);
        Ok(own.file_type().is_char_device() && own.rdev() == null.rdev() && out.read(&mut [0])? == 0)
    };
    check().unwrap_or(false)
}

#[cfg(not(unix))]
fn output_is_closed() -> bool {
    false
}
