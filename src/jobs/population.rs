//! The input of an analysis, from the catalogue or from sets in memory.

use super::proper;
use crate::catalogue::{Catalogue, Epochs, Inputs};
use crate::family::SetsAround;
pub use crate::in_memory::SetsInMemory;
use crate::progress::{Cancelled, Progress};
use anyhow::Result;

/// Computes any proper elements that are missing.
pub fn load(catalogue: &mut Catalogue, progress: &Progress) -> Result<Inputs> {
    proper::ensure(catalogue, Epochs::Observed, progress)?;
    progress.begin("reading the orbits", 0);
    let inputs = catalogue.inputs()?;
    progress.check()?;
    Ok(inputs)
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
