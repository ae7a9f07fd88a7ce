//! The thread that stores verdicts and reads the catalogue for the screen, in the order asked.

use super::listing::About;
use super::messages::Event;
use crate::catalogue::{Catalogue, CatalogueError, RunId, VerdictEntry};
use crate::family::Breakup;
use crate::jobs::inspect;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Context, Result};
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

/// Between tries for a lock. SQLite has mostly waited far longer already, but some refusals come at once.
const PAUSE: Duration = Duration::from_millis(100);

pub enum Order {
    Decide(VerdictEntry),
    Undo,
    Redo,
    /// After an analysis, with somewhere to send its summary.
    Load(Option<Sender<String>>),
    Look,
    Close,
}

/// The way to the thread.
#[derive(Clone)]
pub struct CatalogueHandle(pub Sender<Order>);

impl CatalogueHandle {
    pub fn order(&self, order: Order) {
        // It has closed if the program is ending.
        let _ = self.0.send(order);
    }

    pub fn reload(&self) {
        self.order(Order::Load(None));
    }

    /// Waits until the new analysis is on its way to the screen.
    pub fn reload_and_summarise(&self) -> Option<String> {
        let (sender, summary) = channel();
        self.order(Order::Load(Some(sender)));
        summary.recv().ok()
    }
}

pub struct CatalogueThread {
    catalogue: Catalogue,
    events: Sender<Event>,
    /// Cancelled when the UI closes.
    loading: Arc<Progress>,
    /// The last run, without verdicts.
    run: Option<Analysis>,
    run_id: Option<RunId>,
    stamp: i64,
    /// The break-ups of the families that the analyst has changed much, by their members' rows.
    dates: HashMap<Vec<u32>, Option<Breakup>>,
    /// Whether the analysis that was last shown lacks one of those.
    lacks_a_date: bool,
}

impl CatalogueThread {
    pub fn new(catalogue: Catalogue, events: Sender<Event>, loading: Arc<Progress>) -> Self {
        Self {
            catalogue,
            events,
            loading,
            run: None,
            run_id: None,
            stamp: 0,
            dates: HashMap::new(),
            lacks_a_date: false,
        }
    }

    pub fn serve(&mut self, queue: &Receiver<Order>) -> Result<()> {
        let mut outcome = Ok(());
        while let Some(order) = self.next_order(queue) {
            let is_verdict = matches!(order, Order::Decide(_));
            match (self.obey(order), self.loading.check()) {
                (Err(error), Ok(())) => self.tell(Event::Failure(format!("{error:#}"))),
                (Err(error), Err(_)) if is_verdict => outcome = Err(error),
                _ => {}
            }
        }
        // If this fails, the news is only shown once more.
        let _ =
            self.run.iter().filter_map(|run| run.last_unseen).try_for_each(|id| self.catalogue.mark_seen(id));
        outcome
    }

    /// Dating takes up to a second a family, so it waits until no verdict does.
    fn next_order(&mut self, queue: &Receiver<Order>) -> Option<Order> {
        let order = queue.try_recv().or_else(|_| {
            if let (Err(error), Ok(())) = (self.date_edited_families(), self.loading.check()) {
                self.tell(Event::Failure(format!("{error:#}")));
            }
            queue.recv()
        });
        order.ok().filter(|order| !matches!(order, Order::Close))
    }

    fn date_edited_families(&mut self) -> Result<()> {
        let lacks_a_date = std::mem::take(&mut self.lacks_a_date);
        let Some(run) = self.run.as_ref().filter(|_| lacks_a_date) else { return Ok(()) };
        let analysis = inspect::lay_verdicts(&self.catalogue, run, &self.loading)?;
        let edited = analysis.families.iter().filter(|family| family.needs_dating());
        self.dates.extend(edited.map(|family| (family.rows.clone(), family.fitted)));
        self.tell(Event::Loaded(analysis));
        Ok(())
    }

    /// Outwaits any other writer, since the analyst has been shown the verdict and will not type it again.
    fn write<T>(
        &mut self,
        attempt: impl Fn(&mut Catalogue) -> Result<T, CatalogueError>,
    ) -> Result<T, CatalogueError> {
        loop {
            match attempt(&mut self.catalogue) {
                Err(CatalogueError::Busy) => self.tell(Event::Locked),
                outcome => return outcome,
            }
            std::thread::sleep(PAUSE);
        }
    }

    fn tell(&self, event: Event) {
        let _ = self.events.send(event);
    }

    fn obey(&mut self, order: Order) -> Result<()> {
        let turned =
            |turned: Option<VerdictEntry>, done, verb| {
                Event::Notice(turned.map_or(format!("there is no verdict to {verb}"), |decision| {
                    format!("{done}: {decision}")
                }))
            };
        match order {
            Order::Decide(decision) => {
                let stored = self.write(|catalogue| catalogue.decide(std::slice::from_ref(&decision)));
                self.tell(Event::Settled);
                self.show()?;
                let (kind, value) = decision.edit.kind_and_value();
                return stored.with_context(|| {
                    let about = decision.object.map_or(About::Family(decision.family), About::Object);
                    format!("the verdict on {about} ({kind}: {value}) was not stored")
                });
            }
            Order::Undo => {
                let undone = self.write(Catalogue::undo)?;
                self.tell(turned(undone, "undone", "undo"));
            }
            Order::Redo => {
                let redone = self.write(Catalogue::redo)?;
                self.tell(turned(redone, "redone", "redo"));
            }
            Order::Look if self.catalogue.change_stamp()? == self.stamp => return Ok(()),
            Order::Look | Order::Close => self.look()?,
            Order::Load(asker) => {
                self.load()?;
                if let (Some(analysis), Some(asker)) = (self.show()?, asker) {
                    let _ = asker.send(analysis.summary());
                }
                return Ok(());
            }
        }
        self.show().map(drop)
    }

    fn load(&mut self) -> Result<()> {
        let stamp = self.catalogue.change_stamp()?;
        if self.run.as_ref().is_none_or(|run| run.is_stale) || stamp != self.stamp {
            self.stamp = stamp;
            self.dates.clear();
            self.run_id = self.catalogue.last_run()?.map(|run| run.id);
            self.run = Some(inspect::last_run(&self.catalogue, &self.loading)?);
            self.tell(Event::Warned(
                self.catalogue.warnings()?.into_iter().filter(|told| !told.seen).collect(),
            ));
        }
        Ok(())
    }

    /// Another program has written. Until its imports are analysed, the run that is shown keeps the orbits it was made
    /// from: the new ones have no proper elements yet, and would blank or shift its values.
    fn look(&mut self) -> Result<()> {
        let (shown, shown_id) = (self.run.clone(), self.run_id);
        self.load()?;
        if let (Some(mut shown), Some(new)) = (shown.filter(|_| shown_id.is_some()), &mut self.run)
            && new.is_stale
            && self.run_id == shown_id
        {
            shown.is_stale = true;
            *new = shown;
        }
        Ok(())
    }

    fn show(&mut self) -> Result<Option<Analysis>> {
        let Some(run) = &self.run else { return Ok(None) };
        let mut analysis = run.judged(&self.catalogue.decisions()?);
        for family in analysis.families.iter_mut().filter(|family| family.needs_dating()) {
            match self.dates.get(&family.rows) {
                Some(&fitted) => Arc::make_mut(family).refit(fitted),
                None => self.lacks_a_date = true,
            }
        }
        self.tell(Event::Loaded(analysis.clone()));
        Ok(Some(analysis))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::VerdictEdit;
    use crate::view_model::sample;

    #[test]
    fn a_note_outwaits_a_writer_that_outlasts_the_catalogues_patience() {
        let folder = tempfile::tempdir().unwrap();
        let open = || Catalogue::open(&folder.path().join("sky.db")).unwrap();
        let (own, mut other) = (open(), open());
        // This also cuts the connection's two minutes of patience to a moment.
        own.mark_seen(0).unwrap();
        let import = other.begin_import("a long import").unwrap();

        let ((sender, events), (orders, queue)) = (channel(), channel());
        let note = sample::decision(&sample::analysis(), 1, VerdictEdit::AddNote("keep me".into()));
        orders.send(Order::Decide(note.clone())).unwrap();
        orders.send(Order::Close).unwrap();
        let thread =
            std::thread::spawn(move || CatalogueThread::new(own, sender, Arc::default()).serve(&queue));
        assert!(events.iter().take(2).all(|event| matches!(event, Event::Locked)));
        drop(import);
        thread.join().unwrap().unwrap();
        assert_eq!(other.decisions().unwrap(), [note]);
    }
}
