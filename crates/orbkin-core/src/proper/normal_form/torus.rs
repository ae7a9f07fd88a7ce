//! Series evaluated on one torus of the normal form: at an instant, or on average.

use super::chart::Point;
use super::jet::Jet;
use super::series::{Domain, Harmonic, Series};
use nalgebra::Complex;
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// The n-th of these samples has the angles 2πn/SAMPLES times `LATTICE`, a rank-1 rule chosen by search
/// so that no low harmonic is mistaken for a constant.
const SAMPLES: usize = 1024;
const LATTICE: [i32; 4] = [1, 405, 281, 986];

static ROOTS: LazyLock<Vec<Complex<f64>>> =
    LazyLock::new(|| (0..SAMPLES / 2).map(|n| Complex::cis(TAU * n as f64 / SAMPLES as f64)).collect());

/// The old z and w on a torus, as Fourier series in its four angles.
#[derive(Debug, Clone)]
pub struct Torus([Vec<(Harmonic, f64)>; 2]);

impl Torus {
    /// The torus on which the new z and w have these radii.
    pub fn new(variables: &[Series; 2], radii: [f64; 2], domain: &Domain, degree: usize) -> Self {
        let offsets = Jet::monomials([0, 1].map(|n| radii[n] * radii[n] - domain.actions[n]));
        Self(variables.each_ref().map(|series| {
            series
                .terms()
                .iter()
                .map(|t| (t.harmonic, t.coefficient.at(&offsets, degree) * t.monomial(radii)))
                .collect()
        }))
    }

    pub fn at(&self, angles_rad: [f64; 4]) -> Point {
        let reach = self.0.iter().flatten().flat_map(|(k, _)| k.map(i8::unsigned_abs)).max().unwrap_or(0);
        let powers = angles_rad.map(|angle| {
            let turn = Complex::cis(angle);
            std::iter::successors(Some(Complex::<f64>::ONE), |power| Some(power * turn))
                .take(usize::from(reach) + 1)
                .collect::<Vec<_>>()
        });
        let wave =
            |n: usize, k: i8| if k < 0 { powers[n][-k as usize].conj() } else { powers[n][k as usize] };
        self.0.each_ref().map(|terms| {
            terms
                .iter()
                .map(|&(k, size)| wave(0, k[0]) * wave(1, k[1]) * (wave(2, k[2]) * wave(3, k[3])) * size)
                .sum()
        })
    }

    /// Bounds on |z| and |w|.
    pub fn radii(&self) -> [f64; 2] {
        self.0.each_ref().map(|terms| terms.iter().map(|(_, size)| size.abs()).sum())
    }

    /// Points that cover the torus evenly. Away from resonance, an average over them is one over time.
    pub fn samples(&self) -> impl Iterator<Item = Point> {
        self.on_lattice(LATTICE, |_| Complex::ONE)
    }

    /// Points that cover evenly the part of it where k·θ is `angle_rad` times k's entry `moving`.
    pub fn section(&self, kept: Harmonic, moving: usize, angle_rad: f64) -> impl Iterator<Item = Point> {
        let k = kept.map(i32::from);
        let mut lattice = LATTICE.map(|step| step * k[moving]);
        lattice[moving] = -(0..4).filter(|&n| n != moving).map(|n| k[n] * LATTICE[n]).sum::<i32>();
        self.on_lattice(lattice, move |harmonic| Complex::cis(f64::from(harmonic[moving]) * angle_rad))
    }

    /// `phase` is that of each harmonic at the first point.
    fn on_lattice(
        &self,
        lattice: [i32; 4],
        phase: impl Fn(Harmonic) -> Complex<f64>,
    ) -> impl Iterator<Item = Point> {
        let [z, w] = self.0.each_ref().map(|terms| {
            let mut values = vec![Complex::ZERO; SAMPLES];
            for &(harmonic, size) in terms {
                let frequency: i32 = harmonic.iter().zip(lattice).map(|(&k, step)| i32::from(k) * step).sum();
                values[frequency.rem_euclid(SAMPLES as i32) as usize] += phase(harmonic) * size;
            }
            synthesise(&mut values);
            values
        });
        z.into_iter().zip(w).map(<Point>::from)
    }
}

/// Turns Fourier coefficients into values by Gentleman and Sande's FFT, and leaves those in bit-reversed order.
fn synthesise(values: &mut [Complex<f64>]) {
    for half in (0..SAMPLES.ilog2()).rev().map(|level| 1 << level) {
        for block in values.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for ((a, b), root) in low.iter_mut().zip(high).zip(ROOTS.iter().step_by(SAMPLES / (2 * half))) {
                (*a, *b) = (*a + *b, (*a - *b) * root);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_are_the_series_on_the_lattice() {
        let torus = Torus([vec![([1, 0, 0, 0], 1.0), ([-1, 2, 0, 1], 0.3)], vec![([0, 1, -1, 0], 0.5)]]);
        for (place, sample) in torus.samples().enumerate() {
            let n = (place as u32).reverse_bits() >> (32 - SAMPLES.ilog2());
            let expected =
                torus.at(LATTICE.map(|step| TAU * f64::from(n) * f64::from(step) / SAMPLES as f64));
            assert!((sample[0] - expected[0]).norm() + (sample[1] - expected[1]).norm() < 1e-10);
        }
    }
}
