//! `orbkin attribute`.

use super::{Globals, Output, note, with_progress};
use crate::formats::table::{Cell, Column};
use crate::jobs::cluster::Fit;
use crate::jobs::population::{SetsInMemory, read_sets};
use crate::orbit::ObjectId;
use crate::present::reason;
use anyhow::Result;
use std::collections::HashMap;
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

const COLUMNS: [Column; 8] = [
    Column::new("object_id"),
    Column::new("rank"),
    Column::new("launch"),
    Column::fixed("probability", 3),
    Column::new("reason"),
    Column::new("family_id"),
    Column::new("name"),
    Column::fixed("none", 3),
];

impl Attribute {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let ids: Vec<ObjectId> = self.asked.iter().filter_map(|text| text.parse().ok()).collect();
        let sets =
            read_sets(self.asked.iter().filter(|text| text.parse::<ObjectId>().is_err()).map(Path::new))?;
        let (mut catalogue, mut table) = (globals.open()?, self.output.table(COLUMNS));
        let (mut asked, mut answered, mut written) = (0, 0, Ok(()));
        with_progress(|progress| {
            let fit = Fit::stored(&mut catalogue, progress)?;
            let outside =
                SetsInMemory::new(sets.iter().map(|(object, set)| (object, set))).population(progress)?;
            let outside = outside.filings.iter().filter_map(|filing| outside.history(filing.object.id));
            let known =
                if self.asked.is_empty() { fit.population.unidentified() } else { fit.objects(&ids)? };
            let members = fit
                .families
                .iter()
                .flat_map(|family| family.members.iter().map(|member| (member.object_id, family.id)));
            let holders: HashMap<_, _> = members.collect();
            for objects in [known, outside.collect()] {
                fit.attribute(&objects, progress, |id, origins| {
                    let none = (1.0 - origins.iter().map(|origin| origin.probability).sum::<f64>()).max(0.0);
                    (asked, answered) = (asked + 1, answered + origins.len());
                    for (rank, origin) in (1_usize..).zip(&origins) {
                        let reason = reason(origin);
                        let cells: [Cell; 8] = [
                            id.into(),
                            rank.into(),
                            (&origin.launch).into(),
                            origin.probability.into(),
                            (&reason).into(),
                            holders.get(&id).copied().into(),
                            (&origin.name).into(),
                            none.into(),
                        ];
                        written = std::mem::replace(&mut written, Ok(())).and_then(|()| table.row(cells));
                    }
                })?;
            }
            anyhow::Ok(())
        })?;
        written?;
        table.finish()?;
        if asked == 0 {
            note("Every object has a designator. Name one to have it judged without it.");
        } else if answered == 0 {
            note(
                "warning: no other object has a designator, so there is no launch to choose; import a whole catalogue",
            );
        }
        Ok(())
    }
}
