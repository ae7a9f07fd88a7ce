//! An orbit at one epoch, as it was published or computed.

use super::constants::{EARTH_RADIUS_KM, J2, J3};
use super::{Epoch, InvalidOrbit, Keplerian, word_enum};
use sgp4::WGS72;
use std::f64::consts::TAU;

word_enum! {
    /// The theory in which an element set's numbers have their meaning.
    #[non_exhaustive]
    Kind {
        /// From a TLE or an OMM.
        Sgp4 = "sgp4",
        /// Averaged over the orbit, the month and the year.
        Mean = "mean",
        /// Instantaneous.
        Osculating = "osculating",
    }
}

/// The fields of a TLE or OMM beyond the Keplerian ones, exactly as published.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Sgp4Terms {
    /// Kozai's.
    pub mean_motion_rev_day: f64,
    /// The published field, which is half the derivative, in rev/day².
    pub mean_motion_dot: f64,
    /// The published field, which is a sixth of the second derivative, in rev/day³.
    pub mean_motion_ddot: f64,
    /// Per Earth radius.
    pub bstar: f64,
}

impl Sgp4Terms {
    /// Brouwer's semi-major axis, on the WGS72 constants with which TLEs are fitted.
    pub fn semi_major_axis_km(&self, e: f64, i_deg: f64) -> Option<f64> {
        let kozai_rad_min = self.mean_motion_rev_day * TAU / 1440.0;
        let orbit =
            sgp4::Orbit::from_kozai_elements(&WGS72, i_deg.to_radians(), 0.0, e, 0.0, 0.0, kozai_rad_min);
        Some(WGS72.ae * (WGS72.ke / orbit.ok()?.mean_motion).powf(2.0 / 3.0)).filter(|a_km| a_km.is_finite())
    }

    /// The same terms, with the mean motion for which Brouwer's semi-major axis is that of `elements`.
    pub fn with_axis_of(mut self, elements: &Keplerian) -> Result<Self, InvalidOrbit> {
        elements.check()?;
        self.mean_motion_rev_day = elements.mean_motion_rad_day() / TAU;
        for _ in 0..8 {
            let a_km = self.semi_major_axis_km(elements.e, elements.i_deg).ok_or(InvalidOrbit::NotFinite)?;
            self.mean_motion_rev_day *= (a_km / elements.a_km).powf(1.5);
        }
        Ok(self)
    }

    /// Terms whose mean motion is Brouwer's, as in ephemeris type 2, with Kozai's in its place.
    pub fn with_kozai_motion(self, elements: &Keplerian) -> Result<Self, InvalidOrbit> {
        let a_km = WGS72.ae * (WGS72.ke * 1440.0 / (TAU * self.mean_motion_rev_day)).powf(2.0 / 3.0);
        self.with_axis_of(&Keplerian { a_km, ..*elements })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ElementSet {
    pub epoch: Epoch,
    pub kind: Kind,
    /// In an SGP4 set, `a_km` is Brouwer's.
    pub elements: Keplerian,
    /// Present exactly where `kind` is `Sgp4`.
    pub sgp4: Option<Sgp4Terms>,
    pub area_to_mass_m2_kg: Option<f64>,
}

impl ElementSet {
    pub fn mean(epoch: Epoch, elements: Keplerian) -> Self {
        Self { epoch, kind: Kind::Mean, elements, sgp4: None, area_to_mass_m2_kg: None }
    }

    /// A checked SGP4 set. The semi-major axis in `elements` is replaced by the mean motion's.
    pub fn from_sgp4(epoch: Epoch, elements: Keplerian, terms: Sgp4Terms) -> Result<Self, InvalidOrbit> {
        Keplerian { a_km: EARTH_RADIUS_KM, ..elements }.check()?;
        let a_km = terms.semi_major_axis_km(elements.e, elements.i_deg).ok_or(InvalidOrbit::NotFinite)?;
        let elements = Keplerian { a_km, ..elements };
        elements.check()?;
        Ok(Self { epoch, kind: Kind::Sgp4, elements, sgp4: Some(terms), area_to_mass_m2_kg: None })
    }

    /// How fast the semi-major axis falls according to the set itself: ȧ = −(2/3) a ṅ/n.
    pub fn decay_km_day(&self) -> f64 {
        self.sgp4.map_or(0.0, |t| 4.0 / 3.0 * self.elements.a_km * t.mean_motion_dot / t.mean_motion_rev_day)
    }
}

impl Keplerian {
    /// Puts back J3's forced eccentricity, −(J3/2J2)(R/p) sin i at 90° past the node, which SGP4
    /// keeps out of its elements (Hoots and Roehrich 1980, the term a_yNL).
    #[doc(hidden)]
    pub fn with_frozen_eccentricity(&self) -> Keplerian {
        let semi_latus_km = (self.a_km * (1.0 - self.e * self.e)).max(EARTH_RADIUS_KM);
        let frozen = -0.5 * J3 / J2 * EARTH_RADIUS_KM / semi_latus_km * self.i_deg.to_radians().sin();
        let (sin, cos) = self.argp_deg.to_radians().sin_cos();
        let (along_node, past_node) = (self.e * cos, self.e * sin + frozen);
        let argp_deg = past_node.atan2(along_node).to_degrees().rem_euclid(360.0);
        Keplerian {
            e: along_node.hypot(past_node).min(0.5 * (1.0 + self.e)),
            argp_deg,
            mean_anomaly_deg: (self.mean_anomaly_deg + self.argp_deg - argp_deg).rem_euclid(360.0),
            ..*self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{Cartesian, Vec3};

    /// SGP4's own osculating orbit, averaged over a revolution, is the independent witness.
    #[test]
    fn converted_sets_match_the_average_of_sgp4() {
        let published = Keplerian {
            a_km: 0.0,
            e: 0.0008,
            i_deg: 98.0,
            raan_deg: 40.0,
            argp_deg: 200.0,
            mean_anomaly_deg: 10.0,
        };
        let terms = Sgp4Terms { mean_motion_rev_day: 14.2, ..Sgp4Terms::default() };
        let ours = ElementSet::from_sgp4(Epoch::J2000, published, terms)
            .unwrap()
            .elements
            .with_frozen_eccentricity();

        let [i, node, argp, anomaly] = [98.0_f64, 40.0, 200.0, 10.0].map(f64::to_radians);
        let orbit =
            sgp4::Orbit::from_kozai_elements(&WGS72, i, node, 0.0008, argp, anomaly, 14.2 * TAU / 1440.0)
                .unwrap();
        let model = sgp4::Constants::new(WGS72, sgp4::afspc_epoch_to_sidereal_time, 0.0, 0.0, orbit).unwrap();
        let (mut a_km, mut e) = (0.0, Vec3::zeros());
        for step in 0..200 {
            let minutes = (f64::from(step) - 99.5) / 200.0 * 1440.0 / 14.2;
            let p = model.propagate(sgp4::MinutesSinceEpoch(minutes)).unwrap();
            let k = Cartesian { position_km: p.position.into(), velocity_km_s: p.velocity.into() }
                .keplerian()
                .unwrap();
            a_km += k.a_km / 200.0;
            e += k.vectors().e / 200.0;
        }
        assert!((a_km - ours.a_km).abs() < 0.05, "{a_km} against {}", ours.a_km);
        assert!((e - ours.vectors().e).norm() < 1e-5, "{e} against {}", ours.vectors().e);
    }
}
