//! One real catalogue, with its blind families and what its designators say of them.

use crate::family::{Family, Grouping, Population, find_blind};
use crate::formats::{Event, ReadError, ReadOptions, read};
use crate::jobs::population;
use crate::progress::Progress;
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::path::Path;

pub struct Sample {
    pub population: Population,
    pub families: Vec<Family>,
}

impl Sample {
    /// Several files make one catalogue with a history.
    pub fn read<'a>(files: impl IntoIterator<Item = &'a Path>, progress: &Progress) -> Result<Self> {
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
        let population = population::from_sets(sets.iter().map(|(object, set)| (object, set)), progress)?;
        let families = find_blind(&population.fragments, &population.intact, Grouping::default(), progress)?;
        Ok(Self { population, families })
    }

    /// The launch that most of a family's identified members are filed under, and its share of them.
    pub fn main_launch(&self, family: &Family) -> Option<(&str, f64)> {
        let mut counts = BTreeMap::<&str, usize>::new();
        let launches = family.members.iter().filter_map(|member| self.population.launch(member.object_id));
        launches.for_each(|launch| *counts.entry(launch).or_default() += 1);
        let identified: usize = counts.values().sum();
        let (launch, most) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        Some((launch, most as f64 / identified as f64))
    }
}
