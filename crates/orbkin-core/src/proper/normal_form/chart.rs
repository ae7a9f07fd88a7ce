//! Canonical variables about the Laplace plane.
//!
//! In units of L = √(μa), the actions are I = 1 − η and J = η (1 − cos i), with η = √(1 − e²) and i measured
//! from the Laplace plane. Their angles are 90° − ϖ and −Ω. The chart fails only at i = 180°, so a retrograde
//! orbit is treated as the prograde one that retraces it: with −j for j, and time running backwards.

use crate::dynamics::Strengths;
use crate::orbit::{Vec3, VectorElements};
use nalgebra::{Complex, Rotation3};

/// z and w.
pub type Point = [Complex<f64>; 2];

#[derive(Debug, Clone, Copy)]
pub struct Chart {
    /// Of the Laplace plane, from the equator towards the ecliptic.
    pub tilt_rad: f64,
    /// −1 for a retrograde orbit, and otherwise 1.
    pub sense: f64,
    /// The Earth's pole.
    pole: Vec3,
}

impl Chart {
    /// The chart for an orbit, and the orbit's place in it.
    pub fn around(orbit: &VectorElements, strengths: &Strengths) -> (Self, Point) {
        let eta = orbit.j.norm();
        let tilt_rad = -strengths.laplace_pole(eta).y.asin();
        let turn = Rotation3::new(Vec3::x() * -tilt_rad);
        let sense = (turn * orbit.j).z.signum();
        let (j, e) = (turn * orbit.j * sense, turn * orbit.e);
        let j_across = Complex::new(j.x, j.y);
        // e e^(iϖ): the eccentricity vector, turned into the plane about the line of nodes.
        let unfolded = Complex::new(e.x, e.y) - j_across * (e.z / (eta + j.z));
        let point = [
            unfolded.conj() * Complex::I / (1.0 + eta).sqrt(),
            (j_across * Complex::I).conj() / (eta + j.z).sqrt(),
        ];
        (Self { tilt_rad, sense, pole: turn * Vec3::z() }, point)
    }

    /// The eccentricity, and the inclination to the equator in degrees.
    pub fn shape(&self, [z, w]: Point) -> [f64; 2] {
        let (eta, action_j) = (1.0 - z.norm_sqr(), w.norm_sqr());
        let along_pole = self.pole.z * (eta - action_j) - self.pole.y * w.re * (2.0 * eta - action_j).sqrt();
        [
            (z.norm_sqr() * (1.0 + eta)).sqrt(),
            (self.sense * along_pole / eta).clamp(-1.0, 1.0).acos().to_degrees(),
        ]
    }

    /// The actions as an eccentricity, and an inclination to the Laplace plane in degrees.
    pub fn free_shape(&self, point: Point) -> [f64; 2] {
        Self { pole: Vec3::z(), ..*self }.shape(point)
    }

    /// The rates of the node and of the argument of perigee, from those of the chart's two angles in rad/day.
    pub fn precession_deg_day(&self, [apse, node]: [f64; 2]) -> [f64; 2] {
        [-node, self.sense * (node - apse)].map(f64::to_degrees)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::Forces;
    use crate::orbit::Keplerian;

    #[test]
    fn the_chart_keeps_the_shape_and_has_the_known_geostationary_tilt() {
        for (e, i_deg) in [(0.0, 0.0), (0.3, 25.0), (0.6, 91.0), (0.1, 180.0)] {
            let orbit = Keplerian {
                a_km: 42_164.0,
                e,
                i_deg,
                raan_deg: 50.0,
                argp_deg: 110.0,
                mean_anomaly_deg: 0.0,
            };
            let (chart, point) =
                Chart::around(&orbit.vectors(), &Strengths::new(Forces::PAPER, orbit.a_km, 0.0));
            let found = chart.shape(point);
            assert!((found[0] - e).abs() < 1e-12 && (found[1] - i_deg).abs() < 1e-5, "{found:?}");
            assert!(e > 0.0 || (chart.tilt_rad.to_degrees() - 7.4).abs() < 0.1);
        }
    }
}
