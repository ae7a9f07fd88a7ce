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

mod phase;

mod along_track;

mod ejection;

mod date_interval;

mod dating;

pub use common_point::{passage, velocity_m_s};
pub use dating::{Dated, MOST_DATED, SHED_M_S, SHED_TILT_M_S, date, other_starts, refine};
pub use likelihood::{AGE_PADDING_DAYS, Convergence, LEAST_CONVERGING, SHARP_RATIO, YOUNG_DAYS};
pub use node_scan::{CONVERGENCE_PRICE, NodeSpread, best_convergence, find_convergence, scan};
pub use phase::along_track_ratio;
pub use rewind::{Plane, SPACE_AGE_DAYS, horizon_days, orbits_at, rewind_each, rewind_from};
