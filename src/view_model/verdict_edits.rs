//! Checks what the analyst asks for, and makes a decision of it. Both front ends come this way.

use super::{Analysis, JudgedFamily, Verdict};
use crate::catalogue::{VerdictEdit, VerdictEntry};
use crate::family::{FamilyId, SPACE_AGE_DAYS};
use crate::orbit::{Epoch, ObjectId};
use std::sync::Arc;

impl Analysis {
    /// `None` if it would change nothing.
    pub fn decision(
        &self,
        id: FamilyId,
        edit: VerdictEdit,
        made: Epoch,
    ) -> Result<Option<VerdictEntry>, String> {
        let candidate = self.open_to_edits(id)?;
        let verdict = &candidate.verdict;
        let is_as_before = match &edit {
            VerdictEdit::Add(object) => {
                self.known_object(*object).map(|()| candidate.member(*object).is_some())?
            }
            VerdictEdit::Remove(object) => member_of(candidate, *object).map(|()| false)?,
            VerdictEdit::Parent(object) => {
                object.map_or(Ok(()), |id| self.known_object(id)).map(|()| *object == verdict.parent)?
            }
            VerdictEdit::Date(Some(epoch)) if epoch.days() < SPACE_AGE_DAYS => {
                return Err("nothing was in orbit before October 1957; check the year".into());
            }
            VerdictEdit::Date(epoch) => *epoch == verdict.date,
            other => verdict.says(other),
        };
        Ok((!is_as_before).then(|| self.entry(id, &candidate.clustered, edit, made)))
    }

    /// The same of one object, which can have a status, a name and notes.
    pub fn object_decision(
        &self,
        id: ObjectId,
        edit: VerdictEdit,
        made: Epoch,
    ) -> Result<Option<VerdictEntry>, String> {
        self.known_object(id)?;
        if !edit.suits_an_object() {
            return Err("an object can have only a status, a name and notes".into());
        }
        let is_as_before = self.object_verdict(id).unwrap_or(&Verdict::default()).says(&edit);
        Ok((!is_as_before).then(|| VerdictEntry { object: Some(id), ..self.entry(0, &[id], edit, made) }))
    }

    /// Unchecked, and by this analysis's author.
    pub fn entry(
        &self,
        family: FamilyId,
        members: &[ObjectId],
        edit: VerdictEdit,
        made: Epoch,
    ) -> VerdictEntry {
        VerdictEntry {
            made,
            author: self.author.clone(),
            family,
            object: None,
            members: members.into(),
            edit,
        }
    }

    /// A decision in words, before it is applied. A family has one status, so it names any that is replaced.
    pub fn account(&self, decision: &VerdictEntry) -> String {
        let verdict = match decision.object {
            Some(id) => self.object_verdict(id),
            None => self.family(decision.family).map(|family| &family.verdict),
        };
        match (&decision.edit, verdict.and_then(|verdict| verdict.status)) {
            (VerdictEdit::Status(Some(_)), Some(before)) => format!("{decision}, which was {before}"),
            _ => decision.to_string(),
        }
    }

    /// The decision that family `id` takes in `other`.
    pub fn merger(&self, id: FamilyId, other: FamilyId, made: Epoch) -> Result<Option<VerdictEntry>, String> {
        let (candidate, taken) = (self.open_to_edits(id)?, self.open_to_edits(other)?);
        if id == other || candidate.gone || taken.gone {
            return Err("a merge needs two different families of the last run".into());
        }
        self.decision(id, VerdictEdit::Merge(other, taken.clustered.clone()), made)
    }

    /// The decision that makes these members of a family a new one.
    pub fn split(
        &self,
        id: FamilyId,
        mut members: Vec<ObjectId>,
        made: Epoch,
    ) -> Result<Option<VerdictEntry>, String> {
        let candidate = self.open_to_edits(id)?;
        members.sort_unstable();
        members.dedup();
        members.iter().try_for_each(|&object| member_of(candidate, object))?;
        if members.is_empty() || members.len() == candidate.rows.len() {
            return Err(format!("a split takes some of F{id}'s members and leaves some; choose which"));
        }
        Ok(Some(self.entry(self.highest_id + 1, &members, VerdictEdit::Split(id), made)))
    }

    /// A family that can be dated, forecast or reported on.
    pub fn family_with_members(&self, id: FamilyId) -> Result<&Arc<JudgedFamily>, String> {
        let family = self.open_to_edits(id)?;
        match family.rows.is_empty() {
            true => {
                Err(format!("F{id} has no members left; `orbkin export verdicts` shows what became of them"))
            }
            false => Ok(family),
        }
    }

    fn open_to_edits(&self, id: FamilyId) -> Result<&Arc<JudgedFamily>, String> {
        let candidate = self.known_family(id).map_err(|error| error.to_string())?;
        candidate
            .merged_into
            .map_or(Ok(candidate), |other| Err(format!("F{id} has been merged into F{other}; use that one")))
    }

    fn known_object(&self, id: ObjectId) -> Result<(), String> {
        self.sky
            .row(id)
            .map(drop)
            .ok_or_else(|| format!("the catalogue has no orbit of object {id}; import one first"))
    }
}

fn member_of(candidate: &JudgedFamily, id: ObjectId) -> Result<(), String> {
    let lacking = || {
        format!(
            "object {id} is not in F{}; `orbkin export members --verdicts` lists those that are",
            candidate.id()
        )
    };
    candidate.member(id).map(drop).ok_or_else(lacking)
}
