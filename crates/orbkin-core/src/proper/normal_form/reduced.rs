//! A resonant normal form as a system of one degree of freedom, and its closed paths.
//!
//! The form depends on one angle, σ = k·θ, so the actions move along k. One of them, A, and σ/kₙ are a canonical pair,
//! where kₙ is that action's part of k. The variable x = √A e^(iσ/kₙ) is regular where A vanishes.

use super::jet::Polynomial;
use super::series::{Domain, Harmonic, Series};
use nalgebra::Complex;

/// The most that the velocity changes in one step, as a share of itself.
const LARGEST_CHANGE: f64 = 0.15;
/// Only a path that is all but the separatrix needs more.
const MOST_STEPS: usize = 3000;
/// The origin may be an equilibrium, from which a real orbit is never exactly no distance.
const LEAST_RADIUS: f64 = 1e-6;

pub struct Reduced {
    pub kept: Harmonic,
    /// Which action is A: 0 for I and 1 for J.
    pub moving: usize,
    /// The actions where A is 0, and their derivatives by A.
    base: [f64; 2],
    direction: [f64; 2],
    /// The A about which the coefficients are expanded.
    reference: f64,
    /// What the Moon's node and the Sun add to the rate of σ/kₙ.
    forced_rad_day: f64,
    /// For each multiple m of k, its term is f(A) r^|m kₒ| Re x^(m kₙ), where r is the other variable's radius.
    terms: Vec<(i32, Polynomial)>,
}

/// A point of a path.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    pub days: f64,
    pub x: Complex<f64>,
    pub velocity: Complex<f64>,
    /// The argument of x, with no jumps.
    pub angle_rad: f64,
}

impl Reduced {
    /// The system on the line through `actions`. `form` must hold only multiples of `kept`.
    pub fn new(form: &Series, domain: &Domain, kept: Harmonic, forcing: [f64; 2], actions: [f64; 2]) -> Self {
        // The one that would vanish first.
        let moving =
            usize::from(actions[1] * f64::from(kept[0].abs()) < actions[0] * f64::from(kept[1].abs()));
        let moving = if kept[moving] == 0 { 1 - moving } else { moving };
        let kept = kept.map(|k| k * kept[moving].signum());
        let k = kept.map(|k| f64::from(k) / f64::from(kept[moving]));
        let (direction, reference) = ([k[0], k[1]], domain.actions[moving]);
        let base = [0, 1].map(|n| actions[n] - direction[n] * actions[moving]);
        let offsets = [0, 1].map(|n| base[n] + direction[n] * reference - domain.actions[n]);
        let terms = form.terms().iter().filter(|term| term.harmonic[moving] >= 0).map(|term| {
            let multiple = i32::from(term.harmonic[moving] / kept[moving]);
            let with_conjugate = if multiple == 0 { 1.0 } else { 2.0 };
            (multiple, (term.coefficient * with_conjugate).along(offsets, direction))
        });
        let forced_rad_day = k[2] * forcing[0] + k[3] * forcing[1];
        Self { kept, moving, base, direction, reference, forced_rad_day, terms: terms.collect() }
    }

    /// I and J.
    pub fn actions(&self, x: Complex<f64>) -> [f64; 2] {
        [0, 1].map(|n| self.base[n] + self.direction[n] * x.norm_sqr())
    }

    /// The point with this value of A and of σ.
    pub fn point(&self, action: f64, sigma_rad: f64) -> Complex<f64> {
        Complex::from_polar(action.sqrt().max(LEAST_RADIUS), sigma_rad / f64::from(self.kept[self.moving]))
    }

    /// dx/dt = i ∂K/∂x̄. Not finite where the other action is negative.
    fn velocity(&self, x: Complex<f64>) -> Complex<f64> {
        let other = 1 - self.moving;
        let (other_action, [own_k, other_k]) =
            (self.actions(x)[other], [self.moving, other].map(|n| i32::from(self.kept[n].abs())));
        let (other_radius, offset) = (other_action.sqrt(), x.norm_sqr() - self.reference);
        let by_other = if other_k == 0 { 0.0 } else { 0.5 * self.direction[other] / other_action };
        let (mut turn, mut push) = (self.forced_rad_day, Complex::<f64>::ZERO);
        for (multiple, coefficient) in &self.terms {
            let ([value, slope], power) = (coefficient.with_slope(offset), multiple * own_k);
            if power == 0 {
                turn += slope;
            } else {
                let lower = x.powi(power - 1) * other_radius.powi(multiple * other_k);
                turn += (slope + value * by_other * f64::from(multiple * other_k)) * (lower * x).re;
                push += lower.conj() * (0.5 * value * f64::from(power));
            }
        }
        Complex::<f64>::I * (x * turn + push)
    }

    /// By the classical Runge–Kutta method.
    fn step(&self, from: &Station, days: f64) -> Station {
        let second = self.velocity(from.x + from.velocity * (0.5 * days));
        let third = self.velocity(from.x + second * (0.5 * days));
        let fourth = self.velocity(from.x + third * days);
        let x = from.x + (from.velocity + (second + third) * 2.0 + fourth) * (days / 6.0);
        let angle_rad = from.angle_rad + (x * from.x.conj()).arg();
        Station { days: from.days + days, x, velocity: self.velocity(x), angle_rad }
    }

    /// One period from `x`. `None` if the path leaves the range of the actions, or does not close.
    pub fn path(&self, x: Complex<f64>) -> Option<Vec<Station>> {
        let first = Station { days: 0.0, x, velocity: self.velocity(x), angle_rad: x.arg() };
        let ahead = |station: &Station| ((station.x - x) * first.velocity.conj()).re;
        let (mut path, mut last) = (vec![first], first);
        let mut days = 0.01 * (x / first.velocity).norm();
        for _ in 0..MOST_STEPS {
            let next = self.step(&last, days);
            let stride = (next.x - last.x).norm_sqr();
            let change = ((next.velocity - last.velocity).norm_sqr() / last.velocity.norm_sqr())
                .max(stride / last.x.norm_sqr())
                .sqrt();
            let change = if next.velocity.is_nan() || change.is_nan() { f64::INFINITY } else { change };
            days *= (0.8 * LARGEST_CHANGE / change).clamp(0.2, 1.5);
            if change > LARGEST_CHANGE {
                continue;
            }
            if ahead(&last) < 0.0 && ahead(&next) >= 0.0 && (next.x - x).norm_sqr() < 4.0 * stride {
                let speed = (first.velocity * first.velocity.conj()).re;
                let rough = self.step(&last, -ahead(&last) / speed);
                path.push(self.step(&rough, -ahead(&rough) / speed));
                return Some(path);
            }
            let [action_i, action_j] = self.actions(next.x);
            if action_i >= 1.0 || action_j >= 2.0 * (1.0 - action_i) {
                return None;
            }
            path.push(next);
            last = next;
        }
        None
    }

    /// `count` points of a path, at equal times.
    pub fn evenly<'a>(&'a self, path: &'a [Station], count: usize) -> impl Iterator<Item = Station> + 'a {
        (0..count).map(move |n| {
            let days = path[path.len() - 1].days * n as f64 / count as f64;
            let before = &path[path.partition_point(|station| station.days <= days).max(1) - 1];
            self.step(before, days - before.days)
        })
    }
}
