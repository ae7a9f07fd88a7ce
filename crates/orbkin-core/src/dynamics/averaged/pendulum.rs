//! An angle in a periodic potential: whether it librates or circulates, how far and how fast.

use nalgebra::Complex;
use std::f64::consts::{PI, TAU};

/// Samples of one turn. A barrier narrower than their spacing is passed within the error of any real set.
const SAMPLES: usize = 180;
/// Points of the quadrature for a period.
const NODES: usize = 32;

/// How a resonant angle moves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum AngleMotion {
    /// From `centre_deg − amplitude_deg` to `centre_deg + amplitude_deg`, and back.
    Librates { centre_deg: f64, amplitude_deg: f64, period_days: f64 },
    /// At this mean rate.
    Circulates { deg_day: f64 },
}

/// An angle σ whose rate squared, in (rad/day)², is Re Σ cₘ e^(im(σ − σ₀)).
#[derive(Debug, Clone, Copy)]
pub struct Pendulum {
    pub start_rad: f64,
    pub rate_rad_day: f64,
    coefficients: [Complex<f64>; 5],
}

impl Pendulum {
    /// The first of the `coefficients` follows from the rate at the start.
    pub fn new(start_rad: f64, rate_rad_day: f64, mut coefficients: [Complex<f64>; 5]) -> Self {
        coefficients[0] = (rate_rad_day.powi(2) - coefficients[1..].iter().map(|c| c.re).sum::<f64>()).into();
        Self { start_rad, rate_rad_day, coefficients }
    }

    fn at(&self, phase: Complex<f64>) -> f64 {
        self.coefficients.iter().rev().fold(Complex::ZERO, |sum: Complex<f64>, c| sum * phase + c).re
    }

    /// Negative where the angle cannot go.
    pub fn rate_squared(&self, offset_rad: f64) -> f64 {
        self.at(Complex::cis(offset_rad))
    }

    /// The rate squared over one turn from the start, which is left out, in the direction of `sign`.
    fn samples(&self, sign: f64) -> impl Iterator<Item = f64> {
        let step = Complex::cis(sign * TAU / SAMPLES as f64);
        std::iter::successors(Some(step), move |phase| Some(phase * step))
            .take(SAMPLES)
            .map(|phase| self.at(phase))
    }

    /// The least and the greatest rate squared.
    pub fn extremes(&self) -> [f64; 2] {
        self.samples(1.0).fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
    }

    /// The offset at which the angle first turns back.
    fn turning_point_rad(&self, sign: f64) -> Option<f64> {
        let passed = self.samples(sign).position(|square| square <= 0.0)?;
        let [mut inside, mut outside] = [passed, passed + 1].map(|n| sign * TAU * n as f64 / SAMPLES as f64);
        for _ in 0..40 {
            let middle = 0.5 * (inside + outside);
            *if self.rate_squared(middle) > 0.0 { &mut inside } else { &mut outside } = middle;
        }
        Some(inside)
    }

    pub fn motion(&self) -> AngleMotion {
        let slowness = |square: f64| square.max(f64::MIN_POSITIVE).sqrt().recip();
        let Some((west, east)) = self.turning_point_rad(-1.0).zip(self.turning_point_rad(1.0)) else {
            let mean_rad_day = SAMPLES as f64 / self.samples(1.0).map(slowness).sum::<f64>();
            return AngleMotion::Circulates {
                deg_day: mean_rad_day.copysign(self.rate_rad_day).to_degrees(),
            };
        };
        // With σ = centre + amplitude cos u, the period 2∫dσ/σ̇ has no singularity at its ends.
        let (centre, amplitude) = (0.5 * (west + east), 0.5 * (east - west));
        let days_per_rad = |n: usize| {
            let (sin, cos) = (PI * (n as f64 + 0.5) / NODES as f64).sin_cos();
            amplitude * sin * slowness(self.rate_squared(centre + amplitude * cos))
        };
        AngleMotion::Librates {
            centre_deg: (self.start_rad + centre).to_degrees().rem_euclid(360.0),
            amplitude_deg: amplitude.to_degrees(),
            period_days: TAU * (0..NODES).map(days_per_rad).sum::<f64>() / NODES as f64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// σ̈ = −sin σ, from σ = 1.
    fn simple(rate: f64) -> AngleMotion {
        let mut coefficients = [Complex::ZERO; 5];
        coefficients[1] = 2.0 * Complex::cis(1.0);
        Pendulum::new(1.0, rate, coefficients).motion()
    }

    /// The complete elliptic integral K(m = 1/2) is 1.854074677.
    #[test]
    fn a_simple_pendulum_has_the_textbook_periods() {
        let AngleMotion::Librates { centre_deg, amplitude_deg, period_days } =
            simple((2.0 * 1.0_f64.cos()).sqrt())
        else {
            panic!("it has the energy to reach 90° and no more")
        };
        assert!(centre_deg.to_radians().sin().abs() < 1e-9 && (amplitude_deg - 90.0).abs() < 1e-6);
        assert!((period_days - 4.0 * 1.854_074_677).abs() < 1e-6);

        // At the bottom σ̇² = 4/m, and a turn takes 2 √m K(m).
        let AngleMotion::Circulates { deg_day } = simple(-(6.0 + 2.0 * 1.0_f64.cos()).sqrt()) else {
            panic!("it has the energy to pass the top")
        };
        assert!((-360.0 / deg_day - 2.0_f64.sqrt() * 1.854_074_677).abs() < 1e-6);
    }
}
