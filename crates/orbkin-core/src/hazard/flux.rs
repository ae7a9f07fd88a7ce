//! The rate at which one orbit's object meets another's (Öpik 1951, Wetherill 1967).
//!
//! Two orbits can meet only on the line where their planes cross. With f the density of an orbit's radius, I the angle
//! between the planes and v the relative speed, and with perigees and places along the orbits taken as random,
//!
//! flux = ∫ f₁(r) f₂(r) ⟨v / sin I⟩ / (2π² r²) dr.
//!
//! The mean ⟨ ⟩ is over the differences of the nodes that the two planes go through in the time considered.

use super::radial::Radial;
use crate::dynamics::{Forces, SecularRates, Strengths, mean_elements};
use crate::orbit::constants::{DAYS_PER_YEAR, EARTH_RADIUS_KM, REENTRY_HEIGHT_KM, SECONDS_PER_DAY};
use crate::orbit::{ElementSet, Epoch, InvalidOrbit, Keplerian};
use nalgebra::Complex;
use std::array::from_fn;
use std::f64::consts::{PI, TAU};
use std::ops::{Add, Range};
use std::sync::LazyLock;

/// Objects that pass more slowly than this fly together: docked, in formation, or holding geostationary slots.
pub const TOGETHER_KM_S: f64 = 0.1;
/// Mean elements give a position to about this much. Without the blur two circular orbits would never meet, or always.
const BLUR_KM: f64 = 8.0;
/// The most parts into which the radii that two orbits share are cut.
const MOST_LAYERS: usize = 16;
/// The parts into which the difference of the nodes, from 0 to π, is cut.
const SECTORS: usize = 32;
/// A third of the widest sector.
const STILL_RAD: f64 = 0.05;
const PER_M2_YEAR: f64 = 1e-6 * SECONDS_PER_DAY * DAYS_PER_YEAR;

/// From 0 to 1, crowding towards both ends, where the integrands peak.
fn crowded(share: f64) -> f64 {
    0.5 - 0.5 * (PI * share).cos()
}

struct Sectors {
    borders_rad: [f64; SECTORS + 1],
    cosines: [f64; SECTORS],
}

static NODE_SECTORS: LazyLock<Sectors> = LazyLock::new(|| Sectors {
    borders_rad: from_fn(|n| PI * crowded(n as f64 / SECTORS as f64)),
    cosines: from_fn(|n| (PI * crowded((n as f64 + 0.5) / SECTORS as f64)).cos()),
});

/// Objects through a sphere of 1 m² cross-section in a year.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Flux {
    pub per_m2_year: f64,
    /// The flux times its mean speed, which adds up as the flux does.
    weighted_km_s: f64,
}

impl Flux {
    /// The mean speed of impact; `None` without any flux.
    pub fn speed_km_s(&self) -> Option<f64> {
        (self.per_m2_year > 0.0).then(|| self.weighted_km_s / self.per_m2_year)
    }
}

impl Add for Flux {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            per_m2_year: self.per_m2_year + other.per_m2_year,
            weighted_km_s: self.weighted_km_s + other.weighted_km_s,
        }
    }
}

/// An orbit that keeps its size, shape and inclination while its plane turns.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    radial: Radial,
    sin_cos_i: (f64, f64),
    /// At J2000, by the steady rate. `None` stands for every node alike.
    node_rad: Option<f64>,
    node_rad_day: f64,
}

impl Target {
    pub fn of(set: &ElementSet) -> Self {
        // J3 lifts and lowers all orbits alike at one latitude, so only the free eccentricity parts them.
        let mean = mean_elements(set);
        let vector = |orbit: &Keplerian| Complex::from_polar(orbit.e, orbit.argp_deg.to_radians());
        let forced = vector(&mean.with_frozen_eccentricity()) - vector(&mean);
        let e = (vector(&mean) - forced).norm().min(0.5 * (1.0 + mean.e));
        Self::new(&Keplerian { e, ..mean }, Some(set.epoch))
    }

    /// An orbit by its heights, with its node at a date if that is known.
    pub fn typed(
        perigee_km: f64,
        apogee_km: f64,
        i_deg: f64,
        node_deg: Option<(f64, Epoch)>,
    ) -> Result<Self, BadTarget> {
        if !(REENTRY_HEIGHT_KM..).contains(&perigee_km) {
            return Err(BadTarget::Perigee(perigee_km));
        }
        if !(perigee_km..).contains(&apogee_km) {
            return Err(BadTarget::Apogee { perigee_km, apogee_km });
        }
        let a_km = EARTH_RADIUS_KM + 0.5 * (perigee_km + apogee_km);
        let (e, raan_deg) =
            (0.5 * (apogee_km - perigee_km) / a_km, node_deg.map_or(0.0, |node| node.0 % 360.0));
        let orbit = Keplerian { a_km, e, i_deg, raan_deg, ..Keplerian::default() };
        orbit.check()?;
        Ok(Self::new(&orbit, node_deg.map(|node| node.1)))
    }

    fn new(orbit: &Keplerian, epoch: Option<Epoch>) -> Self {
        let sin_cos_i = orbit.i_deg.to_radians().sin_cos();
        let strengths = Strengths::new(Forces::default(), orbit.a_km, 0.0);
        let node_rad_day = SecularRates::new(&strengths, orbit.e, sin_cos_i.1).node;
        let node_rad = epoch.map(|epoch| orbit.raan_deg.to_radians() - node_rad_day * epoch.days());
        Self { radial: Radial::new(orbit.a_km, orbit.e), sin_cos_i, node_rad, node_rad_day }
    }

    /// Whether an orbit of this size could reach it, however eccentric it became.
    pub(super) fn is_within_reach(&self, a_km: f64) -> bool {
        2.0 * a_km - EARTH_RADIUS_KM + BLUR_KM > self.radial.perigee_km()
    }

    /// The flux that another object gives, as a mean over the time between two dates.
    pub fn flux(&self, other: &Target, during: &Range<Epoch>) -> Flux {
        let low_km = self.radial.perigee_km().max(other.radial.perigee_km() - BLUR_KM);
        let width_km = self.radial.apogee_km().min(other.radial.apogee_km() + BLUR_KM) - low_km;
        // Less than a metre would be lost in rounding.
        if width_km < 1e-3 {
            return Flux::default();
        }
        let (shares, cosines) = self.sectors(other, during);
        let cos_mutual = cosines
            .map(|cos| self.sin_cos_i.1 * other.sin_cos_i.1 + self.sin_cos_i.0 * other.sin_cos_i.0 * cos);
        // Planes that all but coincide are as far apart as the blur: 1/(π r sin I) tends to 1/(2 blur).
        let least_sin2 = (2.0 * BLUR_KM / (PI * low_km)).powi(2);
        let weights: [f64; SECTORS] =
            from_fn(|n| shares[n] / (1.0 - cos_mutual[n] * cos_mutual[n] + least_sin2).sqrt());

        let layers = ((2.0 * (width_km / BLUR_KM).sqrt()).ceil() as usize).min(MOST_LAYERS);
        let radius_km = |layer: f64| low_km + width_km * crowded(layer / layers as f64);
        let below = |radius_km: f64| {
            [
                radius_km,
                self.radial.share_below(radius_km),
                other.radial.blurred_share_below(radius_km, BLUR_KM),
            ]
        };
        let (mut floor, mut total) = (below(low_km), Flux::default());
        for layer in (0..layers).map(|layer| layer as f64) {
            let (ceiling, middle_km) = (below(radius_km(layer + 1.0)), radius_km(layer + 0.5));
            let [thickness_km, own_share, other_share] = from_fn(|n| (ceiling[n] - floor[n]).max(0.0));
            let scale =
                PER_M2_YEAR * own_share * other_share / (thickness_km * 2.0 * (PI * middle_km).powi(2));
            let speeds = [self, other].map(|orbit| orbit.radial.speeds_km_s(middle_km));
            let [speed, squared] = speed_moments(speeds, &cos_mutual, &weights);
            total = total + Flux { per_m2_year: scale * speed, weighted_km_s: scale * squared };
            floor = ceiling;
        }
        total
    }

    /// The share of the time for which the difference of the nodes, whatever its sign, is in each sector, and its cosine there.
    fn sectors(&self, other: &Target, during: &Range<Epoch>) -> ([f64; SECTORS], [f64; SECTORS]) {
        let rate_rad_day = self.node_rad_day - other.node_rad_day;
        let (first_rad, swept_rad) = match self.node_rad.zip(other.node_rad) {
            Some((own_rad, other_rad)) => {
                let [start, end] = [during.start, during.end].map(|date| rate_rad_day * date.days());
                ((own_rad - other_rad + start.min(end)).rem_euclid(TAU), (end - start).abs().max(1e-6))
            }
            None => (0.0, TAU),
        };
        let (turns, last_rad) = (((first_rad + swept_rad) / TAU).floor(), (first_rad + swept_rad) % TAU);
        // How much of the way from 0 to an angle of under a turn is within `border` of 0 or of the whole turn.
        let within = |angle: f64, border: f64| angle.min(border) + (angle - (TAU - border)).max(0.0);
        let swept_within = NODE_SECTORS
            .borders_rad
            .map(|border| 2.0 * border * turns + within(last_rad, border) - within(first_rad, border));
        let shares = from_fn(|n| (swept_within[n + 1] - swept_within[n]).max(0.0) / swept_rad);
        // Nodes that all but stand still have one difference, which a sector's middle would only blur.
        let stand_still = swept_rad < STILL_RAD;
        (
            shares,
            if stand_still { [(first_rad + 0.5 * swept_rad).cos(); SECTORS] } else { NODE_SECTORS.cosines },
        )
    }
}

/// The weighted sums of the relative speed and of its square. Half the time the two climb or sink together.
fn speed_moments(speeds: [(f64, f64); 2], cos_mutual: &[f64; SECTORS], weights: &[f64; SECTORS]) -> [f64; 2] {
    let [(own, own_up), (other, other_up)] = speeds;
    let mut sums = [0.0; 2];
    for vertical in [own_up - other_up, own_up + other_up] {
        let at_right_angles = own * own + other * other + vertical * vertical;
        for (cos, weight) in cos_mutual.iter().zip(weights) {
            let squared = at_right_angles - 2.0 * own * other * cos;
            let squared = if squared < TOGETHER_KM_S * TOGETHER_KM_S { 0.0 } else { squared };
            sums = [sums[0] + 0.5 * weight * squared.sqrt(), sums[1] + 0.5 * weight * squared];
        }
    }
    sums
}

/// Why typed numbers are no orbit.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum BadTarget {
    #[error("nothing stays in orbit at a height of {0} km; give at least 80 km")]
    Perigee(f64),
    #[error("the apogee, {apogee_km} km, must be at least as high as the perigee, {perigee_km} km")]
    Apogee { perigee_km: f64, apogee_km: f64 },
    #[error(transparent)]
    Orbit(#[from] InvalidOrbit),
}

#[cfg(test)]
mod tests;
