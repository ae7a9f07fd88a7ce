//! The blind search: at which past date did unusually many of these fragments share a node?

use super::likelihood::{Convergence, DRAG_ERROR, LEAST_CONVERGING, TURN_ERROR};
use crate::dynamics::Track;
use crate::orbit::wrap_rad;
use std::f64::consts::TAU;

/// Factors on the measured drag to try.
const DRAG_SCALES: [f64; 3] = [1.0, 0.72, 1.45];
/// Bins to the circle, at each resolution. A window is two bins: 1.4°, 5.6°, 22° and 90°.
const RESOLUTIONS: [usize; 4] = [512, 128, 32, 8];
/// Bins on either side of a window that give its background.
const FLANK: usize = 8;
/// The log-likelihood that a convergence must add; chance gives about 10 over all dates and nodes.
pub const CONVERGENCE_PENALTY: f64 = 18.0;
const FEWEST: u16 = 5;
/// Dates for which a track is read while it is in the cache.
const DATES_AT_ONCE: usize = 32;
/// A first date may be this many days after its fragments were first seen.
const EARLY_DAYS: f64 = 10.0;
/// A node counts at a resolution if its error is under this many bins.
const ERROR_BINS: f64 = 1.5;
/// Other drag scales are tried where a quarter of the nodes have drifted by this much, a bin of the finest.
const DRAGGED_TURNS: f32 = 0.0016;
/// From one trial date to the next the nodes part by this much, and by so much more for each day of age.
const PARTING_RAD: (f64, f64) = (0.015, 2e-5);
/// The shortest and longest step between dates, each as days and a share of the age.
const SHORTEST_STEP: (f64, f64) = (2.0, 0.004);
const LONGEST_STEP: (f64, f64) = (10.0, 0.08);
/// Rounds of reweighting in a first fit.
const ROUNDS: usize = 10;

/// How many of the [`RESOLUTIONS`] are tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeSpread {
    Tight = 3,
    Loose = 4,
}

/// A cluster of nodes at one date.
pub struct NodeCluster {
    /// The Poisson log-likelihood ratio of its count.
    pub strength: f64,
    pub convergence: Convergence,
    /// Indices into the tracks that were scanned.
    pub members: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Window {
    strength: f64,
    days: f64,
    drag_scale: f64,
    resolution: usize,
    first_bin: usize,
}

/// One fragment's node on one date, in turns.
#[derive(Clone, Copy)]
struct Node {
    /// Without drag.
    turns: f32,
    drift: f32,
    /// The first of the [`RESOLUTIONS`] for which it is known well enough.
    finest: usize,
}

impl Node {
    fn at(track: &Track, days: f64) -> Option<Self> {
        // What was listed before a date did not come from a break-up on it.
        let (node_rad, drift_rad) = track.node_at(days).filter(|_| days < track.start_days + EARLY_DAYS)?;
        let error_rad = DRAG_ERROR * drift_rad.abs()
            + (TURN_ERROR * track.node_rad_day * (track.start_days - days)).abs();
        let finest = RESOLUTIONS.iter().filter(|&&bins| error_rad * bins as f64 > ERROR_BINS * TAU).count();
        (finest < RESOLUTIONS.len()).then_some(Self {
            turns: (wrap_rad(node_rad) / TAU) as f32,
            drift: (drift_rad / TAU) as f32,
            finest,
        })
    }

    /// Bins count from a node of zero.
    fn bin(&self, drag_scale: f64, resolution: usize) -> usize {
        // Whole turns are added so that the cast rounds down.
        let finest_bin =
            ((self.turns + drag_scale as f32 * self.drift + 16.0) * RESOLUTIONS[0] as f32) as i32 as usize;
        (finest_bin % RESOLUTIONS[0]) >> (2 * resolution)
    }
}

/// Dates so close that, from one to the next, the nodes part by no more than they can be rewound to.
fn trial_dates(tracks: &[&Track], oldest_days: f64) -> Option<Vec<f64>> {
    let column = |value: fn(&Track) -> f64| {
        let mut values: Vec<f64> = tracks.iter().map(|track| value(track)).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let newest_days = column(|track| track.start_days).pop()?;
    let oldest_days = column(Track::end_days).get(FEWEST as usize - 1)?.max(oldest_days);
    let rates = column(|track| track.node_rad_day);
    let spread_rad_day = (rates[rates.len() * 3 / 4] - rates[rates.len() / 4]).max(1e-5);
    let next = |days: &f64| {
        let age_days = newest_days - days;
        Some(
            days - ((PARTING_RAD.0 + PARTING_RAD.1 * age_days) / spread_rad_day).clamp(
                SHORTEST_STEP.0 + SHORTEST_STEP.1 * age_days,
                LONGEST_STEP.0 + LONGEST_STEP.1 * age_days,
            ),
        )
    };
    Some(std::iter::successors(Some(newest_days), next).take_while(|&days| days > oldest_days).collect())
}

/// The convergence of tracks that are taken for one cloud, though some may not belong.
pub fn find_convergence(tracks: &[&Track], oldest_days: f64) -> Option<Convergence> {
    let convergence = scan(tracks, NodeSpread::Loose, oldest_days)?.convergence.fitted_to(tracks, ROUNDS);
    (convergence.support(tracks) > CONVERGENCE_PENALTY).then_some(convergence)
}

/// The strongest cluster since `oldest_days`.
pub fn scan(tracks: &[&Track], spread: NodeSpread, oldest_days: f64) -> Option<NodeCluster> {
    let (mut best, mut nodes) = (None::<Window>, vec![Vec::new(); DATES_AT_ONCE]);
    for dates in trial_dates(tracks, oldest_days)?.chunks(DATES_AT_ONCE) {
        nodes.iter_mut().for_each(Vec::clear);
        for track in tracks {
            dates.iter().zip(&mut nodes).for_each(|(&days, nodes)| nodes.extend(Node::at(track, days)));
        }
        for (&days, nodes) in dates.iter().zip(&nodes) {
            let dragged = nodes.iter().filter(|node| node.drift.abs() > DRAGGED_TURNS).count();
            for &drag_scale in if 4 * dragged > nodes.len() { &DRAG_SCALES[..] } else { &DRAG_SCALES[..1] } {
                let mut counts = [[0_u16; RESOLUTIONS[0] + 1]; RESOLUTIONS.len()];
                for node in nodes {
                    let count = &mut counts[node.finest][node.bin(drag_scale, node.finest)];
                    *count = count.saturating_add(1);
                }
                for (resolution, bins) in RESOLUTIONS.into_iter().enumerate().take(spread as usize) {
                    let (done, coarser) = counts.split_at_mut(resolution + 1);
                    let (strength, first_bin) = fullest_window(&mut done[resolution][..=bins]);
                    if strength > best.map_or(0.0, |best| best.strength) {
                        best = Some(Window { strength, days, drag_scale, resolution, first_bin });
                    }
                    for (sum, four) in
                        coarser.iter_mut().take(1).flatten().zip(done[resolution][..bins].chunks_exact(4))
                    {
                        *sum = four.iter().fold(*sum, |sum, &count| sum.saturating_add(count));
                    }
                }
            }
        }
    }
    let Window { strength, days, drag_scale, resolution, first_bin } = best?;
    let bins = RESOLUTIONS[resolution];
    let inside = |node: Node| {
        node.finest <= resolution && (node.bin(drag_scale, resolution) + bins - first_bin) % bins < 2
    };
    let members: Vec<usize> =
        (0..tracks.len()).filter(|&n| Node::at(tracks[n], days).is_some_and(inside)).collect();
    let i_rad =
        members.iter().filter_map(|&n| Some(tracks[n].at(days)?.i_rad)).sum::<f64>() / members.len() as f64;
    let bin_rad = TAU / bins as f64;
    Some(NodeCluster {
        strength,
        convergence: Convergence::new(
            days,
            drag_scale,
            (first_bin + 1) as f64 * bin_rad,
            i_rad,
            0.5 * bin_rad,
        ),
        members,
    })
}

/// The strength and first bin of the window with the most nodes. `counts` has one spare place, to close the circle.
fn fullest_window(counts: &mut [u16]) -> (f64, usize) {
    let bins = counts.len() - 1;
    counts[bins] = counts[0];
    let windows = || counts.iter().zip(&counts[1..]).map(|(one, next)| one.saturating_add(*next));
    let most = windows().fold(0, u16::max);
    let Some(first_bin) = (most >= FEWEST).then(|| windows().position(|count| count == most)).flatten()
    else {
        return (0.0, 0);
    };
    let total: u32 = counts[..bins].iter().map(|&count| u32::from(count)).sum();
    let around = (2 * FLANK + 2).min(bins);
    let near: u32 =
        (0..around).map(|n| u32::from(counts[(first_bin + 1 + bins - around / 2 + n) % bins])).sum();
    let (most, expected) =
        (f64::from(most), 2.0 * (f64::from(near) / around as f64).max(f64::from(total) / bins as f64));
    (most * (most / expected).ln() - most + expected, first_bin)
}

/// Of these convergences and one found afresh, that which holds best for the tracks.
pub fn best_convergence(
    mut candidates: Vec<Convergence>,
    tracks: &[&Track],
    oldest_days: f64,
) -> Option<Convergence> {
    if !candidates.is_empty() {
        candidates.extend(find_convergence(tracks, oldest_days));
    }
    let supported = candidates.into_iter().map(|convergence| (convergence.support(tracks), convergence));
    let (_, best) = supported.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.converging_share(tracks) >= LEAST_CONVERGING).then_some(best)
}
