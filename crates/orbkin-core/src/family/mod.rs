//! Break-up families: which fragments belong together, what broke up, and when.
//!
//! A run has three steps.
//!
//! 1. The [`search`] fits a [`model`] of the sky, a mixture of sources, to the orbits and their labels. Each source
//!    becomes a [`FittedCloud`], with its date ([`convergence`]) and its [`parents`]. [`Population::find_clouds`]
//!    starts from nothing, and [`Population::follow`] from the last run's sources. A blind run has no labels.
//! 2. [`carry_ids`] gives each cloud the id of the known one that it is.
//! 3. [`reconcile`] reads the [`Family`]s off the clouds, with the names and dates of launch in the catalogue.
//!
//! [`changes`] then compares them with the run before.

// Each part uses only those above it.
mod result;

mod space;

mod convergence;

mod model;

mod search;

mod cloud;

mod parents;

mod describe;

mod run;

mod daily;

mod identity;

mod designators;

mod changes;

#[cfg(test)]
mod tests;

pub use changes::{Change, ChangeKind, Reported, changes};
pub use cloud::FittedCloud;
pub use convergence::{SHED_M_S, SHED_TILT_M_S, SPACE_AGE_DAYS, date, orbits_at};
pub use daily::News;
pub use designators::{
    Attribution, Filing, Finding, FindingKind, LaunchSummary, Match, Origin, ParentStatus, Population,
    Reconciled, RecordedBreakup, Scores, attribute, by_launch, evaluate, findings, launch_parent_terms,
    listing, reconcile,
};
pub use identity::{Sameness, carry_ids};
pub use model::Labels;
pub use parents::{SetsAround, parent_probabilities};
pub use result::{Breakup, DateErrors, DateQuality, Family, FamilyId, Flag, Member, Parent};
pub use run::Grouping;
pub use search::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS, parse_eps_m_s};
pub use space::{ElementPoint, HIGH_ORBIT_KM, ObjectHistory, ObservedSpan, SkyDate};

/// Raised whenever a change to the method makes the runs that the last release stored stale.
pub const VERSION: u32 = 3;
