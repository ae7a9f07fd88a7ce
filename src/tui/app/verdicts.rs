//! The analyst's rulings. Each shows at once, and is stored in the background.

use super::{App, Page};
use crate::catalogue::{Decision, Ruling, Status, now};
use crate::family::FamilyId;
use crate::tui::bindings::Action;
use crate::tui::dialog::{Choice, Dialog, Purpose};
use crate::tui::messages::Effect;

impl App {
    pub(super) fn decide(&mut self, family: FamilyId, ruling: Ruling) {
        let Some(candidate) = self.analysis.family(family) else {
            let (kind, value) = ruling.kind_and_value();
            return self.complain(
                "Not stored",
                &format!("F{family} is not in the new run, so its {kind} was not stored: {value}"),
            );
        };
        let unchanged = match &ruling {
            Ruling::Name(name) => *name == candidate.verdict.name,
            Ruling::Note(note) => *note == candidate.verdict.note,
            Ruling::Add(object) => candidate.member(*object).is_some(),
            Ruling::Status(_) | Ruling::Remove(_) => false,
        };
        if unchanged {
            self.notice = Some("nothing changed".into());
            return;
        }
        let decision = Decision { made: now(), family, members: candidate.clustered.clone(), ruling };
        self.notice = Some(format!("{decision}; {} undoes it", self.config.keymap.key(Action::Undo)));
        self.analysis.apply(&decision);
        self.scene_changed();
        self.unsaved.push_back(decision.clone());
        self.effects.push(Effect::Decide(decision));
    }

    pub(super) fn toggle(&mut self, status: Status) {
        if let Some(family) = self.family() {
            self.decide(
                family.id(),
                Ruling::Status((family.verdict.status != Some(status)).then_some(status)),
            );
        }
    }

    pub(super) fn ask_for_words(&mut self, action: Action) {
        let Some(family) = self.family() else { return };
        let (id, verdict, remark) =
            (family.id(), &family.verdict, "It stays with the family through imports and reclustering");
        self.dialog = Some(match action {
            Action::Name => {
                Dialog::prompt(Purpose::Name(id), format!("Name of F{id}"), &verdict.name, remark)
            }
            _ => Dialog::prompt(Purpose::Note(id), format!("Note on F{id}"), &verdict.note, remark),
        });
    }

    pub(super) fn ask_to_add(&mut self) {
        if let (Page::Families, Some(id)) = (self.page, self.families.id()) {
            self.dialog = Some(Dialog::prompt(
                Purpose::Add(id),
                format!("Add to F{id}"),
                "",
                "The object's catalogue number",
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
            (Some(object), Some(family)) => self.decide(family.id(), Ruling::Remove(object)),
            _ => self.notice = Some("this object is in no family".into()),
        }
    }
}
