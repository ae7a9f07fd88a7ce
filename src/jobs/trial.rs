//! A simulated break-up, hidden among the catalogue's fragments to see whether clustering finds it again.

use super::ballistics::space_weather;
use super::population;
use super::simulate::{Filing, simulate};
use crate::breakup::{AgedCloud, Event, Simulation};
use crate::catalogue::{Catalogue, now};
use crate::dynamics::mean_elements;
use crate::family::{ElementPoint, FittedCloud, Grouping, ObjectHistory, Population, SPACE_AGE_DAYS};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Keplerian, Object, ObjectId};
use crate::plot::{Figure, Range};
use crate::present::three_ways;
use crate::progress::Progress;
use crate::stats::mad;
use crate::text::grouped;
use crate::view_model::PlottedOrbit;
use anyhow::{Result, ensure};
use std::fmt;

/// More would take minutes; `orbkin simulate` has no such limit.
const MOST_FRAGMENTS: usize = 20_000;

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    /// Each breaks up in the same way, at the same time.
    pub parents: Vec<Keplerian>,
    pub event: Event,
    /// The clouds are this old on the catalogue's newest date.
    pub years: f64,
    pub seed: u64,
    /// Whether they are added to the catalogue.
    pub keep: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Trial {
    pub title: String,
    /// Each cloud's surviving fragments at the break-up, in mean elements now, and in proper elements.
    pub clouds: Vec<[Vec<PlottedOrbit>; 3]>,
    /// What became of the fragments.
    pub fate: String,
    /// What clustering made of each cloud.
    pub findings: Vec<String>,
}

impl Trial {
    /// The robust scatter of each fragment's mean, and proper, inclination about its value at the break-up.
    /// A shift of the whole cloud does not count.
    fn scatters_deg(&self) -> Option<(f64, f64)> {
        let scatter = |n: usize| {
            let pairs = self.clouds.iter().flat_map(|cloud| cloud[0].iter().zip(&cloud[n]));
            mad(&pairs.map(|(then, now)| now.i_deg - then.i_deg).collect::<Vec<_>>())
        };
        scatter(1).zip(scatter(2))
    }

    /// As headings and text.
    pub fn description(&self) -> Vec<(String, String)> {
        let memory = self.scatters_deg().map(|(mean, proper)| {
            format!(" Since the break-up, mean i has scattered by {mean:.3}° and proper i by {proper:.3}°.")
        });
        vec![
            ("Cloud".into(), self.fate.clone() + &memory.unwrap_or_default()),
            ("Found".into(), self.findings.join(" ")),
        ]
    }

    pub fn figure(&self) -> Figure {
        Figure { title: format!("Simulated {}", self.title), ..three_ways(&self.clouds, true) }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.parents.len() > 1 { "s" } else { "" };
        let a_km = self.parents.first().map_or(0.0, |parent| parent.a_km);
        write!(
            f,
            "{}{plural} at {} km, aged {} years",
            self.event.cause.word(),
            grouped(a_km as usize),
            self.years
        )
    }
}

impl Plan {
    /// Finds what mistakes it can without running anything.
    pub fn check(&self) -> Result<()> {
        self.parents.iter().try_for_each(Keplerian::check)?;
        let count = self.event.fragment_count()? * self.parents.len();
        ensure!(
            count <= MOST_FRAGMENTS,
            "that makes {} fragments, and {} is the most here; raise the smallest size",
            grouped(count),
            grouped(MOST_FRAGMENTS)
        );
        Ok(())
    }

    pub fn run(&self, catalogue: &mut Catalogue, progress: &Progress) -> Result<Trial> {
        let population = population::load(catalogue, progress)?.population;
        let today = population
            .fragments
            .iter()
            .chain(&population.intact)
            .map(|object| object.set.epoch)
            .max()
            .unwrap_or_else(now);
        let age_days = self.years * DAYS_PER_YEAR;
        // No date is sought before the space age, so a very old cloud is seen in the future.
        let breakup = today.plus_days(-age_days).max(Epoch::from_days(SPACE_AGE_DAYS + 2.0 * DAYS_PER_YEAR));
        let mut clouds = Vec::new();
        for (n, &parent) in (0..).zip(&self.parents) {
            // As in a real catalogue, the area-to-mass ratios are not known.
            let simulation = Simulation {
                seed: self.seed.wrapping_add(n),
                age_days,
                radiation: false,
                ..Simulation::new(parent, breakup, self.event)
            }
            .with_drag_if_low();
            clouds.push(match self.keep {
                true => simulate(catalogue, &simulation, &Filing::default(), progress)?.cloud,
                false => simulation.run_in(&space_weather(catalogue, None)?, progress)?,
            });
        }

        // Simulated fragments have negative ids, which tell their cloud.
        let (mut fragments, mut drawn) = (Vec::new(), Vec::new());
        for (n, cloud) in clouds.iter().enumerate() {
            let sets: Vec<_> = cloud.survivors.iter().map(|survivor| survivor.observed).collect();
            let first_id = -(((n + 1) * MOST_FRAGMENTS + sets.len()) as ObjectId);
            let objects: Vec<_> =
                (first_id..).take(sets.len()).map(|id| Object { id, ..Object::default() }).collect();
            let histories =
                population::SetsInMemory::new(objects.iter().zip(&sets)).population(progress)?.fragments;
            drawn.push([
                cloud
                    .survivors
                    .iter()
                    .map(|survivor| PlottedOrbit::from(&survivor.fragment.elements))
                    .collect(),
                sets.iter().map(|set| PlottedOrbit::from(&mean_elements(set))).collect(),
                histories.iter().map(|history| history.point.into()).collect(),
            ]);
            fragments.extend(histories);
        }
        let neighbours = neighbours(population.fragments, &fragments);
        let fate = fate(&clouds, neighbours.len());
        fragments.extend(neighbours);
        let families = Population::unlabelled(fragments, Vec::new()).find_clouds(
            Grouping::Blind,
            &mut |_, _| [None; 2],
            progress,
        )?;
        let findings = clouds.iter().enumerate().map(|(n, cloud)| {
            let name =
                if clouds.len() > 1 { format!("At {}°: ", self.parents[n].i_deg) } else { String::new() };
            name + &finding(
                &families,
                |id| (-id - 1) / MOST_FRAGMENTS as ObjectId == n as ObjectId + 1,
                cloud.survivors.len(),
                breakup,
            )
        });
        Ok(Trial { title: self.to_string(), clouds: drawn, fate, findings: findings.collect() })
    }
}

/// The fragments within the clouds' span of a and i, and half as much again on each side.
fn neighbours(mut fragments: Vec<ObjectHistory>, clouds: &[ObjectHistory]) -> Vec<ObjectHistory> {
    for element in [|point: ElementPoint| point.a_km, |point: ElementPoint| point.i_deg] {
        let span = Range::of_bulk(clouds.iter().map(|object| element(object.point)));
        fragments.retain(|object| {
            span.is_some_and(|span| (-0.5..1.5).contains(&span.share(element(object.point))))
        });
    }
    fragments
}

fn fate(clouds: &[AgedCloud], neighbours: usize) -> String {
    let total = |count: fn(&AgedCloud) -> usize| grouped(clouds.iter().map(count).sum());
    format!(
        "Of {} fragments, {} re-entered and {} escaped; the rest lie among {} of the catalogue's.",
        total(AgedCloud::made),
        total(|cloud| cloud.reentered),
        total(|cloud| cloud.escaped),
        grouped(neighbours)
    )
}

fn finding(
    families: &[FittedCloud],
    is_ours: impl Fn(ObjectId) -> bool,
    survivors: usize,
    breakup: Epoch,
) -> String {
    let shares =
        families.iter().map(|family| (family, family.member_ids().filter(|&id| is_ours(id)).count()));
    let shares: Vec<_> = shares.filter(|&(_, ours)| ours > 0).collect();
    let Some(&(best, ours)) = shares.iter().max_by_key(|(_, ours)| ours) else {
        return format!("No family holds any of its {survivors} fragments.");
    };
    let rest = match shares.iter().map(|(_, count)| count).sum::<usize>() - ours {
        0 => String::new(),
        count => format!("; {count} more are in other families"),
    };
    let dated = best.breakup().map_or("no date".into(), |found| {
        format!("dated within {:.1} days", found.epoch.days_since(breakup).abs().max(0.1))
    });
    format!(
        "One family holds {ours} of its {survivors} fragments and {} others (confidence {:.2}, {dated}){rest}.",
        best.members.len() - ours,
        best.confidence
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::breakup::SCENARIOS;

    #[test]
    fn proper_elements_remember_an_old_break_up_better_and_nothing_is_stored() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let event = Event { min_size_m: 0.3, ..SCENARIOS[1].event };
        let plan = Plan { parents: SCENARIOS[1].parents(None), event, years: 150.0, seed: 1, keep: false };
        let trial = plan.run(&mut catalogue, &Progress::default()).unwrap();
        let (mean, proper) = trial.scatters_deg().unwrap();
        assert!(proper < 0.5 * mean, "{mean} {proper}");
        assert!(trial.findings[0].starts_with("One family holds"), "{trial:?}");
        assert!(catalogue.latest().unwrap().is_empty());
    }

    #[test]
    fn a_low_cloud_comes_down() {
        let parents = vec![Keplerian { a_km: 6800.0, i_deg: 51.0, ..Keplerian::default() }];
        let event = Event { min_size_m: 0.5, ..SCENARIOS[0].event };
        let plan = Plan { parents, event, years: 60.0, seed: 1, keep: false };
        let trial = plan.run(&mut Catalogue::in_memory().unwrap(), &Progress::default()).unwrap();
        assert!(trial.clouds[0][0].is_empty() && !trial.figure().svg().contains("NaN"), "{trial:?}");
    }
}
