//! Dates a family, a launch's fragments, or all fragments as one cloud.

use super::cluster::{self, Fit};
use super::population;
use crate::catalogue::Catalogue;
use crate::family::{self, Breakup, FamilyId, Grouping, ObjectHistory};
use crate::progress::Progress;
use anyhow::{Context, Result, ensure};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subject {
    All,
    Family(FamilyId),
    /// As `2018-079`.
    Launch(String),
}

pub struct Dating {
    pub fragments: usize,
    /// `None` where the orbits cannot tell.
    pub breakup: Option<Breakup>,
}

pub fn date(catalogue: &mut Catalogue, subject: &Subject, progress: &Progress) -> Result<Dating> {
    let of = |pieces: Vec<&ObjectHistory>| {
        Ok(Dating { fragments: pieces.len(), breakup: family::date(&pieces, progress)? })
    };
    match subject {
        Subject::Family(id) => {
            let (families, population) = cluster::current(catalogue, progress)?;
            let family = families.iter().find(|family| family.id == *id);
            let family = family
                .with_context(|| format!("there is no family F{id}; `orbkin export families` lists them"))?;
            // DBSCAN gives no dates of its own.
            if matches!(cluster::last_settings(catalogue)?.grouping, Grouping::Dbscan { .. }) {
                return of(family
                    .members
                    .iter()
                    .filter_map(|member| population.history(member.object_id))
                    .collect());
            }
            Ok(Dating { fragments: family.members.len(), breakup: family.breakup })
        }
        Subject::Launch(launch) => {
            let Fit { population, families, .. } = Fit::stored(catalogue, progress)?;
            let pieces: Vec<&ObjectHistory> = population
                .fragments
                .iter()
                .filter(|object| population.launch(object.id) == Some(launch))
                .collect();
            ensure!(
                !pieces.is_empty(),
                "the catalogue has no fragment of launch {launch}; `orbkin export objects` lists the designators"
            );
            let own = families.iter().filter(|family| family.launch.as_ref() == Some(launch));
            let breakup = own.max_by_key(|family| family.members.len()).and_then(|family| family.breakup);
            Ok(Dating { fragments: pieces.len(), breakup })
        }
        Subject::All => {
            let population = population::load(catalogue, progress)?.population;
            ensure!(
                !population.fragments.is_empty(),
                "the catalogue has no fragments; add some with `orbkin import`"
            );
            of(population.fragments.iter().collect())
        }
    }
}
