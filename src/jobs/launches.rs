//! Lists the sky by launch.

use super::cluster::Fit;
use crate::catalogue::Catalogue;
use crate::family::{LaunchSummary, by_launch};
use crate::progress::Progress;
use anyhow::Result;

pub fn launches(catalogue: &mut Catalogue, progress: &Progress) -> Result<Vec<LaunchSummary>> {
    let fit = Fit::stored(catalogue, progress)?;
    Ok(by_launch(&fit.families, &fit.population))
}
