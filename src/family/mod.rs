//! Break-up families: which fragments belong together, what broke up, and when.
//!
//! A run has three steps.
//!
//! 1. The blind stage, from orbits and epochs alone, gives [`Cloud`]s. [`Orbits::find_clouds`] starts afresh: it
//!    groups the fragments ([`cluster`]), dates each group ([`convergence`]) and ranks its [`parents`].
//!    [`Orbits::follow`] goes on from the last run instead.
//! 2. [`carry_ids`] gives each cloud the id of the known one that it is.
//! 3. [`reconcile`] lays names, designators and dates of launch beside the clouds, and gives [`Family`]s.
//!
//! [`changes`] then compares them with the run before.

// Each part uses only those above it. All before `designators` are blind.
mod result;

mod space;

mod convergence;

mod cloud;

mod cluster;

mod parents;

mod describe;

mod one_parent;

mod blind;

mod identity;

mod follow;

mod designators;

mod changes;

#[cfg(test)]
mod tests;

pub use blind::Orbits;
pub use changes::{Change, ChangeKind, Reported, changes};
pub use cloud::Cloud;
pub use cluster::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS, Grouping, parse_eps_m_s};
pub use convergence::{SPACE_AGE_DAYS, date, orbits_at};
pub use designators::{
    Attribution, Filing, LaunchSummary, Match, Origin, ParentStatus, Population, Reconciled, RecordedBreakup,
    Scores, attribute, by_launch, evaluate, listing, reconcile,
};
pub use follow::News;
pub use identity::{Sameness, carry_ids};
pub use parents::{SetsAround, parent_probabilities};
pub use result::{Breakup, DateErrors, DateQuality, Family, FamilyId, Flag, Member, Parent};
pub use space::{ElementPoint, HIGH_ORBIT_KM, Listing, ObjectHistory, SkyDate};
