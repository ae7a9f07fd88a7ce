//! Dates a family, a launch's fragments, or all fragments as one cloud.

use super::cluster::{self, Fit};
use super::family::{by_id, fit_breakup};
use super::launches::judged_families;
use super::population;
use crate::catalogue::Catalogue;
use crate::family::{self, Breakup, FamilyId, Grouping, ObjectHistory};
use crate::progress::Progress;
use anyhow::{Result, ensure};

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
    match subject {
        Subject::Family(id) => {
            let (analysis, family) = by_id(catalogue, *id, progress)?;
            // DBSCAN gives no dates of its own.
            let is_dbscan = matches!(cluster::last_settings(catalogue)?.grouping, Grouping::Dbscan { .. });
            let breakup = match family.family.breakup {
                None if is_dbscan => fit_breakup(catalogue, &analysis.sky, &family, progress)?,
                known => known,
            };
            Ok(Dating { fragments: family.rows.len(), breakup })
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
            let (_, families) = judged_families(catalogue, families, progress)?;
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
            let pieces: Vec<_> = population.fragments.iter().collect();
            Ok(Dating { fragments: pieces.len(), breakup: family::date(&pieces, progress)? })
        }
    }
}
