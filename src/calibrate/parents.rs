//! Fits the probability of each candidate parent to the recorded ones.

use super::reliability::{Fit, by_probability};
use super::sample::Sample;
use crate::calibration::PARENT;
use crate::family::{Cloud, RecordedBreakup, parent_probabilities};
use crate::stats::minimise;

/// The variance of the normal prior on each weight, which bounds those that few cases bear on.
const PRIOR_VARIANCE: f64 = 16.0;

/// Each candidate's terms, and whether it is a recorded parent.
type Case = (Vec<Vec<f64>>, Vec<bool>);

fn case(sample: &Sample, cloud: &Cloud, events: &[RecordedBreakup]) -> Option<Case> {
    let launch = sample.launch_led_by(cloud)?;
    let recorded = events.iter().filter(|event| event.launch.as_deref() == Some(launch));
    let parents: Vec<_> = recorded.filter_map(|event| event.parent_id).collect();
    let candidates = cloud.terms.parents.iter().map(|(id, terms)| (terms.clone(), parents.contains(id)));
    (!parents.is_empty()).then(|| candidates.unzip())
}

pub fn fit(fitted: &[Sample], checked: &[Sample], events: &[RecordedBreakup]) -> Fit {
    let [fitted, checked] =
        [fitted, checked].map(|samples| Sample::cases(samples, |sample, cloud| case(sample, cloud, events)));
    let loss = |weights: [f64; PARENT.len()]| {
        let each = |(terms, right): &Case| {
            let probabilities = parent_probabilities(terms, &weights);
            let of_right: f64 =
                probabilities.iter().zip(right).filter(|(_, right)| **right).map(|(p, _)| p).sum();
            -(if right.contains(&true) { of_right } else { 1.0 - probabilities.iter().sum::<f64>() })
                .max(1e-12)
                .ln()
        };
        fitted.iter().map(each).sum::<f64>()
            + weights.iter().map(|weight| weight * weight).sum::<f64>() / (2.0 * PRIOR_VARIANCE)
    };
    let used = PARENT.map(|(_, weight)| weight);
    let new = minimise(used, loss);
    let check = |weights: [f64; PARENT.len()]| {
        by_probability(checked.iter().filter_map(|(terms, right)| {
            parent_probabilities(terms, &weights)
                .into_iter()
                .zip(right.iter().copied())
                .max_by(|a, b| a.0.total_cmp(&b.0))
        }))
    };
    Fit {
        constant: "PARENT",
        cases: fitted.len(),
        values: PARENT.iter().zip(new).map(|(&(name, used), new)| (name, used, new)).collect(),
        reliability: [used, new].map(check),
    }
}
