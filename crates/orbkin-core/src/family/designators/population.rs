//! The input of every analysis, with the names kept apart from the orbits.

use super::twins::have_twins;
use crate::dynamics::mean_elements;
use crate::family::model::{Labels, Launch};
use crate::family::result::Breakup;
use crate::family::space::{ElementPoint, ObjectHistory, ObservedSpan, SkyDate};
use crate::jumps::{Jump, JumpKind};
use crate::orbit::{ElementSet, Epoch, Object, ObjectId, ObjectType, is_simulated, names_debris};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

/// Catalogue numbers rise with time up to this one. Higher ones are lent to analysts, or made up.
const LENT_FROM: ObjectId = 70_000;
/// Where objects have no names, those that were launched are taken to be so many with the lowest numbers.
const LAUNCHED: usize = 5;
/// A jump goes with a break-up if their intervals come this near, for neither always holds the time; and if the break-up's
/// is too short to hold a jump by chance.
const MATCH_SLACK_DAYS: f64 = 1.0;
const WIDEST_MATCHED_DAYS: f64 = 1500.0;

/// What the catalogue says of an object.
#[derive(Debug, Clone, Default)]
pub struct Filing {
    pub object: Object,
    pub launched: Option<Epoch>,
    pub decayed: Option<Epoch>,
    /// Whether all its sets are predictions.
    pub is_computed: bool,
}

pub fn listing(
    object: &Object,
    first: Epoch,
    newest: &ElementSet,
    is_computed: bool,
    decayed: Option<Epoch>,
) -> ObservedSpan {
    ObservedSpan {
        first,
        last: newest.epoch,
        perigee_km: newest.elements.perigee_height_km(),
        is_fragment: !object.is_intact(),
        is_simulated: is_computed || is_simulated(object.id),
        decayed,
    }
}

/// `CZ-4` of `CZ-4 DEB`, `CZ-4 R/B(2)` and `CZ-4 (FAIRING)`.
pub fn stem(name: &str) -> String {
    let words = name
        .split_whitespace()
        .take_while(|word| !names_debris(word) && !word.starts_with(['(', '*']) && !word.starts_with("R/B"));
    words.collect::<Vec<_>>().join(" ").to_uppercase()
}

/// Each list is in order of id. An object with neither name nor type is among both the fragments and the intact.
#[derive(Default)]
pub struct Population {
    pub filings: Vec<Filing>,
    listings: Vec<ObservedSpan>,
    pub fragments: Vec<ObjectHistory>,
    pub intact: Vec<ObjectHistory>,
    /// Those of the possible parents at least, for [`reconcile`](super::reconcile).
    pub jumps: Vec<Jump>,
    sky: OnceLock<SkyDate>,
    pub(super) has_mean_elements: bool,
}

impl Population {
    /// Objects of which only the orbits are known, and whether they are fragments.
    pub fn unlabelled(fragments: Vec<ObjectHistory>, intact: Vec<ObjectHistory>) -> Self {
        let typed =
            |all: Vec<_>, object_type| all.into_iter().map(move |history| (history, Some(object_type)));
        let mut all: Vec<_> =
            typed(fragments, ObjectType::Debris).chain(typed(intact, ObjectType::Payload)).collect();
        all.sort_by_key(|(history, _): &(ObjectHistory, _)| history.id);
        let mut population = Self::default();
        for (history, object_type) in all {
            let object = Object { id: history.id, object_type, ..Object::default() };
            population.push(Filing { object, ..Filing::default() }, history);
        }
        population
    }

    /// Objects must come in order of id.
    pub fn push(&mut self, filing: Filing, history: ObjectHistory) {
        self.listings.push(listing(
            &filing.object,
            history.earlier.first().unwrap_or(&history.set).epoch,
            &history.set,
            filing.is_computed,
            filing.decayed,
        ));
        let (own, other) = match filing.object.is_intact() {
            true => (&mut self.intact, &mut self.fragments),
            false => (&mut self.fragments, &mut self.intact),
        };
        other.extend(filing.object.is_undescribed().then(|| history.clone()));
        own.push(history);
        self.filings.push(filing);
        self.sky.take();
    }

    /// Leaves out of the analyses each object without a designator that is also listed with one.
    pub fn drop_twins(&mut self) {
        let observed = self.fragments.iter().chain(&self.intact).filter(|object| !is_simulated(object.id));
        let (identified, temporary): (Vec<_>, Vec<_>) =
            observed.partition(|object| self.object(object.id).is_some_and(Object::has_full_designator));
        let twins = temporary.iter().zip(have_twins(&temporary, &identified));
        let twins: HashSet<ObjectId> =
            twins.filter_map(|(object, has_twin)| has_twin.then_some(object.id)).collect();
        [&mut self.fragments, &mut self.intact]
            .into_iter()
            .for_each(|all| all.retain(|object| !twins.contains(&object.id)));
    }

    /// Each object's launch: by its designator or, lacking one, by a name that only one launch's debris has.
    pub fn labels(&self) -> Labels {
        let objects = || self.filings.iter().map(|filing| &filing.object);
        let (mut labels, mut by_name) = (Labels::default(), HashMap::<&str, Option<Launch>>::new());
        for (object, launch) in
            objects().filter_map(|object| Some((object, Launch::parse(object.launch()?)?)))
        {
            labels.launches.insert(object.id, launch);
            if object.id < LENT_FROM {
                labels.first_ids.entry(launch).or_insert(object.id);
            }
            if !object.is_intact() && object.is_named_as_debris() {
                by_name
                    .entry(&object.name)
                    .and_modify(|known| *known = known.filter(|&known| known == launch))
                    .or_insert(Some(launch));
            }
            let parents = labels.parents.entry(launch).or_default();
            // Debris can be a parent if its name tells what part it is.
            let is_launched = object.is_intact() && !(object.is_undescribed() && parents.len() >= LAUNCHED);
            parents.extend((is_launched || object.name.contains('(')).then_some(object.id));
        }
        let named = objects().filter(|object| object.designator.is_none());
        labels
            .launches
            .extend(named.filter_map(|object| Some((object.id, (*by_name.get(object.name.as_str())?)?))));
        labels
    }

    pub fn sky(&self) -> &SkyDate {
        self.sky.get_or_init(|| SkyDate::new(&self.listings))
    }

    fn row(&self, id: ObjectId) -> Option<usize> {
        self.filings.binary_search_by_key(&id, |filing| filing.object.id).ok()
    }

    pub fn is_in_orbit(&self, id: ObjectId) -> bool {
        self.row(id).is_some_and(|row| self.sky().is_in_orbit(&self.listings[row]))
    }

    pub fn filing(&self, id: ObjectId) -> Option<&Filing> {
        self.row(id).map(|row| &self.filings[row])
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.filing(id).map(|filing| &filing.object)
    }

    pub fn history(&self, id: ObjectId) -> Option<&ObjectHistory> {
        [&self.fragments, &self.intact]
            .into_iter()
            .find_map(|all| all.binary_search_by_key(&id, |history| history.id).ok().map(|n| &all[n]))
    }

    /// A dead object's jump at about the time of a break-up.
    pub fn jump_at(&self, id: ObjectId, breakup: &Breakup) -> Option<&Jump> {
        self.jumps.iter().find(|jump| {
            let [from, until] = jump.step.window();
            (jump.object_id, jump.kind) == (id, JumpKind::Unexplained)
                && breakup.width_days() < WIDEST_MATCHED_DAYS
                && from.days_since(breakup.latest).max(breakup.earliest.days_since(until)) < MATCH_SLACK_DAYS
        })
    }

    /// The objects that have no designator, in order of id.
    pub fn unidentified(&self) -> Vec<&ObjectHistory> {
        let objects = self.filings.iter().map(|filing| &filing.object);
        objects
            .filter(|object| object.designator.is_none())
            .filter_map(|object| self.history(object.id))
            .collect()
    }

    pub fn launch(&self, id: ObjectId) -> Option<&str> {
        self.object(id)?.launch()
    }

    /// Places every object by its newest mean elements instead of its proper ones.
    pub fn use_mean_elements(&mut self) {
        self.has_mean_elements = true;
        let all = self.fragments.par_iter_mut().chain(&mut self.intact);
        all.for_each(|history| history.point = ElementPoint::from(&mean_elements(&history.set)));
    }
}
