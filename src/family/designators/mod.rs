//! All that may see a name or a designator.

mod population;

mod recorded;

mod reconciliation;

mod attribution;

mod evaluation;

pub use attribution::{Attribution, Origin, attribute};
pub use evaluation::{Match, Scores, evaluate};
pub use population::Population;
pub use reconciliation::reconcile;
pub use recorded::RecordedBreakup;
