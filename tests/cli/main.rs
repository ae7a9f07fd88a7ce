//! Tests of the built program, one module a topic.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

mod compare;
mod drag;
mod experiment;
mod extremes;
mod families;
mod fetch;
#[cfg(unix)]
mod hangup;
mod harness;
mod hazard;
mod import;
mod jumps;
mod mock;
#[cfg(unix)]
mod pty;
mod released;
mod report;
mod resonance;
mod safety;
mod samples;
mod simulate;
mod stream;
mod usage;
mod verdicts;
#[cfg(unix)]
mod watch;
mod weather;
mod workbench;
