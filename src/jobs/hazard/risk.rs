//! The flux through satellites' orbits, family by family, and the chance of an impact.

use super::{Decaying, family_id, newest_sets, row_in_orbit, sky_date};
use crate::catalogue::Catalogue;
use crate::dynamics::Drag;
use crate::hazard::{self, Debris, Exposure, Risk, Target};
use crate::jobs::ballistics::{space_weather, sun_caveat};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, ObjectId};
use crate::present::hazard::{RiskAssessment, RiskRow, Source, TargetRisk};
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Context, Result};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RiskTarget {
    Object(ObjectId),
    /// Its node is that at the date of the sky. Without one, every node is taken alike.
    Orbit {
        perigee_km: f64,
        apogee_km: f64,
        i_deg: f64,
        node_deg: Option<f64>,
    },
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct RiskRequest {
    pub targets: Vec<RiskTarget>,
    pub exposure: Exposure,
    pub sun_known_until: Option<Epoch>,
}

pub fn risk(
    catalogue: &Catalogue,
    analysis: &Analysis,
    request: &RiskRequest,
    progress: &Progress,
) -> Result<RiskAssessment> {
    let (sky, start, exposure) = (&analysis.sky, sky_date(analysis)?, request.exposure);
    let is_named = |row| request.targets.contains(&RiskTarget::Object(sky.id(row)));
    let named = newest_sets(catalogue, sky, is_named)?;
    let resolve = |target: &RiskTarget| match *target {
        RiskTarget::Object(id) => {
            let row = row_in_orbit(sky, id)?;
            let (_, set) =
                named.iter().find(|named| named.0 == row).context("the catalogue changed; try again")?;
            anyhow::Ok((Target::of(set), Some(row), sky.title(id)))
        }
        RiskTarget::Orbit { perigee_km, apogee_km, i_deg, node_deg } => {
            let target =
                Target::typed(perigee_km, apogee_km, i_deg, node_deg.map(|node_deg| (node_deg, start)))?;
            let apogee = if apogee_km > perigee_km { format!(" × {apogee_km}") } else { String::new() };
            Ok((target, None, format!("An orbit at {perigee_km}{apogee} km and {i_deg}°")))
        }
    };
    let targets = request.targets.iter().map(resolve).collect::<Result<Vec<_>>>()?;

    let weather = &space_weather(catalogue, request.sun_known_until)?;
    let Decaying { rows, sets, ballistic_m2_kg } =
        &Decaying::measure(catalogue, analysis, weather, progress)?;
    // A family's group is its place in the analysis, and the objects in none come after them.
    let group = |&row: &usize| {
        family_id(analysis, row).and_then(|id| analysis.place(id)).unwrap_or(analysis.families.len())
    };
    let groups = &rows.iter().map(group).collect::<Vec<_>>();
    let placed: Vec<_> = targets
        .iter()
        .map(|(target, row, _)| (*target, row.and_then(|row| rows.binary_search(&row).ok())))
        .collect();
    let debris = Debris { sets, drag: Drag { ballistic_m2_kg, weather }, groups };
    let risks = hazard::risk(&placed, debris, start, exposure, progress)?;

    let assess = |((_, row, title), risks): ((_, Option<usize>, String), Vec<Risk>)| TargetRisk {
        object_id: row.map(|row| sky.id(row)),
        title,
        rows: by_source(analysis, &risks, exposure),
    };
    let sun_caveat = sun_caveat(weather, start.plus_days(exposure.years() * DAYS_PER_YEAR));
    Ok(RiskAssessment {
        start,
        exposure,
        targets: targets.into_iter().zip(risks).map(assess).collect(),
        sun_caveat,
    })
}

fn by_source(analysis: &Analysis, risks: &[Risk], exposure: Exposure) -> Vec<RiskRow> {
    let all = risks.iter().fold(Risk::default(), |sum, &risk| sum + risk);
    let row = |source, name: &str, risk: Risk| RiskRow {
        source,
        name: name.into(),
        risk,
        share: risk.flux.per_m2_year / all.flux.per_m2_year,
        probability: exposure.probability(&risk),
    };
    let families = analysis.families.iter().zip(risks).filter(|&(_, risk)| *risk != Risk::default());
    let mut rows: Vec<_> =
        families.map(|(family, &risk)| row(Source::Family(family.id()), family.known_as(), risk)).collect();
    rows.sort_by(|a, b| b.share.total_cmp(&a.share).then(b.probability.total_cmp(&a.probability)));
    rows.insert(0, row(Source::All, "", all));
    rows.push(row(Source::Other, "", risks.get(analysis.families.len()).copied().unwrap_or_default()));
    rows
}
