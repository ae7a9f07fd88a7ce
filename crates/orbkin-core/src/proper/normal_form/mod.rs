//! Analytic proper elements, from a Lie-series normal form about the forced orbit.

mod chart;
mod first_order;
mod hamiltonian;
mod jet;
mod lie;
mod problem;
mod reduced;
mod resonant;
mod series;
mod solution;
#[cfg(test)]
mod tests;
mod torus;

pub use first_order::{Candidate, FirstOrder, first_order, near_resonances};
pub use solution::Solution;

use super::resonance::{Resonance, ResonantMotion};
use super::synthetic::GOOD;
use super::{Method, ProperElements, Quality};
use crate::dynamics::{FARTHEST_APOGEE_KM, Force, Forces, SecularRates, Strengths, mean_elements};
use crate::orbit::ElementSet;
use crate::orbit::constants::{EARTH_RADIUS_KM, REENTRY_HEIGHT_KM};
use problem::{Problem, ROUGH, negligible};
use resonant::{ResonantForm, rough_forms};

pub const DEFAULT_ORDER: usize = 3;
pub const HIGHEST_ORDER: usize = jet::HIGHEST_DEGREE - 2;
/// A resonance stands alone if all that its form leaves out moves e and i by less than this share of what it does.
const ISOLATED: f64 = 0.1;
/// For the first order alone, terms are left out that move z or w by less than this share of its radius.
const SMALL: f64 = 1e-4;
/// How many harmonics to try keeping.
const CANDIDATES: usize = 3;

/// By the ordinary normal form or else a resonant one. Where neither can be trusted, the result is the mean elements with the quality `declined`.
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
    let order = order.clamp(1, HIGHEST_ORDER);
    let blank = unaveraged(Quality::Good);
    let found = ordinary(set, forces, order, blank).or_else(|| resonant(set, forces, order, blank));
    match found.filter(|(found, _)| (found.e + found.i_deg).is_finite()) {
        Some((found, largest_e)) if fate(largest_e) == Quality::Good => found,
        Some((found, largest_e)) => ProperElements { quality: fate(largest_e), ..found },
        None => {
            let declined = unaveraged(Quality::Declined);
            let nearest = near_resonances(set, forces, &declined).first().map(|near| near.resonance);
            declined.with(nearest.map(ResonantMotion::overlapped))
        }
    }
}

fn is_good(errors: [f64; 2]) -> bool {
    errors[0] <= GOOD[0] && errors[1] <= GOOD[1]
}

/// The elements, and the largest e.
fn ordinary(
    set: &ElementSet,
    forces: Forces,
    order: usize,
    blank: ProperElements,
) -> Option<(ProperElements, f64)> {
    let solution = Solution::new(set, forces, order).filter(|solution| is_good(solution.errors))?;
    let ([e, i_deg, largest_e], [action_e, action_i_deg]) =
        (solution.averages(), solution.actions().map(Some));
    let ([sigma_e, sigma_i_deg], [node_rate_deg_day, perigee_rate_deg_day]) =
        (solution.errors.map(Some), solution.precession());
    let elements = ProperElements {
        e,
        i_deg,
        sigma_e,
        sigma_i_deg,
        node_rate_deg_day,
        perigee_rate_deg_day,
        action_e,
        action_i_deg,
        ..blank
    };
    Some((elements, largest_e))
}

/// The same, from the first form that keeps a harmonic and can be trusted.
fn resonant(
    set: &ElementSet,
    forces: Forces,
    order: usize,
    blank: ProperElements,
) -> Option<(ProperElements, f64)> {
    let problem = Problem::new(set, forces);
    rough_forms(&problem).take(CANDIDATES).find_map(|(resonance, rough)| {
        let form = rough?.refined(1, |_| ROUGH)?.refined(order, |radii| negligible(order, radii))?;
        let is_trusted = |errors| is_isolated(&form, errors, if form.is_resonant() { ISOLATED } else { 0.0 });
        let remainder = Some(form.errors()).filter(|&errors| is_trusted(errors))?;
        // Near the separatrix a small remainder moves the averages far, which only another order shows.
        let other_order = if order > 1 { order - 1 } else { 2 };
        let other = form.refined(other_order, |radii| negligible(other_order, radii))?.averages();
        let ours = form.averages();
        let errors = [remainder[0].hypot(ours.e - other.e), remainder[1].hypot(ours.i_deg - other.i_deg)];
        let elements = ProperElements {
            e: ours.e,
            i_deg: ours.i_deg,
            sigma_e: Some(errors[0]),
            sigma_i_deg: Some(errors[1]),
            node_rate_deg_day: ours.precession[0],
            perigee_rate_deg_day: ours.precession[1],
            quality: if form.is_resonant() { Quality::Resonant } else { Quality::Good },
            ..blank
        };
        is_trusted(errors)
            .then(|| (elements.with(form.is_resonant().then(|| form.motion(resonance))), ours.largest_e))
    })
}

/// A change of e and one of i in radians are about the same change of velocity.
fn is_isolated(form: &ResonantForm, errors: [f64; 2], share: f64) -> bool {
    let size = |[e, i_deg]: [f64; 2]| e.hypot(i_deg.to_radians());
    is_good(errors) || size(errors) <= share * size(form.swings())
}

/// The first order, which takes a fraction of a millisecond.
fn quick_form(problem: &Problem, resonance: Resonance) -> Option<ResonantForm<'_>> {
    let form = ResonantForm::first(problem, resonance, SMALL)?;
    if form.strays() { form.refined(1, |_| SMALL) } else { Some(form) }
}

/// An orbit's motion in one resonance, by the first order. `None` if it is not near it.
pub fn isolated_motion(set: &ElementSet, forces: Forces, resonance: Resonance) -> Option<ResonantMotion> {
    let problem = Problem::new(set, forces.without(Force::Hexadecapole));
    match quick_form(&problem, resonance) {
        Some(form) if !form.is_resonant() => None,
        Some(form) if is_isolated(&form, form.errors(), 1.0) => Some(form.motion(resonance)),
        _ => Some(ResonantMotion::overlapped(resonance)),
    }
}

/// The paths in a resonance alone of an orbit and up to `count` neighbours, as its angle, e and i in degrees.
pub fn resonant_paths(
    set: &ElementSet,
    forces: Forces,
    resonance: Resonance,
    count: usize,
) -> Vec<Vec<[f64; 3]>> {
    let problem = Problem::new(set, forces);
    let form = quick_form(&problem, resonance).or_else(|| ResonantForm::first(&problem, resonance, SMALL));
    form.map(|form| form.portrait(count)).unwrap_or_default()
}
