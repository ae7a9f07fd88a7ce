//! The sources of a sky, and the one objective by which any change to them is judged:
//!
//! F = Σ over fragments of ln(background + Σ λ) − Σ over sources of (count + price).

use super::price::{coincidence, is_sibling, may_interact, overlap, price};
use super::sky::Sky;
use super::source::{SMALLEST_FAMILY, Seed, Source};
use crate::calibration::ATTRIBUTION;
use rayon::prelude::*;

/// The fewest members that a source may expect.
const LEAST_COUNT: f64 = SMALLEST_FAMILY as f64 - 1.0;
/// Rounds of expectation and maximisation. The convergences, which cost most and move least, are fitted in one of three.
const ROUNDS: usize = 3;
/// A trial has so many times these rounds.
const STAGES: usize = 3;
/// So many fragments show which source holds a group.
const HOST_SAMPLE: usize = 40;
/// A source is tried with so many of those that it overlaps, by at least this share.
const PARTNERS: (usize, f64) = (2, 0.1);
/// After its first rounds a trial is dropped if it lags by this log-likelihood, and so much for each member.
const HOPELESS_LAG: (f64, f64) = (15.0, 0.15);
/// A smaller gain is rounding, or a fit that had not quite come to rest.
const LEAST_GAIN: f64 = 1.0;

pub struct Mixture<'s, 'a> {
    pub sky: &'s Sky<'s, 'a>,
    pub sources: Vec<Source>,
    /// The intensity of the background and all the sources, at each fragment.
    pub totals: Vec<f64>,
    next_serial: usize,
    /// For each accepted move, its gain as judged and as worked out from nothing.
    #[cfg(test)]
    pub gains: Vec<[f64; 2]>,
}

/// Sources, by serial, and those that would take their place.
pub struct Replacement {
    pub old: Vec<usize>,
    pub new: Vec<Source>,
    pub gain: f64,
}

/// The probability of each source, from their intensities and the background's. All are raised to a power under one,
/// since a fitted model is surer of itself than it should be.
pub fn probabilities(intensities: impl Iterator<Item = f64>, background: f64, tempering: f64) -> Vec<f64> {
    let weights: Vec<f64> = intensities.map(|intensity| intensity.powf(tempering)).collect();
    let total = background.powf(tempering) + weights.iter().sum::<f64>();
    weights.into_iter().map(|weight| weight / total).collect()
}

fn add(totals: &mut [f64], source: &Source) {
    source.terms.iter().for_each(|term| totals[term.fragment] += term.intensity);
}

fn subtract(totals: &mut [f64], source: &Source, sky: &Sky) {
    for term in &source.terms {
        let total = &mut totals[term.fragment];
        *total = (*total - term.intensity).max(sky.fragments[term.fragment].background);
    }
}

impl<'s, 'a> Mixture<'s, 'a> {
    pub fn new(sky: &'s Sky<'s, 'a>) -> Self {
        let totals = sky.fragments.iter().map(|fragment| fragment.background).collect();
        Self {
            sky,
            sources: Vec::new(),
            totals,
            next_serial: 0,
            #[cfg(test)]
            gains: Vec::new(),
        }
    }

    /// Adds a source without asking whether it pays, and gives its serial.
    pub fn insert(&mut self, mut source: Source) -> usize {
        add(&mut self.totals, &source);
        self.next_serial += 1;
        source.serial = self.next_serial;
        self.sources.push(source);
        self.next_serial
    }

    pub fn source(&self, serial: usize) -> Option<&Source> {
        self.sources.iter().find(|source| source.serial == serial)
    }

    /// Worked out from nothing. A search needs only its changes.
    #[cfg(test)]
    fn objective(&self) -> f64 {
        let (mut totals, all) = (Self::new(self.sky).totals, self.sources.iter().collect::<Vec<_>>());
        all.iter().for_each(|source| add(&mut totals, source));
        totals.iter().map(|total| total.ln()).sum::<f64>()
            - all.iter().map(|source| source.model.count + price(self.sky, source, &all)).sum::<f64>()
    }

    /// Fits all the sources together, and drops those that have faded.
    pub fn settle(&mut self, rounds: usize) {
        let sky = self.sky;
        for round in 0..rounds * ROUNDS {
            let (totals, sources) = (&self.totals, self.sources.par_iter_mut().with_max_len(1));
            let step = |source: &mut Source| match round % (2 * ROUNDS) {
                0 => {
                    source.reach(sky, totals);
                    true
                }
                _ => source.improve(sky, totals, round % ROUNDS == 2),
            };
            let is_changing = sources.map(step).reduce(|| false, |a, b| a | b);
            self.sources.retain(|source| source.held.is_some() || source.model.count >= LEAST_COUNT);
            self.totals = Self::new(sky).totals;
            self.sources.iter().for_each(|source| add(&mut self.totals, source));
            if !is_changing || sky.progress.check().is_err() {
                break;
            }
        }
    }

    /// Fits seeds in place of some sources, beside others that are `refitted`, with all the rest held. `None` unless
    /// that raises the objective.
    pub fn trial(&self, removed: &[&Source], refitted: &[&Source], seeds: &[Seed]) -> Option<Replacement> {
        self.sky.progress.check().ok()?;
        seeds.iter().all(|seed| seed.members.len() >= SMALLEST_FAMILY).then_some(())?;
        let (sky, mut totals) = (self.sky, self.totals.clone());
        removed.iter().for_each(|source| subtract(&mut totals, source, sky));
        let mut new: Vec<Source> = seeds.iter().map(|seed| Source::new(sky, seed, &totals)).collect();
        new.iter().for_each(|source| add(&mut totals, source));
        new.extend(refitted.iter().copied().cloned());
        let old = [removed, refitted].concat();
        let smallest =
            new.iter().chain(old.iter().copied()).map(|source| source.model.count).fold(1e4, f64::min);
        for stage in 0..STAGES {
            for round in 0..ROUNDS {
                for source in &mut new {
                    let before: Vec<_> =
                        source.terms.iter().map(|term| (term.fragment, term.intensity)).collect();
                    if stage == 1 && round == 0 {
                        source.reach(sky, &totals);
                    } else {
                        source.improve(sky, &totals, round == 1);
                    }
                    before
                        .iter()
                        .for_each(|&(n, own)| totals[n] = (totals[n] - own).max(sky.fragments[n].background));
                    add(&mut totals, source);
                }
            }
            if new.iter().any(|source| source.model.count < LEAST_COUNT)
                || stage == 0 && self.gain(&old, &new, &totals) < -HOPELESS_LAG.0 - HOPELESS_LAG.1 * smallest
            {
                return None;
            }
        }
        let gain = self.gain(&old, &new, &totals);
        (gain > LEAST_GAIN).then(|| Replacement {
            old: old.iter().map(|source| source.serial).collect(),
            new,
            gain,
        })
    }

    /// The change of the objective, where the replacement leaves these `totals`.
    fn gain(&self, old: &[&Source], new: &[Source], totals: &[f64]) -> f64 {
        let changed = totals.iter().zip(&self.totals).filter(|(after, before)| after != before);
        let likelihood: f64 = changed.map(|(after, before)| (after / before).ln()).sum();
        let new: Vec<&Source> = new.iter().collect();
        let kept: Vec<&Source> =
            self.sources.iter().filter(|source| old.iter().all(|old| old.serial != source.serial)).collect();
        let is_affected = |source: &&&Source| {
            old.iter().chain(&new).any(|other| other.size() > source.size() && may_interact(source, other))
        };
        let affected: Vec<&Source> = kept.iter().filter(is_affected).copied().collect();
        let cost = |own: &[&Source]| {
            let all = [&kept, own].concat();
            own.iter()
                .chain(&affected)
                .map(|source| source.model.count + price(self.sky, source, &all))
                .sum::<f64>()
        };
        likelihood - cost(&new) + cost(old)
    }

    /// Carries a replacement out if its sources are still there, and it still raises the objective.
    pub fn accept(&mut self, replacement: Replacement) -> bool {
        let Some(old) = replacement.old.iter().map(|&serial| self.source(serial)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let mut rest = self.totals.clone();
        old.iter().for_each(|source| subtract(&mut rest, source, self.sky));
        let mut totals = rest.clone();
        replacement.new.iter().for_each(|source| add(&mut totals, source));
        let gain = self.gain(&old, &replacement.new, &totals);
        if gain <= LEAST_GAIN {
            return false;
        }
        #[cfg(test)]
        let before = self.objective();
        self.sources.retain(|source| !replacement.old.contains(&source.serial));
        self.totals = rest;
        replacement.new.into_iter().for_each(|source| _ = self.insert(source));
        #[cfg(test)]
        self.gains.push([gain, self.objective() - before]);
        true
    }

    /// For each fragment, the index of each source that reaches it and its probability.
    pub fn probabilities(&self) -> Vec<Vec<(usize, f64)>> {
        let mut all = vec![Vec::new(); self.totals.len()];
        for (k, source) in self.sources.iter().enumerate() {
            source.terms.iter().for_each(|term| all[term.fragment].push((k, term.intensity)));
        }
        for (own, fragment) in all.iter_mut().zip(&self.sky.fragments) {
            let shares = probabilities(
                own.iter().map(|&(_, intensity)| intensity),
                fragment.background,
                ATTRIBUTION.tempering,
            );
            own.iter_mut().zip(shares).for_each(|((_, intensity), share)| *intensity = share);
        }
        all
    }

    /// The source that holds most of these fragments, and how many.
    pub fn host(&self, members: &[(usize, f64)]) -> Option<(&Source, f64)> {
        let sample = self.sky.sample(members, HOST_SAMPLE);
        let held = |source: &Source| {
            sample
                .iter()
                .filter_map(|&(n, weight)| Some(weight * source.term(n)?.intensity / self.totals[n]))
                .sum::<f64>()
        };
        self.sources.iter().map(|source| (source, held(source))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn coincide(&self, small: &Source, large: &Source) -> bool {
        coincidence(self.sky, small, large) > 0.0
    }

    /// The larger sources of which one may be a part: those of its launch, those that it overlaps most, and
    /// those near it that converge on a like date.
    pub fn partners(&self, source: &Source) -> Vec<&Source> {
        let larger =
            self.sources.iter().filter(|other| other.size() > source.size() && may_interact(source, other));
        let mut near: Vec<_> = larger.map(|other| (other, overlap(self.sky, source, other))).collect();
        near.sort_by(|a, b| b.1.total_cmp(&a.1));
        let is_partner = |&(rank, (other, overlap)): &(usize, (&Source, f64))| {
            rank < PARTNERS.0 && overlap > PARTNERS.1
                || is_sibling(source, other)
                || self.coincide(source, other)
        };
        near.into_iter().enumerate().filter(is_partner).map(|(_, (other, _))| other).collect()
    }
}
