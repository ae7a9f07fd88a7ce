//! Break-ups that someone has put on record. They judge families, and never form or date them.

use crate::orbit::{Epoch, ObjectId};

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
}
