//! All that may see a name or a designator.

mod population;

mod launches;

mod parent;

mod reconciliation;

mod by_launch;

mod recorded;

mod attribution;

mod evaluation;

#[cfg(test)]
mod tests;

pub use attribution::{Attribution, Origin, attribute};
pub use by_launch::{LaunchSummary, by_launch};
pub use evaluation::{Match, Scores, evaluate};
pub use parent::ParentStatus;
pub use population::{Filing, Population, listing};
pub use reconciliation::{Reconciled, reconcile};
pub use recorded::RecordedBreakup;
