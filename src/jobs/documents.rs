//! Tables, figures and reports, written to files.

use super::cluster::Settings;
use super::family::dossier;
use crate::catalogue::Catalogue;
use crate::family::FamilyId;
use crate::formats::table::Format;
use crate::plot::Figure;
use crate::present::{Field, Report, write_rows, write_verdicts};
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
    Report(Analysis, Vec<FamilyId>),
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
            Self::Report(_, ids) if ids.len() == 1 => (format!("F{}", ids[0]), "html"),
            Self::Report(..) => ("families".into(), "html"),
        }
    }

    /// Only tables have a format.
    pub fn bytes(&self, format: Format, catalogue: &Catalogue, progress: &Progress) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Table(analysis, fields, rows) => write_rows(&mut bytes, format, analysis, fields, rows)?,
            Self::Verdicts(analysis) => write_verdicts(&mut bytes, format, analysis)?,
            Self::Figure(figure) => bytes = figure.svg().into(),
            Self::Report(analysis, ids) => {
                let mut families = Vec::new();
                for &id in ids {
                    let family = &**analysis.known_family(id)?;
                    families.push((family, dossier(catalogue, family, None, progress)?));
                }
                let grouping = Settings::from_recipe(&analysis.recipe).in_words();
                let has_imported_weather = catalogue.imported_weather()?.is_some();
                bytes = Report { analysis, families, grouping, has_imported_weather }.to_string().into();
            }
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
