//! The Jumps and Hazard views: asking, waiting for the answer, and moving about in it.

use super::{App, Page};
use crate::family::FamilyId;
use crate::tui::answer::{Answer, Question};
use crate::tui::bindings::Action;
use crate::tui::dialog::{Choice, Dialog, Purpose};
use crate::tui::form::Topic;
use crate::tui::forms;
use crate::tui::listing::About;
use crate::tui::messages::JobId;
use crate::tui::sheet::Sheet;
use crate::tui::task::Task;
use crate::view_model::{Analysis, Sky};
use std::sync::{Arc, Weak};

/// The Hazard view forgets all but so many answers.
const MOST_KEPT: usize = 9;

/// A question that has been put.
pub struct Asked {
    pub job: JobId,
    pub answer: Option<Answer>,
    sky: Weak<Sky>,
    /// Of the families, which a verdict may change.
    sizes: Vec<(FamilyId, usize)>,
}

fn sizes(analysis: &Analysis) -> impl Iterator<Item = (FamilyId, usize)> {
    analysis.families.iter().map(|family| (family.id(), family.rows.len()))
}

impl Asked {
    fn new(job: JobId, analysis: &Analysis) -> Self {
        Self { job, answer: None, sky: Arc::downgrade(&analysis.sky), sizes: sizes(analysis).collect() }
    }

    fn is_of_sky(&self, analysis: &Analysis) -> bool {
        self.sky.as_ptr() == Arc::as_ptr(&analysis.sky)
    }

    pub fn is_current(&self, analysis: &Analysis) -> bool {
        self.is_of_sky(analysis) && sizes(analysis).eq(self.sizes.iter().copied())
    }
}

#[derive(Default)]
pub struct Answers {
    /// Oldest first.
    pub hazards: Vec<Asked>,
    /// The place of the one that is shown.
    pub shown: usize,
    pub jumps: Option<Asked>,
}

impl App {
    /// The question of this page.
    pub fn asked(&self) -> Option<&Asked> {
        match self.page {
            Page::Jumps => self.answers.jumps.as_ref(),
            Page::Hazard => self.answers.hazards.get(self.answers.shown),
            _ => None,
        }
    }

    pub fn answer(&self) -> Option<&Answer> {
        self.asked()?.answer.as_ref()
    }

    pub fn answer_mut(&mut self) -> Option<&mut Answer> {
        match self.page {
            Page::Jumps => self.answers.jumps.as_mut()?.answer.as_mut(),
            Page::Hazard => self.answers.hazards.get_mut(self.answers.shown)?.answer.as_mut(),
            _ => None,
        }
    }

    pub(super) fn sheet_mut(&mut self) -> Option<&mut Sheet> {
        self.answer_mut().map(|answer| &mut answer.sheet)
    }

    /// What the selected row leads to.
    pub(super) fn links(&self) -> &[About] {
        self.answer().and_then(|answer| answer.sheet.selected()).map_or(&[], |row| &row.links)
    }

    /// Shows the job that has just been started for a question.
    pub(super) fn await_answer(&mut self) {
        let hazards = &mut self.answers.hazards;
        if hazards.len() == MOST_KEPT {
            self.jobs[hazards.remove(0).job].progress.cancel();
        }
        hazards.push(Asked::new(self.jobs.len() - 1, &self.analysis));
        self.answers.shown = hazards.len() - 1;
        if self.page != Page::Hazard {
            self.go(Page::Hazard);
        }
    }

    /// Once for each sky, and not while a job may be about to change it.
    pub(super) fn seek_jumps(&mut self) {
        let is_asked = self.answers.jumps.as_ref().is_some_and(|asked| asked.is_of_sky(&self.analysis));
        if !is_asked && !self.analysis.sky.entries.is_empty() && self.running_job().is_none() {
            self.start(Task::Ask(Question::Jumps, self.analysis.clone()));
            self.answers.jumps = Some(Asked::new(self.jobs.len() - 1, &self.analysis));
        }
    }

    pub(super) fn receive_answer(&mut self, job: JobId, answer: Answer) {
        let Answers { hazards, jumps, .. } = &mut self.answers;
        if let Some(asked) = hazards.iter_mut().chain(jumps).find(|asked| asked.job == job) {
            asked.answer = Some(answer);
        }
    }

    /// The selection of this page goes into the forms, to be there when one is opened.
    pub(super) fn aim_questions(&mut self) {
        let (object, family) = (self.object(), self.family().map(|family| family.id()));
        if object.is_some() || family.is_some() || self.page == Page::Plot {
            for topic in [Topic::Density, Topic::Risk, Topic::Approaches, Topic::Brief] {
                let mut form = self.form(topic);
                forms::aim(&mut form, object, family);
                self.keep_form(form);
            }
        }
    }

    pub(super) fn ask(&mut self, topic: Topic) {
        if self.analysis.sky.entries.is_empty() {
            return self.notice = Some("there are no objects yet".into());
        }
        self.aim_questions();
        self.dialog = Some(Dialog::Form(forms::at_first_blank(self.form(topic))));
    }

    pub(super) fn offers_in_answer(&self, action: Action) -> bool {
        let Answers { hazards, shown, .. } = &self.answers;
        match action {
            Action::Open => !self.links().is_empty(),
            Action::OpenOther => self.links().len() > 1,
            Action::Previous => *shown > 0,
            Action::Next => shown + 1 < hazards.len(),
            Action::Filter | Action::Sort => {
                self.answer().is_some_and(|answer| answer.chart.is_none() && answer.sheet.counts().1 > 1)
            }
            _ => self.answer().is_some(),
        }
    }

    pub(super) fn act_on_answer(&mut self, action: Action) {
        let can_retry = self.page == Page::Jumps && self.answer().is_none() && self.running_job().is_none();
        let Answers { hazards, shown, jumps } = &mut self.answers;
        match action {
            Action::Open if can_retry => return *jumps = None,
            Action::Previous => return *shown = shown.saturating_sub(1),
            Action::Next => return *shown = (*shown + 1).min(hazards.len().saturating_sub(1)),
            Action::Open | Action::OpenOther => {
                return match self.links().get(usize::from(action == Action::OpenOther)).copied() {
                    Some(About::Object(id)) if self.page == Page::Jumps => self.go_to_jump(id),
                    Some(About::Object(id)) => self.go(Page::Object(id)),
                    Some(About::Family(id)) => self.go_to_family(id),
                    None => {}
                };
            }
            _ => {}
        }
        let Some(sheet) = self.sheet_mut() else { return };
        match action {
            Action::Filter => {
                let (text, remark) =
                    (sheet.filter_text.clone(), "Words that a row must have, or after - must not");
                self.dialog = Some(Dialog::prompt(Purpose::Filter(text.clone()), "Filter", &text, remark));
            }
            Action::Sort => {
                let items =
                    sheet.columns.iter().map(|column| (column.title.into(), Choice::Sort(column.title)));
                let current = sheet.columns.iter().position(|column| column.title == sheet.sort.key);
                self.dialog = Some(Dialog::menu("Sort by", items.collect(), current));
            }
            Action::Reverse => sheet.sort_by(sheet.sort.key),
            _ => sheet.cursor.step(action, sheet.counts().0),
        }
    }
}
