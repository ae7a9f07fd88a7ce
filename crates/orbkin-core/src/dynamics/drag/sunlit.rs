//! What the Earth's shadow lets sunlight do to a low orbit.
//!
//! Sunlight pushes across a sun-synchronous plane from one side for years. The Earth's shadow cuts that push off on one
//! side of the orbit, which leaves a torque. A light fragment tilts by a tenth of a degree a year, and its
//! node strays further than drag takes it. On any eccentric orbit, the shadow also lets sunlight raise and lower the orbit.

use crate::dynamics::ephemeris::{sun_direction, sun_longitude_rad};
use crate::dynamics::{Forces, SecularRates, Strengths};
use crate::orbit::constants::*;
use crate::orbit::{Keplerian, cis};
use nalgebra::Complex;
use std::f64::consts::PI;

/// A node that gains or loses more than this on the Sun, in rad/day, averages the torque away.
const IN_STEP: f64 = 0.006;

#[derive(Debug, Clone, Copy)]
pub struct Plane {
    pub i_rad: f64,
    /// The mean Sun's right ascension from the node.
    pub sun_rad: f64,
}

impl Plane {
    pub fn new(orbit: &Keplerian, days: f64) -> Self {
        Self {
            i_rad: orbit.i_deg.to_radians(),
            sun_rad: sun_longitude_rad(days) - orbit.raan_deg.to_radians(),
        }
    }

    /// Steps back in time, and gives the mean rates of the node, the perigee and the argument of latitude.
    pub fn go_back(&mut self, a_km: f64, e: f64, area_to_mass_m2_kg: f64, days: f64) -> [f64; 3] {
        let (strengths, motion_rad_day) = (
            Strengths::new(Forces::PAPER, a_km, 0.0),
            Keplerian { a_km, ..Keplerian::default() }.mean_motion_rad_day(),
        );
        let rates = |i_rad: f64| SecularRates::zonal(&strengths, (1.0 - e * e).sqrt(), i_rad.cos());
        let mut mean = rates(self.i_rad);
        let gain_rad_day = SUN_RATE_DEG_DAY.to_radians() - mean.node;
        if gain_rad_day.abs() < IN_STEP {
            let turn_rad = gain_rad_day * days + 1e-9;
            let middle = Plane { sun_rad: self.sun_rad - 0.5 * turn_rad, ..*self };
            let tilt_rad =
                middle.tilting_rad_day(a_km, motion_rad_day, area_to_mass_m2_kg) * days * turn_rad.sin()
                    / turn_rad;
            mean = rates(self.i_rad - 0.5 * tilt_rad);
            self.i_rad -= tilt_rad;
        }
        self.sun_rad -= (SUN_RATE_DEG_DAY.to_radians() - mean.node) * days;
        [mean.node, mean.perigee, mean.perigee + mean.anomaly + motion_rad_day]
    }

    /// How fast sunlight raises the semi-major axis for 1 m²/kg. Over a whole revolution it would do no work, but an
    /// eccentric orbit enters the shadow and leaves it at different distances from the Sun (Kozai 1961):
    /// Δa = 2a²F/μ · (√(r_in² − R²) − √(r_out² − R²)). `e` is e·exp(iω).
    pub fn lift_km_day(&self, a_km: f64, e: Complex<f64>, days: f64) -> f64 {
        let (sun, (sin_i, cos_i)) = (sun_direction(days), self.i_rad.sin_cos());
        let from_node = Complex::new(sun.x, sun.y) * cis(self.sun_rad - sun_longitude_rad(days));
        let midnight = -Complex::new(from_node.re, from_node.im * cos_i + sun.z * sin_i);
        let cos_beta = midnight.norm_sqr().sqrt() + 1e-9;
        let (e_at_midnight, semi_latus_km) = (e * midnight.conj() / cos_beta, a_km * (1.0 - e.norm_sqr()));
        let behind_km = |radius_km: f64| (radius_km.powi(2) - EARTH_RADIUS_KM.powi(2)).max(0.0).sqrt();
        // φ is half the arc in shadow.
        let radius_km = semi_latus_km / (1.0 + e_at_midnight.re);
        let cos_phi = (behind_km(radius_km) / radius_km / cos_beta).min(1.0);
        let sin_phi = (1.0 - cos_phi * cos_phi).sqrt();
        let [entering_km, leaving_km] = [-sin_phi, sin_phi].map(|sin| {
            behind_km(semi_latus_km / (1.0 + e_at_midnight.re * cos_phi + e_at_midnight.im * sin))
        });
        let push_km_s2 = 1e-3 * SOLAR_PRESSURE_N_M2;
        push_km_s2 * (entering_km - leaving_km) * (a_km / MU_EARTH_KM3_S2).sqrt() / PI * SECONDS_PER_DAY
    }

    /// di/dt = sin β cos L (3n′²/2n − F sin φ / (π v cos β)): the Sun's tide and its light. β is the Sun's angle
    /// from the plane, L its angle from the node, and φ half the arc in shadow.
    fn tilting_rad_day(&self, a_km: f64, motion_rad_day: f64, area_to_mass_m2_kg: f64) -> f64 {
        // The year's average of the Sun's declination weakens both by this much.
        let seasons = (0.5 * OBLIQUITY_DEG.to_radians()).cos().powi(4);
        let (sin_l, cos_l) = self.sun_rad.sin_cos();
        let sin_beta = -sin_l * self.i_rad.sin();
        let cos_beta_squared = (1.0 - sin_beta * sin_beta).max(1e-9);
        let sin_phi = (1.0 - (1.0 - (EARTH_RADIUS_KM / a_km).powi(2)) / cos_beta_squared).max(0.0).sqrt();
        let push_km_day2 = 1e-3 * SOLAR_PRESSURE_N_M2 * area_to_mass_m2_kg * SECONDS_PER_DAY.powi(2);
        let light = push_km_day2 * sin_phi / (PI * motion_rad_day * a_km * cos_beta_squared.sqrt());
        seasons * sin_beta * cos_l * (1.5 * SUN_RATE_DEG_DAY.to_radians().powi(2) / motion_rad_day - light)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::{Force, propagate};
    use crate::orbit::{ElementSet, Epoch, Vec3};
    use crate::progress::Progress;

    const ORBIT: Keplerian = Keplerian {
        a_km: 7200.0,
        e: 0.0,
        i_deg: 98.7,
        raan_deg: 310.0,
        argp_deg: 0.0,
        mean_anomaly_deg: 0.0,
    };

    #[test]
    fn the_tide_tilts_as_in_the_integrated_model() {
        let journey = (ElementSet::mean(Epoch::J2000, ORBIT), Epoch::from_days(-730.5));
        let then = propagate(
            &[journey],
            Forces::PAPER.with(Force::Seasons).without(Force::Moon),
            1e-8,
            &Progress::default(),
        )
        .unwrap()[0]
            .set;
        let mut plane = Plane::new(&ORBIT, 0.0);
        (0..10).for_each(|_| _ = plane.go_back(ORBIT.a_km, 0.0, 0.0, 73.05));
        let ratio = (plane.i_rad.to_degrees() - ORBIT.i_deg) / (then.elements.i_deg - ORBIT.i_deg);
        assert!((ratio - 1.0).abs() < 0.05, "{ratio}");
    }

    /// The work of the force, summed over the sunlit part of the orbit.
    #[test]
    fn sunlight_lifts_an_eccentric_orbit_by_the_work_that_it_does() {
        for (days, argp_deg) in [(30.0, 40.0), (170.0, 100.0), (250.0, 250.0)] {
            let (orbit, sun) = (Keplerian { a_km: 7700.0, e: 0.025, argp_deg, ..ORBIT }, sun_direction(days));
            let power = |n: u32| {
                let at = Keplerian { mean_anomaly_deg: 1e-4 * f64::from(n), ..orbit }.cartesian();
                let is_lit =
                    at.position_km.dot(&sun) > 0.0 || at.position_km.cross(&sun).norm() > EARTH_RADIUS_KM;
                -1e-3 * SOLAR_PRESSURE_N_M2 * sun.dot(&at.velocity_km_s) * f64::from(is_lit)
            };
            let mean = (0..3_600_000).step_by(20).map(power).sum::<f64>() / 180_000.0;
            let summed = 2.0 * orbit.a_km.powi(2) / MU_EARTH_KM3_S2 * mean * SECONDS_PER_DAY;
            let e = Complex::from_polar(orbit.e, argp_deg.to_radians());
            let ours = Plane::new(&orbit, days).lift_km_day(orbit.a_km, e, days);
            assert!(summed.abs() > 1e-3 && (ours / summed - 1.0).abs() < 0.05, "{ours} against {summed}");
        }
    }

    /// Gauss's equation, di/dt = W cos u / v, summed over the sunlit part of the orbit through a year.
    #[test]
    fn sunlight_tilts_as_gauss_equation_says() {
        let (plane, motion) = (Plane::new(&ORBIT, 0.0), ORBIT.mean_motion_rad_day());
        let mut sum = 0.0;
        for days in (0..365).map(f64::from) {
            let [node, past, normal]: [Vec3; 3] =
                Keplerian { raan_deg: ORBIT.raan_deg + SUN_RATE_DEG_DAY * days, ..ORBIT }.axes();
            let sun = sun_direction(days);
            for (sin, cos) in (0..360).map(|deg| f64::from(deg).to_radians().sin_cos()) {
                let position = (node * cos + past * sin) * ORBIT.a_km;
                if position.dot(&sun) > 0.0 || position.cross(&sun).norm() > EARTH_RADIUS_KM {
                    sum -= 1e-3 * SOLAR_PRESSURE_N_M2 * sun.dot(&normal) * cos;
                }
            }
        }
        let gauss = sum / (365.0 * 360.0) * SECONDS_PER_DAY.powi(2) / (motion * ORBIT.a_km);
        let ours =
            plane.tilting_rad_day(ORBIT.a_km, motion, 1.0) - plane.tilting_rad_day(ORBIT.a_km, motion, 0.0);
        assert!((ours / gauss - 1.0).abs() < 0.1, "{ours} against {gauss}");
    }
}
