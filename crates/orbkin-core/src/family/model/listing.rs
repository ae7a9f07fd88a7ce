//! When fragments were first listed. A cloud's first listings bunch after its break-up, so they tell apart clouds
//! whose orbits overlap.

/// A cohort spans this many days, which covers the ages of the sets in one catalogue.
const SPAN_DAYS: f64 = 120.0;
/// And holds this many fragments, or else goes on.
const FEWEST: usize = 4;
/// A family's cohorts are drawn towards the sky's with the weight of this many fragments.
const PRIOR_WEIGHT: f64 = 2.0;

/// A sky's fragments, classed by the date of their first listing.
#[derive(Debug, Clone)]
pub struct Cohorts {
    /// The last date of each, in days since J2000, and its share of the fragments.
    ends_days: Vec<f64>,
    shares: Vec<f64>,
}

impl Cohorts {
    pub fn new(mut listed_days: Vec<f64>) -> Self {
        listed_days.extend(listed_days.is_empty().then_some(0.0));
        listed_days.sort_by(f64::total_cmp);
        let (mut ends_days, mut shares, mut rest) = (Vec::new(), Vec::new(), &listed_days[..]);
        // From the newest back, since a catalogue's stale sets trail behind its date.
        while let Some(&end_days) = rest.last() {
            let start = rest
                .partition_point(|&days| days < end_days - SPAN_DAYS)
                .min(rest.len().saturating_sub(FEWEST));
            let start = if start < FEWEST { 0 } else { start };
            ends_days.insert(0, end_days);
            shares.insert(0, (rest.len() - start) as f64 / listed_days.len() as f64);
            rest = &rest[..start];
        }
        Self { ends_days, shares }
    }

    pub fn of(&self, listed_days: f64) -> usize {
        self.ends_days.partition_point(|&end| end < listed_days).min(self.shares.len().saturating_sub(1))
    }

    /// For each cohort, how much likelier it is among these members, each a cohort and a weight, than in the sky.
    /// One member is taken off every count (Ney, Essen and Kneser 1994), so that none is evidence for itself.
    pub fn ratios(&self, members: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut counts = vec![0.0; self.shares.len()];
        members.for_each(|(cohort, weight)| counts[cohort] += weight);
        let prior = PRIOR_WEIGHT;
        let total = counts.iter().sum::<f64>() + prior;
        let spare = prior + counts.iter().map(|count| count.min(1.0)).sum::<f64>();
        counts
            .iter()
            .zip(&self.shares)
            .map(|(count, share)| ((count - 1.0).max(0.0) / share + spare) / total)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_are_a_distribution_and_one_catalogue_says_nothing() {
        let days: Vec<f64> = (0..100).map(|n| f64::from(n / 25 * 365 + n % 25)).collect();
        let cohorts = Cohorts::new(days.clone());
        let ratios = cohorts.ratios(days[20..50].iter().map(|&days| (cohorts.of(days), 1.0)));
        assert!((ratios.iter().sum::<f64>() / 4.0 - 1.0).abs() < 1e-12 && ratios[1] > 3.0 && ratios[3] < 0.2);
        assert_eq!(Cohorts::new(days[..25].to_vec()).ratios([(0, 1.0); 9].into_iter()), [1.0]);
    }
}
