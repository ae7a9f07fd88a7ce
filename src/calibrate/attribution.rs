//! Fits attribution's weights to the launches of fragments whose designators are hidden.

use super::reliability::{Fit, by_probability};
use super::sample::Sample;
use crate::family::calibration::{ATTRIBUTION, AttributionWeights};
use crate::family::{Attribution, ObjectHistory, attribute};
use crate::progress::{Cancelled, Progress};
use crate::stats::minimise;

/// One fragment in this many is hidden.
const HIDDEN_ONE_IN: usize = 5;

/// An object's candidates, and which of them is right, if any.
type Case = (Attribution, Option<usize>);

fn cases(samples: &[Sample], progress: &Progress) -> Result<Vec<Case>, Cancelled> {
    let mut cases = Vec::new();
    for Sample { population, .. } in samples {
        let identified =
            population.fragments.iter().filter(|history| population.launch(history.id).is_some());
        let hidden: Vec<&ObjectHistory> = identified.step_by(HIDDEN_ONE_IN).collect();
        for (history, attribution) in hidden.iter().zip(attribute(&hidden, population, progress)?) {
            let launch = population.launch(history.id);
            let right = attribution.candidates.iter().position(|origin| Some(&*origin.launch) == launch);
            cases.push((attribution, right));
        }
    }
    Ok(cases)
}

pub fn fit(fitted: &[Sample], checked: &[Sample], progress: &Progress) -> Result<Fit, Cancelled> {
    let (fitted, checked) = (cases(fitted, progress)?, cases(checked, progress)?);
    let weights =
        |logs: [f64; 2]| AttributionWeights { none_of_these: logs[0].exp(), shed_by_intact: logs[1].exp() };
    let loss = |logs| {
        let each = |(attribution, right): &Case| {
            let probabilities = attribution.probabilities(&weights(logs));
            -right.map_or(1.0 - probabilities.iter().sum::<f64>(), |n| probabilities[n]).max(1e-9).ln()
        };
        fitted.iter().map(each).sum()
    };
    let (used, new) = (ATTRIBUTION, weights(minimise([0.0; 2], loss)));
    let check = |weights: AttributionWeights| {
        by_probability(checked.iter().filter_map(|(attribution, right)| {
            let probabilities = attribution.probabilities(&weights).into_iter().enumerate();
            probabilities.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(n, stated)| (stated, Some(n) == *right))
        }))
    };
    Ok(Fit {
        constant: "ATTRIBUTION",
        cases: fitted.len(),
        values: vec![
            ("none_of_these", used.none_of_these, new.none_of_these),
            ("shed_by_intact", used.shed_by_intact, new.shed_by_intact),
        ],
        reliability: [used, new].map(check),
    })
}
