//! What the catalogue says of a fragment's origin, as evidence that can be wrong.

use crate::orbit::ObjectId;
use crate::orbit::constants::DAYS_PER_YEAR;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The probability that a fragment is filed under one given launch by mistake.
const WRONG_LAUNCH: f64 = 3e-4;
/// Less the log of the prior probability that a source is of one given launch, and that it has many pieces under a further one.
const LAUNCH_PRICE: f64 = 6.0;
const FURTHER_LAUNCH_PRICE: f64 = 18.0;
/// A source's share of unlabelled fragments is drawn towards the sky's with the weight of this many.
const PRIOR_WEIGHT: f64 = 4.0;

/// A launch, as its year and its number in that year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Launch(pub u16, pub u16);

impl Launch {
    /// From `2018-079`.
    pub fn parse(text: &str) -> Option<Self> {
        let (year, number) = text.split_once('-')?;
        Some(Self(year.parse().ok()?, number.parse().ok()?))
    }

    /// The start of its year, to within a day, in days since J2000.
    pub fn earliest_days(self) -> f64 {
        (f64::from(self.0) - 2000.0) * DAYS_PER_YEAR
    }
}

impl std::fmt::Display for Launch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:04}-{:03}", self.0, self.1)
    }
}

/// All that a run is told beside the orbits. For a blind run it is empty.
#[derive(Debug, Default)]
pub struct Labels {
    pub launches: HashMap<ObjectId, Launch>,
    /// The lowest catalogue number of each launch, where numbers were given out in order.
    pub first_ids: HashMap<Launch, ObjectId>,
    /// The objects of each launch that may have broken up.
    pub parents: HashMap<Launch, Vec<ObjectId>>,
}

impl Labels {
    pub fn of(&self, id: ObjectId) -> Option<Launch> {
        self.launches.get(&id).copied()
    }

    /// Whether an object was catalogued before a launch, and so cannot come from it.
    pub fn predates(&self, id: ObjectId, launch: Launch) -> bool {
        self.first_ids.get(&launch).is_some_and(|&first| id < first)
    }
}

/// How a source's fragments are filed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LabelShares {
    /// Its own launch first, then any under which some of its fragments have been filed together by mistake.
    launches: Vec<(Launch, f64)>,
    unlabelled: f64,
}

impl LabelShares {
    /// With shares that are still to be fitted.
    pub fn of(launches: impl IntoIterator<Item = Launch>) -> Self {
        let mut launches: Vec<_> = launches.into_iter().map(|launch| (launch, 1.0)).collect();
        launches.sort_by_key(|&(launch, _)| launch);
        launches.dedup();
        Self { launches, unlabelled: 1.0 }
    }

    pub fn launches(&self) -> impl Iterator<Item = Launch> + Clone {
        self.launches.iter().map(|&(launch, _)| launch)
    }

    pub fn own(&self) -> Option<Launch> {
        self.launches().next()
    }

    #[inline]
    pub fn probability(&self, label: Option<Launch>) -> f64 {
        let Some(label) = label else { return self.unlabelled };
        self.launches.iter().find(|(launch, _)| *launch == label).map_or(WRONG_LAUNCH, |&(_, share)| share)
    }

    /// Fits the shares to labels with weights. `usual` is the share of the sky's fragments that have no label.
    pub fn fit(&mut self, members: impl Iterator<Item = (Option<Launch>, f64)>, usual: f64) {
        if self.launches.is_empty() {
            return;
        }
        self.launches.iter_mut().for_each(|(_, count)| *count = 0.0);
        let mut unlabelled = PRIOR_WEIGHT * usual;
        for (label, weight) in members {
            match self.launches.iter_mut().find(|(launch, _)| Some(*launch) == label) {
                Some((_, count)) => *count += weight,
                None if label.is_none() => unlabelled += weight,
                None => {}
            }
        }
        self.launches.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.launches[0].1 += PRIOR_WEIGHT * (1.0 - usual);
        self.launches.retain(|&(_, count)| count > 0.5);
        let total = unlabelled + self.launches.iter().map(|(_, count)| count).sum::<f64>();
        self.launches.iter_mut().for_each(|(_, count)| *count /= total);
        self.unlabelled = unlabelled / total;
    }

    /// The share of the fragments that are filed under the further launches.
    pub fn misfiled_share(&self) -> f64 {
        self.launches.iter().skip(1).map(|(_, share)| share).sum()
    }

    /// Less the log of their prior probability.
    pub fn price(&self, usual: f64) -> f64 {
        let Some(others) = self.launches.len().checked_sub(1) else { return 0.0 };
        let divergence = |usual: f64, own: f64| usual * (usual / own).ln();
        LAUNCH_PRICE
            + FURTHER_LAUNCH_PRICE * others as f64
            + PRIOR_WEIGHT
                * (divergence(usual, self.unlabelled) + divergence(1.0 - usual, 1.0 - self.unlabelled))
    }
}
