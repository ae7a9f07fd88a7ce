//! Ranges and round ticks.

/// An interval of some width, with `low` below `high`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

/// Narrower than this share of its values, a range's ticks could not be told apart.
const NARROWEST: f64 = 1e-7;
/// Quantiles of a larger series are taken from an even sample of this size.
const SAMPLE: usize = 2048;

impl Range {
    /// Between two values in either order, widened if they all but coincide.
    pub fn new(one: f64, other: f64) -> Self {
        let (low, high) = (one.min(other).max(-1e12), one.max(other).min(1e12));
        let least = (NARROWEST * low.abs().max(high.abs())).max(1e-9);
        match high - low {
            width if width >= least => Self { low, high },
            width if width > 0.0 => Self { low, high: low + least },
            _ => {
                let half = if low == 0.0 { 0.5 } else { (1e-3 * low.abs()).max(least) };
                Self { low: low - half, high: low + half }
            }
        }
    }

    /// From the least to the greatest of the finite values.
    pub fn of_all(values: impl Iterator<Item = f64>) -> Option<Self> {
        let ends = values.filter(|v| v.is_finite()).map(|v| (v, v));
        ends.reduce(|(low, high), (v, _)| (low.min(v), high.max(v))).map(|(low, high)| Self::new(low, high))
    }

    /// Over the values that lie within half the central 90%'s width of that 90%.
    pub fn of_bulk(values: impl ExactSizeIterator<Item = f64>) -> Option<Self> {
        let stride = values.len().div_ceil(SAMPLE).max(1);
        let mut sample: Vec<f64> = values.step_by(stride).filter(|v| v.is_finite()).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let tail = (sample.len() + 10) / 20;
        let (&low, &high) = (sample.get(tail)?, sample.get(sample.len() - 1 - tail)?);
        let fence = 0.5 * (high - low);
        Self::of_all(sample.into_iter().filter(|v| (low - fence..=high + fence).contains(v)))
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// 0 at `low` and 1 at `high`.
    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / self.width()
    }

    /// The inverse of [`Range::share`].
    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.width()
    }

    /// With a margin, which does not take values that are never negative below zero.
    pub fn padded(self) -> Self {
        let low = self.at(-0.05);
        Self { low: if self.low >= 0.0 { low.max(0.0) } else { low }, high: self.at(1.05) }
    }

    /// About `most` labelled values or fewer, in steps of 1, 2 or 5 times a power of ten.
    pub fn ticks(self, most: usize) -> Vec<(f64, String)> {
        let least_step = self.width() / most.max(1) as f64;
        let power = 10_f64.powf(least_step.log10().floor());
        let steps = [0.2, 0.5, 1.0, 2.0, 5.0, 10.0].map(|factor| factor * power);
        let multiples =
            |step: f64| (self.low / step - 1e-9).ceil() as i64..=(self.high / step + 1e-9).floor() as i64;
        // One tick alone gives no scale, so a finer step is taken even if it crowds.
        let coarsest = steps.iter().position(|&step| step >= least_step).unwrap_or(5);
        let step = steps[..=coarsest].iter().rev().find(|&&step| multiples(step).nth(1).is_some());
        let step = *step.unwrap_or(&steps[0]);
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        multiples(step).map(|n| n as f64 * step).map(|v| (v, format!("{v:.decimals$}"))).collect()
    }
}

/// How an axis gets its range.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Extent {
    /// Fits each series but for its outliers.
    #[default]
    Bulk,
    All,
    Fixed(Range),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Axis {
    pub name: String,
    /// Empty for a pure number.
    pub unit: &'static str,
    pub extent: Extent,
}

impl Axis {
    pub fn new(name: impl Into<String>, unit: &'static str) -> Self {
        Self { name: name.into(), unit, extent: Extent::Bulk }
    }

    pub fn with(self, extent: Extent) -> Self {
        Self { extent, ..self }
    }

    /// `a (km)`.
    pub fn caption(&self) -> String {
        if self.unit.is_empty() { self.name.clone() } else { format!("{} ({})", self.name, self.unit) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn labels(low: f64, high: f64, most: usize) -> Vec<String> {
        Range::new(low, high).ticks(most).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(25_300.0, 30_900.0, 4), ["26000", "28000", "30000"]);
        assert_eq!(labels(-0.011, 0.031, 5), ["-0.01", "0.00", "0.01", "0.02", "0.03"]);
        assert_eq!(labels(98.61, 98.93, 2), ["98.7", "98.8", "98.9"]);
    }

    #[test]
    fn the_bulk_leaves_out_the_outliers_only() {
        let values: Vec<f64> = (0..100).map(f64::from).chain([1e6, f64::NAN]).collect();
        assert_eq!(Range::of_bulk(values.into_iter()), Some(Range::new(0.0, 99.0)));
        assert_eq!(Range::of_bulk([1.0, 9.0].into_iter()), Some(Range::new(1.0, 9.0)));
        assert_eq!(Range::of_bulk([].into_iter()), None);
    }

    proptest! {
        #[test]
        fn any_range_has_a_few_distinct_ticks(low in -1e9..1e9_f64, log_width in -14.0..10.0_f64, most in 0..12_usize) {
            let mut ticks = labels(low, low + 10_f64.powf(log_width), most);
            let count = ticks.len();
            ticks.dedup();
            prop_assert!(ticks.len() == count && (2..=14).contains(&count), "{ticks:?}");
        }
    }
}
