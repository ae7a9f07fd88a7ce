//! The plane of a low orbit that keeps pace with the Sun.
//!
//! Sunlight pushes across such a plane from one side for years. The Earth's shadow cuts that push off on one
//! side of the orbit, which leaves a torque. A light fragment tilts by a tenth of a degree a year, and its
//! node strays further than drag takes it.

use crate::dynamics::ephemeris::sun_longitude_rad;
use crate::dynamics::{Forces, SecularRates, Strengths};
use crate::orbit::Keplerian;
use crate::orbit::constants::*;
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

    /// Gauss's equation, di/dt = W cos u / v, summed over the sunlit part of the orbit through a year.
    #[test]
    fn sunlight_tilts_as_gauss_equation_says() {
        let (plane, motion) = (Plane::new(&ORBIT, 0.0), ORBIT.mean_motion_rad_day());
        let mut sum = 0.0;
        for days in (0..365).map(f64::from) {
            let [node, past, normal]: [Vec3; 3] =
                Keplerian { raan_deg: ORBIT.raan_deg + SUN_RATE_DEG_DAY * days, ..ORBIT }.axes();
            let sun = crate::dynamics::ephemeris::sun_direction(days);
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
