//! What passes between the state, which does no slow work, and the threads that do.

use super::listing::Query;
use super::task::Task;
use crate::catalogue::VerdictEntry;
use crate::jobs::trial::Trial;
use crate::orbit::{Epoch, ObjectId};
use crate::progress::Progress;
use crate::view_model::{Analysis, FamilyLife, JudgedFamily, ObjectDetail, RewoundFamily};
use std::sync::Arc;

/// A job's place in the list of jobs.
pub type JobId = usize;

pub enum Event {
    Input(crossterm::event::Event),
    /// The terminal is gone, or the program was told to end.
    Hangup,
    Loaded(Analysis),
    /// The oldest unsaved decision has been dealt with.
    Settled,
    Notice(String),
    Failure(String),
    Listed(Query, Vec<u32>),
    Opened(Box<ObjectDetail>),
    Rewound(RewoundFamily),
    Simulated(Box<Trial>),
    Job(JobId, News),
}

pub enum News {
    Started,
    Result(String),
    Warning(String),
    Finished(std::time::Duration),
    Cancelled,
    Failed(String),
}

pub enum Effect {
    Decide(VerdictEntry),
    Undo,
    Redo,
    List(Query),
    Open(ObjectId, Analysis),
    Rewind(Arc<JudgedFamily>, Epoch, Option<Arc<FamilyLife>>),
    /// Reads the catalogue again if another program has changed it.
    Look,
    Run(JobId, Task, Arc<Progress>),
    /// Freeing a large analysis takes longer than a frame.
    Discard(Analysis),
    Copy(String),
    Repaint,
    Suspend,
}
