//! Ranks the intact objects that a family may have come from.

use super::meeting::Meeting;
use super::neighbours::Index;
use super::point::{CommonPoint, passage};
use super::{Parent, Piece, Place};
use crate::dynamics::{Decay, Tracks};
use crate::progress::{Cancelled, Progress};
use crate::stats::{mad, median};
use nalgebra::Rotation3;
use std::collections::HashSet;

const NEAREST: usize = 400;
const REWOUND: usize = 40;
const KEPT: usize = 5;
/// A candidate this much less likely than one at the family's centre is none, as a logarithm.
const HOPELESS: f64 = -12.0;

pub struct Intact<'a> {
    /// Each object where it is and, if it has moved far, where it was.
    places: Vec<(Place, &'a Piece)>,
    index: Index,
}

struct Candidate<'a> {
    /// A log-likelihood.
    score: f64,
    place: Place,
    piece: &'a Piece,
    miss_km: Option<f64>,
}

/// What the orbits say of a break-up's place, in the plane they were rewound in.
pub struct Scene {
    pub meeting: Meeting,
    pub plane: Rotation3<f64>,
    pub point: Option<CommonPoint>,
}

impl<'a> Intact<'a> {
    pub fn new(pieces: &'a [Piece]) -> Self {
        let places: Vec<_> =
            pieces.iter().flat_map(|piece| piece.places().map(move |place| (place, piece))).collect();
        Self {
            index: Index::new(&places.iter().map(|(place, _)| place.grouping()).collect::<Vec<_>>()),
            places,
        }
    }

    pub fn parents(
        &self,
        members: &[&Piece],
        scene: Option<&Scene>,
        progress: &Progress,
    ) -> Result<Vec<Parent>, Cancelled> {
        let centre = Place::middle(members.iter().map(|piece| piece.place));
        let column =
            |axis: usize| members.iter().map(|piece| piece.place.grouping()[axis]).collect::<Vec<_>>();
        let (middle, spread) = (
            [0, 1, 2].map(|axis| median(&mut column(axis)).unwrap_or(0.0)),
            [0, 1, 2].map(|axis| mad(&column(axis)).unwrap_or(0.0)),
        );
        // A parent is at the heart of its family in inclination, but feels less drag than its fragments.
        let widths = [spread[0] + 5e-4, spread[1] + 3e-4, 0.5 * spread[2] + 1e-4];
        let nearness = |place: &Place| {
            let offsets = place.grouping();
            (0..3)
                .map(|axis| -1.5 * (1.0 + ((offsets[axis] - middle[axis]) / widths[axis]).powi(2) / 2.0).ln())
                .sum::<f64>()
        };
        let near = self.index.nearest(&middle, NEAREST).into_iter().map(|(_, n)| self.places[n]);
        let mut ranked: Vec<Candidate> = near
            .map(|(place, piece)| Candidate { score: nearness(&place), place, piece, miss_km: None })
            .filter(|entry| entry.score > HOPELESS)
            .collect();
        ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut seen = HashSet::new();
        ranked.retain(|candidate| seen.insert(candidate.piece.id));
        if let Some(Scene { meeting, plane, point }) = scene {
            ranked.truncate(REWOUND);
            let starts: Vec<_> = ranked
                .iter()
                .map(|candidate| candidate.piece.nearest_set(meeting.days))
                .map(|set| (set, Decay::measure(&set, &set)))
                .collect();
            let oldest_days = point.map_or(meeting.days, |point| point.days.min(meeting.days));
            for (Candidate { score, miss_km, .. }, track) in
                ranked.iter_mut().zip(Tracks::in_plane(&starts, *plane, oldest_days, progress)?.tracks)
            {
                *score += meeting.orbit_ratio(&track).ln();
                *miss_km = point.and_then(|point| {
                    Some(passage(&track.at(point.days)?.dragged(point.share), &point.position_km).1.norm())
                });
            }
            ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        }
        let parent = |Candidate { place, piece, miss_km, .. }| Parent {
            object_id: piece.id,
            distance_m_s: place.distance_m_s(&centre),
            miss_km,
        };
        Ok(ranked.into_iter().take(KEPT).map(parent).collect())
    }
}
