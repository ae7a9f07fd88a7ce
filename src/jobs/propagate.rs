//! Carries every object's newest set to another epoch.

use super::ballistics::{measure, space_weather, sun_caveat};
use crate::catalogue::Catalogue;
use crate::dynamics::{self, Ballistic, Drag, Forces, Outlook, Propagated, Status};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Object};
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
    /// `None` leaves drag out.
    pub drag: Option<Sun>,
}

/// Which Sun heats the air.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sun {
    pub outlook: Outlook,
    /// Ignores the record after this date.
    pub known_until: Option<Epoch>,
}

pub struct Carried {
    pub object: Object,
    pub end: Propagated,
    /// `None` without drag.
    pub ballistic: Option<Ballistic>,
}

impl Carried {
    /// An object that manoeuvres is carried as if it had stopped, so its re-entry is no forecast.
    pub fn status(&self) -> &'static str {
        match (self.ballistic.is_some_and(|ballistic| ballistic.manoeuvres), self.end.status) {
            (true, Status::Ok) => "manoeuvring",
            (true, Status::Reentry) => "manoeuvring reentry",
            (_, status) => status.word(),
        }
    }
}

pub struct Propagation {
    /// In order of id.
    pub objects: Vec<Carried>,
    pub sun_caveat: Option<String>,
}

/// Stores nothing.
pub fn propagate(catalogue: &Catalogue, settings: Settings, progress: &Progress) -> Result<Propagation> {
    let Settings { target, model, forces, tolerance, drag } = settings;
    let weather = drag
        .map(|sun| space_weather(catalogue, sun.known_until).map(|record| record.with_outlook(sun.outlook)))
        .transpose()?;
    let (mut objects, mut journeys) = (Vec::new(), Vec::new());
    let mut add = |object: Object, set: ElementSet, ballistic: Option<Ballistic>| {
        let to = match target {
            Target::Date(epoch) => epoch,
            Target::Years(years) => set.epoch.plus_days(years * DAYS_PER_YEAR),
        };
        ensure!(
            Epoch::FIRST < to && to < Epoch::LAST,
            "object {} would leave the years 1 to 9999; ask for a shorter span",
            object.id
        );
        journeys.push((set, to));
        objects.push((object, ballistic));
        Ok(())
    };
    match &weather {
        None => catalogue.for_each_set(&[], true, |entry, _| add(entry.object, entry.set, None))?,
        Some(weather) => measure(catalogue, &[], weather, progress)?
            .into_iter()
            .try_for_each(|found| add(found.object, found.newest, Some(found.ballistic)))?,
    }
    let ballistic_m2_kg: Vec<f64> =
        objects.iter().filter_map(|(_, found)| Some(found.as_ref()?.m2_kg)).collect();
    let drag = weather.as_ref().map(|weather| Drag { ballistic_m2_kg: &ballistic_m2_kg, weather });
    let ends = match (model, drag) {
        (Model::Secular, None) => dynamics::propagate(&journeys, forces, tolerance, progress),
        (Model::Cartesian, None) => dynamics::propagate_cartesian(&journeys, forces, tolerance, progress),
        (Model::Secular, Some(drag)) => {
            dynamics::propagate_with_drag(&journeys, drag, forces, tolerance, progress)
        }
        (Model::Cartesian, Some(drag)) => {
            dynamics::propagate_cartesian_with_drag(&journeys, drag, forces, tolerance, progress)
        }
    }?;
    let latest = journeys.iter().zip(&ends).map(|((set, _), end)| set.epoch.max(end.set.epoch)).max();
    let carried = |((object, ballistic), end)| Carried { object, end, ballistic };
    Ok(Propagation {
        objects: objects.into_iter().zip(ends).map(carried).collect(),
        sun_caveat: weather.zip(latest).and_then(|(weather, latest)| sun_caveat(&weather, latest)),
    })
}

/// Adds the results as computed sets, in one import that can be removed again.
pub fn save(catalogue: &mut Catalogue, settings: Settings, results: &[Carried]) -> Result<()> {
    let target = match settings.target {
        Target::Date(epoch) => format!("to {epoch}"),
        Target::Years(years) => format!("{years} years"),
    };
    let model = if settings.model == Model::Secular { "secular" } else { "cartesian" };
    let drag = settings.drag.map_or_else(String::new, |sun| format!(", drag with the {} Sun", sun.outlook));
    let mut import =
        catalogue.begin_import(&format!("propagated {target}, {model}, {}{drag}", settings.forces))?;
    for Carried { object, end, .. } in results {
        import.add_set(object, &end.set, true)?;
    }
    import.commit()?;
    Ok(())
}
