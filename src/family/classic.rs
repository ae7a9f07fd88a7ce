//! The classic method: DBSCAN at a radius that is a velocity.

use super::neighbours::{Index, Point, dbscan};
use super::{Group, HIGH_ORBIT_KM, Piece};
use rayon::prelude::*;

/// The radii at which real families come out best. Fewer high fragments are tracked, so they lie further apart.
pub const DEFAULT_EPS_M_S: (f64, f64) = (25.0, 55.0);
pub const DEFAULT_MIN_POINTS: usize = 4;

/// Without a radius, low and high orbits are clustered apart, each at its own.
pub fn groups<'a>(pieces: &[&'a Piece], eps_m_s: Option<f64>, min_points: usize) -> Vec<Group<'a>> {
    if let Some(eps_m_s) = eps_m_s {
        return at_radius(pieces, eps_m_s, min_points);
    }
    let (high, low): (Vec<&Piece>, Vec<&Piece>) =
        pieces.iter().partition(|piece| piece.place.a_km > HIGH_ORBIT_KM);
    let (mut groups, more) = rayon::join(
        || at_radius(&low, DEFAULT_EPS_M_S.0, min_points),
        || at_radius(&high, DEFAULT_EPS_M_S.1, min_points),
    );
    groups.extend(more);
    groups
}

fn at_radius<'a>(pieces: &[&'a Piece], eps_m_s: f64, min_points: usize) -> Vec<Group<'a>> {
    let points: Vec<Point> = pieces.iter().map(|piece| piece.place.velocity()).collect();
    let index = Index::new(&points);
    let group = |cluster: Vec<usize>| {
        // DBSCAN has no probabilities; the share of a member's nearest neighbours that are members stands in.
        let count = cluster.len().min(2 * min_points).min(20);
        let support = |n: usize| {
            let kin = index
                .nearest(&points[n], count)
                .iter()
                .filter(|(distance, other)| *distance < 2.0 * eps_m_s && cluster.binary_search(other).is_ok())
                .count();
            (kin as f64 + 1.0) / (count as f64 + 2.0)
        };
        let members: Vec<_> = cluster.par_iter().map(|&n| (pieces[n], support(n))).collect();
        let mean = members.iter().map(|(_, p)| p).sum::<f64>() / members.len() as f64;
        Group { members, meeting: None, sharpness: 0.0, contrast: (mean / (1.0 - mean)).ln() }
    };
    dbscan(&points, eps_m_s, min_points, eps_m_s / 4.0).into_iter().map(group).collect()
}
