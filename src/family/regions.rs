//! Cuts the sky into regions that can be modelled apart, which keeps the cost linear.

use super::ladder::{Cluster, ladder};
use super::neighbours::{Index, Point};
use crate::progress::{Cancelled, Progress};

/// Fragments further than this from every cluster belong to no region.
const REACH: f64 = 0.05;

/// The indices of each region's points, in ascending order.
pub fn regions(points: &[Point], progress: &Progress) -> Result<Vec<Vec<usize>>, Cancelled> {
    let trees = ladder(points, progress)?;
    let mut regions: Vec<Vec<usize>> =
        trees.iter().flat_map(parts).map(|part| part.members.clone()).collect();
    let owners: Vec<(usize, usize)> =
        regions.iter().enumerate().flat_map(|(r, members)| members.iter().map(move |&n| (n, r))).collect();
    let index = Index::new(&owners.iter().map(|&(n, _)| points[n]).collect::<Vec<_>>());
    let mut placed = vec![false; points.len()];
    owners.iter().for_each(|&(n, _)| placed[n] = true);
    for n in (0..points.len()).filter(|&n| !placed[n]) {
        if let Some(&(_, nearest)) =
            index.nearest(&points[n], 1).first().filter(|(distance, _)| *distance < REACH)
        {
            regions[owners[nearest].1].push(n);
        }
    }
    regions.iter_mut().for_each(|region| region.sort_unstable());
    Ok(regions)
}

fn parts(cluster: &Cluster) -> Vec<&Cluster> {
    let apart = cluster.children.first().is_some_and(|child| child.radius > crate::tune("apart", 0.005));
    if apart && cluster.members.len() > 400 {
        cluster.children.iter().flat_map(parts).collect()
    } else {
        vec![cluster]
    }
}
