//! The blind stage from start to end.

use super::cloud::Cloud;
use super::cluster::{Grouping, Guidance};
use super::describe::{date_groups, describe, join_coinciding};
use super::one_parent::join_by_parent;
use super::parents::{ParentCandidates, SetsAround};
use super::space::ObjectHistory;
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// The orbits, which are all that the blind stage may see.
pub struct Orbits<'a, 'b> {
    /// Each in order of id.
    pub fragments: &'a [ObjectHistory],
    pub intact: &'a [ObjectHistory],
    pub sets_around: &'a mut SetsAround<'b>,
}

impl Orbits<'_, '_> {
    /// The clouds, surest and largest first. They depend on neither ids nor the order given.
    pub fn find_clouds(&mut self, grouping: Grouping, progress: &Progress) -> Result<Vec<Cloud>, Cancelled> {
        self.find_among(self.fragments.iter().collect(), grouping, &Guidance::default(), progress)
    }

    pub(super) fn find_among(
        &mut self,
        fragments: Vec<&ObjectHistory>,
        grouping: Grouping,
        guidance: &Guidance,
        progress: &Progress,
    ) -> Result<Vec<Cloud>, Cancelled> {
        let first_listed;
        let mut fragments = fragments;
        if grouping == Grouping::Mixture && fragments.iter().any(|object| !object.earlier.is_empty()) {
            first_listed = ObjectHistory::as_first_listed(&fragments, progress)?;
            fragments = first_listed.iter().collect();
        }
        fragments.par_sort_by(|a, b| a.by_orbit(b));
        let groups = grouping.groups(&fragments, guidance, progress)?;
        let dated = join_coinciding(date_groups(groups, progress)?, progress)?;
        let candidates = ParentCandidates::new(self.intact, self.fragments);
        let mut clouds = describe(&dated, &candidates, self.sets_around, progress)?;
        if grouping == Grouping::Mixture {
            clouds = join_by_parent(clouds);
        }
        let prominence = |cloud: &Cloud| cloud.confidence.sqrt() * (cloud.members.len() as f64).ln();
        clouds.sort_by(|a, b| prominence(b).total_cmp(&prominence(a)));
        Ok(clouds)
    }
}
