//! What passes between the state, which does no slow work, and the threads that do.

use super::answer::Answer;
use super::listing::Query;
use super::task::Task;
use crate::catalogue::{LoggedChange, VerdictEntry};
use crate::family::FamilyId;
use crate::jobs::trial::Trial;
use crate::orbit::{Epoch, ObjectId};
use crate::present::hazard::Character;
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
    /// The warnings of jumps that the analyst has not seen.
    Warned(Vec<LoggedChange>),
    /// The oldest unsaved decision has been dealt with.
    Settled,
    /// It has waited long for another program's lock, and goes on waiting.
    Locked,
    Notice(String),
    Failure(String),
    Listed(Query, Vec<u32>),
    Opened(Box<ObjectDetail>),
    Rewound(RewoundFamily),
    Simulated(Box<Trial>),
    /// With the revision of the analysis that was asked about.
    Characterised(FamilyId, u64, Box<Character>),
    Answered(JobId, Box<Answer>),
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
    Characterise(Arc<JudgedFamily>, Analysis),
    /// Reads the catalogue again if another program has changed it.
    Look,
    Run(JobId, Task, Arc<Progress>),
    /// Freeing a large analysis takes longer than a frame.
    Discard(Analysis),
    Copy(String),
    Repaint,
    Suspend,
}
