//! Break-up families: which fragments belong together, what broke up, and when.
//!
//! Proper elements propose ([`ladder`], [`shape`]); the point where the orbits met confirms, splits and dates
//! ([`scan`], [`meeting`], [`point`], [`phase`]); designators are compared only afterwards ([`review`]).

mod attribution;
mod auto;
mod classic;
mod dating;
mod doubt;
mod evaluation;
mod find;
mod identity;
mod kin;
mod ladder;
mod meeting;
mod mixture;
mod neighbours;
mod parents;
mod phase;
mod piece;
mod point;
mod regions;
mod result;
mod review;
mod scan;
mod search;
mod shape;
mod space;
#[cfg(test)]
mod tests;

pub use attribution::{Origin, attribute};
pub use classic::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS};
pub use dating::{date, orbits_at};
pub use evaluation::{Match, Scores, evaluate};
pub use find::{Grouping, find_families};
pub use identity::carry_ids;
pub use piece::Piece;
pub use result::{Breakup, Family, FamilyId, Member, Parent};
pub use review::review;
pub use space::{HIGH_ORBIT_KM, Place};

use crate::stats::evenly_spaced as sample;
use find::Group;
