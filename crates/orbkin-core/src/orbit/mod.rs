//! Constants, time, objects, element sets and the conversions between their forms.

pub mod constants;
mod element_set;
mod frame;
mod keplerian;
mod object;
mod serialise;
mod time;
mod time_scale;
mod vector;
mod words;

pub use crate::word_enum;
pub use element_set::{ElementSet, Kind, Sgp4Terms};
pub use frame::{EARTH_ROTATION_DEG_DAY, Frame, sidereal_angle_rad};
pub use keplerian::{Cartesian, InvalidOrbit, Keplerian};
pub use object::{FIRST_SIMULATED_ID, Object, ObjectId, ObjectType, is_simulated, names_debris, names_stage};
pub use time::{BadEpoch, Epoch};
pub use time_scale::TimeScale;
pub use vector::VectorElements;

/// A vector in the equator and equinox of date.
pub type Vec3 = nalgebra::Vector3<f64>;

/// The same angle, between −π and π.
pub fn wrap_rad(angle_rad: f64) -> f64 {
    // Adding and subtracting 1.5·2⁵² rounds without a call into the maths library.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    angle_rad - ((angle_rad * (1.0 / std::f64::consts::TAU) + ROUNDER) - ROUNDER) * std::f64::consts::TAU
}

/// cos + i sin to 10⁻¹², in a third of the maths library's time: Taylor's series of a quarter of the angle, squared twice.
#[inline(always)]
pub fn cis(angle_rad: f64) -> nalgebra::Complex<f64> {
    let x = 0.25 * wrap_rad(angle_rad);
    let series = |first: u8| {
        let term =
            |sum: f64, n: u8| 1.0 - sum * (x * x * (1.0 / f64::from((2 * n + first) * (2 * n + first - 1))));
        [7, 6, 5, 4, 3, 2, 1].into_iter().fold(1.0, term)
    };
    let quarter = nalgebra::Complex::new(series(0), x * series(1));
    let half = quarter * quarter;
    half * half
}

#[cfg(test)]
mod tests {
    #[test]
    fn cis_agrees_with_the_maths_library() {
        for angle_rad in (-1000..1000).map(|n| 0.0377 * f64::from(n)) {
            assert!((super::cis(angle_rad) - nalgebra::Complex::cis(angle_rad)).norm() < 1e-12);
        }
    }
}
