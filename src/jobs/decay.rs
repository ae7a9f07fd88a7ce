//! Forecasts the life of a family, or of a launch's fragments.

use super::ballistics::{Measured, measure, space_weather, sun_caveat};
use crate::catalogue::Catalogue;
use crate::dynamics::{CloudLife, Drag};
use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId};
use crate::progress::Progress;
use anyhow::{Context, Result, ensure};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pieces {
    /// Of the last run.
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

/// From each piece's newest observed set. Stores nothing.
pub fn forecast(
    catalogue: &Catalogue,
    pieces: &Pieces,
    years: f64,
    sun_known_until: Option<Epoch>,
    progress: &Progress,
) -> Result<Forecast> {
    forecast_objects(catalogue, &ids(catalogue, pieces)?, years, sun_known_until, progress)
}

/// There must be at least one.
pub(super) fn forecast_objects(
    catalogue: &Catalogue,
    ids: &[ObjectId],
    years: f64,
    sun_known_until: Option<Epoch>,
    progress: &Progress,
) -> Result<Forecast> {
    let weather = &space_weather(catalogue, sun_known_until)?;
    let pieces = measure(catalogue, ids, weather, progress)?;
    let (sets, ballistic_m2_kg): (Vec<_>, Vec<_>) =
        pieces.iter().map(|piece| (piece.observed, piece.ballistic.m2_kg)).unzip();
    let life =
        CloudLife::forecast(&sets, Drag { ballistic_m2_kg: &ballistic_m2_kg, weather }, years, progress)?;
    Ok(Forecast { pieces, sun_caveat: sun_caveat(weather, life.end), life })
}

/// Never empty.
fn ids(catalogue: &Catalogue, pieces: &Pieces) -> Result<Vec<ObjectId>> {
    match pieces {
        Pieces::Family(id) => {
            let families = catalogue.last_families()?;
            let family = families.iter().find(|family| family.id == *id && !family.members.is_empty());
            let family = family.with_context(|| {
                format!("there is no family F{id}; `orbkin cluster` finds and lists them")
            })?;
            ensure!(
                family.in_orbit() > 0,
                "no member of F{id} is still in orbit, so there is nothing to forecast"
            );
            Ok(family
                .members
                .iter()
                .filter(|member| member.in_orbit)
                .map(|member| member.object_id)
                .collect())
        }
        Pieces::Launch(launch) => {
            let objects = catalogue.latest()?.into_iter().map(|entry| entry.object);
            let ids: Vec<_> = objects
                .filter(|object| !object.is_intact() && object.launch() == Some(launch))
                .map(|object| object.id)
                .collect();
            ensure!(
                !ids.is_empty(),
                "the catalogue has no fragment of launch {launch}; `orbkin export objects` lists the designators"
            );
            Ok(ids)
        }
    }
}
