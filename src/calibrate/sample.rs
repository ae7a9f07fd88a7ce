//! One real catalogue, with its families and what its designators say of them.

use crate::family::{FittedCloud, Grouping, Population};
use crate::jobs::population::{SetsInMemory, read_sets};
use crate::progress::Progress;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::Path;

const FEWEST_JUDGED: usize = 8;

pub struct Sample {
    pub population: Population,
    /// Of a blind run, and of one with labels.
    pub families: Vec<FittedCloud>,
    pub labelled: Vec<FittedCloud>,
}

impl Sample {
    /// Several files make one catalogue with a history.
    pub fn read<'a>(files: impl IntoIterator<Item = &'a Path>, progress: &Progress) -> Result<Self> {
        let sets = read_sets(files)?;
        let sets = SetsInMemory::new(sets.iter().map(|(object, set)| (object, set)));
        let (population, around) = (sets.population(progress)?, &mut |id, epoch| sets.around(id, epoch));
        let families = population.find_clouds(Grouping::Blind, around, progress)?;
        let labelled = population.find_clouds(Grouping::Mixture, around, progress)?;
        Ok(Self { population, families, labelled })
    }

    /// One for each family of these samples that makes one.
    pub fn cases<T>(samples: &[Self], case: impl Fn(&Self, &FittedCloud) -> Option<T>) -> Vec<T> {
        let families =
            samples.iter().flat_map(|sample| sample.families.iter().map(move |cloud| (sample, cloud)));
        families.filter_map(|(sample, cloud)| case(sample, cloud)).collect()
    }

    /// The launch of most of a family's members, unless a larger family is of it too or it is too small to judge.
    pub fn launch_led_by(&self, family: &FittedCloud) -> Option<&str> {
        let launch_of =
            |family| self.main_launch(family).filter(|&(_, share)| share > 0.5).map(|(launch, _)| launch);
        let launch = launch_of(family).filter(|_| family.members.len() >= FEWEST_JUDGED)?;
        let mut larger = self.families.iter().filter(|other| other.members.len() > family.members.len());
        larger.all(|other| launch_of(other) != Some(launch)).then_some(launch)
    }

    /// The launch that most of a family's identified members are filed under, and its share of them.
    pub fn main_launch(&self, family: &FittedCloud) -> Option<(&str, f64)> {
        let mut counts = BTreeMap::<&str, usize>::new();
        let launches = family.member_ids().filter_map(|id| self.population.launch(id));
        launches.for_each(|launch| *counts.entry(launch).or_default() += 1);
        let identified: usize = counts.values().sum();
        let (launch, most) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        Some((launch, most as f64 / identified as f64))
    }
}
