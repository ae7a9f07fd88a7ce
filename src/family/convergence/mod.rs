//! Rewound orbits, and the date and point at which they converge.
//!
//! [`node_scan`] finds a date with a cluster of nodes; [`likelihood`] and [`crossing`] test any orbit against it;
//! [`common_point`] and [`along_track`] sharpen the date; [`date_interval`] says how far to trust it; and [`dating`]
//! takes a cloud through these steps.

mod rewind;

mod crossing;

mod likelihood;

mod node_scan;

mod common_point;

mod along_track;

mod date_interval;

mod dating;

pub use common_point::{CommonPoint, passage};
pub use date_interval::LEAST_SHARP;
pub use dating::{Dated, convergence_of, date, refine};
pub use likelihood::{Convergence, LEAST_AGE_DAYS};
pub use node_scan::{CONVERGENCE_PENALTY, NodeCluster, NodeSpread, find_convergence, scan};
pub use rewind::{horizon_days, laplace_plane, orbits_at, rewind};
