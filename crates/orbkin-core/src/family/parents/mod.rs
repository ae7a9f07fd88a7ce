//! Ranks the objects that a family may have come from.
//!
//! Those near it in proper elements make a [`shortlist`]. Each is tested by its own sets around the date, and a
//! conditional logit weighs the [`evidence`].

mod shortlist;

mod evidence;

pub use evidence::{parent_probabilities, rank};
pub use shortlist::{ParentCandidates, SetsAround, Shortlist};
