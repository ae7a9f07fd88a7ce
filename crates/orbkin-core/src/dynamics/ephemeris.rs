//! The mean orbits of the Sun and the Moon, in the equator and equinox of date.

use crate::orbit::Vec3;
use crate::orbit::constants::*;

/// The ecliptic's x, y and z axes; z is the normal of the Sun's orbit.
pub fn ecliptic_axes() -> [Vec3; 3] {
    let (sin, cos) = OBLIQUITY_DEG.to_radians().sin_cos();
    [Vec3::x(), Vec3::new(0.0, cos, sin), Vec3::new(0.0, -sin, cos)]
}

pub fn moon_node_rad(days: f64) -> f64 {
    (MOON_NODE_AT_J2000_DEG + MOON_NODE_RATE_DEG_DAY * days).to_radians()
}

pub fn sun_longitude_rad(days: f64) -> f64 {
    (SUN_LONGITUDE_AT_J2000_DEG + SUN_RATE_DEG_DAY * days).to_radians()
}

pub fn moon_normal(days: f64) -> Vec3 {
    let [x, y, z] = ecliptic_axes();
    let (sin_node, cos_node) = moon_node_rad(days).sin_cos();
    let (sin_i, cos_i) = MOON_INCLINATION_DEG.to_radians().sin_cos();
    (x * sin_node - y * cos_node) * sin_i + z * cos_i
}

pub fn sun_direction(days: f64) -> Vec3 {
    let [x, y, _] = ecliptic_axes();
    let (sin, cos) = sun_longitude_rad(days).sin_cos();
    x * cos + y * sin
}
