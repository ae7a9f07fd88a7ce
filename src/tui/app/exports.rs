//! Getting results out: files and the clipboard.

use super::{App, Page};
use crate::jobs::documents::Document;
use crate::text::{counted, harmless};
use crate::tui::bindings::Action;
use crate::tui::chart::Chart;
use crate::tui::dialog::{Choice, Dialog, Purpose};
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
        if let Some(chart) = self.chart().filter(|chart| !chart.figure.panels.is_empty()) {
            let figure = chart.zoomed(self.plotter.zoom.filter(|_| self.page == Page::Plot));
            documents.push(("This plot (SVG)".into(), Document::Figure(figure)));
        }
        if let Some(family) = self.family() {
            documents.push((
                format!("A report on {} (HTML)", family.title()),
                Document::Report(analysis.clone(), vec![family.id()]),
            ));
        }
        let flagged = analysis.flagged();
        if !flagged.is_empty() {
            documents.push((
                format!("A report on all flagged or confirmed: {} (HTML)", flagged.len()),
                Document::Report(analysis.clone(), flagged),
            ));
        }
        if analysis.families.iter().any(|family| !family.verdict.is_blank()) {
            documents.push(("Your verdicts (CSV or JSON)".into(), Document::Verdicts(analysis.clone())));
        }
        let items: Vec<_> =
            documents.into_iter().map(|(label, document)| (label, Choice::Export(document))).collect();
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
            Purpose::Save(document),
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

    pub(super) fn report(&mut self) {
        let Some(family) = self.family() else { return };
        let document = Document::Report(self.analysis.clone(), vec![family.id()]);
        let (stem, extension) = document.file_name();
        self.start(Task::Save(document, paths::unused(&stem, extension).into()));
    }

    pub(super) fn copy(&mut self) {
        let (title, mut sections) = match (self.page, self.object(), self.family(), self.selected_job()) {
            (Page::Jobs, .., Some(job)) => (job.title.clone(), job.description()),
            (_, Some(id), ..) => (self.analysis.sky.title(id), self.object_description(id)),
            (_, _, Some(family), _) => (family.title(), family.description(&self.analysis)),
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
