//! Weighs what a cloud's launch and name say of its parent beside what the orbits do.

use super::launches::Launches;
use super::population::{Filing, Population, stem};
use crate::calibration::LAUNCH_PARENT;
use crate::family::cloud::FittedCloud;
use crate::family::parents::parent_probabilities;
use crate::family::result::{Breakup, Parent};
use crate::orbit::{Epoch, Object, ObjectId};
use std::collections::HashMap;

const KEPT: usize = 5;
/// A candidate that the launch and the name speak against this much is not shown.
const LEAST_PROBABILITY: f64 = 0.02;
/// An orbit counts no more than this against an object, as a logarithm, for it may have been changed since.
const LEAST_LOG_ODDS: f64 = -12.0;
/// A third of the parents are seen to jump, and about one dead object in a thousand each year. The orbits' own odds
/// already count a change of height across the date, so only a part of that ratio is added.
const JUMP_ODDS: f64 = 20.0;

/// What the catalogue says of a cloud's parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ParentStatus {
    /// The first candidate is of the cloud's launch.
    OfTheLaunch,
    /// Nothing that could be the parent is in the catalogue.
    Absent,
    /// The candidates rest on their orbits.
    ByOrbit,
}

/// The most common name among these objects.
pub fn common_name<'a>(objects: impl Iterator<Item = &'a Object>) -> &'a str {
    let mut counts = HashMap::<&str, usize>::new();
    objects
        .filter(|object| !object.name.is_empty())
        .for_each(|object| *counts.entry(&object.name).or_default() += 1);
    counts.into_iter().max_by_key(|&(name, count)| (count, name)).unwrap_or_default().0
}

/// Whether an object can have been in orbit during the interval.
fn was_in_orbit(filing: &Filing, launches: &Launches, breakup: Option<&Breakup>) -> bool {
    let launched = filing.object.launch().map_or(Epoch::FIRST, |launch| launches.date(launch).0);
    let (earliest, latest) = breakup.map_or((Epoch::FIRST, Epoch::LAST), |b| (b.earliest, b.latest));
    // A SATCAT gives the day of the break-up as the decay of what it destroyed.
    launched <= latest && filing.decayed.is_none_or(|decayed| decayed.plus_days(1.0) >= earliest)
}

/// For each candidate of a cloud that has a launch, its terms in the order of [`LAUNCH_PARENT`].
pub fn launch_parent_terms(cloud: &FittedCloud, population: &Population) -> Vec<(ObjectId, Vec<f64>)> {
    let launch = cloud.launch().map(|launch| launch.to_string());
    let is_own = |object: &&Object| object.launch() == launch.as_deref();
    let members = cloud.member_ids().filter_map(|id| population.object(id));
    let name = stem(common_name(members.filter(|object| is_own(object) && object.has_full_designator())));
    let terms = |&(Parent { object_id, .. }, log_odds): &(Parent, f64)| {
        let object = population.object(object_id)?;
        let (is_of_launch, own_name) = (is_own(&object), stem(&object.name));
        let is_namesake = own_name.contains(&name) || name.contains(&own_name);
        let is_named = !name.is_empty() && !own_name.is_empty();
        let terms = [
            log_odds.max(LEAST_LOG_ODDS),
            is_of_launch.into(),
            (is_of_launch && is_named && !is_namesake).into(),
            (!object.is_intact()).into(),
            1.0,
        ];
        Some((object_id, terms.into()))
    };
    cloud.parents.iter().filter_map(terms).collect()
}

/// The candidates that are possible, best first.
pub fn parents(
    cloud: &FittedCloud,
    breakup: Option<&Breakup>,
    population: &Population,
    launches: &Launches,
) -> Vec<Parent> {
    let is_possible =
        |id| population.filing(id).is_some_and(|filing| was_in_orbit(filing, launches, breakup));
    let mut parents: Vec<Parent> = cloud
        .parents
        .iter()
        .map(|&(parent, _)| parent)
        .filter(|parent| is_possible(parent.object_id))
        .collect();
    if cloud.launch().is_some() {
        let possible = launch_parent_terms(cloud, population).into_iter().filter(|&(id, _)| is_possible(id));
        let terms: Vec<_> = possible.map(|(_, terms)| terms).collect();
        let probabilities = parent_probabilities(&terms, &LAUNCH_PARENT.map(|(_, weight)| weight));
        parents
            .iter_mut()
            .zip(probabilities)
            .for_each(|(parent, probability)| parent.probability = probability);
    }
    weigh_jumps(&mut parents, |id| breakup.is_some_and(|breakup| population.jump_at(id, breakup).is_some()));
    parents.retain(|parent| cloud.launch().is_none() || parent.probability >= LEAST_PROBABILITY);
    parents.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    parents.truncate(KEPT);
    parents
}

/// Bayes's rule, with what the candidates leave of 1 as the chance that the parent is none of them.
fn weigh_jumps(parents: &mut [Parent], has_jumped: impl Fn(ObjectId) -> bool) {
    let factor = |parent: &Parent| if has_jumped(parent.object_id) { JUMP_ODDS } else { 1.0 };
    let total = 1.0 + parents.iter().map(|parent| parent.probability * (factor(parent) - 1.0)).sum::<f64>();
    parents.iter_mut().for_each(|parent| parent.probability *= factor(parent) / total);
}
