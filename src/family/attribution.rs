//! The likely launches of an unidentified object. Here alone, other objects' designators are evidence.
//!
//! Each launch predicts how many of its pieces should be where the object is, from its fragments' shape, from
//! its nearest pieces and, if its fragments' orbits met, from whether the object's orbit was there too.

use super::auto::Background;
use super::dating::meeting_of;
use super::neighbours::{Index, Point};
use super::shape::Shape;
use super::{Piece, sample};
use crate::dynamics::Tracks;
use crate::orbit::{Epoch, Vec3};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

/// The launches of this many nearest fragments, and of a few nearest intact objects, are candidates.
const NEAREST_FRAGMENTS: usize = 150;
const NEAREST_INTACT: usize = 10;
/// A launch with fewer fragments has no shape and no date.
const FEWEST_FOR_A_SHAPE: usize = 6;
const MOST_KERNELS: usize = 1500;
const KEPT: usize = 5;
/// The share of the background of fragments that belongs to no launch near it.
const NONE_OF_THESE: f64 = 0.1;
/// An intact object is this many times as likely as a fragment to have an unidentified piece beside it.
const SHED_BY_INTACT: f64 = 0.05;

/// One answer for one object. What its answers' probabilities leave is that of "none of these".
#[derive(Debug, Clone, PartialEq)]
pub struct Origin {
    pub launch: String,
    pub probability: f64,
    /// One sentence.
    pub reason: String,
}

#[derive(Default)]
struct Launch<'a> {
    fragments: Vec<&'a Piece>,
    intact: Vec<&'a Piece>,
    /// Indices of the objects for which it is a candidate.
    asked: Vec<usize>,
}

/// The answers for each of `unknown`, best first. The others come with their launches, and must not include
/// any of `unknown`.
pub fn attribute(
    unknown: &[&Piece],
    fragments: &[(&Piece, &str)],
    intact: &[(&Piece, &str)],
    progress: &Progress,
) -> Result<Vec<Vec<Origin>>, Cancelled> {
    let points = |known: &[(&Piece, &str)]| {
        known.iter().map(|(piece, _)| piece.place.grouping()).collect::<Vec<Point>>()
    };
    let (near_fragments, near_intact) = (Index::new(&points(fragments)), Index::new(&points(intact)));
    let mut launches: BTreeMap<&str, Launch> = BTreeMap::new();
    fragments.iter().for_each(|&(piece, launch)| launches.entry(launch).or_default().fragments.push(piece));
    intact.iter().for_each(|&(piece, launch)| launches.entry(launch).or_default().intact.push(piece));
    for (n, piece) in unknown.iter().enumerate() {
        let point = piece.place.grouping();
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

    let mut answers = vec![Vec::<Origin>::new(); unknown.len()];
    weighed.into_iter().flatten().for_each(|(n, origin)| answers[n].push(origin));
    let background = Background::new(&points(fragments));
    for (origins, piece) in answers.iter_mut().zip(unknown) {
        let none = NONE_OF_THESE * background.density(&piece.place) / piece.place.grouping_per_shape();
        let total = none + origins.iter().map(|origin| origin.probability).sum::<f64>();
        origins.iter_mut().for_each(|origin| origin.probability /= total);
        origins.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        origins
            .truncate(origins.iter().take(KEPT).filter(|origin| origin.probability >= 0.005).count().max(1));
    }
    Ok(answers)
}

impl Launch<'_> {
    /// The expected density of this launch's unidentified pieces at each object it was asked about, in place
    /// of a probability.
    fn weigh(
        mut self,
        name: &str,
        unknown: &[&Piece],
        progress: &Progress,
    ) -> Result<Vec<(usize, Origin)>, Cancelled> {
        self.fragments.sort_by(|a, b| a.by_orbit(b));
        let (count, mut ratios, mut met) = (self.fragments.len(), vec![1.0; self.asked.len()], None);
        let shape = (count >= FEWEST_FOR_A_SHAPE).then(|| {
            Shape::new(&self.fragments.iter().map(|piece| (piece.place.shape(), 1.0)).collect::<Vec<_>>())
        });
        if shape.is_some()
            && let Some((meeting, plane)) = meeting_of(&self.fragments, progress)?
        {
            let starts: Vec<_> = self.asked.iter().map(|&n| unknown[n].start()).collect();
            ratios = Tracks::in_plane(&starts, plane, meeting.days, progress)?
                .tracks
                .iter()
                .map(|track| meeting.ratio(track))
                .collect();
            met = Some(Epoch::from_days(meeting.days));
        }
        let kernels: Vec<Vec3> =
            sample(&self.fragments, MOST_KERNELS).iter().map(|piece| piece.place.grouping().into()).collect();
        let widths = self.kernel_widths(&kernels);
        let weigh = |(&n, ratio): (&usize, f64)| {
            let place = unknown[n].place;
            let here = Vec3::from(place.grouping());
            let local = kernels.iter().map(|at| kernel(here - at, &widths)).sum::<f64>() * count as f64
                / kernels.len().max(1) as f64;
            let smooth = shape.map_or(local, |shape| {
                count as f64 * shape.density(&place.shape()) / place.grouping_per_shape()
            });
            let shed = self
                .intact
                .iter()
                .map(|piece| kernel(here - Vec3::from(piece.place.grouping()), &lone_widths(&place)))
                .sum::<f64>();
            let density = 0.5 * (local + smooth) * ratio
                + SHED_BY_INTACT * shed / (self.intact.len() as f64).sqrt().max(1.0);
            let nearest_m_s = self
                .fragments
                .iter()
                .chain(&self.intact)
                .map(|piece| piece.place.distance_m_s(&place))
                .fold(f64::INFINITY, f64::min);
            let pieces = if count == 0 {
                "intact objects".to_owned()
            } else {
                format!("{} pieces", count + self.intact.len())
            };
            let rewound = match met.map(Epoch::date) {
                Some(date) if ratio > 3.0 => format!("; rewound, it was where they met, about {date}"),
                Some(date) if ratio < 0.3 => {
                    format!("; but rewound, it was not where they met, about {date}")
                }
                _ => String::new(),
            };
            (
                n,
                Origin {
                    launch: name.to_owned(),
                    probability: density,
                    reason: format!("{nearest_m_s:.0} m/s from the nearest of its {pieces}{rewound}"),
                },
            )
        };
        progress.advance(1)?;
        Ok(self.asked.iter().zip(ratios).map(weigh).collect())
    }

    /// Scott's rule on the launch's own spread, drawn towards a lone object's where the fragments are few.
    fn kernel_widths(&self, kernels: &[Vec3]) -> Vec3 {
        let Some(first) = self.fragments.first() else { return Vec3::repeat(1.0) };
        let (count, lone) = (kernels.len() as f64, lone_widths(&first.place));
        Vec3::from_fn(|axis, _| {
            let spread =
                crate::stats::mad(&kernels.iter().map(|at| at[axis]).collect::<Vec<_>>()).unwrap_or(0.0);
            let own = 0.8 * spread * count.powf(-1.0 / 7.0) + 0.1 * lone[axis];
            let trust = (count - 1.0) / (count + 2.0);
            own.powf(trust) * lone[axis].powf(1.0 - trust)
        })
    }
}

/// How far a piece typically lies from the one object that shed it. The Sun and the Moon scatter
/// eccentric orbits more.
fn lone_widths(place: &super::Place) -> Vec3 {
    Vec3::new(1e-3, 5e-4 * (1.0 + 4.0 * place.e), 4e-4 * (1.0 + 15.0 * place.e))
}

/// Student's t with three degrees of freedom in three dimensions.
fn kernel(offset: Vec3, widths: &Vec3) -> f64 {
    4.0 / (27.0_f64.sqrt() * PI * PI)
        / widths.product()
        / (1.0 + offset.component_div(widths).norm_squared() / 3.0).powi(3)
}
