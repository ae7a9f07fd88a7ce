//! Goes on from the last run: places new fragments, looks for new break-ups among the recently listed, and revises
//! a cloud only on evidence.

mod placement;

mod update;

mod review;

pub use update::News;
