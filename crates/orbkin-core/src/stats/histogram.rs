//! Counts in equal bins.

#[derive(Debug, Clone, PartialEq)]
pub struct Histogram {
    pub low: f64,
    pub high: f64,
    pub counts: Vec<usize>,
}

impl Histogram {
    /// Each bin holds its lower edge, and the last its upper edge too. Values outside are left out.
    pub fn new(values: &[f64], low: f64, high: f64, bins: usize) -> Self {
        let mut counts = vec![0; bins.max(1)];
        let last = counts.len() - 1;
        for x in values.iter().filter(|x| (low..=high).contains(x)) {
            counts[(((x - low) / (high - low) * bins as f64) as usize).min(last)] += 1;
        }
        Self { low, high, counts }
    }

    /// The lower edge of a bin, which is the upper edge of the one before.
    pub fn edge(&self, bin: usize) -> f64 {
        self.low + (self.high - self.low) * bin as f64 / self.counts.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::scattered;

    #[test]
    fn counts_match_numpy() {
        let histogram = Histogram::new(&scattered(f64::sin, 1.0, 1.0, 0.0, 40), -1.0, 1.0, 5);
        assert_eq!(histogram.counts, [14, 7, 7, 3, 9]);
        assert_eq!(histogram.edge(5), 1.0);
        assert_eq!(Histogram::new(&[0.0, 1.0, 1.5], 0.0, 1.0, 2).counts, [1, 1]);
        assert_eq!(Histogram::new(&[2.0, 2.0], 2.0, 2.0, 2).counts, [2, 0]);
    }
}
