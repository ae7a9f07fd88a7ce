//! `orbkin imports`.

use super::{Globals, Output, note};
use crate::catalogue::{Catalogue, CatalogueError, ImportId};
use crate::formats::table::Column;
use anyhow::Result;

/// List the imports, or remove one
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin imports\n  orbkin imports remove 3")]
pub struct Imports {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// List the imports, oldest first, which is the default
    #[command(after_help = "Example:\n  orbkin imports list --format csv")]
    List(Output),
    /// Take imports out of the catalogue again
    ///
    /// Their sets go, unless another import brought them too, and names return to what the other
    /// imports said. Verdicts and notes stay.
    #[command(after_help = "Example:\n  orbkin imports remove 3")]
    Remove {
        /// From the list
        #[arg(required = true, value_name = "IMPORT_ID")]
        ids: Vec<ImportId>,
    },
}

impl Imports {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        match self.action.unwrap_or(Action::List(self.output)) {
            Action::List(output) => list(&catalogue, output),
            Action::Remove { ids } => remove(&mut catalogue, &ids),
        }
    }
}

fn list(catalogue: &Catalogue, output: Output) -> Result<()> {
    let columns =
        ["import_id", "imported", "added", "already_there", "described", "repaired", "skipped", "source"];
    let mut table = output.table(columns.map(Column::new));
    for import in catalogue.imports()? {
        let counts = import.counts;
        let counts =
            [counts.added, counts.known, counts.described, counts.repaired, counts.skipped].map(Into::into);
        table.row(
            [import.id.into(), import.created.into()]
                .into_iter()
                .chain(counts)
                .chain([(&import.source).into()]),
        )?;
    }
    Ok(table.finish()?)
}

fn remove(catalogue: &mut Catalogue, ids: &[ImportId]) -> Result<()> {
    let known = catalogue.imports()?;
    if let Some(&unknown) = ids.iter().find(|&&id| !known.iter().any(|import| import.id == id)) {
        return Err(CatalogueError::NoSuchImport(unknown).into());
    }
    for import in known.iter().filter(|import| ids.contains(&import.id)) {
        let removed = catalogue.remove_import(import.id)?;
        note(format_args!(
            "{}: removed; sets gone: {}, objects gone: {}, sets kept for other imports: {}",
            import.source, removed.sets, removed.objects, removed.shared_sets
        ));
    }
    Ok(())
}
