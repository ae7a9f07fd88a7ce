//! How well fragments fit clouds that are already known.

use crate::family::cloud::Cloud;
use crate::family::cluster::{Background, StudentT};
use crate::family::convergence::rewind;
use crate::family::space::ObjectHistory;
use crate::progress::{Cancelled, Progress};
use crate::stats::evenly_spaced;
use rayon::prelude::*;

/// The most members that a cloud's shape is fitted to.
const SAMPLE: usize = 400;
/// About this share of an old cloud, and of the background, is newly listed each year.
const YEARLY_SHARE: f64 = 0.02;
/// Where a cloud is expected to add less than this share of the background, no convergence makes a member.
const OUT_OF_REACH: f64 = 1e-3;
/// Nor does anything beyond this many of its widths, however empty the sky is there.
const FARTHEST: f64 = 25.0;

/// One fragment against one cloud.
#[derive(Debug, Clone, Copy)]
pub struct Fit {
    pub cloud: usize,
    /// How much likelier the cloud's convergence makes its angles.
    pub ratio: f64,
    /// The odds of its being a new member rather than of the background.
    pub odds: f64,
}

/// A cloud, its members, and how many of them were listed recently.
pub struct Known<'a> {
    pub index: usize,
    pub cloud: &'a Cloud,
    pub members: Vec<&'a ObjectHistory>,
    pub recent: usize,
}

/// For each object, its fit to every cloud within reach.
pub fn fits(
    objects: &[&ObjectHistory],
    clouds: &[Known],
    background: &Background,
    progress: &Progress,
) -> Result<Vec<Vec<Fit>>, Cancelled> {
    let backgrounds: Vec<f64> =
        objects.par_iter().map(|object| YEARLY_SHARE * background.density(&object.point)).collect();
    let against = |known: &Known| {
        let points: Vec<_> =
            evenly_spaced(&known.members, SAMPLE).iter().map(|object| (object.point.shape(), 1.0)).collect();
        let (shape, expected) =
            (StudentT::new(&points), known.recent as f64 + YEARLY_SHARE * known.members.len() as f64);
        let odds = |n: usize| expected * shape.density(&objects[n].point.shape()) / backgrounds[n];
        let near: Vec<usize> = (0..objects.len())
            .filter(|&n| {
                odds(n) > OUT_OF_REACH && shape.squared_distance(&objects[n].point.shape()) < FARTHEST.powi(2)
            })
            .collect();
        let mut ratios = vec![1.0; near.len()];
        if let Some((convergence, plane)) = known.cloud.convergence_in_plane() {
            let tracks = rewind(
                &near.iter().map(|&n| objects[n]).collect::<Vec<_>>(),
                plane,
                convergence.days,
                progress,
            )?;
            ratios = tracks.iter().map(|track| convergence.ratio(track)).collect();
        }
        Ok(near
            .into_iter()
            .zip(ratios)
            .map(|(n, ratio)| (n, Fit { cloud: known.index, ratio, odds: odds(n) * ratio }))
            .collect())
    };
    let each: Vec<Vec<(usize, Fit)>> =
        clouds.par_iter().with_max_len(1).map(against).collect::<Result<_, _>>()?;
    let mut fits = vec![Vec::new(); objects.len()];
    each.into_iter().flatten().for_each(|(n, fit)| fits[n].push(fit));
    Ok(fits)
}

/// The likeliest of one fragment's fits, and its probability.
pub fn likeliest(fits: &[Fit]) -> Option<(Fit, f64)> {
    let best = fits.iter().max_by(|a, b| a.odds.total_cmp(&b.odds))?;
    Some((*best, best.odds / (1.0 + fits.iter().map(|fit| fit.odds).sum::<f64>())))
}
