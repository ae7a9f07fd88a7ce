//! What a run with the default settings adds to the log of changes.

use crate::catalogue::{Catalogue, JumpSearch, LoggedChange};
use crate::family::{Change, ChangeKind, Family, FittedCloud, Population, changes};
use crate::jobs::jumps::judged;
use crate::jumps::{Jump, JumpKind};
use crate::orbit::Epoch;
use crate::present::changes::{change_summary, warning_summary};
use anyhow::Result;

pub(super) struct Outcome<'a> {
    pub families: &'a [Family],
    pub clouds: &'a [FittedCloud],
    pub population: &'a Population,
    pub search: &'a JumpSearch,
    /// The date of the sky.
    pub today: Epoch,
}

impl Outcome<'_> {
    /// The changes in words, alarms first. In a first run, and after a change of method, only alarms and warnings are news.
    pub fn log(
        &self,
        catalogue: &Catalogue,
        before: &[Family],
        is_same_method: bool,
    ) -> Result<Vec<LoggedChange>> {
        let Self { families, clouds, population, today, .. } = *self;
        let earlier = catalogue.warnings()?;
        let warned =
            |jump: &Jump| earlier.iter().find(|warning| tells_of(warning, jump)).map(|warning| warning.as_of);
        let of_family = |change: Change| {
            let cloud = clouds.iter().find(|cloud| cloud.id == change.family.id);
            LoggedChange {
                id: 0,
                as_of: today,
                kind: change.kind,
                family_id: change.family.id,
                size: change.family.members.len() as u32,
                summary: change_summary(&change, cloud, population, &warned),
                seen: !change.is_news() || !is_same_method && change.kind != ChangeKind::Breakup,
                object_id: None,
                between: None,
            }
        };
        let sky = (today, population.sky().is_observed());
        let mut logged: Vec<_> = changes(before, families, clouds, &catalogue.reported()?, sky)
            .into_iter()
            .map(of_family)
            .collect();
        for (object, jump) in judged(catalogue, &self.search.steps)? {
            if jump.kind == JumpKind::Unexplained && warned(&jump).is_none() {
                logged.push(LoggedChange {
                    id: 0,
                    as_of: today,
                    kind: ChangeKind::Jump,
                    family_id: 0,
                    size: 0,
                    summary: warning_summary(&object, &jump, families, population),
                    seen: !ChangeKind::is_recent(jump.step.after, today),
                    object_id: Some(object.id),
                    between: Some([jump.step.before, jump.step.after]),
                });
            }
        }
        logged.sort_by_key(|change| change.kind);
        Ok(logged)
    }
}

/// Sets that were imported since may lie closer about the jump than those that the warning had.
fn tells_of(warning: &LoggedChange, jump: &Jump) -> bool {
    warning.object_id == Some(jump.object_id)
        && warning.between.is_some_and(|[before, after]| before < jump.step.after && jump.step.before < after)
}
