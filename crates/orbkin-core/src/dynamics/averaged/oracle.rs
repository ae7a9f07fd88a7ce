//! A plain scalar version of the secular model, for tests. It shares no algebra with the SIMD kernel: the
//! potentials are in their published form, and are differentiated numerically.

use crate::dynamics::ephemeris::{ecliptic_axes, moon_normal, sun_direction};
use crate::dynamics::{Force, Forces, Strengths};
use crate::orbit::constants::{J2, J4};
use crate::orbit::{ElementSet, Vec3, VectorElements};

/// Φ/L in rad/day.
pub fn potential(set: &ElementSet, orbit: &VectorElements, days: f64, forces: Forces) -> f64 {
    let k = Strengths::new(forces, set.elements.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0));
    let VectorElements { j, e } = *orbit;
    let (eta, e2, pole) = (j.norm(), e.norm_squared(), ecliptic_axes()[2]);
    let c2 = (j.z / eta).powi(2);
    let e2_s2_cos_2w = e2 * (1.0 - c2) - 2.0 * e.z * e.z;
    let ring = |n: Vec3| 1.0 - 6.0 * e2 - 3.0 * j.dot(&n).powi(2) + 15.0 * e.dot(&n).powi(2);
    let j4 = (2.0 + 3.0 * e2) * (3.0 - 30.0 * c2 + 35.0 * c2 * c2) - 10.0 * (1.0 - 7.0 * c2) * e2_s2_cos_2w;
    let j2_squared = 15.0 / 32.0 * (1.0 - 3.6 * c2 + c2 * c2) / eta.powi(5)
        + 3.0 / 8.0 * (1.0 - 3.0 * c2).powi(2) / eta.powi(6)
        - 15.0 / 32.0 * (1.0 - 2.0 * c2 - 7.0 * c2 * c2) / eta.powi(7)
        + 3.0 / 16.0 * (1.0 - 15.0 * c2) * e2_s2_cos_2w / eta.powi(7);
    k.j2 * (1.0 - 3.0 * c2) / eta.powi(3)
        + k.j3 * e.z * (1.0 - 5.0 * c2) / eta.powi(5)
        + k.j4 * (3.0 / 128.0 * J4 * j4 / eta.powi(7) - J2 * J2 / 4.0 * j2_squared)
        + k.moon * ring(moon_normal(days))
        - k.hexadecapole * hexadecapole(orbit, moon_normal(days))
        + k.sun * if forces.has(Force::Seasons) { -2.0 * ring(sun_direction(days)) } else { ring(pole) }
        - k.radiation * e.dot(&sun_direction(days))
        + k.precession * j.dot(&pole)
}

/// By quadrature in the eccentric anomaly, which is exact with eight points.
fn hexadecapole(&VectorElements { j, e }: &VectorElements, normal: Vec3) -> f64 {
    let (size, pole) = (e.norm(), j.normalize());
    let perigee =
        (e - pole * e.dot(&pole)).try_normalize(1e-12).unwrap_or_else(|| pole.cross(&normal).normalize());
    let at = |n: u8| {
        let (sin, cos) = (f64::from(n) * std::f64::consts::FRAC_PI_4).sin_cos();
        let r = perigee * (cos - size) + j.cross(&perigee) * sin;
        let (z2, r2) = (r.dot(&normal).powi(2), r.norm_squared());
        (35.0 * z2 * z2 - 30.0 * z2 * r2 + 3.0 * r2 * r2) * (1.0 - size * cos) / 3.0
    };
    (0..8).map(at).sum()
}

fn rates(set: &ElementSet, orbit: &VectorElements, days: f64, forces: Forces) -> VectorElements {
    const NUDGE: f64 = 1e-5;
    let VectorElements { j, e } = *orbit;
    let gradient = |nudged: &dyn Fn(Vec3) -> VectorElements| {
        let at = |axis: usize, by: f64| potential(set, &nudged(Vec3::ith(axis, by)), days, forces);
        Vec3::from_fn(|axis, _| (at(axis, NUDGE) - at(axis, -NUDGE)) / (2.0 * NUDGE))
    };
    let (by_j, by_e) =
        (gradient(&|d| VectorElements { j: j + d, e }), gradient(&|d| VectorElements { j, e: e + d }));
    VectorElements { j: -j.cross(&by_j) - e.cross(&by_e), e: -j.cross(&by_e) - e.cross(&by_j) }
}

/// The classical fourth-order Runge–Kutta method.
pub fn propagate(set: &ElementSet, days: f64, forces: Forces, steps: u32) -> VectorElements {
    let h = days / f64::from(steps);
    let moved = |y: &VectorElements, k: &VectorElements, by: f64| VectorElements {
        j: y.j + k.j * by,
        e: y.e + k.e * by,
    };
    (0..steps).fold(set.elements.vectors(), |y, step| {
        let t = set.epoch.days() + h * f64::from(step);
        let k1 = rates(set, &y, t, forces);
        let k2 = rates(set, &moved(&y, &k1, h / 2.0), t + h / 2.0, forces);
        let k3 = rates(set, &moved(&y, &k2, h / 2.0), t + h / 2.0, forces);
        let k4 = rates(set, &moved(&y, &k3, h), t + h, forces);
        [(k1, 1.0), (k2, 2.0), (k3, 2.0), (k4, 1.0)]
            .iter()
            .fold(y, |y, (k, weight)| moved(&y, k, h * weight / 6.0))
    })
}
