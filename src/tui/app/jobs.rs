//! Starting jobs, and serving their accounts.

use super::App;
use crate::progress::Progress;
use crate::tui::bindings::Action;
use crate::tui::dialog::Dialog;
use crate::tui::messages::{Effect, JobId, News};
use crate::tui::task::Task;
use std::sync::Arc;
use std::time::Duration;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum JobState {
    Waiting,
    Running,
    Finished(Duration),
    Cancelled,
    Failed(String),
}

pub struct Job {
    pub title: String,
    pub state: JobState,
    pub progress: Arc<Progress>,
    pub results: Vec<String>,
    pub warnings: Vec<String>,
}

impl Job {
    pub fn is_live(&self) -> bool {
        matches!(self.state, JobState::Waiting | JobState::Running)
    }

    pub fn description(&self) -> Vec<(String, String)> {
        let failure = if let JobState::Failed(cause) = &self.state { cause.as_str() } else { "" };
        let errors = failure.lines().map(|line| ("Error", line));
        let results = self.results.iter().map(|line| ("Result", line.as_str()));
        let warnings = self.warnings.iter().map(|line| ("Warning", line.as_str()));
        errors.chain(results).chain(warnings).map(|(heading, text)| (heading.into(), text.into())).collect()
    }
}

impl App {
    pub fn start(&mut self, task: Task) {
        let (progress, results, warnings) = (Arc::<Progress>::default(), Vec::new(), Vec::new());
        self.jobs.push(Job {
            title: task.title(),
            state: JobState::Waiting,
            progress: progress.clone(),
            results,
            warnings,
        });
        self.job_cursor.at = 0;
        self.effects.push(Effect::Run(self.jobs.len() - 1, task, progress));
    }

    /// The newest that is at work or, failing that, waiting.
    pub fn running_job(&self) -> Option<&Job> {
        self.jobs.iter().filter(|job| job.is_live()).max_by_key(|job| job.state == JobState::Running)
    }

    pub fn selected_job(&self) -> Option<&Job> {
        self.jobs.iter().rev().nth(self.job_cursor.at)
    }

    pub(super) fn hear(&mut self, id: JobId, news: News) {
        let is_shown = self.asked().is_some_and(|asked| asked.job == id);
        let is_hazard = self.answers.hazards.iter().any(|asked| asked.job == id);
        let Some(job) = self.jobs.get_mut(id) else { return };
        match news {
            News::Started => job.state = JobState::Running,
            News::Result(line) => job.results.push(line),
            News::Warning(line) => job.warnings.push(line),
            // The page of a question tells how it ended.
            News::Finished(took) if is_shown => job.state = JobState::Finished(took),
            News::Cancelled if is_shown => job.state = JobState::Cancelled,
            News::Failed(cause) if is_shown => job.state = JobState::Failed(cause),
            News::Finished(took) if is_hazard => {
                job.state = JobState::Finished(took);
                let key = self.config.keymap.key(Action::Hazard);
                self.notice = Some(format!("{key} shows the answer: {}", job.title));
            }
            News::Finished(took) => {
                job.state = JobState::Finished(took);
                let key = self.config.keymap.key(Action::Jobs);
                let warnings = match job.warnings.len() {
                    0 => String::new(),
                    1 => format!("; 1 warning ({key} shows it)"),
                    count => format!("; {count} warnings ({key} shows them)"),
                };
                self.notice = job.results.last().map(|result| format!("{result}{warnings}"));
            }
            News::Cancelled => {
                job.state = JobState::Cancelled;
                self.notice = Some(format!("cancelled: {}", job.title));
            }
            News::Failed(cause) => {
                let title = job.title.clone();
                job.state = JobState::Failed(cause.clone());
                self.complain(&title, &cause);
            }
        }
    }

    pub(super) fn act_on_jobs(&mut self, action: Action) {
        match (action, self.selected_job()) {
            (Action::Open, Some(job)) => {
                self.dialog = Some(Dialog::text(&job.title, job.description(), false))
            }
            (Action::Cancel, Some(job)) => job.progress.cancel(),
            _ => self.job_cursor.step(action, self.jobs.len()),
        }
    }
}
