//! Pearson's correlation and the two-sample Kolmogorov-Smirnov test.

use std::f64::consts::{PI, TAU};

/// Samples up to this size get an exact p-value.
const LARGEST_EXACT: usize = 10_000;

/// The correlation of paired values; `None` for fewer than two pairs, or where one side is constant.
pub fn pearson(x: &[f64], y: &[f64]) -> Option<f64> {
    let count = x.len().min(y.len());
    // Measured from the first value, a constant side has no variance at all, not a rounding error's worth.
    let centred = |values: &[f64]| {
        let mean = values[..count].iter().map(|v| v - values[0]).sum::<f64>() / count as f64;
        values[..count].iter().map(|v| v - values[0] - mean).collect::<Vec<_>>()
    };
    let dot = |u: &[f64], v: &[f64]| u.iter().zip(v).map(|(a, b)| a * b).sum::<f64>();
    let (x, y) = (centred(x), centred(y));
    let r = dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt();
    r.is_finite().then(|| r.clamp(-1.0, 1.0))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KolmogorovSmirnov {
    /// The largest gap between the two empirical distributions.
    pub distance: f64,
    /// The probability of a gap this large between independent samples of one continuous law.
    pub p_value: f64,
}

/// The two-sided test; `None` if a sample is empty.
pub fn kolmogorov_smirnov(x: &[f64], y: &[f64]) -> Option<KolmogorovSmirnov> {
    let sorted = |values: &[f64]| {
        let mut values = values.to_vec();
        values.sort_unstable_by(f64::total_cmp);
        values
    };
    let (x, y) = (sorted(x), sorted(y));
    let (m, n) = (x.len(), y.len());
    // In units of 1/(m n), in which every gap is a whole number.
    let gap_at = |v: &f64| (x.partition_point(|u| u <= v) * n).abs_diff(y.partition_point(|u| u <= v) * m);
    let gap = x.iter().chain(&y).map(gap_at).max().filter(|_| m > 0 && n > 0)?;
    let distance = gap as f64 / (m * n) as f64;
    let p_value = if m.max(n) <= LARGEST_EXACT {
        exact_tail(m, n, gap)
    } else {
        // Stephens's (1970) correction for a finite sample.
        let root = ((m * n) as f64 / (m + n) as f64).sqrt();
        kolmogorov_tail((root + 0.12 + 0.11 / root) * distance)
    };
    Some(KolmogorovSmirnov { distance, p_value })
}

/// The share of lattice paths from (0, 0) to (m, n) that reach |i n − j m| ≥ gap (Hodges 1958).
/// Counting those that leave the band, not those that stay, keeps tiny probabilities accurate.
fn exact_tail(m: usize, n: usize, gap: usize) -> f64 {
    let mut left = vec![0.0; n + 1];
    for i in 0..=m {
        for j in 0..=n {
            if (i * n).abs_diff(j * m) >= gap {
                left[j] = 1.0;
            } else if j > 0 {
                left[j] = (i as f64 * left[j] + j as f64 * left[j - 1]) / (i + j) as f64;
            }
        }
    }
    left[n]
}

/// Kolmogorov's limiting law, by whichever of its two series converges at once.
fn kolmogorov_tail(x: f64) -> f64 {
    if x < 0.1 {
        1.0
    } else if x < 1.0 {
        1.0 - TAU.sqrt() / x
            * [1.0, 3.0, 5.0].map(|k| (-(k * PI / x).powi(2) / 8.0).exp()).iter().sum::<f64>()
    } else {
        (1..=4).map(|k| -2.0 * (-1.0_f64).powi(k) * (-2.0 * (f64::from(k) * x).powi(2)).exp()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::scattered;

    #[test]
    fn pearson_matches_scipy() {
        let (x, y) = (scattered(f64::sin, 1.0, 1.0, 0.0, 40), scattered(f64::cos, 0.7, 1.2, 0.3, 40));
        assert!((pearson(&x, &y).unwrap() - 0.075_206_632_957_636_38).abs() < 1e-14);
        assert_eq!((pearson(&x, &[0.1; 40]), pearson(&[], &[])), (None, None));
    }

    /// The expected values are `scipy.stats.ks_2samp`'s.
    #[test]
    fn kolmogorov_smirnov_matches_scipy() {
        for (m, n, scale, shift, distance, p_value, tolerance) in [
            (40, 55, 1.2, 0.3, 0.363_636_363_636, 3.054_481_785_9e-3, 1e-9),
            (767, 767, 1.0, 0.05, 0.101_694_915_254, 7.118_881_255_86e-4, 1e-9),
            (767, 767, 1.0, 0.45, 0.324_641_460_235, 3.753_772_797_32e-36, 1e-9),
            (20_000, 15_000, 1.0, 0.002, 0.019_733_333_333, 2.489_718_9e-3, 0.01),
        ] {
            let (x, y) = (scattered(f64::sin, 1.0, 1.0, 0.0, m), scattered(f64::cos, 0.7, scale, shift, n));
            let test = kolmogorov_smirnov(&x, &y).unwrap();
            assert!((test.distance - distance).abs() < 1e-11, "{test:?}");
            assert!((test.p_value / p_value - 1.0).abs() < tolerance, "{test:?}");
        }
    }

    #[test]
    fn ties_count_together() {
        let rounded = |x: Vec<f64>| x.iter().map(|v| (v * 10.0).round() / 10.0).collect::<Vec<_>>();
        let x = rounded(scattered(f64::sin, 1.0, 1.0, 0.0, 767));
        let test = kolmogorov_smirnov(&x, &rounded(scattered(f64::cos, 0.7, 1.0, 0.05, 767))).unwrap();
        assert!((test.p_value / 8.718_050_233_3e-4 - 1.0).abs() < 1e-9, "{test:?}");
        assert_eq!(kolmogorov_smirnov(&x, &x), Some(KolmogorovSmirnov { distance: 0.0, p_value: 1.0 }));
        assert_eq!(kolmogorov_smirnov(&x, &[]), None);
    }
}
