//! Groups fragments, by DBSCAN or by a mixture model.
//!
//! For the mixture, a [`hierarchy`] of DBSCAN clusters cuts the sky into [`regions`]; a [`search`] chooses each
//! region's [`mixture`] of [`student_t`] components; [`merging`] joins those of one cloud; and [`membership`] gives
//! each fragment to its likeliest family.

mod group;

mod dbscan;

mod hierarchy;

mod regions;

mod background;

mod student_t;

mod listing;

mod mixture;

mod search;

mod merging;

mod consensus;

mod membership;

mod confidence;

pub use background::Background;
pub use confidence::{confidence, confidence_terms};
pub use dbscan::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS, parse_eps_m_s};
pub use group::Group;
pub use membership::{Guidance, LEAST_PROBABILITY, SMALLEST_FAMILY};
pub use student_t::StudentT;

use crate::family::space::ObjectHistory;
use crate::progress::{Cancelled, Progress};

/// How fragments are grouped.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Grouping {
    /// Needs no tuning.
    #[default]
    Mixture,
    Dbscan {
        eps_m_s: Option<f64>,
        min_points: usize,
    },
}

impl Grouping {
    pub(super) fn groups<'a>(
        self,
        fragments: &[&'a ObjectHistory],
        guidance: &Guidance,
        progress: &Progress,
    ) -> Result<Vec<Group<'a>>, Cancelled> {
        progress.begin("finding clusters", 0);
        match self {
            Self::Mixture => membership::groups(fragments, guidance, progress),
            Self::Dbscan { eps_m_s, min_points } => Ok(dbscan::groups(fragments, eps_m_s, min_points)),
        }
    }
}
