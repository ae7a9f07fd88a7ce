//! Stores the analyst's rulings: made by a script, or exported from another catalogue.

use super::inspect::last_run;
use crate::catalogue::{Catalogue, Status, VerdictEdit, VerdictEntry, now};
use crate::family::FamilyId;
use crate::formats::verdicts::ExportedVerdict;
use crate::orbit::ObjectId;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Result, anyhow, ensure};

#[derive(Debug, Clone)]
pub enum Request {
    Rule(VerdictEdit),
    Merge(FamilyId),
    Split(Vec<ObjectId>),
}

/// Decisions that are made one upon another, and stored together.
struct Draft {
    analysis: Analysis,
    decisions: Vec<VerdictEntry>,
    accounts: Vec<String>,
}

impl Draft {
    fn new(catalogue: &Catalogue) -> Result<Self> {
        let analysis = last_run(catalogue, &Progress::default())?;
        ensure!(analysis.clustered, "there are no families yet; `orbkin cluster` finds them");
        Ok(Self {
            analysis: analysis.judged(&catalogue.decisions()?),
            decisions: Vec::new(),
            accounts: Vec::new(),
        })
    }

    fn add(&mut self, decision: Option<VerdictEntry>) {
        self.accounts.extend(decision.as_ref().map(|decision| self.analysis.account(decision)));
        decision.iter().for_each(|decision| self.analysis.apply(decision));
        self.decisions.extend(decision);
    }

    fn store(self, catalogue: &mut Catalogue) -> Result<Vec<String>> {
        if !self.decisions.is_empty() {
            catalogue.decide(&self.decisions)?;
        }
        Ok(self.accounts)
    }
}

/// All or none. Gives the decisions that changed something, in words.
pub fn rule(catalogue: &mut Catalogue, family: FamilyId, requests: Vec<Request>) -> Result<Vec<String>> {
    let mut draft = Draft::new(catalogue)?;
    for request in requests {
        let decision = match request {
            Request::Rule(ruling) => draft.analysis.decision(family, ruling, now()),
            Request::Merge(other) => draft.analysis.merger(family, other, now()),
            Request::Split(members) => draft.analysis.split(family, members, now()),
        };
        draft.add(decision.map_err(|cause| anyhow!(cause))?);
    }
    draft.store(catalogue)
}

/// Gives each verdict to the family of mostly the same objects. One that has none is kept as on a family that is
/// gone, and finds it when it appears. Gives the decisions in words, and how many verdicts had no family.
pub fn import(catalogue: &mut Catalogue, verdicts: &[ExportedVerdict]) -> Result<(Vec<String>, usize)> {
    let (mut draft, mut homeless) = (Draft::new(catalogue)?, 0);
    let run = last_run(catalogue, &Progress::default())?;
    for (n, verdict) in verdicts.iter().enumerate() {
        let status = Status::from_word(&verdict.status);
        ensure!(
            status.is_some() || verdict.status.is_empty(),
            "row {}: the status must be flagged, confirmed, rejected or empty",
            n + 1
        );
        let made_here = draft.analysis.families.iter().skip(run.families.len()).find(|known| {
            known.clustered.iter().eq(verdict.clustered.iter().filter(|&&id| run.sky.row(id).is_some()))
                && known.verdict.name == verdict.name
        });
        let found = run
            .heir(0, &verdict.clustered)
            .filter(|_| !verdict.is_split)
            .map(|place| &draft.analysis.families[place]);
        let known = made_here.or(found).cloned();
        homeless += usize::from(known.as_ref().map_or(!verdict.is_split, |known| known.gone));
        let (family, members) = match &known {
            Some(known) if !known.gone => (known.id(), known.clustered.clone()),
            _ => (
                known.as_ref().map_or(draft.analysis.highest_id + 1, |known| known.id()),
                verdict.clustered.clone(),
            ),
        };
        draft.analysis.highest_id = draft.analysis.highest_id.max(family);
        let own = known.as_ref().map(|known| known.verdict.clone()).unwrap_or_default();
        let source = verdict
            .clustered
            .iter()
            .find_map(|&id| run.family_of(run.sky.row(id)?))
            .map_or(0, |source| source.id());
        let merged = run.heir(0, &verdict.merged).map_or(0, |place| run.families[place].id());
        // What the export leaves blank stays as it is here.
        let rulings = [
            (verdict.is_split && known.is_none()).then_some(VerdictEdit::Split(source)),
            status.filter(|_| status != own.status).map(|_| VerdictEdit::Status(status)),
            (!verdict.name.is_empty() && verdict.name != own.name)
                .then(|| VerdictEdit::Name(verdict.name.clone())),
            (!verdict.note.is_empty() && verdict.note != own.note)
                .then(|| VerdictEdit::Note(verdict.note.clone())),
            verdict
                .parent
                .filter(|_| verdict.parent != own.parent)
                .map(|_| VerdictEdit::Parent(verdict.parent)),
            verdict.date.filter(|_| verdict.date != own.date).map(|_| VerdictEdit::Date(verdict.date)),
            verdict
                .merged
                .iter()
                .any(|id| !own.merged.contains(id))
                .then(|| VerdictEdit::Merge(merged, verdict.merged.clone())),
        ];
        let added = verdict.added.iter().filter(|id| !own.added.contains(id)).map(|&id| VerdictEdit::Add(id));
        let removed =
            verdict.removed.iter().filter(|id| !own.removed.contains(id)).map(|&id| VerdictEdit::Remove(id));
        for ruling in rulings.into_iter().flatten().chain(added).chain(removed) {
            draft.add(Some(VerdictEntry { made: now(), family, members: members.clone(), ruling }));
        }
    }
    Ok((draft.store(catalogue)?, homeless))
}
