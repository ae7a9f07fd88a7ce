//! The ways in which a mixture can change. Each is fitted as a trial, and only the objective judges it.

use crate::family::convergence::Convergence;
use crate::family::model::{LabelShares, Launch, Mixture, Replacement, Seed, Shape, Source};

/// A source is the host of fragments if it holds this share of them.
pub const HOST_SHARE: f64 = 0.2;
/// A source is fitted again in a trial that gives or takes this share of its members.
const REFITTED_SHARE: f64 = 0.04;
/// In a merge, the smaller source offers its convergence from this share of the larger's size.
const COMPARABLE: f64 = 0.2;

/// Sources are named by their serials.
pub enum Move {
    /// A new source, which splits the one that holds its fragments. Or its convergence goes to that one.
    Birth(Seed),
    Death(usize),
    /// The smaller and the larger.
    Merge(usize, usize),
    /// A source is fitted anew, with this convergence or none.
    Refit(usize, Option<Convergence>),
    /// A source takes in fragments that are filed under another launch.
    Adopt(usize, Launch),
}

impl Move {
    /// The best way to make it, if any raises the objective.
    pub fn trial(&self, mixture: &Mixture) -> Option<Replacement> {
        let totals = &mixture.totals;
        let trials = match self {
            Self::Birth(seed) => birth(mixture, seed),
            Self::Death(serial) => vec![mixture.trial(&[mixture.source(*serial)?], &[], &[])],
            Self::Merge(small, large) => merge(mixture, mixture.source(*small)?, mixture.source(*large)?),
            &Self::Refit(serial, convergence) => {
                let source = mixture.source(serial)?;
                vec![mixture.trial(&[source], &[], &[Seed { convergence, ..source.seed(totals) }])]
            }
            &Self::Adopt(serial, launch) => {
                let source = mixture.source(serial)?;
                let mut seed = source.seed(totals);
                seed.labels = LabelShares::of(seed.labels.launches().chain([launch]));
                let adopted =
                    seed.members.iter_mut().filter(|(n, _)| mixture.sky.fragments[*n].label == Some(launch));
                adopted.for_each(|(_, weight)| *weight = 1.0);
                vec![mixture.trial(&[source], &[], &[seed])]
            }
        };
        trials.into_iter().flatten().max_by(|a, b| a.gain.total_cmp(&b.gain))
    }
}

/// Whether so many fragments would change a source's fit. Most moves hardly touch the large source that they lie in.
fn would_move(count: f64, source: &Source) -> bool {
    source.held.is_none() && count > REFITTED_SHARE * source.model.count
}

fn birth(mixture: &Mixture, seed: &Seed) -> Vec<Option<Replacement>> {
    let (seeds, count) = (std::slice::from_ref(seed), seed.members.len() as f64);
    let Some((host, _)) = mixture
        .host(&seed.members)
        .filter(|&(host, held)| held > HOST_SHARE * count && would_move(held, host))
    else {
        return vec![mixture.trial(&[], &[], seeds)];
    };
    let mut trials = vec![mixture.trial(&[], &[host], seeds)];
    if seed.convergence.is_some() {
        trials.push(mixture.trial(
            &[host],
            &[],
            &[Seed { convergence: seed.convergence, ..host.seed(&mixture.totals) }],
        ));
    }
    trials
}

fn merge(mixture: &Mixture, small: &Source, large: &Source) -> Vec<Option<Replacement>> {
    let (own, other) = (&small.model, &large.model);
    let has_labels = own.labels.launches().all(|launch| other.labels.launches().any(|known| known == launch));
    if large.held.is_some() || has_labels && !would_move(own.count, large) && !mixture.coincide(small, large)
    {
        return Vec::new();
    }
    let mut seed = large.seed(&mixture.totals);
    seed.members.extend(small.members(&mixture.totals));
    seed.members.sort_by_key(|&(n, _)| n);
    seed.members = seed
        .members
        .chunk_by(|a, b| a.0 == b.0)
        .map(|both| (both[0].0, both.iter().map(|(_, weight)| weight).sum()))
        .collect();
    seed.labels = LabelShares::of(own.labels.launches().chain(other.labels.launches()));
    seed.shapes.extend(Shape::joined((&other.shape, other.count), (&own.shape, own.count)));
    let offered = own.convergence.filter(|_| own.count > COMPARABLE * other.count).map(Some);
    let trial = |convergence| mixture.trial(&[small, large], &[], &[Seed { convergence, ..seed.clone() }]);
    [other.convergence].into_iter().chain(offered).map(trial).collect()
}
