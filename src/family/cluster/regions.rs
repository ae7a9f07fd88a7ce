//! Cuts the sky into regions that can be modelled apart, which keeps the cost linear.

use super::hierarchy::{Cluster, hierarchy};
use crate::family::space::neighbours::{Index, Point};
use crate::progress::{Cancelled, Progress};

/// Fragments further than this from every cluster belong to no region.
const REACH: f64 = 0.05;

/// Clusters that part at a wider radius than this, 0.3° of inclination, share no family.
const APART: f64 = 0.005;
/// A region of this many is cheap, and stays whole.
const SMALL: usize = 400;

/// A larger region than this is cut at its valleys, however shallow.
const CROWDED: usize = 12_000;
const SMALLEST_PEAK: usize = 30;

/// The indices of each region's points, in ascending order.
pub fn regions(points: &[Point], progress: &Progress) -> Result<Vec<Vec<usize>>, Cancelled> {
    let trees = hierarchy(points, progress)?;
    let mut regions: Vec<Vec<usize>> =
        trees.iter().flat_map(parts).map(|part| part.members.clone()).collect();
    let owners: Vec<(usize, usize)> =
        regions.iter().enumerate().flat_map(|(r, members)| members.iter().map(move |&n| (n, r))).collect();
    let index = Index::new(&owners.iter().map(|&(n, _)| points[n]).collect::<Vec<_>>());
    let mut placed = vec![false; points.len()];
    owners.iter().for_each(|&(n, _)| placed[n] = true);
    let mut reach = vec![REACH; points.len()];
    trees.iter().flat_map(|tree| &tree.members).for_each(|&n| reach[n] = f64::INFINITY);
    for n in (0..points.len()).filter(|&n| !placed[n]) {
        if let Some(&(_, nearest)) =
            index.nearest(&points[n], 1).first().filter(|(distance, _)| *distance < reach[n])
        {
            regions[owners[nearest].1].push(n);
        }
    }
    regions.iter_mut().for_each(|region| region.sort_unstable());
    Ok(regions)
}

fn parts(cluster: &Cluster) -> Vec<&Cluster> {
    let size = cluster.members.len();
    if size > SMALL && cluster.children.first().is_some_and(|child| child.radius > APART) {
        // A small cluster beside a large one may be its outskirts, so it gets no region of its own.
        let largest = cluster.children.iter().map(|child| child.members.len()).max().unwrap_or(0);
        let sizeable = |child: &&Cluster| child.members.len() >= (largest / 10).min(SMALL / 4);
        return cluster.children.iter().filter(sizeable).flat_map(parts).collect();
    }
    if size > CROWDED {
        let mut peaks = cluster.lasting().0;
        peaks.retain(|peak| peak.members.len() >= SMALLEST_PEAK);
        // One huge cloud has chance peaks too, but they hold little of it.
        if 2 * peaks.iter().map(|peak| peak.members.len()).sum::<usize>() > size {
            return peaks;
        }
    }
    vec![cluster]
}
