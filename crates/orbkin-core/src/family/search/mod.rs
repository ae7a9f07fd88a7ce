//! Finds the sources of a sky, or its DBSCAN clusters.
//!
//! Designators, a [`hierarchy`] of DBSCAN clusters and scans of the nodes make [`proposals`]. Each is tried as one of a
//! few [`moves`], and the [`optimiser`] accepts those that raise the mixture's objective, best first.

mod dbscan;

mod hierarchy;

mod regions;

mod moves;

mod proposals;

mod optimiser;

pub use dbscan::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS, dbscan_groups, parse_eps_m_s};
pub use optimiser::optimise;
