//! What each action does on each page.

use super::{App, Exit, Page, TABS};
use crate::catalogue::Status;
use crate::family::FamilyId;
use crate::plot::Marker;
use crate::present::{Sort, Subject};
use crate::tui::bindings::{Action, Scope};
use crate::tui::dialog::{Choice, Dialog, Purpose};
use crate::tui::form::Topic;
use crate::tui::listing::{Cursor, Listing, Source};
use crate::tui::messages::Effect;
use std::sync::Arc;

/// Esc goes back through this many pages at most.
const LONGEST_TRAIL: usize = 20;

impl App {
    pub(super) fn act(&mut self, action: Action) {
        use Action as A;
        if let Some(&(page, ..)) = TABS.iter().find(|(_, opener, _)| *opener == action) {
            return self.switch(page);
        }
        match action {
            A::Quit => self.exit = Some(Exit::Quit),
            A::Demo => self.exit = Some(Exit::Demo),
            A::Findings => self.families.show_findings(!self.families.only_findings),
            A::Warning => match self.warnings.last().and_then(|warning| warning.object_id) {
                Some(id) => self.go_to_jump(id),
                None => self.notice = Some("there is no new warning of a jump".into()),
            },
            A::Help => self.help(),
            A::Terms => self.terms(),
            A::Back => self.back(),
            A::CancelRunning => {
                let own = self.asked().map(|asked| &self.jobs[asked.job]).filter(|job| job.is_live());
                own.or(self.running_job()).into_iter().for_each(|job| job.progress.cancel())
            }
            A::NextView => self.switch(TABS[(self.page.tab() + 1) % TABS.len()].0),
            A::PreviousView => self.switch(TABS[(self.page.tab() + TABS.len() - 1) % TABS.len()].0),
            A::Import => self.ask_for_import(),
            A::Fetch => self.open_form(Topic::Fetch),
            A::Recluster => self.open_form(Topic::Clustering),
            A::Export => self.offer_exports(),
            A::Report => self.report(),
            A::Brief => self.ask(Topic::Brief),
            A::Density => self.ask(Topic::Density),
            A::Risk => self.ask(Topic::Risk),
            A::Approaches => self.ask(Topic::Approaches),
            A::Copy => self.copy(),
            A::Marker => {
                self.config.marker = Marker::ALL[(self.config.marker as usize + 1) % Marker::ALL.len()];
                self.notice = Some(format!("marker: {}", self.config.marker));
            }
            A::Undo => self.effects.push(Effect::Undo),
            A::Redo => self.effects.push(Effect::Redo),
            A::Repaint => self.effects.push(Effect::Repaint),
            A::Suspend => self.effects.push(Effect::Suspend),
            A::Flag => self.toggle(Status::Flagged),
            A::Confirm => self.toggle(Status::Confirmed),
            A::Reject => self.toggle(Status::Rejected),
            A::Name | A::Note | A::EditNotes => self.ask_for_words(action),
            A::SetParent | A::SetDate => self.ask_for_correction(action),
            A::Merge => self.ask_to_merge(),
            A::Split => self.split(),
            A::Add => self.ask_to_add(),
            A::Remove => self.remove(),
            A::Details => self.details(),
            A::Resonances if self.page != Page::Plot => self.turn_object_plot(),
            A::Plot => {
                self.aim_plot();
                self.go(Page::Plot);
            }
            A::Parent => match self.family().and_then(|family| family.family.parents.first()) {
                Some(parent) => self.go(Page::Object(parent.object_id)),
                None => self.notice = Some("no likely parent was found".into()),
            },
            A::Family => match self.likeliest_family() {
                Some(id) => self.go_to_family(id),
                None => self.notice = Some("this object has no likely family".into()),
            },
            _ => match self.page {
                Page::Families | Page::Members | Page::Objects => self.act_on_table(action),
                Page::Object(_) => {
                    self.sets.step(action, self.detail.as_ref().map_or(0, |(detail, _)| detail.sets.len()))
                }
                Page::Plot => self.act_on_plot(action),
                Page::Simulate if action == A::Open => self.open_form(Topic::Simulation),
                Page::Simulate => {}
                Page::Jobs => self.act_on_jobs(action),
                Page::Jumps | Page::Hazard => self.act_on_answer(action),
            },
        }
    }

    /// Whether the action is worth a hint here and now.
    pub fn offers(&self, action: Action) -> bool {
        use Action as A;
        let picking = self.page == Page::Plot && self.plotter.pick.is_some();
        match action {
            A::Back => self.way_back().is_some(),
            A::Help | A::Quit => true,
            A::Findings => {
                !self.families.only_findings
                    && self.analysis.families.iter().any(|family| !family.findings.is_empty())
            }
            _ if picking => matches!(action, A::Open | A::Pick | A::ZoomIn | A::ZoomOut | A::Fit),
            A::Undo => self.verdicts().any(|verdict| verdict.made.is_some()),
            A::Density | A::Risk | A::Approaches if self.page == Page::Hazard => true,
            A::Risk | A::Approaches => {
                matches!(self.page, Page::Objects | Page::Object(_)) && self.object().is_some()
            }
            A::Density => self.page == Page::Plot,
            A::Flag | A::Note | A::Report if self.scopes().contains(&Scope::Judged) => {
                self.object().is_some()
            }
            A::Open | A::OpenOther | A::Details | A::Export | A::Filter | A::Sort | A::Previous | A::Next
                if matches!(self.page, Page::Jumps | Page::Hazard) =>
            {
                self.offers_in_answer(action)
            }
            A::Recluster => !self.analysis.sky.entries.is_empty() && self.page == Page::Families,
            A::Import => matches!(self.page, Page::Families | Page::Objects | Page::Jobs),
            A::Export => self.listing().map_or(self.chart().is_some(), |listing| !listing.rows.is_empty()),
            A::Filter | A::Sort => {
                self.listing().is_some_and(|listing| listing.source.length(&self.analysis) > 0)
            }
            A::Open | A::Plot if self.listing().is_some() => self.listing().and_then(Listing::row).is_some(),
            A::Open if self.page == Page::Jobs => !self.jobs.is_empty(),
            A::Cancel => self.running_job().is_some(),
            A::CancelRunning => self.running_job().is_some() && self.page != Page::Jobs,
            A::Confirm | A::Reject | A::Name | A::Note | A::Brief if self.page != Page::Families => false,

            A::Next | A::Whole => !self.analysis.families.is_empty(),
            A::Flag
            | A::Confirm
            | A::Reject
            | A::Name
            | A::Note
            | A::Report
            | A::Brief
            | A::Remove
            | A::Earlier
            | A::Later
            | A::Versus => self.family().is_some(),
            A::Family => self.likeliest_family().is_some(),
            A::Add => self.object().is_some() && !self.analysis.families.is_empty(),
            A::ZoomIn | A::Pick => self.plotter.chart.figure.panels.len() == 1,
            A::ZoomOut | A::Fit => self.plotter.zoom.is_some(),
            _ => true,
        }
    }

    /// What Esc would do, in a word or two.
    pub fn way_back(&self) -> Option<&'static str> {
        match self.listing() {
            _ if self.page == Page::Plot && self.plotter.pick.is_some() => Some("stop picking"),
            Some(listing) if !listing.filter_text.is_empty() => Some("clear filter"),
            Some(listing) if listing.only_findings => Some("all families"),
            _ if self.answer().is_some_and(|answer| !answer.sheet.filter_text.is_empty()) => {
                Some("clear filter")
            }
            _ if !self.trail.is_empty() => Some("back"),
            _ => (self.page != Page::Families).then_some("back"),
        }
    }

    fn back(&mut self) {
        if self.page == Page::Plot && self.plotter.pick.take().is_some() {
        } else if let Some(listing) = self.listing_mut().filter(|listing| !listing.filter_text.is_empty()) {
            listing.clear_filter();
        } else if let Some(listing) = self.listing_mut().filter(|listing| listing.only_findings) {
            listing.show_findings(false);
        } else if let Some(sheet) = self.sheet_mut().filter(|sheet| !sheet.filter_text.is_empty()) {
            sheet.set_filter("");
        } else {
            self.page = self.trail.pop().unwrap_or(Page::Families);
        }
    }

    pub(super) fn go(&mut self, page: Page) {
        if self.trail.len() == LONGEST_TRAIL {
            self.trail.remove(0);
        }
        self.trail.push(std::mem::replace(&mut self.page, page));
        self.sets = Cursor::default();
    }

    /// The selection comes along: into the plot and the questions of hazard, and to the table of objects.
    pub(super) fn switch(&mut self, page: Page) {
        match page {
            Page::Plot if self.page.tab() < Page::Plot.tab() => self.aim_plot(),
            Page::Hazard => self.aim_questions(),
            Page::Objects if self.page != page => {
                self.object().into_iter().for_each(|id| self.objects.seek(id))
            }
            _ => {}
        }
        self.trail.clear();
        self.page = page;
    }

    fn aim_plot(&mut self) {
        let current =
            self.listing().is_none_or(|listing| Arc::ptr_eq(&listing.analysis.sky, &self.analysis.sky));
        let (subject, object) = (if current { self.subject() } else { Subject::Sky }, self.object());
        self.plotter.aim(subject);
        self.plotter.marked = object;
    }

    pub(super) fn go_to_family(&mut self, id: FamilyId) {
        if !self.families.select(id) {
            self.families.clear_filter();
            self.families.show_findings(false);
            self.families.seek(id);
        }
        self.go(Page::Families);
    }

    pub(super) fn list_members(&mut self, source: Source) {
        if self.members.source != source {
            let old = std::mem::replace(&mut self.members, Listing::new(source));
            self.effects.push(Effect::Discard(old.analysis));
        }
        self.go(Page::Members);
    }

    /// The open object's own family or, for want of one, the one it most likely comes from or is the parent of.
    pub(super) fn likeliest_family(&self) -> Option<FamilyId> {
        let id = self.object()?;
        let own = self.analysis.family_of(self.analysis.sky.row(id)?).or(self.analysis.offspring(id).next());
        let launches = self
            .detail
            .iter()
            .filter(|(detail, _)| detail.id == id)
            .flat_map(|(detail, _)| detail.launches.iter().flatten());
        own.map(|family| family.id()).or(launches.filter_map(|launch| launch.family).next())
    }

    fn act_on_table(&mut self, action: Action) {
        let Some(listing) = self.listing_mut() else { return };
        let of_families = listing.source == Source::Families;
        match (action, listing.id()) {
            (Action::Open, Some(id)) if of_families => self.list_members(Source::Members(id)),
            (Action::Open, Some(id)) => self.go(Page::Object(id)),
            (Action::Filter, _) => {
                let example = if of_families {
                    "centaur  i:97..99  date:2019..  status:flagged"
                } else {
                    "centaur  i:97..99  type:unidentified  family:none"
                };
                let text = listing.filter_text.clone();
                self.dialog = Some(Dialog::prompt(
                    Purpose::Filter(text.clone()),
                    "Filter",
                    &text,
                    &format!("Words and ranges, as: {example}"),
                ));
            }
            (Action::Sort, _) => {
                let fields = listing.source.fields();
                let items =
                    fields.iter().map(|field| (field.title.into(), Choice::Sort(field.key))).collect();
                self.dialog = Some(Dialog::menu(
                    "Sort by",
                    items,
                    fields.iter().position(|field| field.key == listing.sort.key),
                ));
            }
            (Action::Reverse, _) => {
                listing.set_sort(Sort { descending: !listing.sort.descending, ..listing.sort })
            }
            _ => listing.cursor.step(action, listing.rows.len()),
        }
    }
}
