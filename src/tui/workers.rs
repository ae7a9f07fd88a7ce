//! The threads behind the screen. Each has one kind of work, so that none waits behind a slower kind.

use super::listing::Query;
use super::messages::{Effect, Event, JobId};
use super::task::{Bench, Task};
use crate::catalogue::{Catalogue, Decision};
use crate::jobs::review;
use crate::progress::Progress;
use crate::review::Scene;
use anyhow::{Context, Result};
use std::io::Write;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// How long cancelled jobs are given to tidy up when the program ends.
const GRACE: Duration = Duration::from_millis(500);

type Job = (JobId, Task, Arc<Progress>);
type Enquiry = Box<dyn FnOnce(&mut Catalogue, &Progress, &Sender<Event>) -> Result<()> + Send>;

enum Order {
    Decide(Decision),
    Undo,
    Redo,
    /// After an analysis, with somewhere to send its summary.
    Load(Option<Sender<String>>),
    Look,
    Close,
}

/// The way to the thread that stores verdicts and reads scenes, in the order asked.
#[derive(Clone)]
pub struct Keeper(Sender<Order>);

impl Keeper {
    fn order(&self, order: Order) {
        // It has closed if the program is ending.
        let _ = self.0.send(order);
    }

    pub fn reload(&self) {
        self.order(Order::Load(None));
    }

    /// Waits until the new scene is on its way to the screen.
    pub fn reload_and_summarise(&self) -> Option<String> {
        let (sender, summary) = channel();
        self.order(Order::Load(Some(sender)));
        summary.recv().ok()
    }
}

enum Chore {
    List(Query),
    Discard(Scene),
}

pub struct Workers {
    keeper: Keeper,
    keeper_thread: JoinHandle<Result<()>>,
    keeper_ended: Receiver<()>,
    loading: Arc<Progress>,
    chores: Sender<Chore>,
    enquiries: Sender<(Enquiry, Arc<Progress>)>,
    /// That of the last enquiry, which a newer one cancels.
    enquiry: Arc<Progress>,
    /// For tasks that only read, and for those that change the catalogue.
    jobs: [Sender<Job>; 2],
    /// Hangs up when both job threads have ended.
    jobs_ended: Receiver<()>,
}

impl Workers {
    pub fn start(catalogue: Catalogue, events: Sender<Event>) -> Result<Self> {
        let path = catalogue.path().context("the catalogue has no file")?.to_owned();
        let open = || Catalogue::open(&path).with_context(|| path.display().to_string());

        let (orders, queue) = channel();
        let (keeper, loading) = (Keeper(orders), Arc::<Progress>::default());
        let mut vault =
            Vault { catalogue, events: events.clone(), loading: loading.clone(), run: None, stamp: 0 };
        let (keeping, keeper_ended) = channel();
        let keeper_thread = thread::spawn(move || {
            let _held: Sender<()> = keeping;
            vault.serve(&queue)
        });
        keeper.reload();

        let sender = events.clone();
        let chores = serve(move |chore, later: &[Chore]| match chore {
            Chore::List(query)
                if !later
                    .iter()
                    .any(|next| matches!(next, Chore::List(next) if next.source == query.source)) =>
            {
                let rows = query.rows();
                let _ = sender.send(Event::Listed(query, rows));
            }
            Chore::List(_) => {}
            Chore::Discard(scene) => drop(scene),
        });
        // In one pool, a quick question would wait for the clustering that fills it.
        let (pool, heavy_pool) = (Arc::new(humble_pool()?), Arc::new(humble_pool()?));
        let side_pool = pool.clone();
        let (mut reader, sender) = (open()?, events.clone());
        let enquiries = serve(move |(enquiry, progress): (Enquiry, Arc<Progress>), _: &_| {
            if progress.check().is_ok()
                && let Err(error) = pool.install(|| enquiry(&mut reader, &progress, &sender))
                && progress.check().is_ok()
            {
                let _ = sender.send(Event::Failure(format!("{error:#}")));
            }
        });
        let (running, jobs_ended) = channel();
        let jobs = [(open()?, side_pool), (open()?, heavy_pool)].map(|(mut catalogue, pool)| {
            let (keeper, events, running) = (keeper.clone(), events.clone(), running.clone());
            serve(move |(id, task, progress): Job, _: &_| {
                let _held: &Sender<()> = &running;
                let bench = Bench {
                    id,
                    catalogue: &mut catalogue,
                    progress: &progress,
                    keeper: &keeper,
                    events: &events,
                };
                pool.install(|| bench.run(task));
            })
        });
        Ok(Self {
            keeper,
            keeper_thread,
            keeper_ended,
            loading,
            chores,
            enquiries,
            enquiry: Arc::default(),
            jobs,
            jobs_ended,
        })
    }

    /// A send can fail only after a worker's panic, which ends the program.
    pub fn take(&mut self, effect: Effect) {
        match effect {
            Effect::Decide(decision) => self.keeper.order(Order::Decide(decision)),
            Effect::Undo => self.keeper.order(Order::Undo),
            Effect::Redo => self.keeper.order(Order::Redo),
            Effect::Look => self.keeper.order(Order::Look),
            Effect::List(query) => drop(self.chores.send(Chore::List(query))),
            Effect::Discard(scene) => drop(self.chores.send(Chore::Discard(scene))),
            Effect::Run(id, task, progress) => {
                drop(self.jobs[usize::from(task.changes_catalogue())].send((id, task, progress)))
            }
            Effect::Open(id, scene) => self.enquire(Box::new(move |catalogue, progress, events| {
                let mut dossier = review::dossier(catalogue, id, progress)?;
                events.send(Event::Opened(Box::new(dossier.clone()))).ok();
                dossier.leads = review::leads(catalogue, &scene, id, progress)?;
                events.send(Event::Opened(Box::new(dossier))).ok();
                Ok(())
            })),
            Effect::Rewind(family, epoch) => self.enquire(Box::new(move |catalogue, _, events| {
                events.send(Event::Rewound(review::rewind(catalogue, &family, epoch)?)).ok();
                Ok(())
            })),
            Effect::Copy(_) | Effect::Repaint | Effect::Suspend => {}
        }
    }

    fn enquire(&mut self, enquiry: Enquiry) {
        std::mem::take(&mut self.enquiry).cancel();
        let _ = self.enquiries.send((enquiry, self.enquiry.clone()));
    }

    /// Waits until every verdict is stored, and fails if one could not be.
    pub fn finish(self) -> Result<()> {
        self.loading.cancel();
        self.enquiry.cancel();
        self.keeper.order(Order::Close);
        drop((self.jobs, self.enquiries));
        let _ = self.jobs_ended.recv_timeout(GRACE);
        if self.keeper_ended.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout) {
            let _ = writeln!(std::io::stderr(), "waiting for the catalogue, to store your last verdicts");
        }
        self.keeper_thread.join().unwrap_or(Ok(()))
    }
}

/// Its threads give way to the screen's, where a thread can have a priority of its own.
fn humble_pool() -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    #[cfg(target_os = "linux")]
    let builder = builder.start_handler(|_| _ = rustix::process::nice(10));
    builder.build().context("cannot start the worker threads; lower --threads")
}

/// Starts a thread that handles messages in order. The handler is shown those that wait behind each.
fn serve<T: Send + 'static>(mut handle: impl FnMut(T, &[T]) + Send + 'static) -> Sender<T> {
    let (sender, queue) = channel();
    thread::spawn(move || {
        while let Ok(first) = queue.recv() {
            let mut waiting: Vec<T> = std::iter::once(first).chain(queue.try_iter()).collect();
            while !waiting.is_empty() {
                handle(waiting.remove(0), &waiting);
            }
        }
    });
    sender
}

/// The keeper's own state.
struct Vault {
    catalogue: Catalogue,
    events: Sender<Event>,
    /// Cancelled when the UI closes.
    loading: Arc<Progress>,
    /// The last run, without verdicts.
    run: Option<Scene>,
    stamp: i64,
}

impl Vault {
    fn serve(&mut self, queue: &Receiver<Order>) -> Result<()> {
        let mut outcome = Ok(());
        for order in queue.iter().take_while(|order| !matches!(order, Order::Close)) {
            let is_verdict = matches!(order, Order::Decide(_));
            match (self.obey(order), self.loading.check()) {
                (Err(error), Ok(())) => self.tell(Event::Failure(format!("{error:#}"))),
                (Err(error), Err(_)) if is_verdict => outcome = Err(error),
                _ => {}
            }
        }
        outcome
    }

    fn tell(&self, event: Event) {
        let _ = self.events.send(event);
    }

    fn obey(&mut self, order: Order) -> Result<()> {
        let turned =
            |turned: Option<Decision>, done, verb| {
                Event::Notice(turned.map_or(format!("there is no verdict to {verb}"), |decision| {
                    format!("{done}: {decision}")
                }))
            };
        match order {
            Order::Decide(decision) => {
                let stored = self.catalogue.decide(&decision);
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
            Order::Look | Order::Close => self.load()?,
            Order::Load(asker) => {
                self.load()?;
                if let (Some(run), Some(_)) = (&mut self.run, &asker) {
                    // An import that changes no family's input leaves the old run standing.
                    run.is_stale = false;
                }
                if let (Some(scene), Some(asker)) = (self.show()?, asker) {
                    let _ = asker.send(scene.summary());
                }
                return Ok(());
            }
        }
        self.show().map(drop)
    }

    fn load(&mut self) -> Result<()> {
        let stamp = self.catalogue.change_stamp()?;
        if self.run.is_none() || stamp != self.stamp {
            self.stamp = stamp;
            self.run = Some(review::last_run(&self.catalogue, &self.loading)?);
        }
        Ok(())
    }

    fn show(&self) -> Result<Option<Scene>> {
        let Some(run) = &self.run else { return Ok(None) };
        let scene = run.judged(&self.catalogue.decisions()?);
        self.tell(Event::Loaded(scene.clone()));
        Ok(Some(scene))
    }
}
