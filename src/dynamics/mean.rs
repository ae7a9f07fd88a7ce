//! From any kind of element set to the mean elements of the secular model.

use crate::orbit::{ElementSet, Keplerian, Kind};

pub fn mean_elements(set: &ElementSet) -> Keplerian {
    match set.kind {
        Kind::Sgp4 => set.elements.with_frozen_eccentricity(),
        Kind::Mean | Kind::Osculating => set.elements,
    }
}
