//! The radial half of the likelihood: within their planes, a cloud's orbits all cross at one radius and angle.

use crate::orbit::cis;
use nalgebra::Complex;
use serde::{Deserialize, Serialize};

/// The share of true members whose angles are simply wrong.
pub const OUTLIERS: f64 = 0.02;
/// A TLE's noise: no cloud's radii agree better, as a share of the radius.
const LEAST_RADIAL_SCALE: f64 = 2e-4;
/// Marks down an orbit by the square of how many widths it falls short of the radius.
const SHORTFALL_WEIGHT: f64 = 0.1;
/// The first guess uses orbits with this share of the greatest weight, whose perigee is known to this variance.
const SURE_WEIGHT: f64 = 0.3;
const SURE_VARIANCE_RAD2: f64 = 0.5;
/// It needs this many of them, and takes at most that many.
const FEWEST: usize = 5;
const MOST: usize = 60;
/// And tries directions this far apart.
const TRIAL_STEP_DEG: u32 = 10;
/// A step is linear only within this turn and this factor on the radius.
const LONGEST_TURN_RAD: f64 = 0.2;
const LARGEST_FACTOR: f64 = 1.25;

/// Where, within their planes, the orbits cross.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Crossing {
    /// The argument of latitude.
    pub angle_rad: f64,
    pub radius_km: f64,
    pub scale_km: f64,
}

/// One orbit in its plane, with its drag adjusted to what its node asks for.
pub struct Conic {
    pub e: Complex<f64>,
    pub semi_latus_km: f64,
    /// Variances of the radius from drag, and of the perigee's direction.
    pub height_variance: f64,
    pub angle_variance: f64,
}

/// The best of a few multiples of a positive value.
pub fn climb(value: f64, least: f64, most: f64, fit: impl Fn(f64) -> f64) -> f64 {
    let trials = [1.0, 0.5, 0.8, 1.25, 2.0]
        .map(|factor| (value * factor).clamp(least, most))
        .map(|trial| (trial, fit(trial)));
    trials
        .into_iter()
        .reduce(|best, trial| if trial.1 > best.1 { trial } else { best })
        .map_or(value, |best| best.0)
}

impl Conic {
    /// 1/r = (1 + e cos(θ − ω))/p, in the direction cis θ.
    fn radius_km(&self, direction: Complex<f64>) -> f64 {
        self.semi_latus_km / (1.0 + (self.e * direction.conj()).re).max(1e-3)
    }
}

impl Crossing {
    /// The orbit's mean offset from the radius and its swing about that, both linear in 1/r, and the width
    /// of its miss.
    fn reach_km(&self, conic: &Conic) -> (f64, f64, f64) {
        let gain = self.radius_km / conic.semi_latus_km;
        let swing = self.radius_km * gain * conic.e.norm_sqr().sqrt();
        let width =
            (self.scale_km.powi(2) + conic.height_variance + 0.5 * swing * swing * conic.angle_variance)
                .sqrt();
        (self.radius_km * (gain - 1.0), swing, width)
    }

    fn miss_km(&self, conic: &Conic, direction: Complex<f64>) -> f64 {
        self.radius_km * (self.radius_km / conic.radius_km(direction) - 1.0)
    }

    /// The density of the miss over its density for a perigee in any direction, which is Cauchy's
    /// convolved with the arcsine law. An orbit that never reaches the radius is marked down.
    pub fn ratio(&self, conic: &Conic) -> f64 {
        let (offset, swing, width) = self.reach_km(conic);
        let miss = self.miss_km(conic, cis(self.angle_rad));
        let square = Complex::new(offset, width).powi(2) - swing * swing;
        let size = square.norm_sqr().sqrt();
        let anywhere = (0.5 * (size - square.re)).max(1e-12 * size).sqrt() / size;
        let short = (offset.abs() - swing).max(0.0) / width;
        width / (width * width + miss * miss) / anywhere / (1.0 + SHORTFALL_WEIGHT * short * short)
    }

    pub fn fit(conics: &[(Conic, f64)], before: Option<Crossing>) -> Option<Crossing> {
        let heaviest = conics.iter().map(|(_, w)| *w).fold(0.0, f64::max);
        let sure: Vec<&Conic> = conics
            .iter()
            .filter(|(c, w)| *w > SURE_WEIGHT * heaviest && c.angle_variance < SURE_VARIANCE_RAD2)
            .map(|(c, _)| c)
            .collect();
        if sure.len() < FEWEST {
            return None;
        }
        let stride = sure.len().div_ceil(MOST);
        let at_angle = |angle_rad: f64| {
            let direction = Complex::cis(angle_rad);
            let mut radii: Vec<f64> =
                sure.iter().step_by(stride).map(|conic| conic.radius_km(direction)).collect();
            let middle = radii.len() / 2;
            let radius_km = *radii.select_nth_unstable_by(middle, f64::total_cmp).1;
            // The geometric mean of the misses, each raised by a ten-thousandth of the radius.
            let spread =
                radii.iter().map(|r| ((r - radius_km).abs() / radius_km * 1e4 + 1.0).ln()).sum::<f64>()
                    / radii.len() as f64;
            Crossing { angle_rad, radius_km, scale_km: spread.exp() * radius_km * 1e-4 }
        };
        let tried = (0..360 / TRIAL_STEP_DEG)
            .map(|n| f64::from(n * TRIAL_STEP_DEG).to_radians())
            .chain(before.map(|b| b.angle_rad))
            .map(at_angle);
        let mut best =
            tried.min_by(|a, b| (a.scale_km / a.radius_km).total_cmp(&(b.scale_km / b.radius_km)))?;
        for _ in 0..3 {
            best.step(conics);
        }
        let fit = |scale_km: f64| {
            conics.iter().map(|(c, w)| w * (OUTLIERS + Crossing { scale_km, ..best }.ratio(c)).ln()).sum()
        };
        let least_km = best.radius_km * LEAST_RADIAL_SCALE;
        let scale_km = climb(before.map_or(best.scale_km, |b| b.scale_km), least_km, best.radius_km, fit);
        Some(Crossing { scale_km, ..best })
    }

    /// A reweighted least-squares step in the angle and the radius.
    fn step(&mut self, conics: &[(Conic, f64)]) {
        let direction = Complex::cis(self.angle_rad);
        let [mut total, mut x, mut y, mut xx, mut xy] = [1e-300, 0.0, 0.0, 0.0, 0.0];
        for (conic, weight) in conics {
            let miss = self.miss_km(conic, direction);
            let by_angle = self.radius_km.powi(2) / conic.semi_latus_km * (conic.e * direction.conj()).im;
            let weight = weight / (self.reach_km(conic).2.powi(2) + miss * miss);
            total += weight;
            x += weight * by_angle;
            y += weight * miss;
            xx += weight * by_angle * by_angle;
            xy += weight * by_angle * miss;
        }
        let turn =
            (-(xy - x * y / total) / (xx - x * x / total + 1.0)).clamp(-LONGEST_TURN_RAD, LONGEST_TURN_RAD);
        self.angle_rad += turn;
        self.radius_km /=
            (1.0 + (y + turn * x) / total / self.radius_km).clamp(LARGEST_FACTOR.recip(), LARGEST_FACTOR);
    }
}
