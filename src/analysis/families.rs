//! The last clustering, with the analyst's decisions replayed over it.

use super::{Candidate, Change, Sky};
use crate::catalogue::{Decision, Ruling, Status};
use crate::family::{Family, FamilyId, Member};
use crate::orbit::ObjectId;
use std::collections::HashMap;
use std::sync::Arc;

/// An object's place among the families.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Membership {
    family: u32,
    pub probability: f32,
    pub other_launch: bool,
    /// Whether the family lacked it in the run before.
    pub joined: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there is no family F{0}; `orbkin cluster` lists them")]
pub struct NoSuchFamily(FamilyId);

/// Cheap to clone: a clone shares all that it does not change.
#[derive(Debug, Clone, Default)]
pub struct Analysis {
    pub sky: Arc<Sky>,
    pub families: Vec<Arc<Candidate>>,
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
    /// By row.
    memberships: Arc<Vec<Option<Membership>>>,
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
            let mut candidate = Candidate::new(family, &sky);
            is_stale |= candidate.rows.len() < size;
            if let Some(before) = earlier.get(&candidate.id()) {
                candidate.change = Change::between(before, &candidate.clustered);
                vanished -= 1;
            }
            for (member, &row) in candidate.family.members.iter().zip(&candidate.rows) {
                let (probability, other_launch) = (member.probability as f32, member.other_launch);
                let joined = candidate.change.joined.binary_search(&member.object_id).is_ok();
                memberships[row as usize] =
                    Some(Membership { family: families.len() as u32, probability, other_launch, joined });
            }
            families.push(Arc::new(candidate));
        }
        Self {
            sky,
            families,
            clustered,
            is_stale,
            revision: 0,
            recipe: String::new(),
            vanished,
            memberships: Arc::new(memberships),
        }
    }

    /// Of families alone, for the columns that need neither sky nor verdicts.
    pub fn of_families(families: Vec<Family>) -> Self {
        Self {
            families: families.into_iter().map(|family| Arc::new(Candidate::alone(family))).collect(),
            ..Self::default()
        }
    }

    /// With the decisions applied in order.
    pub fn judged(&self, decisions: &[Decision]) -> Self {
        let mut analysis = self.clone();
        // A family is followed by the members it had when it was last judged.
        let latest: HashMap<_, _> = decisions.iter().map(|decision| (decision.family, decision)).collect();
        let mut places = HashMap::new();
        for decision in decisions {
            let latest = latest[&decision.family];
            let place = *places
                .entry(decision.family)
                .or_insert_with(|| self.heir(latest).unwrap_or_else(|| analysis.revive(latest, self)));
            analysis.apply_at(place, decision);
            if std::ptr::eq(decision, latest) {
                analysis.date_verdict(place, decision);
            }
        }
        analysis
    }

    /// Applies a decision on one of this analysis's own families.
    pub fn apply(&mut self, decision: &Decision) {
        if let Some(place) = self.place(decision.family) {
            self.apply_at(place, decision);
            self.date_verdict(place, decision);
        }
    }

    pub fn place(&self, id: FamilyId) -> Option<usize> {
        self.families.iter().position(|candidate| candidate.id() == id)
    }

    pub fn family(&self, id: FamilyId) -> Option<&Arc<Candidate>> {
        self.place(id).map(|place| &self.families[place])
    }

    pub fn known_family(&self, id: FamilyId) -> Result<&Arc<Candidate>, NoSuchFamily> {
        self.family(id).ok_or(NoSuchFamily(id))
    }

    /// Confirming a flagged family keeps it among these.
    pub fn flagged(&self) -> Vec<FamilyId> {
        self.families
            .iter()
            .filter(|family| matches!(family.verdict.status, Some(Status::Flagged | Status::Confirmed)))
            .map(|family| family.id())
            .collect()
    }

    /// The families whose likeliest parent this object is.
    pub fn offspring(&self, id: ObjectId) -> impl Iterator<Item = &Arc<Candidate>> {
        self.families
            .iter()
            .filter(move |family| family.family.parents.first().is_some_and(|parent| parent.object_id == id))
    }

    /// The last run's families, each with its centre's distance from the object in m/s, nearest first.
    pub fn nearest_families(&self, id: ObjectId) -> Vec<(&Arc<Candidate>, f64)> {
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

    pub fn family_of(&self, row: usize) -> Option<&Arc<Candidate>> {
        self.memberships[row].map(|membership| &self.families[membership.family as usize])
    }

    /// The family that holds most of these objects, and how many it holds.
    fn main_holder(&self, objects: &[ObjectId]) -> Option<(usize, usize)> {
        let mut counts = vec![0; self.families.len()];
        objects
            .iter()
            .filter_map(|&id| self.memberships[self.sky.row(id)?])
            .for_each(|membership| counts[membership.family as usize] += 1);
        counts.into_iter().enumerate().max_by_key(|&(_, count)| count).filter(|&(_, count)| count > 0)
    }

    /// The family with the decision's id or, if that id is no more, one that is mostly the same objects.
    fn heir(&self, decision: &Decision) -> Option<usize> {
        self.place(decision.family).or_else(|| {
            let (place, shared) = self.main_holder(&decision.members)?;
            let either = decision.members.len() + self.families[place].clustered.len() - shared;
            (2 * shared > either).then_some(place)
        })
    }

    /// Adds a family that the last run lacks, so that its verdict is not lost from sight.
    fn revive(&mut self, decision: &Decision, run: &Analysis) -> usize {
        let fate = match run.main_holder(&decision.members) {
            Some((place, count)) => format!("{count} of them are now in F{}", run.families[place].id()),
            None => "none of them is now in a family".into(),
        };
        let member = |&object_id| Member { object_id, probability: f64::NAN, other_launch: false };
        let family = Family {
            id: decision.family,
            members: decision.members.iter().map(member).collect(),
            evidence: format!(
                "The last run did not find this family. These are its members when it was judged; {fate}."
            ),
            ..Family::default()
        };
        self.families.push(Arc::new(Candidate { gone: true, ..Candidate::new(family, &self.sky) }));
        self.families.len() - 1
    }

    fn apply_at(&mut self, place: usize, decision: &Decision) {
        if let (Ruling::Add(id) | Ruling::Remove(id), false) = (&decision.ruling, self.families[place].gone)
            && let Some(row) = self.sky.row(*id)
        {
            let membership = &mut Arc::make_mut(&mut self.memberships)[row];
            let holder = membership.map(|membership| membership.family as usize);
            match (&decision.ruling, holder == Some(place)) {
                (Ruling::Remove(_), true) => *membership = None,
                (Ruling::Add(_), false) => {
                    *membership = Some(Membership {
                        family: place as u32,
                        probability: 1.0,
                        other_launch: false,
                        joined: false,
                    });
                    if let Some(holder) = holder {
                        Arc::make_mut(&mut self.families[holder]).release(*id);
                    }
                }
                _ => {}
            }
        }
        Arc::make_mut(&mut self.families[place]).apply(&decision.ruling, &self.sky);
    }

    fn date_verdict(&mut self, place: usize, latest: &Decision) {
        let candidate = Arc::make_mut(&mut self.families[place]);
        candidate.verdict.made = Some(latest.made);
        if !candidate.gone {
            candidate.verdict.since = Change::between(&latest.members, &candidate.clustered);
        }
    }

    /// `84 families: 3 new, 14 changed, 2 gone`.
    pub fn summary(&self) -> String {
        let count =
            |test: fn(&Candidate) -> bool| self.families.iter().filter(|candidate| test(candidate)).count();
        let changes = [
            (count(|c| c.family.is_new), "new"),
            (count(|c| !c.change.is_none()), "changed"),
            (self.vanished, "gone"),
        ];
        let changes: Vec<_> =
            changes.iter().filter(|(n, _)| *n > 0).map(|(n, word)| format!("{n} {word}")).collect();
        let found = match count(|candidate| !candidate.gone) {
            1 => "1 family".into(),
            n => format!("{n} families"),
        };
        if changes.is_empty() { found } else { format!("{found}: {}", changes.join(", ")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::sample;

    fn rerun(analysis: &Analysis, change: impl Fn(&mut Vec<Family>)) -> Analysis {
        let mut families: Vec<_> =
            analysis.families.iter().map(|candidate| candidate.family.clone()).collect();
        change(&mut families);
        let earlier = analysis.families.iter().map(|c| (c.id(), c.clustered.clone())).collect();
        Analysis::new(analysis.sky.clone(), Some(families), &earlier)
    }

    fn decisions(analysis: &Analysis) -> Vec<Decision> {
        let rulings =
            [Ruling::Status(Some(Status::Flagged)), Ruling::Name("Mine".into()), Ruling::Remove(1001)];
        rulings.map(|ruling| sample::decision(analysis, 1, ruling)).into()
    }

    #[test]
    fn verdicts_follow_a_family_that_changes_and_say_how() {
        let analysis = sample::analysis();
        let later =
            rerun(&analysis, |families| families[0].members.truncate(110)).judged(&decisions(&analysis));
        let family = later.family(1).unwrap();
        assert_eq!((family.title().as_str(), family.rows.len()), ("F1 Mine", 109));
        assert_eq!((family.change.to_string(), family.verdict.since.left.len()), ("-10".into(), 10));
        assert!(later.family_of(later.sky.row(1001).unwrap()).is_none());
    }

    #[test]
    fn verdicts_pass_to_the_same_objects_under_a_new_id() {
        let analysis = sample::analysis();
        let later = rerun(&analysis, |families| families[0].id = 99).judged(&decisions(&analysis));
        assert_eq!(later.family(99).unwrap().verdict.status, Some(Status::Flagged));
        assert!(later.family(1).is_none());
    }

    #[test]
    fn a_family_swallowed_by_a_larger_one_keeps_its_verdict_to_itself() {
        let analysis = sample::analysis();
        let merged = rerun(&analysis, |families| {
            let swallowed = families.remove(0);
            families[0].members.extend(swallowed.members);
        });
        let later = merged.judged(&decisions(&analysis));
        let gone = later.family(1).unwrap();
        assert!(
            gone.gone
                && gone.verdict.name == "Mine"
                && gone.family.evidence.contains("120 of them are now in F2")
        );
        assert!(later.family(2).unwrap().verdict.is_blank());
        assert_eq!(later.summary(), "3 families: 1 new, 1 changed, 1 gone");
    }

    #[test]
    fn an_object_is_in_one_family_at_most() {
        let analysis = sample::analysis();
        let moved = analysis.judged(&[sample::decision(&analysis, 2, Ruling::Add(1001))]);
        let holders: Vec<_> =
            moved.families.iter().filter(|c| c.member(1001).is_some()).map(|c| c.id()).collect();
        assert_eq!(holders, [2]);
        assert_eq!(moved.family_of(moved.sky.row(1001).unwrap()).unwrap().id(), 2);
    }
}
