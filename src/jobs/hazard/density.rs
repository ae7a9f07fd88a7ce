//! The density of the sky, or of a cloud over its background, now or at a later date.

use super::{Decaying, counts, family_id, newest_sets, sky_date};
use crate::catalogue::Catalogue;
use crate::dynamics::{Drag, mean_elements};
use crate::hazard::{DEFAULT_SHELL_KM, MOST_YEARS, Shells, sky_at};
use crate::jobs::ballistics::{space_weather, sun_caveat};
use crate::jobs::decay::Pieces;
use crate::orbit::Epoch;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::present::hazard::{DensityProfile, Shell};
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Error, Result, ensure};

/// A catalogue's sets spread over about this long before its date, so a date among them still means "now".
const NOW_DAYS: f64 = 7.0;

#[derive(Debug, Clone, PartialEq)]
pub struct DensityRequest {
    /// `None` for the whole sky.
    pub cloud: Option<Pieces>,
    /// `None` for the date of the sky.
    pub date: Option<Epoch>,
    pub shell_km: f64,
    /// The lowest and the highest; `None` for all that the cloud, or the sky, reaches.
    pub heights_km: Option<[f64; 2]>,
    pub sun_known_until: Option<Epoch>,
}

impl Default for DensityRequest {
    fn default() -> Self {
        Self { cloud: None, date: None, shell_km: DEFAULT_SHELL_KM, heights_km: None, sun_known_until: None }
    }
}

pub fn density(
    catalogue: &Catalogue,
    analysis: &Analysis,
    request: &DensityRequest,
    progress: &Progress,
) -> Result<DensityProfile> {
    let (sky, today) = (&analysis.sky, sky_date(analysis)?);
    let date = request.date.unwrap_or(today);
    ensure!(
        (-NOW_DAYS..=MOST_YEARS * DAYS_PER_YEAR).contains(&date.days_since(today)),
        "the sky is of {}, and its density is known from then to {MOST_YEARS} years ahead; for an earlier date, import the sets of that time into a catalogue of their own",
        today.date()
    );
    let is_own = |row: usize| match &request.cloud {
        None => true,
        Some(Pieces::Family(id)) => family_id(analysis, row) == Some(*id),
        Some(Pieces::Launch(launch)) => {
            let object = &sky.entries[row].object;
            !object.is_intact() && object.launch() == Some(launch)
        }
    };
    let cloud = match &request.cloud {
        None => None,
        Some(Pieces::Family(id)) => Some(analysis.family_with_members(*id).map_err(Error::msg)?.name()),
        Some(Pieces::Launch(launch)) => {
            ensure!(
                (0..sky.entries.len()).any(is_own),
                "the catalogue has no fragment of launch {launch}; `orbkin export objects` lists the designators"
            );
            Some(format!("the debris of {launch}"))
        }
    };

    let is_forecast = date > today;
    let (sets, sun_caveat) = if is_forecast {
        let weather = &space_weather(catalogue, request.sun_known_until)?;
        let Decaying { rows, sets, ballistic_m2_kg } =
            &Decaying::measure(catalogue, analysis, weather, progress)?;
        let left = sky_at(sets, Drag { ballistic_m2_kg, weather }, date, progress)?;
        (
            rows.iter().zip(left).filter_map(|(&row, set)| Some((row, set?))).collect(),
            sun_caveat(weather, date),
        )
    } else {
        (newest_sets(catalogue, sky, |row| counts(analysis, row))?, None)
    };
    let [own, others] = [true, false].map(|wanted| {
        let sets = sets.iter().filter(|&&(row, _)| is_own(row) == wanted);
        sets.map(|(_, set)| mean_elements(set)).collect::<Vec<_>>()
    });
    let layers = match request.heights_km {
        Some([lowest_km, highest_km]) => Shells::between(lowest_km, highest_km, request.shell_km)?,
        None => Shells::around(&own, request.shell_km)?,
    };
    let numbers = layers.objects(&own, progress)?.into_iter().zip(layers.objects(&others, progress)?);
    let shell = |(n, (objects, background))| Shell {
        height_km: layers.height_km(n),
        volume_km3: layers.volume_km3(n),
        objects,
        background,
    };
    let (shells, thickness_km) = (numbers.enumerate().map(shell).collect(), layers.thickness_km);
    Ok(DensityProfile { cloud, date, is_forecast, objects: own.len(), thickness_km, shells, sun_caveat })
}
