//! Stores the analyst's verdicts: made by a script, or exported from another catalogue.

use super::inspect::last_run;
use crate::catalogue::{Catalogue, Status, VerdictEdit, VerdictEntry, now};
use crate::family::FamilyId;
use crate::formats::verdicts::ExportedVerdict;
use crate::orbit::ObjectId;
use crate::progress::Progress;
use crate::view_model::{Analysis, NOTE_SEPARATOR, Verdict};
use anyhow::{Result, anyhow, ensure};

#[derive(Debug, Clone)]
pub enum Request {
    Edit(VerdictEdit),
    Merge(FamilyId),
    Split(Vec<ObjectId>),
}

/// What a verdict is on.
#[derive(Debug, Clone, Copy)]
pub enum Subject {
    Family(FamilyId),
    Object(ObjectId),
}

/// Decisions that are made one upon another, and stored together.
struct Draft {
    /// Without any verdict.
    run: Analysis,
    analysis: Analysis,
    /// Those that were there before, and then the new ones.
    decisions: Vec<VerdictEntry>,
    /// Of the new ones.
    accounts: Vec<String>,
}

impl Draft {
    fn new(catalogue: &Catalogue) -> Result<Self> {
        let (run, decisions) = (last_run(catalogue, &Progress::default())?, catalogue.decisions()?);
        Ok(Self { analysis: run.judged(&decisions), run, decisions, accounts: Vec::new() })
    }

    fn require_families(&self) -> Result<()> {
        ensure!(self.run.clustered, "there are no families yet; `orbkin cluster` finds them");
        Ok(())
    }

    fn add(&mut self, decision: VerdictEntry) {
        self.accounts.push(self.analysis.account(&decision));
        self.analysis.apply(&decision);
        self.decisions.push(decision);
    }

    fn store(self, catalogue: &mut Catalogue) -> Result<Vec<String>> {
        if !self.accounts.is_empty() {
            catalogue.decide(&self.decisions[self.decisions.len() - self.accounts.len()..])?;
        }
        Ok(self.accounts)
    }
}

/// All or none. Gives the decisions that changed something, in words.
pub fn rule(
    catalogue: &mut Catalogue,
    subject: Subject,
    requests: Vec<Request>,
    author: Option<String>,
) -> Result<Vec<String>> {
    let mut draft = Draft::new(catalogue)?;
    if let Subject::Family(_) = subject {
        draft.require_families()?;
    }
    draft.analysis.author = author.unwrap_or(draft.analysis.author);
    for request in requests {
        let analysis = &draft.analysis;
        let decision = match (subject, request) {
            (Subject::Object(id), Request::Edit(edit)) => analysis.object_decision(id, edit, now()),
            (Subject::Object(_), _) => Err("only a family can be merged or split".into()),
            (Subject::Family(id), Request::Edit(edit)) => analysis.decision(id, edit, now()),
            (Subject::Family(id), Request::Merge(other)) => analysis.merger(id, other, now()),
            (Subject::Family(id), Request::Split(members)) => analysis.split(id, members, now()),
        };
        decision.map_err(|cause| anyhow!(cause))?.into_iter().for_each(|decision| draft.add(decision));
    }
    draft.store(catalogue)
}

#[derive(Debug, Default)]
pub struct Imported {
    /// The decisions that changed something, in words.
    pub accounts: Vec<String>,
    /// The verdicts whose family or object is not here. They are kept, and find it when it appears.
    pub homeless: usize,
    /// The rows, counted from 1, that name neither members nor an object, and were left out.
    pub skipped: Vec<usize>,
}

/// Gives each verdict to its object, or to the family that has most of its members. What the export leaves blank
/// stays as it is here.
pub fn import(catalogue: &mut Catalogue, verdicts: &[ExportedVerdict]) -> Result<Imported> {
    let (mut draft, mut imported) = (Draft::new(catalogue)?, Imported::default());
    for (n, verdict) in (1..).zip(verdicts) {
        ensure!(
            verdict.status.is_empty() || Status::from_word(&verdict.status).is_some(),
            "row {n}: the status must be flagged, confirmed, rejected or empty"
        );
        draft.analysis.author.clone_from(&verdict.author);
        match verdict.object {
            Some(id) => imported.homeless += usize::from(!draft.import_to_object(id, verdict)),
            None if verdict.clustered.is_empty() => imported.skipped.push(n),
            None => imported.homeless += usize::from(!draft.import_to_family(verdict)?),
        }
    }
    Ok(Imported { accounts: draft.store(catalogue)?, ..imported })
}

/// The status, name and notes that an exported verdict adds to one's own.
fn new_words(verdict: &ExportedVerdict, own: &Verdict) -> Vec<VerdictEdit> {
    let status = Status::from_word(&verdict.status).map(|status| VerdictEdit::Status(Some(status)));
    let name = (!verdict.name.is_empty()).then(|| VerdictEdit::Name(verdict.name.clone()));
    let notes = verdict.note.split(NOTE_SEPARATOR).filter(|note| !note.is_empty());
    let edits = status.into_iter().chain(name).chain(notes.map(|note| VerdictEdit::AddNote(note.into())));
    edits.filter(|edit| !own.says(edit)).collect()
}

impl Draft {
    /// Says whether the object is here.
    fn import_to_object(&mut self, id: ObjectId, verdict: &ExportedVerdict) -> bool {
        for edit in new_words(verdict, self.analysis.object_verdict(id).unwrap_or(&Verdict::default())) {
            self.add(VerdictEntry { object: Some(id), ..self.analysis.entry(0, &[id], edit, now()) });
        }
        self.run.sky.row(id).is_some()
    }

    /// Says whether the family is here.
    fn import_to_family(&mut self, verdict: &ExportedVerdict) -> Result<bool> {
        self.require_families()?;
        let mut made_here = self.analysis.families[self.run.families.len()..].iter();
        let found = self.run.heir(0, &verdict.clustered).filter(|_| !verdict.is_split);
        let known = made_here
            .find(|known| known.clustered == verdict.clustered)
            .or(found.map(|place| &self.analysis.families[place]))
            .cloned();
        let id = known.as_ref().map_or(self.analysis.highest_id + 1, |known| known.id());
        self.analysis.highest_id = self.analysis.highest_id.max(id);
        let members = known.as_ref().map_or(&verdict.clustered, |known| &known.clustered);
        let own = known.as_ref().map(|known| known.verdict.clone()).unwrap_or_default();

        let holder = |&id: &ObjectId| Some(self.analysis.family_of(self.run.sky.row(id)?)?.id());
        let split = (verdict.is_split && known.is_none())
            .then(|| VerdictEdit::Split(members.iter().find_map(holder).unwrap_or(0)));
        let corrections = [
            verdict.parent.filter(|_| verdict.parent != own.parent).map(|id| VerdictEdit::Parent(Some(id))),
            verdict.date.filter(|_| verdict.date != own.date).map(|date| VerdictEdit::Date(Some(date))),
        ];
        let added = verdict.added.iter().filter(|id| !own.added.contains(id)).map(|&id| VerdictEdit::Add(id));
        let removed =
            verdict.removed.iter().filter(|id| !own.removed.contains(id)).map(|&id| VerdictEdit::Remove(id));
        let edits =
            (split.into_iter().chain(new_words(verdict, &own)).chain(corrections.into_iter().flatten()))
                .chain(self.mergers(
                    id,
                    verdict.merged.iter().copied().filter(|id| !own.merged.contains(id)).collect(),
                ))
                .chain(added.chain(removed));
        for edit in edits.collect::<Vec<_>>() {
            self.add(self.analysis.entry(id, members, edit, now()));
        }
        Ok(known.map_or(verdict.is_split, |known| !known.gone))
    }

    /// Takes into a family each one here that stands for some of these sorted objects, and then the rest of them.
    fn mergers(&self, into: FamilyId, mut objects: Vec<ObjectId>) -> Vec<VerdictEdit> {
        let mut mergers = Vec::new();
        for (place, other) in self.run.families.iter().enumerate().filter(|(_, other)| other.id() != into) {
            let (theirs, rest): (Vec<_>, Vec<_>) =
                objects.iter().partition(|id| other.clustered.binary_search(id).is_ok());
            if !theirs.is_empty() && self.run.heir(0, &theirs) == Some(place) {
                mergers.push(VerdictEdit::Merge(other.id(), theirs));
                objects = rest;
            }
        }
        mergers.extend((!objects.is_empty()).then_some(VerdictEdit::Merge(0, objects)));
        mergers
    }
}
