//! The catalogue as the analyst sees it: results with verdicts laid over them, as tables, figures and reports.

mod candidate;
mod dossier;
mod fields;
mod filter;
mod past;
mod report;
#[cfg(test)]
pub mod sample;
mod scene;
mod sky;
mod tables;
mod views;

pub use candidate::{Candidate, Change};
pub use dossier::{Dossier, Lead, object_account};
pub use fields::{FAMILY_FIELDS, Field, OBJECT_FIELDS, Sort, Value};
pub use filter::Filter;
pub use past::{Past, step_time};
pub use report::report;
pub use scene::Scene;
pub use sky::{Entry, Orbit, Sky};
pub use tables::{write_rows, write_verdicts};
pub use views::{Axes, Space, Subject, View, three_ways};
