//! `orbkin export`: one subcommand a table.

mod elements;
mod truth;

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
    Truth(truth::ExportTruth),
}

impl Export {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let catalogue = globals.open()?;
        match self.table {
            Table::Truth(table) => table.run(&catalogue),
            Table::Elements(table) => table.run(&catalogue),
        }
    }
}
