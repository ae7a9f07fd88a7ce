//! The default method: a mixture of families in each region, each with the point where its orbits met if
//! there is one.

use super::dating::horizon_days;
use super::kin::{Kin, kin};
use super::mixture::{Component, Region, total};
use super::neighbours::{Index, Point};
use super::{Group, Piece, Place, regions::regions, sample, search::search};
use crate::dynamics::Tracks;
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// A larger region is modelled on a sample, which bounds the memory for its tracks.
const LARGEST_REGION: usize = 10_000;
const SMALLEST_FAMILY: usize = 5;
/// Less than a half, because a doubtful member is better shown, with its probability, than dropped.
const LEAST_PROBABILITY: f64 = 0.35;

/// Fragments that belong to no family are most common where fragments are: a fixed share of the density
/// that is seen through the nearest few dozen.
pub struct Background(Index);

impl Background {
    const NEIGHBOURS: usize = 30;
    const SHARE: f64 = 0.15;
    /// So that a tight family does not raise its own background.
    const LEAST_RADIUS: f64 = 0.002;

    pub fn new(grouping: &[Point]) -> Self {
        Self(Index::new(grouping))
    }

    /// Per unit volume of [`Place::shape`].
    pub fn density(&self, place: &Place) -> f64 {
        let k = Self::NEIGHBOURS;
        let radius = self
            .0
            .nearest(&place.grouping(), k)
            .get(k - 1)
            .map_or(0.1, |(radius, _)| radius.max(Self::LEAST_RADIUS));
        Self::SHARE * k as f64 / (4.0 / 3.0 * std::f64::consts::PI * radius.powi(3))
            * place.grouping_per_shape()
    }
}

pub fn groups<'a>(pieces: &[&'a Piece], progress: &Progress) -> Result<Vec<Group<'a>>, Cancelled> {
    progress.begin("finding clusters", 0);
    let grouping: Vec<Point> = pieces.iter().map(|piece| piece.place.grouping()).collect();
    let (background, mut regions) = (Background::new(&grouping), regions(&grouping, progress)?);
    regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
    progress.begin("rewinding orbits", regions.iter().map(|region| region.len() as u64).sum());
    let model = |(order, region): (usize, &Vec<usize>)| {
        let groups =
            model_region(&region.iter().map(|&n| pieces[n]).collect::<Vec<_>>(), &background, progress)?;
        progress.advance(region.len() as u64)?;
        Ok((order, groups))
    };
    // A bridge hands the regions out one by one, largest first.
    let mut groups =
        regions.iter().enumerate().par_bridge().map(model).collect::<Result<Vec<_>, Cancelled>>()?;
    groups.sort_by_key(|(order, _)| *order);
    Ok(groups.into_iter().flat_map(|(_, groups)| groups).collect())
}

fn model_region<'a>(
    pieces: &[&'a Piece],
    background: &Background,
    progress: &Progress,
) -> Result<Vec<Group<'a>>, Cancelled> {
    let modelled = sample(pieces, LARGEST_REGION);
    let plane = Tracks::laplace_plane(modelled.iter().map(|piece| &piece.set));
    let describe = |part: &[&Piece], oldest_days: Option<f64>| {
        let share = modelled.len() as f64 / pieces.len() as f64;
        let rewound = |days| {
            Tracks::in_plane(
                &part.iter().map(|piece| piece.start()).collect::<Vec<_>>(),
                plane,
                days,
                progress,
            )
        };
        Ok(Region {
            points: part.iter().map(|piece| piece.place.shape()).collect(),
            background: part.par_iter().map(|piece| share * background.density(&piece.place)).collect(),
            tracks: oldest_days.map(rewound).transpose()?.map_or_else(Vec::new, |all| all.tracks),
        })
    };
    let oldest_days = horizon_days(&modelled);
    let region = describe(&modelled, Some(oldest_days))?;
    let grouping: Vec<Point> = modelled.iter().map(|piece| piece.place.grouping()).collect();
    let mut components = search(&region, &grouping, oldest_days, progress)?;
    let kin = kin(&region, &components, oldest_days);
    let group = |kin: &Kin| Group {
        members: Vec::new(),
        meeting: kin.meeting.map(|meeting| (meeting, plane)),
        sharpness: kin.sharpness,
        contrast: kin.contrast,
    };
    let mut groups: Vec<Group> = kin.iter().map(group).collect();
    if modelled.len() == pieces.len() {
        enrol(pieces, &region, &components, &kin, &mut groups);
    } else {
        drop(region);
        let oldest_days =
            components.iter().filter_map(|component| Some(component.meeting?.days)).reduce(f64::min);
        for part in pieces.chunks(LARGEST_REGION) {
            let region = describe(part, oldest_days)?;
            components.iter_mut().for_each(|component| component.apply(&region));
            enrol(part, &region, &components, &kin, &mut groups);
        }
    }
    groups.retain(|group| group.members.len() >= SMALLEST_FAMILY);
    Ok(groups)
}

/// Gives each piece to its likeliest family.
fn enrol<'a>(
    pieces: &[&'a Piece],
    region: &Region,
    components: &[Component],
    kin: &[Kin],
    groups: &mut [Group<'a>],
) {
    for (n, all) in total(&region.background, components).into_iter().enumerate() {
        let shares = kin
            .iter()
            .map(|kin| kin.parts.iter().map(|&part| components[part].intensity[n] / all).sum::<f64>());
        let best = shares.zip(&mut *groups).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((probability, group)) = best.filter(|(probability, _)| *probability > LEAST_PROBABILITY) {
            group.members.push((pieces[n], probability));
        }
    }
}
