//! Finds what became of unidentified objects: a later catalogue has the same orbit under a number and a designator.

use crate::dynamics::mean_elements;
use crate::family::{ElementPoint, ObjectHistory, Population, orbits_at};
use crate::orbit::{Keplerian, Object, wrap_rad};
use rayon::prelude::*;

/// Two sets are of one object if, rewound to one epoch, they agree this well in size, shape and tilt, in the node and
/// in the eccentricity vector. Even within a dense cloud, another object seldom agrees in all three.
const SAME_M_S: f64 = 5.0;
const SAME_NODE_DEG: f64 = 2.0;
const SAME_E: f64 = 0.002;
/// Rewinding changes i by less than this and so much for each unit of e, and lowers a by no more than that share.
const NEAR_I_DEG: (f64, f64) = (0.1, 2.0);
const NEAR_A: f64 = 0.02;

fn is_same(one: &Keplerian, other: &Keplerian) -> bool {
    let node_rad = wrap_rad((one.raan_deg - other.raan_deg).to_radians());
    ElementPoint::from(one).distance_m_s(&other.into()) < SAME_M_S
        && node_rad.abs().to_degrees() < SAME_NODE_DEG
        && (one.vectors().e - other.vectors().e).norm() < SAME_E + one.e * SAME_NODE_DEG.to_radians()
}

/// The objects of `then` without a launch that match just one newly listed object of `later`, each with its launch.
pub fn identified_later<'a>(
    then: &'a Population,
    later: &'a Population,
) -> Vec<(&'a ObjectHistory, &'a str)> {
    let is_new = |object: &&ObjectHistory| {
        then.object(object.id).is_none() && later.object(object.id).is_some_and(Object::has_full_designator)
    };
    let new: Vec<&ObjectHistory> = later.fragments.iter().filter(is_new).collect();
    let launch_of = |unknown: &'a ObjectHistory| {
        let (epoch, orbit) = (unknown.set.epoch, mean_elements(&unknown.set));
        let is_near = |object: &&ObjectHistory| {
            let (first, k) = (object.first(), object.first().elements);
            first.epoch > epoch
                && (k.i_deg - orbit.i_deg).abs() < NEAR_I_DEG.0 + NEAR_I_DEG.1 * k.e
                && (k.a_km / orbit.a_km - 1.0).abs() < NEAR_A
        };
        let near: Vec<_> = new.iter().copied().filter(is_near).collect();
        let mut same = near
            .iter()
            .zip(orbits_at(&near, None, epoch))
            .filter(|(_, then)| then.is_some_and(|then| is_same(&then, &orbit)));
        let (object, _) = same.next().filter(|_| same.next().is_none())?;
        Some((unknown, later.launch(object.id)?))
    };
    then.fragments
        .par_iter()
        .filter(|object| then.launch(object.id).is_none())
        .filter_map(launch_of)
        .collect()
}
