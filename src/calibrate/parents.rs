//! Fits the probability of each candidate parent to the recorded ones.

use super::reliability::{Fit, by_probability};
use super::sample::Sample;
use crate::calibration::{LAUNCH_PARENT, PARENT};
use crate::family::{FittedCloud, RecordedBreakup, launch_parent_terms, parent_probabilities};
use crate::orbit::ObjectId;
use crate::stats::minimise;

/// The terms that are log-likelihoods. In theory their weights are 1, and few cases bear on some of them.
const LOG_LIKELIHOODS: [&str; 8] =
    ["perigee", "apogee", "inclination", "heights_shared", "node", "radius", "along_track", "velocity"];

/// The mean and the variance of the normal prior on a term's weight.
fn prior(name: &str) -> (f64, f64) {
    if LOG_LIKELIHOODS.contains(&name) { (1.0, 0.25) } else { (0.0, 16.0) }
}

/// Each candidate's terms, and whether it is a recorded parent.
type Case = (Vec<Vec<f64>>, Vec<bool>);

fn case(launch: &str, candidates: &[(ObjectId, Vec<f64>)], events: &[RecordedBreakup]) -> Option<Case> {
    let recorded = events.iter().filter(|event| event.launch.as_deref() == Some(launch));
    let parents: Vec<_> = recorded.filter_map(|event| event.parent_id).collect();
    let candidates = candidates.iter().map(|(id, terms)| (terms.clone(), parents.contains(id)));
    (!parents.is_empty()).then(|| candidates.unzip())
}

pub fn fit(fitted: &[Sample], checked: &[Sample], events: &[RecordedBreakup]) -> Fit {
    let of_cloud = |sample: &Sample, cloud: &FittedCloud| {
        case(sample.launch_led_by(cloud)?, &cloud.terms.parents, events)
    };
    logit("PARENT", PARENT, [fitted, checked].map(|samples| Sample::cases(samples, of_cloud)))
}

pub fn fit_with_launch(fitted: &[Sample], checked: &[Sample], events: &[RecordedBreakup]) -> Fit {
    let of_sample = |sample: &Sample| -> Vec<Case> {
        let of_cloud = |cloud: &FittedCloud| {
            case(&cloud.launch()?.to_string(), &launch_parent_terms(cloud, &sample.population), events)
        };
        sample.labelled.iter().filter_map(of_cloud).collect()
    };
    logit(
        "LAUNCH_PARENT",
        LAUNCH_PARENT,
        [fitted, checked].map(|samples| samples.iter().flat_map(of_sample).collect()),
    )
}

fn logit<const N: usize>(
    constant: &'static str,
    in_use: [(&'static str, f64); N],
    [fitted, checked]: [Vec<Case>; 2],
) -> Fit {
    let loss = |weights: [f64; N]| {
        let each = |(terms, right): &Case| {
            let probabilities = parent_probabilities(terms, &weights);
            let of_right: f64 =
                probabilities.iter().zip(right).filter(|(_, right)| **right).map(|(p, _)| p).sum();
            -(if right.contains(&true) { of_right } else { 1.0 - probabilities.iter().sum::<f64>() })
                .max(1e-12)
                .ln()
        };
        let penalty =
            |((mean, variance), weight): ((f64, f64), f64)| (weight - mean).powi(2) / (2.0 * variance);
        let priors = in_use.map(|(name, _)| prior(name));
        fitted.iter().map(each).chain(priors.into_iter().zip(weights).map(penalty)).sum::<f64>()
    };
    let used = in_use.map(|(_, weight)| weight);
    let new = minimise(used, loss);
    let check = |weights: [f64; N]| {
        by_probability(checked.iter().filter_map(|(terms, right)| {
            parent_probabilities(terms, &weights)
                .into_iter()
                .zip(right.iter().copied())
                .max_by(|a, b| a.0.total_cmp(&b.0))
        }))
    };
    Fit {
        constant,
        cases: fitted.len(),
        values: in_use.iter().zip(new).map(|(&(name, used), new)| (name, used, new)).collect(),
        reliability: [used, new].map(check),
    }
}
