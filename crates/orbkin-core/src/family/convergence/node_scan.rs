//! The blind search: at which past date did unusually many of these fragments share a node?

use super::likelihood::{Convergence, DRAG_ERROR, TURN_ERROR};
use super::rewind::Plane;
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
pub const CONVERGENCE_PRICE: f64 = 18.0;
/// A weaker cluster of nodes is not worth a fit.
const LEAST_STRENGTH: f64 = 2.0;
const FEWEST: u16 = 5;
/// A window is a ninth of its own background at least, so a node adds no more than ln 9 − 8/9.
const MOST_STRENGTH_PER_NODE: f64 = 1.31;
/// So that a count fits in 15 bits.
const MOST_NODES: usize = i16::MAX as usize;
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
/// A fit can stall at a wrong date, so it is begun again at these multiples of its age, on so many orbits.
const OTHER_AGES: [f64; 2] = [0.75, 1.33];
pub const RESTARTED: usize = 100;
/// That is spared where this share of them converge.
const CONVERGED: f64 = 0.7;
/// And these are the ages to try where the nodes give none.
pub const OTHER_AGES_DAYS: [f64; 3] = [700.0, 2500.0, 8000.0];

/// How many of the [`RESOLUTIONS`] are tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeSpread {
    Tight = 3,
    Loose = 4,
}

/// A cluster of nodes at one date.
pub struct NodeCluster {
    pub convergence: Convergence,
    /// Indices into the tracks that were scanned.
    pub members: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Window {
    /// The Poisson log-likelihood ratio of its count.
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
    finest: u32,
}

impl Node {
    /// The track's node on each of these dates on which it is known well enough.
    #[inline(always)]
    fn on(track: &Track, dates: &[f64], mut each: impl FnMut(usize, Self)) {
        // What was listed before a date did not come from a break-up on it.
        let late = dates.partition_point(|&days| days >= track.start_days + EARLY_DAYS);
        track.nodes_at(&dates[late..], |n, node_rad, drift_rad| {
            let turned_rad = (track.node_rad_day * (track.start_days - dates[late + n])) as f32;
            let error_rad = DRAG_ERROR as f32 * drift_rad.abs() + TURN_ERROR as f32 * turned_rad.abs();
            let is_too_fine = |bins: usize| usize::from(error_rad > (ERROR_BINS * TAU / bins as f64) as f32);
            let finest = RESOLUTIONS.map(is_too_fine).iter().sum::<usize>();
            if finest < RESOLUTIONS.len() {
                let per_rad = TAU.recip() as f32;
                each(
                    late + n,
                    Self {
                        turns: wrap_rad(node_rad) as f32 * per_rad,
                        drift: drift_rad * per_rad,
                        finest: finest as u32,
                    },
                );
            }
        });
    }

    fn at(track: &Track, days: f64) -> Option<Self> {
        let mut found = None;
        Self::on(track, &[days], |_, node| found = Some(node));
        found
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
fn trial_dates(tracks: &[&Track]) -> Option<Vec<f64>> {
    let column = |value: fn(&Track) -> f64| {
        let mut values: Vec<f64> = tracks.iter().map(|track| value(track)).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let newest_days = column(|track| track.start_days).pop()?.ceil();
    let oldest_days = *column(Track::end_days).get(FEWEST as usize - 1)?;
    let rates = column(|track| track.node_rad_day);
    let spread_rad_day = (rates[rates.len() * 3 / 4] - rates[rates.len() / 4]).max(1e-5);
    // Rounded, so that a few fragments more or less leave the dates as they are.
    let spread_rad_day = (0.5 * (2.0 * spread_rad_day.log2()).round()).exp2();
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
pub fn find_convergence(tracks: &[&Track], plane: Plane) -> Option<Convergence> {
    let convergence = scan(tracks, plane, NodeSpread::Loose, LEAST_STRENGTH)?.convergence.fitted_to(tracks);
    (convergence.support(tracks) > CONVERGENCE_PRICE).then_some(convergence)
}

/// The strongest cluster, if any is stronger than `least`.
pub fn scan(tracks: &[&Track], plane: Plane, spread: NodeSpread, least: f64) -> Option<NodeCluster> {
    let (mut best, mut nodes) = (None::<Window>, vec![Vec::new(); DATES_AT_ONCE]);
    for dates in trial_dates(tracks)?.chunks(DATES_AT_ONCE) {
        nodes.iter_mut().for_each(Vec::clear);
        for track in tracks.iter().take(MOST_NODES) {
            Node::on(track, dates, |n, node| nodes[n].push(node));
        }
        for (&days, nodes) in dates.iter().zip(&nodes).filter(|(_, nodes)| nodes.len() >= FEWEST.into()) {
            let dragged = nodes.iter().filter(|node| node.drift.abs() > DRAGGED_TURNS).count();
            for &drag_scale in if 4 * dragged > nodes.len() { &DRAG_SCALES[..] } else { &DRAG_SCALES[..1] } {
                let to_beat = best.map_or(least, |best| best.strength);
                best = strongest_window(nodes, days, drag_scale, spread, to_beat).or(best);
            }
        }
    }
    let Window { days, drag_scale, resolution, first_bin, .. } = best?;
    let bins = RESOLUTIONS[resolution];
    let inside = |node: Node| {
        node.finest as usize <= resolution && (node.bin(drag_scale, resolution) + bins - first_bin) % bins < 2
    };
    let members: Vec<usize> =
        (0..tracks.len()).filter(|&n| Node::at(tracks[n], days).is_some_and(inside)).collect();
    let i_rad =
        members.iter().filter_map(|&n| Some(tracks[n].at(days)?.i_rad)).sum::<f64>() / members.len() as f64;
    let bin_rad = TAU / bins as f64;
    Some(NodeCluster {
        convergence: Convergence::new(
            plane,
            days,
            drag_scale,
            (first_bin + 1) as f64 * bin_rad,
            i_rad,
            0.5 * bin_rad,
        ),
        members,
    })
}

/// The strongest window at any resolution, if it beats a strength.
fn strongest_window(
    nodes: &[Node],
    days: f64,
    drag_scale: f64,
    spread: NodeSpread,
    mut to_beat: f64,
) -> Option<Window> {
    // Each resolution's bins, with one spare place to close the circle.
    const STARTS: [usize; 5] = [0, 513, 642, 675, 684];
    let (mut counts, mut best) = ([0_u16; STARTS[4]], None);
    for node in nodes {
        let count = &mut counts[STARTS[node.finest as usize] + node.bin(drag_scale, node.finest as usize)];
        *count += 1;
    }
    for (resolution, bins) in RESOLUTIONS.into_iter().enumerate().take(spread as usize) {
        let (own, coarser) = counts[STARTS[resolution]..].split_at_mut(bins + 1);
        if let Some((strength, first_bin)) = fullest_window(own, to_beat) {
            (best, to_beat) = (Some(Window { strength, days, drag_scale, resolution, first_bin }), strength);
        }
        for (sum, four) in coarser.iter_mut().zip(own[..bins].as_chunks::<4>().0) {
            *sum =
                sum.wrapping_add(four[0]).wrapping_add(four[1]).wrapping_add(four[2]).wrapping_add(four[3]);
        }
    }
    best
}

/// The strength and first bin of the window with the most nodes, if it beats a strength.
fn fullest_window(counts: &mut [u16], to_beat: f64) -> Option<(f64, usize)> {
    let bins = counts.len() - 1;
    counts[bins] = counts[0];
    let windows = || counts.iter().zip(&counts[1..]).map(|(one, next)| one.wrapping_add(*next));
    // Signed, because the baseline instruction set has no unsigned maximum.
    let most = windows().fold(0, |most, count| (count as i16).max(most)) as u16;
    let around = (2 * FLANK + 2).min(bins);
    if most < FEWEST || MOST_STRENGTH_PER_NODE * f64::from(most) <= to_beat {
        return None;
    }
    let strength = |per_bin: f64| {
        let (most, expected) = (f64::from(most), 2.0 * per_bin);
        most * (most / expected).ln() - most + expected
    };
    let mean =
        f64::from(counts[..bins].iter().fold(0, |sum: u16, &count| sum.wrapping_add(count))) / bins as f64;
    let first_bin = (strength(mean) > to_beat).then(|| windows().position(|count| count == most))??;
    let near: u32 =
        (0..around).map(|n| u32::from(counts[(first_bin + 1 + bins - around / 2 + n) & (bins - 1)])).sum();
    Some((strength(mean.max(f64::from(near) / around as f64)), first_bin))
        .filter(|&(strength, _)| strength > to_beat)
}

/// The convergence that holds best for the tracks: this one, one found afresh, or one begun again at another age.
pub fn best_convergence(known: Convergence, tracks: &[&Track]) -> Convergence {
    let better = |one: Convergence, other: Convergence| {
        if other.support(tracks) > one.support(tracks) { other } else { one }
    };
    let few = &tracks[..tracks.len().min(RESTARTED)];
    let afresh =
        scan(tracks, known.plane, NodeSpread::Loose, LEAST_STRENGTH).map(|cluster| cluster.convergence);
    let is_elsewhere = |other: &Convergence| (other.days - known.days).abs() > 3.0 * known.sigma_days;
    let found =
        afresh.filter(is_elsewhere).map(|other| other.fitted_to(tracks)).into_iter().fold(known, better);
    let seen_days = tracks.iter().map(|track| track.start_days).fold(f64::MIN, f64::max);
    // Where planes part slowly, the nodes still agree today, and only the radii tell the date.
    let mut ages_days: Vec<f64> = OTHER_AGES_DAYS
        .into_iter()
        .filter(|&age_days| found.plane != Plane::default() && age_days > 2.0 * (seen_days - found.days))
        .collect();
    if found.converging_share(few) < CONVERGED {
        ages_days.extend(OTHER_AGES.map(|factor| factor * (seen_days - found.days)));
    }
    ages_days
        .into_iter()
        .map(|age_days| found.restarted(seen_days - age_days, few).fitted_to(few))
        .fold(found, better)
}
