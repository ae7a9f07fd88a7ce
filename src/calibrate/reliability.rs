//! The outcome of a fit: its values, and how often what they predict comes true.

/// The classes of a reliability table part at these probabilities.
const EDGES: [f64; 6] = [0.0, 0.2, 0.5, 0.8, 0.9, 1.01];

/// The share of cases that a stated interval should hold.
pub const COVERAGE: f64 = 0.9;

/// The quantile loss (Koenker and Bassett 1978) of a bound on an error, in logs so that each case counts alike.
pub fn quantile_loss(error: f64, bound: f64) -> f64 {
    let excess = (error.max(1e-12) / bound).ln();
    excess * (COVERAGE - f64::from(excess < 0.0))
}

pub struct Fit {
    /// The constant in `calibration.rs`.
    pub constant: &'static str,
    pub cases: usize,
    /// Each value's name, the value in use, and the fitted one.
    pub values: Vec<(&'static str, f64, f64)>,
    /// On the catalogues that were held out: with the values in use, and with the fitted ones.
    pub reliability: [Vec<Class>; 2],
}

/// One row of a reliability table.
#[derive(Debug, PartialEq)]
pub struct Class {
    pub name: String,
    pub cases: usize,
    /// The mean stated probability, and the share that came true.
    pub stated: f64,
    pub observed: f64,
}

impl Class {
    /// `None` without cases.
    pub fn of(name: String, cases: impl Iterator<Item = (f64, bool)>) -> Option<Self> {
        let (stated, outcomes): (Vec<f64>, Vec<bool>) = cases.unzip();
        let (cases, hits) = (stated.len(), outcomes.into_iter().filter(|&outcome| outcome).count());
        let (stated, observed) = (stated.iter().sum::<f64>() / cases as f64, hits as f64 / cases as f64);
        (cases > 0).then_some(Self { name, cases, stated, observed })
    }
}

/// Classes of stated probabilities, each given with its outcome.
pub fn by_probability(cases: impl Iterator<Item = (f64, bool)>) -> Vec<Class> {
    let cases: Vec<_> = cases.collect();
    let class = |edges: &[f64]| {
        let within = cases.iter().copied().filter(|(stated, _)| (edges[0]..edges[1]).contains(stated));
        Class::of(format!("{:.1} to {:.1}", edges[0], edges[1]), within)
    };
    EDGES.windows(2).filter_map(class).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_those_worked_by_hand() {
        let classes = by_probability([(0.1, false), (1.0, true), (0.9, false)].into_iter());
        let rows: Vec<_> = classes.iter().map(|c| (c.name.as_str(), c.cases, c.stated, c.observed)).collect();
        assert_eq!(rows, [("0.0 to 0.2", 1, 0.1, 0.0), ("0.9 to 1.0", 2, 0.95, 0.5)]);
    }
}
