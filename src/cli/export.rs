//! `orbkin export`: one subcommand a table.

mod elements;
mod families;
mod objects;
mod proper;
mod selection;
mod truth;
mod verdicts;

pub use families::print_families;
pub use proper::ExportProper;

use super::Globals;
use anyhow::Result;

/// Print what the catalogue holds, computing nothing
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export elements --format csv > elements.csv")]
pub struct Export {
    #[command(subcommand)]
    table: Table,
}

#[derive(Debug, clap::Subcommand)]
enum Table {
    Elements(elements::Elements),
    Proper(proper::ChosenProper),
    Families(families::Families),
    Members(families::Members),
    Objects(objects::Objects),
    Verdicts(verdicts::Verdicts),
    Truth(truth::ExportTruth),
}

impl Export {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let catalogue = globals.open()?;
        match self.table {
            Table::Proper(table) => table.run(&catalogue),
            Table::Families(table) => table.run(&catalogue),
            Table::Members(table) => table.run(&catalogue),
            Table::Verdicts(table) => table.run(&catalogue),
            Table::Truth(table) => table.run(&catalogue),
            Table::Elements(table) => table.run(&catalogue),
            Table::Objects(table) => table.run(&catalogue),
        }
    }
}
