//! The input of an analysis, from the catalogue or from sets in memory.

use super::proper;
use crate::catalogue::{Catalogue, Epochs};
use crate::dynamics::Forces;
use crate::family::{ElementPoint, ObjectHistory, Population};
use crate::orbit::{ElementSet, Object};
use crate::progress::{Cancelled, Progress};
use crate::proper::{Choice, compute};
use anyhow::Result;

/// With a digest that changes whenever the population does. Computes any proper elements that are missing.
pub fn load(catalogue: &mut Catalogue, progress: &Progress) -> Result<(Population, String)> {
    proper::ensure(catalogue, Epochs::Latest, progress)?;
    let loaded = catalogue.population()?;
    progress.check()?;
    Ok(loaded)
}

/// What importing these sets in this order and loading them would give. An object is as its newest set has it.
pub fn from_sets<'a>(
    sets: impl IntoIterator<Item = (&'a Object, &'a ElementSet)>,
    progress: &Progress,
) -> Result<Population, Cancelled> {
    let mut sets: Vec<_> = sets.into_iter().collect();
    sets.sort_by_key(|(object, set)| (object.id, set.epoch));
    let by_object: Vec<_> = sets.chunk_by(|a, b| a.0.id == b.0.id).collect();
    let (objects, newest): (Vec<&Object>, Vec<ElementSet>) =
        by_object.iter().map(|own| own[own.len() - 1]).map(|(object, set)| (object, *set)).unzip();
    progress.begin("proper elements", newest.len() as u64);
    let proper = compute(&newest, Forces::default(), Choice::Auto, progress)?;
    let mut population = Population::default();
    for ((object, own), proper) in objects.into_iter().zip(by_object).zip(&proper) {
        let selected =
            ObjectHistory::select(&own.iter().map(|&(_, set)| (set.epoch, *set)).collect::<Vec<_>>());
        if let Some(history) = ObjectHistory::new(object.id, ElementPoint::from(proper), selected) {
            population.push(object.clone(), history);
        }
    }
    Ok(population)
}
