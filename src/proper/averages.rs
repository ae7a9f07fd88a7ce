//! Windowed time averages of an integration, gathered as it runs.

use crate::dynamics::{Lanes, Observer, State, Task, cross, dot};
use fearless_simd::prelude::*;
use std::f64::consts::{PI, SQRT_2};

/// Steps between samples; the steps are much finer than any period that matters.
const STRIDE: usize = 2;
/// The early and late windows cover this share of the span.
const PART: f64 = 0.7;

/// The weights of three sin⁴ windows at each sample: over the whole span, its early part and its late part.
/// Under such a window the average of a quasi-periodic signal converges as 1/T⁵, not 1/T.
pub struct Windows(Vec<[f64; 3]>);

#[derive(Debug, Clone, Copy, Default)]
pub struct Averages {
    /// Whole, early and late.
    pub e: [f64; 3],
    pub i_rad: [f64; 3],
    pub node_rad_day: f64,
    pub perigee_rad_day: f64,
    pub largest_e: f64,
}

#[derive(Clone, Copy)]
pub struct Sums<S: Simd> {
    /// The pole of the Laplace plane, about which the orbit's pole turns.
    laplace: [Lanes<S>; 3],
    /// J3's forced eccentricity, about which the eccentricity turns, divided by sin i.
    frozen: Lanes<S>,
    e: [Lanes<S>; 3],
    i: [Lanes<S>; 3],
    node: Lanes<S>,
    perigee: Lanes<S>,
    largest_e: Lanes<S>,
}

impl Observer for Windows {
    type Sums<S: Simd> = Sums<S>;
    type Output = Averages;

    fn new(steps: usize) -> Self {
        let window = |x: f64| if (0.0..1.0).contains(&x) { (PI * x).sin().powi(4) } else { 0.0 };
        let at = |x: f64| [window(x), window(x / PART), window((1.0 - x) / PART)];
        let mut weights: Vec<_> =
            (0..=steps / STRIDE).map(|n| at((n * STRIDE) as f64 / steps as f64)).collect();
        for k in 0..3 {
            let total: f64 = weights.iter().map(|w| w[k]).sum();
            weights.iter_mut().for_each(|w| w[k] /= total);
        }
        Self(weights)
    }

    #[inline(always)]
    fn begin<S: Simd>(simd: S, tasks: &[Task]) -> Sums<S> {
        let zero = Lanes::<S>::splat(simd, 0.0);
        let (mut laplace, mut frozen) = ([zero; 3], zero);
        for (n, task) in tasks.iter().enumerate() {
            let (k, eta) = (task.strengths, task.start.j.norm());
            let pole = k.laplace_pole(eta);
            (laplace[1][n], laplace[2][n], frozen[n]) = (pole.y, pole.z, k.frozen_eccentricity(eta));
        }
        Sums { laplace, frozen, e: [zero; 3], i: [zero; 3], node: zero, perigee: zero, largest_e: zero }
    }

    #[inline(always)]
    fn observe<S: Simd>(&self, sums: &mut Sums<S>, step: usize, state: &State<S>, rates: &State<S>) {
        if !step.is_multiple_of(STRIDE) {
            return;
        }
        let weights = self.0[step / STRIDE];
        let (j, e) = ([state[0], state[1], state[2]], [state[3], state[4], state[5]]);
        let (dj, de) = ([rates[0], rates[1], rates[2]], [rates[3], rates[4], rates[5]]);
        let across_squared = j[0].mul_add(j[0], j[1] * j[1]);
        let eta_squared = j[2].mul_add(j[2], across_squared);
        let (eta, eccentricity) = (eta_squared.sqrt(), dot::<S>(e, e).sqrt());
        let folded = arctangent::<S>(across_squared.sqrt() / (eta + j[2].abs())) * 2.0;
        let inclination = j[2].simd_lt(0.0).select(-folded + PI, folded);
        for (k, weight) in weights.into_iter().enumerate() {
            sums.e[k] = eccentricity.mul_add(weight, sums.e[k]);
            sums.i[k] = inclination.mul_add(weight, sums.i[k]);
        }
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
        sums.node = node.mul_add(weights[0], sums.node);
        sums.perigee = perigee.mul_add(weights[0], sums.perigee);
    }

    fn finish<S: Simd>(sums: &Sums<S>, lane: usize, task: &Task) -> Averages {
        Averages {
            e: sums.e.map(|sum| sum[lane]),
            i_rad: sums.i.map(|sum| sum[lane]),
            node_rad_day: sums.node[lane] / task.step_days(),
            perigee_rad_day: sums.perigee[lane] / task.step_days(),
            largest_e: sums.largest_e[lane],
        }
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
