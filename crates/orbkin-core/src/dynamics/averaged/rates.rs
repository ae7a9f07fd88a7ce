//! The steady rates of the node, the perigee and the mean anomaly, in closed form.

use crate::dynamics::Strengths;
use crate::dynamics::forces::SECOND_ORDER;
use crate::orbit::constants::{MOON_INCLINATION_DEG, OBLIQUITY_DEG};

/// In rad/day. The mean anomaly's is what the perturbations add to the mean motion.
#[derive(Debug, Clone, Copy, Default)]
pub struct SecularRates {
    pub node: f64,
    pub perigee: f64,
    pub anomaly: f64,
}

impl SecularRates {
    /// The derivatives, by Delaunay's H, G and L, of the potential averaged over node and perigee.
    pub fn new(strengths: &Strengths, e: f64, cos_i: f64) -> Self {
        let legendre = |deg: f64| 1.0 - 1.5 * deg.to_radians().sin().powi(2);
        let tide =
            (strengths.sun + strengths.moon * legendre(MOON_INCLINATION_DEG)) * legendre(OBLIQUITY_DEG);
        let (x, eta2) = (cos_i * cos_i, 1.0 - e * e);
        let eta = eta2.sqrt();
        let mut rates = Self::zonal(strengths, eta, cos_i);
        // Φ = tide · (5 − 3η²)(1 − 3x)/2, in proportion to L⁴.
        rates.add(
            eta,
            cos_i,
            4.0,
            0.5 * tide * (5.0 - 3.0 * eta2) * (1.0 - 3.0 * x),
            -3.0 * tide * eta2 * (1.0 - 3.0 * x),
            -1.5 * tide * (5.0 - 3.0 * eta2),
        );
        rates
    }

    /// The share of J2, J2² and J4.
    pub fn zonal(strengths: &Strengths, eta: f64, cos_i: f64) -> Self {
        let (x, u) = (cos_i * cos_i, 1.0 / eta);
        let mut rates = Self::default();
        let j2 = strengths.j2 * u.powi(3);
        rates.add(eta, cos_i, -6.0, j2 * (1.0 - 3.0 * x), -3.0 * j2 * (1.0 - 3.0 * x), -3.0 * j2);
        // Over a turn of the perigee e_z² averages to (1 − η²)(1 − x)/2.
        let [w0, w1] = SECOND_ORDER.w;
        let tilted = [0.5 * w0, 0.5 * (w1 - w0), -0.5 * w1];
        for (power, p, share) in
            [(5, SECOND_ORDER.p5, -1.0), (6, SECOND_ORDER.p6, 0.0), (7, SECOND_ORDER.p7, 1.0)]
        {
            let [p0, p1, p2] = [0, 1, 2].map(|n| (p[n] + share * tilted[n]) * strengths.j4 * u.powi(power));
            let value = p0 + x * (p1 + x * p2);
            rates.add(eta, cos_i, -10.0, value, -f64::from(power) * value, p1 + 2.0 * x * p2);
        }
        rates
    }

    /// How fast the quicker of j and e turns. The latter turns about the orbit's pole and the Earth's at once.
    pub fn fastest_turn_rad_day(&self, cos_i: f64) -> f64 {
        let Self { node, perigee, .. } = *self;
        (node * node + perigee * perigee + 2.0 * node * perigee * cos_i).max(node * node).sqrt()
    }

    /// Adds a term Φ(η, x) ∝ L^`l_power`, given Φ, η ∂Φ/∂η and ∂Φ/∂x, each divided by L.
    fn add(&mut self, eta: f64, cos_i: f64, l_power: f64, value: f64, by_ln_eta: f64, by_x: f64) {
        self.node += 2.0 * cos_i * by_x / eta;
        self.perigee += (by_ln_eta - 2.0 * cos_i * cos_i * by_x) / eta;
        self.anomaly += l_power * value - by_ln_eta;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::{Force, Forces};
    use crate::orbit::{Cartesian, Keplerian};
    use sgp4::WGS72;

    /// SGP4 carries Brouwer's second-order rates. A whole number of turns of the perigee is not needed
    /// for the node, whose periodic terms are a few hundredths of a degree.
    #[test]
    fn the_node_follows_sgp4_for_a_year() {
        let orbit = sgp4::Orbit::from_kozai_elements(&WGS72, 1.0, 0.0, 0.01, 0.0, 0.0, 0.06).unwrap();
        let a_km = WGS72.ae * (WGS72.ke / orbit.mean_motion).powf(2.0 / 3.0);
        let model = sgp4::Constants::new(WGS72, sgp4::afspc_epoch_to_sidereal_time, 0.0, 0.0, orbit).unwrap();
        let p = model.propagate(sgp4::MinutesSinceEpoch(365.0 * 1440.0)).unwrap();
        let Keplerian { raan_deg, .. } =
            Cartesian { position_km: p.position.into(), velocity_km_s: p.velocity.into() }
                .keplerian()
                .unwrap();
        let error_deg = |forces: Forces| {
            let ours = SecularRates::zonal(
                &Strengths::new(forces, a_km, 0.0),
                (1.0 - 1e-4_f64).sqrt(),
                1.0_f64.cos(),
            );
            (((ours.node * 365.0).to_degrees() - raan_deg + 180.0).rem_euclid(360.0) - 180.0).abs()
        };
        assert!(error_deg(Forces::PAPER.with(Force::J4)) < 0.08);
        assert!(error_deg(Forces::PAPER) > 0.4);
    }
}
