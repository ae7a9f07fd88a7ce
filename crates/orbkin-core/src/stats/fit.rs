//! Small fits: logistic regression, and a search for the least value of any function.

use nalgebra::{DMatrix, DVector};

/// The variance of the normal prior on each weight, which keeps separable data from driving one to infinity.
const PRIOR_VARIANCE: f64 = 4.0;
const NEWTON_STEPS: usize = 30;
/// The search ends when its step is smaller than this.
const FINEST_STEP: f64 = 1e-3;

pub fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The most probable weights, given each case's terms and outcome. Empty without cases.
pub fn logistic_regression(cases: &[(Vec<f64>, bool)]) -> Vec<f64> {
    let width = cases.first().map_or(0, |(terms, _)| terms.len());
    let mut weights = DVector::zeros(width);
    for _ in 0..NEWTON_STEPS {
        let mut curvature = DMatrix::identity(width, width) / PRIOR_VARIANCE;
        let mut gradient = &weights / PRIOR_VARIANCE;
        for (terms, outcome) in cases {
            let terms = DVector::from_column_slice(terms);
            let probability = logistic(terms.dot(&weights));
            gradient += &terms * (probability - f64::from(*outcome));
            curvature += &terms * terms.transpose() * (probability * (1.0 - probability));
        }
        let Some(factors) = curvature.cholesky() else { break };
        weights -= factors.solve(&gradient);
    }
    weights.iter().copied().collect()
}

/// Compass search (Hooke and Jeeves 1961) from `start`, with a first step of 1 in each coordinate.
pub fn minimise<const N: usize>(start: [f64; N], cost: impl Fn([f64; N]) -> f64) -> [f64; N] {
    let (mut best, mut least, mut step) = (start, cost(start), 1.0);
    while step > FINEST_STEP {
        let before = least;
        for (axis, sign) in (0..N).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut trial = best;
            trial[axis] += sign * step;
            let value = cost(trial);
            if value < least - 1e-9 * least.abs() {
                (best, least) = (trial, value);
            }
        }
        step /= if least < before { 1.0 } else { 2.0 };
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_are_the_log_odds_of_two_large_groups() {
        let cases: Vec<_> = (0..4000)
            .map(|n| if n < 2000 { (vec![1.0, 0.0], n % 4 == 0) } else { (vec![1.0, 1.0], n % 5 != 0) })
            .collect();
        let weights = logistic_regression(&cases);
        assert!(
            (weights[0] + 3.0_f64.ln()).abs() < 0.01 && (weights[1] - 12.0_f64.ln()).abs() < 0.01,
            "{weights:?}"
        );
    }

    #[test]
    fn the_search_finds_the_bottom_of_a_tilted_bowl() {
        let [x, y] = minimise([0.0; 2], |[x, y]| (x - 2.5).powi(2) + 3.0 * (x + y + 1.2).powi(2));
        assert!((x - 2.5).abs() < 0.02 && (y + 3.7).abs() < 0.02, "{x} {y}");
    }
}
