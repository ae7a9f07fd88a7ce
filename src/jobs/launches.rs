//! Lists the sky by launch.

use super::cluster;
use super::population::with_sets_around;
use crate::catalogue::Catalogue;
use crate::family::{LaunchSummary, by_launch};
use crate::progress::Progress;
use anyhow::Result;

pub fn launches(catalogue: &mut Catalogue, progress: &Progress) -> Result<Vec<LaunchSummary>> {
    let (families, population) = cluster::current(catalogue, progress)?;
    with_sets_around(catalogue, |around| by_launch(&families, &population, around, progress))
}
