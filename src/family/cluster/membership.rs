//! The default method: a mixture of families in each region, each with the point where its orbits met if
//! there is one.

use super::background::Background;
use super::consensus::{Labels, consensus};
use super::group::Group;
use super::listing::Cohorts;
use super::merging::{MergedComponents, merge};
use super::mixture::{Component, Region, refit, total};
use super::regions::regions;
use super::search::search;
use crate::dynamics::Track;
use crate::family::cloud::Support;
use crate::family::convergence::{best_convergence, horizon_days, laplace_plane, rewind};
use crate::family::space::ObjectHistory;
use crate::family::space::neighbours::Point;
use crate::orbit::ObjectId;
use crate::progress::{Cancelled, Progress};
use crate::stats::evenly_spaced;
use nalgebra::Rotation3;
use rayon::prelude::*;
use std::collections::HashMap;
use std::ops::Range;

/// A larger region is modelled on a sample, which bounds the memory for its tracks.
const LARGEST_REGION: usize = 10_000;
/// The most members with which a merged family's convergence is found again.
const SAMPLE: usize = 400;
pub const SMALLEST_FAMILY: usize = 5;
/// Less than a half, because a doubtful member is better shown, with its probability, than dropped.
pub const LEAST_PROBABILITY: f64 = 0.3;

/// Of expectation and maximisation, when the fragments that were left out come back.
const ROUNDS: usize = 3;
/// A region is modelled this many times, each without another tenth of its fragments. The search is greedy and
/// follows noise, so only what most of them find is kept.
const RESAMPLES: usize = 5;
const LEFT_OUT_ONE_IN: usize = 10;
/// The first two will do if each family is in both, with this Jaccard index.
const AGREEMENT: f64 = 0.95;
/// An earlier run's families count as this many clusterings, so that they change only where the new ones agree.
const EARLIER_VOTES: usize = 2;

/// What a search is told beside the fragments.
#[derive(Default)]
pub struct Guidance {
    /// Each fragment's family in an earlier run.
    pub earlier: HashMap<ObjectId, usize>,
}

pub fn groups<'a>(
    objects: &[&'a ObjectHistory],
    guidance: &Guidance,
    progress: &Progress,
) -> Result<Vec<Group<'a>>, Cancelled> {
    let grouping: Vec<Point> = objects.iter().map(|object| object.point.grouping()).collect();
    let (background, mut regions) = (Background::new(&grouping), regions(&grouping, progress)?);
    regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
    progress.begin("rewinding orbits", regions.iter().map(|region| region.len() as u64).sum());
    let model = |(order, region): (usize, &Vec<usize>)| {
        let groups = model_region(
            &region.iter().map(|&n| objects[n]).collect::<Vec<_>>(),
            &background,
            guidance,
            progress,
        )?;
        progress.advance(region.len() as u64)?;
        Ok((order, groups))
    };
    // A bridge hands the regions out one by one, largest first.
    let mut groups =
        regions.iter().enumerate().par_bridge().map(model).collect::<Result<Vec<_>, Cancelled>>()?;
    groups.sort_by_key(|(order, _)| *order);
    Ok(groups.into_iter().flat_map(|(_, groups)| groups).collect())
}

/// A mixture that was fitted to one resample of a region.
struct Model {
    components: Vec<Component>,
    families: Vec<MergedComponents>,
    /// Each fragment's likeliest family and its probability, if it has one.
    likeliest: Vec<Option<(usize, f64)>>,
}

impl Model {
    fn fit(
        region: &Region,
        objects: &[&ObjectHistory],
        resample: usize,
        oldest_days: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let chosen: Vec<usize> = (0..objects.len())
            .filter(|n| objects.len() < 2 * LEFT_OUT_ONE_IN || n % LEFT_OUT_ONE_IN != resample)
            .collect();
        let (part, share) = (region.part(&chosen), chosen.len() as f64 / objects.len() as f64);
        let grouping: Vec<Point> = chosen.iter().map(|&n| objects[n].point.grouping()).collect();
        let mut components = search(&part, &grouping, oldest_days, progress)?;
        for component in &mut components {
            component.count /= share;
            component.apply(region);
        }
        refit(region, &mut components, &region.background, ROUNDS);
        let families = merge(region, &components);
        Ok(Self { components, families, likeliest: Vec::new() })
    }

    /// Adds these fragments to `likeliest`.
    fn assign(&mut self, region: &Region) {
        self.components.iter_mut().for_each(|component| component.apply(region));
        for (n, all) in total(&region.background, &self.components).into_iter().enumerate() {
            let share = |family: &MergedComponents| {
                family.parts.iter().map(|&part| self.components[part].intensity[n] / all).sum::<f64>()
            };
            let best = self.families.iter().map(share).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            self.likeliest.push(best.filter(|(_, probability)| *probability > LEAST_PROBABILITY));
        }
    }

    /// Whether both have assigned the fragments, and to nearly the same families.
    fn agrees_with(&self, other: &Model) -> bool {
        let is_shared = |family: usize| {
            let is_member = |&n: &usize| self.likeliest[n].is_some_and(|(own, _)| own == family);
            let members: Vec<usize> = (0..self.likeliest.len()).filter(is_member).collect();
            other.counterpart(&members).is_some_and(|(_, jaccard)| jaccard > AGREEMENT)
        };
        self.families.len() == other.families.len() && (0..self.families.len()).all(is_shared)
    }

    /// The family that holds most of these fragments, and the Jaccard index of the two.
    fn counterpart(&self, members: &[usize]) -> Option<(usize, f64)> {
        let mut shared = vec![0; self.families.len()];
        members.iter().filter_map(|&n| self.likeliest[n]).for_each(|(family, _)| shared[family] += 1);
        let (family, both) =
            shared.into_iter().enumerate().max_by_key(|&(_, both)| both).filter(|&(_, both)| both > 0)?;
        let size = self.likeliest.iter().flatten().filter(|(other, _)| *other == family).count();
        Some((family, both as f64 / (size + members.len() - both) as f64))
    }
}

fn model_region<'a>(
    objects: &[&'a ObjectHistory],
    background: &Background,
    guidance: &Guidance,
    progress: &Progress,
) -> Result<Vec<Group<'a>>, Cancelled> {
    let modelled = evenly_spaced(objects, LARGEST_REGION);
    let (plane, oldest_days) = (laplace_plane(&modelled), horizon_days(&modelled));
    let cohorts = Cohorts::new(modelled.iter().map(|object| object.first().epoch.days()).collect());
    let share = modelled.len() as f64 / objects.len() as f64;
    let tracks = rewind(&modelled, plane, oldest_days, progress)?;
    let region = region_of(&modelled, &tracks, &cohorts, background, share);
    let fit = |resample| Model::fit(&region, &modelled, resample, oldest_days, progress);
    let fit_all = |resamples: Range<usize>| {
        let assigned = |resample| {
            let mut model = fit(resample)?;
            if modelled.len() == objects.len() {
                model.assign(&region);
            }
            Ok(model)
        };
        resamples.into_par_iter().with_max_len(1).map(assigned).collect::<Result<Vec<_>, Cancelled>>()
    };
    let mut models = fit_all(0..2)?;
    if !models[0].agrees_with(&models[1]) {
        models.extend(fit_all(2..RESAMPLES)?);
    }
    if modelled.len() < objects.len() {
        let components = models.iter().flat_map(|model| &model.components);
        let oldest_days =
            components.filter_map(|component| Some(component.convergence?.days)).fold(f64::MAX, f64::min);
        for part in objects.chunks(LARGEST_REGION) {
            let tracks = rewind(part, plane, oldest_days, progress)?;
            let region = region_of(part, &tracks, &cohorts, background, share);
            models.par_iter_mut().for_each(|model| model.assign(&region));
        }
    }
    let labels =
        |model: &Model| model.likeliest.iter().map(|likeliest| likeliest.map(|(family, _)| family)).collect();
    let mut clusterings: Vec<Labels> = models.iter().cycle().take(RESAMPLES).map(labels).collect();
    if !guidance.earlier.is_empty() {
        let earlier = objects.iter().map(|object| guidance.earlier.get(&object.id).copied()).collect();
        clusterings.extend(std::iter::repeat_n(earlier, EARLIER_VOTES));
    }
    let mut agreed = consensus(&clusterings);
    agreed.retain(|members| members.len() >= SMALLEST_FAMILY);
    let group = |members: &Vec<usize>| {
        // Those that were modelled have their tracks.
        let tracked = members
            .iter()
            .filter_map(|&n| modelled.binary_search_by(|other| other.by_orbit(objects[n])).ok());
        let tracks = evenly_spaced(&tracked.map(|n| &tracks[n]).collect::<Vec<_>>(), SAMPLE);
        agreed_group(objects, members, &models, &tracks, plane, oldest_days)
    };
    Ok(agreed.par_iter().map(group).collect())
}

/// `share` is that of the region's fragments which the model is fitted to.
fn region_of<'a>(
    objects: &[&ObjectHistory],
    tracks: &'a [Track],
    cohorts: &'a Cohorts,
    background: &Background,
    share: f64,
) -> Region<'a> {
    Region {
        points: objects.iter().map(|object| object.point.shape()).collect(),
        background: objects.par_iter().map(|object| share * background.density(&object.point)).collect(),
        listings: tracks.iter().map(|track| cohorts.of(track.start_days)).collect(),
        tracks: tracks.iter().collect(),
        cohorts,
    }
}

/// Averages what the models say of the members that they agree on.
fn agreed_group<'a>(
    objects: &[&'a ObjectHistory],
    members: &[usize],
    models: &[Model],
    tracks: &[&Track],
    plane: Rotation3<f64>,
    oldest_days: f64,
) -> Group<'a> {
    let counterparts: Vec<_> = models
        .iter()
        .filter_map(|model| model.counterpart(members).map(|(family, jaccard)| (model, family, jaccard)))
        .collect();
    let mean = |value: &dyn Fn(&Model, usize, f64) -> f64| {
        counterparts.iter().map(|&(model, family, jaccard)| value(model, family, jaccard)).sum::<f64>()
            / models.len() as f64
    };
    let probability = |n: usize| {
        mean(&|model, family, _| {
            model.likeliest[n].filter(|&(own, _)| own == family).map_or(0.0, |(_, probability)| probability)
        })
    };
    let parts = counterparts.iter().flat_map(|&(model, family, _)| {
        model.families[family].parts.iter().map(|&part| &model.components[part])
    });
    let convergence =
        best_convergence(parts.filter_map(|component| component.convergence).collect(), tracks, oldest_days);
    Group {
        members: members.iter().map(|&n| (objects[n], probability(n))).collect(),
        convergence: convergence.map(|convergence| (convergence, plane)),
        support: Support {
            sharpness: mean(&|model, family, _| model.families[family].sharpness),
            converging: convergence.map_or(0.0, |convergence| convergence.converging_share(tracks)),
            contrast: mean(&|model, family, _| model.families[family].contrast),
            stability: mean(&|_, _, jaccard| jaccard),
        },
    }
}
