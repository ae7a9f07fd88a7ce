//! The verbs that the command line and the terminal UI share. A job blocks, reports progress and never prints.

pub mod demo;
pub mod import;
pub mod simulate;
