//! The blind search: at which past date did unusually many of these fragments share a node?

use super::meeting::{DRAG_ERROR, Meeting, TURN_ERROR};
use crate::dynamics::Track;
use crate::orbit::wrap_rad;
use crate::tune;
use std::f64::consts::{PI, TAU};

/// Factors on the measured drag to try.
const SHARES: [f64; 3] = [1.0, 0.72, 1.45];
/// Bins to the circle, at each resolution. A window is two bins: 1.4°, 5.6°, 22° and 90°.
const RESOLUTIONS: [usize; 4] = [512, 128, 32, 8];
/// Bins on either side of a window that give its background.
const FLANK: usize = 8;
const FEWEST: u32 = 5;

/// A clump of nodes at one date.
pub struct Clump {
    /// The Poisson log-likelihood ratio of its count.
    pub strength: f64,
    pub meeting: Meeting,
    /// Indices into the tracks that were scanned.
    pub members: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Window {
    strength: f64,
    days: f64,
    share: f64,
    bins: usize,
    first_bin: usize,
}

/// A node without drag, drag's shift of it, and its error.
type Node = (f64, f64, f64);

fn node_at(track: &Track, days: f64) -> Option<Node> {
    let (node_rad, drift_rad) = track.node_at(days)?;
    Some((
        node_rad,
        drift_rad,
        DRAG_ERROR * drift_rad.abs() + (TURN_ERROR * track.node_rad_day * (track.start_days - days)).abs(),
    ))
}

/// The node's bin, if the node is known well enough for bins of that size.
fn bin_of((node_rad, drift_rad, error_rad): Node, share: f64, bins: usize) -> Option<usize> {
    let place = (wrap_rad(node_rad + share * drift_rad) + PI) * (bins as f64 / TAU);
    (error_rad * (bins as f64) < tune_static()).then_some(place as usize & (bins - 1))
}
fn tune_static() -> f64 {
    1.5 * TAU
}

/// The strongest clump since `oldest_days`.
pub fn scan(tracks: &[&Track], oldest_days: f64) -> Option<Clump> {
    let newest_days = tracks.iter().map(|track| track.start_days).reduce(f64::max)?;
    let mut rates: Vec<f64> = tracks.iter().map(|track| track.node_rad_day).collect();
    rates.sort_by(f64::total_cmp);
    let spread_rad_day = (rates[rates.len() * 3 / 4] - rates[rates.len() / 4]).max(1e-5);
    let (mut best, mut nodes, mut days) = (None::<Window>, Vec::new(), newest_days);
    while days > oldest_days {
        nodes.clear();
        nodes.extend(tracks.iter().filter_map(|track| node_at(track, days)));
        if nodes.len() < FEWEST as usize {
            break;
        }
        let dragged = nodes.iter().filter(|node| node.1.abs() > 0.01).count();
        for &share in if 4 * dragged > nodes.len() { &SHARES[..] } else { &SHARES[..1] } {
            for bins in RESOLUTIONS {
                let (strength, first_bin) = fullest_window(&nodes, share, bins);
                if strength > best.map_or(0.0, |best| best.strength) {
                    best = Some(Window { strength, days, share, bins, first_bin });
                }
            }
        }
        // Within a step the nodes must not part by more than they can be rewound to.
        let age_days = newest_days - days;
        days -= ((0.015 + tune("ss", 2e-5) * age_days) / spread_rad_day)
            .clamp(2.0 + 0.004 * age_days, 10.0 + 0.08 * age_days);
    }
    let Window { strength, days, share, bins, first_bin } = best?;
    let inside = |track: &Track| {
        node_at(track, days)
            .and_then(|node| bin_of(node, share, bins))
            .is_some_and(|bin| (bin + bins - first_bin) % bins < 2)
    };
    let members: Vec<usize> = (0..tracks.len()).filter(|&n| inside(tracks[n])).collect();
    let i_rad =
        members.iter().filter_map(|&n| Some(tracks[n].at(days)?.i_rad)).sum::<f64>() / members.len() as f64;
    let bin_rad = TAU / bins as f64;
    Some(Clump {
        strength,
        meeting: Meeting::new(days, share, (first_bin + 1) as f64 * bin_rad - PI, i_rad, 0.5 * bin_rad),
        members,
    })
}

/// The strength and first bin of the window with the most nodes.
fn fullest_window(nodes: &[Node], share: f64, bins: usize) -> (f64, usize) {
    let mut counts = [0_u16; RESOLUTIONS[0]];
    let (mut total, mut most, mut first_bin, mask) = (0_u32, 0, 0, bins - 1);
    for bin in nodes.iter().filter_map(|&node| bin_of(node, share, bins)) {
        counts[bin] = counts[bin].saturating_add(1);
        total += 1;
        let (before, after) = ((bin + mask) & mask, (bin + 1) & mask);
        let count = u32::from(counts[bin]) + u32::from(counts[before].max(counts[after]));
        if count > most {
            (most, first_bin) = (count, if counts[before] > counts[after] { before } else { bin });
        }
    }
    if most < FEWEST {
        return (0.0, 0);
    }
    let around = (2 * FLANK + 2).min(bins);
    let near: u32 =
        (0..around).map(|n| u32::from(counts[(first_bin + 1 + bins - around / 2 + n) & mask])).sum();
    let expected = 2.0 * (f64::from(near) / around as f64).max(f64::from(total) / bins as f64);
    let most = f64::from(most);
    (most * (most / expected).ln() - most + expected, first_bin)
}
