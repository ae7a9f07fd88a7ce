//! The fragments of one region as a mixture of families over a smooth background.

use super::listing::Cohorts;
use super::student_t::StudentT;
use crate::dynamics::Track;
use crate::family::convergence::Convergence;
use crate::orbit::Vec3;
use rayon::prelude::*;

/// What is known of a region's fragments.
pub struct Region<'a> {
    /// In the coordinates of [`StudentT`].
    pub points: Vec<Vec3>,
    /// Unrelated fragments expected per unit volume, at each point.
    pub background: Vec<f64>,
    pub tracks: Vec<&'a Track>,
    pub cohorts: &'a Cohorts,
    /// Each fragment's cohort.
    pub listings: Vec<usize>,
}

impl Region<'_> {
    /// These fragments alone.
    pub fn part(&self, chosen: &[usize]) -> Self {
        let share = chosen.len() as f64 / self.points.len() as f64;
        Self {
            points: chosen.iter().map(|&n| self.points[n]).collect(),
            background: chosen.iter().map(|&n| share * self.background[n]).collect(),
            tracks: chosen.iter().map(|&n| self.tracks[n]).collect(),
            cohorts: self.cohorts,
            listings: chosen.iter().map(|&n| self.listings[n]).collect(),
        }
    }

    fn listing_ratios(&self, members: &[(usize, f64)]) -> Vec<f64> {
        self.cohorts.ratios(members.iter().map(|&(n, weight)| (self.listings[n], weight)))
    }
}

/// One family's model.
#[derive(Debug, Clone)]
pub struct Component {
    /// The expected number of members.
    pub count: f64,
    pub shape: StudentT,
    pub convergence: Option<Convergence>,
    /// How much likelier each cohort is for a member than for a stranger.
    pub listing_ratios: Vec<f64>,
    /// Members expected per unit volume, at each of the region's points.
    pub intensity: Vec<f64>,
    /// The convergence's share of that, at each point.
    pub ratios: Vec<f64>,
    /// Each fragment's probability when the shape was last fitted; empty before that.
    fitted_to: Vec<f64>,
    /// The share of the members that has changed since the convergence came to rest; infinite until it does.
    turnover: f64,
}

/// Below this probability a fragment takes no part in a family's fit.
const NEGLIGIBLE: f64 = 0.01;
/// Where a shape has less than this share of the background, no convergence makes a member.
const OUT_OF_REACH: f64 = 3e-3;
/// A shape, and a convergence at rest, are fitted again once these shares of the members have changed. Most trials
/// hardly touch the large family that they lie in.
const SHAPE_TURNOVER: f64 = 0.015;
const CONVERGENCE_TURNOVER: f64 = 0.15;
/// A convergence is at rest if a fit raises the log of its members' ratios by less than this each.
const AT_REST: f64 = 0.02;

impl Component {
    /// A first model of fragments with weights.
    pub fn new(region: &Region, members: &[(usize, f64)], convergence: Option<Convergence>) -> Self {
        let points: Vec<_> = members.iter().map(|&(n, weight)| (region.points[n], weight)).collect();
        let count = members.iter().map(|(_, weight)| weight).sum();
        let mut component = Self {
            count,
            shape: StudentT::new(&points),
            convergence,
            listing_ratios: region.listing_ratios(members),
            intensity: Vec::new(),
            ratios: vec![1.0; region.points.len()],
            fitted_to: Vec::new(),
            turnover: f64::INFINITY,
        };
        component.fit_convergence(region, members);
        component.turnover = f64::INFINITY;
        component.evaluate(region);
        component
    }

    fn evaluate(&mut self, region: &Region) {
        self.intensity.clear();
        let each = region.points.iter().zip(&self.ratios).zip(&region.listings);
        self.intensity.extend(each.map(|((x, ratio), &cohort)| {
            self.count * self.shape.density(x) * ratio * self.listing_ratios[cohort]
        }));
    }

    fn fit_convergence(&mut self, region: &Region, members: &[(usize, f64)]) {
        let Some(convergence) = &mut self.convergence else { return };
        convergence
            .improve(&members.iter().map(|&(n, weight)| (region.tracks[n], weight)).collect::<Vec<_>>());
        let before: Vec<f64> = members.iter().map(|&(n, _)| self.ratios[n]).collect();
        self.test(region);
        let rise: f64 =
            members.iter().zip(before).map(|(&(n, weight), old)| weight * (self.ratios[n] / old).ln()).sum();
        self.turnover = if rise.abs() < AT_REST * self.count { 0.0 } else { f64::INFINITY };
    }

    /// One step of expectation and maximisation. Says whether the component may still change.
    fn improve(&mut self, region: &Region, total: &[f64], with_convergence: bool) -> bool {
        let probabilities: Vec<f64> = self.intensity.iter().zip(total).map(|(own, all)| own / all).collect();
        let changed =
            probabilities.iter().zip(&self.fitted_to).map(|(new, old)| (new - old).abs()).sum::<f64>();
        let turnover = if self.fitted_to.is_empty() { f64::INFINITY } else { changed / self.count.max(1.0) };
        let is_due = self.convergence.is_some() && self.turnover + turnover > CONVERGENCE_TURNOVER;
        if turnover < SHAPE_TURNOVER && !(is_due && with_convergence) {
            return is_due;
        }
        let members: Vec<_> =
            probabilities.iter().copied().enumerate().filter(|&(_, p)| p > NEGLIGIBLE).collect();
        (self.fitted_to, self.turnover) = (probabilities, self.turnover + turnover);
        self.count = members.iter().map(|(_, weight)| weight).sum();
        if self.count > 1.0 {
            let points: Vec<_> = members.iter().map(|&(n, weight)| (region.points[n], weight)).collect();
            self.shape = self.shape.improved(&points);
            self.listing_ratios = region.listing_ratios(&members);
            if is_due && with_convergence {
                self.fit_convergence(region, &members);
            }
        }
        self.evaluate(region);
        self.count > 1.0
    }

    /// Evaluates the fitted model on other fragments.
    pub fn apply(&mut self, region: &Region) {
        (self.ratios, self.fitted_to) = (vec![1.0; region.points.len()], Vec::new());
        self.test(region);
        self.evaluate(region);
    }

    /// Tests against the convergence every fragment that is near enough for the test to matter.
    fn test(&mut self, region: &Region) {
        let Some(convergence) = &self.convergence else { return };
        self.ratios.par_iter_mut().enumerate().with_min_len(512).for_each(|(n, ratio)| {
            let near =
                self.count * self.shape.density(&region.points[n]) > OUT_OF_REACH * region.background[n];
            *ratio = if near { convergence.ratio(region.tracks[n]) } else { 1.0 };
        });
    }

    /// The fragments that may belong, with their probabilities.
    pub fn members(&self, total: &[f64]) -> Vec<(usize, f64)> {
        let likely =
            self.intensity.iter().zip(total).enumerate().filter(|(_, (own, all))| **own > NEGLIGIBLE * **all);
        likely.map(|(n, (own, all))| (n, own / all)).collect()
    }
}

/// `rest` plus the components' intensities.
pub fn total<'a>(rest: &[f64], components: impl IntoIterator<Item = &'a Component>) -> Vec<f64> {
    let mut total = rest.to_vec();
    for component in components {
        total.iter_mut().zip(&component.intensity).for_each(|(sum, own)| *sum += own);
    }
    total
}

/// Expectation and maximisation, with `rest` held fixed.
pub fn refit(region: &Region, components: &mut [Component], rest: &[f64], rounds: usize) {
    for round in 0..rounds {
        let total = total(rest, &*components);
        let mut is_changing = false;
        for component in &mut *components {
            // The convergence costs far more than the shape, and moves less.
            is_changing |= component.improve(region, &total, round % 3 == 1);
        }
        if !is_changing {
            break;
        }
    }
}

/// The log-likelihood that the components add to `rest`, as Poisson processes.
pub fn gain<'a>(rest: &[f64], components: impl IntoIterator<Item = &'a Component> + Clone) -> f64 {
    // ln(1 + x) ≈ x spares most fragments a logarithm.
    let added =
        |(all, rest): (f64, &f64)| if all < 1.001 * rest { all / rest - 1.0 } else { (all / rest).ln() };
    total(rest, components.clone()).into_iter().zip(rest).map(added).sum::<f64>()
        - components.into_iter().map(|c| c.count).sum::<f64>()
}
