//! The analyst's verdicts. Each shows at once, and is stored in the background.

use super::{App, Page};
use crate::catalogue::{Status, VerdictEdit, VerdictEntry, now};
use crate::family::FamilyId;
use crate::tui::bindings::Action;
use crate::tui::dialog::{Choice, Dialog, Purpose};
use crate::tui::listing::About;
use crate::tui::messages::Effect;
use crate::view_model::{NOTE_SEPARATOR, Verdict};

impl App {
    pub(super) fn decide(&mut self, family: FamilyId, edit: VerdictEdit) {
        self.judge(About::Family(family), edit);
    }

    pub(super) fn judge(&mut self, about: About, edit: VerdictEdit) {
        let (kind, value) = edit.kind_and_value();
        let decision = match about {
            About::Family(id) => self.analysis.decision(id, edit, now()),
            About::Object(id) => self.analysis.object_decision(id, edit, now()),
        };
        self.store(decision.map_err(|cause| format!("{cause}\nThe {kind} was: {value}")));
    }

    pub(super) fn store(&mut self, decision: Result<Option<VerdictEntry>, String>) {
        let decision = match decision {
            Ok(Some(decision)) => decision,
            Ok(None) => return self.notice = Some("nothing changed".into()),
            Err(cause) => return self.complain("Not stored", &cause),
        };
        let key = self.config.keymap.key(Action::Undo);
        self.notice = Some(format!("{}; {key} undoes it", self.analysis.account(&decision)));
        self.analysis.apply(&decision);
        self.analysis_changed();
        self.unsaved.push_back(decision.clone());
        self.effects.push(Effect::Decide(decision));
    }

    /// Taking back a confirmation or a rejection brings back the flag that it replaced.
    pub(super) fn toggle(&mut self, status: Status) {
        let Some(about) = self.judged() else { return };
        let verdict = self.verdict(about);
        let before = verdict.was_flagged.then_some(Status::Flagged);
        self.judge(
            about,
            VerdictEdit::Status(if verdict.status == Some(status) { before } else { Some(status) }),
        );
    }

    fn verdict(&self, about: About) -> Verdict {
        about.verdict(&self.analysis).cloned().unwrap_or_default()
    }

    /// On families and on objects.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = &Verdict> {
        let on_objects = self.analysis.object_verdicts().map(|(_, verdict)| verdict);
        self.analysis.families.iter().map(|family| &family.verdict).chain(on_objects)
    }

    pub(super) fn ask_for_words(&mut self, action: Action) {
        let Some(about) = self.judged() else { return };
        let Verdict { name, note, .. } = self.verdict(about);
        let lasting = "It is kept through imports and reclustering";
        self.dialog = Some(match action {
            Action::Name => Dialog::prompt(Purpose::Name(about), format!("Name of {about}"), &name, lasting),
            _ if note.is_empty() => {
                Dialog::prompt(Purpose::Note(about), format!("Note on {about}"), "", lasting)
            }
            Action::Note => {
                let key = self.config.keymap.key(Action::EditNotes);
                let remark = format!("It goes after those so far, which {key} edits: {note}");
                Dialog::prompt(Purpose::Note(about), format!("Another note on {about}"), "", &remark)
            }
            _ => Dialog::prompt(
                Purpose::Notes(about, note.clone()),
                format!("All notes on {about}"),
                &note,
                "This line replaces them all, and an empty one deletes them",
            ),
        });
    }

    /// A note that another program has added since the line was opened stays.
    pub(super) fn replace_notes(&mut self, about: About, before: &str, typed: &str) {
        let stored = self.verdict(about).note;
        let unseen =
            stored.split(NOTE_SEPARATOR).filter(|note| before.split(NOTE_SEPARATOR).all(|old| old != *note));
        let notes: Vec<_> = [typed].into_iter().chain(unseen).filter(|note| !note.is_empty()).collect();
        self.judge(about, VerdictEdit::Note(notes.join(NOTE_SEPARATOR)));
    }

    pub(super) fn ask_for_correction(&mut self, action: Action) {
        let Some(family) = self.family() else { return };
        let (id, verdict) = (family.id(), &family.verdict);
        self.dialog = Some(if action == Action::SetParent {
            let typed = verdict.parent.map(|parent| parent.to_string()).unwrap_or_default();
            let likely = family.family.parents.iter().map(|parent| self.analysis.sky.title(parent.object_id));
            let likely = Some(likely.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty());
            let remark = format!(
                "Its catalogue number, designator or name; empty for the program's own.{}",
                likely.map(|list| format!(" Candidates: {list}")).unwrap_or_default()
            );
            Dialog::prompt(Purpose::Parent(id), format!("Parent of F{id}"), &typed, &remark)
        } else {
            let typed = verdict.date.map(|date| date.to_string()).unwrap_or_default();
            Dialog::prompt(
                Purpose::Date(id),
                format!("Date of F{id}"),
                &typed,
                "As 2024-04-09 or 2024-04-09T06:07Z; empty for the program's own",
            )
        });
    }

    pub(super) fn ask_to_merge(&mut self) {
        let Some(family) = self.family() else { return };
        let (id, centre) = (family.id(), family.centre.point());
        let mut others: Vec<_> = self
            .analysis
            .families
            .iter()
            .filter(|other| other.id() != id && !other.gone && other.merged_into.is_none())
            .collect();
        others.sort_by_key(|other| {
            (other.family.part_of != Some(id), other.centre.point().distance_m_s(&centre) as i64)
        });
        let items = others.iter().map(|other| (other.label(), Choice::Merge(id, other.id())));
        self.dialog = Some(Dialog::menu(
            format!("Merge into F{id} (its parts and the nearest first)"),
            items.collect(),
            None,
        ));
    }

    pub(super) fn split(&mut self) {
        let Some(family) = self.family().filter(|_| self.page == Page::Members) else {
            return self.notice =
                Some("list the members first, and filter them to those to split off".into());
        };
        let members =
            self.members.rows.iter().map(|&row| self.members.analysis.sky.id(row as usize)).collect();
        self.store(self.analysis.split(family.id(), members, now()));
    }

    pub(super) fn ask_to_add(&mut self) {
        if let (Page::Families, Some(id)) = (self.page, self.families.id()) {
            self.dialog = Some(Dialog::prompt(
                Purpose::Add(id),
                format!("Add to F{id}"),
                "",
                "The object's catalogue number, designator or name",
            ));
        } else if let Some(object) = self.object() {
            let families = self.analysis.nearest_families(object);
            let current =
                families.iter().position(|(family, _)| Some(family.id()) == self.likeliest_family());
            let items = families.iter().map(|(family, _)| (family.label(), Choice::Add(family.id(), object)));
            self.dialog =
                Some(Dialog::menu(format!("Add {object} to (nearest first)"), items.collect(), current));
        }
    }

    pub(super) fn remove(&mut self) {
        match (self.object(), self.family()) {
            (Some(object), Some(family)) => self.decide(family.id(), VerdictEdit::Remove(object)),
            _ => self.notice = Some("this object is in no family".into()),
        }
    }
}
