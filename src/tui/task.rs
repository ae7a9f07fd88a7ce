//! The long pieces of work that the Jobs view lists.

use super::answer::Question;
use super::paths;
use crate::jobs::cluster::Settings;
use crate::jobs::documents::Document;
use crate::jobs::trial::Plan;
use crate::orbit::ObjectType;
use crate::sources::{Credentials, Request};
use crate::view_model::Analysis;
use std::path::PathBuf;

/// Something to add to the catalogue.
#[derive(Debug)]
pub enum Intake {
    /// With the type of the objects whose records give none.
    Files(Vec<PathBuf>, Option<ObjectType>),
    Fetch(Request, Option<Credentials>),
    Demo,
}

pub enum Task {
    /// And then analyse.
    TakeIn(Intake),
    /// Proper elements and families; by default with the last run's settings.
    Analyse(Option<Settings>),
    Simulate(Plan),
    Save(Document, PathBuf),
    Ask(Question, Analysis),
}

impl Task {
    /// In the working folder, under a name that no file has.
    pub fn save_here(document: Document) -> Self {
        let (stem, extension) = document.file_name();
        Self::Save(document, paths::unused(&stem, extension).into())
    }

    pub fn title(&self) -> String {
        match self {
            Self::TakeIn(Intake::Files(paths, _)) => match &paths[..] {
                [path] => format!("Import {}", path.file_name().unwrap_or(path.as_os_str()).display()),
                _ => format!("Import {} files", paths.len()),
            },
            Self::TakeIn(Intake::Fetch(request, _)) => format!("Fetch from {}", request.service),
            Self::TakeIn(Intake::Demo) => "Simulate the demo's sky".into(),
            Self::Analyse(_) => "Find families".into(),
            Self::Simulate(plan) => format!("Simulate {plan}"),
            Self::Save(_, path) => format!("Write {}", path.display()),
            Self::Ask(question, analysis) => question.title(analysis),
        }
    }

    /// Such tasks take turns.
    pub fn changes_catalogue(&self) -> bool {
        matches!(self, Self::TakeIn(_) | Self::Analyse(_) | Self::Simulate(Plan { keep: true, .. }))
    }
}
