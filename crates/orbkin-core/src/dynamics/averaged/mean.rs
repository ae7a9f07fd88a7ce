//! Between the mean elements of the secular model and every other kind of element set.
//!
//! Osculating and mean states differ by a first-order canonical transformation, δr = ∂W/∂v and
//! δv = −∂W/∂r, where W is the time integral of the periodic part of the potential. In position and
//! velocity it has no singularity at e = 0 or i = 0.

use crate::dynamics::bodies::{Body, Phase};
use crate::dynamics::{Force, Forces, Strengths};
use crate::orbit::constants::*;
use crate::orbit::{Cartesian, ElementSet, Keplerian, Kind, Vec3};
use nalgebra::Matrix3;

/// The relative step of the differences of W.
const NUDGE: f64 = 1e-7;

pub fn mean_elements(set: &ElementSet) -> Keplerian {
    match set.kind {
        Kind::Sgp4 => set.elements.with_frozen_eccentricity(),
        Kind::Mean => set.elements,
        Kind::Osculating => without_periodic_terms(set, Forces::default()),
    }
}

/// The mean elements, under `forces`, of an osculating set.
pub fn without_periodic_terms(set: &ElementSet, forces: Forces) -> Keplerian {
    shifted(&set.elements, set, forces, -1.0)
}

pub fn osculating_elements(set: &ElementSet, forces: Forces) -> Keplerian {
    if set.kind == Kind::Osculating { set.elements } else { shifted(&mean_elements(set), set, forces, 1.0) }
}

/// An eccentric orbit's mean elements under `forces`, with the Sun's half-year terms put back or taken out again.
pub fn reaveraged(set: &ElementSet, forces: Forces, put_back: bool) -> Keplerian {
    let seasonal = forces.with(Force::Seasons);
    let (from, to) = if put_back { (forces, seasonal) } else { (seasonal, forces) };
    // At the apogee J2's terms are smallest, and cancel best.
    let mean = set.elements;
    let osculating = shifted(&Keplerian { mean_anomaly_deg: 180.0, ..mean }, set, from, 1.0);
    Keplerian {
        a_km: mean.a_km,
        mean_anomaly_deg: mean.mean_anomaly_deg,
        ..shifted(&osculating, set, to, -1.0)
    }
}

/// Follows W's flow by the midpoint rule, so that the two directions undo each other. An orbit that dips
/// underground or nears the Moon has no mean elements to speak of, and is returned as it is.
fn shifted(elements: &Keplerian, set: &ElementSet, forces: Forces, sign: f64) -> Keplerian {
    if elements.perigee_height_km() < 0.0 || elements.apogee_height_km() > MOON_DISTANCE_KM / 2.0 {
        return *elements;
    }
    let (periodic, start) = (PeriodicTerms::new(elements, set, forces), elements.cartesian());
    let moved = |from: &Cartesian, share: f64| {
        let shift = periodic.shift(from);
        Cartesian {
            position_km: start.position_km + shift.position_km * share,
            velocity_km_s: start.velocity_km_s + shift.velocity_km_s * share,
        }
    };
    moved(&moved(&start, 0.5 * sign), sign).keplerian().filter(|k| k.check().is_ok()).unwrap_or(*elements)
}

/// What W needs besides the orbit.
struct PeriodicTerms {
    j2: f64,
    /// Each body that acts, with the share of its monthly or yearly terms to take out.
    bodies: [Option<(Body, f64)>; 2],
    /// The potential of the tides and of sunlight is rᵀ·tide·r − push·r.
    tide: Matrix3<f64>,
    push_km_s2: Vec3,
}

impl PeriodicTerms {
    fn new(elements: &Keplerian, set: &ElementSet, forces: Forces) -> Self {
        let (sun, moon) = (Body::sun(set.epoch.days()), Body::moon(set.epoch.days()));
        // Averaging over a body's period needs the orbit to hold still meanwhile. Low orbits turn faster
        // than the Sun does, so its half-year terms, a few thousandths of a degree, stay in them.
        let turning_rad_s = 6.0 * Strengths::new(forces, elements.a_km, 0.0).j2
            / (1.0 - elements.e * elements.e).powi(2)
            / SECONDS_PER_DAY;
        let share = |body: &Body| 1.0 / (1.0 + (1.5 * turning_rad_s / body.rate_rad_s).powi(4));
        let bodies = [
            forces.has(Force::Moon).then(|| (moon, share(&moon))),
            forces.has(Force::Sun).then(|| (sun, if forces.has(Force::Seasons) { 0.0 } else { share(&sun) })),
        ];
        let tide_of = |(body, _): &(Body, f64)| {
            (Matrix3::identity() - 3.0 * body.direction * body.direction.transpose())
                * (0.5 * body.mu_km3_s2 / body.distance_km.powi(3))
        };
        let area_to_mass = set.area_to_mass_m2_kg.filter(|_| forces.has(Force::Radiation)).unwrap_or(0.0);
        Self {
            j2: if forces.has(Force::J2) { J2 } else { 0.0 },
            tide: bodies.iter().flatten().map(tide_of).sum(),
            bodies,
            push_km_s2: sun.direction * (-1e-3 * SOLAR_PRESSURE_N_M2 * area_to_mass),
        }
    }

    fn shift(&self, state: &Cartesian) -> Cartesian {
        let (r, v) = (state.position_km, state.velocity_km_s);
        let (here, dr, dv) = (self.generator(r, v), NUDGE * r.norm(), NUDGE * v.norm());
        Cartesian {
            position_km: Vec3::from_fn(|axis, _| (self.generator(r, v + Vec3::ith(axis, dv)) - here) / dv),
            velocity_km_s: Vec3::from_fn(|axis, _| (here - self.generator(r + Vec3::ith(axis, dr), v)) / dr),
        }
    }

    /// W, in km²/s.
    fn generator(&self, r: Vec3, v: Vec3) -> f64 {
        const MU: f64 = MU_EARTH_KM3_S2;
        let (radius, momentum) = (r.norm(), r.cross(&v));
        let (h, outward) = (momentum.norm(), r / radius);
        let a = 1.0 / (2.0 / radius - v.norm_squared() / MU);
        let action = (MU * a).sqrt();
        let (forward, j) = (momentum.cross(&outward) / h, momentum / action);
        let (eta, e_cos, e_sin) = (h / action, h * h / (MU * radius) - 1.0, h * outward.dot(&v) / MU);
        let e = outward * e_cos - forward * e_sin;
        let centre_rad = 2.0 * (e_sin / (1.0 + eta + e_cos)).atan() + eta * e_sin / (1.0 + e_cos);

        // Brouwer's (1959) short-period generator.
        let phase = Phase { e_cos, e_sin, centre_rad };
        let oblateness = self.j2 * (MU * EARTH_RADIUS_KM).powi(2) / (2.0 * h.powi(3))
            * (3.0 * phase.integral_of_square(outward.z, forward.z) - phase.integral_of_one());
        let slow: f64 =
            self.bodies.iter().flatten().map(|(body, share)| share * over_its_period(body, a, j, e)).sum();
        let rate = action / (a * a);
        let ellipse = [-e * a, r + e * a, v * (radius / (rate * a))];
        oblateness + slow + self.over_a_revolution(ellipse, 1.0 - radius / a, r.dot(&v) / action) / rate
    }

    /// ∫(V − ⟨V⟩) dM with zero mean, for the tides and sunlight. With θ the eccentric anomaly from here,
    /// r = centre + p cos θ + q sin θ and dM = (1 − c cos θ + s sin θ) dθ.
    fn over_a_revolution(&self, [centre, p, q]: [Vec3; 3], c: f64, s: f64) -> f64 {
        let (slope, tide_p) = (2.0 * self.tide * centre - self.push_km_s2, self.tide * p);
        // The harmonics of V, without its constant.
        let (cos1, sin1) = (slope.dot(&p), slope.dot(&q));
        let (cos2, sin2) = (0.5 * (tide_p.dot(&p) - q.dot(&(self.tide * q))), tide_p.dot(&q));
        let mean = 0.5 * (s * sin1 - c * cos1);
        // Those of (V − ⟨V⟩) dM/dθ.
        let first_cos = cos1 + mean * c + 0.5 * (s * sin2 - c * cos2);
        let first_sin = sin1 - mean * s - 0.5 * (c * sin2 + s * cos2);
        let (second_sin, third_sin) = (sin2 + 0.5 * (s * cos1 - c * sin1), 0.5 * (s * cos2 - c * sin2));
        -first_sin - second_sin / 2.0 - third_sin / 3.0 - 0.5 * (first_sin * c + first_cos * s)
    }
}

/// The time integral of the periodic part of a body's potential, already averaged over the orbit.
fn over_its_period(body: &Body, a_km: f64, j: Vec3, e: Vec3) -> f64 {
    let [(j_here, j_ahead), (e_here, e_ahead)] = [j, e].map(|x| (x.dot(&body.direction), x.dot(&body.ahead)));
    let (phase, e2) = (body.phase, e.norm_squared());
    let quadrupole = (6.0 * e2 - 1.0) * phase.integral_of_one()
        + 3.0 * phase.integral_of_square(j_here, j_ahead)
        - 15.0 * phase.integral_of_square(e_here, e_ahead);
    // The octupole, on a circle, has only the harmonics 1 and 3, which three samples separate.
    let octupole_at = |cos: f64, sin: f64| {
        let (j, e) = (j_here * cos + j_ahead * sin, e_here * cos + e_ahead * sin);
        e * (3.0 - 24.0 * e2 + 35.0 * e * e - 15.0 * j * j)
    };
    let cos_30 = 0.75_f64.sqrt();
    let octupole =
        -(5.0 * octupole_at(0.0, 1.0) + 4.0 * (octupole_at(cos_30, 0.5) - octupole_at(cos_30, -0.5))) / 9.0;
    let ratio = a_km / body.semi_minor_axis_km;
    body.mu_km3_s2 * ratio * ratio / (body.semi_minor_axis_km * body.rate_rad_s)
        * (quadrupole / 4.0 + 5.0 / 16.0 * ratio * octupole)
}

/// Periodic parts of integrals along an ellipse, with the weight (1 + e cos f) df that dt/r³ has.
impl Phase {
    fn integral_of_one(&self) -> f64 {
        self.centre_rad + self.e_sin
    }

    /// Of the square of a fixed vector's component along the radius, given that and its forward component.
    fn integral_of_square(&self, along: f64, forward: f64) -> f64 {
        0.5 * (along * along + forward * forward) * self.integral_of_one()
            - along * forward * (0.5 + 2.0 / 3.0 * self.e_cos)
            + self.e_sin * (forward * forward - along * along) / 6.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::Epoch;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_two_conversions_undo_each_other(
            perigee_km in 6_700.0..43_000.0,
            e in prop_oneof![Just(0.0), 0.0..0.3],
            i_deg in prop_oneof![Just(0.0), Just(180.0), 0.0..180.0],
            (raan_deg, argp_deg, mean_anomaly_deg) in (0.0..360.0, 0.0..360.0, 0.0..360.0),
        ) {
            let mean = Keplerian { a_km: perigee_km / (1.0 - e), e, i_deg, raan_deg, argp_deg, mean_anomaly_deg };
            let set = ElementSet::mean(Epoch::from_days(9000.0), mean);
            let elements = osculating_elements(&set, Forces::default());
            let again = mean_elements(&ElementSet { kind: Kind::Osculating, elements, ..set });
            prop_assert!((again.cartesian().position_km - mean.cartesian().position_km).norm() < 0.02);
        }
    }
}
