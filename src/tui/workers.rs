//! The threads behind the screen. Each has one kind of work, so that none waits behind a slower kind.

use super::catalogue_thread::{CatalogueHandle, CatalogueThread, Order};
use super::listing::Query;
use super::messages::{Effect, Event, JobId};
use super::runner::Runner;
use super::task::Task;
use crate::catalogue::Catalogue;
use crate::jobs::{family, hazard, inspect};
use crate::progress::Progress;
use crate::view_model::Analysis;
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

enum Chore {
    List(Query),
    Discard(Analysis),
}

/// A thread that reads and computes for the selection.
struct Enquirer {
    enquiries: Sender<(Enquiry, Arc<Progress>)>,
    /// That of the last enquiry, which a newer one cancels.
    last: Arc<Progress>,
}

impl Enquirer {
    fn start(mut reader: Catalogue, pool: Arc<rayon::ThreadPool>, events: Sender<Event>) -> Self {
        let enquiries = serve(move |(enquiry, progress): (Enquiry, Arc<Progress>), _: &_| {
            if progress.check().is_ok()
                && let Err(error) = pool.install(|| enquiry(&mut reader, &progress, &events))
                && progress.check().is_ok()
            {
                let _ = events.send(Event::Failure(format!("{error:#}")));
            }
        });
        Self { enquiries, last: Arc::default() }
    }

    fn ask(&mut self, enquiry: Enquiry) {
        std::mem::take(&mut self.last).cancel();
        let _ = self.enquiries.send((enquiry, self.last.clone()));
    }
}

impl Drop for Enquirer {
    fn drop(&mut self) {
        self.last.cancel();
    }
}

pub struct Workers {
    handle: CatalogueHandle,
    catalogue_thread: JoinHandle<Result<()>>,
    catalogue_ended: Receiver<()>,
    loading: Arc<Progress>,
    chores: Sender<Chore>,
    /// For what a page waits for, and for the character of the selected family's event.
    details: Enquirer,
    characters: Enquirer,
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
        let (handle, loading) = (CatalogueHandle(orders), Arc::<Progress>::default());
        let mut owner = CatalogueThread::new(catalogue, events.clone(), loading.clone());
        let (serving, catalogue_ended) = channel();
        let catalogue_thread = thread::spawn(move || {
            let _held: Sender<()> = serving;
            owner.serve(&queue)
        });
        handle.reload();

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
            Chore::Discard(analysis) => drop(analysis),
        });
        // In one pool, a quick question would wait for the clustering that fills it.
        let (pool, heavy_pool) = (Arc::new(humble_pool()?), Arc::new(humble_pool()?));
        let [details, characters] =
            [open()?, open()?].map(|reader| Enquirer::start(reader, pool.clone(), events.clone()));
        let (running, jobs_ended) = channel();
        let jobs = [(open()?, pool), (open()?, heavy_pool)].map(|(mut catalogue, pool)| {
            let (handle, events, running) = (handle.clone(), events.clone(), running.clone());
            serve(move |(id, task, progress): Job, _: &_| {
                let _held: &Sender<()> = &running;
                let runner = Runner {
                    id,
                    catalogue: &mut catalogue,
                    progress: &progress,
                    handle: &handle,
                    events: &events,
                };
                pool.install(|| runner.run(task));
            })
        });
        Ok(Self {
            handle,
            catalogue_thread,
            catalogue_ended,
            loading,
            chores,
            details,
            characters,
            jobs,
            jobs_ended,
        })
    }

    /// A send can fail only after a worker's panic, which ends the program.
    pub fn take(&mut self, effect: Effect) {
        match effect {
            Effect::Decide(decision) => self.handle.order(Order::Decide(decision)),
            Effect::Undo => self.handle.order(Order::Undo),
            Effect::Redo => self.handle.order(Order::Redo),
            Effect::Look => self.handle.order(Order::Look),
            Effect::List(query) => drop(self.chores.send(Chore::List(query))),
            Effect::Discard(analysis) => drop(self.chores.send(Chore::Discard(analysis))),
            Effect::Run(id, task, progress) => {
                drop(self.jobs[usize::from(task.changes_catalogue())].send((id, task, progress)))
            }
            Effect::Open(id, analysis) => self.details.ask(Box::new(move |catalogue, progress, events| {
                let mut detail = inspect::detail(catalogue, id, progress)?;
                events.send(Event::Opened(Box::new(detail.clone()))).ok();
                detail.launches = inspect::launches(catalogue, &analysis, id, progress)?;
                events.send(Event::Opened(Box::new(detail))).ok();
                Ok(())
            })),
            Effect::Rewind(candidate, epoch, known) => {
                self.details.ask(Box::new(move |catalogue, progress, events| {
                    let mut orbits = family::orbits_on(catalogue, &candidate, epoch, progress)?;
                    orbits.life = known;
                    // The orbits come much sooner than the life of the cloud.
                    if orbits.is_forecast && orbits.life.is_none() {
                        events.send(Event::Rewound(orbits.clone())).ok();
                        orbits.life = family::life(catalogue, &candidate, progress)?.map(Arc::new);
                    }
                    events.send(Event::Rewound(orbits)).ok();
                    Ok(())
                }))
            }
            Effect::Characterise(family, analysis) => {
                self.characters.ask(Box::new(move |catalogue, progress, events| {
                    let character = hazard::character(catalogue, &analysis, &family, progress)?;
                    events
                        .send(Event::Characterised(family.id(), analysis.revision, Box::new(character)))
                        .ok();
                    Ok(())
                }))
            }
            Effect::Copy(_) | Effect::Repaint | Effect::Suspend => {}
        }
    }

    /// Waits until every verdict is stored, and fails if one could not be.
    pub fn finish(self) -> Result<()> {
        self.loading.cancel();
        self.handle.order(Order::Close);
        drop((self.jobs, self.details, self.characters));
        let _ = self.jobs_ended.recv_timeout(GRACE);
        if self.catalogue_ended.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout) {
            let _ = writeln!(
                std::io::stderr(),
                "waiting for the catalogue, to store your last verdicts; Ctrl-C gives them up"
            );
        }
        self.catalogue_thread.join().unwrap_or(Ok(()))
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
