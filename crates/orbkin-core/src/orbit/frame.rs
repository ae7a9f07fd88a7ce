//! The frames that input may be in, and the rotation from each to the equator and equinox of date.

use super::constants::{DAYS_PER_YEAR, SECONDS_PER_DAY};
use super::{Cartesian, Epoch, Keplerian, Vec3, VectorElements};
use nalgebra::Rotation3;
use std::str::FromStr;

/// The precession angles ζ, θ and z of IAU 2006, in arcseconds, as polynomials in centuries from J2000.
/// The terms left out are below 0.0001″ within a century.
const ZETA_ARCSEC: [f64; 4] = [2.650_545, 2_306.083_227, 0.298_849_9, 0.018_018_28];
const THETA_ARCSEC: [f64; 4] = [0.0, 2_004.191_903, -0.429_493_4, -0.041_822_64];
const Z_ARCSEC: [f64; 4] = [-2.650_545, 2_306.077_181, 1.092_734_8, 0.018_268_37];

pub const EARTH_ROTATION_DEG_DAY: f64 = 360.985_647_366_29;

/// Nutation, under 20″, is not in the dynamics, so true and mean equators are not told apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Frame {
    /// TEME, TOD or MOD at the set's own epoch.
    OfDate,
    /// The same at another epoch.
    OfEpoch(Epoch),
    /// EME2000 or GCRF, which are 0.02″ apart.
    J2000,
    /// Any realisation of the ITRS. Polar motion, under 1″, and UT1 − UTC, under 14″, are left out.
    EarthFixed,
}

impl FromStr for Frame {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let letters: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        match letters.to_ascii_lowercase().as_str() {
            "teme" | "tod" | "mod" | "temeofdate" | "trueofdate" | "meanofdate" | "ofdate" => {
                Ok(Self::OfDate)
            }
            // About the Earth's centre, ICRF's axes are GCRF's.
            "eme2000" | "j2000" | "emej2000" | "mj2000eq" | "earthmj2000eq" | "gcrf" | "gcrs" | "icrf"
            | "earthicrf" => Ok(Self::J2000),
            "itrs" | "ecef" | "ecf" | "efg" | "tdr" | "grc" | "gtod" | "pef" | "fixed" | "earthfixed"
            | "wgs84" => Ok(Self::EarthFixed),
            other
                if other
                    .strip_prefix("itrf")
                    .is_some_and(|year| year.bytes().all(|b| b.is_ascii_digit())) =>
            {
                Ok(Self::EarthFixed)
            }
            _ => {
                let shown: String = name.chars().take(40).collect();
                Err(format!("the frame is {shown:?}; convert it to TEME, TOD, MOD, EME2000, GCRF or ITRF"))
            }
        }
    }
}

impl Frame {
    /// A state that was given in this frame, in the axes that [`Frame::to_date`] starts from. Those do not turn.
    #[doc(hidden)]
    pub fn inertial(self, state: Cartesian, date: Epoch) -> Cartesian {
        if self != Self::EarthFixed {
            return state;
        }
        let turn = Rotation3::from_axis_angle(&Vec3::z_axis(), sidereal_angle_rad(date.days()));
        let spin_rad_s = Vec3::z() * EARTH_ROTATION_DEG_DAY.to_radians() / SECONDS_PER_DAY;
        Cartesian {
            position_km: turn * state.position_km,
            velocity_km_s: turn * (state.velocity_km_s + spin_rad_s.cross(&state.position_km)),
        }
    }

    /// Elements that were given in this frame, in the equator and equinox of `date`.
    #[doc(hidden)]
    pub fn to_date(self, elements: Keplerian, date: Epoch) -> Keplerian {
        let rotation = match self {
            Self::OfDate | Self::EarthFixed => return elements,
            Self::OfEpoch(epoch) => precession(date) * precession(epoch).inverse(),
            Self::J2000 => precession(date),
        };
        // A unit vector stands in for e, so that a circular orbit keeps the point that its anomaly counts from.
        let [perigee, _, normal] = elements.axes().map(|axis| rotation * axis);
        let turned =
            VectorElements { j: normal, e: perigee }.keplerian(elements.a_km, elements.mean_anomaly_deg);
        Keplerian { e: elements.e, ..turned }
    }
}

/// Greenwich mean sidereal time, taking UT1 for UTC (Meeus, Astronomical Algorithms, 12.4).
pub fn sidereal_angle_rad(days: f64) -> f64 {
    let centuries = days / 36_525.0;
    (280.460_618_37 + EARTH_ROTATION_DEG_DAY * days + 3.879_33e-4 * centuries * centuries)
        .rem_euclid(360.0)
        .to_radians()
}

/// Takes a vector in EME2000 to the mean equator and equinox of `date`.
fn precession(date: Epoch) -> Rotation3<f64> {
    let centuries = date.days() / (100.0 * DAYS_PER_YEAR);
    let [zeta, theta, z] = [ZETA_ARCSEC, THETA_ARCSEC, Z_ARCSEC]
        .map(|terms| (terms.iter().rfold(0.0, |sum, term| sum * centuries + term) / 3600.0).to_radians());
    let about = |axis, angle_rad| Rotation3::from_axis_angle(&axis, angle_rad);
    about(Vec3::z_axis(), z) * about(Vec3::y_axis(), -theta) * about(Vec3::z_axis(), zeta)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The GCRF position (3000, −4000, 5000) km, turned by ERFA's pmat06.
    const OF_DATE: [(&str, [f64; 3]); 3] = [
        ("1975-06-01", [2_989.903_111, -4_016.464_272, 4_992.844_293]),
        ("2024-04-09", [3_009.866_546, -3_983.691_076, 5_007.085_857]),
        ("2050-01-01", [3_020.215_855, -3_966.340_238, 5_014.622_748]),
    ];

    fn position_km(frame: Frame, position_km: [f64; 3], date: Epoch) -> Vec3 {
        let state = Cartesian { position_km: position_km.into(), velocity_km_s: Vec3::new(5.0, 5.0, 1.0) };
        frame.to_date(state.keplerian().unwrap(), date).cartesian().position_km
    }

    /// The bias between GCRF and EME2000 is under a metre at this distance.
    #[test]
    fn rotated_orbits_match_erfa() {
        let (earlier, then) = OF_DATE[0];
        for (date, expected) in OF_DATE {
            let (date, expected) = (date.parse().unwrap(), Vec3::from(expected));
            assert!((position_km(Frame::J2000, [3000.0, -4000.0, 5000.0], date) - expected).norm() < 1e-3);
            assert!(
                (position_km(Frame::OfEpoch(earlier.parse().unwrap()), then, date) - expected).norm() < 1e-5
            );
        }
    }

    /// The example of Vallado, Crawford, Hujsak and Kelso 2006, appendix C, which has 0.44 s of UT1 − UTC and polar motion.
    #[test]
    fn an_earth_fixed_state_matches_the_published_teme() {
        let fixed = Cartesian {
            position_km: Vec3::new(-1_033.479_383, 7_901.295_275, 6_380.356_596),
            velocity_km_s: Vec3::new(-3.225_636_520, -2.872_451_450, 5.531_924_446),
        };
        let teme = Frame::EarthFixed.inertial(fixed, "2004-04-06T07:51:28.386".parse().unwrap());
        assert!((teme.position_km - Vec3::new(5_094.180_16, 6_127.644_66, 6_380.344_53)).norm() < 0.3);
        assert!((teme.velocity_km_s - Vec3::new(-4.746_131_5, 0.785_818_0, 5.531_931_3)).norm() < 2e-4);
    }

    #[test]
    fn a_circular_equatorial_orbit_keeps_its_place() {
        let elements =
            Keplerian { a_km: 42_164.0, argp_deg: 30.0, mean_anomaly_deg: 50.0, ..Keplerian::default() };
        let date = "2024-04-09".parse().unwrap();
        let turned = Frame::J2000.to_date(elements, date).cartesian().position_km;
        assert!((turned - precession(date) * elements.cartesian().position_km).norm() < 1e-6);
    }
}
