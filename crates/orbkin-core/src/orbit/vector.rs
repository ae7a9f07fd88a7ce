//! Milankovitch's vector elements, which are regular at e = 0 and i = 0.

use super::{Keplerian, Vec3};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct VectorElements {
    /// √(1 − e²) along the orbit's normal.
    pub j: Vec3,
    /// The eccentricity, towards the perigee.
    pub e: Vec3,
}

impl VectorElements {
    pub fn inclination_rad(&self) -> f64 {
        self.j.xy().norm().atan2(self.j.z)
    }

    /// An equatorial orbit gets its node on the x axis, and a circular one its perigee at the node.
    pub fn keplerian(&self, a_km: f64, mean_anomaly_deg: f64) -> Keplerian {
        let node = Vec3::new(-self.j.y, self.j.x, 0.0).try_normalize(1e-300).unwrap_or_else(Vec3::x);
        let past_node = self.j.normalize().cross(&node);
        Keplerian {
            a_km,
            e: self.e.norm(),
            i_deg: self.inclination_rad().to_degrees(),
            raan_deg: node.y.atan2(node.x).to_degrees().rem_euclid(360.0),
            argp_deg: self.e.dot(&past_node).atan2(self.e.dot(&node)).to_degrees().rem_euclid(360.0),
            mean_anomaly_deg,
        }
    }
}
