//! The probability that a group comes from one parent.

use super::group::Group;
use crate::calibration::CONFIDENCE;
use crate::family::cloud::Support;
use crate::family::space::ElementPoint;
use crate::stats::{logistic, mad};

/// In the order of [`CONFIDENCE`], which says what each is.
pub fn confidence_terms(group: &Group, centre: &ElementPoint) -> [f64; CONFIDENCE.len()] {
    let spread_deg = mad(&group.members.iter().map(|(object, _)| object.point.i_deg).collect::<Vec<_>>());
    let spread_m_s = spread_deg.unwrap_or(0.0).to_radians() * centre.speed_m_s();
    let Support { sharpness, converging, contrast, stability } = group.support;
    [sharpness, converging, contrast, stability, spread_m_s.ln_1p(), (group.members.len() as f64).ln(), 1.0]
}

pub fn confidence(terms: &[f64]) -> f64 {
    logistic(terms.iter().zip(CONFIDENCE).map(|(term, (_, weight))| weight * term).sum())
}
