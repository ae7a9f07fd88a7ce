//! What is said of the selection: the commands' descriptions, with what the UI has fetched beside them.

use super::{App, Page};
use crate::family::FamilyId;
use crate::orbit::ObjectId;
use crate::present::hazard::Character;
use crate::tui::dialog::Dialog;
use crate::tui::messages::Effect;
use crate::view_model::JudgedFamily;
use std::collections::HashMap;

/// The character of an event is told after the last of these that the family has.
const BEFORE_CHARACTER: [&str; 2] = ["Evidence", "Break-up"];

/// The characters of the families' events, which take a search of the sky each.
#[derive(Default)]
pub struct Characters {
    /// With the revision of the analysis. One of an earlier revision is shown until the new one comes.
    pub known: HashMap<FamilyId, (u64, Character)>,
    asked: Option<(FamilyId, u64)>,
}

impl App {
    pub(super) fn seek_character(&mut self) {
        let (sky, revision) = (&self.analysis.sky, self.analysis.revision);
        let has_orbits = sky.proper_count == sky.entries.len();
        let Some(family) = self.family().filter(|family| has_orbits && !family.rows.is_empty()).cloned()
        else {
            return;
        };
        let wanted = Some((family.id(), revision));
        let is_known = self.characters.known.get(&family.id()).is_some_and(|known| known.0 == revision);
        if !is_known && std::mem::replace(&mut self.characters.asked, wanted) != wanted {
            self.effects.push(Effect::Characterise(family, self.analysis.clone()));
        }
    }

    pub fn family_description(&self, family: &JudgedFamily) -> Vec<(String, String)> {
        let mut sections = family.description(&self.analysis);
        if let Some((_, character)) = self.characters.known.get(&family.id()) {
            let before = sections.iter().rposition(|(heading, _)| BEFORE_CHARACTER.contains(&&**heading));
            let at = before.map_or(sections.len(), |at| at + 1);
            sections.splice(at..at, character.description());
        }
        sections
    }

    pub fn object_description(&self, id: ObjectId) -> Vec<(String, String)> {
        let detail = self.detail.as_ref().map(|(detail, _)| detail);
        let detail = detail.filter(|detail| detail.id == id && self.page == Page::Object(id));
        let warnings = self.warnings.iter().rev().filter(|warning| warning.object_id == Some(id));
        let news = warnings.map(|warning| ("News".into(), warning.summary.clone()));
        news.chain(crate::present::object_description(&self.analysis, id, detail)).collect()
    }

    pub(super) fn details(&mut self) {
        let (title, sections) = match (self.page, self.answer(), self.object(), self.family()) {
            (_, Some(answer), ..) => (answer.title.clone(), answer.description()),
            (Page::Objects | Page::Members | Page::Object(_), _, Some(id), _) => {
                (self.analysis.sky.title(id), self.object_description(id))
            }
            (.., Some(family)) => {
                let life = self.plotter.life_of(family).map(|life| life.description(&self.analysis.sky));
                (family.name(), [life.unwrap_or_default(), self.family_description(family)].concat())
            }
            _ => return,
        };
        self.dialog = Some(Dialog::text(title, sections, false));
    }
}
