//! Fits attribution's weights to fragments whose designators are hidden, and to objects that really lacked one.

use super::identified::identified_later;
use super::reliability::{Class, Fit, by_probability};
use super::sample::Sample;
use crate::calibration::{ATTRIBUTION, AttributionWeights};
use crate::family::{Attribution, ObjectHistory, Population, attribute};
use crate::progress::{Cancelled, Progress};
use crate::stats::minimise;

/// One fragment in this many is hidden.
const HIDDEN_ONE_IN: usize = 5;
const KINDS: [&str; 2] = ["hidden", "unidentified"];
/// The latter are what attribution is for, but only some dozens are ever identified, so each counts for many.
const WEIGHTS: [f64; 2] = [1.0, 50.0];

/// An object's candidates, and which of them is right, if any.
type Case = (Attribution, Option<usize>);

/// Of each of the [`KINDS`].
fn cases(samples: &[Sample], later: &Population, progress: &Progress) -> Result<[Vec<Case>; 2], Cancelled> {
    let mut cases = [Vec::new(), Vec::new()];
    for Sample { population, .. } in samples {
        let identified =
            population.fragments.iter().filter_map(|object| Some((object, population.launch(object.id)?)));
        for (cases, asked) in cases
            .iter_mut()
            .zip([identified.step_by(HIDDEN_ONE_IN).collect(), identified_later(population, later)])
        {
            let (objects, launches): (Vec<&ObjectHistory>, Vec<&str>) = asked.into_iter().unzip();
            for (attribution, launch) in attribute(&objects, population, progress)?.into_iter().zip(launches)
            {
                let right = attribution.candidates.iter().position(|origin| origin.launch == launch);
                cases.push((attribution, right));
            }
        }
    }
    Ok(cases)
}

pub fn fit(
    fitted: &[Sample],
    checked: &[Sample],
    later: &Population,
    progress: &Progress,
) -> Result<Fit, Cancelled> {
    let (fitted, checked) = (cases(fitted, later, progress)?, cases(checked, later, progress)?);
    let weights = |logs: [f64; 3]| {
        let [none_of_these, shed_by_intact, tempering] = logs.map(f64::exp);
        AttributionWeights { none_of_these, shed_by_intact, tempering }
    };
    let loss = |logs| {
        let each = |(attribution, right): &Case| {
            let probabilities = attribution.probabilities(&weights(logs));
            -right.map_or(1.0 - probabilities.iter().sum::<f64>(), |n| probabilities[n]).max(1e-9).ln()
        };
        fitted.iter().zip(WEIGHTS).map(|(cases, weight)| weight * cases.iter().map(each).sum::<f64>()).sum()
    };
    let (used, new) = (ATTRIBUTION, weights(minimise([0.0; 3], loss)));
    let check = |weights: AttributionWeights| {
        let first_answer = |(attribution, right): &Case| {
            let probabilities = attribution.probabilities(&weights).into_iter().enumerate();
            probabilities.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(n, stated)| (stated, Some(n) == *right))
        };
        let of_kind = |(kind, cases): (&'static str, &Vec<Case>)| {
            let classes = by_probability(cases.iter().filter_map(first_answer));
            classes.into_iter().map(move |class| Class { name: format!("{kind}, {}", class.name), ..class })
        };
        KINDS.into_iter().zip(&checked).flat_map(of_kind).collect()
    };
    Ok(Fit {
        constant: "ATTRIBUTION",
        cases: fitted.iter().map(Vec::len).sum(),
        values: vec![
            ("none_of_these", used.none_of_these, new.none_of_these),
            ("shed_by_intact", used.shed_by_intact, new.shed_by_intact),
            ("tempering", used.tempering, new.tempering),
        ],
        reliability: [used, new].map(check),
    })
}
