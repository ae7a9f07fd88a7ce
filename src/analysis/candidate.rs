//! One family, with what the analyst has made of it.

use super::{PlottedOrbit, Sky};
use crate::catalogue::{Ruling, Status};
use crate::family::{Family, FamilyId, Member};
use crate::orbit::{Epoch, ObjectId};
use std::collections::{BTreeSet, HashMap};
use std::fmt;

/// How a family's members differ from those at an earlier time.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Change {
    pub joined: Vec<ObjectId>,
    pub left: Vec<ObjectId>,
}

impl Change {
    /// Both lists are sorted, and so are those of the result.
    pub fn between(before: &[ObjectId], now: &[ObjectId]) -> Self {
        let only_in = |one: &[ObjectId], other: &[ObjectId]| {
            one.iter().copied().filter(|id| other.binary_search(id).is_err()).collect()
        };
        Self { joined: only_in(now, before), left: only_in(before, now) }
    }

    pub fn count(&self) -> usize {
        self.joined.len() + self.left.len()
    }

    pub fn is_none(&self) -> bool {
        self.count() == 0
    }
}

impl fmt::Display for Change {
    /// `+3 -1`, or nothing.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            [('+', self.joined.len()), ('-', self.left.len())].into_iter().filter(|&(_, count)| count > 0);
        f.write_str(&parts.map(|(sign, count)| format!("{sign}{count}")).collect::<Vec<_>>().join(" "))
    }
}

/// The sum of the analyst's rulings on one family.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Verdict {
    pub status: Option<Status>,
    pub name: String,
    pub note: String,
    pub added: BTreeSet<ObjectId>,
    pub removed: BTreeSet<ObjectId>,
    /// The time of the last ruling.
    pub made: Option<Epoch>,
    /// What clustering has done to the family since then.
    pub since: Change,
}

impl Verdict {
    pub fn is_blank(&self) -> bool {
        self.status.is_none()
            && self.name.is_empty()
            && self.note.is_empty()
            && self.added.is_empty()
            && self.removed.is_empty()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    /// Its members are those left after the analyst's additions and removals.
    pub family: Family,
    /// The members' rows in the sky, in the same order.
    pub rows: Vec<u32>,
    /// The members as clustering gave them, sorted.
    pub clustered: Vec<ObjectId>,
    pub verdict: Verdict,
    /// The last run lacks this family; it is here for its verdict, with the members it had then.
    pub gone: bool,
    /// Against the run before.
    pub change: Change,
    /// The members' median proper elements.
    pub centre: PlottedOrbit,
    /// The most common name among the identified members.
    pub common_name: String,
    /// The likely parent's name if the members' designators bear it out, and otherwise the best guess.
    pub origin: String,
    pub unidentified: usize,
    /// Nine members in ten have a set this new, so it is where rewinding starts.
    pub seen: Epoch,
    /// The candidate parents' ids and the flags, each between spaces.
    pub parent_ids: String,
    pub flags: String,
}

impl Candidate {
    pub(super) fn new(mut family: Family, sky: &Sky) -> Self {
        let mut rows = Vec::with_capacity(family.members.len());
        family.members.retain(|member| sky.row(member.object_id).map(|row| rows.push(row as u32)).is_some());
        let mut clustered: Vec<_> = family.members.iter().map(|member| member.object_id).collect();
        clustered.sort_unstable();

        let objects = rows.iter().map(|&row| &sky.entries[row as usize].object);
        let mut names = HashMap::<&str, usize>::new();
        objects
            .clone()
            .filter(|object| object.designator.is_some())
            .for_each(|object| *names.entry(&object.name).or_default() += 1);
        let common_name: String =
            names.into_iter().max_by_key(|&(name, count)| (count, name)).unwrap_or_default().0.into();
        let unidentified = objects.filter(|object| object.designator.is_none()).count();
        let parent = family.parents.first().and_then(|parent| sky.object(parent.object_id));
        let origin = match (&family.launch, parent) {
            (Some(launch), Some(parent)) if parent.launch() == Some(launch) && !parent.name.is_empty() => {
                parent.name.clone()
            }
            (Some(launch), _) => {
                if common_name.is_empty() {
                    launch.clone()
                } else {
                    common_name.clone()
                }
            }
            (None, Some(parent)) if !parent.name.is_empty() => format!("{}?", parent.name),
            (None, _) => "unknown".into(),
        };
        let median = |element: fn(&PlottedOrbit) -> f64| {
            let values = rows.iter().map(|&row| element(&sky.proper[row as usize]));
            crate::stats::median(&mut values.filter(|value| value.is_finite()).collect::<Vec<_>>())
                .unwrap_or(f64::NAN)
        };
        let centre = PlottedOrbit {
            a_km: median(|o| o.a_km),
            e: median(|o| o.e),
            i_deg: median(|o| o.i_deg),
            ..PlottedOrbit::UNKNOWN
        };
        let mut days: Vec<_> = rows.iter().map(|&row| sky.entries[row as usize].epoch.days()).collect();
        let seen = Epoch::from_days(crate::stats::quantile(&mut days, 0.1).unwrap_or_default());
        Self { rows, clustered, centre, common_name, origin, unidentified, seen, ..Self::alone(family) }
    }

    /// Without anything that needs the sky.
    pub(super) fn alone(family: Family) -> Self {
        let strays = family.members.iter().any(|member| member.other_launch);
        let flags = [(family.is_new, "new"), (family.launch.is_none(), "unexplained"), (strays, "strays")];
        Self {
            parent_ids: listed(family.parents.iter().map(|parent| &parent.object_id)),
            flags: flags
                .iter()
                .filter(|(raised, _)| *raised)
                .map(|(_, word)| *word)
                .collect::<Vec<_>>()
                .join(" "),
            family,
            rows: Vec::new(),
            clustered: Vec::new(),
            verdict: Verdict::default(),
            gone: false,
            change: Change::default(),
            centre: PlottedOrbit::UNKNOWN,
            common_name: String::new(),
            origin: String::new(),
            unidentified: 0,
            seen: Epoch::J2000,
        }
    }

    pub fn id(&self) -> FamilyId {
        self.family.id
    }

    /// `F12`, and the analyst's name for it if there is one.
    pub fn title(&self) -> String {
        format!("F{} {}", self.id(), self.verdict.name).trim_end().into()
    }

    /// The analyst's name for it, or else its origin.
    pub fn known_as(&self) -> &str {
        if self.verdict.name.is_empty() { &self.origin } else { &self.verdict.name }
    }

    /// `F12 SAMPLE R/B`.
    pub fn name(&self) -> String {
        format!("F{} {}", self.id(), self.known_as())
    }

    /// Large, sure families first; more so if they are dated, new, or explained by no launch. Verdicts
    /// play no part, so that a row stays put while it is judged.
    pub fn interest(&self) -> f64 {
        let Family { confidence, breakup, launch, is_new, .. } = &self.family;
        let reasons =
            [breakup.is_some(), launch.is_none(), *is_new].into_iter().filter(|&reason| reason).count();
        confidence.powi(3) * (1.0 + self.clustered.len() as f64).ln() * (1.0 + reasons as f64)
    }

    pub fn member(&self, id: ObjectId) -> Option<&Member> {
        self.family.members.iter().find(|member| member.object_id == id)
    }

    pub(super) fn apply(&mut self, ruling: &Ruling, sky: &Sky) {
        match *ruling {
            Ruling::Status(status) => self.verdict.status = status,
            Ruling::Name(ref name) => self.verdict.name.clone_from(name),
            Ruling::Note(ref note) => self.verdict.note.clone_from(note),
            Ruling::Add(object_id) => {
                self.verdict.removed.remove(&object_id);
                self.verdict.added.insert(object_id);
                if let (None, Some(row)) = (self.member(object_id), sky.row(object_id)) {
                    self.family.members.push(Member { object_id, probability: 1.0, other_launch: false });
                    self.rows.push(row as u32);
                }
            }
            Ruling::Remove(object_id) => {
                self.release(object_id);
                self.verdict.removed.insert(object_id);
            }
        }
    }

    /// Lets go of a member without a ruling against it, as when it is added to another family.
    pub(super) fn release(&mut self, id: ObjectId) {
        self.verdict.added.remove(&id);
        if let Some(place) = self.family.members.iter().position(|member| member.object_id == id) {
            self.family.members.remove(place);
            self.rows.remove(place);
        }
    }
}

/// Separated by spaces.
pub fn listed<'a>(ids: impl IntoIterator<Item = &'a ObjectId>) -> String {
    ids.into_iter().map(ObjectId::to_string).collect::<Vec<_>>().join(" ")
}
