//! Fits attribution's weights to fragments whose designators are hidden, and to objects that really lacked one.

use super::identified::identified_later;
use super::reliability::{Class, Fit, by_probability};
use super::sample::Sample;
use crate::calibration::{ATTRIBUTION, AttributionWeights};
use crate::family::{
    Attribution, Family, FittedCloud, Grouping, ObjectHistory, Population, Sameness, attribute, carry_ids,
    reconcile,
};
use crate::progress::{Cancelled, Progress};
use crate::stats::minimise;
use rayon::prelude::*;

/// One fragment in this many is hidden.
const HIDDEN_ONE_IN: usize = 10;
const KINDS: [&str; 2] = ["hidden", "unidentified"];
/// The latter are what attribution is for, but only some dozens are ever identified, so each counts for many.
const WEIGHTS: [f64; 2] = [1.0, 25.0];

/// A catalogue, fitted with some designators hidden.
struct Trial<'a> {
    population: Population,
    clouds: Vec<FittedCloud>,
    families: Vec<Family>,
    /// Of each of the [`KINDS`]: the objects, what can explain them, and their true launches.
    cases: [Vec<(&'a ObjectHistory, Attribution, &'a str)>; 2],
}

impl<'a> Trial<'a> {
    fn new(
        Sample { population: whole, .. }: &'a Sample,
        later: &'a Population,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let identified = whole.fragments.iter().filter_map(|object| Some((object, whole.launch(object.id)?)));
        let asked = [identified.step_by(HIDDEN_ONE_IN).collect(), identified_later(whole, later)];
        let mut population = Population::default();
        for mut filing in whole.filings.iter().cloned() {
            let Some(history) = whole.history(filing.object.id) else { continue };
            if asked[0].binary_search_by_key(&history.id, |(object, _)| object.id).is_ok() {
                (filing.object.designator, filing.object.name) = (None, "TBA".into());
            }
            population.push(filing, history.clone());
        }
        let mut clouds = population.find_clouds(Grouping::Mixture, &mut |_, _| [None; 2], progress)?;
        carry_ids(&mut clouds, &[], Sameness::Strict, 0);
        let mut families: Vec<Family> =
            reconcile(&clouds, &population).into_iter().map(|one| one.family).collect();
        families.sort_by_key(|family| family.id);
        let mut cases = [Vec::new(), Vec::new()];
        for (cases, asked) in cases.iter_mut().zip(asked) {
            let (objects, mut truths): (Vec<_>, _) =
                (asked.iter().map(|&(object, _)| object).collect(), asked.iter());
            attribute(&objects, &clouds, &population, progress, |_, attribution| {
                cases.extend(truths.next().map(|&(object, launch)| (object, attribution, launch)));
            })?;
        }
        Ok(Self { population, clouds, families, cases })
    }

    /// For each case of a kind, the probability of each answer, best first, and whether it is right.
    fn answers(&self, kind: usize, weights: &AttributionWeights) -> Vec<Vec<(f64, bool)>> {
        let families: Vec<&Family> = self.families.iter().collect();
        let answers = self.cases[kind].par_iter().map(|(object, attribution, launch)| {
            let origins = attribution.origins(object, (&self.clouds, &families), &self.population, weights);
            origins.iter().map(|origin| (origin.probability, origin.launch == *launch)).collect()
        });
        answers.collect()
    }
}

pub fn fit(
    fitted: &[Sample],
    checked: &[Sample],
    later: &Population,
    progress: &Progress,
) -> Result<Fit, Cancelled> {
    let [fitted, checked] = [fitted, checked].map(|samples| {
        samples.iter().map(|sample| Trial::new(sample, later, progress)).collect::<Result<Vec<_>, _>>()
    });
    let (fitted, checked) = (fitted?, checked?);
    let weights =
        |logs: [f64; 2]| AttributionWeights { shed_by_intact: logs[0].exp(), tempering: logs[1].exp() };
    let loss = |logs| {
        let each = |answers: Vec<(f64, bool)>| {
            let none = 1.0 - answers.iter().map(|(probability, _)| probability).sum::<f64>();
            -answers
                .iter()
                .find(|(_, is_right)| *is_right)
                .map_or(none, |&(probability, _)| probability)
                .max(1e-9)
                .ln()
        };
        let of_kind = |kind: usize| {
            fitted.iter().flat_map(|trial| trial.answers(kind, &weights(logs))).map(each).sum::<f64>()
        };
        WEIGHTS[0] * of_kind(0) + WEIGHTS[1] * of_kind(1)
    };
    let (used, new) = (ATTRIBUTION, weights(minimise([0.0; 2], loss)));
    let check = |weights: AttributionWeights| {
        let of_kind = |(kind, name): (usize, &str)| {
            let firsts = checked
                .iter()
                .flat_map(|trial| trial.answers(kind, &weights))
                .filter_map(|answers| answers.first().copied());
            let classes = by_probability(firsts).into_iter();
            classes
                .map(|class| Class { name: format!("{name}, {}", class.name), ..class })
                .collect::<Vec<_>>()
        };
        KINDS.into_iter().enumerate().flat_map(of_kind).collect()
    };
    Ok(Fit {
        constant: "ATTRIBUTION",
        cases: fitted.iter().flat_map(|trial| &trial.cases).map(Vec::len).sum(),
        values: vec![
            ("shed_by_intact", used.shed_by_intact, new.shed_by_intact),
            ("tempering", used.tempering, new.tempering),
        ],
        reliability: [used, new].map(check),
    })
}
