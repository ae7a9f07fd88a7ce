//! The likely launches of an unidentified object, read off the fitted mixture.
//!
//! The object's probability for each source goes to that source's launch or, if it has none, to its parents'. That of
//! the background is shared between the lone objects that may have shed it and "none of these".

use super::population::Population;
use crate::calibration::{ATTRIBUTION, AttributionWeights};
use crate::family::cloud::FittedCloud;
use crate::family::model::{
    Background, Cohorts, LabelShares, Labels, Launch, Mixture, Sky, Source, SourceModel, probabilities,
};
use crate::family::result::{Family, FamilyId};
use crate::family::run::MOST_IN_VIEW;
use crate::family::space::ObjectHistory;
use crate::orbit::{Epoch, ObjectId};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};

/// So many answers are given, if they have this probability.
const KEPT: usize = 5;
const LEAST_PROBABILITY: f64 = 0.005;

/// One launch as an answer for one object.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Origin {
    pub launch: String,
    /// What an object's answers leave of 1 is the probability of "none of these".
    pub probability: f64,
    /// The family by which it is an answer, and the number of its members; or none, if one of its objects may have shed it.
    pub family: Option<FamilyId>,
    pub fragments: usize,
    /// That of the family or of the object.
    pub name: String,
    /// The distance of the family's centre or of that object.
    pub nearest_m_s: f64,
    /// The family's date, and how much likelier its convergence makes the object's angles.
    pub convergence: Option<(Epoch, f64)>,
}

/// What can explain one object.
#[derive(Debug, Clone, Default)]
pub struct Attribution {
    /// Each cloud in reach: its index, its intensity, and the convergence's factor in that.
    sources: Vec<(usize, f64, f64)>,
    /// The nearest lone objects, each with its launch, whether it is intact, and the intensity of what it has shed.
    shed: Vec<(ObjectId, Launch, bool, f64)>,
    unrelated: f64,
    /// Its source and probability in the fit, if it was an unidentified member there.
    fitted: Option<(usize, f64)>,
}

impl Attribution {
    /// Every answer, best first. `families` are those of the clouds that it was made from, in their order.
    pub fn origins(
        &self,
        object: &ObjectHistory,
        (clouds, families): (&[FittedCloud], &[&Family]),
        population: &Population,
        weights: &AttributionWeights,
    ) -> Vec<Origin> {
        let shed = |&(_, _, is_intact, intensity): &(_, _, bool, f64)| {
            intensity * if is_intact { weights.shed_by_intact } else { 1.0 }
        };
        let background = self.unrelated + self.shed.iter().map(shed).sum::<f64>();
        let mut shares = probabilities(
            self.sources.iter().map(|&(_, intensity, _)| intensity),
            background,
            weights.tempering,
        );
        // A daily run had fewer fragments in view, and its probability stands.
        let place = self
            .fitted
            .and_then(|(k, stated)| Some((self.sources.iter().position(|source| source.0 == k)?, stated)));
        if let Some((place, stated)) = place.filter(|_| weights.tempering == ATTRIBUTION.tempering) {
            let factor = (1.0 - stated) / (1.0 - shares[place]).max(1e-12);
            shares.iter_mut().for_each(|share| *share *= factor);
            shares[place] = stated;
        }
        let of_background = (1.0 - shares.iter().sum::<f64>()).max(0.0) / background;
        let mut origins = Vec::new();
        for (&(k, _, ratio), probability) in self.sources.iter().zip(shares) {
            let family = families[k];
            let origin = |launch: &str, share: f64| Origin {
                launch: launch.into(),
                probability: probability * share,
                family: Some(family.id),
                fragments: family.members.len(),
                name: family.name.clone(),
                nearest_m_s: object.point.distance_m_s(&clouds[k].centre),
                convergence: family.breakup.map(|breakup| (breakup.epoch, ratio)),
            };
            match &family.launch {
                Some(launch) => origins.push(origin(launch, 1.0)),
                None => origins.extend(family.parents.iter().filter_map(|parent| {
                    Some(origin(population.launch(parent.object_id)?, parent.probability))
                })),
            }
        }
        origins.extend(self.shed.iter().map(|lone @ &(id, launch, ..)| Origin {
            launch: launch.to_string(),
            probability: of_background * shed(lone),
            name: population.object(id).map(|object| object.name.clone()).unwrap_or_default(),
            nearest_m_s: population.history(id).map_or(0.0, |lone| lone.point.distance_m_s(&object.point)),
            ..Origin::default()
        }));
        let best_first = |a: &Origin, b: &Origin| b.probability.total_cmp(&a.probability);
        origins.sort_by(best_first);
        let mut by_launch = BTreeMap::<String, Origin>::new();
        for origin in origins {
            by_launch
                .entry(origin.launch.clone())
                .and_modify(|best| best.probability += origin.probability)
                .or_insert(origin);
        }
        let mut origins: Vec<Origin> = by_launch.into_values().collect();
        origins.sort_by(best_first);
        origins
    }

    /// The likely ones of those.
    pub fn answers(
        &self,
        object: &ObjectHistory,
        fit: (&[FittedCloud], &[&Family]),
        population: &Population,
    ) -> Vec<Origin> {
        let mut origins = self.origins(object, fit, population, &ATTRIBUTION);
        origins.truncate(
            origins.iter().take(KEPT).filter(|origin| origin.probability >= LEAST_PROBABILITY).count().max(1),
        );
        origins.shrink_to_fit();
        origins
    }
}

/// Hands over what can explain each of `objects`, in their order. One that has a label is judged as if it had been
/// picked at random from all fragments, and the others as one of those that lack a label.
pub fn attribute(
    objects: &[&ObjectHistory],
    clouds: &[FittedCloud],
    population: &Population,
    progress: &Progress,
    mut each: impl FnMut(&ObjectHistory, Attribution),
) -> Result<(), Cancelled> {
    let (labels, fragments) = (population.labels(), population.fragments.iter().collect::<Vec<_>>());
    let background = Background::new(&fragments, [&population.fragments, &population.intact], &labels);
    let cohorts = Cohorts::new(fragments.iter().map(|object| object.first().epoch.days()).collect());
    let cohort = |id| Some(cohorts.of(population.history(id)?.first().epoch.days()));
    let listing_ratios: Vec<_> = clouds
        .iter()
        .map(|cloud| cohorts.ratios(cloud.members.iter().filter_map(|&(id, p)| Some((cohort(id)?, p)))))
        .collect();
    let unlabelled = clouds
        .iter()
        .enumerate()
        .flat_map(|(k, cloud)| cloud.members.iter().map(move |&(id, p)| (id, (k, p))));
    let fitted: HashMap<ObjectId, (usize, f64)> =
        unlabelled.filter(|&(id, _)| labels.of(id).is_none()).collect();
    let models: Vec<_> = clouds
        .iter()
        .enumerate()
        .flat_map(|(k, cloud)| cloud.models.iter().map(move |model| (k, model)))
        .collect();
    progress.begin("weighing launches", objects.len() as u64);
    for chunk in objects.chunks(MOST_IN_VIEW / 2) {
        let placed = ObjectHistory::as_first_listed(chunk, &Progress::default())?;
        let mut attributions = HashMap::<ObjectId, Attribution>::new();
        for is_hidden in [false, true] {
            let asked: Vec<_> = placed
                .iter()
                .map(AsRef::as_ref)
                .filter(|object: &&ObjectHistory| labels.of(object.id).is_some() == is_hidden)
                .collect();
            let sky = Sky::new(&asked, &Labels::default(), &background, cohorts.clone(), progress);
            let rest = Mixture::new(&sky).totals;
            let source = |&(k, model): &(usize, &SourceModel)| {
                let labels = if is_hidden { LabelShares::of([]) } else { model.labels.clone() };
                let share = model.count / clouds[k].models.iter().map(|model| model.count).sum::<f64>();
                let count = share * clouds[k].members.iter().map(|(_, probability)| probability).sum::<f64>();
                (
                    k,
                    Source::listed_as(
                        &sky,
                        SourceModel { labels, count, ..model.clone() },
                        listing_ratios[k].clone(),
                        &rest,
                    ),
                )
            };
            let sources: Vec<_> = models.par_iter().map(source).collect();
            let share = if is_hidden { 1.0 } else { background.shed_share() };
            for fragment in &sky.fragments {
                let (object, id) = (fragment.object, fragment.object.id);
                let shed = background
                    .shedders(object)
                    .map(|(lone, density)| (lone.id, lone.launch, lone.is_intact, share * density));
                let unrelated = background.unrelated(&object.point, is_hidden);
                attributions.insert(
                    id,
                    Attribution {
                        sources: Vec::new(),
                        shed: shed.collect(),
                        unrelated,
                        fitted: fitted.get(&id).copied(),
                    },
                );
            }
            for (k, term) in
                sources.iter().flat_map(|(k, source)| source.terms.iter().map(move |term| (*k, term)))
            {
                let sources =
                    &mut attributions.entry(sky.fragments[term.fragment].object.id).or_default().sources;
                match sources.last_mut().filter(|last| last.0 == k) {
                    Some(last) => last.1 += term.intensity,
                    None => sources.push((k, term.intensity, term.ratio)),
                }
            }
        }
        chunk
            .iter()
            .for_each(|object| each(object, attributions.get(&object.id).cloned().unwrap_or_default()));
        progress.advance(chunk.len() as u64)?;
    }
    Ok(())
}
