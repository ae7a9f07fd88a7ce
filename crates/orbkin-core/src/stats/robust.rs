//! Location, scale and outliers, by estimators that a few wild values cannot move.

/// The standard deviation of a normal law, in median absolute deviations.
const SIGMA_PER_MAD: f64 = 1.482_602_218_505_602;

/// A normal value lies further from its mean than this, in standard deviations, with probability 0.001.
const OUTLIER_SIGMAS: f64 = 3.290_526_731_491_9;

/// Interpolates linearly between order statistics, in linear time. Reorders `values`; `None` if there are none.
pub fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let position = share.clamp(0.0, 1.0) * values.len().checked_sub(1)? as f64;
    let (_, &mut below, rest) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let above = rest.iter().copied().reduce(f64::min).filter(|_| position.fract() > 0.0);
    Some(above.map_or(below, |above| below + position.fract() * (above - below)))
}

/// Reorders `values`; `None` if there are none.
pub fn median(values: &mut [f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// The median absolute deviation from the median, unscaled.
pub fn mad(values: &[f64]) -> Option<f64> {
    let mut work = values.to_vec();
    let centre = median(&mut work)?;
    work.iter_mut().for_each(|x| *x = (*x - centre).abs());
    median(&mut work)
}

/// The positions of the values whose two-sided probability is under 0.001, in the normal law that has
/// the sample's median and median absolute deviation. Where most values are equal there are none.
pub fn outliers(values: &[f64]) -> Vec<usize> {
    let (Some(centre), Some(spread)) = (median(&mut values.to_vec()), mad(values).filter(|&m| m > 0.0))
    else {
        return Vec::new();
    };
    (0..values.len())
        .filter(|&k| (values[k] - centre).abs() > OUTLIER_SIGMAS * SIGMA_PER_MAD * spread)
        .collect()
}

/// At most `most` items, from the first on.
pub fn evenly_spaced<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    let count = items.len().min(most);
    (0..count).map(|n| items[n * items.len() / count]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::scattered;

    #[test]
    fn estimators_match_numpy_and_scipy() {
        let mut x = scattered(f64::sin, 1.0, 1.0, 0.0, 40);
        for (share, expected) in [(0.1, -0.932_460_66), (0.5, -0.253_620_17), (0.9, 0.936_778_3)] {
            assert!((quantile(&mut x, share).unwrap() - expected).abs() < 1e-8);
        }
        assert!((mad(&x).unwrap() - 0.552_776_305_070_961).abs() < 1e-14);
        assert_eq!((median(&mut []), median(&mut [3.0])), (None, Some(3.0)));
    }

    #[test]
    fn a_huge_outlier_does_not_hide_a_modest_one() {
        let mut x = scattered(f64::sin, 1.0, 1.0, 0.0, 40);
        x.extend([5.0, -1e9]);
        assert_eq!(outliers(&x), [40, 41]);
        assert!(outliers(&[1.0, 1.0, 1.0, 2.0]).is_empty());
    }
}
