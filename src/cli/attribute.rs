//! `orbkin attribute`.

use super::{Globals, Output, note, with_progress};
use crate::formats::table::Column;
use crate::jobs::attribute::attribute;
use crate::orbit::ObjectId;
use crate::present::reason;
use anyhow::Result;
use std::collections::HashMap;

/// Rank the likely launches of unidentified objects
///
/// What an object's probabilities leave of 1 is the chance that it comes from none of these launches.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin attribute\n  orbkin attribute 81014 --format json")]
pub struct Attribute {
    /// Objects to judge as if they had no designator [default: every object that has none]
    #[arg(value_name = "OBJECT_ID")]
    ids: Vec<ObjectId>,
    #[command(flatten)]
    output: Output,
}

const COLUMNS: [Column; 6] = [
    Column::new("object_id"),
    Column::new("rank"),
    Column::new("launch"),
    Column::fixed("probability", 3),
    Column::new("reason"),
    Column::new("family_id"),
];

impl Attribute {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let answers = with_progress(|progress| attribute(&mut catalogue, &self.ids, progress))?;
        let mut table = self.output.table(COLUMNS);
        let families = catalogue.last_families()?;
        let holders: HashMap<_, _> = families
            .iter()
            .flat_map(|family| family.members.iter().map(move |member| (member.object_id, family)))
            .collect();
        for (id, origins) in &answers {
            let family = holders.get(id).copied();
            for (rank, origin) in (1_usize..).zip(origins) {
                table.row([
                    (*id).into(),
                    rank.into(),
                    (&origin.launch).into(),
                    origin.probability.into(),
                    (&reason(origin, family.filter(|_| rank == 1))).into(),
                    family.map(|family| family.id).into(),
                ])?;
            }
        }
        table.finish()?;
        if answers.is_empty() {
            note("Every object has a designator. Name one to have it judged without it.");
        } else if answers.iter().all(|(_, origins)| origins.is_empty()) {
            note(
                "warning: no other object has a designator, so there is no launch to choose; import a whole catalogue",
            );
        }
        Ok(())
    }
}
