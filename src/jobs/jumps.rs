//! Searches the catalogue's histories for jumps. `cluster` stores the search, so the next need read only new sets.

use super::ballistics::space_weather;
use crate::catalogue::{Catalogue, JumpSearch};
use crate::dynamics::SpaceWeather;
use crate::formats::Facts;
use crate::jumps::{Course, Findings, Jump, Nature, Residual, Step, search};
use crate::orbit::{ElementSet, Epoch, Object, ObjectId};
use crate::progress::Progress;
use anyhow::{Context, Result, ensure};

/// Histories are searched in batches of about this many sets, which bounds the memory.
const SETS_AT_ONCE: usize = 20_000;
/// With more new sets than this, which is two weeks of a whole catalogue, all histories are read again.
const MOST_NEW_SETS: usize = 500_000;

/// The jumps of many objects.
#[derive(Debug, Clone, Default)]
pub struct JumpList {
    /// In order of date.
    pub jumps: Vec<(Object, Jump)>,
    /// Each object that was searched, in order of id, with its course: how small a step would show, and whether one may
    /// be under way.
    pub courses: Vec<(ObjectId, Course)>,
}

/// One object's jumps, in order of date, and the series that they stand out from.
#[derive(Debug, Clone, Default)]
pub struct ObjectJumps {
    pub jumps: Vec<Jump>,
    pub residuals: Vec<Residual>,
    pub course: Course,
}

/// The jumps of these objects, or of all if none is given, whose later set is from `since` on. Nothing is stored.
pub fn list(
    catalogue: &Catalogue,
    objects: &[ObjectId],
    since: Option<Epoch>,
    progress: &Progress,
) -> Result<JumpList> {
    catalogue.at_one_instant(|| {
        let (mut steps, mut courses);
        if objects.is_empty() {
            let found = catch_up(catalogue, false, progress)?;
            steps = all_steps(catalogue, &found, None)?;
            let mut known = if found.is_whole { Default::default() } else { catalogue.courses()? };
            known.extend(found.courses());
            courses = Vec::from_iter(known);
        } else {
            for &id in objects {
                ensure!(catalogue.described(id)?.is_some(), no_such_object(id));
            }
            let mut found = JumpSearch::default();
            search_whole(catalogue, objects, &space_weather(catalogue, None)?, &mut found, progress)?;
            (courses, steps) = (found.courses().collect(), found.steps);
        }
        steps.retain(|(_, step)| since.is_none_or(|since| step.after >= since));
        courses.sort_by_key(|&(id, _)| id);
        Ok(JumpList { jumps: judged(catalogue, &steps)?, courses })
    })
}

/// From the object's whole history.
pub fn of_object(catalogue: &Catalogue, id: ObjectId, progress: &Progress) -> Result<ObjectJumps> {
    let (object, facts) = catalogue.described(id)?.with_context(|| no_such_object(id))?;
    let observed = catalogue.history(id)?.into_iter().filter(|entry| !entry.computed);
    let sets: Vec<ElementSet> = observed.map(|entry| entry.set).collect();
    let mut found = search(&[(Course::default(), &sets)], &space_weather(catalogue, None)?, progress)?;
    let Findings { steps, residuals, course } = found.pop().unwrap_or_default();
    let jumps = steps.into_iter().map(|step| nature(&object, &facts).judge(step)).collect();
    Ok(ObjectJumps { jumps, residuals, course })
}

fn no_such_object(id: ObjectId) -> String {
    format!("the catalogue has no object {id}; import its sets, or see `orbkin export objects`")
}

/// Goes on from the stored search, if there is one and it need not start over.
pub(super) fn catch_up(catalogue: &Catalogue, start_over: bool, progress: &Progress) -> Result<JumpSearch> {
    progress.begin("searching for jumps", 0);
    catalogue.at_one_instant(|| {
        let weather = space_weather(catalogue, None)?;
        let mut found = JumpSearch::of(catalogue.stamp()?);
        let Some(new) = (if start_over { None } else { catalogue.unsearched_sets(MOST_NEW_SETS)? }) else {
            found.is_whole = true;
            search_whole(catalogue, &[], &weather, &mut found, progress)?;
            return Ok(found);
        };
        let (courses, mut batch) = (catalogue.courses()?, Batch::default());
        for sets in new.chunk_by(|a, b| a.0 == b.0) {
            let (id, first) = sets[0];
            let course = courses.get(&id).copied().unwrap_or_default();
            if course.last_set().is_some_and(|last| first.epoch <= last.epoch) {
                found.restarted.push(id);
                continue;
            }
            batch.begin(id, course, &weather, &mut found, progress)?;
            batch.sets.extend(sets.iter().map(|(_, set)| set));
        }
        batch.search(&weather, &mut found, progress)?;
        if !found.restarted.is_empty() {
            search_whole(catalogue, &found.restarted.clone(), &weather, &mut found, progress)?;
        }
        Ok(found)
    })
}

/// The stored steps of these objects, or of all, with those that a search has found since.
pub(super) fn all_steps(
    catalogue: &Catalogue,
    found: &JumpSearch,
    objects: Option<&[ObjectId]>,
) -> Result<Vec<(ObjectId, Step)>> {
    let mut steps = catalogue.stored_steps(objects)?;
    steps.retain(|&(id, _)| !found.replaces(id));
    steps.extend(found.steps.iter().filter(|(id, _)| objects.is_none_or(|ids| ids.contains(id))));
    Ok(steps)
}

/// The steps as jumps, by what the catalogue now says of their objects, in order of date.
pub(super) fn judged(catalogue: &Catalogue, steps: &[(ObjectId, Step)]) -> Result<Vec<(Object, Jump)>> {
    let mut jumps = Vec::new();
    for &(id, step) in steps {
        if let Some((object, facts)) = catalogue.described(id)? {
            let jump = nature(&object, &facts).judge(step);
            jumps.push((object, jump));
        }
    }
    jumps.sort_by_key(|(object, jump)| (jump.step.after, object.id));
    jumps.dedup_by_key(|(object, jump)| (jump.step.after, object.id));
    Ok(jumps)
}

fn nature<'a>(object: &'a Object, facts: &Facts) -> Nature<'a> {
    Nature { object, launched: facts.launched, is_working: facts.is_working }
}

/// Reads the whole histories of these objects, or of all if none is given.
fn search_whole(
    catalogue: &Catalogue,
    objects: &[ObjectId],
    weather: &SpaceWeather,
    found: &mut JumpSearch,
    progress: &Progress,
) -> Result<()> {
    let mut batch = Batch::default();
    catalogue.for_each_set(objects, false, |entry, _| {
        if !entry.computed {
            if batch.objects.last().is_none_or(|&(id, ..)| id != entry.object.id) {
                batch.begin(entry.object.id, Course::default(), weather, found, progress)?;
            }
            batch.sets.push(entry.set);
        }
        anyhow::Ok(())
    })?;
    batch.search(weather, found, progress)
}

/// Objects that wait to be searched together, each with its course and the place of its first set.
#[derive(Default)]
struct Batch {
    objects: Vec<(ObjectId, Course, usize)>,
    sets: Vec<ElementSet>,
}

impl Batch {
    /// The sets that follow are of this object.
    fn begin(
        &mut self,
        id: ObjectId,
        course: Course,
        weather: &SpaceWeather,
        found: &mut JumpSearch,
        progress: &Progress,
    ) -> Result<()> {
        if self.sets.len() >= SETS_AT_ONCE {
            self.search(weather, found, progress)?;
        }
        self.objects.push((id, course, self.sets.len()));
        Ok(())
    }

    fn search(&mut self, weather: &SpaceWeather, found: &mut JumpSearch, progress: &Progress) -> Result<()> {
        let Self { objects, sets } = std::mem::take(self);
        let ends = objects.iter().skip(1).map(|&(.., start)| start).chain([sets.len()]);
        let histories: Vec<_> =
            objects.iter().zip(ends).map(|(&(_, course, start), end)| (course, &sets[start..end])).collect();
        for (&(id, ..), findings) in objects.iter().zip(search(&histories, weather, progress)?) {
            found.add_course(id, findings.course);
            found.steps.extend(findings.steps.into_iter().map(|step| (id, step)));
        }
        Ok(())
    }
}
