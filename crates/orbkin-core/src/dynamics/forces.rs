//! Which forces act, and how strongly on one orbit.

use crate::orbit::constants::*;
use crate::orbit::{Vec3, word_enum};
use std::fmt;
use std::str::FromStr;

word_enum! {
    Force {
        J2 = "j2",
        J3 = "j3",
        /// With J2², which is of the same size.
        J4 = "j4",
        Moon = "moon",
        /// The next term of the Moon's tide, which is a fiftieth of it at the geostationary height.
        Hexadecapole = "hexadecapole",
        Sun = "sun",
        /// The Sun where it is, not averaged over the year: its half-year terms.
        Seasons = "seasons",
        /// Of sunlight, on sets that have an area-to-mass ratio.
        Radiation = "radiation",
        /// Of the equator, to which the elements refer.
        Precession = "precession",
        /// The 1:1 and 2:1 resonances with the Earth's rotation.
        Tesseral = "tesseral",
    }
}

/// A set of forces. Prints and parses as `j2,j3,moon`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Forces(u16);

impl Forces {
    /// The model of Celletti, Pucacco and Vartolomei.
    pub const PAPER: Forces = Forces(0).with(Force::J2).with(Force::J3).with(Force::Moon).with(Force::Sun);

    pub const fn with(self, force: Force) -> Self {
        Self(self.0 | 1 << force as u16)
    }

    pub const fn without(self, force: Force) -> Self {
        Self(self.0 & !(1 << force as u16))
    }

    pub const fn has(self, force: Force) -> bool {
        self.0 >> force as u16 & 1 == 1
    }
}

impl Default for Forces {
    fn default() -> Self {
        Self::PAPER.with(Force::J4).with(Force::Hexadecapole).with(Force::Radiation).with(Force::Precession)
    }
}

impl fmt::Display for Forces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<_> =
            Force::ALL.iter().filter(|&&force| self.has(force)).map(|force| force.word()).collect();
        f.write_str(&words.join(","))
    }
}

impl FromStr for Forces {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let all = Force::ALL.iter().fold(Self(0), |all, &force| all.with(force));
        list.split(',').try_fold(Self(0), |forces, word| match word.trim().to_lowercase().as_str() {
            "srp" => Ok(forces.with(Force::Radiation)),
            "hexadecapole" => Ok(forces.with(Force::Hexadecapole).with(Force::Moon)),
            "seasons" => Ok(forces.with(Force::Seasons).with(Force::Sun)),
            word => Force::from_word(word)
                .map(|force| forces.with(force))
                .ok_or_else(|| format!("{word:?} is not a force; choose among {all}")),
        })
    }
}

/// The factor in front of each averaged potential, divided by L = √(μa), in rad/day.
#[derive(Debug, Clone, Copy, Default)]
pub struct Strengths {
    /// μ J2 R² / 4a³
    pub j2: f64,
    /// 3 μ J3 R³ / 8a⁴
    pub j3: f64,
    /// μ R⁴ / a⁵, on [`SECOND_ORDER`].
    pub j4: f64,
    /// μₚ a² / 8aₚ³(1 − eₚ²)^1.5
    pub moon: f64,
    pub sun: f64,
    /// 9 μₚ a⁴ (1 + 1.5eₚ²) / 512aₚ⁵(1 − eₚ²)^3.5, on minus [`HEXADECAPOLE`].
    pub hexadecapole: f64,
    /// 1.5 a |f|
    pub radiation: f64,
    pub precession: f64,
}

impl Strengths {
    pub fn new(forces: Forces, a_km: f64, area_to_mass_m2_kg: f64) -> Self {
        let per_action = SECONDS_PER_DAY / (MU_EARTH_KM3_S2 * a_km).sqrt();
        let (earth, ratio) = (MU_EARTH_KM3_S2 / a_km * per_action, EARTH_RADIUS_KM / a_km);
        let tide = |mu: f64, distance_km: f64, e: f64| {
            mu * a_km * a_km * per_action / (8.0 * (distance_km * (1.0 - e * e).sqrt()).powi(3))
        };
        let moon = tide(MU_MOON_KM3_S2, MOON_DISTANCE_KM, MOON_ECCENTRICITY);
        let nearness = a_km / (MOON_DISTANCE_KM * (1.0 - MOON_ECCENTRICITY.powi(2)));
        let when = |force: Force, strength: f64| if forces.has(force) { strength } else { 0.0 };
        Self {
            j2: when(Force::J2, earth * J2 * ratio.powi(2) / 4.0),
            j3: when(Force::J3, earth * J3 * ratio.powi(3) * 3.0 / 8.0),
            j4: when(Force::J4, earth * ratio.powi(4)),
            moon: when(Force::Moon, moon),
            hexadecapole: when(
                Force::Hexadecapole,
                moon * 9.0 / 64.0 * nearness.powi(2) * (1.0 + 1.5 * MOON_ECCENTRICITY.powi(2)),
            ),
            sun: when(Force::Sun, tide(MU_SUN_KM3_S2, SUN_DISTANCE_KM, SUN_ECCENTRICITY)),
            radiation: when(
                Force::Radiation,
                1.5e-3 * a_km * SOLAR_PRESSURE_N_M2 * area_to_mass_m2_kg * per_action,
            ),
            precession: when(Force::Precession, PRECESSION_DEG_DAY.to_radians()),
        }
    }

    /// The axis about which the pole of an orbit with |j| = `eta` turns: it leans from the Earth's towards the
    /// ecliptic's by φ, with tan 2φ = sin 2ε / (cos 2ε + oblateness/tides).
    pub fn laplace_pole(&self, eta: f64) -> Vec3 {
        let ((sin, cos), tides) = ((2.0 * OBLIQUITY_DEG.to_radians()).sin_cos(), self.moon + self.sun);
        let lean = 0.5 * (tides * sin).atan2(tides * cos + self.j2 / eta.powi(5));
        Vec3::new(0.0, -lean.sin(), lean.cos())
    }

    /// J3's forced eccentricity, 90° past the node, divided by sin i.
    pub fn frozen_eccentricity(&self, eta: f64) -> f64 {
        -self.j3 / (3.0 * (self.j2 * eta.powi(2) + (self.moon + self.sun) * eta.powi(7)) + f64::MIN_POSITIVE)
    }
}

/// The mean of (8/3)(35z⁴ − 30z²r² + 3r⁴)/a⁴ over an orbit, where z is the height above a ring with the normal n.
/// It is vᵀ M v, with this M and v = (1, e², (j·n)², (e·n)²).
pub const HEXADECAPOLE: [[f64; 4]; 4] = [
    [3.0, -10.0, -15.0, 35.0],
    [-10.0, 80.0, 50.0, -350.0],
    [-15.0, 50.0, 35.0, -245.0],
    [35.0, -350.0, -245.0, 735.0],
];

/// The J4 and J2² potential of Brouwer (1959), secular and long-period, as
/// u⁵ P₅(x) + u⁶ P₆(x) + u⁷ (P₇(x) + e_z² W(x)) with u = 1/|j| and x = cos² i. Lowest power first.
pub struct SecondOrder {
    pub p5: [f64; 3],
    pub p6: [f64; 3],
    pub p7: [f64; 3],
    pub w: [f64; 2],
}

pub const SECOND_ORDER: SecondOrder = {
    let (k4, k22) = (3.0 * J4 / 128.0, J2 * J2 / 4.0);
    let legendre = [3.0 * k4, -30.0 * k4, 35.0 * k4];
    // The factor on e² sin² i cos 2ω = (1 − j²)(1 − x) − 2e_z², and that factor times (1 − x).
    let long = [-10.0 * k4 - 3.0 / 16.0 * k22, 70.0 * k4 + 45.0 / 16.0 * k22];
    let tilted = [long[0], long[1] - long[0], -long[1]];
    let k = 15.0 / 32.0 * k22;
    SecondOrder {
        p5: [
            -3.0 * legendre[0] - k - tilted[0],
            -3.0 * legendre[1] + 3.6 * k - tilted[1],
            -3.0 * legendre[2] - k - tilted[2],
        ],
        p6: [-0.375 * k22, 2.25 * k22, -3.375 * k22],
        p7: [
            5.0 * legendre[0] + k + tilted[0],
            5.0 * legendre[1] - 2.0 * k + tilted[1],
            5.0 * legendre[2] - 7.0 * k + tilted[2],
        ],
        w: [-2.0 * long[0], -2.0 * long[1]],
    }
};
