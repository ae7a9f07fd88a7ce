//! Holds back the SGP4 sets that are dated far in the future. Tracking cannot have given one, and as its object's newest
//! set it would hide every true one for years.

use super::summary::ImportSummary;
use crate::catalogue::{Import, Result};
use crate::formats::{Note, Outcome, Record};
use crate::orbit::{Epoch, FIRST_SIMULATED_ID, Kind};
use crate::text::counted;

/// A distant orbit's set, or one made before a launch, may be dated some weeks ahead.
const FURTHEST_AHEAD_DAYS: f64 = 90.0;
/// More than this are no slips of the hand, but a made-up sky.
const MOST_HELD: usize = 10_000;

pub(super) struct FutureSets {
    now: Epoch,
    horizon: Epoch,
    held: Vec<Record>,
    count: usize,
}

impl FutureSets {
    pub fn after(now: Epoch) -> Self {
        Self { now, horizon: now.plus_days(FURTHEST_AHEAD_DAYS), held: Vec::new(), count: 0 }
    }

    /// Adds the record to the import, unless it has to wait for the rest of its file.
    pub fn add(&mut self, record: Record, import: &mut Import) -> Result<()> {
        let is_tracked = !record.computed && record.object.id < FIRST_SIMULATED_ID;
        let is_ahead =
            is_tracked && record.set.is_some_and(|set| set.kind == Kind::Sgp4 && set.epoch > self.horizon);
        self.count += usize::from(is_ahead);
        if !is_ahead || self.count > MOST_HELD {
            return import.add(record);
        }
        self.held.push(record);
        Ok(())
    }

    /// Skips those whose objects have a set of the past, and adds the rest. Gives the cause for the first that was skipped.
    pub fn settle(mut self, import: &mut Import, summary: &mut ImportSummary) -> Result<Option<String>> {
        let place = summary.source.clone();
        let mut tell = |outcome, cause| summary.note(&Note { outcome, place: place.clone(), cause });
        let (may_be_slips, mut first_skip) = (self.count <= MOST_HELD, None);
        for record in self.held {
            let id = record.object.id;
            if may_be_slips && import.has_set_before(id, self.now)? {
                let date = record.set.map(|set| set.epoch.date()).unwrap_or_default();
                let remedy = "correct its year, or mark a prediction as `computed`";
                let cause = format!("a set of object {id} is dated {date}, far in the future; {remedy}");
                first_skip.get_or_insert_with(|| cause.clone());
                tell(Outcome::Skipped, cause);
                self.count -= 1;
            } else {
                import.add(record)?;
            }
        }
        if self.count > 0 {
            let sets = counted(self.count, "set");
            tell(
                Outcome::Remark,
                format!(
                    "stored {sets} dated far in the future, which will outrank any of today; check the years"
                ),
            );
        }
        Ok(first_skip)
    }
}
