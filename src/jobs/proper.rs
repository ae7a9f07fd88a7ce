//! Brings the catalogue's proper elements up to date.

use crate::catalogue::{Catalogue, Epochs, Fresh};
use crate::dynamics::Forces;
use crate::orbit::ElementSet;
use crate::progress::Progress;
use crate::proper::{Choice, compute};
use anyhow::Result;

/// Raised whenever a change to the model or a method makes stored values stale.
const VERSION: u32 = 1;
/// Sets in a transaction: enough to fill the SIMD batches with like orbits, and little to lose.
const BATCH: usize = 32_768;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub choice: Choice,
    pub forces: Forces,
}

impl Settings {
    /// The start of the recipe: all but the method.
    fn model(&self) -> String {
        let forces =
            if self.forces == Forces::default() { "default".into() } else { self.forces.to_string() };
        format!("v{VERSION} {forces} ")
    }

    pub fn recipe(&self) -> String {
        format!("{}{}", self.model(), self.choice)
    }
}

/// Computes what is missing or was computed otherwise, and says how many sets that was.
pub fn update(
    catalogue: &mut Catalogue,
    settings: Settings,
    epochs: Epochs,
    progress: &Progress,
) -> Result<usize> {
    fill(catalogue, settings, Fresh::Recipe(&settings.recipe()), epochs, progress)
}

/// Like [`update`] with the default settings, but keeps what another method has computed in the same model.
pub fn ensure(catalogue: &mut Catalogue, epochs: Epochs, progress: &Progress) -> Result<usize> {
    let settings = Settings::default();
    fill(catalogue, settings, Fresh::Usable(&settings.model()), epochs, progress)
}

fn fill(
    catalogue: &mut Catalogue,
    settings: Settings,
    fresh: Fresh,
    epochs: Epochs,
    progress: &Progress,
) -> Result<usize> {
    let mut batch = catalogue.stale_sets(fresh, epochs, None, BATCH)?;
    let total =
        if batch.len() < BATCH { batch.len() as u64 } else { catalogue.count_stale_sets(fresh, epochs)? };
    progress.begin("proper elements", total);
    let mut computed = 0;
    while let Some(last) = batch.last() {
        let sets: Vec<ElementSet> = batch.iter().map(|entry| entry.set).collect();
        let results = compute(&sets, settings.forces, settings.choice, progress)?;
        catalogue.store_proper(&settings.recipe(), batch.iter().map(|entry| entry.set_id).zip(&results))?;
        computed += batch.len();
        batch = if batch.len() < BATCH {
            Vec::new()
        } else {
            catalogue.stale_sets(fresh, epochs, Some(last), BATCH)?
        };
    }
    Ok(computed)
}
