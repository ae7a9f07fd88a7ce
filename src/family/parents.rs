//! Ranks the intact objects that a family may have come from.

use super::convergence::{CommonPoint, Convergence, passage};
use super::result::Parent;
use super::space::neighbours::Index;
use super::space::{ElementPoint, ObjectHistory};
use crate::dynamics::{Decay, Tracks};
use crate::progress::{Cancelled, Progress};
use crate::stats::{mad, median};
use nalgebra::Rotation3;
use std::collections::HashSet;

/// So many intact objects are ranked by their distance, so many of those rewound, and so many kept.
const NEAREST: usize = 400;
const REWOUND: usize = 40;
const KEPT: usize = 5;
/// A candidate this much less likely than one at the family's centre is none, as a logarithm.
const HOPELESS: f64 = -12.0;
/// How far a parent lies from the centre along each axis, as a factor on the family's spread and a floor. It is
/// at the heart of its family in inclination, but feels less drag than its fragments.
const WIDTHS: [(f64, f64); 3] = [(1.0, 5e-4), (1.0, 3e-4), (0.5, 1e-4)];

pub struct ParentCandidates<'a> {
    /// Each object where it is and, if it has moved far, where it was.
    points: Vec<(ElementPoint, &'a ObjectHistory)>,
    index: Index,
}

struct Candidate<'a> {
    /// A log-likelihood.
    score: f64,
    at: ElementPoint,
    object: &'a ObjectHistory,
    miss_km: Option<f64>,
}

/// What the orbits say of a break-up's place, in the plane they were rewound in.
pub struct Site {
    pub convergence: Convergence,
    pub plane: Rotation3<f64>,
    pub point: Option<CommonPoint>,
}

impl<'a> ParentCandidates<'a> {
    pub fn new(objects: &'a [ObjectHistory]) -> Self {
        let points: Vec<_> =
            objects.iter().flat_map(|object| object.points().map(move |at| (at, object))).collect();
        Self { index: Index::new(&points.iter().map(|(at, _)| at.grouping()).collect::<Vec<_>>()), points }
    }

    pub fn parents(
        &self,
        members: &[&ObjectHistory],
        site: Option<&Site>,
        progress: &Progress,
    ) -> Result<Vec<Parent>, Cancelled> {
        let centre = ElementPoint::middle(members.iter().map(|object| object.point));
        let column =
            |axis: usize| members.iter().map(|object| object.point.grouping()[axis]).collect::<Vec<_>>();
        let (middle, spread) = (
            [0, 1, 2].map(|axis| median(&mut column(axis)).unwrap_or(0.0)),
            [0, 1, 2].map(|axis| mad(&column(axis)).unwrap_or(0.0)),
        );
        let widths = [0, 1, 2].map(|axis| WIDTHS[axis].0 * spread[axis] + WIDTHS[axis].1);
        let nearness = |at: &ElementPoint| {
            let offsets = at.grouping();
            (0..3)
                .map(|axis| -1.5 * (1.0 + ((offsets[axis] - middle[axis]) / widths[axis]).powi(2) / 2.0).ln())
                .sum::<f64>()
        };
        let near = self.index.nearest(&middle, NEAREST).into_iter().map(|(_, n)| self.points[n]);
        let mut ranked: Vec<Candidate> = near
            .map(|(at, object)| Candidate { score: nearness(&at), at, object, miss_km: None })
            .filter(|entry| entry.score > HOPELESS)
            .collect();
        ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut seen = HashSet::new();
        ranked.retain(|candidate| seen.insert(candidate.object.id));
        if let Some(Site { convergence, plane, point }) = site {
            ranked.truncate(REWOUND);
            let starts: Vec<_> = ranked
                .iter()
                .map(|candidate| candidate.object.nearest_set(convergence.days))
                .map(|set| (set, Decay::measure(&set, &set)))
                .collect();
            let oldest_days = point.map_or(convergence.days, |point| point.days.min(convergence.days));
            for (Candidate { score, miss_km, .. }, track) in
                ranked.iter_mut().zip(Tracks::in_plane(&starts, *plane, oldest_days, progress)?.tracks)
            {
                *score += convergence.orbit_ratio(&track).ln();
                *miss_km = point.and_then(|point| {
                    Some(
                        passage(&track.at(point.days)?.dragged(point.drag_scale), &point.position_km)
                            .1
                            .norm(),
                    )
                });
            }
            ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        }
        let parent = |Candidate { at, object, miss_km, .. }| Parent {
            object_id: object.id,
            distance_m_s: at.distance_m_s(&centre),
            miss_km,
        };
        Ok(ranked.into_iter().take(KEPT).map(parent).collect())
    }
}
