//! Finds the objects that are listed twice, under a temporary number and a final one.

use crate::dynamics::{Forces, SecularRates, Strengths};
use crate::family::space::{ElementPoint, ObjectHistory};
use crate::orbit::{ElementSet, wrap_rad};

/// Two sets are of one orbit if they agree this well in size, shape and tilt, and in the node.
const SAME_M_S: f64 = 1.0;
const SAME_NODE_DEG: f64 = 0.05;
/// And along the orbit, within these degrees and so many more for each day between them.
const SAME_PHASE_DEG: (f64, f64) = (0.1, 0.2);
/// After this long, drag has moved an object too far along its orbit to tell.
const LONGEST_GAP_DAYS: f64 = 30.0;

fn is_same(one: &ElementSet, other: &ElementSet) -> bool {
    let (a, b, days) = (&one.elements, &other.elements, other.epoch.days_since(one.epoch));
    if days.abs() > LONGEST_GAP_DAYS || ElementPoint::from(a).distance_m_s(&b.into()) > SAME_M_S {
        return false;
    }
    let rates =
        SecularRates::new(&Strengths::new(Forces::default(), a.a_km, 0.0), a.e, a.i_deg.to_radians().cos());
    let motion_rad_day =
        0.5 * (a.mean_motion_rad_day() + b.mean_motion_rad_day()) + rates.anomaly + rates.perigee;
    let miss_deg =
        |change_deg: f64, rad_day: f64| wrap_rad(change_deg.to_radians() - rad_day * days).abs().to_degrees();
    miss_deg(b.raan_deg - a.raan_deg, rates.node) < SAME_NODE_DEG
        && miss_deg(b.argp_deg + b.mean_anomaly_deg - a.argp_deg - a.mean_anomaly_deg, motion_rad_day)
            < SAME_PHASE_DEG.0 + SAME_PHASE_DEG.1 * days.abs()
}

/// Whether the last set of each `temporary` object is an orbit of one of the `identified`.
pub fn have_twins(temporary: &[&ObjectHistory], identified: &[&ObjectHistory]) -> Vec<bool> {
    if temporary.is_empty() {
        return Vec::new();
    }
    let mut sets: Vec<&ElementSet> = identified.iter().flat_map(|object| object.sets()).collect();
    sets.sort_unstable_by(|a, b| a.elements.a_km.total_cmp(&b.elements.a_km));
    let has_twin = |object: &&ObjectHistory| {
        let a_km = object.set.elements.a_km;
        let reach_km = 2.0 * a_km * SAME_M_S / object.point.speed_m_s();
        let from = sets[sets.partition_point(|set| set.elements.a_km < a_km - reach_km)..].iter();
        let near = from.take_while(|set| set.elements.a_km < a_km + reach_km);
        near.filter(|set| (set.elements.i_deg - object.set.elements.i_deg).abs() < SAME_NODE_DEG)
            .any(|set| is_same(&object.set, set))
    };
    temporary.iter().map(has_twin).collect()
}
