//! Jumps: sudden changes in an object's orbit that the model does not explain.
//!
//! [`search`] takes each object from one set to the next. A [`Course`] learns the object's drag and noise on the way, and
//! yields a [`Step`] once later sets bear it out. [`Nature`] then tells a dead object's step from a manoeuvre.
//! Each object is judged by its own sets alone, so a history gives the same steps whole or a day at a time.

// Each part uses only those above it.
mod leg;

mod step;

mod course;

mod nature;

#[cfg(test)]
mod tests;

pub use course::{Course, Residual};
pub use nature::{Jump, JumpKind, Nature};
pub use step::{Crossing, Step};

use crate::dynamics::{SpaceWeather, mean_elements};
use crate::orbit::ElementSet;
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// Raised whenever a change to the method makes stored steps and courses stale.
pub const VERSION: u32 = 1;
/// Enough to fill the integrator's batches, and few enough to bound the memory and to answer a cancellation.
const OBJECTS_AT_ONCE: usize = 1000;

/// What one object's sets show.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Findings {
    pub steps: Vec<Step>,
    /// One for each set that the model reached from the set before.
    pub residuals: Vec<Residual>,
    /// From which a later search goes on.
    pub course: Course,
}

/// Follows each course through its object's observed sets, which are in order of epoch. Of two at one epoch the last
/// stands, and those that the course has passed are left out. A whole history starts from the default course.
pub fn search(
    histories: &[(Course, &[ElementSet])],
    weather: &SpaceWeather,
    progress: &Progress,
) -> Result<Vec<Findings>, Cancelled> {
    let chain = |(course, sets): &(Course, &[ElementSet])| -> Vec<ElementSet> {
        let distinct = sets.chunk_by(|a, b| a.epoch == b.epoch).filter_map(<[_]>::last);
        let new = distinct.filter(|set| course.last_set().is_none_or(|last| last.epoch < set.epoch));
        let averaged = |set: &ElementSet| ElementSet {
            area_to_mass_m2_kg: set.area_to_mass_m2_kg,
            ..ElementSet::mean(set.epoch, mean_elements(set))
        };
        course.last_set().into_iter().chain(new.map(averaged)).collect()
    };
    let chains: Vec<Vec<ElementSet>> = histories.par_iter().map(chain).collect();
    let pairs: Vec<_> =
        chains.iter().flat_map(|sets| sets.windows(2).map(|pair| [&pair[0], &pair[1]])).collect();
    let mut legs = leg::legs(&pairs, weather, progress)?.into_iter();
    let follow = |((course, _), sets): (&(Course, _), &Vec<ElementSet>)| {
        let mut findings = Findings { course: *course, ..Findings::default() };
        if let (None, Some(first)) = (course.last_set(), sets.first()) {
            findings.course = Course::starting_at(first);
        }
        for (set, leg) in sets.iter().skip(1).zip(legs.by_ref()) {
            let Some(leg) = leg else {
                findings.course = Course::starting_at(set);
                continue;
            };
            let (residual, step) = findings.course.advance(&leg, set);
            findings.residuals.push(residual);
            findings.steps.extend(step);
        }
        findings
    };
    Ok(histories.iter().zip(&chains).map(follow).collect())
}

/// The jumps in whole histories, by object and then by date.
pub fn find_jumps(
    objects: &[(Nature, &[ElementSet])],
    weather: &SpaceWeather,
    progress: &Progress,
) -> Result<Vec<Jump>, Cancelled> {
    let mut jumps = Vec::new();
    for batch in objects.chunks(OBJECTS_AT_ONCE) {
        let histories: Vec<_> = batch.iter().map(|&(_, sets)| (Course::default(), sets)).collect();
        for ((nature, _), found) in batch.iter().zip(search(&histories, weather, progress)?) {
            jumps.extend(found.steps.into_iter().map(|step| nature.judge(step)));
        }
    }
    Ok(jumps)
}
