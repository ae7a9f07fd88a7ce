//! One source of fragments, and its intensity at each fragment within its reach:
//!
//! λ = count × shape density × convergence ratio × listing ratio × probability of the label.

pub use super::background::SMALLEST_FAMILY;
use super::labels::LabelShares;
use super::shape::Shape;
use super::sky::{Fragment, Members, Sky};
use crate::family::convergence::{CONVERGENCE_PRICE, Convergence, SHARP_RATIO};
use serde::{Deserialize, Serialize};

/// Below this probability a fragment takes no part in a source's fit.
const NEGLIGIBLE: f64 = 0.01;
/// A source reaches no further in inclination than this many times its spread, and this angle.
const FARTHEST: (f64, f64) = (25.0, 0.003);
/// The members that a first shape and a convergence are fitted to, and that stand for a source beside another.
const FIT_SAMPLE: usize = 300;
const OVERLAP_SAMPLE: usize = 32;
/// Where its place gives a source less than this share of the rest, no convergence makes a member.
const LEAST_SHARE: f64 = 2e-3;
/// A shape, and a convergence at rest, are fitted again once these shares of the members have changed.
const SHAPE_TURNOVER: f64 = 0.01;
const CONVERGENCE_TURNOVER: f64 = 0.1;
/// An old source is expected to have this share of its size among the fragments in view, beside those that it has.
const LATE_SHARE: f64 = 0.005;
/// A convergence is at rest if a fit raises the log of its members' ratios by less than this each.
const AT_REST: f64 = 0.02;

/// All that is stored of a source, so that the next run can go on from it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SourceModel {
    /// The expected number of fragments.
    pub count: f64,
    pub shape: Shape,
    pub convergence: Option<Convergence>,
    pub labels: LabelShares,
}

impl SourceModel {
    /// The intensity from the proper elements and the label alone.
    #[inline]
    pub fn place_intensity(&self, fragment: &Fragment) -> f64 {
        self.count * self.shape.density(&fragment.point) * self.labels.probability(fragment.label)
    }
}

/// A first guess at a source.
#[derive(Clone)]
pub struct Seed {
    pub members: Members,
    pub convergence: Option<Convergence>,
    pub labels: LabelShares,
    /// Shapes to start from, beside a fresh one.
    pub shapes: Vec<Shape>,
}

/// How well the orbits alone bear a source out. Each is a mean over its members.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Support {
    /// The log of the convergence's likelihood ratio, less its price.
    pub log_ratio: f64,
    /// The share for which that ratio is large.
    pub converging: f64,
    /// The log of the source's density in proper elements over that of all fragments.
    pub contrast: f64,
    /// The log of the listing ratio.
    pub listing: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Term {
    pub fragment: usize,
    pub intensity: f64,
    /// The convergence's factor in that.
    pub ratio: f64,
    /// The fragment's probability when the source was last fitted.
    fitted_to: f64,
}

#[derive(Debug, Clone)]
pub struct Source {
    /// Tells a source from its successors.
    pub serial: usize,
    pub model: SourceModel,
    /// The size of a source whose other members are out of view. Its shape and its convergence are then not fitted.
    pub held: Option<f64>,
    /// In order of fragment.
    pub terms: Vec<Term>,
    /// A few of its members.
    pub sample: Members,
    /// The share of its members that converge sharply.
    pub converging: f64,
    listing_ratios: Vec<f64>,
    /// The share of the members that has changed since the convergence came to rest; infinite until it does.
    turnover: f64,
}

impl Source {
    /// `rest` is the intensity of everything else.
    pub fn new(sky: &Sky, seed: &Seed, rest: &[f64]) -> Self {
        let sample = sky.sample(&seed.members, FIT_SAMPLE);
        let mut model = SourceModel {
            count: seed.members.iter().map(|(_, weight)| weight).sum(),
            shape: Shape::fit(&sky.points(&sample), &seed.shapes),
            convergence: seed.convergence,
            labels: seed.labels.clone(),
        };
        model.labels.fit(
            seed.members.iter().map(|&(n, weight)| (sky.fragments[n].label, weight)),
            sky.unlabelled_share,
        );
        model.convergence.iter_mut().for_each(|convergence| improve(convergence, sky, &sample));
        Self::of(sky, model, &seed.members, rest)
    }

    /// A source of an earlier run, of which these members are in view. It is `held` at a size, or free.
    pub fn resumed(
        sky: &Sky,
        model: &SourceModel,
        members: &[(usize, f64)],
        held: Option<f64>,
        rest: &[f64],
    ) -> Self {
        let count = members.iter().map(|(_, weight)| weight).sum::<f64>() + LATE_SHARE * held.unwrap_or(0.0);
        Self { held, turnover: 0.0, ..Self::of(sky, SourceModel { count, ..model.clone() }, members, rest) }
    }

    /// A source that has been fitted before, to these members among others.
    pub fn of(sky: &Sky, model: SourceModel, members: &[(usize, f64)], rest: &[f64]) -> Self {
        let listing_ratios =
            sky.cohorts.ratios(members.iter().map(|&(n, weight)| (sky.fragments[n].cohort, weight)));
        let mut source = Self::listed_as(sky, model, listing_ratios, rest);
        source.note_members(sky, members);
        source
    }

    pub fn listed_as(sky: &Sky, model: SourceModel, listing_ratios: Vec<f64>, rest: &[f64]) -> Self {
        let (terms, sample) = (Vec::new(), Vec::new());
        let mut source = Self {
            serial: 0,
            model,
            held: None,
            terms,
            sample,
            converging: 0.0,
            listing_ratios,
            turnover: f64::INFINITY,
        };
        source.reach(sky, rest);
        source
    }

    pub fn size(&self) -> f64 {
        self.held.unwrap_or(self.model.count)
    }

    /// Finds the fragments that it may explain. `totals` has the intensity of everything at each, its present terms
    /// included.
    pub fn reach(&mut self, sky: &Sky, totals: &[f64]) {
        let shape = &self.model.shape;
        let half_rad = FARTHEST.0 * shape.spread_i_rad + FARTHEST.1;
        let (old, mut unrated) = (std::mem::take(&mut self.terms), Vec::new());
        let mut old = old.into_iter().peekable();
        for n in sky.band(shape.i_rad() - half_rad..shape.i_rad() + half_rad) {
            while old.next_if(|term| term.fragment < n).is_some() {}
            let (fragment, known) = (&sky.fragments[n], old.next_if(|term| term.fragment == n));
            let intensity = self.model.place_intensity(fragment) * self.listing_ratios[fragment.cohort];
            if intensity > LEAST_SHARE * (totals[n] - known.map_or(0.0, |term| term.intensity)) {
                unrated.extend(known.is_none().then_some(self.terms.len()));
                let term = known.unwrap_or(Term { fragment: n, intensity, ratio: 1.0, fitted_to: 0.0 });
                self.terms.push(Term { intensity: intensity * term.ratio, ..term });
            }
        }
        self.rate(sky, &unrated);
    }

    /// Tests these of its terms against its convergence.
    fn rate(&mut self, sky: &Sky, terms: &[usize]) {
        let Some(convergence) = &self.model.convergence else { return };
        let tracks = sky.tracks(convergence.plane, terms.iter().map(|&k| self.terms[k].fragment));
        for (&k, track) in terms.iter().zip(tracks) {
            let (term, ratio) = (&mut self.terms[k], convergence.ratio(track));
            (term.intensity, term.ratio) = (term.intensity * ratio / term.ratio, ratio);
        }
    }

    fn note_members(&mut self, sky: &Sky, members: &[(usize, f64)]) {
        self.sample = sky.sample(members, OVERLAP_SAMPLE);
        self.converging = self.mean(members, |term| f64::from(term.ratio > SHARP_RATIO));
    }

    pub fn term(&self, fragment: usize) -> Option<&Term> {
        self.terms.binary_search_by_key(&fragment, |term| term.fragment).ok().map(|k| &self.terms[k])
    }

    /// Over members in order.
    fn mean(&self, members: &[(usize, f64)], value: impl Fn(&Term) -> f64) -> f64 {
        let (mut terms, mut sum, mut count) = (self.terms.iter().peekable(), 0.0, 1e-9);
        for &(n, weight) in members {
            while terms.next_if(|term| term.fragment < n).is_some() {}
            sum += terms.peek().filter(|term| term.fragment == n).map_or(0.0, |term| weight * value(term));
            count += weight;
        }
        sum / count
    }

    /// The fragments that may belong, with their probabilities.
    pub fn members(&self, totals: &[f64]) -> Members {
        let likely = self.terms.iter().filter(|term| term.intensity > NEGLIGIBLE * totals[term.fragment]);
        likely.map(|term| (term.fragment, (term.intensity / totals[term.fragment]).min(1.0))).collect()
    }

    /// Itself as a first guess.
    pub fn seed(&self, totals: &[f64]) -> Seed {
        let SourceModel { shape, convergence, labels, .. } = self.model.clone();
        Seed { members: self.members(totals), convergence, labels, shapes: vec![shape] }
    }

    /// One step of expectation and maximisation. Says whether the source may still change.
    pub fn improve(&mut self, sky: &Sky, totals: &[f64], with_convergence: bool) -> bool {
        let probability = |term: &Term| term.intensity / totals[term.fragment];
        let changed: f64 = self.terms.iter().map(|term| (probability(term) - term.fitted_to).abs()).sum();
        let turnover = changed / self.model.count.max(1.0);
        let is_free = self.held.is_none();
        let is_due =
            is_free && self.model.convergence.is_some() && self.turnover + turnover > CONVERGENCE_TURNOVER;
        if turnover < SHAPE_TURNOVER && !(is_due && with_convergence) {
            return is_due;
        }
        let members = self.members(totals);
        self.terms.iter_mut().for_each(|term| term.fitted_to = probability(term));
        self.turnover += turnover;
        self.model.count =
            members.iter().map(|(_, weight)| weight).sum::<f64>() + LATE_SHARE * self.held.unwrap_or(0.0);
        self.listing_ratios =
            sky.cohorts.ratios(members.iter().map(|&(n, weight)| (sky.fragments[n].cohort, weight)));
        if self.model.count > 1.0 {
            let labels = members.iter().map(|&(n, weight)| (sky.fragments[n].label, weight));
            if is_free || self.model.labels.own().is_some() && members.len() >= SMALLEST_FAMILY {
                self.model.labels.fit(labels, sky.unlabelled_share);
            }
            if is_free {
                self.model.shape = self.model.shape.improved(&sky.points(&members));
            }
        }
        if let Some(convergence) = self.model.convergence.as_mut().filter(|_| is_due && with_convergence) {
            improve(convergence, sky, &sky.sample(&members, FIT_SAMPLE));
            let before = self.mean(&members, |term| term.ratio.ln());
            self.rate(sky, &(0..self.terms.len()).collect::<Vec<_>>());
            let rise = self.mean(&members, |term| term.ratio.ln()) - before;
            self.turnover = if rise.abs() < AT_REST { 0.0 } else { f64::INFINITY };
        }
        for term in &mut self.terms {
            let fragment = &sky.fragments[term.fragment];
            term.intensity =
                self.model.place_intensity(fragment) * self.listing_ratios[fragment.cohort] * term.ratio;
        }
        self.note_members(sky, &members);
        self.model.count > 1.0
    }

    pub fn support(&self, sky: &Sky, totals: &[f64]) -> Support {
        let (members, model) = (self.members(totals), &self.model);
        let of = |value: &dyn Fn(&Fragment) -> f64| {
            self.mean(&members, |term| value(&sky.fragments[term.fragment]).ln())
        };
        Support {
            log_ratio: (self.mean(&members, |term| term.ratio.ln()) - CONVERGENCE_PRICE / model.count)
                .max(0.0),
            converging: self.converging,
            contrast: of(&|fragment| model.count * model.shape.density(&fragment.point) / fragment.smooth),
            listing: of(&|fragment| self.listing_ratios[fragment.cohort]),
        }
    }
}

fn improve(convergence: &mut Convergence, sky: &Sky, members: &[(usize, f64)]) {
    let tracks = sky.tracks(convergence.plane, members.iter().map(|&(n, _)| n));
    convergence
        .improve(&tracks.into_iter().zip(members.iter().map(|&(_, weight)| weight)).collect::<Vec<_>>());
}
