//! The coordinates in which orbits are compared.

use super::neighbours::Point;
use crate::orbit::constants::MU_EARTH_KM3_S2;
use crate::orbit::{Keplerian, Vec3};
use crate::proper::ProperElements;
use crate::stats::median;
use serde::{Deserialize, Serialize};

/// The semi-major axis above which drag no longer shapes a family.
pub const HIGH_ORBIT_KM: f64 = 8400.0;

/// The size, shape and tilt of an orbit: its proper elements or, for comparison, its mean ones.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct ElementPoint {
    pub a_km: f64,
    pub e: f64,
    pub i_deg: f64,
}

impl From<&Keplerian> for ElementPoint {
    fn from(&Keplerian { a_km, e, i_deg, .. }: &Keplerian) -> Self {
        Self { a_km, e, i_deg }
    }
}

impl From<&ProperElements> for ElementPoint {
    fn from(&ProperElements { a_km, e, i_deg, .. }: &ProperElements) -> Self {
        Self { a_km, e, i_deg }
    }
}

impl ElementPoint {
    /// The median of each element.
    pub fn middle(points: impl Iterator<Item = ElementPoint> + Clone) -> Self {
        let middle = |element: fn(ElementPoint) -> f64| {
            median(&mut points.clone().map(element).collect::<Vec<_>>()).unwrap_or(0.0)
        };
        Self {
            a_km: middle(|point| point.a_km),
            e: middle(|point| point.e),
            i_deg: middle(|point| point.i_deg),
        }
    }

    /// (v cos i, v sin i, v e/2) in m/s, with v = √(μ/a). Between near-circular orbits each component of a
    /// distance is the least impulse that makes that change: v δa/2a, v δi and v δe/2.
    pub fn velocity(&self) -> Point {
        let (speed_m_s, (sin, cos)) = (self.speed_m_s(), self.i_deg.to_radians().sin_cos());
        [speed_m_s * cos, speed_m_s * sin, speed_m_s * self.e / 2.0]
    }

    pub fn speed_m_s(&self) -> f64 {
        (MU_EARTH_KM3_S2 / self.a_km).sqrt() * 1e3
    }

    pub fn distance_m_s(&self, other: &ElementPoint) -> f64 {
        (Vec3::from(self.velocity()) - Vec3::from(other.velocity())).norm()
    }

    /// Coordinates in which real families are roughly round. Drag spreads the apogee most, then the perigee,
    /// and leaves the inclination.
    pub fn grouping(&self) -> Point {
        let (perigee_km, apogee_km) = (self.a_km * (1.0 - self.e), self.a_km * (1.0 + self.e));
        [PERIGEE_WEIGHT * perigee_km.ln(), APOGEE_WEIGHT * apogee_km.ln(), self.i_deg.to_radians()]
    }

    /// Coordinates in which real families are roughly elliptical: ln of the perigee radius, √e and i.
    pub fn shape(&self) -> Vec3 {
        Vec3::new((self.a_km * (1.0 - self.e)).ln(), self.e.sqrt(), self.i_deg.to_radians())
    }

    /// The volume in [`Self::grouping`] of a unit volume in [`Self::shape`].
    pub fn grouping_per_shape(&self) -> f64 {
        PERIGEE_WEIGHT * APOGEE_WEIGHT * 4.0 * self.e.sqrt().max(LEAST_ROOT_E) / (1.0 - self.e * self.e)
    }
}

/// Per unit of ln(radius), against one radian of inclination.
const PERIGEE_WEIGHT: f64 = 0.15;
const APOGEE_WEIGHT: f64 = 0.05;
/// Keeps that volume from vanishing on a circular orbit.
const LEAST_ROOT_E: f64 = 0.02;
