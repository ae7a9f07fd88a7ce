//! Cuts the unlabelled fragments into regions, within which their nodes are scanned.

use super::hierarchy::Cluster;
use crate::family::space::neighbours::{Index, Point};

/// Clusters that part at a wider radius than this, 0.3° of inclination, are scanned apart.
const APART: f64 = 0.005;
/// A region of this many is cheap, and stays whole.
const SMALL: usize = 400;
/// A fragment further than this from every region belongs to none.
const REACH: f64 = 0.05;

/// The indices of each region's points, in ascending order. `trees` are the clusters of those points.
pub fn regions(points: &[Point], trees: &[Cluster]) -> Vec<Vec<usize>> {
    let cores = trees.iter().flat_map(parts).enumerate();
    let owners: Vec<(usize, usize)> =
        cores.flat_map(|(r, core)| core.members.iter().map(move |&n| (n, r))).collect();
    let index = Index::new(&owners.iter().map(|&(n, _)| points[n]).collect::<Vec<_>>());
    let mut regions = vec![Vec::new(); owners.last().map_or(0, |&(_, r)| r + 1)];
    for (n, point) in points.iter().enumerate() {
        let nearest = index.nearest(point, 1).into_iter().filter(|(distance, _)| *distance < REACH);
        nearest.for_each(|(_, k)| regions[owners[k].1].push(n));
    }
    regions
}

fn parts(cluster: &Cluster) -> Vec<&Cluster> {
    if cluster.members.len() <= SMALL || cluster.children.first().is_none_or(|child| child.radius <= APART) {
        return vec![cluster];
    }
    // A small cluster beside a large one may be its outskirts, so it gets no region of its own.
    let largest = cluster.children.iter().map(|child| child.members.len()).max().unwrap_or(0);
    let sizeable = |child: &&Cluster| child.members.len() >= (largest / 10).min(SMALL / 4);
    cluster.children.iter().filter(sizeable).flat_map(parts).collect()
}
