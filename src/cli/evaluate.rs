//! `orbkin evaluate`.

use super::{Globals, Output, with_progress};
use crate::family::{Match, Scores};
use crate::formats::table::Column;
use crate::jobs::evaluate::{Measure, evaluate};
use anyhow::{Result, ensure};

/// Score the families against the designators, which took no part in forming them
///
/// A true family is ten or more fragments of one launch, in high or in low orbit. Simulated fragments count
/// under their true parents. With recorded break-ups imported, dates and parents are scored too.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin evaluate\n  orbkin evaluate --by-launch")]
pub struct Evaluate {
    /// One row for each true family, instead of the summary
    #[arg(long)]
    by_launch: bool,
    #[command(flatten)]
    output: Output,
}

impl Evaluate {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let (scores, measures) = with_progress(|progress| evaluate(&mut catalogue, progress))?;
        ensure!(
            !scores.matches.is_empty(),
            "no launch has ten fragments with designators, so there is nothing to score against; import a whole catalogue"
        );
        if self.by_launch { by_launch(&scores, self.output) } else { summary(measures, self.output) }
    }
}

fn summary(measures: Vec<Measure>, output: Output) -> Result<()> {
    let mut table =
        output.table([Column::new("measure"), Column::fixed("value", 3), Column::new("families")]);
    for (measure, value, count) in measures {
        table.row([measure.into(), value.into(), count.into()])?;
    }
    Ok(table.finish()?)
}

fn by_launch(scores: &Scores, output: Output) -> Result<()> {
    let names = ["launch", "region", "fragments", "family_id"].map(Column::new);
    let shares = ["precision", "recall", "f1"].map(|name| Column::fixed(name, 3));
    let mut table = output.table(names.into_iter().chain(shares).chain([Column::new("parent_found")]));
    for Match { launch, high, fragments, family_id, precision, recall, f1, parent_found } in &scores.matches {
        let region = if *high { "high" } else { "low" };
        let (shares, found) = ([*precision, *recall, *f1].map(Into::into), (*parent_found).into());
        table.row(
            [launch.into(), region.into(), (*fragments).into(), (*family_id).into()]
                .into_iter()
                .chain(shares)
                .chain([found]),
        )?;
    }
    Ok(table.finish()?)
}
