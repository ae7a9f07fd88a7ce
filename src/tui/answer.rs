//! What the Jumps and Hazard views ask, and the answers as they show them. The jobs and the sentences are the commands'.

mod hazard;
mod jumps;

use super::chart::Chart;
use super::sheet::Sheet;
use crate::catalogue::Catalogue;
use crate::family::FamilyId;
use crate::jobs::decay::Pieces;
use crate::jobs::documents::Document;
use crate::jobs::hazard::{
    ApproachRequest, DensityRequest, RiskRequest, RiskTarget, approaches, density, risk,
};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use crate::text::counted;
use crate::view_model::Analysis;
use anyhow::Result;

/// The headings of the sentence that sums an answer up.
const ANSWER: &str = "Answer";
const IN_ALL: &str = "In all";

#[derive(Debug, Clone)]
pub enum Question {
    Density(DensityRequest),
    /// With the family whose part is told; by default the one that adds most.
    Risk(RiskRequest, Option<FamilyId>),
    Approaches(ApproachRequest),
    Jumps,
}

pub struct Answer {
    pub title: String,
    /// Its summary, caveats and warnings, under headings.
    pub account: Vec<(String, String)>,
    pub chart: Option<Chart>,
    pub sheet: Sheet,
    /// The command's own table.
    pub document: Document,
}

impl Question {
    pub fn title(&self, analysis: &Analysis) -> String {
        let named = |ids: &[ObjectId]| match ids {
            &[id] => analysis.sky.title(id),
            _ => counted(ids.len(), "object"),
        };
        match self {
            Self::Density(request) => match &request.cloud {
                None => "Density of the sky".into(),
                Some(Pieces::Family(id)) => format!("Density of F{id}"),
                Some(Pieces::Launch(launch)) => format!("Density of the debris of {launch}"),
            },
            Self::Risk(request, _) => match request.targets[..] {
                [RiskTarget::Object(id)] => format!("Risk to {}", analysis.sky.title(id)),
                [_] => "Risk to an orbit".into(),
                _ => format!("Risk to {}", counted(request.targets.len(), "object")),
            },
            Self::Approaches(request) => match (&request.objects[..], request.family) {
                ([], None) => "Approaches of all to all".into(),
                ([], Some(id)) => format!("Approaches of F{id} to all else"),
                (ids, None) => format!("Approaches to {}", named(ids)),
                (ids, Some(id)) => format!("Approaches of F{id} to {}", named(ids)),
            },
            Self::Jumps => "Search for jumps".into(),
        }
    }

    pub fn answer(&self, catalogue: &Catalogue, analysis: &Analysis, progress: &Progress) -> Result<Answer> {
        let title = self.title(analysis);
        Ok(match self {
            Self::Density(request) => {
                Answer::of_density(density(catalogue, analysis, request, progress)?, request)
            }
            Self::Risk(request, family) => {
                Answer::of_risk(title, risk(catalogue, analysis, request, progress)?, *family)
            }
            Self::Approaches(request) => {
                Answer::of_approaches(title, approaches(catalogue, analysis, request, progress)?)
            }
            Self::Jumps => Answer::of_jumps(
                crate::jobs::jumps::list(catalogue, &[], None, progress)?,
                &catalogue.warnings()?,
            ),
        })
    }
}

impl Answer {
    pub fn summary(&self) -> Option<String> {
        let mut sections = self.description().into_iter();
        sections.find(|(heading, _)| heading == ANSWER || heading == IN_ALL).map(|(_, text)| text)
    }

    /// With the selected row's own account first.
    pub fn description(&self) -> Vec<(String, String)> {
        let own = self.sheet.selected().map_or(&[][..], |row| &row.account);
        [own, &self.account].concat()
    }
}

/// Each text under the same heading.
fn headed(heading: &str, texts: impl IntoIterator<Item = String>) -> Vec<(String, String)> {
    texts.into_iter().map(|text| (heading.into(), text)).collect()
}
