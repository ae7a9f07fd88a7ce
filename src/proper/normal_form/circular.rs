//! The first-order normal form of a low, nearly circular orbit, written out.
//!
//! There J2 outweighs all else a thousandfold, and only two kinds of term matter: J3's, which shifts the
//! eccentricity vector by the frozen eccentricity, and those of the tides in Ω, which rock the plane. The terms in
//! 2ω are not removed but bounded, as the remainder.

use crate::dynamics::{Force, Forces, SECOND_ORDER, SecularRates, Strengths, mean_elements, moon_node_rad};
use crate::orbit::ElementSet;
use crate::orbit::constants::*;
use crate::proper::{Method, ProperElements, Quality};
use nalgebra::Complex;

/// The errors of e, and of i in degrees, at which the synthetic method stops. Within them there is no seam.
const SEAMLESS: [f64; 2] = [1e-5, 1e-3];
/// Beyond these, the remainder is always too large, and need not be computed.
const HIGHEST_KM: f64 = 10_000.0;
const LARGEST_E: f64 = 0.05;

/// `None` unless the result is as good as the synthetic method's.
pub fn nearly_circular(set: &ElementSet, forces: Forces) -> Option<ProperElements> {
    if set.elements.a_km > HIGHEST_KM || set.elements.e > LARGEST_E {
        return None;
    }
    let mean = mean_elements(set);
    let k = Strengths::new(forces, mean.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0));
    let (s, c) = mean.i_deg.to_radians().sin_cos();
    let rates = SecularRates::new(&k, mean.e, c);
    // The Moon's node splits each harmonic into side bands, which must all stay clear of zero.
    let side_bands = 2.0 * MOON_NODE_RATE_DEG_DAY.abs().to_radians();
    if k.radiation != 0.0 || forces.has(Force::Seasons) || rates.node.abs() < 2.0 * side_bands {
        return None;
    }

    let eta = (1.0 - mean.e * mean.e).sqrt();
    let forced = k.j3 * s * (1.0 - 5.0 * c * c) / (rates.perigee * eta.powi(6));
    let (sin_argp, cos_argp) = mean.argp_deg.to_radians().sin_cos();
    let free = ((mean.e * cos_argp).powi(2) + (mean.e * sin_argp - forced).powi(2)).sqrt();
    let (larger, smaller) = (free.max(forced.abs()), free.min(forced.abs()));
    // The mean of |forced + free e^(iω)| is an ellipse's perimeter over 2π; this is Ramanujan's formula for it.
    let h = (smaller / larger.max(f64::MIN_POSITIVE)).powi(2);
    let e = larger * (1.0 + 3.0 * h / (10.0 + (4.0 - 3.0 * h).sqrt()));

    let (shift, swing) = rocking(&k, s, c, mean.raan_deg.to_radians(), set.epoch.days(), rates.node);
    let polar_action = eta * c + shift;
    let rms_e = (free * free + forced * forced).sqrt();
    let cos_i = polar_action / (1.0 - rms_e * rms_e).sqrt();

    let reach = larger + smaller;
    let nonlinear =
        4.0 * forced.abs() * reach * reach * (1.0 + (c * rates.node / rates.perigee).abs() + 1.0 / (s * s));
    let sigma_e = reach * squeezing(&k, s, c, &rates, side_bands) + nonlinear + 5e-4 * smaller * h;
    let sigma_i_deg =
        ((swing * (0.02 + swing * (2.0 / c.abs() + 1.0 / (s * s))) + 2.0 * reach * sigma_e) / s).to_degrees();
    let is_aloft = mean.a_km * (1.0 - reach) > EARTH_RADIUS_KM + REENTRY_HEIGHT_KM;
    let rates = SecularRates::new(&k, rms_e, cos_i);
    (sigma_e <= SEAMLESS[0] && sigma_i_deg <= SEAMLESS[1] && is_aloft).then(|| ProperElements {
        a_km: mean.a_km,
        e,
        i_deg: cos_i.acos().to_degrees(),
        sigma_e: Some(sigma_e),
        sigma_i_deg: Some(sigma_i_deg),
        node_rate_deg_day: rates.node.to_degrees(),
        perigee_rate_deg_day: rates.perigee.to_degrees(),
        action_e: Some(free),
        action_i_deg: Some((polar_action / (1.0 - free * free).sqrt()).acos().to_degrees()),
        method: Method::Analytic,
        quality: Quality::Good,
    })
}

/// The transformation of the action η cos i, and a bound on it. A term b cos(mΩ + lΩ☾) adds m b cos(…)/(mΩ̇ + lΩ̇☾).
/// The terms are those of −3(j·n)², to first order in the Moon's inclination, and of the equator's precession.
fn rocking(k: &Strengths, s: f64, c: f64, node_rad: f64, days: f64, node_rate: f64) -> (f64, f64) {
    let (sin, cos) = OBLIQUITY_DEG.to_radians().sin_cos();
    let (node, moon) = (Complex::cis(node_rad), Complex::cis(moon_node_rad(days)));
    let (tide, lunar) = (k.moon + k.sun, k.moon * MOON_INCLINATION_DEG.to_radians());
    let (mut shift, mut swing) = (0.0, 0.0);
    for (l, turn) in [(-1.0, moon.conj()), (0.0, Complex::ONE), (1.0, moon)] {
        let [single, double] = if l == 0.0 {
            [(k.precession - 6.0 * tide * c * cos) * s * sin, -1.5 * tide * (s * sin).powi(2)]
        } else {
            [-3.0 * lunar * c * s * (cos * (cos - l) - sin * sin), -1.5 * lunar * s * s * sin * (cos - l)]
        };
        for (m, size, wave) in [(1.0, single, node * turn), (2.0, double, node * node * turn)] {
            let amplitude = m * size / (m * node_rate + l * MOON_NODE_RATE_DEG_DAY.to_radians());
            (shift, swing) = (shift + amplitude * wave.re, swing + amplitude.abs());
        }
    }
    (shift, swing)
}

/// A bound on the share by which the terms b e² cos(2ω + mΩ) change e: the sum of 2b/|2ω̇ + mΩ̇|.
fn squeezing(k: &Strengths, s: f64, c: f64, rates: &SecularRates, side_bands: f64) -> f64 {
    let (sin, cos) = OBLIQUITY_DEG.to_radians().sin_cos();
    let (back, middle, ahead) = (0.5 * sin * (1.0 - c), s * cos, 0.5 * sin * (1.0 + c));
    let tidal = [
        back * back,
        2.0 * back * middle,
        middle * middle + 2.0 * back * ahead,
        2.0 * middle * ahead,
        ahead * ahead,
    ];
    let zonal = 0.5 * k.j4 * s * s * (SECOND_ORDER.w[0] + SECOND_ORDER.w[1] * c * c).abs();
    let share = |(m, weight): (i32, f64)| {
        let size = 7.5 * (k.sun + 1.4 * k.moon) * weight + if m == 0 { zonal } else { 0.0 };
        2.0 * size / ((2.0 * rates.perigee + f64::from(m) * rates.node).abs() - side_bands).max(0.0)
    };
    (-2..=2).zip(tidal).map(share).sum()
}
