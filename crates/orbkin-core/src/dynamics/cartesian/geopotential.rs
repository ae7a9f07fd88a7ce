//! The Earth's gravity field to degree and order four, without its central term.

use crate::orbit::Vec3;
use crate::orbit::constants::{EARTH_RADIUS_KM, J2, J3, J4, MU_EARTH_KM3_S2};
use nalgebra::Complex;

/// One term, V = −(μ/r)(R/r)ⁿ Pₙₘ(sin φ)(C cos mλ + S sin mλ), with unnormalised coefficients.
#[derive(Debug, Clone, Copy)]
pub struct Harmonic {
    degree: usize,
    pub order: usize,
    /// C − iS
    coefficient: Complex<f64>,
}

const fn harmonic(degree: usize, order: usize, c: f64, s: f64) -> Harmonic {
    Harmonic { degree, order, coefficient: Complex::new(c, -s) }
}

pub const ZONALS: [Harmonic; 3] =
    [harmonic(2, 0, -J2, 0.0), harmonic(3, 0, -J3, 0.0), harmonic(4, 0, -J4, 0.0)];

/// From EGM96, the even orders first. J21 is a thousand times smaller than J22.
pub const TESSERALS: [Harmonic; 8] = [
    harmonic(2, 2, 1.574_46e-6, -9.038_04e-7),
    harmonic(3, 2, 3.089_89e-7, -2.114_38e-7),
    harmonic(4, 2, 7.841_8e-8, 1.481_78e-7),
    harmonic(4, 4, -3.984_1e-9, 6.525_7e-9),
    harmonic(3, 1, 2.192_64e-6, 2.684_25e-7),
    harmonic(3, 3, 1.005_49e-7, 1.972_23e-7),
    harmonic(4, 1, -5.088_0e-7, -4.491_4e-7),
    harmonic(4, 3, 5.921_0e-8, -1.200_8e-8),
];

/// What all harmonics share at one point.
pub struct FieldPoint {
    outward: Vec3,
    radius_km: f64,
    /// e^(−iθ), for the sidereal angle θ.
    to_earth: Complex<f64>,
    /// Powers of cos φ · e^(iλ).
    powers: [Complex<f64>; 5],
    /// (μ/r)(R/r)ⁿ, from n = 2.
    scales: [f64; 3],
    /// The derivatives dᵐPₙ/dsᵐ at s = sin φ, from n = 2.
    legendre: [[f64; 6]; 3],
}

impl FieldPoint {
    #[inline]
    pub fn new(position_km: Vec3, sidereal_rad: f64) -> Self {
        let radius_km = position_km.norm();
        let (outward, to_earth) = (position_km / radius_km, Complex::cis(-sidereal_rad));
        let w = Complex::new(outward.x, outward.y) * to_earth;
        let (s, s2, ratio) = (outward.z, outward.z * outward.z, EARTH_RADIUS_KM / radius_km);
        let scale = MU_EARTH_KM3_S2 / radius_km * ratio * ratio;
        Self {
            outward,
            radius_km,
            to_earth,
            powers: [Complex::ONE, w, w * w, w * w * w, (w * w) * (w * w)],
            scales: [scale, scale * ratio, scale * ratio * ratio],
            legendre: [
                [1.5 * s2 - 0.5, 3.0 * s, 3.0, 0.0, 0.0, 0.0],
                [s * (2.5 * s2 - 1.5), 7.5 * s2 - 1.5, 15.0 * s, 15.0, 0.0, 0.0],
                [
                    s2 * (4.375 * s2 - 3.75) + 0.375,
                    s * (17.5 * s2 - 7.5),
                    52.5 * s2 - 7.5,
                    105.0 * s,
                    105.0,
                    0.0,
                ],
            ],
        }
    }

    /// The potential is the real part, in km²/s². Moving east by δ multiplies the whole by e^(imδ).
    pub fn potential(&self, term: &Harmonic) -> Complex<f64> {
        let n = term.degree - 2;
        term.coefficient * self.powers[term.order] * (-self.scales[n] * self.legendre[n][term.order])
    }

    #[inline]
    pub fn acceleration_km_s2(&self, terms: &[Harmonic]) -> Vec3 {
        let (mut radial, mut polar, mut equatorial) = (0.0, 0.0, Complex::<f64>::ZERO);
        for &Harmonic { degree, order, coefficient } in terms {
            let (scale, legendre) = (self.scales[degree - 2], &self.legendre[degree - 2]);
            let wave = scale * (coefficient * self.powers[order]).re;
            radial -= wave * (degree + order + 1) as f64 * legendre[order];
            polar += wave * legendre[order + 1];
            if order > 0 {
                equatorial += coefficient * self.powers[order - 1] * (scale * order as f64 * legendre[order]);
            }
        }
        let equatorial = equatorial * self.to_earth;
        (self.outward * (radial - polar * self.outward.z) + Vec3::new(equatorial.re, -equatorial.im, polar))
            / self.radius_km
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_acceleration_is_minus_the_gradient_of_its_potential() {
        let position = Vec3::new(5_000.0, -3_000.0, 4_500.0);
        for term in ZONALS.iter().chain(&TESSERALS) {
            let at = |axis, by| FieldPoint::new(position + Vec3::ith(axis, by), 1.0).potential(term).re;
            let expected = Vec3::from_fn(|axis, _| (at(axis, -0.01) - at(axis, 0.01)) / 0.02);
            let found = FieldPoint::new(position, 1.0).acceleration_km_s2(&[*term]);
            assert!((found - expected).norm() < 1e-7 * expected.norm(), "{term:?}");
        }
    }

    /// The paper's table 1, from EGM2008, has C − iS = −Jₙₘ e^(−imλₙₘ).
    #[test]
    fn coefficients_match_the_papers_table() {
        for (index, size, longitude_deg) in
            [(0, 1.81559, 75.0715_f64), (4, 2.20947, 186.9692), (1, 0.37445, 72.8111), (5, 0.22139, 80.9928)]
        {
            let term = TESSERALS[index];
            let published = Complex::cis(-(term.order as f64) * longitude_deg.to_radians()) * (-size * 1e-6);
            assert!((term.coefficient / published - 1.0).norm() < 1e-3, "{term:?}");
        }
    }
}
