//! The first-order normal form written out, for orbits on which J2 outweighs all else.
//!
//! The actions are η = √(1 − e²) and η cos i, with the angles ω and Ω. J3 shifts the eccentricity vector by the
//! frozen eccentricity. Every other term is a wave b cos(pω + mΩ + lΩ☾), which moves the actions by
//! −(p, m) b cos(…)/(pω̇ + mΩ̇ + lΩ̇☾). The remainder is how much the waves change one another's divisors and sizes.

use crate::dynamics::{
    Force, Forces, SECOND_ORDER, SecularRates, Strengths, mean_elements, moon_node_rad, moon_normal,
};
use crate::orbit::constants::*;
use crate::orbit::{ElementSet, Vec3};
use crate::proper::resonance::{Resonance, lowest_terms};
use crate::proper::synthetic::CONVERGED;
use crate::proper::{Method, ProperElements, Quality};
use nalgebra::Complex;
use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// Where the tides are a larger share of J2, the remainder is always too large and need not be computed.
const LARGEST_TIDE: f64 = 0.01;
/// Within this of 0, cos i makes the node so slow that the plane may resonate with the Moon's node.
const POLAR_COSINE: f64 = 0.1;
/// No such resonance moves cos i further.
const WIDEST_POLAR_SWING: f64 = 0.015;
const SAFETY: f64 = 3.0;
/// No resonance holds an angle whose unperturbed rate is this many half-widths.
const FAR: f64 = 4.0;

/// How much of an orbit the first order gets as right as the synthetic method would.
#[derive(Debug, Clone, Copy)]
pub enum FirstOrder {
    Whole(ProperElements),
    /// The inclination and the node's rate are not to be trusted. The orbit is polar and so nearly circular
    /// that its plane moves as a circular orbit's does.
    EccentricityOnly(ProperElements),
    Nothing,
}

/// The parts of a ring's tide that go with 0, 1 and 2 times the node, for l from −2 to 2.
type Tide = [[Complex<f64>; 5]; 3];

/// n_z² − |N|²/2, N n_z and N², where N = nₓ − i n_y, for a ring with the normal n.
fn tide_of(normal: Vec3) -> [Complex<f64>; 3] {
    let across = Complex::new(normal.x, -normal.y);
    [(normal.z * normal.z - 0.5 * across.norm_sqr()).into(), across * normal.z, across * across]
}

/// Five samples of a turn of the Moon's node separate its five harmonics.
static LUNAR: LazyLock<Tide> = LazyLock::new(|| {
    let days = [0.0, 1.0, 2.0, 3.0, 4.0].map(|n| n * 72.0 / MOON_NODE_RATE_DEG_DAY);
    let part =
        |m: usize, l: f64, day: f64| tide_of(moon_normal(day))[m] * Complex::cis(-l * moon_node_rad(day));
    from_fn(|m| from_fn(|n| days.iter().map(|&day| part(m, n as f64 - 2.0, day) / 5.0).sum()))
});

#[derive(Debug, Clone, Copy)]
struct Wave {
    /// The multiples of ω, Ω and Ω☾.
    p: f64,
    m: f64,
    l: f64,
    /// b e^(i(pω + mΩ + lΩ☾)) at the epoch; where p is 2, over e².
    size: Complex<f64>,
    /// That over the divisor.
    shift: Complex<f64>,
    amplitude: f64,
    divisor: f64,
}

/// The orbit, and the forces on it.
struct Setting {
    k: Strengths,
    eta: f64,
    sin_i: f64,
    cos_i: f64,
    rates: SecularRates,
    /// The tide at the epoch, with the node's phase.
    tide: Tide,
    /// The equator's precession, which goes with the node.
    precession: Complex<f64>,
    /// The factor on e² cos 2ω that does not turn with any node.
    steady_squeeze: f64,
}

pub fn first_order(set: &ElementSet, forces: Forces) -> FirstOrder {
    let k = Strengths::new(forces, set.elements.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0));
    if k.moon + k.sun >= LARGEST_TIDE * k.j2 || k.radiation != 0.0 || forces.has(Force::Seasons) {
        return FirstOrder::Nothing;
    }
    let mean = mean_elements(set);
    let setting =
        Setting::new(k, mean.e, mean.i_deg.to_radians(), mean.raan_deg.to_radians(), set.epoch.days());
    let Setting { eta, sin_i: s, cos_i: c, rates, steady_squeeze, .. } = setting;

    let forced = k.j3 * s * (1.0 - 5.0 * c * c) / (eta.powi(4) * (rates.perigee + 2.0 * steady_squeeze));
    let free_vector = Complex::from_polar(mean.e, mean.argp_deg.to_radians()) - Complex::I * forced;
    let waves = setting.waves();
    let mut shifts = [0.0; 2];
    for wave in &waves {
        let shift = if wave.p == 0.0 { wave.shift.re } else { (wave.shift * free_vector * free_vector).re };
        shifts = [shifts[0] + wave.p * shift, shifts[1] + wave.m * shift];
    }
    let free = (free_vector.norm_sqr() - 2.0 * eta * shifts[0]).sqrt();
    let (polar_action, rms_e) = (eta * c + shifts[1], (free * free + forced * forced).sqrt());
    let cos_i = polar_action / (1.0 - rms_e * rms_e).sqrt();

    // The mean of |forced + free e^(iω)| is an ellipse's perimeter over 2π; this is Ramanujan's formula for it.
    let (larger, smaller) = (free.max(forced.abs()), free.min(forced.abs()));
    let ratio = smaller / larger.max(f64::MIN_POSITIVE);
    let e = larger * (1.0 + 3.0 * ratio * ratio / (10.0 + (4.0 - 3.0 * ratio * ratio).sqrt()));
    let of_ellipse = smaller * ratio * (5e-4 * ratio + (steady_squeeze / rates.perigee).abs());

    let [of_e, of_cos_i, largest_e] = setting.remainder(&waves, free, forced.abs());
    let (sigma_e, sigma_i_deg) = (of_e + of_ellipse, (of_cos_i / s).to_degrees());
    let is_aloft = mean.a_km * (1.0 - largest_e) > EARTH_RADIUS_KM + REENTRY_HEIGHT_KM;
    let rates = steady_rates(&k, rms_e, cos_i);
    let elements = ProperElements {
        e,
        i_deg: cos_i.acos().to_degrees(),
        sigma_e: Some(sigma_e),
        sigma_i_deg: Some(sigma_i_deg),
        action_e: Some(free),
        action_i_deg: Some((polar_action / (1.0 - free * free).sqrt()).acos().to_degrees()),
        ..ProperElements::unaveraged(&mean, rates, Method::Analytic, Quality::Good)
    };
    match (is_aloft && sigma_e <= CONVERGED[0], sigma_i_deg <= CONVERGED[1]) {
        (true, true) => FirstOrder::Whole(elements),
        (true, false) if c.abs() < POLAR_COSINE && e < 0.03 => {
            let perigee_rate_deg_day = setting.rates.perigee.to_degrees();
            FirstOrder::EccentricityOnly(ProperElements { perigee_rate_deg_day, ..elements })
        }
        _ => FirstOrder::Nothing,
    }
}

/// A resonance that an orbit may be in.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub resonance: Resonance,
    /// The largest rate of its angle in libration.
    pub half_width_rad_day: f64,
    /// The period of its smallest libration.
    pub libration_days: f64,
}

impl Candidate {
    /// The half-widths within which an orbit is near a resonance.
    pub const NEAR: f64 = 1.5;
}

/// The waves that are slow at the rates of these proper elements, the one that matters most first.
pub fn near_resonances(set: &ElementSet, forces: Forces, proper: &ProperElements) -> Vec<Candidate> {
    let [node, perigee] = [proper.node_rate_deg_day, proper.perigee_rate_deg_day].map(f64::to_radians);
    let setting = Setting::new(
        Strengths::new(forces, set.elements.a_km, 0.0),
        proper.e,
        proper.i_deg.to_radians(),
        0.0,
        0.0,
    );
    let near = |wave: &Wave| {
        let rate =
            wave.divisor + wave.p * (perigee - setting.rates.perigee) + wave.m * (node - setting.rates.node);
        let half_width = setting.half_width_rad_day(wave, proper.e);
        // A forced inclination over the free one drags the node along at the Moon's rate, with no resonance.
        if rate.abs() >= Candidate::NEAR * half_width || wave.divisor.abs() >= FAR * half_width {
            return None;
        }
        let multiples = [wave.p, wave.m, wave.l, 0.0].map(|k| k as i8);
        let factor = (wave.p + wave.m.abs())
            / f64::from(lowest_terms(multiples)[..2].iter().map(|k| k.abs()).sum::<i8>());
        let candidate = Candidate {
            resonance: Resonance::secular(multiples)?,
            half_width_rad_day: half_width / factor,
            libration_days: 2.0 * TAU / half_width,
        };
        Some((half_width * (half_width / rate.abs()).min(1.0).powi(2), candidate))
    };
    let mut ranked: Vec<_> = setting.waves().iter().filter_map(near).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut candidates: Vec<_> = ranked.into_iter().map(|(_, candidate)| candidate).collect();
    candidates.dedup_by_key(|candidate| candidate.resonance);
    candidates
}

/// With the drift of the equinox.
fn steady_rates(k: &Strengths, e: f64, cos_i: f64) -> SecularRates {
    let rates = SecularRates::new(k, e, cos_i);
    SecularRates { node: rates.node + k.precession * OBLIQUITY_DEG.to_radians().cos(), ..rates }
}

impl Setting {
    fn new(k: Strengths, e: f64, i_rad: f64, node_rad: f64, days: f64) -> Self {
        let ((sin_i, cos_i), eta) = (i_rad.sin_cos(), (1.0 - e * e).sqrt());
        let (sin_tilt, cos_tilt) = OBLIQUITY_DEG.to_radians().sin_cos();
        let solar = tide_of(Vec3::new(0.0, -sin_tilt, cos_tilt));
        let (node, moon) = (Complex::cis(node_rad), Complex::cis(moon_node_rad(days)));
        let by_node = [Complex::ONE, node, node * node];
        let by_moon = [(moon * moon).conj(), moon.conj(), Complex::ONE, moon, moon * moon];
        let mut tide: Tide = from_fn(|m| from_fn(|n| LUNAR[m][n] * by_moon[n] * by_node[m] * k.moon));
        (0..3).for_each(|m| tide[m][2] += solar[m] * by_node[m] * k.sun);
        let zonal = 0.5 * k.j4 * (SECOND_ORDER.w[0] + SECOND_ORDER.w[1] * cos_i * cos_i) / eta.powi(7);
        Self {
            k,
            eta,
            sin_i,
            cos_i,
            rates: steady_rates(&k, e, cos_i),
            tide,
            precession: node * (k.precession * eta * sin_i * sin_tilt),
            steady_squeeze: -sin_i * sin_i * (7.5 * tide[0][2].re + zonal),
        }
    }

    /// Those of −3(j·n)² + 15(e·n)², of the precession, and of J4 and J2².
    fn waves(&self) -> [Wave; 35] {
        let Self { eta, sin_i: s, cos_i: c, ref tide, .. } = *self;
        let (rocking, ahead, back) = (7.5 - 4.5 * eta * eta, 0.5 * (1.0 + c), 0.5 * (1.0 - c));
        from_fn(|index| {
            let (n, opposite) = (index % 5, 4 - index % 5);
            let if_steady = |size: Complex<f64>| if n == 2 { size } else { Complex::ZERO };
            let (p, m, size) = match index / 5 {
                0 => {
                    (0.0, 1.0, tide[1][n] * Complex::I * (2.0 * rocking * s * c) + if_steady(self.precession))
                }
                1 => (0.0, 2.0, tide[2][n] * (0.5 * rocking * s * s)),
                2 => (2.0, 2.0, tide[2][n] * (7.5 * ahead * ahead)),
                3 => (2.0, 1.0, tide[1][n] * Complex::I * (-15.0 * s * ahead)),
                4 if n == 2 => (2.0, 0.0, self.steady_squeeze.into()),
                4 => (2.0, 0.0, tide[0][n] * (-7.5 * s * s)),
                5 => (2.0, -1.0, tide[1][opposite].conj() * Complex::I * (-15.0 * s * back)),
                _ => (2.0, -2.0, tide[2][opposite].conj() * (7.5 * back * back)),
            };
            let l = n as f64 - 2.0;
            let divisor =
                p * self.rates.perigee + m * self.rates.node + l * MOON_NODE_RATE_DEG_DAY.to_radians();
            let shift = size / divisor;
            Wave { p, m, l, size, shift, amplitude: shift.norm_sqr().sqrt(), divisor }
        })
    }

    /// The second derivatives of J2's potential by the actions.
    fn curvatures(&self) -> [f64; 3] {
        [12.0 - 90.0 * self.cos_i.powi(2), 30.0 * self.cos_i, -6.0].map(|x| x * self.k.j2 / self.eta.powi(5))
    }

    /// That of a wave's pendulum and, where p is 2, of the band in which e = 0 is unstable.
    fn half_width_rad_day(&self, &Wave { p, m, size, .. }: &Wave, e: f64) -> f64 {
        let ([gg, gh, hh], size) = (self.curvatures(), size.norm_sqr().sqrt());
        let curvature = (p * p * gg + 2.0 * p * m * gh + m * m * hh).abs();
        2.0 * (curvature * size).sqrt() * if p == 0.0 { 1.0 } else { e } + 2.0 * p * size
    }

    /// Bounds on the errors of e and of cos i, and on e itself.
    fn remainder(&self, waves: &[Wave], free: f64, forced: f64) -> [f64; 3] {
        let Self { eta, sin_i: s, cos_i: c, rates, .. } = *self;
        let reach = free + forced;
        let weight = |wave: &Wave| wave.amplitude * if wave.p == 0.0 { 1.0 } else { reach * reach };
        // The share by which the waves change e, and how far they and J3 move the actions.
        let squeeze: f64 = waves.iter().map(|wave| wave.p * wave.amplitude).sum();
        let polar_swing: f64 = waves.iter().map(|wave| wave.m.abs() * weight(wave)).sum();
        let is_polar = c.abs() < POLAR_COSINE;
        let swings = [
            reach * (reach * squeeze + forced),
            if is_polar { polar_swing.min(WIDEST_POLAR_SWING) } else { polar_swing },
        ];
        let [gg, gh, hh] = self.curvatures();
        let detuning =
            |p: f64, m: f64| swings[0] * (p * gg + m * gh).abs() + swings[1] * (p * gh + m * hh).abs();
        let resizing = (swings[0] + swings[1]) * (1.0 + 1.0 / (s * s)) / eta;

        // J3 and J2's share of the perigee's rate change alike with i, so that the frozen e follows sin i.
        let beyond_j2 = 1.0 - 3.0 * self.k.j2 * (5.0 * c * c - 1.0) / (eta.powi(4) * rates.perigee);
        let by_eta = ((gg / rates.perigee).abs() + 1.0 + 1.0 / (s * s)) / eta;
        let by_polar = (gh * beyond_j2 / rates.perigee).abs() + (c.abs() + swings[1]) / (s * s);
        let mut of_e = forced * (swings[0] * by_eta + swings[1] * by_polar);
        let mut of_cos_i = 0.0;
        let left_out = 10.0 * self.k.hexadecapole / self.k.moon.max(f64::MIN_POSITIVE);
        for wave in waves {
            let share =
                detuning(wave.p, wave.m) / wave.divisor.abs() + resizing + 0.5 * wave.p * squeeze + left_out;
            of_cos_i += wave.m.abs() * weight(wave) * share;
            of_e += reach * wave.p * wave.amplitude * share;
            // With the frozen eccentricity, a wave in 2ω makes one in ω, which is left in.
            if wave.p != 0.0 && wave.divisor != 2.0 * rates.perigee {
                of_e += forced * wave.amplitude * (wave.divisor / (wave.divisor - rates.perigee)).abs();
            }
        }
        [SAFETY * of_e, SAFETY * (of_cos_i + reach * of_e * c.abs()) / eta, reach * (1.0 + squeeze)]
    }
}
