//! Brings the catalogue's proper elements up to date.

use crate::catalogue::{Catalogue, Epochs, Fresh, SetId};
use crate::dynamics::Forces;
use crate::orbit::ElementSet;
use crate::progress::Progress;
use crate::proper::{Choice, compute};
use anyhow::Result;

/// Raised whenever a change to the model or a method makes stored values stale.
const VERSION: u32 = 3;
/// Sets in a transaction: enough to fill the SIMD batches with like orbits, and little to lose.
const BATCH: usize = 4096;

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
    let stale = catalogue.stale_sets(Fresh::Recipe(&settings.recipe()), epochs)?;
    // First, since a cancelled job keeps what it has stored.
    if !stale.is_empty() {
        catalogue.note_revision()?;
    }
    fill(catalogue, settings, &stale, progress)
}

/// Like [`update`] with the default settings, but keeps what another method has computed in the same model.
pub fn ensure(catalogue: &mut Catalogue, epochs: Epochs, progress: &Progress) -> Result<usize> {
    let settings = Settings::default();
    let stale = catalogue.stale_sets(Fresh::Usable(&settings.model()), epochs)?;
    fill(catalogue, settings, &stale, progress)
}

fn fill(
    catalogue: &mut Catalogue,
    settings: Settings,
    stale: &[SetId],
    progress: &Progress,
) -> Result<usize> {
    let recipe = settings.recipe();
    progress.begin("proper elements", stale.len() as u64);
    let mut batches = stale.chunks(BATCH);
    let (mut current, mut finished) = (Vec::new(), Vec::new());
    // While one batch is computed, the one before is stored and the one after is read.
    for _ in 0..batches.len() + 2 {
        let (ids, sets): (Vec<SetId>, Vec<ElementSet>) = current.into_iter().unzip();
        let exchange = || {
            if !finished.is_empty() {
                catalogue.store_proper(&recipe, finished.iter().map(|(id, proper)| (*id, proper)))?;
            }
            catalogue.sets(batches.next().unwrap_or_default())
        };
        let (next, results) =
            rayon::join(exchange, || compute(&sets, settings.forces, settings.choice, progress));
        (current, finished) = (next?, ids.into_iter().zip(results?).collect());
    }
    Ok(stale.len())
}
