//! The weights of the Adams–Bashforth–Moulton method, and of the collocation that starts it.

use std::array::from_fn;
use std::sync::LazyLock;

/// Past derivatives kept. The method's order is one more.
pub const HISTORY: usize = 9;
/// The start spans this many steps on either side of the initial state.
pub const REACH: usize = HISTORY / 2;

pub struct Weights {
    /// On the history, oldest first; written twice so that a ring buffer can read it at any offset.
    pub predictor: [f64; 2 * HISTORY],
    pub corrector: [f64; 2 * HISTORY],
    /// The corrector's weight on the predicted derivative.
    pub newest: f64,
    /// Row n integrates from the middle node to node n.
    pub start: [[f64; HISTORY]; HISTORY],
}

pub static WEIGHTS: LazyLock<Weights> = LazyLock::new(|| {
    let last = HISTORY as f64 - 1.0;
    Weights {
        predictor: from_fn(|n| lagrange_integral(HISTORY, n % HISTORY, last, last + 1.0)),
        corrector: from_fn(|n| lagrange_integral(HISTORY + 1, n % HISTORY, last, last + 1.0)),
        newest: lagrange_integral(HISTORY + 1, HISTORY, last, last + 1.0),
        start: from_fn(|to| from_fn(|n| lagrange_integral(HISTORY, n, REACH as f64, to as f64))),
    }
});

/// The integral of the polynomial that is 1 at `node` and 0 at the other whole numbers below `nodes`.
fn lagrange_integral(nodes: usize, node: usize, from: f64, to: f64) -> f64 {
    // In powers of (t − from), with whole coefficients, so only the last sum is rounded.
    let (mut powers, mut scale) = (vec![1.0], 1.0);
    for other in (0..nodes).filter(|&other| other != node) {
        powers.insert(0, 0.0);
        for n in 0..powers.len() - 1 {
            powers[n] += (from - other as f64) * powers[n + 1];
        }
        scale *= node as f64 - other as f64;
    }
    (1..).zip(powers).map(|(n, c)| c * (to - from).powi(n) / f64::from(n)).sum::<f64>() / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_four_step_weights_are_the_textbook_ones() {
        for (node, expected) in [-9.0, 37.0, -59.0, 55.0].into_iter().enumerate() {
            assert!((lagrange_integral(4, node, 3.0, 4.0) * 24.0 - expected).abs() < 1e-12);
        }
    }
}
