//! Carries out a task on a worker thread, and reports on it.

use super::catalogue_thread::CatalogueHandle;
use super::messages::{Event, JobId, News};
use super::task::{Intake, Task};
use crate::catalogue::Catalogue;
use crate::formats::ReadOptions;
use crate::jobs::cluster::Settings;
use crate::jobs::demo::demo_sky;
use crate::jobs::fetch::fetch;
use crate::jobs::import::{ImportSummary, import};
use crate::jobs::inspect;
use crate::progress::{Cancelled, Progress};
use crate::sources::Access;
use anyhow::{Result, bail};
use std::sync::mpsc::Sender;
use std::time::Instant;

/// What a task has to work with.
pub struct Runner<'a> {
    pub id: JobId,
    pub catalogue: &'a mut Catalogue,
    pub progress: &'a Progress,
    pub handle: &'a CatalogueHandle,
    pub events: &'a Sender<Event>,
}

impl Runner<'_> {
    pub fn run(mut self, task: Task) {
        self.tell(News::Started);
        let (start, changes_catalogue) = (Instant::now(), task.changes_catalogue());
        let outcome = self.progress.check().map_err(Into::into).and_then(|()| self.carry_out(task));
        if outcome.is_err() && changes_catalogue {
            // What was committed before the stop is shown.
            self.handle.reload();
        }
        self.tell(match outcome {
            Ok(()) => News::Finished(start.elapsed()),
            Err(_) if self.progress.check() == Err(Cancelled) => News::Cancelled,
            Err(error) => News::Failed(format!("{error:#}")),
        });
    }

    fn tell(&self, news: News) {
        // Nobody listens once the UI has closed.
        let _ = self.events.send(Event::Job(self.id, news));
    }

    fn carry_out(&mut self, task: Task) -> Result<()> {
        match task {
            Task::TakeIn(intake) => {
                let refusals = self.take_in(intake)?;
                self.handle.reload();
                self.analyse(None)?;
                if refusals.is_empty() { Ok(()) } else { bail!("{}", refusals.join("\n")) }
            }
            Task::Analyse(settings) => self.analyse(settings),
            Task::Simulate(plan) => {
                let trial = plan.run(self.catalogue, self.progress)?;
                trial.description().into_iter().for_each(|(_, text)| self.tell(News::Result(text)));
                let _ = self.events.send(Event::Simulated(Box::new(trial)));
                self.tell(News::Result(format!("simulated the {plan}")));
                if plan.keep { self.analyse(None) } else { Ok(()) }
            }
            Task::Ask(question, analysis) => {
                let answer = question.answer(self.catalogue, &analysis, self.progress)?;
                let summary = answer.summary();
                let _ = self.events.send(Event::Answered(self.id, Box::new(answer)));
                summary.into_iter().for_each(|text| self.tell(News::Result(text)));
                Ok(())
            }
            Task::Save(document, path) => {
                document.save(&path, self.catalogue, self.progress)?;
                self.tell(News::Result(format!(
                    "wrote {}",
                    std::path::absolute(&path).unwrap_or(path).display()
                )));
                Ok(())
            }
        }
    }

    /// Gives the reasons for which files were refused, and fails if all were.
    fn take_in(&mut self, intake: Intake) -> Result<Vec<String>> {
        let mut interruption = None;
        let summaries = match intake {
            Intake::Files(paths, object_type) => {
                import(self.catalogue, &paths, &ReadOptions::with_type(object_type), false, self.progress)?
            }
            Intake::Fetch(request, credentials) => {
                let mut access = Access::from_environment(request.service)?;
                access.credentials = credentials.or(access.credentials);
                let fetched = fetch(self.catalogue, &request, &access, self.progress)?;
                if let Some(age) = fetched.age {
                    let (age, service) = (indicatif::HumanDuration(age), request.service);
                    self.tell(News::Warning(format!(
                        "used the reply kept from {age} ago, as {service} asks"
                    )));
                }
                fetched.warnings.into_iter().for_each(|warning| self.tell(News::Warning(warning)));
                interruption = fetched.interruption.map(|error| format!("{error:#}"));
                fetched.summaries
            }
            Intake::Demo => return demo_sky(self.catalogue, self.progress).map(|()| Vec::new()),
        };
        for summary in &summaries {
            summary.warnings.iter().for_each(|warning| self.tell(News::Warning(warning.clone())));
        }
        let (refused, taken): (Vec<_>, Vec<_>) =
            summaries.iter().partition(|summary| summary.failure.is_some());
        taken.iter().for_each(|summary| self.tell(News::Result(summary.to_string())));
        let refusals: Vec<_> =
            refused.into_iter().map(ImportSummary::to_string).chain(interruption).collect();
        if taken.is_empty() && !refusals.is_empty() { bail!("{}", refusals.join("\n")) } else { Ok(refusals) }
    }

    fn analyse(&mut self, settings: Option<Settings>) -> Result<()> {
        inspect::analyse(self.catalogue, settings, self.progress, || self.handle.reload())?;
        self.progress.begin("reading the families", 0);
        self.handle.reload_and_summarise().into_iter().for_each(|summary| self.tell(News::Result(summary)));
        Ok(())
    }
}
