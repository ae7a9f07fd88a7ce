//! A comparison of objects in the catalogue.

use super::{Comparison, Stages};
use crate::catalogue::{Catalogue, Entry, Truth};
use crate::dynamics::{DEFAULT_TOLERANCE, Forces, Status, mean_elements, propagate};
use crate::family::FamilyId;
use crate::orbit::{Epoch, Keplerian, Object, ObjectId};
use crate::progress::Progress;
use crate::proper::{Choice, compute};
use anyhow::{Context, Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};

/// The union of these; if all are empty, every fragment.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub objects: BTreeSet<ObjectId>,
    /// Their fragments.
    pub launches: Vec<String>,
    /// Their simulated fragments.
    pub parents: Vec<ObjectId>,
    /// The date to which observed objects are rewound. Without it they have no elements at the break-up.
    pub breakup: Option<Epoch>,
}

type Truths = BTreeMap<ObjectId, Truth>;

/// The chosen objects, and their stages in the same order, from each one's newest set.
pub fn compare(
    catalogue: &Catalogue,
    selection: &Selection,
    choice: Choice,
    progress: &Progress,
) -> Result<(Vec<Object>, Comparison)> {
    let truths: Truths = catalogue.truth()?.into_iter().map(|truth| (truth.object_id, truth)).collect();
    let entries = selection.among(catalogue.latest()?, &truths)?;
    let breakups = at_the_breakup(catalogue, &entries, &truths, selection.breakup, progress)?;
    let sets: Vec<_> = entries.iter().map(|entry| entry.set).collect();
    progress.begin("proper elements", sets.len() as u64);
    let proper = compute(&sets, Forces::default(), choice, progress)?;

    let mut places = BTreeMap::new();
    let mut comparison = Comparison::default();
    for ((Entry { object, set, .. }, breakup), proper) in entries.iter().zip(breakups).zip(proper) {
        let label = match truths.get(&object.id) {
            Some(truth) => format!("from {}", truth.parent_id),
            None => object.launch().unwrap_or("unidentified").to_owned(),
        };
        let group = *places.entry(label).or_insert_with_key(|label: &String| {
            comparison.groups.push(label.clone());
            comparison.groups.len() - 1
        });
        comparison.objects.push(Stages { group, breakup, mean: mean_elements(set), proper });
    }
    Ok((entries.into_iter().map(|entry| entry.object).collect(), comparison))
}

impl Selection {
    /// Adds the members of a family of the last run, and its date unless one is given.
    pub fn add_family(&mut self, catalogue: &Catalogue, id: FamilyId) -> Result<()> {
        let family =
            catalogue.last_families()?.into_iter().find(|family| family.id == id).with_context(|| {
                format!("there is no family F{id}; `orbkin cluster` finds and lists the families")
            })?;
        self.objects.extend(family.members.iter().map(|member| member.object_id));
        self.breakup = self.breakup.or(family.breakup.map(|breakup| breakup.epoch));
        Ok(())
    }

    /// A part of the selection that matches nothing is an error: it is most likely mistyped.
    fn among(&self, mut entries: Vec<Entry>, truths: &Truths) -> Result<Vec<Entry>> {
        let is_of = |object: &Object, launch: &str| !object.is_intact() && object.launch() == Some(launch);
        let parent_of = |object: &Object| truths.get(&object.id).map(|truth| truth.parent_id);
        let is_everything = self.objects.is_empty() && self.launches.is_empty() && self.parents.is_empty();
        entries.retain(|Entry { object, .. }| {
            (is_everything && !object.is_intact())
                || self.objects.contains(&object.id)
                || self.launches.iter().any(|launch| is_of(object, launch))
                || parent_of(object).is_some_and(|parent| self.parents.contains(&parent))
        });
        let found = || entries.iter().map(|entry| &entry.object);
        if let Some(id) = self.objects.difference(&found().map(|object| object.id).collect()).next() {
            bail!("the catalogue has no orbit for object {id}; `orbkin export elements` lists those it has");
        }
        if let Some(launch) = self.launches.iter().find(|launch| !found().any(|object| is_of(object, launch)))
        {
            bail!("the catalogue has no fragments of launch {launch:?}; write a launch as 2018-079");
        }
        if let Some(id) =
            self.parents.iter().find(|&&id| !found().any(|object| parent_of(object) == Some(id)))
        {
            bail!("object {id} has no simulated fragments; `orbkin export truth` lists the parents");
        }
        ensure!(
            !entries.is_empty(),
            "the catalogue has no fragments; import or simulate some, or name objects"
        );
        Ok(entries)
    }
}

/// The stored truth of a simulated fragment; for any other object, its earliest set carried to `date`.
fn at_the_breakup(
    catalogue: &Catalogue,
    entries: &[Entry],
    truths: &Truths,
    date: Option<Epoch>,
    progress: &Progress,
) -> Result<Vec<Option<Keplerian>>> {
    let mut elements: Vec<_> = entries
        .iter()
        .map(|entry| truths.get(&entry.object.id).map(|truth| truth.fragment.elements))
        .collect();
    let Some(date) = date else { return Ok(elements) };
    let unknown: Vec<usize> = (0..entries.len()).filter(|&n| elements[n].is_none()).collect();
    let mut journeys = Vec::with_capacity(unknown.len());
    for entry in unknown.iter().map(|&n| &entries[n]) {
        let history = catalogue.history(entry.object.id)?;
        journeys.push((history.iter().find(|old| !old.computed).unwrap_or(entry).set, date));
    }
    for (n, end) in
        unknown.into_iter().zip(propagate(&journeys, Forces::default(), DEFAULT_TOLERANCE, progress)?)
    {
        elements[n] = (end.status == Status::Ok).then_some(end.set.elements);
    }
    Ok(elements)
}
