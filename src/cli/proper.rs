//! `orbkin proper`.

use super::export::ExportProper;
use super::method::MethodOptions;
use super::{Globals, Output, Usage, import, note, with_progress};
use crate::catalogue::{Counts, Epochs};
use crate::dynamics::{Force, Forces};
use crate::formats::proper::{streamed_cells, streamed_columns};
use crate::formats::table::Format;
use crate::formats::{ReadOptions, Record};
use crate::jobs::proper::{Settings, update};
use crate::jobs::stream::stream;
use anyhow::{Result, ensure};
use std::path::PathBuf;

/// Compute the proper elements that are missing or stale, or those of files
///
/// With FILEs no catalogue is used: each set is printed with its proper elements, in constant memory.
/// `orbkin import` loads that output, and those sets need no computing again.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin proper --epochs all\n  \
                        orbkin proper archive-2019.tle.gz > proper-2019.csv")]
pub struct Proper {
    /// Files or folders to stream; "-" is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    method: MethodOptions,
    /// Which of each object's sets in the catalogue
    #[arg(long, value_enum, default_value_t, conflicts_with = "files")]
    epochs: Epochs,
    /// Any of j2, j3, j4, moon, hexadecapole, sun, seasons, radiation and precession
    #[arg(long, value_name = "LIST", default_value_t, value_parser = forces)]
    forces: Forces,
    /// How to print the rows of FILEs [default: csv]; without FILEs, also print the table of `export proper`
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    options: ReadOptions,
}

/// Proper elements are averages over the Earth's rotation, so its resonances would change nothing.
fn forces(list: &str) -> Result<Forces, String> {
    let forces: Forces = list.parse()?;
    if forces.has(Force::Tesseral) {
        return Err("tesseral has no effect on proper elements; it belongs to `orbkin propagate`".into());
    }
    Ok(forces)
}

impl Proper {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let settings = Settings { choice: self.method.choice()?, forces: self.forces };
        if !self.files.is_empty() {
            return self.stream(settings);
        }
        ensure!(
            self.options == ReadOptions::default(),
            Usage("the options for reading need a FILE; name one, or give them to `orbkin import`".into())
        );
        let mut catalogue = globals.open()?;
        match with_progress(|progress| update(&mut catalogue, settings, self.epochs, progress))? {
            0 => note("No proper elements are missing or stale."),
            count => note(format_args!(
                "Computed the proper elements of {count} sets; `orbkin export proper` prints them."
            )),
        }
        self.format.map_or(Ok(()), |format| {
            ExportProper { epochs: self.epochs, output: Output { format } }.run(&catalogue)
        })
    }

    fn stream(self, settings: Settings) -> Result<()> {
        let (mut table, recipe) = (
            Output { format: self.format.unwrap_or(Format::Csv) }.table(streamed_columns()),
            settings.recipe(),
        );
        let emit = |record: &Record, proper: &_| match &record.set {
            Some(set) => table.row(streamed_cells(&record.object, set, record.computed, proper, &recipe)),
            None => Ok(()),
        };
        let summaries =
            with_progress(|progress| stream(&self.files, &self.options, settings, progress, emit))?;
        table.finish()?;
        import::report_as(&summaries, |Counts { added, repaired, skipped, .. }| {
            format!("{added} computed, {repaired} repaired, {skipped} skipped")
        })
    }
}
