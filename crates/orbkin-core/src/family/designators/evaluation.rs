//! Scores a blind run's families against the launches that their members are filed under.

use super::recorded::RecordedBreakup;
use crate::family::cloud::FittedCloud;
use crate::family::result::FamilyId;
use crate::orbit::ObjectId;
use crate::stats::median;
use std::collections::{BTreeMap, HashMap};

/// A launch with fewer fragments than this in a region is not counted as a true family.
const SMALLEST_TRUE_FAMILY: usize = 10;
/// Families at least this confident are expected to be at least this pure.
const CONFIDENT: f64 = 0.8;

/// One launch's fragments, high or low, and the family that fits them best.
#[derive(Debug, Clone, PartialEq)]
pub struct Match {
    pub launch: String,
    pub high: bool,
    pub fragments: usize,
    pub family_id: Option<FamilyId>,
    pub precision: f64,
    pub recall: f64,
    pub f1: f64,
    /// Whether the launch is among the first three parents; `None` where F1 is under a half, or the
    /// catalogue has no intact object of that launch.
    pub parent_found: Option<bool>,
}

pub struct Scores {
    pub matches: Vec<Match>,
    /// For each confident family, whether it is that pure.
    pub confident_are_pure: Vec<bool>,
}

impl Scores {
    /// Each measure's name, its value if it has one, and the number of families behind it.
    pub fn summary(&self) -> [(&'static str, Option<f64>, usize); 6] {
        let mean = |name, weighted: Vec<(f64, f64)>| {
            let total: f64 = weighted.iter().map(|(_, weight)| weight).sum();
            (
                name,
                (total > 0.0)
                    .then(|| weighted.iter().map(|(value, weight)| value * weight).sum::<f64>() / total),
                weighted.len(),
            )
        };
        let f1 = |high: bool, power: i32| {
            self.matches
                .iter()
                .filter(|m| m.high == high)
                .map(|m| (m.f1, (m.fragments as f64).powi(power)))
                .collect()
        };
        let vote = |yes: bool| (f64::from(yes), 1.0);
        [
            mean("f1_high", f1(true, 0)),
            mean("f1_high_by_size", f1(true, 1)),
            mean("f1_low", f1(false, 0)),
            mean("f1_low_by_size", f1(false, 1)),
            mean(
                "parent_in_first_three",
                self.matches.iter().filter_map(|m| m.parent_found).map(vote).collect(),
            ),
            mean("confident_and_pure", self.confident_are_pure.iter().copied().map(vote).collect()),
        ]
    }
}

impl Scores {
    /// The same for the launches that have a break-up on record, and whose fragments were mostly found.
    pub fn against(
        &self,
        records: &[RecordedBreakup],
        clouds: &[FittedCloud],
        is_listed: impl Fn(ObjectId) -> bool,
    ) -> [(&'static str, Option<f64>, usize); 4] {
        let (mut dated, mut held, mut errors_days, mut parents) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for one in &self.matches {
            let own: Vec<_> =
                records.iter().filter(|record| record.launch.as_ref() == Some(&one.launch)).collect();
            let cloud = clouds.iter().find(|cloud| one.f1 >= 0.5 && Some(cloud.id) == one.family_id);
            let Some(cloud) = cloud.filter(|_| !own.is_empty()) else { continue };
            dated.push(cloud.breakup().is_some());
            if let Some(breakup) = &cloud.breakup() {
                held.push(own.iter().any(|record| record.miss_days(breakup) == 0.0));
                errors_days.extend(own.iter().map(|record| record.error_days(breakup)).reduce(f64::min));
            }
            let listed: Vec<_> =
                own.iter().filter_map(|record| record.parent_id).filter(|&id| is_listed(id)).collect();
            parents.extend(
                (!listed.is_empty()).then(|| {
                    cloud.parents.first().is_some_and(|(first, _)| listed.contains(&first.object_id))
                }),
            );
        }
        let share = |name, votes: Vec<bool>| {
            (
                name,
                (!votes.is_empty())
                    .then(|| votes.iter().filter(|&&vote| vote).count() as f64 / votes.len() as f64),
                votes.len(),
            )
        };
        let error = ("median_date_error_days", median(&mut errors_days), errors_days.len());
        [
            share("recorded_and_dated", dated),
            share("interval_holds_the_day", held),
            error,
            share("first_parent_is_recorded", parents),
        ]
    }
}

/// `fragments` gives the launch of each identified fragment and whether its orbit is high; `intact` the
/// launch of each intact object.
pub fn evaluate<'a>(
    families: &[FittedCloud],
    fragments: &'a HashMap<ObjectId, (String, bool)>,
    intact: &HashMap<ObjectId, &str>,
) -> Scores {
    let tally = |keys: &mut dyn Iterator<Item = &'a (String, bool)>| {
        let mut counts = BTreeMap::<(&str, bool), usize>::new();
        keys.for_each(|key| *counts.entry((&key.0, key.1)).or_default() += 1);
        counts
    };
    let contents: Vec<_> = families
        .iter()
        .map(|family| tally(&mut family.member_ids().filter_map(|id| fragments.get(&id))))
        .collect();
    let best_match = |((launch, high), size): ((&'a str, bool), usize)| {
        let score = |(family, counts): (_, &BTreeMap<(&str, bool), usize>)| {
            let both = *counts.get(&(launch, high))? as f64;
            let found =
                counts.iter().filter(|(key, _)| key.1 == high).map(|(_, count)| count).sum::<usize>() as f64;
            Some((
                Some::<&FittedCloud>(family),
                both / found,
                both / size as f64,
                2.0 * both / (found + size as f64),
            ))
        };
        let (family, precision, recall, f1) = families
            .iter()
            .zip(&contents)
            .filter_map(score)
            .max_by(|a, b| a.3.total_cmp(&b.3))
            .unwrap_or_default();
        let parent_found =
            family.filter(|_| f1 >= 0.5 && intact.values().any(|&own| own == launch)).map(|family| {
                family
                    .parents
                    .iter()
                    .take(3)
                    .any(|(parent, _)| intact.get(&parent.object_id) == Some(&launch))
            });
        Match {
            launch: launch.to_owned(),
            high,
            fragments: size,
            family_id: family.map(|family| family.id),
            precision,
            recall,
            f1,
            parent_found,
        }
    };
    let is_pure = |counts: &BTreeMap<(&str, bool), usize>| {
        let of = |launch| [false, true].iter().filter_map(|&high| counts.get(&(launch, high))).sum::<usize>();
        Some(
            counts.keys().map(|key| of(key.0)).max()? as f64
                >= CONFIDENT * counts.values().sum::<usize>() as f64,
        )
    };
    Scores {
        matches: tally(&mut fragments.values())
            .into_iter()
            .filter(|&(_, size)| size >= SMALLEST_TRUE_FAMILY)
            .map(best_match)
            .collect(),
        confident_are_pure: families
            .iter()
            .zip(&contents)
            .filter(|(family, _)| family.confidence >= CONFIDENT)
            .filter_map(|(_, counts)| is_pure(counts))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_are_those_worked_by_hand() {
        let fragments =
            (0..45).map(|id| (id, (["A", "A", "B", "B", "C"][id as usize / 10].to_owned(), false))).collect();
        let families = [FittedCloud { confidence: 0.9, ..FittedCloud::of(1, (5..25).chain(100..110)) }];
        let scores = evaluate(&families, &fragments, &HashMap::new());
        let found: Vec<_> =
            scores.matches.iter().map(|m| (m.launch.as_str(), m.precision, m.recall, m.f1)).collect();
        assert_eq!(found, [("A", 0.75, 0.75, 0.75), ("B", 0.25, 0.25, 0.25)]);
        assert_eq!(scores.confident_are_pure, [false]);
    }
}
