//! Tests of the built program, one module a topic.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

mod harness;
mod simulate;
mod usage;
