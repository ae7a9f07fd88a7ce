//! `orbkin report`.

use super::date::family_id;
use super::{Globals, note, with_progress};
use crate::family::FamilyId;
use crate::formats::table::Format;
use crate::jobs::documents::Document;
use crate::jobs::inspect::current_analysis;
use anyhow::{Result, ensure};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

/// Write a self-contained HTML page with families' evidence, members and plots
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin report F12 -o centaur.html\n  orbkin report > flagged.html")]
pub struct Report {
    /// The families [default: all that you flagged or confirmed]
    #[arg(value_name = "FAMILY", value_parser = family_id)]
    families: Vec<FamilyId>,
    /// The page [default: standard output or, if that is a terminal, a new file]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Report {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let analysis = with_progress(|progress| current_analysis(&mut catalogue, progress))?;
        let ids = if self.families.is_empty() { analysis.flagged() } else { self.families };
        ensure!(
            !ids.is_empty(),
            "no family is flagged; flag some in the terminal UI, or name one, as `orbkin report F1`"
        );
        let document = Document::Report(analysis, ids);
        let (stem, extension) = document.file_name();
        match self
            .output
            .or_else(|| io::stdout().is_terminal().then(|| crate::tui::unused(&stem, extension).into()))
        {
            Some(path) => {
                with_progress(|progress| document.save(&path, &catalogue, progress))?;
                note(format_args!("wrote {}", path.display()));
            }
            None => io::stdout().write_all(&with_progress(|progress| {
                document.bytes(Format::default(), &catalogue, progress)
            })?)?,
        }
        Ok(())
    }
}
