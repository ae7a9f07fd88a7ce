//! The last run's families in the sky that they came from.

use super::{JudgedFamily, MemberChange, Presence, Sky, Verdict};
use crate::catalogue::LoggedChange;
use crate::family::{ChangeKind, Family, FamilyId, RecordedBreakup, findings};
use crate::orbit::ObjectId;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// An object's place among the families.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Membership {
    pub(super) family: u32,
    pub probability: f32,
    pub other_launch: bool,
    pub misfiled: bool,
    /// Whether the family lacked it in the run before.
    pub joined: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there is no family F{0}; `orbkin export families --verdicts` lists them")]
pub struct NoSuchFamily(FamilyId);

/// Cheap to clone: a clone shares all that it does not change.
#[derive(Debug, Clone, Default)]
pub struct Analysis {
    pub sky: Arc<Sky>,
    pub families: Vec<Arc<JudgedFamily>>,
    /// Whether the catalogue has ever been clustered.
    pub clustered: bool,
    /// Whether the families are missing, or seem to be of other orbits than these.
    pub is_stale: bool,
    /// For a front end to number its analyses by, so that it knows when to draw a figure again.
    pub revision: u64,
    /// The last run's method and settings.
    pub recipe: String,
    /// How many families of the run before are not in the last.
    pub vanished: usize,
    /// Whether the catalogue has any break-ups on record to compare with.
    pub has_records: bool,
    /// The last change that the analyst has not seen.
    pub last_unseen: Option<i64>,
    /// No family has had a higher id.
    pub highest_id: FamilyId,
    /// Who signs the decisions that are made on it.
    pub author: String,
    pub(super) object_verdicts: Arc<BTreeMap<ObjectId, Verdict>>,
    /// By row.
    pub(super) memberships: Arc<Vec<Option<Membership>>>,
}

impl Analysis {
    /// `earlier` has the members of each family in the run before.
    pub fn new(sky: Arc<Sky>, run: Option<Vec<Family>>, earlier: &HashMap<FamilyId, Vec<ObjectId>>) -> Self {
        let clustered = run.is_some();
        let mut memberships = vec![None; sky.entries.len()];
        let mut families = Vec::new();
        let mut is_stale = !clustered || sky.proper_count < sky.entries.len();
        let mut vanished = earlier.len();
        for family in run.into_iter().flatten() {
            let size = family.members.len();
            let mut candidate = JudgedFamily::new(family, &sky);
            is_stale |= candidate.rows.len() < size;
            if let Some(before) = earlier.get(&candidate.id()) {
                candidate.change = MemberChange::between(before, &candidate.clustered);
                vanished -= 1;
            }
            for (member, &row) in candidate.family.members.iter().zip(&candidate.rows) {
                let (probability, other_launch) = (member.probability as f32, member.other_launch);
                let joined = candidate.change.joined.binary_search(&member.object_id).is_ok();
                memberships[row as usize] = Some(Membership {
                    family: families.len() as u32,
                    probability,
                    other_launch,
                    misfiled: member.misfiled,
                    joined,
                });
            }
            families.push(Arc::new(candidate));
        }
        let highest_id = families.iter().map(|family| family.id()).max().unwrap_or(0);
        Self {
            sky,
            families,
            clustered,
            is_stale,
            vanished,
            highest_id,
            memberships: Arc::new(memberships),
            ..Self::default()
        }
    }

    /// Of families alone, for the columns that need neither sky nor verdicts.
    pub fn of_families(families: Vec<Family>) -> Self {
        Self {
            families: families.into_iter().map(|family| Arc::new(JudgedFamily::alone(family))).collect(),
            ..Self::default()
        }
    }

    pub fn signed(self, author: String) -> Self {
        Self { author, ..self }
    }

    /// Gives each family its changes.
    pub fn with_changes(mut self, changes: Vec<LoggedChange>) -> Self {
        self.last_unseen = changes.iter().rfind(|change| !change.seen).map(|change| change.id);
        let places: HashMap<_, _> = self.families.iter().map(|family| family.id()).zip(0..).collect();
        for change in changes {
            places
                .get(&change.family_id)
                .into_iter()
                .for_each(|&n: &usize| Arc::make_mut(&mut self.families[n]).timeline.push(change.clone()));
        }
        self
    }

    /// Gives each family the break-up on record that it is, and its findings.
    pub fn with_records(mut self, records: &[RecordedBreakup]) -> Self {
        self.has_records = !records.is_empty();
        for candidate in &mut self.families {
            let candidate = Arc::make_mut(candidate);
            candidate.recorded = RecordedBreakup::matching(records, &candidate.family).cloned();
            let is_identified =
                |id| self.sky.row(id).is_none_or(|row| self.sky.entries[row].object.designator.is_some());
            candidate.findings = findings(&candidate.family, records, is_identified);
            candidate.name_findings();
        }
        self
    }

    pub fn place(&self, id: FamilyId) -> Option<usize> {
        self.families.iter().position(|candidate| candidate.id() == id)
    }

    pub fn family(&self, id: FamilyId) -> Option<&Arc<JudgedFamily>> {
        self.place(id).map(|place| &self.families[place])
    }

    pub fn known_family(&self, id: FamilyId) -> Result<&Arc<JudgedFamily>, NoSuchFamily> {
        self.family(id).ok_or(NoSuchFamily(id))
    }

    pub fn flagged(&self) -> Vec<FamilyId> {
        self.standing().filter(|family| family.verdict.is_flagged()).map(|family| family.id()).collect()
    }

    pub fn flagged_objects(&self) -> Vec<ObjectId> {
        let flagged = self.object_verdicts().filter(|(_, verdict)| verdict.is_flagged());
        flagged.map(|(id, _)| id).filter(|&id| self.sky.row(id).is_some()).collect()
    }

    /// The families that have members.
    pub fn standing(&self) -> impl Iterator<Item = &Arc<JudgedFamily>> {
        self.families.iter().filter(|family| !family.rows.is_empty())
    }

    pub fn object_verdict(&self, id: ObjectId) -> Option<&Verdict> {
        self.object_verdicts.get(&id)
    }

    /// In order of id.
    pub fn object_verdicts(&self) -> impl Iterator<Item = (ObjectId, &Verdict)> {
        self.object_verdicts.iter().map(|(&id, verdict)| (id, verdict))
    }

    /// A member's is as its family counts it.
    pub fn presence(&self, row: usize) -> Presence {
        match self.family_of(row) {
            Some(family) => self.sky.presence_on(row, family.census.date),
            None => self.sky.presence(row),
        }
    }

    /// The families whose likeliest parent this object is.
    pub fn offspring(&self, id: ObjectId) -> impl Iterator<Item = &Arc<JudgedFamily>> {
        self.families
            .iter()
            .filter(move |family| family.family.parents.first().is_some_and(|parent| parent.object_id == id))
    }

    /// The last run's families, each with its centre's distance from the object in m/s, nearest first.
    pub fn nearest_families(&self, id: ObjectId) -> Vec<(&Arc<JudgedFamily>, f64)> {
        let Some(place) = self.sky.row(id).map(|row| self.sky.proper[row].point()) else { return Vec::new() };
        let distances =
            self.families.iter().map(|family| (family, family.centre.point().distance_m_s(&place)));
        let mut families: Vec<_> =
            distances.filter(|(family, distance)| !family.gone && distance.is_finite()).collect();
        families.sort_by(|one, other| one.1.total_cmp(&other.1));
        families
    }

    pub fn has_changes(&self) -> bool {
        self.families.iter().any(|family| family.gone || family.family.is_new || !family.change.is_none())
    }

    pub fn membership(&self, row: usize) -> Option<Membership> {
        self.memberships[row]
    }

    pub fn family_of(&self, row: usize) -> Option<&Arc<JudgedFamily>> {
        self.memberships[row].map(|membership| &self.families[membership.family as usize])
    }

    /// `84 families: 3 new, 14 changed, 2 gone`.
    pub fn summary(&self) -> String {
        let count = |test: fn(&JudgedFamily) -> bool| {
            self.families.iter().filter(|candidate| test(candidate)).count()
        };
        let changes = [
            (count(|c| c.news() == Some(ChangeKind::Breakup)), "just broken up"),
            (count(|c| c.family.is_new), "new"),
            (count(|c| !c.change.is_none()), "changed"),
            (self.vanished, "gone"),
        ];
        let changes: Vec<_> =
            changes.iter().filter(|(n, _)| *n > 0).map(|(n, word)| format!("{n} {word}")).collect();
        let found = match count(|candidate| !candidate.gone && candidate.merged_into.is_none()) {
            1 => "1 family".into(),
            n => format!("{n} families"),
        };
        if changes.is_empty() { found } else { format!("{found}: {}", changes.join(", ")) }
    }
}
