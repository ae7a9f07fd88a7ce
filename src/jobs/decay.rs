//! Forecasts the life of a family, or of a launch's fragments.

use super::ballistics::{Measured, measure, space_weather, sun_caveat};
use super::inspect::judged_run;
use crate::catalogue::Catalogue;
use crate::dynamics::{CloudLife, Drag, SpaceWeather};
use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId};
use crate::progress::Progress;
use crate::view_model::{Analysis, Census, Presence};
use anyhow::{Result, anyhow, ensure};

/// A record of the Sun that runs this far past the start of a forecast makes it a hindcast.
const HINDSIGHT_DAYS: f64 = 60.0;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pieces {
    /// Of the last run, with the verdicts laid over it.
    Family(FamilyId),
    /// As `2018-079`.
    Launch(String),
}

pub struct Forecast {
    /// In the order of [`CloudLife::reentries`].
    pub pieces: Vec<Measured>,
    pub life: CloudLife,
    pub sun_caveat: Option<String>,
}

/// Of the listed pieces or, if none is, of those that may still be up, each from its newest observed set. Stores nothing.
pub fn forecast(
    catalogue: &Catalogue,
    pieces: &Pieces,
    years: f64,
    sun_known_until: Option<Epoch>,
    progress: &Progress,
) -> Result<(Census, Forecast)> {
    let analysis = judged_run(catalogue, progress)?;
    let (sky, rows) = (&analysis.sky, rows(&analysis, pieces)?);
    let census = sky.census(&rows);
    let (wanted, start) =
        if census.listed > 0 { (Presence::Listed, census.date) } else { (Presence::Unknown, None) };
    let rows = rows.iter().map(|&row| row as usize);
    let ids: Vec<_> =
        rows.filter(|&row| sky.presence_on(row, census.date) == wanted).map(|row| sky.id(row)).collect();
    ensure!(!ids.is_empty(), "every piece is presumed down, so there is nothing to forecast");
    Ok((census, forecast_objects(catalogue, &ids, start, years, sun_known_until, progress)?))
}

/// There must be at least one. Without a `start`, it is the median epoch of their sets.
pub(super) fn forecast_objects(
    catalogue: &Catalogue,
    ids: &[ObjectId],
    start: Option<Epoch>,
    years: f64,
    sun_known_until: Option<Epoch>,
    progress: &Progress,
) -> Result<Forecast> {
    let weather = &space_weather(catalogue, sun_known_until)?;
    let pieces = measure(catalogue, ids, weather, progress)?;
    let (sets, ballistic_m2_kg): (Vec<_>, Vec<_>) =
        pieces.iter().map(|piece| (piece.observed, piece.ballistic.m2_kg)).unzip();
    let (drag, start) = (
        Drag { ballistic_m2_kg: &ballistic_m2_kg, weather },
        start.unwrap_or_else(|| CloudLife::epoch_of(&sets)),
    );
    let life = CloudLife::forecast_from(start, &sets, drag, years, progress)?;
    Ok(Forecast { pieces, sun_caveat: sun_remarks(weather, &life), life })
}

/// Where the Sun of a forecast comes from, as far as that matters to the cloud.
fn sun_remarks(weather: &SpaceWeather, life: &CloudLife) -> Option<String> {
    let observed = weather.observed_until();
    let hindsight = (observed.days_since(life.start) > HINDSIGHT_DAYS).then(|| {
        format!(
            "the Sun is taken as it was observed up to {}, so weak and strong are equal until then \
             (--sun-known-until {} gives the forecast that could have been made at the time)",
            observed.date(),
            life.start.date()
        )
    });
    let unknown = sun_caveat(weather, life.gone_by().into_iter().map(|date| date.unwrap_or(life.end)).max()?);
    hindsight.into_iter().chain(unknown).reduce(|first, second| format!("{first}; {second}"))
}

/// Their rows in the sky. Never empty.
fn rows(analysis: &Analysis, pieces: &Pieces) -> Result<Vec<u32>> {
    match pieces {
        Pieces::Family(id) => {
            Ok(analysis.family_with_members(*id).map_err(|cause| anyhow!(cause))?.rows.clone())
        }
        Pieces::Launch(launch) => {
            let rows = analysis.sky.fragments_of(launch);
            ensure!(
                !rows.is_empty(),
                "the catalogue has no fragment of launch {launch}; `orbkin export objects` lists the designators"
            );
            Ok(rows)
        }
    }
}
