//! Windowed time averages of an integration that is made in legs, so that it can be lengthened at no loss.
//!
//! Under the window (4x(1 − x))⁴ the average of a quasi-periodic signal converges as 1/T⁵, not 1/T. That
//! window is a polynomial of degree 8, so a leg need only keep its signals' integrals against the nine
//! Lagrange polynomials of nine nodes: the integral under any window follows from its values at those nodes.

use crate::dynamics::{Lanes, Observer, State, Task, cross, dot};
use fearless_simd::prelude::*;
use std::array::from_fn;
use std::f64::consts::{PI, SQRT_2};
use std::sync::LazyLock;

/// The same for every leg of every orbit, so that SIMD batches are always full.
pub const LEG_STEPS: usize = 256;
const NODE_COUNT: usize = 9;

/// Chebyshev's extreme points, as shares of a leg.
static NODES: LazyLock<[f64; NODE_COUNT]> =
    LazyLock::new(|| from_fn(|m| (0.5 * PI * m as f64 / (NODE_COUNT - 1) as f64).sin().powi(2)));

/// The midpoint rule's weights on each odd step, times each Lagrange polynomial.
static WEIGHTS: LazyLock<[[f64; NODE_COUNT]; LEG_STEPS / 2]> = LazyLock::new(|| {
    let lagrange = |m: usize, x: f64| -> f64 {
        NODES
            .iter()
            .filter(|&&other| other != NODES[m])
            .map(|other| (x - other) / (NODES[m] - other))
            .product()
    };
    from_fn(|n| from_fn(|m| lagrange(m, (2 * n + 1) as f64 / LEG_STEPS as f64) * 2.0 / LEG_STEPS as f64))
});

/// What is kept of one leg.
#[derive(Debug, Clone, Copy, Default)]
pub struct Leg {
    pub days: f64,
    /// At each node, the integrals of e, i, the node's rate, the perigee's rate and 1.
    integrals: [[f64; 5]; NODE_COUNT],
    pub largest_e: f64,
}

impl Leg {
    /// A leg into the past as the same leg made forwards. The nodes are symmetric.
    pub fn reversed(&self) -> Self {
        let integrals = from_fn(|m| self.integrals[NODE_COUNT - 1 - m].map(|integral| -integral));
        Self { days: -self.days, integrals, ..*self }
    }
}

pub fn span_days(legs: &[Leg]) -> f64 {
    legs.iter().map(|leg| leg.days).sum()
}

#[derive(Debug, Clone, Copy)]
pub struct Averages {
    pub e: f64,
    pub i_rad: f64,
    pub node_rad_day: f64,
    pub perigee_rad_day: f64,
}

impl Averages {
    /// Under a window between two times, counted from the start of the first leg.
    pub fn of(legs: &[Leg], from_days: f64, to_days: f64) -> Self {
        let (mut sums, mut start_days, scale) = ([0.0; 5], -from_days, (to_days - from_days).recip());
        let nodes = &*NODES;
        for leg in legs {
            if start_days + leg.days > 0.0 && start_days * scale < 1.0 {
                for (node, integrals) in nodes.iter().zip(&leg.integrals) {
                    let x = (start_days + node * leg.days) * scale;
                    let weight = (x * (1.0 - x)).max(0.0).powi(4);
                    sums.iter_mut().zip(integrals).for_each(|(sum, integral)| *sum += weight * integral);
                }
            }
            start_days += leg.days;
        }
        let [e, i_rad, node_rad_day, perigee_rad_day, _] = sums.map(|sum| sum / sums[4]);
        Self { e, i_rad, node_rad_day, perigee_rad_day }
    }
}

/// Turns integrations of [`LEG_STEPS`] steps into legs.
pub struct Recorder(&'static [[f64; NODE_COUNT]; LEG_STEPS / 2]);

#[derive(Clone, Copy)]
pub struct Sums<S: Simd> {
    /// The pole of the Laplace plane, about which the orbit's pole turns.
    laplace: [Lanes<S>; 3],
    /// J3's forced eccentricity, about which the eccentricity turns, divided by sin i.
    frozen: Lanes<S>,
    integrals: [[Lanes<S>; 4]; NODE_COUNT],
    largest_e: Lanes<S>,
}

impl Observer for Recorder {
    type Sums<S: Simd> = Sums<S>;
    type Output = Leg;

    fn new(_: usize) -> Self {
        Self(&WEIGHTS)
    }

    #[inline(always)]
    fn begin<S: Simd>(simd: S, tasks: &[Task]) -> Sums<S> {
        let zero = Lanes::<S>::splat(simd, 0.0);
        let (mut laplace, mut frozen) = ([zero; 3], zero);
        for (n, task) in tasks.iter().enumerate() {
            let (k, eta) = (task.strengths, task.start.j.norm());
            let pole = k.laplace_pole(eta);
            (laplace[1][n], laplace[2][n], frozen[n]) =
                (pole.y, pole.z, k.frozen_eccentricity(eta).clamp(-1.0, 1.0));
        }
        Sums { laplace, frozen, integrals: [[zero; 4]; NODE_COUNT], largest_e: zero }
    }

    #[inline(always)]
    fn observe<S: Simd>(&self, sums: &mut Sums<S>, step: usize, state: &State<S>, rates: &State<S>) {
        if step.is_multiple_of(2) {
            return;
        }
        let (j, e) = ([state[0], state[1], state[2]], [state[3], state[4], state[5]]);
        let (dj, de) = ([rates[0], rates[1], rates[2]], [rates[3], rates[4], rates[5]]);
        let across_squared = j[0].mul_add(j[0], j[1] * j[1]);
        let eta_squared = j[2].mul_add(j[2], across_squared);
        let (eta, eccentricity) = (eta_squared.sqrt(), dot::<S>(e, e).sqrt());
        let folded = arctangent::<S>(across_squared.sqrt() / (eta + j[2].abs())) * 2.0;
        let inclination = j[2].simd_lt(0.0).select(-folded + PI, folded);
        sums.largest_e = sums.largest_e.max(eccentricity);

        let along_pole = dot::<S>(sums.laplace, j);
        let node = dot::<S>(sums.laplace, cross::<S>(j, dj))
            / ((eta_squared - along_pole * along_pole).abs() + 1e-24);
        // The free eccentricity turns about the normal at ω̇ + Ω̇ cos i.
        let lean = sums.frozen * j[2];
        let free =
            [lean.mul_add(j[0], e[0]), lean.mul_add(j[1], e[1]), lean.mul_add(j[2], e[2]) - sums.frozen];
        let change = [lean.mul_add(dj[0], de[0]), lean.mul_add(dj[1], de[1]), lean.mul_add(dj[2], de[2])];
        let size = dot::<S>(free, free) + 1e-24;
        let perigee = (dot::<S>(j, cross::<S>(free, change)) - node * along_pole * size) / (size * eta);
        let signals = [eccentricity, inclination, node, perigee];
        for (integrals, &weight) in sums.integrals.iter_mut().zip(&self.0[step / 2]) {
            for n in 0..4 {
                integrals[n] = signals[n].mul_add(weight, integrals[n]);
            }
        }
    }

    fn finish<S: Simd>(sums: &Sums<S>, lane: usize, task: &Task) -> Leg {
        static OF_ONE: LazyLock<[f64; NODE_COUNT]> =
            LazyLock::new(|| from_fn(|m| WEIGHTS.iter().map(|weights| weights[m]).sum()));
        let (days, steps) = (task.span_days, LEG_STEPS as f64);
        let integrals = from_fn(|m| {
            let [e, i, node, perigee] = sums.integrals[m].map(|sum| sum[lane]);
            [e * days, i * days, node * steps, perigee * steps, OF_ONE[m] * days]
        });
        Leg { days, integrals, largest_e: sums.largest_e[lane] }
    }
}

/// atan x = 2 Σ (−1)ᵏ r²ᵏ⁺¹ T₂ₖ₊₁(x)/(2k + 1) with r = √2 − 1, for |x| ≤ 1; good to 1e-10.
#[inline(always)]
fn arctangent<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const TERMS: [f64; 12] = {
        let (mut terms, mut power, mut k) = ([0.0; 12], 2.0 * (SQRT_2 - 1.0), 0);
        while k < terms.len() {
            terms[k] = power / (2 * k + 1) as f64;
            power *= -(SQRT_2 - 1.0) * (SQRT_2 - 1.0);
            k += 1;
        }
        terms
    };
    // Clenshaw's recurrence on the odd Chebyshev polynomials.
    let (twice_t2, zero) = ((x * x).mul_add(4.0, -2.0), Lanes::<S>::splat(x.token(), 0.0));
    let (mut b, mut previous) = (zero, zero);
    for term in TERMS.into_iter().rev() {
        (b, previous) = (twice_t2.mul_add(b, -previous + term), b);
    }
    x * (b - previous)
}
