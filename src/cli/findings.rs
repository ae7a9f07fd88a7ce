//! `orbkin findings`.

use super::{Globals, Output, note, with_progress};
use crate::family::FindingKind;
use crate::jobs::inspect::current_analysis;
use crate::present::write_findings;
use anyhow::Result;

/// List what the orbits say and the catalogue does not
///
/// New clouds, second break-ups of a launch, break-ups that the imported records lack, misfiled pieces, and likely homes
/// for unidentified ones. The families are brought up to date first, and your verdicts are applied.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin findings\n  orbkin findings --kind misfiled --format csv")]
pub struct Findings {
    /// Only these: new-cloud, second-event, unrecorded, misfiled or likely-home
    #[arg(long, value_name = "KIND", value_parser = kind, value_delimiter = ',')]
    kind: Vec<FindingKind>,
    #[command(flatten)]
    output: Output,
}

fn kind(text: &str) -> Result<FindingKind, String> {
    let words = || FindingKind::ALL.iter().map(|kind| kind.word()).collect::<Vec<_>>().join(", ");
    FindingKind::from_word(text).ok_or_else(|| format!("the kinds are {}", words()))
}

impl Findings {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let analysis = with_progress(|progress| current_analysis(&mut catalogue, progress))?;
        write_findings(std::io::stdout().lock(), self.output.format, &analysis, &self.kind)?;
        if self.kind.contains(&FindingKind::Unrecorded) && !analysis.has_records {
            note("No break-ups are on record to compare with; `orbkin import` reads a table of them.");
        }
        Ok(())
    }
}
