//! Finds the catalogue's families and stores them as a run.

use super::population;
use crate::catalogue::Catalogue;
use crate::family::{Family, Grouping, Population, find_families};
use crate::present::word_evidence;
use crate::progress::{Cancelled, Progress};
use anyhow::Result;

/// Raised whenever a change to the methods makes stored runs stale.
const VERSION: u32 = 1;

/// The elements in which orbits are compared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Space {
    /// Proper elements
    #[default]
    Proper,
    /// The newest mean elements, for comparison
    Mean,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub grouping: Grouping,
    pub space: Space,
}

impl Settings {
    /// Those of a stored run; the defaults where its recipe says nothing.
    pub fn from_recipe(recipe: &str) -> Self {
        let words: Vec<&str> = recipe.split(' ').collect();
        let dbscan = || {
            Some(Grouping::Dbscan {
                eps_m_s: words.get(3)?.parse().ok(),
                min_points: words.get(4)?.parse().ok()?,
            })
        };
        let space = if words.get(1) == Some(&"mean") { Space::Mean } else { Space::Proper };
        Self { grouping: dbscan().unwrap_or_default(), space }
    }

    fn recipe(&self) -> String {
        let space = if self.space == Space::Mean { "mean" } else { "proper" };
        match self.grouping {
            Grouping::Mixture => format!("v{VERSION} {space} auto"),
            Grouping::Dbscan { eps_m_s, min_points } => {
                let radius = eps_m_s.map_or("default".into(), |eps_m_s| eps_m_s.to_string());
                format!("v{VERSION} {space} dbscan {radius} {min_points}")
            }
        }
    }
}

/// Computes missing proper elements first. If the last run had the same settings and input, it stands.
pub fn cluster(catalogue: &mut Catalogue, settings: Settings, progress: &Progress) -> Result<Vec<Family>> {
    let (mut population, digest) = population::load(catalogue, progress)?;
    match catalogue.last_run()? {
        Some(run) if run.inputs == digest && run.recipe == settings.recipe() => {
            Ok(catalogue.families(run.id)?)
        }
        _ => run(catalogue, &mut population, &digest, settings, progress),
    }
}

/// The last run's families, whatever its settings, unless the catalogue has changed since; then new ones.
pub fn current(catalogue: &mut Catalogue, progress: &Progress) -> Result<(Vec<Family>, Population)> {
    let (mut population, digest) = population::load(catalogue, progress)?;
    let families = match catalogue.last_run()? {
        Some(run) if run.inputs == digest && run.recipe.starts_with(&format!("v{VERSION} ")) => {
            catalogue.families(run.id)?
        }
        _ => run(catalogue, &mut population, &digest, Settings::default(), progress)?,
    };
    Ok((families, population))
}

fn run(
    catalogue: &mut Catalogue,
    population: &mut Population,
    digest: &str,
    settings: Settings,
    progress: &Progress,
) -> Result<Vec<Family>> {
    if settings.space == Space::Mean {
        population.use_mean_elements();
    }
    let mut families = families_of(population, settings.grouping, progress)?;
    catalogue.store_run(&settings.recipe(), digest, &mut families)?;
    Ok(families)
}

/// The families with their evidence in words.
pub fn families_of(
    population: &Population,
    grouping: Grouping,
    progress: &Progress,
) -> Result<Vec<Family>, Cancelled> {
    let mut families = find_families(population, grouping, progress)?;
    word_evidence(&mut families);
    Ok(families)
}
