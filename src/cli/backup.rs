//! `orbkin backup`.

use super::{Globals, note};
use crate::catalogue::{Catalogue, now};
use anyhow::{Result, ensure};
use std::path::PathBuf;

/// Copy the catalogue, even while it is in use
///
/// The copy is a catalogue like any other: open it with --db, or put it in the original's place.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin backup before-cleanup.db")]
pub struct Backup {
    /// A new file, or a folder [default: beside the catalogue, named by the time]
    #[arg(value_name = "PATH")]
    target: Option<PathBuf>,
    /// Replace the file if it exists, with any log or journal beside it
    #[arg(long)]
    force: bool,
}

impl Backup {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let source = globals.catalogue_path()?;
        ensure!(source.exists(), "there is no catalogue at {}; name one with --db", source.display());
        let catalogue = globals.open()?;
        let time = now().to_string()[..19].replace(':', "");
        let name = format!("{}-{time}Z.db", source.file_stem().unwrap_or_default().display());
        let target = match self.target {
            Some(folder) if folder.is_dir() => folder.join(name),
            Some(file) => file,
            None => source.with_file_name(name),
        };
        let shown = target.display();
        for file in Catalogue::files_at(&target) {
            let name = file.display();
            ensure!(!catalogue.owns(&file), "{name} is the catalogue itself; name another file");
            ensure!(self.force || !file.exists(), "{name} exists; name another file, or give --force");
        }
        catalogue.back_up(&target)?;
        note(format_args!("copied {} to {shown}", source.display()));
        Ok(())
    }
}
