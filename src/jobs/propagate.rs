//! Carries every object's newest set to another epoch.

use crate::catalogue::Catalogue;
use crate::dynamics::{self, Forces, Propagated};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Object};
use crate::progress::Progress;
use anyhow::{Result, ensure};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Model {
    /// Averaged over the orbit, the month and the year; gives mean elements
    #[default]
    Secular,
    /// Unaveraged, and thousands of times slower; gives osculating elements
    Cartesian,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Target {
    /// From each set's own epoch.
    Years(f64),
    Date(Epoch),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    pub target: Target,
    pub model: Model,
    pub forces: Forces,
    pub tolerance: f64,
}

/// In order of id. Stores nothing.
pub fn propagate(
    catalogue: &Catalogue,
    settings: Settings,
    progress: &Progress,
) -> Result<Vec<(Object, Propagated)>> {
    let Settings { target, model, forces, tolerance } = settings;
    let (mut objects, mut journeys) = (Vec::new(), Vec::new());
    catalogue.for_each_set(&[], true, |entry, _| {
        let to = match target {
            Target::Date(epoch) => epoch,
            Target::Years(years) => entry.set.epoch.plus_days(years * DAYS_PER_YEAR),
        };
        ensure!(
            Epoch::FIRST < to && to < Epoch::LAST,
            "object {} would leave the years 1 to 9999; ask for a shorter span",
            entry.object.id
        );
        journeys.push((entry.set, to));
        objects.push(entry.object);
        Ok(())
    })?;
    let ends = match model {
        Model::Secular => dynamics::propagate(&journeys, forces, tolerance, progress)?,
        Model::Cartesian => dynamics::propagate_cartesian(&journeys, forces, tolerance, progress)?,
    };
    Ok(objects.into_iter().zip(ends).collect())
}

/// Adds the results as computed sets, in one import that can be removed again.
pub fn save(catalogue: &mut Catalogue, settings: Settings, results: &[(Object, Propagated)]) -> Result<()> {
    let target = match settings.target {
        Target::Date(epoch) => format!("to {epoch}"),
        Target::Years(years) => format!("{years} years"),
    };
    let model = if settings.model == Model::Secular { "secular" } else { "cartesian" };
    let mut import = catalogue.begin_import(&format!("propagated {target}, {model}, {}", settings.forces))?;
    for (object, end) in results {
        import.add_set(object, &end.set, true)?;
    }
    import.commit()?;
    Ok(())
}
