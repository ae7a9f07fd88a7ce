//! What the catalogue says of its objects, and all that is read off a fit with it.

mod twins;

mod population;

mod launches;

mod parent;

mod reconciliation;

mod joining;

mod fit;

mod recorded;

mod summaries;

mod attribution;

mod evaluation;

#[cfg(test)]
mod tests;

pub use attribution::{Attribution, Origin, attribute};
pub use evaluation::{Match, Scores, evaluate};
pub use parent::{ParentStatus, launch_parent_terms};
pub use population::{Filing, Population, listing};
pub use reconciliation::{Reconciled, reconcile};
pub use recorded::RecordedBreakup;
pub use summaries::{Finding, FindingKind, LaunchSummary, by_launch, findings};
