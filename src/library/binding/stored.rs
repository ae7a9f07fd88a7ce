//! What is read from files and catalogues.

use super::Table;
use crate::catalogue::{Catalogue, Entry, Epochs};
use crate::formats::{ReadOptions, elements, proper, table};
use crate::jobs::inspect::{judged_run, last_run};
use crate::jobs::tables;
use crate::library::reading::read_named;
use crate::library::{Error, Options, Orbit, Reading};
use crate::present::{write_families, write_verdicts};
use anyhow::{Context, bail};
use clap::{Args, FromArgMatches};
use std::path::Path;

/// `flags` are those of `orbkin import` that settle what a file leaves open, as `--dates=dmy`.
pub fn read(options: &Options, name: &str, bytes: &[u8], flags: &[String]) -> Result<Reading, Error> {
    let command = clap::Command::new("read").no_binary_name(true).disable_help_flag(true);
    let matches = ReadOptions::augment_args(command).try_get_matches_from(flags);
    let reading = matches.and_then(|matches| ReadOptions::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        Error::invalid(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
    })?;
    options.run(|progress| read_named(name, bytes, &reading, progress))
}

fn open(path: &Path) -> anyhow::Result<Catalogue> {
    Catalogue::open(path).with_context(|| path.display().to_string())
}

/// The observed sets, and the computed sets of each object that has no other.
pub fn catalogue_orbits(options: &Options, path: &Path, latest: bool) -> Result<Vec<Orbit>, Error> {
    options.run_job(|progress| {
        let (mut orbits, mut last_is_computed) = (Vec::<Orbit>::new(), false);
        open(path)?.for_each_set(&[], false, |Entry { object, set, computed, .. }, _| {
            let own = orbits.iter().rev().take_while(|orbit| orbit.object.id == object.id);
            if computed && !last_is_computed && own.clone().next().is_some() {
                return Ok(());
            } else if latest || (last_is_computed && !computed) {
                orbits.truncate(orbits.len() - own.count());
            }
            orbits.push(Orbit { object, set });
            last_is_computed = computed;
            anyhow::Ok(progress.check()?)
        })?;
        Ok(orbits)
    })
}

/// That of `export NAME`. `latest` is for elements and proper elements, and `verdicts` for families and members.
pub fn catalogue_table(
    options: &Options,
    path: &Path,
    name: &str,
    latest: Option<bool>,
    verdicts: bool,
) -> Result<Table, Error> {
    options.run_job(|progress| {
        let catalogue = &open(path)?;
        let analysis = || if verdicts { judged_run(catalogue, progress) } else { last_run(catalogue, progress) };
        Table::written(|out, format| match name {
            "elements" => {
                let mut table = table::Table::new(out, format, elements::COLUMNS);
                catalogue.for_each_set(&[], latest.unwrap_or(false), |entry, _| {
                    table.row(elements::cells(&entry.object, &entry.set, entry.computed))?;
                    anyhow::Ok(progress.check()?)
                })?;
                Ok(table.finish()?)
            }
            "proper" => {
                let mut table = table::Table::new(out, format, proper::COLUMNS);
                let epochs = if latest.unwrap_or(true) { Epochs::Latest } else { Epochs::All };
                catalogue.for_each_proper(epochs, |entry, found| {
                    table.row(proper::cells(entry.object.id, entry.set.epoch, &found))?;
                    anyhow::Ok(progress.check()?)
                })?;
                Ok(table.finish()?)
            }
            "families" => Ok(write_families(out, format, &analysis()?)?),
            "members" => Ok(tables::write_members(out, format, &analysis()?)?),
            "objects" => tables::write_objects(out, format, catalogue),
            "verdicts" => {
                let judged = last_run(catalogue, progress)?.judged(&catalogue.decisions()?);
                Ok(write_verdicts(out, format, &judged)?)
            }
            "truth" => Ok(tables::write_truth(out, format, catalogue.truth()?)?),
            _ => bail!(
                "there is no table {name:?}; choose elements, proper, families, members, objects, verdicts or truth"
            ),
        })
    })
}
