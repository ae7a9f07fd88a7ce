//! Where the Sun and the Moon are on their mean ellipses, and how far the Earth has turned.
//! The mean elements are those of Meeus, Astronomical Algorithms, chapters 12, 25 and 47.

use super::ephemeris::{ecliptic_axes, moon_node_rad, sun_longitude_rad};
use crate::orbit::Vec3;
use crate::orbit::constants::*;
pub use crate::orbit::{EARTH_ROTATION_DEG_DAY, sidereal_angle_rad};

const MOON_RATE_DEG_DAY: f64 = 13.176_396_48;

/// A place on an ellipse, in terms that stay regular on a circle.
#[derive(Debug, Clone, Copy)]
pub struct Phase {
    /// e cos f
    pub e_cos: f64,
    /// e sin f
    pub e_sin: f64,
    /// The equation of the centre, f − M.
    pub centre_rad: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Body {
    pub mu_km3_s2: f64,
    pub distance_km: f64,
    pub direction: Vec3,
    /// The unit vector 90° further along its orbit.
    pub ahead: Vec3,
    pub phase: Phase,
    pub rate_rad_s: f64,
    pub semi_minor_axis_km: f64,
}

impl Body {
    pub fn sun(days: f64) -> Self {
        let [x, y, _] = ecliptic_axes();
        let angles = [sun_longitude_rad(days), (357.529_11 + 0.985_600_28 * days).to_radians()];
        Self::on_ellipse(MU_SUN_KM3_S2, (SUN_DISTANCE_KM, SUN_ECCENTRICITY), SUN_RATE_DEG_DAY, [x, y], angles)
    }

    pub fn moon(days: f64) -> Self {
        let [x, y, z] = ecliptic_axes();
        let node_rad = moon_node_rad(days);
        let (sin_node, cos_node) = node_rad.sin_cos();
        let (sin_i, cos_i) = MOON_INCLINATION_DEG.to_radians().sin_cos();
        let plane = [x * cos_node + y * sin_node, (y * cos_node - x * sin_node) * cos_i + z * sin_i];
        let longitude_rad = (218.316_45 + MOON_RATE_DEG_DAY * days).to_radians();
        let angles = [longitude_rad - node_rad, (134.963_4 + 13.064_992_95 * days).to_radians()];
        Self::on_ellipse(
            MU_MOON_KM3_S2,
            (MOON_DISTANCE_KM, MOON_ECCENTRICITY),
            MOON_RATE_DEG_DAY,
            plane,
            angles,
        )
    }

    /// The mean argument counts from the plane's first axis. Kepler's equation is expanded to e³.
    #[inline]
    fn on_ellipse(
        mu_km3_s2: f64,
        (a_km, e): (f64, f64),
        rate_deg_day: f64,
        [x, y]: [Vec3; 2],
        [mean_argument_rad, mean_anomaly_rad]: [f64; 2],
    ) -> Self {
        let (sin, cos) = mean_anomaly_rad.sin_cos();
        let centre_rad = e * sin * (2.0 + e * (2.5 * cos + e * (3.0 - 13.0 / 3.0 * sin * sin)));
        let (sin_centre, cos_centre) = centre_rad.sin_cos();
        let (e_cos, e_sin) =
            (e * (cos * cos_centre - sin * sin_centre), e * (sin * cos_centre + cos * sin_centre));
        let (sin, cos) = (mean_argument_rad + centre_rad).sin_cos();
        Self {
            mu_km3_s2,
            distance_km: a_km * (1.0 - e * e) / (1.0 + e_cos),
            direction: x * cos + y * sin,
            ahead: y * cos - x * sin,
            phase: Phase { e_cos, e_sin, centre_rad },
            rate_rad_s: rate_deg_day.to_radians() / SECONDS_PER_DAY,
            semi_minor_axis_km: a_km * (1.0 - e * e).sqrt(),
        }
    }

    pub fn position_km(&self) -> Vec3 {
        self.direction * self.distance_km
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::Epoch;

    #[test]
    fn the_moon_covers_the_sun_at_the_eclipse_of_april_2024() {
        let days = "2024-04-08T18:17:00Z".parse::<Epoch>().unwrap().days();
        let (sun, moon) = (Body::sun(days), Body::moon(days));
        assert!(sun.direction.angle(&moon.direction).to_degrees() < 1.0);
        assert!((sun.direction.z.asin().to_degrees() - 7.59).abs() < 0.02);
        assert!((moon.distance_km / 359_800.0 - 1.0).abs() < 0.02);
    }

    #[test]
    fn sidereal_time_agrees_with_the_sgp4_crate() {
        for years in [-30.0, 0.0, 25.3] {
            let gap = sidereal_angle_rad(years * DAYS_PER_YEAR) - sgp4::iau_epoch_to_sidereal_time(years);
            assert!(gap.abs() < 1e-7, "{gap}");
        }
    }
}
