//! Dates a family, a launch's fragments, or all fragments as one cloud.

use super::cluster;
use super::population;
use crate::catalogue::Catalogue;
use crate::family::{self, Breakup, FamilyId, ObjectHistory};
use crate::progress::Progress;
use anyhow::{Context, Result, ensure};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cloud {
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

pub fn date(catalogue: &mut Catalogue, cloud: &Cloud, progress: &Progress) -> Result<Dating> {
    let of = |pieces: Vec<&ObjectHistory>| {
        Ok(Dating { fragments: pieces.len(), breakup: family::date(&pieces, progress)? })
    };
    match cloud {
        Cloud::Family(id) => {
            let (families, population) = cluster::current(catalogue, progress)?;
            let family = families.iter().find(|family| family.id == *id);
            let family = family
                .with_context(|| format!("there is no family F{id}; `orbkin export families` lists them"))?;
            match family.breakup {
                Some(breakup) => Ok(Dating { fragments: family.members.len(), breakup: Some(breakup) }),
                None => of(family
                    .members
                    .iter()
                    .filter_map(|member| population.history(member.object_id))
                    .collect()),
            }
        }
        Cloud::Launch(launch) => {
            let population = population::load(catalogue, progress)?.population;
            let pieces: Vec<&ObjectHistory> = population
                .fragments
                .iter()
                .filter(|object| population.launch(object.id) == Some(launch))
                .collect();
            ensure!(
                !pieces.is_empty(),
                "the catalogue has no fragment of launch {launch}; `orbkin export objects` lists the designators"
            );
            of(pieces)
        }
        Cloud::All => {
            let population = population::load(catalogue, progress)?.population;
            ensure!(
                !population.fragments.is_empty(),
                "the catalogue has no fragments; add some with `orbkin import`"
            );
            of(population.fragments.iter().collect())
        }
    }
}
