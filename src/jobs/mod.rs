//! The verbs that the command line and the terminal UI share. A job blocks, reports progress and never prints.

pub mod compare;
pub mod demo;
pub mod experiment;
pub mod import;
pub mod simulate;
