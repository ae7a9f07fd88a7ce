//! The input of an analysis, from the catalogue or from sets in memory.

use super::proper;
use crate::catalogue::{Catalogue, Epochs, Inputs};
use crate::family::SetsAround;
use crate::formats::{Event, ReadError, ReadOptions, read};
pub use crate::in_memory::SetsInMemory;
use crate::orbit::{ElementSet, Object};
use crate::progress::{Cancelled, Progress};
use anyhow::{Context, Result};
use std::path::Path;

/// Computes any proper elements that are missing.
pub fn load(catalogue: &mut Catalogue, progress: &Progress) -> Result<Inputs> {
    loop {
        let stamp = catalogue.stamp()?;
        proper::ensure(catalogue, Epochs::Observed, progress)?;
        progress.begin("reading the orbits", 0);
        let inputs = catalogue.inputs()?;
        progress.check()?;
        // An import in between would leave its objects without proper elements, and so out of the input.
        if inputs.stamp == stamp {
            return Ok(inputs);
        }
    }
}

/// Lets work that knows no catalogue read objects' sets around a date, and fails if any read did.
pub fn with_sets_around<T>(
    catalogue: &Catalogue,
    work: impl FnOnce(&mut SetsAround) -> Result<T, Cancelled>,
) -> Result<T> {
    let mut failure = None;
    let done = work(&mut |id, epoch| {
        catalogue.sets_around(id, epoch).map_err(|error| failure = Some(error)).unwrap_or_default()
    })?;
    failure.map_or(Ok(done), |error| Err(error.into()))
}

/// The element sets in some files, which are not imported.
pub fn read_sets<'a>(files: impl IntoIterator<Item = &'a Path>) -> Result<Vec<(Object, ElementSet)>> {
    let mut sets = Vec::new();
    for path in files {
        let name = path.display().to_string();
        let file = std::fs::File::open(path).with_context(|| format!("cannot read {name}"))?;
        read(&name, file, &ReadOptions::default(), |event| {
            if let Event::Record(record) = event {
                sets.extend(record.set.map(|set| (record.object, set)));
            }
            Ok::<_, ReadError>(())
        })?;
    }
    Ok(sets)
}
