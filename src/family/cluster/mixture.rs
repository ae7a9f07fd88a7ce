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
}

/// Below this probability a fragment takes no part in a family's fit.
const NEGLIGIBLE: f64 = 0.01;
/// Where a shape has less than this share of the background, no convergence makes a member.
const OUT_OF_REACH: f64 = 1e-3;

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
        };
        component.fit_convergence(region, members);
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
        self.test(region);
    }

    /// Evaluates the fitted model on other fragments.
    pub fn apply(&mut self, region: &Region) {
        self.ratios = vec![1.0; region.points.len()];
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
        for component in &mut *components {
            let members = component.members(&total);
            let points: Vec<_> = members.iter().map(|&(n, weight)| (region.points[n], weight)).collect();
            component.count = members.iter().map(|(_, weight)| weight).sum();
            if component.count > 1.0 {
                component.shape = component.shape.improved(&points);
                component.listing_ratios = region.listing_ratios(&members);
                // The convergence costs far more than the shape, and moves less.
                if round % 3 == 1 {
                    component.fit_convergence(region, &members);
                }
            }
            component.evaluate(region);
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
