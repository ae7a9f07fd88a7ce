//! Imported space weather.

use super::stored::Stored;
use super::{Catalogue, Import, ImportId, Result, Stamp};
use crate::dynamics::{Period, SpaceWeather, WeatherRow};
use crate::orbit::Epoch;
use rusqlite::Connection;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The rows of the imports up to this one, in the order in which they came.
fn rows(connection: &Connection, last: ImportId) -> Result<Vec<WeatherRow>> {
    let sql = "SELECT date_us, monthly, flux_sfu, ap, predicted FROM space_weather WHERE import_id <= ? ORDER BY rowid";
    let read = |(Stored(date), monthly, flux_sfu, ap, predicted): (_, bool, _, _, _)| {
        let period = if monthly { Period::Month } else { Period::Day };
        WeatherRow { date, period, flux_sfu, ap, predicted }
    };
    Ok(connection
        .prepare(sql)?
        .query_map([last], |row| row.try_into().map(read))?
        .collect::<Result<_, _>>()?)
}

/// A later row replaces an earlier one of its period, but a prediction never replaces an observation.
fn lay_over(in_force: &mut BTreeMap<(Epoch, Period), WeatherRow>, row: &WeatherRow) -> bool {
    let key = (row.date, row.period);
    let changes = in_force.get(&key).is_none_or(|old| old != row && (old.predicted || !row.predicted));
    if changes {
        in_force.insert(key, *row);
    }
    changes
}

impl Import<'_> {
    /// Stores the rows that change what is in force, and gives the number of the others.
    pub fn add_weather(&mut self, new: &[WeatherRow]) -> Result<usize> {
        let mut in_force = BTreeMap::new();
        for row in rows(&self.transaction, self.id)? {
            lay_over(&mut in_force, &row);
        }
        let mut known = 0;
        for row in new {
            if lay_over(&mut in_force, row) {
                // With the id, for a row that restores an old value is no repeat of the import that first had it.
                self.count_description(&format!("space weather {}", self.id));
                self.transaction
                    .prepare_cached("INSERT INTO space_weather VALUES (?, ?, ?, ?, ?, ?)")?
                    .execute((
                        Stored(row.date),
                        row.period == Period::Month,
                        row.flux_sfu,
                        row.ap,
                        row.predicted,
                        self.id,
                    ))?;
            } else {
                known += 1;
            }
        }
        Ok(known)
    }
}

/// Leaves a mark if an import that is being removed has weather, since there will be no rows to compare.
pub(super) fn note_removal(connection: &Connection, id: ImportId) -> Result<()> {
    if connection.prepare("SELECT 1 FROM space_weather WHERE import_id = ?")?.exists([id])? {
        connection.execute_batch(super::runs::REVISE)?;
        connection.execute_batch(
            "REPLACE INTO counters SELECT 'weather_removed', value FROM counters WHERE name = 'revision'",
        )?;
    }
    Ok(())
}

impl Catalogue {
    /// The built-in record with the imported rows laid over it; `None` if there are none.
    pub fn imported_weather(&self) -> Result<Option<Arc<SpaceWeather>>> {
        let rows = rows(&self.connection, ImportId::MAX)?;
        Ok((!rows.is_empty()).then(|| Arc::new(SpaceWeather::with_rows(&rows))))
    }

    pub fn has_weather_before(&self, date: Epoch) -> Result<bool> {
        Ok(self
            .connection
            .prepare("SELECT 1 FROM space_weather WHERE date_us < ?")?
            .exists([Stored(date)])?)
    }

    /// Whether the drag between two dates has changed materially since a stamp, or may have.
    pub fn weather_changed(&self, stamp: Stamp, from: Epoch, to: Epoch) -> Result<bool> {
        let exists = |sql: &str, after: i64| self.connection.prepare(sql)?.exists([after]);
        if exists("SELECT 1 FROM counters WHERE name = 'weather_removed' AND value > ?", stamp.revision)? {
            return Ok(true);
        } else if !exists("SELECT 1 FROM space_weather WHERE import_id > ?", stamp.last_import_id)? {
            return Ok(false);
        }
        let up_to = |last| rows(&self.connection, last).map(|rows| SpaceWeather::with_rows(&rows));
        Ok(up_to(stamp.last_import_id)?.differs_within(&up_to(ImportId::MAX)?, from, to))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each day of the year 2009.
    fn import(catalogue: &mut Catalogue, flux_sfu: f64, predicted: bool) -> Option<ImportId> {
        let date = |n: i32| Epoch::from_days(3287.5 + f64::from(n));
        let row = |n| WeatherRow { date: date(n), period: Period::Day, flux_sfu, ap: None, predicted };
        let mut import = catalogue.begin_import("test").unwrap();
        import.add_weather(&(0..365).map(row).collect::<Vec<_>>()).unwrap();
        import.commit().unwrap()
    }

    #[test]
    fn only_changes_are_stored_and_only_large_ones_in_the_span_are_material() {
        let catalogue = &mut Catalogue::in_memory().unwrap();
        let changed = |catalogue: &Catalogue, stamp, until_days| {
            catalogue.weather_changed(stamp, Epoch::J2000, Epoch::from_days(until_days)).unwrap()
        };
        assert_eq!(import(catalogue, 100.0, false), Some(1));
        assert_eq!([import(catalogue, 100.0, false), import(catalogue, 200.0, true)], [None; 2]);
        let stamp = catalogue.stamp().unwrap();
        assert!(import(catalogue, 101.0, false).is_some() && import(catalogue, 100.0, false).is_some());
        assert!(!changed(catalogue, stamp, 5000.0));
        let strong = import(catalogue, 200.0, false).unwrap();
        assert!(changed(catalogue, stamp, 5000.0) && !changed(catalogue, stamp, 3000.0));
        let stamp = catalogue.stamp().unwrap();
        catalogue.remove_import(strong).unwrap();
        assert!(changed(catalogue, stamp, 5000.0) && !changed(catalogue, catalogue.stamp().unwrap(), 5000.0));
        assert_eq!(rows(&catalogue.connection, ImportId::MAX).unwrap().len(), 3 * 365);
    }
}
