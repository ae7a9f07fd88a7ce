//! The verbs that the command line and the terminal UI share. A job blocks, reports progress and never prints.

mod account;
pub mod attribute;
pub mod cluster;
pub mod compare;
pub mod date;
pub mod demo;
pub mod documents;
pub mod evaluate;
pub mod experiment;
pub mod fetch;
pub mod import;
mod inputs;
mod population;
pub mod propagate;
pub mod proper;
pub mod review;
pub mod simulate;
pub mod stream;
pub mod trial;
