//! What is computed of one family on demand: its break-up in detail, and its future.

use super::RewoundFamily;
use crate::breakup::{Ejection, ejections};
use crate::dynamics::CloudLife;
use crate::family::Breakup;
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::orbit::{Epoch, Keplerian, ObjectId};
use crate::stats::median;

#[derive(Debug, Clone, PartialEq)]
pub struct FamilyLife {
    /// The members that are in orbit, in the order of [`CloudLife::reentries`].
    pub ids: Vec<ObjectId>,
    pub life: CloudLife,
    pub sun_caveat: Option<String>,
}

/// A dated family at its break-up.
#[derive(Debug, Clone, PartialEq)]
pub struct FamilyEvent {
    pub rewound: RewoundFamily,
    /// In the order of its orbits.
    pub ejections: Vec<Ejection>,
}

impl FamilyEvent {
    pub fn new(rewound: RewoundFamily, breakup: &Breakup) -> Self {
        let ejections =
            ejections(&rewound.elements, EARTH_RADIUS_KM + breakup.height_km, breakup.latitude_deg);
        Self { rewound, ejections }
    }
}

/// What a report needs beyond the analysis.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Dossier {
    pub event: Option<FamilyEvent>,
    /// [`plane_spread_deg`] at dates about the break-up.
    pub convergence: Vec<(Epoch, f64)>,
    /// `None` once no member is in orbit.
    pub life: Option<FamilyLife>,
}

/// The median angle between the planes of two of these orbits.
pub fn plane_spread_deg(orbits: &[Keplerian]) -> Option<f64> {
    let normals: Vec<_> = orbits.iter().map(|orbit| orbit.axes()[2]).collect();
    let pairs =
        normals.iter().enumerate().flat_map(|(n, one)| normals[..n].iter().map(|other| one.angle(other)));
    median(&mut pairs.collect::<Vec<_>>()).map(f64::to_degrees)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polar_planes_are_as_far_apart_as_their_nodes() {
        let orbits =
            [355.0, 5.0, 25.0].map(|raan_deg| Keplerian { i_deg: 90.0, raan_deg, ..Keplerian::default() });
        assert!((plane_spread_deg(&orbits).unwrap() - 20.0).abs() < 1e-9);
        assert_eq!(plane_spread_deg(&orbits[..1]), None);
    }
}
