//! Where a run begins: it is given the population's orbits and, unless it is blind, their labels.

use super::joining::join;
use super::population::Population;
use crate::family::cloud::FittedCloud;
use crate::family::daily::News;
use crate::family::model::Labels;
use crate::family::parents::SetsAround;
use crate::family::run::{Grouping, Orbits};
use crate::progress::{Cancelled, Progress};

impl Population {
    /// The clouds, surest and largest first. They depend on neither ids nor the order given.
    pub fn find_clouds(
        &self,
        grouping: Grouping,
        sets_around: &mut SetsAround,
        progress: &Progress,
    ) -> Result<Vec<FittedCloud>, Cancelled> {
        let labels = if grouping == Grouping::Mixture { self.labels() } else { Labels::default() };
        let mut clouds = self.orbits(labels, sets_around).find_clouds(grouping, progress)?;
        if !matches!(grouping, Grouping::Dbscan { .. }) {
            clouds = join(clouds, self);
        }
        let prominence = |cloud: &FittedCloud| cloud.confidence.sqrt() * (cloud.members.len() as f64).ln();
        clouds.sort_by(|a, b| prominence(b).total_cmp(&prominence(a)));
        Ok(clouds)
    }

    /// The last run's clouds as they are now, and any new ones. Only those that were not fitted again keep their ids.
    pub fn follow(
        &self,
        clouds: Vec<FittedCloud>,
        news: &News,
        sets_around: &mut SetsAround,
        progress: &Progress,
    ) -> Result<Vec<FittedCloud>, Cancelled> {
        Ok(join(self.orbits(self.labels(), sets_around).follow(clouds, news, progress)?, self))
    }

    fn orbits<'a, 'b>(&'a self, labels: Labels, sets_around: &'a mut SetsAround<'b>) -> Orbits<'a, 'b> {
        let Self { fragments, intact, .. } = self;
        Orbits { fragments, intact, labels, as_first_listed: !self.has_mean_elements, sets_around }
    }
}
