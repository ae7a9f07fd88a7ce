//! Ranks the intact objects that a family may have come from.

use super::meeting::Meeting;
use super::neighbours::Index;
use super::point::{CommonPoint, passage};
use super::{Parent, Piece, Place};
use crate::dynamics::{Decay, Tracks};
use crate::progress::{Cancelled, Progress};
use crate::stats::{mad, median};
use crate::tune;
use nalgebra::Rotation3;

const NEAREST: usize = 400;
const REWOUND: usize = 60;
const KEPT: usize = 5;
/// A candidate this much less likely than one at the family's centre is none, as a logarithm.
const HOPELESS: f64 = -12.0;

pub struct Intact<'a> {
    pieces: &'a [Piece],
    index: Index,
}

/// What the orbits say of a break-up's place, in the plane they were rewound in.
pub struct Scene {
    pub meeting: Meeting,
    pub plane: Rotation3<f64>,
    pub point: Option<CommonPoint>,
}

impl<'a> Intact<'a> {
    pub fn new(pieces: &'a [Piece]) -> Self {
        Self {
            pieces,
            index: Index::new(&pieces.iter().map(|piece| piece.place.grouping()).collect::<Vec<_>>()),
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
        let widths = [
            tune("pw0", 1.0) * spread[0] + 5e-4,
            tune("pw0", 1.0) * spread[1] + 3e-4,
            tune("pw2", 0.5) * spread[2] + 1e-4,
        ];
        let nearness = |piece: &Piece| {
            let offsets = piece.place.grouping();
            (0..3)
                .map(|axis| -1.5 * (1.0 + ((offsets[axis] - middle[axis]) / widths[axis]).powi(2) / 2.0).ln())
                .sum::<f64>()
        };
        let near = self.index.nearest(&middle, NEAREST).into_iter().map(|(_, n)| &self.pieces[n]);
        let mut ranked: Vec<(f64, &Piece, Option<f64>)> =
            near.map(|piece| (nearness(piece), piece, None)).filter(|entry| entry.0 > HOPELESS).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        if let Some(Scene { meeting, plane, point }) = scene {
            ranked.truncate(REWOUND);
            let starts: Vec<_> = ranked
                .iter()
                .map(|(_, piece, _)| piece.nearest_set(meeting.days))
                .map(|set| (set, Decay::measure(&set, &set)))
                .collect();
            let oldest_days = point.map_or(meeting.days, |point| point.days.min(meeting.days));
            for ((score, _, miss_km), track) in
                ranked.iter_mut().zip(Tracks::in_plane(&starts, *plane, oldest_days, progress)?.tracks)
            {
                *score += meeting.orbit_ratio(&track).ln();
                *miss_km = point.and_then(|point| {
                    Some(passage(&track.at(point.days)?.dragged(point.share), &point.position_km).1.norm())
                });
            }
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        let parent = |(_, piece, miss_km): (f64, &Piece, Option<f64>)| Parent {
            object_id: piece.id,
            distance_m_s: piece.place.distance_m_s(&centre),
            miss_km,
        };
        Ok(ranked.into_iter().take(KEPT).map(parent).collect())
    }
}
