//! Break-ups on record.

use super::stored::Stored;
use super::{Catalogue, Import, Result};
use crate::family::RecordedBreakup;

impl Import<'_> {
    pub fn add_recorded(&mut self, record: &RecordedBreakup) -> Result<()> {
        let RecordedBreakup { parent_id, launch, epoch, has_time, cause } = record;
        self.count_description(&format!(
            "{} {} {epoch} {has_time} {cause}",
            parent_id.unwrap_or(0),
            launch.as_deref().unwrap_or_default()
        ));
        let mut insert =
            self.transaction.prepare_cached("INSERT INTO recorded_breakups VALUES (?, ?, ?, ?, ?, ?)")?;
        insert.execute((parent_id, launch, Stored(*epoch), has_time, cause, self.id))?;
        Ok(())
    }
}

impl Catalogue {
    /// Oldest first. One without a launch has its parent's, if the catalogue knows that.
    pub fn recorded_breakups(&self) -> Result<Vec<RecordedBreakup>> {
        let sql = "SELECT parent_id, coalesce(launch, (SELECT substr(designator, 1, 8) FROM objects WHERE id = parent_id)),
                   epoch_us, has_time, cause FROM recorded_breakups ORDER BY epoch_us";
        let read = |(parent_id, launch, Stored(epoch), has_time, cause)| RecordedBreakup {
            parent_id,
            launch,
            epoch,
            has_time,
            cause,
        };
        Ok(self
            .connection
            .prepare(sql)?
            .query_map([], |row| row.try_into().map(read))?
            .collect::<Result<_, _>>()?)
    }
}
