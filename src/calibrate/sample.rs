//! One real catalogue, with its blind families and what its designators say of them.

use crate::family::{Cloud, Grouping, Population};
use crate::formats::{Event, ReadError, ReadOptions, read};
use crate::jobs::population::SetsInMemory;
use crate::orbit::{ElementSet, Object};
use crate::progress::Progress;
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::path::Path;

const FEWEST_JUDGED: usize = 8;

pub struct Sample {
    pub population: Population,
    pub families: Vec<Cloud>,
}

impl Sample {
    /// Several files make one catalogue with a history.
    pub fn read<'a>(files: impl IntoIterator<Item = &'a Path>, progress: &Progress) -> Result<Self> {
        let sets = read_sets(files)?;
        let sets = SetsInMemory::new(sets.iter().map(|(object, set)| (object, set)));
        let (population, around) = (sets.population(progress)?, &mut |id, epoch| sets.around(id, epoch));
        let families = population.orbits(around).find_clouds(Grouping::default(), progress)?;
        Ok(Self { population, families })
    }

    /// One for each family of these samples that makes one.
    pub fn cases<T>(samples: &[Self], case: impl Fn(&Self, &Cloud) -> Option<T>) -> Vec<T> {
        let families =
            samples.iter().flat_map(|sample| sample.families.iter().map(move |cloud| (sample, cloud)));
        families.filter_map(|(sample, cloud)| case(sample, cloud)).collect()
    }

    /// The launch of most of a family's members, unless a larger family is of it too or it is too small to judge.
    pub fn launch_led_by(&self, family: &Cloud) -> Option<&str> {
        let launch_of =
            |family| self.main_launch(family).filter(|&(_, share)| share > 0.5).map(|(launch, _)| launch);
        let launch = launch_of(family).filter(|_| family.members.len() >= FEWEST_JUDGED)?;
        let mut larger = self.families.iter().filter(|other| other.members.len() > family.members.len());
        larger.all(|other| launch_of(other) != Some(launch)).then_some(launch)
    }

    /// The launch that most of a family's identified members are filed under, and its share of them.
    pub fn main_launch(&self, family: &Cloud) -> Option<(&str, f64)> {
        let mut counts = BTreeMap::<&str, usize>::new();
        let launches = family.member_ids().filter_map(|id| self.population.launch(id));
        launches.for_each(|launch| *counts.entry(launch).or_default() += 1);
        let identified: usize = counts.values().sum();
        let (launch, most) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        Some((launch, most as f64 / identified as f64))
    }
}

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
