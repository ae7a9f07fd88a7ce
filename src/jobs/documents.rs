//! Tables, figures and reports, written to files.

mod report;

pub use report::ReportRequest;

use crate::catalogue::Catalogue;
use crate::formats::table::Format;
use crate::jumps::Jump;
use crate::orbit::Object;
use crate::plot::Figure;
use crate::present::hazard::{ApproachList, DensityProfile, RiskAssessment};
use crate::present::jumps::write_jumps;
use crate::present::{Field, write_rows, write_verdicts};
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::{Context, Result, ensure};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub enum Document {
    /// These fields of these rows.
    Table(Analysis, &'static [Field], Arc<Vec<u32>>),
    Verdicts(Analysis),
    Figure(Figure),
    /// A report or a brief.
    Page(Analysis, ReportRequest),
    /// The tables of the commands of these names.
    Density(Arc<DensityProfile>),
    Risk(Arc<RiskAssessment>),
    Approaches(Arc<ApproachList>),
    Jumps(Arc<[(Object, Jump)]>),
}

impl Document {
    /// A stem and an extension.
    pub fn file_name(&self) -> (String, &'static str) {
        match self {
            Self::Table(_, fields, _) if fields.iter().any(|field| field.key == "size") => {
                ("families".into(), "csv")
            }
            Self::Table(..) => ("objects".into(), "csv"),
            Self::Verdicts(_) => ("verdicts".into(), "csv"),
            Self::Figure(_) => ("plot".into(), "svg"),
            Self::Page(_, request) => (request.file_stem(), "html"),
            Self::Density(_) => ("density".into(), "csv"),
            Self::Risk(_) => ("risk".into(), "csv"),
            Self::Approaches(_) => ("approaches".into(), "csv"),
            Self::Jumps(_) => ("jumps".into(), "csv"),
        }
    }

    /// Only tables have a format.
    pub fn bytes(&self, format: Format, catalogue: &Catalogue, progress: &Progress) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Table(analysis, fields, rows) => write_rows(&mut bytes, format, analysis, fields, rows)?,
            Self::Verdicts(analysis) => write_verdicts(&mut bytes, format, analysis)?,
            Self::Figure(figure) => bytes = figure.svg().into(),
            Self::Page(analysis, request) => bytes = request.page(catalogue, analysis, progress)?.into(),
            Self::Density(profile) => profile.write(&mut bytes, format)?,
            Self::Risk(assessment) => assessment.write(&mut bytes, format)?,
            Self::Approaches(list) => list.write(&mut bytes, format)?,
            Self::Jumps(jumps) => write_jumps(&mut bytes, format, jumps)?,
        }
        Ok(bytes)
    }

    /// An older file is replaced only by a whole new one.
    pub fn save(&self, path: &Path, catalogue: &Catalogue, progress: &Progress) -> Result<()> {
        ensure!(!catalogue.owns(path), "{} is the catalogue itself; choose another name", path.display());
        let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        let bytes = self.bytes(if is_json { Format::Json } else { Format::Csv }, catalogue, progress)?;
        progress.check()?;
        replace(path, &bytes).with_context(|| format!("cannot write {}", path.display()))
    }
}

fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    // A link, a device or a pipe must stay what it is.
    let Some(old) = path.symlink_metadata().ok().filter(|old| old.is_file()) else {
        return std::fs::write(path, bytes);
    };
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    draft.write_all(bytes)?;
    draft.as_file().set_permissions(old.permissions())?;
    draft.persist(path).map(drop).map_err(|refusal| refusal.error)
}
