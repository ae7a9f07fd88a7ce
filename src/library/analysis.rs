//! Proper elements, families, dates and launches.

use super::{Options, Orbit};
use crate::dynamics::Forces;
use crate::family::{
    self, Breakup, Family, FittedCloud, Grouping, Origin, Population, Sameness, carry_ids, reconcile,
};
use crate::in_memory::SetsInMemory;
use crate::present::{reason, worded};
use crate::progress::{Cancelled, Progress};
use crate::proper::{ProperElements, compute};

/// Where an object without a designator may come from.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Attribution {
    /// Its catalogue number.
    pub object_id: i64,
    /// Best first. What their probabilities leave of 1 is the chance of none of these.
    pub launches: Vec<LikelyLaunch>,
}

/// One launch as an answer for one object.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LikelyLaunch {
    /// As `2018-079`.
    pub launch: String,
    /// The probability that the object comes from it.
    pub probability: f64,
    /// Why, in words.
    pub reason: String,
}

/// The proper elements of each orbit, in the same order.
pub fn proper_elements(orbits: &[Orbit]) -> Vec<ProperElements> {
    Options::default().proper_elements(orbits)
}

/// Groups the fragments into families, as `orbkin cluster` does, and numbers them from 1, surest and largest first.
///
/// Designators and names count as evidence, unless the options are [`Options::blind`]. An object may have several
/// sets: a fragment is placed by the proper elements of its first, and the later ones measure its drag.
pub fn find_families(orbits: &[Orbit]) -> Vec<Family> {
    Options::default().find_families(orbits)
}

/// Takes all the fragments for one cloud, and rewinds their orbits until they meet, as `orbkin date` does.
///
/// Intact objects are left out. `None` where the orbits cannot tell.
pub fn date_breakup(orbits: &[Orbit]) -> Option<Breakup> {
    Options::default().date_breakup(orbits)
}

/// Ranks the likely launches of each object that has no designator, in order of id, as `orbkin attribute` does.
///
/// The candidates are the launches of the other objects, so give a whole catalogue.
pub fn attribute(orbits: &[Orbit]) -> Vec<Attribution> {
    Options::default().attribute(orbits)
}

/// The clouds and their families, both in order of id.
fn fit(
    sets: &SetsInMemory,
    population: &Population,
    grouping: Grouping,
    progress: &Progress,
) -> Result<(Vec<FittedCloud>, Vec<Family>), Cancelled> {
    let mut clouds = population.find_clouds(grouping, &mut |id, epoch| sets.around(id, epoch), progress)?;
    carry_ids(&mut clouds, &[], Sameness::Strict, 0);
    let mut families = worded(reconcile(&clouds, population));
    families.sort_by_key(|family| family.id);
    Ok((clouds, families))
}

impl Options {
    /// [`proper_elements`] with these options.
    pub fn proper_elements(&self, orbits: &[Orbit]) -> Vec<ProperElements> {
        let sets: Vec<_> = orbits.iter().map(|orbit| orbit.set).collect();
        let work = |progress: &Progress| {
            progress.begin("proper elements", sets.len() as u64);
            compute(&sets, Forces::default(), self.choice, progress)
        };
        self.run(work).unwrap_or_default()
    }

    /// [`find_families`] with these options.
    pub fn find_families(&self, orbits: &[Orbit]) -> Vec<Family> {
        self.analyse(orbits, |sets, population, progress| {
            Ok(fit(sets, population, self.grouping, progress)?.1)
        })
    }

    /// [`date_breakup`] with these options.
    pub fn date_breakup(&self, orbits: &[Orbit]) -> Option<Breakup> {
        self.analyse(orbits, |_, population, progress| {
            family::date(&population.fragments.iter().collect::<Vec<_>>(), progress)
        })
    }

    /// [`attribute`] with these options.
    pub fn attribute(&self, orbits: &[Orbit]) -> Vec<Attribution> {
        let likely = |origin: Origin| LikelyLaunch {
            reason: reason(&origin),
            launch: origin.launch,
            probability: origin.probability,
        };
        self.analyse(orbits, |sets, population, progress| {
            let (clouds, families) = fit(sets, population, Grouping::Mixture, progress)?;
            let (fit, mut all) = ((&clouds[..], &families.iter().collect::<Vec<_>>()[..]), Vec::new());
            family::attribute(
                &population.unidentified(),
                &clouds,
                population,
                progress,
                |object, attribution| {
                    let launches =
                        attribution.answers(object, fit, population).into_iter().map(likely).collect();
                    all.push(Attribution { object_id: object.id, launches });
                },
            )?;
            Ok(all)
        })
    }

    fn analyse<T: Default + Send>(
        &self,
        orbits: &[Orbit],
        work: impl FnOnce(&SetsInMemory, &Population, &Progress) -> Result<T, Cancelled> + Send,
    ) -> T {
        let sets = SetsInMemory::new(orbits.iter().map(|orbit| (&orbit.object, &orbit.set)));
        let weather = self.weather.as_ref().map(|weather| &weather.record);
        self.run(|progress| work(&sets, &sets.population_by(self.choice, weather, progress)?, progress))
            .unwrap_or_default()
    }
}
