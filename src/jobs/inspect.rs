//! Reads and computes what the analyst looks at.

use super::attribute::attribute;
use super::ballistics::{measure, space_weather};
use super::cluster::{Settings, Start, cluster, is_current, last_settings};
use super::family::fit_breakup;
use super::jumps::{ObjectJumps, of_object};
use crate::catalogue::verdicts::default_author;
use crate::catalogue::{Catalogue, Epochs};
use crate::dynamics::{DEFAULT_TOLERANCE, Forces, Status, mean_elements, propagate};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Keplerian, ObjectId};
use crate::progress::Progress;
use crate::proper::{self, Choice, Portrait};
use crate::stats::evenly_spaced;
use crate::text::counted;
use crate::view_model::{
    Analysis, Axes, LikelyLaunch, ObjectDetail, PlottedOrbit, Sighting, Sky, SkyObject, Space,
};
use anyhow::{Context, Result};
use std::sync::Arc;
use tempfile::TempDir;

/// About a dot's worth each, on a wide screen.
const HISTORY_POINTS: usize = 240;
/// An object with a shorter history is shown with the model's instead.
const SHORTEST_HISTORY_DAYS: f64 = 30.0;
const MODELLED_POINTS: usize = 120;

/// It is deleted with the folder.
pub fn throwaway_catalogue() -> Result<(TempDir, Catalogue)> {
    let folder =
        TempDir::with_prefix("orbkin-demo-").context("cannot make a temporary folder; set TMPDIR")?;
    let catalogue = Catalogue::open(&folder.path().join("demo.db"))?;
    Ok((folder, catalogue))
}

/// Every object and the last run's families, without verdicts.
pub fn last_run(catalogue: &Catalogue, progress: &Progress) -> Result<Analysis> {
    catalogue.at_one_instant(|| {
        let (mut sky, mut listings, mut sightings) = (Sky::default(), Vec::new(), Vec::new());
        catalogue.survey(|entry, sets, listing, proper| {
            listings.push(listing);
            sightings.push(Sighting::new(&listing, &entry.set));
            let mean = PlottedOrbit::from(&mean_elements(&entry.set));
            let orbit = proper.as_ref().map_or(PlottedOrbit::UNKNOWN, PlottedOrbit::from);
            let resonant = proper
                .filter(|p| p.resonance.is_some() || p.reentry_epoch.is_some() || p.calendar_share.is_some());
            let (quality, resonant) = (proper.map(|proper| proper.quality), resonant.map(Box::new));
            sky.push(
                SkyObject { object: entry.object, epoch: entry.set.epoch, sets, quality, resonant },
                mean,
                orbit,
            );
            anyhow::Ok(progress.check()?)
        })?;
        sky.set_listings(&listings, sightings);
        // Every table's plot needs these, and the first frame should not pay for them.
        sky.points(Axes::AI, Space::Proper);
        sky.points(Axes::Gabbard, Space::Mean);
        let sky = Arc::new(sky);
        let Some(run) = catalogue.last_run()? else {
            return Ok(Analysis::new(sky, None, &Default::default()).signed(default_author()));
        };
        let mut analysis =
            Analysis::new(sky, Some(catalogue.families(run.id)?), &catalogue.members_of(run.previous_id)?);
        analysis.is_stale |= !is_current(catalogue, &run)?;
        (analysis.recipe, analysis.highest_id) = (run.recipe, catalogue.highest_family_id()?);
        Ok(analysis
            .signed(default_author())
            .with_changes(catalogue.changes(Some(Epoch::FIRST))?)
            .with_records(&catalogue.recorded_breakups()?))
    })
}

/// Brings proper elements and families up to date, by default with the last run's settings. `midway` is called
/// if there are new proper elements to look at while the families are sought.
pub fn analyse(
    catalogue: &mut Catalogue,
    settings: Option<Settings>,
    progress: &Progress,
    midway: impl FnOnce(),
) -> Result<()> {
    let settings = settings.map_or_else(|| last_settings(catalogue), Ok)?;
    if super::proper::ensure(catalogue, Epochs::Latest, progress)? > 0 {
        midway();
    }
    cluster(catalogue, settings, Start::FromLastRun, progress).map(drop)
}

/// The up-to-date families, with the verdicts on them.
pub fn current_analysis(catalogue: &mut Catalogue, progress: &Progress) -> Result<Analysis> {
    analyse(catalogue, None, progress, || ())?;
    judged_run(catalogue, progress)
}

/// The last run as it stands, with the verdicts on it.
pub fn judged_run(catalogue: &Catalogue, progress: &Progress) -> Result<Analysis> {
    lay_verdicts(catalogue, &last_run(catalogue, progress)?, progress)
}

/// Also dates again the families whose members the analyst has changed much, which takes up to a second each.
pub fn lay_verdicts(catalogue: &Catalogue, run: &Analysis, progress: &Progress) -> Result<Analysis> {
    let mut analysis = run.judged(&catalogue.decisions()?);
    for family in analysis.families.iter_mut().filter(|family| family.needs_dating()) {
        let fitted = fit_breakup(catalogue, &analysis.sky, family, progress)?;
        Arc::make_mut(family).refit(fitted);
    }
    Ok(analysis)
}

/// Why the last run has no families, and what to do about it.
pub fn why_no_families(catalogue: &Catalogue) -> Result<String> {
    if catalogue.last_run()?.is_none() {
        return Ok("There are no families yet; `orbkin cluster` finds them.".into());
    }
    let (mut objects, mut fragments) = (0, 0);
    catalogue.for_each_object(|object, _, sets| {
        objects += usize::from(sets > 0);
        fragments += usize::from(sets > 0 && (!object.is_intact() || object.is_undescribed()));
        anyhow::Ok(())
    })?;
    Ok(match (objects, fragments) {
        (0, _) => "No families: the catalogue has no orbits. Add some with `orbkin fetch celestrak` or `orbkin import`.".into(),
        (_, 0) => format!(
            "No families: its names and types make every object intact, and only debris is clustered. Import debris too, or give the type of these {objects} with `orbkin import --type debris`."
        ),
        _ => format!("No families: among {}, none lie close enough together. Import a whole catalogue, or widen --eps.", counted(fragments, "fragment")),
    })
}

/// Without launches, which take longer.
pub fn detail(catalogue: &Catalogue, id: ObjectId, progress: &Progress) -> Result<ObjectDetail> {
    let sets: Vec<_> = catalogue.history(id)?.iter().map(|entry| (entry.set, entry.computed)).collect();
    let &(newest, _) = sets.last().with_context(|| format!("the catalogue has no orbit of object {id}"))?;
    let observed: Vec<_> = sets.iter().filter(|(_, computed)| !computed).map(|&(set, _)| set).collect();
    let span_days =
        observed.first().zip(observed.last()).map_or(0.0, |(first, last)| last.epoch.days_since(first.epoch));
    let ObjectJumps { jumps, residuals, course } = of_object(catalogue, id, progress)?;
    let modelled = span_days < SHORTEST_HISTORY_DAYS && jumps.is_empty();
    let mut sample = if modelled { Vec::new() } else { evenly_spaced(&observed, HISTORY_POINTS) };
    sample.push(newest);
    let mut proper: Vec<_> = sample
        .iter()
        .map(|set| set.epoch)
        .zip(proper::compute(&sample, Forces::default(), Choice::Auto, progress)?)
        .collect();
    let newest_proper = proper.pop().map(|(_, proper)| proper);
    let mean = match newest_proper {
        Some(proper) if modelled => {
            // Two turns of the slower of node and perigee, which is what the elements swing with.
            let slower_deg_day = proper.node_rate_deg_day.abs().min(proper.perigee_rate_deg_day.abs());
            forecast(newest, (720.0 / slower_deg_day).clamp(100.0, 120.0 * DAYS_PER_YEAR), progress)?
        }
        _ => evenly_spaced(&observed, 4 * HISTORY_POINTS)
            .iter()
            .map(|set| (set.epoch, mean_elements(set)))
            .collect(),
    };
    let portrait =
        newest_proper.map(|proper| Portrait::new(&newest, &proper, &sample, progress)).transpose()?.flatten();
    let measured = measure(catalogue, &[id], &space_weather(catalogue, None)?, progress)?.pop();
    Ok(ObjectDetail {
        jumps,
        residuals,
        course: (!modelled).then_some(course),
        id,
        facts: catalogue.facts(id)?,
        sets,
        mean,
        modelled,
        proper,
        newest_proper,
        portrait,
        ballistic: measured.map(|measured| measured.ballistic),
        launches: None,
    })
}

fn forecast(set: ElementSet, days: f64, progress: &Progress) -> Result<Vec<(Epoch, Keplerian)>> {
    let journeys: Vec<_> = (0..=MODELLED_POINTS)
        .map(|n| (set, set.epoch.plus_days(days * n as f64 / MODELLED_POINTS as f64)))
        .collect();
    let ends = propagate(&journeys, Forces::default(), DEFAULT_TOLERANCE, progress)?;
    Ok(ends
        .iter()
        .filter(|end| end.status == Status::Ok)
        .map(|end| (end.set.epoch, end.set.elements))
        .collect())
}

/// A fragment's likely launches, each with that launch's nearest family. `None` until every object has
/// proper elements.
pub fn launches(
    catalogue: &mut Catalogue,
    analysis: &Analysis,
    id: ObjectId,
    progress: &Progress,
) -> Result<Option<Vec<LikelyLaunch>>> {
    if analysis.sky.object(id).is_none_or(|object| object.is_intact()) {
        return Ok(Some(Vec::new()));
    } else if analysis.sky.proper_count < analysis.sky.entries.len() {
        return Ok(None);
    }
    let own = analysis.sky.row(id).and_then(|row| analysis.family_of(row));
    let families: Vec<_> =
        own.into_iter().chain(analysis.nearest_families(id).into_iter().map(|(family, _)| family)).collect();
    let origins = attribute(catalogue, &[id], progress)?.into_iter().flat_map(|(_, origins)| origins);
    let family_of = |launch: &str| {
        families
            .iter()
            .find(|family| family.family.launch.as_deref() == Some(launch))
            .map(|family| family.id())
    };
    Ok(Some(origins.map(|origin| LikelyLaunch { family: family_of(&origin.launch), origin }).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Grouping;
    use crate::jobs::cluster::Space;
    use crate::orbit::Object;
    use crate::plot::Range;

    /// An abandoned satellite above the geostationary ring, seen every year for 30 years.
    fn with_a_history() -> Catalogue {
        let start = ElementSet::mean(
            Epoch::J2000,
            Keplerian { a_km: 42_600.0, e: 0.002, i_deg: 0.5, ..Keplerian::default() },
        );
        let journeys: Vec<_> =
            (0..30).map(|year| (start, Epoch::from_days(365.0 * f64::from(year)))).collect();
        let mut catalogue = Catalogue::in_memory().unwrap();
        let mut import = catalogue.begin_import("history").unwrap();
        for end in propagate(&journeys, Forces::default(), DEFAULT_TOLERANCE, &Progress::default()).unwrap() {
            import.add_set(&Object { id: 7, ..Object::default() }, &end.set, false).unwrap();
        }
        import.commit().unwrap();
        catalogue
    }

    #[test]
    fn a_history_shows_the_mean_inclination_swing_about_a_flat_proper_one() {
        let detail = detail(&with_a_history(), 7, &Progress::default()).unwrap();
        let mean = Range::of_all(detail.mean.iter().map(|(_, mean)| mean.i_deg)).unwrap();
        let proper = Range::of_all(detail.proper.iter().map(|(_, proper)| proper.i_deg)).unwrap();
        assert!(
            detail.proper.len() == 30 && mean.width() > 10.0 && proper.width() < 0.05,
            "{mean:?} {proper:?}"
        );
    }

    #[test]
    fn analysing_again_keeps_the_last_settings() {
        let (mut catalogue, progress) = (with_a_history(), Progress::default());
        assert!(last_run(&catalogue, &progress).unwrap().is_stale);
        for eps_m_s in [None, Some(2.5)] {
            let settings =
                Settings { grouping: Grouping::Dbscan { eps_m_s, min_points: 7 }, space: Space::Mean };
            analyse(&mut catalogue, Some(settings), &progress, || ()).unwrap();
            let analysis = current_analysis(&mut catalogue, &progress).unwrap();
            assert_eq!((Settings::from_recipe(&analysis.recipe), analysis.is_stale), (settings, false));
        }
    }
}
