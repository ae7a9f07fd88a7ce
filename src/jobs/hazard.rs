//! Density, risk, close approaches and an event's character, for the objects and families of an [`Analysis`]. Nothing is stored.

mod approaches;
mod character;
mod density;
mod risk;

pub use approaches::{ApproachRequest, approaches};
pub use character::character;
pub use density::{DensityRequest, density};
pub use risk::{RiskRequest, RiskTarget, risk};

use super::ballistics::measure;
use crate::catalogue::{Catalogue, Entry};
use crate::dynamics::SpaceWeather;
use crate::family::FamilyId;
use crate::orbit::{ElementSet, Epoch, ObjectId};
use crate::progress::Progress;
use crate::view_model::{Analysis, Presence, Sky};
use anyhow::{Context, Result, ensure};

/// The date of the sky, from which forecasts and screenings start.
pub fn sky_date(analysis: &Analysis) -> Result<Epoch> {
    analysis.sky.date.context("the catalogue has no orbits; add some with `orbkin import`")
}

/// Whether an object adds to the density and the flux: whether it is listed, as in every other count.
fn counts(analysis: &Analysis, row: usize) -> bool {
    analysis.presence(row) == Presence::Listed
}

/// The newest observed set of each object whose row passes, with that row, in order of id.
fn newest_sets(
    catalogue: &Catalogue,
    sky: &Sky,
    passes: impl Fn(usize) -> bool,
) -> Result<Vec<(usize, ElementSet)>> {
    let mut sets = Vec::new();
    for Entry { object, set, computed, .. } in catalogue.latest()? {
        if let Some(row) = sky.row(object.id).filter(|&row| passes(row)) {
            let observed = if computed { catalogue.selected_sets(object.id)?.pop() } else { None };
            sets.push((row, observed.unwrap_or(set)));
        }
    }
    Ok(sets)
}

/// The objects that count, ready for a forecast. All three lists are in order of id.
#[derive(Default)]
struct Decaying {
    rows: Vec<usize>,
    sets: Vec<ElementSet>,
    /// Zero for a satellite that is seen to manoeuvre, and so is taken to keep its height.
    ballistic_m2_kg: Vec<f64>,
}

impl Decaying {
    fn measure(
        catalogue: &Catalogue,
        analysis: &Analysis,
        weather: &SpaceWeather,
        progress: &Progress,
    ) -> Result<Self> {
        let mut all = Self::default();
        for found in measure(catalogue, &[], weather, progress)? {
            if let Some(row) = analysis.sky.row(found.object.id).filter(|&row| counts(analysis, row)) {
                all.rows.push(row);
                all.sets.push(found.observed);
                all.ballistic_m2_kg.push(if found.ballistic.manoeuvres {
                    0.0
                } else {
                    found.ballistic.m2_kg
                });
            }
        }
        Ok(all)
    }
}

/// The row of an object that the user has named.
fn row_in_orbit(sky: &Sky, id: ObjectId) -> Result<usize> {
    let row = sky.row(id).with_context(|| {
        format!("the catalogue has no orbit of object {id}; `orbkin export objects` lists those it has")
    })?;
    ensure!(
        sky.is_in_orbit(row),
        "object {} has re-entered or is lost: its last set is of {}; import a newer one if there is any",
        sky.title(id),
        sky.entries[row].epoch.date()
    );
    Ok(row)
}

fn family_id(analysis: &Analysis, row: usize) -> Option<FamilyId> {
    analysis.family_of(row).map(|family| family.id())
}
