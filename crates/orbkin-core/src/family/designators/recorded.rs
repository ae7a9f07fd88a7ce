//! Break-ups that someone has put on record. They judge families, and never form or date them.

use crate::family::result::{Breakup, DateQuality, Family};
use crate::orbit::{Epoch, ObjectId};

/// A family is of another event than a recorded one if its interval misses that by its own width and these days.
const OTHER_EVENT_DAYS: f64 = 30.0;

#[derive(Debug, Clone, PartialEq)]
pub struct RecordedBreakup {
    pub parent_id: Option<ObjectId>,
    /// As `2018-079`.
    pub launch: Option<String>,
    /// The start of the day, unless `has_time`.
    pub epoch: Epoch,
    pub has_time: bool,
    /// Empty where the record gives none.
    pub cause: String,
}

impl RecordedBreakup {
    /// The start and end of its UTC day.
    pub fn day(&self) -> (Epoch, Epoch) {
        const DAY_US: i64 = 86_400_000_000;
        let start = Epoch::from_unix_micros(self.epoch.unix_micros().div_euclid(DAY_US) * DAY_US);
        (start, start.plus_days(1.0))
    }

    /// By how many days an interval misses its day.
    pub fn miss_days(&self, breakup: &Breakup) -> f64 {
        let (start, end) = self.day();
        breakup.earliest.days_since(end).max(start.days_since(breakup.latest)).max(0.0)
    }

    /// From its time or, lacking one, from its day.
    pub fn error_days(&self, breakup: &Breakup) -> f64 {
        let (start, end) = if self.has_time { (self.epoch, self.epoch) } else { self.day() };
        breakup.epoch.days_since(breakup.epoch.clamp(start, end)).abs()
    }

    /// The record of a family's launch or parent that is nearest its date, unless that date rules it out.
    pub fn matching<'a>(records: &'a [Self], family: &Family) -> Option<&'a Self> {
        let parent =
            family.parents.first().filter(|parent| parent.is_likely()).map(|parent| parent.object_id);
        let is_its = |record: &&Self| {
            let is_of_launch = family.launch.is_some() && record.launch == family.launch;
            let trusted = family.breakup.filter(|_| family.date_quality != Some(DateQuality::Doubtful));
            (is_of_launch || parent.is_some() && record.parent_id == parent)
                && trusted.is_none_or(|breakup| {
                    record.miss_days(&breakup) <= breakup.width_days() + OTHER_EVENT_DAYS
                })
        };
        // Of two records of one event, the one with the cause.
        let key = |record: &&Self| {
            let days = family.breakup.map_or(record.day().0.days(), |breakup| {
                (record.day().0.days() + 0.5 - breakup.epoch.days()).abs()
            });
            (days.round() as i64, record.cause.is_empty())
        };
        records.iter().filter(is_its).min_by_key(key)
    }
}
