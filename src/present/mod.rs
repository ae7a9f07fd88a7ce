//! Results as people read them: columns, sentences, tables, figures and reports.

mod brief;
pub mod changes;
mod columns;
mod descriptions;
mod event_figures;
mod family_file;
mod filter;
mod findings;
pub mod hazard;
mod history_figure;
mod html;
pub mod jumps;
mod life;
mod pieces;
mod report;
mod report_summary;
mod resonance;
mod resonance_map;
mod rewound_figure;
mod sentences;
mod tables;
mod verdicts;
mod views;

pub use brief::Brief;
pub use columns::{FAMILY_FIELDS, Field, OBJECT_FIELDS, Sort, Value};
pub use descriptions::object_description;
pub use family_file::FamilyFile;
pub use filter::Filter;
pub use findings::write_findings;
pub use report::Report;
pub use resonance::cloud_resonances;
pub use sentences::{reason, worded};
pub use tables::{write_breakup, write_families, write_launches, write_rows};
pub use verdicts::write_verdicts;
pub use views::{Subject, View, three_ways};
