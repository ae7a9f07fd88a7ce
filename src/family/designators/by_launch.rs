//! The sky by launch: each launch's fragments taken for one cloud, whatever families they are in.

use super::launches::Launches;
use super::population::Population;
use super::reconciliation::reconcile_one;
use crate::family::cloud::Support;
use crate::family::cluster::{Group, SMALLEST_FAMILY};
use crate::family::convergence::convergence_of;
use crate::family::describe::{date_groups, describe};
use crate::family::parents::{ParentCandidates, SetsAround};
use crate::family::result::{Family, FamilyId};
use crate::family::space::ObjectHistory;
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};

pub struct LaunchSummary {
    /// All the launch's fragments, with their name, date and parents. It has no id and no confidence.
    pub whole: Family,
    /// The families that hold them, each with how many, most first.
    pub families: Vec<(FamilyId, usize)>,
}

/// Every launch with enough fragments for a family, largest first.
pub fn by_launch(
    families: &[Family],
    population: &Population,
    sets_around: &mut SetsAround,
    progress: &Progress,
) -> Result<Vec<LaunchSummary>, Cancelled> {
    let mut fragments = BTreeMap::<&str, Vec<&ObjectHistory>>::new();
    for object in &population.fragments {
        population
            .launch(object.id)
            .into_iter()
            .for_each(|launch| fragments.entry(launch).or_default().push(object));
    }
    let mut clouds: Vec<_> =
        fragments.into_values().filter(|objects| objects.len() >= SMALLEST_FAMILY).collect();
    clouds.sort_by_key(|objects| std::cmp::Reverse(objects.len()));
    progress.begin("rewinding each launch", 0);
    let groups = clouds.par_iter_mut().with_max_len(1).map(|objects| {
        objects.sort_by(|a, b| a.by_orbit(b));
        let members = objects.iter().map(|&object| (object, 1.0)).collect();
        Ok(Group { members, convergence: convergence_of(objects, progress)?, support: Support::default() })
    });
    let dated = date_groups(groups.collect::<Result<_, _>>()?, progress)?;
    let candidates = ParentCandidates::new(&population.intact, &population.fragments);
    let launches = Launches::new(population);
    let holders: HashMap<_, _> = families
        .iter()
        .flat_map(|family| family.members.iter().map(|member| (member.object_id, family.id)))
        .collect();
    let summaries = describe(&dated, &candidates, sets_around, progress)?.into_iter().map(|cloud| {
        let mut whole = reconcile_one(&cloud, population, &launches).family;
        // Where a launch broke up twice, or its fragments were shed, its main family has the better date.
        let main = families
            .iter()
            .filter(|family| family.launch == whole.launch)
            .max_by_key(|family| family.members.len());
        let dates = whole.breakup.into_iter().chain(main.and_then(|family| family.breakup));
        whole.breakup = dates.min_by(|a, b| a.width_days().total_cmp(&b.width_days()));
        let mut counts = BTreeMap::<FamilyId, usize>::new();
        cloud
            .member_ids()
            .filter_map(|id| holders.get(&id))
            .for_each(|&family| *counts.entry(family).or_default() += 1);
        let mut families: Vec<_> = counts.into_iter().collect();
        families.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        LaunchSummary { whole, families }
    });
    Ok(summaries.collect())
}
