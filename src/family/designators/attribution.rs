//! The likely launches of an unidentified object. Here alone, other objects' designators are evidence.
//!
//! Each launch predicts how many of its objects should be where the object is, from its fragments' shape, from
//! its nearest objects and, if its fragments' orbits met, from whether the object's orbit was there too.

use super::population::Population;
use crate::calibration::{ATTRIBUTION, AttributionWeights};
use crate::family::cluster::{Background, StudentT};
use crate::family::convergence::{convergence_of, rewind};
use crate::family::space::neighbours::{Index, Point};
use crate::family::space::{ElementPoint, ObjectHistory};
use crate::orbit::{Epoch, ObjectId, Vec3};
use crate::progress::{Cancelled, Progress};
use crate::stats::evenly_spaced;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The launches of this many nearest fragments, and of a few nearest intact objects, are candidates.
const NEAREST_FRAGMENTS: usize = 150;
const NEAREST_INTACT: usize = 10;
/// A launch with fewer fragments has no shape and no date.
const FEWEST_FOR_A_SHAPE: usize = 6;
const MOST_KERNELS: usize = 1500;
/// So many answers are given, if they have this probability.
const KEPT: usize = 5;
const LEAST_PROBABILITY: f64 = 0.005;
/// Scott's factor for a robust spread, and the share of a lone object's widths that a kernel never goes under.
const KERNEL_FACTOR: f64 = 0.8;
const KERNEL_FLOOR: f64 = 0.1;

/// One launch as an answer for one object.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Origin {
    pub launch: String,
    /// What an object's answers leave of 1 is the probability of "none of these".
    pub probability: f64,
    /// The density at the object that the launch's fragments predict, and that its intact objects do.
    pub densities: [f64; 2],
    /// The launch's fragments and intact objects, and the distance of the nearest.
    pub fragments: usize,
    pub intact: usize,
    pub nearest_m_s: f64,
    /// The date on which its fragments converge, and how much likelier that makes the object's angles.
    pub convergence: Option<(Epoch, f64)>,
}

/// Every candidate launch for one object.
#[derive(Debug, Clone, Default)]
pub struct Attribution {
    pub candidates: Vec<Origin>,
    /// The density of unrelated fragments at the object.
    background: f64,
}

impl Attribution {
    /// Of each candidate, in order.
    pub fn probabilities(&self, weights: &AttributionWeights) -> Vec<f64> {
        let density = |origin: &Origin| {
            (origin.densities[0] + weights.shed_by_intact * origin.densities[1]).powf(weights.tempering)
        };
        let none = (weights.none_of_these * self.background).powf(weights.tempering);
        let total = none + self.candidates.iter().map(density).sum::<f64>();
        self.candidates.iter().map(|origin| density(origin) / total).collect()
    }

    /// The likely ones, best first.
    pub fn answers(self) -> Vec<Origin> {
        let probabilities = self.probabilities(&ATTRIBUTION);
        let weighed = self.candidates.into_iter().zip(probabilities);
        let mut origins: Vec<_> =
            weighed.map(|(origin, probability)| Origin { probability, ..origin }).collect();
        origins.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let likely = origins.iter().take(KEPT).filter(|origin| origin.probability >= LEAST_PROBABILITY);
        origins.truncate(likely.count().max(1));
        origins
    }
}

#[derive(Default)]
struct Launch<'a> {
    fragments: Vec<&'a ObjectHistory>,
    intact: Vec<&'a ObjectHistory>,
    /// Indices of the objects for which it is a candidate.
    asked: Vec<usize>,
}

/// The candidates for each of `unknown`, whose own designators are not looked at.
pub fn attribute(
    unknown: &[&ObjectHistory],
    population: &Population,
    progress: &Progress,
) -> Result<Vec<Attribution>, Cancelled> {
    let asked: HashSet<ObjectId> = unknown.iter().map(|object| object.id).collect();
    let [fragments, intact] = &[&population.fragments, &population.intact].map(|objects| {
        let others = objects.iter().filter(|object| !asked.contains(&object.id));
        others.filter_map(|object| Some((object, population.launch(object.id)?))).collect::<Vec<_>>()
    });
    let points = |known: &[(&ObjectHistory, &str)]| {
        known.iter().map(|(object, _)| object.point.grouping()).collect::<Vec<Point>>()
    };
    let (near_fragments, near_intact) = (Index::new(&points(fragments)), Index::new(&points(intact)));
    let mut launches: BTreeMap<&str, Launch> = BTreeMap::new();
    fragments.iter().for_each(|&(object, launch)| launches.entry(launch).or_default().fragments.push(object));
    intact.iter().for_each(|&(object, launch)| launches.entry(launch).or_default().intact.push(object));
    for (n, object) in unknown.iter().enumerate() {
        let point = object.point.grouping();
        let mut near: BTreeSet<&str> =
            near_fragments.nearest(&point, NEAREST_FRAGMENTS).iter().map(|&(_, k)| fragments[k].1).collect();
        near.extend(near_intact.nearest(&point, NEAREST_INTACT).iter().map(|&(_, k)| intact[k].1));
        near.into_iter().for_each(|launch| launches.entry(launch).or_default().asked.push(n));
    }
    launches.retain(|_, launch| !launch.asked.is_empty());
    progress.begin("weighing launches", launches.len() as u64);
    let weighed: Vec<Vec<(usize, Origin)>> = launches
        .into_par_iter()
        .map(|(name, launch)| launch.weigh(name, unknown, progress))
        .collect::<Result<_, _>>()?;

    let background = Background::new(&points(fragments));
    let unexplained = |object: &&ObjectHistory| Attribution {
        background: background.density(&object.point) / object.point.grouping_per_shape(),
        ..Attribution::default()
    };
    let mut attributions: Vec<Attribution> = unknown.iter().map(unexplained).collect();
    weighed.into_iter().flatten().for_each(|(n, origin)| attributions[n].candidates.push(origin));
    Ok(attributions)
}

impl Launch<'_> {
    /// The expected density of this launch's unidentified objects at each object it was asked about.
    fn weigh(
        mut self,
        name: &str,
        unknown: &[&ObjectHistory],
        progress: &Progress,
    ) -> Result<Vec<(usize, Origin)>, Cancelled> {
        self.fragments.sort_by(|a, b| a.by_orbit(b));
        let (count, mut ratios, mut met) = (self.fragments.len(), vec![1.0; self.asked.len()], None);
        let shape = (count >= FEWEST_FOR_A_SHAPE).then(|| {
            StudentT::new(
                &self.fragments.iter().map(|object| (object.point.shape(), 1.0)).collect::<Vec<_>>(),
            )
        });
        if shape.is_some()
            && let Some((convergence, plane)) = convergence_of(&self.fragments, progress)?
        {
            let asked: Vec<_> = self.asked.iter().map(|&n| unknown[n]).collect();
            ratios = rewind(&asked, plane, convergence.days, progress)?
                .iter()
                .map(|track| convergence.ratio(track))
                .collect();
            met = Some(Epoch::from_days(convergence.days));
        }
        let kernels: Vec<Vec3> = evenly_spaced(&self.fragments, MOST_KERNELS)
            .iter()
            .map(|object| object.point.grouping().into())
            .collect();
        let kernel = StudentT::with_widths(&self.kernel_widths(&kernels));
        let weigh = |(&n, ratio): (&usize, f64)| {
            let point = unknown[n].point;
            let (here, lone) = (Vec3::from(point.grouping()), StudentT::with_widths(&lone_widths(&point)));
            let local = kernels.iter().map(|at| kernel.density(&(here - at))).sum::<f64>() * count as f64
                / kernels.len().max(1) as f64;
            let smooth = shape.map_or(local, |shape| {
                count as f64 * shape.density(&point.shape()) / point.grouping_per_shape()
            });
            let shed: f64 = self
                .intact
                .iter()
                .map(|object| lone.density(&(here - Vec3::from(object.point.grouping()))))
                .sum();
            let distances_m_s =
                self.fragments.iter().chain(&self.intact).map(|object| object.point.distance_m_s(&point));
            let origin = Origin {
                launch: name.to_owned(),
                probability: 0.0,
                densities: [
                    0.5 * (local + smooth) * ratio,
                    shed / (self.intact.len() as f64).sqrt().max(1.0),
                ],
                fragments: count,
                intact: self.intact.len(),
                nearest_m_s: distances_m_s.fold(f64::INFINITY, f64::min),
                convergence: met.map(|epoch| (epoch, ratio)),
            };
            (n, origin)
        };
        progress.advance(1)?;
        Ok(self.asked.iter().zip(ratios).map(weigh).collect())
    }

    /// Scott's rule on the launch's own spread, drawn towards a lone object's where the fragments are few.
    fn kernel_widths(&self, kernels: &[Vec3]) -> Vec3 {
        let Some(first) = self.fragments.first() else { return Vec3::repeat(1.0) };
        let (count, lone) = (kernels.len() as f64, lone_widths(&first.point));
        Vec3::from_fn(|axis, _| {
            let spread =
                crate::stats::mad(&kernels.iter().map(|at| at[axis]).collect::<Vec<_>>()).unwrap_or(0.0);
            let own = KERNEL_FACTOR * spread * count.powf(-1.0 / 7.0) + KERNEL_FLOOR * lone[axis];
            let trust = (count - 1.0) / (count + 2.0);
            own.powf(trust) * lone[axis].powf(1.0 - trust)
        })
    }
}

/// How far a object typically lies from the one object that shed it. The Sun and the Moon scatter
/// eccentric orbits more.
fn lone_widths(point: &ElementPoint) -> Vec3 {
    Vec3::new(1e-3, 5e-4 * (1.0 + 4.0 * point.e), 4e-4 * (1.0 + 15.0 * point.e))
}
