//! Gathers what a report or a brief says, and writes the page.

use crate::catalogue::Catalogue;
use crate::family::FamilyId;
use crate::hazard::{Exposure, Target};
use crate::jobs::cluster::Settings;
use crate::jobs::decay::Pieces;
use crate::jobs::family::dossier;
use crate::jobs::hazard::{DensityRequest, RiskRequest, RiskTarget, character, density, risk};
use crate::jobs::inspect::detail;
use crate::orbit::{Epoch, ObjectId};
use crate::plot::Range;
use crate::present::hazard::DensityProfile;
use crate::present::{Brief, FamilyFile, Report};
use crate::progress::Progress;
use crate::view_model::{Analysis, JudgedFamily, ObjectDetail};
use anyhow::{Result, anyhow};

#[derive(Debug, Clone, Default)]
pub struct ReportRequest {
    pub families: Vec<FamilyId>,
    /// A brief has none.
    pub objects: Vec<ObjectId>,
    pub is_brief: bool,
    /// The satellites whose risk is given. Without any, a brief takes an orbit through the thick of the cloud.
    pub satellites: Vec<ObjectId>,
    pub exposure: Exposure,
    pub sun_known_until: Option<Epoch>,
    /// Of the Gabbard diagrams, in km.
    pub heights: Option<Range>,
}

impl ReportRequest {
    pub fn file_stem(&self) -> String {
        let subject = match (&self.families[..], &self.objects[..]) {
            ([id], []) => format!("F{id}"),
            ([], [id]) => format!("object-{id}"),
            (_, []) => "families".into(),
            _ => "report".into(),
        };
        if self.is_brief { subject + "-brief" } else { subject }
    }

    /// One self-contained HTML file.
    pub fn page(&self, catalogue: &Catalogue, analysis: &Analysis, progress: &Progress) -> Result<String> {
        let families = self.families.iter().map(|&id| self.family_file(catalogue, analysis, id, progress));
        let families = families.collect::<Result<_>>()?;
        if self.is_brief {
            return Ok(Brief(families).to_string());
        }
        let object =
            |&id| Ok(ObjectDetail { launches: Some(Vec::new()), ..detail(catalogue, id, progress)? });
        let objects = self.objects.iter().map(object).collect::<Result<_>>()?;
        let grouping = Settings::from_recipe(&analysis.recipe).in_words();
        let has_imported_weather = catalogue.imported_weather()?.is_some();
        Ok(Report { analysis, families, objects, grouping, has_imported_weather }.to_string())
    }

    fn family_file<'a>(
        &self,
        catalogue: &Catalogue,
        analysis: &'a Analysis,
        id: FamilyId,
        progress: &Progress,
    ) -> Result<FamilyFile<'a>> {
        let family = &**analysis.family_with_members(id).map_err(|cause| anyhow!(cause))?;
        // The objects of a family that is gone count for the families that they are in now.
        let has_pieces = family.census.listed > 0 && !family.gone;
        let request = DensityRequest { cloud: Some(Pieces::Family(id)), ..DensityRequest::default() };
        let density = has_pieces.then(|| density(catalogue, analysis, &request, progress)).transpose()?;
        let density = density.map(DensityProfile::bulk);

        let mut targets: Vec<_> = self.satellites.iter().map(|&id| RiskTarget::Object(id)).collect();
        if targets.is_empty() && self.is_brief {
            targets.extend(density.as_ref().and_then(|density| orbit_through(family, density)));
        }
        let request = RiskRequest { targets, exposure: self.exposure, sun_known_until: self.sun_known_until };
        let is_wanted = has_pieces && !request.targets.is_empty();
        let risk = is_wanted.then(|| risk(catalogue, analysis, &request, progress)).transpose()?;
        let dossier = dossier(catalogue, family, self.sun_known_until, progress)?;
        let character =
            (!family.gone).then(|| character(catalogue, analysis, family, progress)).transpose()?;
        Ok(FamilyFile { analysis, family, dossier, character, density, risk, heights: self.heights })
    }
}

/// A circular orbit with the cloud's inclination, at the height where it is densest.
fn orbit_through(family: &JudgedFamily, density: &DensityProfile) -> Option<RiskTarget> {
    let densest = density.shells.iter().max_by(|a, b| a.density_per_km3().total_cmp(&b.density_per_km3()))?;
    let (height_km, i_deg) = (densest.height_km.round(), family.centre.i_deg.round());
    Target::typed(height_km, height_km, i_deg, None).ok()?;
    Some(RiskTarget::Orbit { perigee_km: height_km, apogee_km: height_km, i_deg, node_deg: None })
}
