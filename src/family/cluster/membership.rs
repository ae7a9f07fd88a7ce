//! The default method: a mixture of families in each region, each with the point where its orbits met if
//! there is one.

use super::background::Background;
use super::group::Group;
use super::merging::{MergedComponents, merge};
use super::mixture::{Component, Region, total};
use super::regions::regions;
use super::search::search;
use crate::family::convergence::{horizon_days, laplace_plane, rewind};
use crate::family::space::ObjectHistory;
use crate::family::space::neighbours::Point;
use crate::progress::{Cancelled, Progress};
use crate::stats::evenly_spaced;
use rayon::prelude::*;

/// A larger region is modelled on a sample, which bounds the memory for its tracks.
const LARGEST_REGION: usize = 10_000;
const SMALLEST_FAMILY: usize = 5;
/// Less than a half, because a doubtful member is better shown, with its probability, than dropped.
const LEAST_PROBABILITY: f64 = 0.35;

pub fn groups<'a>(objects: &[&'a ObjectHistory], progress: &Progress) -> Result<Vec<Group<'a>>, Cancelled> {
    let grouping: Vec<Point> = objects.iter().map(|object| object.point.grouping()).collect();
    let (background, mut regions) = (Background::new(&grouping), regions(&grouping, progress)?);
    regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
    progress.begin("rewinding orbits", regions.iter().map(|region| region.len() as u64).sum());
    let model = |(order, region): (usize, &Vec<usize>)| {
        let groups =
            model_region(&region.iter().map(|&n| objects[n]).collect::<Vec<_>>(), &background, progress)?;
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
    objects: &[&'a ObjectHistory],
    background: &Background,
    progress: &Progress,
) -> Result<Vec<Group<'a>>, Cancelled> {
    let modelled = evenly_spaced(objects, LARGEST_REGION);
    let plane = laplace_plane(&modelled);
    let describe = |part: &[&ObjectHistory], oldest_days: Option<f64>| {
        let share = modelled.len() as f64 / objects.len() as f64;
        let rewound = |days| rewind(part, plane, days, progress);
        Ok(Region {
            points: part.iter().map(|object| object.point.shape()).collect(),
            background: part.par_iter().map(|object| share * background.density(&object.point)).collect(),
            tracks: oldest_days.map(rewound).transpose()?.unwrap_or_default(),
        })
    };
    let oldest_days = horizon_days(&modelled);
    let region = describe(&modelled, Some(oldest_days))?;
    let grouping: Vec<Point> = modelled.iter().map(|object| object.point.grouping()).collect();
    let mut components = search(&region, &grouping, oldest_days, progress)?;
    let merged = merge(&region, &components, oldest_days);
    let group = |merged: &MergedComponents| Group {
        members: Vec::new(),
        convergence: merged.convergence.map(|convergence| (convergence, plane)),
        sharpness: merged.sharpness,
        contrast: merged.contrast,
    };
    let mut groups: Vec<Group> = merged.iter().map(group).collect();
    if modelled.len() == objects.len() {
        assign(objects, &region, &components, &merged, &mut groups);
    } else {
        drop(region);
        let oldest_days =
            components.iter().filter_map(|component| Some(component.convergence?.days)).reduce(f64::min);
        for part in objects.chunks(LARGEST_REGION) {
            let region = describe(part, oldest_days)?;
            components.iter_mut().for_each(|component| component.apply(&region));
            assign(part, &region, &components, &merged, &mut groups);
        }
    }
    groups.retain(|group| group.members.len() >= SMALLEST_FAMILY);
    Ok(groups)
}

/// Gives each object to its likeliest family.
fn assign<'a>(
    objects: &[&'a ObjectHistory],
    region: &Region,
    components: &[Component],
    merged: &[MergedComponents],
    groups: &mut [Group<'a>],
) {
    for (n, all) in total(&region.background, components).into_iter().enumerate() {
        let shares = merged
            .iter()
            .map(|merged| merged.parts.iter().map(|&part| components[part].intensity[n] / all).sum::<f64>());
        let best = shares.zip(&mut *groups).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((probability, group)) = best.filter(|(probability, _)| *probability > LEAST_PROBABILITY) {
            group.members.push((objects[n], probability));
        }
    }
}
