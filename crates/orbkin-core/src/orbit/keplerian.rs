//! Keplerian elements, and position and velocity.

use super::constants::{EARTH_RADIUS_KM, HILL_RADIUS_KM, MU_EARTH_KM3_S2, SECONDS_PER_DAY};
use super::{Vec3, VectorElements};
use std::f64::consts::{PI, TAU};

/// The six classical elements, in the equator and equinox of date.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Keplerian {
    /// Semi-major axis.
    pub a_km: f64,
    /// Eccentricity.
    pub e: f64,
    /// Inclination.
    pub i_deg: f64,
    /// Right ascension of the ascending node.
    pub raan_deg: f64,
    /// Argument of perigee.
    pub argp_deg: f64,
    /// Mean anomaly.
    pub mean_anomaly_deg: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cartesian {
    pub position_km: Vec3,
    pub velocity_km_s: Vec3,
}

/// Why six numbers are not an orbit about the Earth.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum InvalidOrbit {
    #[error("an element is not a finite number")]
    NotFinite,
    #[error("eccentricity {0} is not that of a closed orbit; it must be at least 0 and below 1")]
    Eccentricity(f64),
    #[error("inclination {0}° is outside 0° to 180°")]
    Inclination(f64),
    #[error("semi-major axis {0} km is inside the Earth; give it in km from the Earth's centre")]
    InsideEarth(f64),
    #[error("semi-major axis {0} km is beyond the Earth's hold (1,500,000 km); give it in km")]
    TooFar(f64),
}

impl Keplerian {
    /// A perigee underground passes: catalogues hold such sets from objects' last hours.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), InvalidOrbit> {
        let Self { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg } = *self;
        if ![a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg].iter().all(|x| x.is_finite()) {
            Err(InvalidOrbit::NotFinite)
        } else if !(0.0..1.0).contains(&e) {
            Err(InvalidOrbit::Eccentricity(e))
        } else if !(0.0..=180.0).contains(&i_deg) {
            Err(InvalidOrbit::Inclination(i_deg))
        } else if a_km < EARTH_RADIUS_KM {
            Err(InvalidOrbit::InsideEarth(a_km))
        } else if a_km > HILL_RADIUS_KM {
            Err(InvalidOrbit::TooFar(a_km))
        } else {
            Ok(())
        }
    }

    #[doc(hidden)]
    pub fn perigee_height_km(&self) -> f64 {
        self.a_km * (1.0 - self.e) - EARTH_RADIUS_KM
    }

    #[doc(hidden)]
    pub fn apogee_height_km(&self) -> f64 {
        self.a_km * (1.0 + self.e) - EARTH_RADIUS_KM
    }

    #[doc(hidden)]
    pub fn mean_motion_rad_day(&self) -> f64 {
        (MU_EARTH_KM3_S2 / self.a_km.powi(3)).sqrt() * SECONDS_PER_DAY
    }

    #[doc(hidden)]
    pub fn period_min(&self) -> f64 {
        TAU / self.mean_motion_rad_day() * 1440.0
    }

    /// Unit vectors towards the perigee, 90° past it, and along the orbit's normal.
    #[doc(hidden)]
    pub fn axes(&self) -> [Vec3; 3] {
        let (sin_i, cos_i) = self.i_deg.to_radians().sin_cos();
        let (sin_node, cos_node) = self.raan_deg.to_radians().sin_cos();
        let (sin_argp, cos_argp) = self.argp_deg.to_radians().sin_cos();
        let normal = Vec3::new(sin_i * sin_node, -sin_i * cos_node, cos_i);
        let node = Vec3::new(cos_node, sin_node, 0.0);
        let perigee = node * cos_argp + normal.cross(&node) * sin_argp;
        [perigee, normal.cross(&perigee), normal]
    }

    #[doc(hidden)]
    pub fn vectors(&self) -> VectorElements {
        let [perigee, _, normal] = self.axes();
        VectorElements { j: normal * (1.0 - self.e * self.e).sqrt(), e: perigee * self.e }
    }

    /// Solves M = E − e sin E by Newton's method, from Danby's (1987) start.
    #[doc(hidden)]
    pub fn eccentric_anomaly_rad(&self) -> f64 {
        let mean = (self.mean_anomaly_deg.to_radians() + PI).rem_euclid(TAU) - PI;
        let mut anomaly = mean + 0.85 * self.e * mean.signum();
        for _ in 0..50 {
            let (sin, cos) = anomaly.sin_cos();
            let step = (anomaly - self.e * sin - mean) / (1.0 - self.e * cos);
            anomaly -= step;
            if step.abs() < 1e-14 {
                break;
            }
        }
        anomaly
    }

    /// The mean anomaly at a true anomaly, both in radians.
    #[doc(hidden)]
    pub fn mean_anomaly_at(e: f64, true_anomaly_rad: f64) -> f64 {
        let (sin, cos) = true_anomaly_rad.sin_cos();
        let eccentric = ((1.0 - e * e).sqrt() * sin).atan2(e + cos);
        eccentric - e * eccentric.sin()
    }

    #[doc(hidden)]
    pub fn cartesian(&self) -> Cartesian {
        let [perigee, ahead, _] = self.axes();
        let (sin, cos) = self.eccentric_anomaly_rad().sin_cos();
        let eta = (1.0 - self.e * self.e).sqrt();
        let speed_km_s = (MU_EARTH_KM3_S2 / self.a_km).sqrt() / (1.0 - self.e * cos);
        Cartesian {
            position_km: (perigee * (cos - self.e) + ahead * (eta * sin)) * self.a_km,
            velocity_km_s: (ahead * (eta * cos) - perigee * sin) * speed_km_s,
        }
    }
}

impl Cartesian {
    /// The osculating elements; `None` for an orbit that is not closed.
    pub fn keplerian(&self) -> Option<Keplerian> {
        let (r, v) = (self.position_km, self.velocity_km_s);
        let a_km = 1.0 / (2.0 / r.norm() - v.norm_squared() / MU_EARTH_KM3_S2);
        let momentum = r.cross(&v);
        let e = v.cross(&momentum) / MU_EARTH_KM3_S2 - r.normalize();
        if !(a_km > 0.0 && e.norm() < 1.0) {
            return None;
        }
        let shape = VectorElements { j: momentum / (MU_EARTH_KM3_S2 * a_km).sqrt(), e }.keplerian(a_km, 0.0);
        let [perigee, ahead, _] = shape.axes();
        let mean = Keplerian::mean_anomaly_at(shape.e, r.dot(&ahead).atan2(r.dot(&perigee)));
        Some(Keplerian { mean_anomaly_deg: mean.to_degrees().rem_euclid(360.0), ..shape })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Vallado, Fundamentals of Astrodynamics and Applications, example 2-5.
    #[test]
    fn elements_of_a_published_state() {
        let state = Cartesian {
            position_km: Vec3::new(6524.834, 6862.875, 6448.296),
            velocity_km_s: Vec3::new(4.901327, 5.533756, -1.976341),
        };
        let k = state.keplerian().unwrap();
        assert!((k.a_km - 36127.343).abs() < 0.05 && (k.e - 0.832853).abs() < 1e-6);
        assert!(
            (k.i_deg - 87.870).abs() < 2e-3
                && (k.raan_deg - 227.89).abs() < 0.01
                && (k.argp_deg - 53.38).abs() < 0.01
        );
    }

    proptest! {
        #[test]
        fn states_survive_a_round_trip(
            e in prop_oneof![Just(0.0), 0.0..0.95],
            i_deg in prop_oneof![Just(0.0), Just(180.0), 0.0..180.0],
            (raan_deg, argp_deg, mean_anomaly_deg) in (0.0..360.0, 0.0..360.0, 0.0..360.0),
        ) {
            let state = Keplerian { a_km: 20_000.0, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg }.cartesian();
            let again = state.keplerian().unwrap().cartesian();
            prop_assert!((state.position_km - again.position_km).norm() < 1e-6);
            prop_assert!((state.velocity_km_s - again.velocity_km_s).norm() < 1e-9);
        }
    }
}
