//! What has changed from one run to the next.

use super::cloud::FittedCloud;
use super::result::{Breakup, Family, FamilyId};
use crate::orbit::{Epoch, ObjectId, word_enum};
use std::collections::{BTreeMap, HashMap};

/// A break-up or a jump is news for this many days.
const NEWS_DAYS: f64 = 400.0;
/// Changes to a family are news from this confidence up.
const NEWS_CONFIDENCE: f64 = 0.8;
/// An alarm needs this mean log of the convergence's likelihood ratio, and this share of the orbits converging.
const ALARM_LOG_RATIO: f64 = 2.2;
const ALARM_CONVERGING: f64 = 0.6;
/// Payloads leave their launcher at less than this. So does what an old satellite sheds, but that was there before.
const DEPLOYMENT_M_S: f64 = 8.0;
/// Growth is reported at each rise by this share and these members.
const GROWTH: (f64, usize) = (0.25, 5);
/// A date is revised if it leaves its interval by this many days, or the interval shrinks this many times.
const REVISED_DAYS: f64 = 0.5;
const SHARPENED: f64 = 10.0;
/// A parent is revised if another has this probability.
const REVISED_PARENT: f64 = 0.6;

word_enum! {
    /// Only the first is an alarm. The second is a warning, of an object and not a family.
    ChangeKind {
        Breakup = "breakup",
        Jump = "jump",
        Found = "found",
        Split = "split",
        Growth = "growth",
        Revised = "revised",
        Merged = "merged",
        Dissolved = "dissolved",
    }
}

impl ChangeKind {
    /// Whether an event of this date is still news.
    pub fn is_recent(epoch: Epoch, today: Epoch) -> bool {
        today.days_since(epoch) < NEWS_DAYS
    }
}

/// What has been reported of a family so far.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reported {
    pub alarmed: bool,
    pub size: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Change<'a> {
    pub kind: ChangeKind,
    /// As it is now or, if it is gone, as it was.
    pub family: &'a Family,
    /// Its earlier self, the family that it was split from, or the one that it was merged into.
    pub other: Option<&'a Family>,
    pub reported_size: usize,
}

impl Change<'_> {
    /// Whether it is worth the analyst's attention. Doubtful families come and go, and that is only logged.
    pub fn is_news(&self) -> bool {
        self.kind == ChangeKind::Breakup
            || self.family.confidence >= NEWS_CONFIDENCE && self.family.part_of.is_none()
    }
}

/// Finds the family that holds most of another's members.
struct Holders<'a>(HashMap<ObjectId, usize>, &'a [Family]);

impl<'a> Holders<'a> {
    fn new(families: &'a [Family]) -> Self {
        let each = families
            .iter()
            .enumerate()
            .flat_map(|(n, family)| family.members.iter().map(move |member| (member.object_id, n)));
        Self(each.collect(), families)
    }

    fn of_most(&self, family: &Family) -> Option<&'a Family> {
        let mut counts = BTreeMap::<usize, usize>::new();
        family
            .members
            .iter()
            .filter_map(|member| self.0.get(&member.object_id))
            .for_each(|&n| *counts.entry(n).or_default() += 1);
        counts.into_iter().find(|&(_, count)| 2 * count > family.members.len()).map(|(n, _)| &self.1[n])
    }
}

/// The changes, alarms first. `clouds` are those of `after`. In a sky that is observed, a simulation raises no alarm.
pub fn changes<'a>(
    before: &'a [Family],
    after: &'a [Family],
    clouds: &[FittedCloud],
    reported: &HashMap<FamilyId, Reported>,
    (today, is_observed): (Epoch, bool),
) -> Vec<Change<'a>> {
    let (held_before, held_after) = (Holders::new(before), Holders::new(after));
    let told = |family: &Family| reported.get(&family.id).copied().unwrap_or_default();
    let mut changes = Vec::new();
    for family in after {
        let (earlier, source) = (before.iter().find(|old| old.id == family.id), held_before.of_most(family));
        let reported_size = reported
            .get(&family.id)
            .map(|told| told.size)
            .or(earlier.map(|old| old.members.len()))
            .unwrap_or(0);
        let mut note = |kind, other| changes.push(Change { kind, family, other, reported_size });
        let cloud = clouds.iter().find(|cloud| cloud.id == family.id);
        // Its alarm may have been raised under another id, by a family that it came from or has taken in.
        let alarmed = before.iter().filter(|old| told(old).alarmed);
        let taken_in =
            alarmed.filter(|old| held_after.of_most(old).is_some_and(|holder| holder.id == family.id));
        let was_told = told(family).alarmed
            || source.into_iter().chain(taken_in).any(|old| told(old).alarmed && !is_later(family, old));
        let cloud = cloud.filter(|cloud| !is_observed || !cloud.is_simulated());
        if !was_told && cloud.is_some_and(|cloud| is_alarming(family, cloud, today)) {
            note(ChangeKind::Breakup, None);
        } else if let Some(earlier) = earlier {
            if family.members.len()
                >= reported_size + GROWTH.1.max((GROWTH.0 * reported_size as f64) as usize)
            {
                note(ChangeKind::Growth, Some(earlier));
            }
            if date_is_revised(earlier.breakup, family.breakup) || parent_is_revised(earlier, family) {
                note(ChangeKind::Revised, Some(earlier));
            }
        } else {
            note(if source.is_some() { ChangeKind::Split } else { ChangeKind::Found }, source);
        }
    }
    for family in before.iter().filter(|old| after.iter().all(|family| family.id != old.id)) {
        let other = held_after.of_most(family);
        let kind = if other.is_some() { ChangeKind::Merged } else { ChangeKind::Dissolved };
        changes.push(Change { kind, family, other, reported_size: 0 });
    }
    changes.sort_by_key(|change| change.kind);
    changes
}

/// Whether a family is a break-up of about the last year. A convergence without a date does not show that: planes that
/// part slowly, or that a launch has filled, converge on any recent day.
fn is_alarming(family: &Family, cloud: &FittedCloud, today: Epoch) -> bool {
    let (Some(breakup), Some(_)) = (cloud.breakup(), family.breakup) else { return false };
    let is_recent = ChangeKind::is_recent(breakup.epoch, today);
    let is_slow = breakup.ejection_m_s < DEPLOYMENT_M_S;
    let had_a_parent =
        cloud.parent_was_there && cloud.parents.first().is_some_and(|(parent, _)| parent.probability > 0.5);
    let is_sure = cloud.support.log_ratio >= ALARM_LOG_RATIO && cloud.support.converging >= ALARM_CONVERGING;
    is_recent && is_sure && (!is_slow || had_a_parent)
}

/// Whether a family's break-up is clearly another, after that of the family it came from.
fn is_later(family: &Family, source: &Family) -> bool {
    family
        .breakup
        .zip(source.breakup)
        .is_some_and(|(own, first)| own.earliest.days_since(first.latest) > NEWS_DAYS / 4.0)
}

fn date_is_revised(old: Option<Breakup>, new: Option<Breakup>) -> bool {
    match old.zip(new) {
        Some((old, new)) => {
            !old.overlaps(&new, REVISED_DAYS)
                || old.width_days() > SHARPENED * new.width_days().max(REVISED_DAYS)
        }
        None => old.is_some() != new.is_some(),
    }
}

fn parent_is_revised(old: &Family, new: &Family) -> bool {
    let first = new.parents.first().filter(|parent| parent.probability >= REVISED_PARENT);
    first.is_some_and(|new| old.parents.first().is_none_or(|old| old.object_id != new.object_id))
}
