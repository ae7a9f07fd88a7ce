//! Replays the analyst's decisions over the last run. A decision follows its own objects, whatever their family's id.

use super::{Analysis, JudgedFamily, MemberChange, Membership};
use crate::catalogue::{VerdictEdit, VerdictEntry};
use crate::family::{Family, FamilyId, Member};
use crate::orbit::ObjectId;
use orbkin_core::with_fields;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

/// A family has grown out of another if it holds this share of it, and that is this share of the pieces known then.
const HELD_SHARE: f64 = 2.0 / 3.0;
const CORE_SHARE: f64 = 0.25;
/// The highest tenth of a cloud's numbers may be those lent to analysts, which are not given out in order.
const NUMBERED_SHARE: f64 = 0.9;

impl Analysis {
    /// With the decisions applied in order.
    pub fn judged(&self, decisions: &[VerdictEntry]) -> Self {
        let mut analysis = self.clone();
        // A family is followed by the members it had when it was last judged.
        let latest: HashMap<_, _> = decisions.iter().map(|decision| (decision.family, decision)).collect();
        let mut places = HashMap::new();
        for decision in decisions {
            if let Some(id) = decision.object {
                analysis.apply_to_object(id, decision);
                continue;
            }
            let latest = latest[&decision.family];
            let place = *places.entry(decision.family).or_insert_with(|| match decision.edit {
                VerdictEdit::Split(from) => analysis.add_split(decision, from),
                _ => {
                    self.heir(latest.family, &latest.members).unwrap_or_else(|| analysis.revive(latest, self))
                }
            });
            analysis.apply_at(place, decision, self);
            if std::ptr::eq(decision, latest) {
                analysis.date_verdict(place, decision);
            }
        }
        analysis.survey_edited();
        analysis
    }

    /// Applies a decision on one of this analysis's own families, or one that splits a new family off.
    pub fn apply(&mut self, decision: &VerdictEntry) {
        if let Some(id) = decision.object {
            return self.apply_to_object(id, decision);
        }
        let place = match (self.place(decision.family), &decision.edit) {
            (Some(place), _) => place,
            (None, &VerdictEdit::Split(from)) => self.add_split(decision, from),
            (None, _) => return,
        };
        self.apply_at(place, decision, &self.clone());
        self.date_verdict(place, decision);
        self.survey_edited();
    }

    fn apply_to_object(&mut self, id: ObjectId, decision: &VerdictEntry) {
        Arc::make_mut(&mut self.object_verdicts).entry(id).or_default().record(decision);
    }

    fn survey_edited(&mut self) {
        for family in self.families.iter_mut().filter(|family| family.is_unsurveyed) {
            Arc::make_mut(family).survey(&self.sky);
        }
    }

    /// How many of these objects each family holds.
    fn shares(&self, objects: &[ObjectId]) -> Vec<usize> {
        let mut counts = vec![0; self.families.len()];
        objects
            .iter()
            .filter_map(|&id| self.memberships[self.sky.row(id)?])
            .for_each(|membership| counts[membership.family as usize] += 1);
        counts
    }

    /// The family that holds most of these objects, and how many it holds.
    fn main_holder(&self, objects: &[ObjectId]) -> Option<(usize, usize)> {
        self.shares(objects)
            .into_iter()
            .enumerate()
            .max_by_key(|&(_, count)| count)
            .filter(|&(_, count)| count > 0)
    }

    /// The family with this id if it still has some of these members, or else one that is mostly the same objects
    /// or has grown out of them.
    pub fn heir(&self, id: FamilyId, members: &[ObjectId]) -> Option<usize> {
        let is_kin = |&place: &usize| {
            let clustered = &self.families[place].clustered;
            4 * members.iter().filter(|id| clustered.binary_search(id).is_ok()).count()
                >= members.len().min(clustered.len())
        };
        self.place(id).filter(is_kin).or_else(|| {
            let (place, shared) = self.main_holder(members)?;
            let holder = &self.families[place];
            let is_same = 3 * shared > members.len() + holder.clustered.len();
            (is_same || self.has_grown(holder, members, shared)).then_some(place)
        })
    }

    /// Growth brings more pieces of the same launch, with higher numbers. Being swallowed by another cloud does not.
    fn has_grown(&self, holder: &JudgedFamily, members: &[ObjectId], shared: usize) -> bool {
        let launch = |&id: &ObjectId| self.sky.object(id)?.launch();
        let launches: HashSet<_> = members.iter().filter_map(launch).collect();
        let last_known = members[((members.len() - 1) as f64 * NUMBERED_SHARE) as usize];
        let others = || holder.clustered.iter().filter(|id| members.binary_search(id).is_err());
        let is_foreign = |id: &&ObjectId| {
            !launches.is_empty() && launch(id).is_some_and(|launch| !launches.contains(launch))
        };
        let known_then = shared + others().filter(|&&id| id < last_known).count();
        shared as f64 >= HELD_SHARE * members.len() as f64
            && shared as f64 >= CORE_SHARE * known_then as f64
            && (others().filter(is_foreign).count() as f64) < CORE_SHARE * shared as f64
    }

    /// Adds a family that the last run lacks, so that its verdict is not lost from sight.
    fn revive(&mut self, decision: &VerdictEntry, run: &Analysis) -> usize {
        let fate = match run.main_holder(&decision.members) {
            Some((place, count)) => format!("{count} of them are now in F{}", run.families[place].id()),
            None => "none of them is now in a family".into(),
        };
        let evidence = format!(
            "The last run did not find this family. These are its members when it was judged; {fate}."
        );
        self.add_family(decision, evidence, true)
    }

    fn add_split(&mut self, decision: &VerdictEntry, from: FamilyId) -> usize {
        let launch = self.family(from).and_then(|source| source.family.launch.clone());
        let place = self.add_family(decision, format!("You split these objects from F{from}."), false);
        Arc::make_mut(&mut self.families[place]).family.launch = launch;
        place
    }

    fn add_family(&mut self, decision: &VerdictEntry, evidence: String, gone: bool) -> usize {
        let members = decision.members.iter().map(|&id| Member::new(id, f64::NAN)).collect();
        let family = with_fields!(Family::default(), { id: decision.family, members, name: "unknown".into(), evidence });
        // Even objects that the catalogue lacks are remembered, so that the verdict can be exported.
        let clustered = decision.members.to_vec();
        let mut candidate = JudgedFamily { gone, clustered, ..JudgedFamily::new(family, &self.sky) };
        candidate.family.confidence = f64::NAN;
        self.highest_id = self.highest_id.max(decision.family);
        self.families.push(Arc::new(candidate));
        self.families.len() - 1
    }

    /// `run` is where a family that is merged is looked for.
    fn apply_at(&mut self, place: usize, decision: &VerdictEntry, run: &Analysis) {
        match &decision.edit {
            VerdictEdit::Add(id) => self.move_to(place, &[*id]),
            VerdictEdit::Split(_) => self.move_to(place, &decision.members),
            VerdictEdit::Remove(id) => {
                Arc::make_mut(&mut self.families[place]).release(&HashSet::from([*id]));
                if let Some(row) = self.sky.row(*id) {
                    Arc::make_mut(&mut self.memberships)[row]
                        .take_if(|membership| membership.family as usize == place);
                }
            }
            // A family that the analyst split off is not in the run.
            VerdictEdit::Merge(id, members) => {
                match run.heir(*id, members).or(self.place(*id).filter(|&n| n >= run.families.len())) {
                    Some(other) if other != place && !self.families[place].gone => {
                        self.move_to(
                            place,
                            &self.families[other]
                                .family
                                .members
                                .iter()
                                .map(|member| member.object_id)
                                .collect::<Vec<_>>(),
                        );
                        let id = self.families[place].id();
                        Arc::make_mut(&mut self.families[other]).merged_into = Some(id);
                    }
                    _ => self.move_to(place, members),
                }
            }
            _ => {}
        }
        Arc::make_mut(&mut self.families[place]).record(decision, &self.sky);
    }

    /// An object is in one family at most. One that is gone takes none from the others.
    fn move_to(&mut self, place: usize, ids: &[ObjectId]) {
        Arc::make_mut(&mut self.families[place]).admit(ids, &self.sky);
        if self.families[place].gone {
            return;
        }
        let (memberships, mut holders) = (Arc::make_mut(&mut self.memberships), BTreeSet::new());
        let added = Membership {
            family: place as u32,
            probability: 1.0,
            other_launch: false,
            misfiled: false,
            joined: false,
        };
        for row in ids.iter().filter_map(|&id| self.sky.row(id)) {
            if memberships[row].is_none_or(|own| own.family != added.family) {
                holders.extend(memberships[row].replace(added).map(|own| own.family as usize));
            }
        }
        let ids = ids.iter().copied().collect();
        holders.into_iter().for_each(|holder| Arc::make_mut(&mut self.families[holder]).release(&ids));
    }

    fn date_verdict(&mut self, place: usize, latest: &VerdictEntry) {
        let candidate = Arc::make_mut(&mut self.families[place]);
        if !candidate.gone {
            candidate.verdict.since = MemberChange::between(&latest.members, &candidate.clustered);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::Status;
    use crate::view_model::sample;

    fn rerun(analysis: &Analysis, change: impl Fn(&mut Vec<Family>)) -> Analysis {
        let mut families: Vec<_> =
            analysis.families.iter().map(|candidate| candidate.family.clone()).collect();
        change(&mut families);
        let earlier = analysis.families.iter().map(|c| (c.id(), c.clustered.clone())).collect();
        Analysis::new(analysis.sky.clone(), Some(families), &earlier)
    }

    fn decisions(analysis: &Analysis) -> Vec<VerdictEntry> {
        let edits = [
            VerdictEdit::Status(Some(Status::Flagged)),
            VerdictEdit::Name("Mine".into()),
            VerdictEdit::Remove(1001),
        ];
        edits.map(|edit| sample::decision(analysis, 1, edit)).into()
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
    fn a_verdict_finds_a_family_that_has_grown_many_times_over() {
        let analysis = sample::analysis();
        let flag = sample::decision(&analysis, 2, VerdictEdit::Status(Some(Status::Flagged)));
        let is_found = |members: Vec<ObjectId>| {
            let later =
                analysis.judged(&[VerdictEntry { family: 99, members: members.into(), ..flag.clone() }]);
            later.flagged() == [2]
        };
        assert!(is_found((2001..2031).collect()), "its first pieces");
        assert!(is_found((2001..2301).step_by(3).collect()), "a third of them");
        assert!(!is_found((2001..2301).step_by(20).collect()), "a small part is not the whole");
    }

    #[test]
    fn an_object_is_in_one_family_at_most() {
        let analysis = sample::analysis();
        let moved = analysis.judged(&[sample::decision(&analysis, 2, VerdictEdit::Add(1001))]);
        let holders: Vec<_> =
            moved.families.iter().filter(|c| c.member(1001).is_some()).map(|c| c.id()).collect();
        assert_eq!(holders, [2]);
        assert_eq!(moved.family_of(moved.sky.row(1001).unwrap()).unwrap().id(), 2);
    }

    #[test]
    fn a_merge_and_a_split_hold_in_a_later_run() {
        let analysis = sample::analysis();
        let merge = sample::decision(
            &analysis,
            1,
            VerdictEdit::Merge(3, analysis.family(3).unwrap().clustered.clone()),
        );
        let split = VerdictEntry {
            family: 9,
            members: (2001..2011).collect(),
            edit: VerdictEdit::Split(2),
            ..merge.clone()
        };
        let parent = VerdictEntry { edit: VerdictEdit::Parent(Some(4000)), ..split.clone() };
        let later = rerun(&analysis, |families| {
            families[2].id = 7;
            families[2].members.push(Member::new(9001, 0.9));
        });
        let later = later.judged(&[merge, split, parent]);
        let sizes: Vec<_> = later.families.iter().map(|c| (c.id(), c.rows.len(), c.merged_into)).collect();
        assert_eq!(sizes, [(1, 181, None), (2, 290, None), (7, 0, Some(1)), (4, 12, None), (9, 10, None)]);
        assert_eq!(later.family(9).unwrap().name(), "F9 DUNLIN R/B");
    }

    #[test]
    fn a_verdict_does_not_pass_to_other_objects_under_its_id() {
        let analysis = sample::analysis();
        let swapped = rerun(&analysis, |families| (families[0].id, families[2].id) = (3, 1))
            .judged(&decisions(&analysis));
        assert!(swapped.family(1).unwrap().verdict.is_blank());
        assert_eq!(swapped.family(3).unwrap().verdict.name, "Mine");
    }
}
