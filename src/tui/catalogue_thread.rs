//! The thread that stores verdicts and reads the catalogue for the screen, in the order asked.

use super::messages::Event;
use crate::catalogue::{Catalogue, RunId, VerdictEntry};
use crate::jobs::inspect;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Context, Result};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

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
}

impl CatalogueThread {
    pub fn new(catalogue: Catalogue, events: Sender<Event>, loading: Arc<Progress>) -> Self {
        Self { catalogue, events, loading, run: None, run_id: None, stamp: 0 }
    }

    pub fn serve(&mut self, queue: &Receiver<Order>) -> Result<()> {
        let mut outcome = Ok(());
        for order in queue.iter().take_while(|order| !matches!(order, Order::Close)) {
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
                let stored = self.catalogue.decide(std::slice::from_ref(&decision));
                self.tell(Event::Settled);
                self.show()?;
                let (kind, value) = decision.ruling.kind_and_value();
                return stored.with_context(|| {
                    format!("the verdict on F{} ({kind}: {value}) was not stored", decision.family)
                });
            }
            Order::Undo => {
                let undone = self.catalogue.undo()?;
                self.tell(turned(undone, "undone", "undo"));
            }
            Order::Redo => {
                let redone = self.catalogue.redo()?;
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
            self.run_id = self.catalogue.last_run()?.map(|run| run.id);
            self.run = Some(inspect::last_run(&self.catalogue, &self.loading)?);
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

    fn show(&self) -> Result<Option<Analysis>> {
        let Some(run) = &self.run else { return Ok(None) };
        let analysis = run.judged(&self.catalogue.decisions()?);
        self.tell(Event::Loaded(analysis.clone()));
        Ok(Some(analysis))
    }
}
