//! Names a cloud's parent: of its launch, with the name that its fragments carry, and then the likeliest by its orbit.

use super::launches::Launches;
use super::population::{Filing, Population};
use crate::family::cloud::Cloud;
use crate::family::result::{Breakup, Parent};
use crate::orbit::{Epoch, Object, names_debris};
use std::collections::HashMap;

const KEPT: usize = 5;
/// The odds of an object of the launch that the orbits say nothing for.
const UNSUPPORTED: f64 = 0.02;
/// Factors on the odds of an object with another name than the fragments', and of one that is itself filed as debris.
const OTHER_NAME: f64 = 5e-6;
const FILED_AS_DEBRIS: f64 = 0.05;
/// The odds that the parent is no longer listed, and the probability that any candidate needs to be shown.
const ABSENT: f64 = 1e-4;
const LEAST_PROBABILITY: f64 = 0.05;
/// The fragments' name is taken from the parent's on a guess, which is wrong this often.
const MISNAMED: f64 = 0.02;
/// A parent's inclination is its cloud's to within this many times its spread and these m/s, whatever drag did since.
const SAME_PLANE: (f64, f64) = (1.0, 30.0);
/// Beyond this many times that in all three elements, the object has gone elsewhere or never was there.
const FAR: f64 = 5.0;

/// What the catalogue says of a cloud's parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ParentStatus {
    /// The first candidate is of the cloud's launch.
    OfTheLaunch,
    /// Nothing of the launch that could be the parent is in the catalogue.
    Absent,
    /// The cloud has no launch, so the candidates rest on their orbits.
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

/// `CZ-4` of `CZ-4 DEB`, `CZ-4 R/B(2)` and `CZ-4 (FAIRING)`.
fn stem(name: &str) -> String {
    let words = name
        .split_whitespace()
        .take_while(|word| !names_debris(word) && !word.starts_with(['(', '*']) && !word.starts_with("R/B"));
    words.collect::<Vec<_>>().join(" ").to_uppercase()
}

/// Whether an object can have been in orbit during the interval.
fn was_in_orbit(filing: &Filing, launches: &Launches, breakup: Option<&Breakup>) -> bool {
    let launched = filing.object.launch().map_or(Epoch::FIRST, |launch| launches.date(launch).0);
    let (earliest, latest) = breakup.map_or((Epoch::FIRST, Epoch::LAST), |b| (b.earliest, b.latest));
    // A SATCAT gives the day of the break-up as the decay of what it destroyed.
    launched <= latest && filing.decayed.is_none_or(|decayed| decayed.plus_days(1.0) >= earliest)
}

/// The blind stage's candidates that are possible, and of these launches if any are given.
pub fn by_orbit(
    cloud: &Cloud,
    breakup: Option<&Breakup>,
    among: &[&str],
    population: &Population,
    launches: &Launches,
) -> Vec<Parent> {
    let is_possible = |filing: &Filing| {
        was_in_orbit(filing, launches, breakup)
            && (among.is_empty() || filing.object.launch().is_some_and(|own| among.contains(&own)))
    };
    cloud
        .parents
        .iter()
        .copied()
        .filter(|parent| population.filing(parent.object_id).is_some_and(is_possible))
        .collect()
}

/// The candidates of the cloud's launch, best first. `name` is that of its fragments.
pub fn of_launch(
    cloud: &Cloud,
    launch: &str,
    name: &str,
    breakup: Option<&Breakup>,
    population: &Population,
    launches: &Launches,
) -> Vec<Parent> {
    let (fragments_stem, scale_m_s) = (stem(name), SAME_PLANE.0 * cloud.spread_m_s + SAME_PLANE.1);
    let objects = launches.objects(launch);
    let weigh = |filing: &&Filing| {
        let (object, history) = (&filing.object, population.history(filing.object.id)?);
        let blind = cloud.parents.iter().find(|parent| parent.object_id == object.id);
        // Debris can be a parent if its name tells what part it is, or if it was there before.
        let is_special = object.name != name && object.name.contains('(') || blind.is_some();
        // Without names, the objects that were launched are those with the first numbers.
        let is_launched = object.is_intact()
            && !(object.is_undescribed() && object.id > objects[0].object.id + KEPT as i64);
        if !(is_launched || is_special) || !was_in_orbit(filing, launches, breakup) {
            return None;
        }
        let distance_m_s =
            history.points().map(|point| point.distance_m_s(&cloud.centre)).fold(f64::MAX, f64::min);
        let tilt_m_s = (history.point.i_deg - cloud.centre.i_deg).to_radians() * cloud.centre.speed_m_s();
        let nearness =
            1.0 / (1.0 + (tilt_m_s / scale_m_s).powi(2) + (distance_m_s / (FAR * scale_m_s)).powi(4));
        let own_stem = stem(&object.name);
        let is_namesake = own_stem.contains(&fragments_stem) || fragments_stem.contains(&own_stem);
        let odds = (blind.map_or(0.0, |parent| parent.probability) + UNSUPPORTED * nearness)
            * if is_namesake { 1.0 } else { OTHER_NAME }
            * if is_launched { 1.0 } else { FILED_AS_DEBRIS };
        Some(Parent {
            object_id: object.id,
            probability: odds,
            distance_m_s,
            miss_km: blind.and_then(|parent| parent.miss_km),
        })
    };
    let mut parents: Vec<Parent> = objects.iter().filter_map(weigh).collect();
    let total = ABSENT + parents.iter().map(|parent| parent.probability).sum::<f64>();
    parents.iter_mut().for_each(|parent| parent.probability *= (1.0 - MISNAMED) / total);
    parents.retain(|parent| parent.probability >= LEAST_PROBABILITY);
    parents.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    parents.truncate(KEPT);
    parents
}
