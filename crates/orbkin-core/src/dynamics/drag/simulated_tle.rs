//! The SGP4 set that tracking would publish for a computed orbit, so that its drag can be measured as a real one's is.

use super::atmosphere::TOP_KM;
use super::ballistic::{bstar_fall_km_day, unit_fall_km_day};
use crate::dynamics::{SpaceWeather, mean_elements};
use crate::orbit::{ElementSet, Keplerian, Sgp4Terms};
use nalgebra::Complex;
use std::f64::consts::TAU;

/// Each round gains three digits, since the corrections are of the order of J2.
const ROUNDS: usize = 5;

/// An orbit above the air, or one that SGP4 cannot hold, is returned as it is.
pub fn as_tracked(set: &ElementSet, ballistic_m2_kg: f64, weather: &SpaceWeather) -> ElementSet {
    let mean = mean_elements(set);
    if mean.perigee_height_km() > TOP_KM {
        return *set;
    }
    let eccentricity = |k: &Keplerian| Complex::from_polar(k.e, k.argp_deg.to_radians());
    let (mut elements, mut terms) =
        (mean, Sgp4Terms { mean_motion_rev_day: mean.mean_motion_rad_day() / TAU, ..Sgp4Terms::default() });
    for _ in 0..ROUNDS {
        let frozen = eccentricity(&elements.with_frozen_eccentricity()) - eccentricity(&elements);
        let (e, argp_rad) = (eccentricity(&mean) - frozen).to_polar();
        (elements.e, elements.argp_deg) = (e, argp_rad.to_degrees().rem_euclid(360.0));
        let a_km = terms.semi_major_axis_km(e, mean.i_deg).unwrap_or(mean.a_km);
        terms.mean_motion_rev_day *= (a_km / mean.a_km).powf(1.5);
    }
    elements.mean_anomaly_deg = (mean.mean_anomaly_deg + mean.argp_deg - elements.argp_deg).rem_euclid(360.0);
    let fall_km_day = ballistic_m2_kg * unit_fall_km_day(set, weather);
    terms.mean_motion_dot = 0.75 * terms.mean_motion_rev_day * fall_km_day / mean.a_km;
    terms.bstar = fall_km_day / bstar_fall_km_day(&elements);
    ElementSet::from_sgp4(set.epoch, elements, terms)
        .map_or(*set, |tracked| ElementSet { area_to_mass_m2_kg: set.area_to_mass_m2_kg, ..tracked })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::drag::forecast::tests::orbit;

    #[test]
    fn the_set_has_the_orbit_that_it_was_made_from() {
        for start in [orbit(500.0, 0.0, 98.0), orbit(700.0, 0.02, 0.0), orbit(300.0, 0.7, 63.0)] {
            let tracked = as_tracked(&start, 0.1, SpaceWeather::built_in());
            let miss_km =
                mean_elements(&tracked).cartesian().position_km - start.elements.cartesian().position_km;
            assert!(tracked.decay_km_day() > 0.0 && miss_km.norm() < 1e-5, "{tracked:?}");
        }
    }
}
