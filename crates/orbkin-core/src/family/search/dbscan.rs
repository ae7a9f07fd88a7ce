//! DBSCAN at a radius that is a velocity.

use crate::family::space::neighbours::{Index, Point, dbscan};
use crate::family::space::{HIGH_ORBIT_KM, ObjectHistory};
use rayon::prelude::*;

/// The radii at which real families come out best. Fewer high fragments are tracked, so they lie further apart.
pub const DEFAULT_EPS_M_S: (f64, f64) = (25.0, 55.0);
pub const DEFAULT_MIN_POINTS: usize = 4;
/// More neighbours than this say no more about a member.
const MOST_NEIGHBOURS: usize = 20;

/// Fragments with their probabilities.
type Cluster<'a> = Vec<(&'a ObjectHistory, f64)>;

/// A radius as the user typed it.
pub fn parse_eps_m_s(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|eps| (1e-3..=1e4).contains(eps))
        .ok_or("give a velocity from 0.001 to 10000 m/s")
}

/// Without a radius, low and high orbits are clustered apart, each at its own.
pub fn dbscan_groups<'a>(
    objects: &[&'a ObjectHistory],
    eps_m_s: Option<f64>,
    min_points: usize,
) -> Vec<Cluster<'a>> {
    if let Some(eps_m_s) = eps_m_s {
        return at_radius(objects, eps_m_s, min_points);
    }
    let (high, low): (Vec<&ObjectHistory>, Vec<&ObjectHistory>) =
        objects.iter().partition(|object| object.point.a_km > HIGH_ORBIT_KM);
    let (mut groups, more) = rayon::join(
        || at_radius(&low, DEFAULT_EPS_M_S.0, min_points),
        || at_radius(&high, DEFAULT_EPS_M_S.1, min_points),
    );
    groups.extend(more);
    groups
}

fn at_radius<'a>(objects: &[&'a ObjectHistory], eps_m_s: f64, min_points: usize) -> Vec<Cluster<'a>> {
    let points: Vec<Point> = objects.iter().map(|object| object.point.velocity()).collect();
    let index = Index::new(&points);
    let group = |cluster: Vec<usize>| {
        // DBSCAN has no probabilities; the share of a member's nearest neighbours that are members stands in.
        let count = cluster.len().min(2 * min_points).min(MOST_NEIGHBOURS);
        let support = |n: usize| {
            let members = index
                .nearest(&points[n], count)
                .iter()
                .filter(|(distance, other)| *distance < 2.0 * eps_m_s && cluster.binary_search(other).is_ok())
                .count();
            (members as f64 + 1.0) / (count as f64 + 2.0)
        };
        cluster.par_iter().map(|&n| (objects[n], support(n))).collect()
    };
    dbscan(&points, eps_m_s, min_points, eps_m_s / 4.0).into_iter().map(group).collect()
}
