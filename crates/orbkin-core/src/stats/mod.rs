//! Robust estimators, histograms, and comparisons of two samples. Values must be finite.

mod fit;
mod histogram;
mod robust;
mod two_samples;

pub use fit::{logistic, logistic_regression, minimise};
pub use histogram::Histogram;
pub use robust::{evenly_spaced, mad, median, outliers, quantile};
pub use two_samples::{KolmogorovSmirnov, kolmogorov_smirnov, pearson};

/// Scattered values that any language can reproduce: `scale · f(rate · k²) + shift` for k = 1 to `count`.
#[cfg(test)]
fn scattered(f: fn(f64) -> f64, rate: f64, scale: f64, shift: f64, count: u32) -> Vec<f64> {
    (1..=count).map(|k| f(f64::from(k * k) * rate) * scale + shift).collect()
}
