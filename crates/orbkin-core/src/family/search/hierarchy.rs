//! DBSCAN at a series of radii, which gives a tree of clusters: dense and sparse families each show at
//! their own level.

use crate::family::space::neighbours::{Point, dbscan};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

const MIN_POINTS: usize = 5;
/// The widest radius, in the units of `ElementPoint::grouping`: 1.7° of inclination.
const WIDEST: f64 = 0.03;
/// The narrowest, about the noise of a TLE.
const NARROWEST: f64 = 1e-4;
const RATIO: f64 = std::f64::consts::SQRT_2;

/// A cluster, from the radius at which it appears to that at which it splits or fades.
#[derive(Debug, Clone)]
pub struct Cluster {
    pub members: Vec<usize>,
    pub radius: f64,
    /// Its members, summed over its levels: the excess of mass of Campello, Moulavi and Sander (2013).
    mass: f64,
    pub children: Vec<Cluster>,
}

/// The trees of all clusters.
pub fn hierarchy(points: &[Point], progress: &Progress) -> Result<Vec<Cluster>, Cancelled> {
    let all: Vec<usize> = (0..points.len()).collect();
    split(points, &all, WIDEST)
        .into_par_iter()
        .map(|members| grow(points, members, WIDEST, progress))
        .collect()
}

fn split(points: &[Point], among: &[usize], radius: f64) -> Vec<Vec<usize>> {
    let chosen: Vec<Point> = among.iter().map(|&n| points[n]).collect();
    let clusters = dbscan(&chosen, radius, MIN_POINTS, radius / 2.0)
        .into_iter()
        .filter(|cluster| cluster.len() >= MIN_POINTS);
    clusters.map(|cluster| cluster.into_iter().map(|n| among[n]).collect()).collect()
}

fn grow(
    points: &[Point],
    members: Vec<usize>,
    widest: f64,
    progress: &Progress,
) -> Result<Cluster, Cancelled> {
    let (mut core, mut radius, mut mass) = (members.clone(), widest, 0.0);
    loop {
        progress.check()?;
        mass += core.len() as f64 / radius.sqrt();
        radius /= RATIO;
        let mut parts = if radius < NARROWEST { Vec::new() } else { split(points, &core, radius) };
        if parts.len() == 1 {
            core = parts.remove(0);
            continue;
        }
        let children = parts
            .into_par_iter()
            .map(|part| grow(points, part, radius, progress))
            .collect::<Result<_, _>>()?;
        return Ok(Cluster { members, radius: widest, mass, children });
    }
}

impl Cluster {
    /// The clusters of this tree that last longest, none inside another, and their mass.
    pub fn lasting(&self) -> (Vec<&Cluster>, f64) {
        let (mut below, mut mass) = (Vec::new(), 0.0);
        for (clusters, more) in self.children.iter().map(Cluster::lasting) {
            below.extend(clusters);
            mass += more;
        }
        if mass > self.mass { (below, mass) } else { (vec![self], self.mass) }
    }

    pub fn all(&self) -> Vec<&Cluster> {
        std::iter::once(self).chain(self.children.iter().flat_map(Cluster::all)).collect()
    }
}
