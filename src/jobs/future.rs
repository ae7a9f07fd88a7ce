//! Keeps predictions and mistyped years from passing for observations. As its object's newest set, each would hide every
//! true one for years, and a whole file of them would move the date of the sky.

use super::summary::ImportSummary;
use crate::catalogue::{Import, Result};
use crate::formats::{Note, Outcome, Record};
use crate::orbit::{ElementSet, Epoch, Kind, is_simulated};
use crate::text::counted;

/// A distant orbit's set, or one made before a launch, may be dated some weeks ahead.
const FURTHEST_AHEAD_DAYS: f64 = 90.0;
/// More than this are no slips of the hand, but a prediction or a made-up sky.
const MOST_HELD: usize = 10_000;
const UNDO: &str = "take the file out with `orbkin imports remove`";

pub(super) struct FutureSets {
    now: Epoch,
    horizon: Epoch,
    /// Whether the catalogue has observations, once that has been asked. Without any, a sky may be of any century.
    is_observed: Option<bool>,
    held: Vec<Record>,
    /// How many sets lie beyond the horizon, and how many others are taken for forecasts.
    ahead: usize,
    forecasts: usize,
}

impl FutureSets {
    pub fn after(now: Epoch) -> Self {
        let horizon = now.plus_days(FURTHEST_AHEAD_DAYS);
        Self { now, horizon, is_observed: None, held: Vec::new(), ahead: 0, forecasts: 0 }
    }

    /// Adds the record to the import, unless it has to wait for the rest of its file.
    pub fn add(&mut self, mut record: Record, import: &mut Import) -> Result<()> {
        let Some(set) = record.set.filter(|_| !record.computed && !is_simulated(record.object.id)) else {
            return import.add(record);
        };
        if set.epoch <= self.horizon {
            // Tracking gives no averaged elements, but `propagate` does.
            record.computed = set.kind == Kind::Mean
                && !record.states_computed
                && import.newest_observed(record.object.id)?.is_some_and(|tracked| outruns(&set, &tracked));
            self.forecasts += usize::from(record.computed);
            return import.add(record);
        }
        self.ahead += 1;
        if set.kind == Kind::Sgp4 && self.ahead <= MOST_HELD {
            self.held.push(record);
            return Ok(());
        }
        self.add_ahead(record, import)
    }

    fn add_ahead(&mut self, record: Record, import: &mut Import) -> Result<()> {
        let computed = match self.is_observed {
            Some(known) => known,
            None => *self.is_observed.insert(import.has_observations_before(self.horizon)?),
        };
        import.add(Record { computed, ..record })
    }

    /// Skips the slips, whose objects have a set of the past, and adds the rest. Gives the cause for the first slip.
    pub fn settle(mut self, import: &mut Import, summary: &mut ImportSummary) -> Result<Option<String>> {
        let place = summary.source.clone();
        let note = |outcome, cause| Note { outcome, place: place.clone(), cause };
        let (may_be_slips, mut first_skip) = (self.ahead <= MOST_HELD, None);
        let is_observed = import.has_observations_before(self.horizon)?;
        self.is_observed = Some(is_observed);
        for record in std::mem::take(&mut self.held) {
            let id = record.object.id;
            if may_be_slips && import.has_set_before(id, self.now)? {
                let date = record.set.map(|set| set.epoch.date()).unwrap_or_default();
                let remedy = "correct its year, or mark a prediction as `computed`";
                let cause = format!("a set of object {id} is dated {date}, far in the future; {remedy}");
                first_skip.get_or_insert_with(|| cause.clone());
                summary.note(&note(Outcome::Skipped, cause));
                self.ahead -= 1;
            } else {
                self.add_ahead(record, import)?;
            }
        }
        let earlier = if is_observed { import.mark_computed_after(self.horizon)? } else { 0 };
        // These are told however many warnings came before.
        let mut remark = |count, cause: &str| {
            if count > 0 {
                summary
                    .warnings
                    .push(note(Outcome::Remark, cause.replace("{}", &counted(count, "set"))).to_string());
            }
        };
        let fate = if is_observed { ", marked as computed and left out of the watch" } else { "" };
        remark(
            self.ahead,
            &format!("stored {{}} dated far in the future{fate}; if the years are wrong, {UNDO}"),
        );
        remark(
            earlier.saturating_sub(self.ahead),
            "an earlier import has {} dated far in the future, now marked as computed and left out of the watch",
        );
        remark(
            self.forecasts,
            &format!(
                "stored {{}} as computed, since mean elements long after an object's last TLE are taken for a forecast; \
                 if they are observations, {UNDO} and add a column `computed` that is false"
            ),
        );
        Ok(first_skip)
    }
}

fn outruns(set: &ElementSet, tracked: &ElementSet) -> bool {
    tracked.kind == Kind::Sgp4 && set.epoch.days_since(tracked.epoch) > FURTHEST_AHEAD_DAYS
}
