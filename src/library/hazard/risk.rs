//! The flux through satellites' orbits, and the chance of an impact.

use crate::family::Family;
use crate::hazard;
use crate::jobs::hazard::{self as job, RiskRequest, RiskTarget};
use crate::library::{Error, Options, Orbit};
use crate::orbit::Epoch;
use crate::present::hazard::{self as shown, RiskAssessment, RiskRow};
use std::collections::HashSet;

/// The satellites that [`risk`] judges, with their cross-section and the span of time. [`risk`] checks its values.
#[derive(Debug, Clone)]
pub struct Exposure {
    targets: Vec<RiskTarget>,
    area_m2: f64,
    years: f64,
}

impl Exposure {
    /// Objects that are among the orbits.
    pub fn of_objects(object_ids: &[i64]) -> Self {
        let mut seen = HashSet::new();
        Self::new(
            object_ids.iter().filter(|&&id| seen.insert(id)).map(|&id| RiskTarget::Object(id)).collect(),
        )
    }

    /// An orbit by its heights and inclination. The node is that at the date of the sky; `None` averages over all nodes.
    pub fn of_orbit(perigee_km: f64, apogee_km: f64, i_deg: f64, node_deg: Option<f64>) -> Self {
        Self::new(vec![RiskTarget::Orbit { perigee_km, apogee_km, i_deg, node_deg }])
    }

    fn new(targets: Vec<RiskTarget>) -> Self {
        let usual = hazard::Exposure::default();
        Self { targets, area_m2: usual.area_m2(), years: usual.years() }
    }

    /// Each satellite's cross-section. The default is 10 m².
    #[must_use]
    pub fn with_area_m2(self, area_m2: f64) -> Self {
        Self { area_m2, ..self }
    }

    /// The span of the probability, of at most 200 years. The default is one.
    #[must_use]
    pub fn with_years(self, years: f64) -> Self {
        Self { years, ..self }
    }
}

/// What [`risk`] found.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Assessment {
    /// The date of the sky, at which the span starts.
    pub start: Epoch,
    /// For each satellite: [`Source::All`], then the families from the greatest share down, then [`Source::Other`].
    pub risks: Vec<Risk>,
    /// What the figures assume, in words.
    pub notes: Vec<String>,
}

/// The objects that a flux comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Source {
    /// Every object but the satellite itself.
    All,
    /// The members of the family with this id.
    Family(i64),
    /// The objects that are in no family.
    Other,
}

/// What one source means for one satellite.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Risk {
    /// The satellite; `None` for [`Exposure::of_orbit`].
    pub object_id: Option<i64>,
    /// The objects that may hit it.
    pub source: Source,
    /// Their flux at the start.
    pub flux_per_m2_year: f64,
    /// That flux as a share of all; `None` where there is no flux at all.
    pub share: Option<f64>,
    /// Their mean speed of impact; `None` where they give no flux.
    pub speed_km_s: Option<f64>,
    /// Of at least one impact within the span, as their orbits decay.
    pub probability: f64,
}

/// The flux of the orbits' objects through each satellite's orbit, and each family's share, as `orbkin risk` gives them.
///
/// `families` may be empty, and every object is then among [`Source::Other`].
pub fn risk(orbits: &[Orbit], families: &[Family], exposure: &Exposure) -> Result<Assessment, Error> {
    Options::default().risk(orbits, families, exposure)
}

impl Options {
    /// [`risk`] with these options.
    pub fn risk(
        &self,
        orbits: &[Orbit],
        families: &[Family],
        exposure: &Exposure,
    ) -> Result<Assessment, Error> {
        let found = self.risk_assessment(orbits, families, exposure)?;
        let public = |object_id, row: &RiskRow| Risk {
            object_id,
            source: match row.source {
                shown::Source::All => Source::All,
                shown::Source::Family(id) => Source::Family(id),
                shown::Source::Other => Source::Other,
            },
            flux_per_m2_year: row.risk.flux.per_m2_year,
            share: Some(row.share).filter(|share| share.is_finite()),
            speed_km_s: row.risk.flux.speed_km_s(),
            probability: row.probability,
        };
        let risks = found
            .targets
            .iter()
            .flat_map(|target| target.rows.iter().map(|row| public(target.object_id, row)));
        Ok(Assessment { start: found.start, risks: risks.collect(), notes: found.caveats() })
    }

    pub(in crate::library) fn risk_assessment(
        &self,
        orbits: &[Orbit],
        families: &[Family],
        Exposure { targets, area_m2, years }: &Exposure,
    ) -> Result<RiskAssessment, Error> {
        let exposure = hazard::Exposure::new(*area_m2, *years).map_err(Error::invalid)?;
        let request =
            RiskRequest { targets: targets.clone(), exposure, sun_known_until: self.sun_known_until };
        self.in_sky(orbits, families, |catalogue, analysis, progress| {
            job::risk(catalogue, analysis, &request, progress)
        })
    }
}
