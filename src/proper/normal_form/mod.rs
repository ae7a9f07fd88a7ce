//! Analytic proper elements, from a Lie-series normal form about the forced orbit.

mod chart;
mod first_order;
mod hamiltonian;
mod jet;
mod lie;
mod series;
mod solution;
#[cfg(test)]
mod tests;
mod torus;

pub use first_order::{FirstOrder, first_order};
pub use solution::Solution;

use super::synthetic::GOOD;
use super::{Method, ProperElements, Quality};
use crate::dynamics::{FARTHEST_APOGEE_KM, Forces, SecularRates, Strengths, mean_elements};
use crate::orbit::ElementSet;
use crate::orbit::constants::{EARTH_RADIUS_KM, REENTRY_HEIGHT_KM};

pub const DEFAULT_ORDER: usize = 3;
pub const HIGHEST_ORDER: usize = jet::HIGHEST_DEGREE - 2;

/// Where the series cannot be trusted, the result is the mean elements with the quality `declined`.
pub fn analytic(set: &ElementSet, forces: Forces, order: usize) -> ProperElements {
    let mean = mean_elements(set);
    let rates =
        SecularRates::new(&Strengths::new(forces, mean.a_km, 0.0), mean.e, mean.i_deg.to_radians().cos());
    let unaveraged = |quality| ProperElements::unaveraged(&mean, rates, Method::Analytic, quality);
    let fate = |e: f64| match (mean.a_km * (1.0 - e) - EARTH_RADIUS_KM, mean.a_km * (1.0 + e)) {
        (_, apogee_km) if apogee_km > FARTHEST_APOGEE_KM => Quality::Distant,
        (height_km, _) if height_km < REENTRY_HEIGHT_KM => Quality::Reentry,
        _ => Quality::Good,
    };
    if fate(mean.e) == Quality::Distant {
        return unaveraged(Quality::Distant);
    }
    let accepted = Solution::new(set, forces, order.clamp(1, HIGHEST_ORDER))
        .filter(|solution| solution.errors[0] <= GOOD[0] && solution.errors[1] <= GOOD[1])
        .map(|solution| (solution.averages(), solution))
        .filter(|([e, i_deg, _], _)| (e + i_deg).is_finite());
    let Some(([e, i_deg, largest_e], solution)) = accepted else { return unaveraged(Quality::Declined) };
    let ([action_e, action_i_deg], [node_rate_deg_day, perigee_rate_deg_day]) =
        (solution.actions(), solution.precession());
    ProperElements {
        e,
        i_deg,
        sigma_e: Some(solution.errors[0]),
        sigma_i_deg: Some(solution.errors[1]),
        node_rate_deg_day,
        perigee_rate_deg_day,
        action_e: Some(action_e),
        action_i_deg: Some(action_i_deg),
        ..unaveraged(fate(largest_e))
    }
}
