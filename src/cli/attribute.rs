//! `orbkin attribute`.

use super::{Globals, Output, note, with_progress};
use crate::jobs::cluster::Fit;
use crate::jobs::population::{SetsInMemory, read_sets};
use crate::jobs::tables::{NO_LAUNCH_TO_CHOOSE, write_attributions};
use crate::orbit::ObjectId;
use anyhow::Result;
use std::path::Path;

/// Rank the likely launches of unidentified objects
///
/// The column `none` is the chance that an object comes from none of the launches listed for it.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin attribute\n  orbkin attribute 81014 --format json\n  orbkin attribute unknown.tle"
)]
pub struct Attribute {
    /// Objects to judge as if they had no designator, or files of orbits to judge without importing them [default: every
    /// object that has no designator]
    #[arg(value_name = "OBJECT_ID|FILE")]
    asked: Vec<String>,
    #[command(flatten)]
    output: Output,
}

impl Attribute {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let ids: Vec<ObjectId> = self.asked.iter().filter_map(|text| text.parse().ok()).collect();
        let sets =
            read_sets(self.asked.iter().filter(|text| text.parse::<ObjectId>().is_err()).map(Path::new))?;
        let mut catalogue = globals.open()?;
        let (asked, answered) = with_progress(|progress| {
            let fit = Fit::stored(&mut catalogue, progress)?;
            let outside =
                SetsInMemory::new(sets.iter().map(|(object, set)| (object, set))).population(progress)?;
            let outside = outside.filings.iter().filter_map(|filing| outside.history(filing.object.id));
            let known =
                if self.asked.is_empty() { fit.population.unidentified() } else { fit.objects(&ids)? };
            let outside: Vec<_> = outside.collect();
            let answered = write_attributions(
                std::io::stdout(),
                self.output.format,
                &fit,
                &[&known, &outside],
                progress,
            )?;
            anyhow::Ok((known.len() + outside.len(), answered))
        })?;
        if asked == 0 {
            note("Every object has a designator. Name one to have it judged without it.");
        } else if answered == 0 {
            note(format_args!("warning: {NO_LAUNCH_TO_CHOOSE}"));
        }
        Ok(())
    }
}
