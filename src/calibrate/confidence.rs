//! Fits a family's confidence to whether it is of one launch.

use super::reliability::{Fit, by_probability};
use super::sample::Sample;
use crate::calibration::CONFIDENCE;
use crate::stats::{logistic, logistic_regression};

/// The share of its identified members that makes a family one launch's.
const PURE: f64 = 0.8;

fn cases(samples: &[Sample]) -> Vec<(Vec<f64>, bool)> {
    Sample::cases(samples, |sample, cloud| {
        Some((cloud.terms.confidence.clone(), sample.main_launch(cloud)?.1 >= PURE))
    })
}

pub fn fit(fitted: &[Sample], checked: &[Sample]) -> Fit {
    let (fitted, checked) = (cases(fitted), cases(checked));
    let weights = [CONFIDENCE.map(|(_, weight)| weight).to_vec(), logistic_regression(&fitted)];
    let check = |weights: Vec<f64>| {
        let stated =
            |terms: &[f64]| logistic(terms.iter().zip(&weights).map(|(term, weight)| term * weight).sum());
        by_probability(checked.iter().map(|(terms, is_pure)| (stated(terms), *is_pure)))
    };
    Fit {
        constant: "CONFIDENCE",
        cases: fitted.len(),
        values: CONFIDENCE.iter().zip(&weights[1]).map(|(&(name, used), &new)| (name, used, new)).collect(),
        reliability: weights.map(check),
    }
}
