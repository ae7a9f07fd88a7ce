//! `orbkin export proper`.

use super::selection::Selection;
use crate::catalogue::{Catalogue, Epochs};
use crate::cli::{Output, note};
use crate::formats::proper::{COLUMNS, cells};
use crate::text::{counted, grouped};
use anyhow::Result;

/// The proper elements that have been computed
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin export proper --format csv > proper.csv\n  orbkin export proper --family F3 --epochs all"
)]
pub struct ChosenProper {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    table: ExportProper,
}

#[derive(Debug, clap::Args)]
pub struct ExportProper {
    /// Which of each object's sets
    #[arg(long, value_enum, default_value_t)]
    pub(in crate::cli) epochs: Epochs,
    #[command(flatten)]
    pub(in crate::cli) output: Output,
}

impl ExportProper {
    /// Of every object.
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        ChosenProper { selection: Selection::default(), table: self }.run(catalogue)
    }
}

impl ChosenProper {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let (ExportProper { epochs, output }, chosen) =
            (self.table, self.selection.sets_by_object(catalogue)?);
        let (mut table, mut printed) = (output.table(COLUMNS), 0);
        catalogue.for_each_proper(epochs, |entry, proper| {
            if chosen.contains_key(&entry.object.id) {
                printed += 1;
                table.row(cells(entry.object.id, entry.set.epoch, &proper))?;
            }
            anyhow::Ok(())
        })?;
        table.finish()?;
        let (wanted, option) =
            if epochs == Epochs::All { (chosen.values().sum(), " --epochs all") } else { (chosen.len(), "") };
        if printed == 0 && self.selection.is_everything() {
            note(format_args!("There are no proper elements yet; `orbkin proper{option}` computes them."));
        } else if printed < wanted {
            note(format_args!(
                "warning: {} of {} left out, for want of proper elements; `orbkin proper{option}` computes them",
                grouped(wanted - printed),
                counted(wanted, "set")
            ));
        }
        Ok(())
    }
}
