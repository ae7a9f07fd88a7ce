//! Lists the sky by launch.

use super::cluster::{Fit, Settings, last_settings};
use super::inspect::judged_run;
use crate::catalogue::Catalogue;
use crate::family::{Family, LaunchSummary, by_launch};
use crate::progress::Progress;
use crate::view_model::Sky;
use anyhow::Result;
use std::sync::Arc;

pub fn launches(catalogue: &mut Catalogue, progress: &Progress) -> Result<(Arc<Sky>, Vec<LaunchSummary>)> {
    let fit = Fit::stored(catalogue, progress)?;
    let (sky, families) = judged_families(catalogue, fit.families, progress)?;
    Ok((sky, by_launch(&families, &fit.population)))
}

/// The sky, and the families of the default fit with the verdicts laid over them. Verdicts lie over the last run,
/// so they are left off while that is one with other settings.
pub(super) fn judged_families(
    catalogue: &Catalogue,
    fitted: Vec<Family>,
    progress: &Progress,
) -> Result<(Arc<Sky>, Vec<Family>)> {
    let analysis = judged_run(catalogue, progress)?;
    if last_settings(catalogue)? != Settings::default() {
        return Ok((analysis.sky, fitted));
    }
    let mut families: Vec<_> =
        analysis.standing().filter(|family| !family.gone).map(|family| family.family.clone()).collect();
    families.sort_by_key(|family| family.id);
    Ok((analysis.sky, families))
}
