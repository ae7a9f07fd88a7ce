//! `orbkin imports`.

use super::{Globals, Output, Usage, note};
use crate::catalogue::{Catalogue, CatalogueError, ImportId};
use crate::formats::table::{Column, Format};
use anyhow::{Result, bail};

/// List the imports, or remove one
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin imports\n  orbkin imports remove 3")]
pub struct Imports {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    listing: ListOptions,
}

#[derive(Debug, clap::Args)]
struct ListOptions {
    /// How to print the table [default: table]
    #[arg(long, value_enum)]
    format: Option<Format>,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// List the imports, oldest first, which is the default
    #[command(after_help = "Example:\n  orbkin imports list --format csv")]
    List(ListOptions),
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
        let format = match (self.action, self.listing.format) {
            (Some(Action::Remove { ids }), None) => return remove(&mut globals.open()?, &ids),
            (Some(Action::Remove { .. }), Some(_)) => {
                bail!(Usage("`imports remove` prints no table; leave out --format".into()))
            }
            (Some(Action::List(listing)), before) => listing.format.or(before),
            (None, format) => format,
        };
        list(&globals.open()?, Output { format: format.unwrap_or_default() })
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
