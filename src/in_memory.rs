//! The input of an analysis, from sets in memory.

use crate::dynamics::{Forces, SpaceWeather};
use crate::family::{ElementPoint, Filing, ObjectHistory, Population};
use crate::jumps::{Jump, Nature, find_jumps};
use crate::orbit::{ElementSet, Epoch, Object, ObjectId};
use crate::progress::{Cancelled, Progress};
use crate::proper::{Choice, compute};
use std::sync::Arc;

/// Sets that are in no catalogue, by object and epoch.
pub struct SetsInMemory<'a>(Vec<(&'a Object, &'a ElementSet)>);

impl<'a> SetsInMemory<'a> {
    /// Of two sets for one object and epoch, the later given stands.
    pub fn new(sets: impl DoubleEndedIterator<Item = (&'a Object, &'a ElementSet)>) -> Self {
        let mut sets: Vec<_> = sets.rev().collect();
        sets.sort_by_key(|(object, set)| (object.id, set.epoch));
        sets.dedup_by_key(|(object, set)| (object.id, set.epoch));
        Self(sets)
    }

    /// An object's last set before an epoch, and its first from then on.
    pub fn around(&self, id: ObjectId, epoch: Epoch) -> [Option<ElementSet>; 2] {
        let next = self.0.partition_point(|(object, set)| (object.id, set.epoch) < (id, epoch));
        [next.checked_sub(1), Some(next)]
            .map(|n| self.0.get(n?).filter(|(object, _)| object.id == id).map(|(_, set)| **set))
    }

    /// By object and then by date. An object is as its newest set describes it.
    pub fn jumps(&self, weather: &SpaceWeather, progress: &Progress) -> Result<Vec<Jump>, Cancelled> {
        let histories = self.0.chunk_by(|a, b| a.0.id == b.0.id).filter(|history| history.len() > 1);
        let histories: Vec<(&Object, Vec<ElementSet>)> = histories
            .map(|history| (history[history.len() - 1].0, history.iter().map(|(_, set)| **set).collect()))
            .collect();
        let objects: Vec<_> = histories
            .iter()
            .map(|(object, sets)| (Nature { object, launched: None, is_working: None }, &sets[..]))
            .collect();
        find_jumps(&objects, weather, progress)
    }

    /// What importing and loading them would give. An object is as its newest set describes it.
    #[cfg(feature = "cli")]
    pub fn population(&self, progress: &Progress) -> Result<Population, Cancelled> {
        self.population_by(Choice::Auto, None, progress)
    }

    /// The same, with proper elements by the chosen method, and any other record of the Sun than the built-in one.
    pub fn population_by(
        &self,
        choice: Choice,
        weather: Option<&Arc<SpaceWeather>>,
        progress: &Progress,
    ) -> Result<Population, Cancelled> {
        let newest = self.0.chunk_by(|a, b| a.0.id == b.0.id).filter_map(<[_]>::last);
        let (objects, newest): (Vec<&Object>, Vec<ElementSet>) =
            newest.map(|&(object, set)| (object, *set)).unzip();
        progress.begin("proper elements", newest.len() as u64);
        let proper = compute(&newest, Forces::default(), choice, progress)?;
        let mut population = Population::default();
        for ((object, newest), proper) in objects.into_iter().zip(newest).zip(&proper) {
            let selected =
                ObjectHistory::select(newest, |from| Ok::<_, Cancelled>(self.around(object.id, from)[1]))?;
            if let Some(history) = ObjectHistory::new(object.id, ElementPoint::from(proper), selected) {
                let history = ObjectHistory { weather: weather.cloned(), ..history };
                population.push(Filing { object: object.clone(), ..Filing::default() }, history);
            }
        }
        population.drop_twins();
        population.jumps =
            self.jumps(weather.map_or(SpaceWeather::built_in(), |weather| weather), progress)?;
        Ok(population)
    }
}
