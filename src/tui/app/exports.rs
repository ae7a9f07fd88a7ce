//! Getting results out: files and the clipboard.

use super::{App, Page};
use crate::family::FamilyId;
use crate::jobs::documents::{Document, ReportRequest};
use crate::orbit::ObjectId;
use crate::text::{counted, harmless};
use crate::tui::bindings::Action;
use crate::tui::chart::Chart;
use crate::tui::dialog::{Choice, Dialog, Purpose};
use crate::tui::listing::About;
use crate::tui::messages::Effect;
use crate::tui::paths;
use crate::tui::task::Task;
use std::path::PathBuf;

impl App {
    pub(super) fn chart(&self) -> Option<&Chart> {
        match self.page {
            Page::Families | Page::Members | Page::Objects => Some(&self.previews[0]),
            Page::Object(_) => self.detail.as_ref().map(|(_, chart)| chart),
            Page::Plot => Some(&self.plotter.chart),
            Page::Simulate => self.trial.as_ref().map(|(_, chart)| chart),
            Page::Jobs => None,
            Page::Jumps | Page::Hazard => self.answer()?.chart.as_ref(),
        }
    }

    pub(super) fn offer_exports(&mut self) {
        let (analysis, mut documents) = (&self.analysis, Vec::new());
        if let Some(listing) = self.listing().filter(|listing| !listing.rows.is_empty()) {
            let table =
                Document::Table(listing.analysis.clone(), listing.source.fields(), listing.rows.clone());
            documents
                .push((format!("This table, {} (CSV or JSON)", counted(listing.rows.len(), "row")), table));
        }
        if let Some(answer) = self.answer() {
            documents.push((
                "This table, with every row and column (CSV or JSON)".into(),
                answer.document.clone(),
            ));
        }
        if let Some(chart) = self.chart().filter(|chart| !chart.figure.panels.is_empty()) {
            let figure = chart.zoomed(self.plotter.zoom.filter(|_| self.page == Page::Plot));
            documents.push(("This plot (SVG)".into(), Document::Figure(figure)));
        }
        if let Some(id) = self.object() {
            let label = format!("A report on {} (HTML)", analysis.sky.title(id));
            documents.push((label, self.report_on(Vec::new(), vec![id])));
        }
        if let Some(family) = self.family() {
            documents.push((
                format!("A report on {} (HTML)", family.title()),
                self.report_on(vec![family.id()], Vec::new()),
            ));
        }
        let (families, objects) = (analysis.flagged(), analysis.flagged_objects());
        if let count @ 1.. = families.len() + objects.len() {
            documents.push((
                format!("A report on all flagged or confirmed: {count} (HTML)"),
                self.report_on(families, objects),
            ));
        }
        if self.verdicts().any(|verdict| !verdict.is_blank()) {
            documents.push(("Your verdicts (CSV or JSON)".into(), Document::Verdicts(analysis.clone())));
        }
        let mut items: Vec<_> =
            documents.into_iter().map(|(label, document)| (label, Choice::Export(document))).collect();
        items.extend(
            self.family()
                .map(|family| (format!("A two-page brief on {} (HTML)", family.title()), Choice::Brief)),
        );
        if items.is_empty() {
            self.notice = Some("there is nothing to export here".into());
        } else {
            self.dialog = Some(Dialog::menu("Export", items, None));
        }
    }

    pub(super) fn ask_for_path(&mut self, document: Document) {
        let (stem, extension) = document.file_name();
        let remark = if extension == "csv" { "A name that ends in .json gets JSON" } else { "" };
        self.dialog = Some(Dialog::prompt(
            Purpose::Save(document.into()),
            "Save as",
            &paths::unused(&stem, extension),
            remark,
        ));
    }

    pub(super) fn save_as(&mut self, document: &Document, path: PathBuf) -> Result<(), String> {
        if path.is_dir() {
            return Err("this is a folder; add a name for the file".into());
        } else if path.exists() {
            let title = format!("{} exists", path.display());
            let items = vec![
                ("Keep it".into(), Choice::Nothing),
                ("Replace it".into(), Choice::Replace(document.clone(), path)),
            ];
            self.dialog = Some(Dialog::menu(title, items, None));
        } else {
            self.start(Task::Save(document.clone(), path));
        }
        Ok(())
    }

    fn report_on(&self, families: Vec<FamilyId>, objects: Vec<ObjectId>) -> Document {
        Document::Page(self.analysis.clone(), ReportRequest { families, objects, ..ReportRequest::default() })
    }

    pub(super) fn report(&mut self) {
        let document = match self.judged() {
            Some(About::Family(id)) => self.report_on(vec![id], Vec::new()),
            Some(About::Object(id)) => self.report_on(Vec::new(), vec![id]),
            None => return,
        };
        self.start(Task::save_here(document));
    }

    pub(super) fn copy(&mut self) {
        let (title, mut sections) =
            match (self.page, self.object(), self.family(), self.selected_job(), self.answer()) {
                (Page::Jobs, .., Some(job), _) => (job.title.clone(), job.description()),
                (.., Some(answer)) => (answer.title.clone(), answer.description()),
                (_, Some(id), ..) => (self.analysis.sky.title(id), self.object_description(id)),
                (_, _, Some(family), ..) => (family.title(), self.family_description(family)),
                _ => return self.notice = Some("there is nothing to copy here".into()),
            };
        if let (None, Some(family)) = (self.object(), self.family()) {
            let ids: Vec<_> =
                family.family.members.iter().map(|member| member.object_id.to_string()).collect();
            sections.push(("Members".into(), ids.join(" ")));
        }
        let lines = std::iter::once(title.clone())
            .chain(sections.iter().map(|(heading, text)| format!("{heading}: {text}")));
        self.effects.push(Effect::Copy(lines.map(|line| format!("{}\n", harmless(&line))).collect()));
        self.notice = Some(format!(
            "sent {title} to the clipboard; if your terminal ignores that, {} exports",
            self.config.keymap.key(Action::Export)
        ));
    }
}
