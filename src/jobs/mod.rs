//! The verbs that the command line and the terminal UI share. A job blocks, reports progress and never prints.

pub mod attribute;
pub mod ballistics;
pub mod cluster;
pub mod date;
pub mod decay;
pub mod demo;
pub mod documents;
pub mod evaluate;
pub mod family;
pub mod fetch;
mod future;
pub mod hazard;
pub mod import;
mod inputs;
pub mod inspect;
pub mod jumps;
pub mod launches;
pub mod population;
pub mod propagate;
pub mod proper;
mod recorded;
pub mod simulate;
pub mod stream;
mod summary;
pub mod tables;
pub mod trial;
pub mod verdict;
#[cfg(test)]
mod watch_tests;
