//! Reading element sets.

use super::objects::object_from;
use super::stored::StoredRow;
use super::{Catalogue, CatalogueError, Result};
use crate::formats::Serials;
use crate::orbit::{ElementSet, Keplerian, Kind, Object, ObjectId, Sgp4Terms};
use rusqlite::{Params, Row};

/// A row of `element_sets`. An id is never used twice, and its elements never change.
pub type SetId = i64;

/// A stored set and its object.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    pub object: Object,
    pub set_id: SetId,
    pub set: ElementSet,
    /// A saved propagation, which must never be shown as an observation.
    pub computed: bool,
}

/// What [`Entry::from_row`] reads, from `objects o` and `element_sets s`.
pub(super) const ENTRY: &str =
    "o.id, o.name, o.designator, o.object_type, s.id, s.epoch_us, s.kind, s.computed,
    s.a_km, s.e, s.i_deg, s.raan_deg, s.argp_deg, s.mean_anomaly_deg,
    s.mean_motion, s.mean_motion_dot, s.mean_motion_ddot, s.bstar, s.area_to_mass";
/// What [`set_from`] reads, which is the end of [`ENTRY`].
pub(super) const SET: &str = ENTRY.split_at("o.id, o.name, o.designator, o.object_type,".len()).1;
/// The number of columns in [`ENTRY`].
pub(super) const ENTRY_WIDTH: usize = 19;

/// An epoch in microseconds, shifted right by this, is its period in `schema.sql`.
pub(super) const PERIOD_BITS: u32 = 40;

/// Joins each object `o` to its newest set `s`.
pub(super) const NEWEST: &str = "objects o CROSS JOIN element_sets s ON s.id =
    (SELECT id FROM histories WHERE object_id = o.id ORDER BY period DESC, epoch_us DESC, id DESC LIMIT 1)";
/// The same, but to its newest observed set if it has one.
pub(super) const NEWEST_OBSERVED: &str = "objects o CROSS JOIN element_sets s ON s.id = coalesce(
    (SELECT id FROM histories WHERE object_id = o.id AND NOT computed ORDER BY period DESC, epoch_us DESC, id DESC LIMIT 1),
    (SELECT id FROM histories WHERE object_id = o.id ORDER BY period DESC, epoch_us DESC, id DESC LIMIT 1))";
/// Joins each object `o` to all its sets `s`.
pub(super) const EVERY: &str = "objects o CROSS JOIN histories s ON s.object_id = o.id";
/// The order in which [`EVERY`] needs no sorting.
pub(super) const BY_EPOCH: &str = "ORDER BY o.id, s.period, s.epoch_us, s.id";

/// That the set `table` is of this object and epoch. Given `=` on the epoch, SQLite would put its value into the
/// period's expression, and no longer know the index.
pub(super) fn at_epoch(table: &str, object_id: &str, epoch_us: &str) -> String {
    format!(
        "{table}.epoch_us >> {PERIOD_BITS} = {epoch_us} >> {PERIOD_BITS} AND {table}.object_id = {object_id}
         AND {table}.epoch_us BETWEEN {epoch_us} AND {epoch_us}"
    )
}

impl Entry {
    pub(super) fn from_row(row: &Row) -> rusqlite::Result<Self> {
        let (set_id, set, computed) = set_from(row, 4)?;
        Ok(Self { object: object_from(row)?, set_id, set, computed })
    }
}

/// The id, the set and whether it is computed, from a row that has [`SET`] from column `first` on.
pub(super) fn set_from(row: &Row, first: usize) -> rusqlite::Result<(SetId, ElementSet, bool)> {
    let number = |offset| row.get(first + offset);
    let elements = Keplerian {
        a_km: number(4)?,
        e: number(5)?,
        i_deg: number(6)?,
        raan_deg: number(7)?,
        argp_deg: number(8)?,
        mean_anomaly_deg: number(9)?,
    };
    let kind = row.stored(first + 2)?;
    let sgp4 = match kind {
        Kind::Sgp4 => Some(Sgp4Terms {
            mean_motion_rev_day: number(10)?,
            mean_motion_dot: number(11)?,
            mean_motion_ddot: number(12)?,
            bstar: number(13)?,
        }),
        _ => None,
    };
    let (epoch, area_to_mass_m2_kg) = (row.stored(first + 1)?, row.get(first + 14)?);
    Ok((row.get(first)?, ElementSet { epoch, kind, elements, sgp4, area_to_mass_m2_kg }, row.get(first + 3)?))
}

impl Catalogue {
    /// Every object that has a set, in order of id, with its newest: the greatest epoch and, among equals,
    /// the later import. A saved propagation counts, and is marked.
    pub fn latest(&self) -> Result<Vec<Entry>> {
        self.entries(&format!("SELECT {ENTRY} FROM {NEWEST} ORDER BY o.id"), [])
    }

    /// Whether there are so few sets to an object that reading them all is quicker than searching for some.
    pub(super) fn has_short_histories(&self) -> Result<bool> {
        let sql =
            "SELECT (SELECT ifnull(max(id), 0) FROM element_sets) <= 4 * (SELECT count(*) FROM objects)";
        Ok(self.connection.query_row(sql, [], |row| row.get(0))?)
    }

    /// One object's sets, oldest first.
    pub fn history(&self, id: ObjectId) -> Result<Vec<Entry>> {
        self.entries(&format!("SELECT {ENTRY} FROM {EVERY} WHERE o.id = ? {BY_EPOCH}"), [id])
    }

    /// Visits the sets of these objects, or of all if none is given, by object and then by epoch, in constant memory.
    pub fn for_each_set<E: From<CatalogueError>>(
        &self,
        objects: &[ObjectId],
        newest_only: bool,
        mut visit: impl FnMut(Entry, Serials) -> Result<(), E>,
    ) -> Result<(), E> {
        let (sets, order) = if newest_only { (NEWEST, "ORDER BY o.id") } else { (EVERY, BY_EPOCH) };
        let ids: Vec<_> = objects.iter().map(ToString::to_string).collect();
        let chosen =
            if ids.is_empty() { String::new() } else { format!("WHERE o.id IN ({})", ids.join(",")) };
        let sql = format!(
            "SELECT {ENTRY}, unicode(classification), element_set_no, rev_at_epoch FROM {sets} {chosen} {order}"
        );
        let read = |row: &Row| {
            let serials = Serials {
                classification: row.get(ENTRY_WIDTH)?,
                element_set_no: row.get(ENTRY_WIDTH + 1)?,
                rev_at_epoch: row.get(ENTRY_WIDTH + 2)?,
            };
            Ok((Entry::from_row(row)?, serials))
        };
        self.stream(&sql, [], read, |(entry, serials)| visit(entry, serials))
    }

    /// The rows of a query that selects [`ENTRY`].
    pub(super) fn entries(&self, sql: &str, parameters: impl Params) -> Result<Vec<Entry>> {
        let mut statement = self.connection.prepare_cached(sql)?;
        Ok(statement.query_map(parameters, Entry::from_row)?.collect::<Result<_, _>>()?)
    }

    /// Hands the rows of a query to a visitor that may fail in its own way.
    pub(super) fn stream<T, E: From<CatalogueError>>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
        mut visit: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut statement = self.connection.prepare_cached(sql).map_err(CatalogueError::from)?;
        let mut rows = statement.query_map(parameters, read).map_err(CatalogueError::from)?;
        rows.try_for_each(|row| visit(row.map_err(CatalogueError::from)?))
    }
}

#[cfg(test)]
mod tests {
    use super::super::population::{Side, one_set_sql};
    use super::*;

    /// A plan that scans or sorts gives the same rows, but takes hours on a long history.
    #[test]
    fn an_objects_sets_are_found_by_the_index_and_in_order() {
        let catalogue = Catalogue::in_memory().unwrap();
        let joins = [(NEWEST, ""), (NEWEST_OBSERVED, ""), (EVERY, BY_EPOCH)]
            .map(|(sets, order)| format!("SELECT {ENTRY} FROM {sets} {order}"));
        let repeat = format!("SELECT {SET} FROM element_sets s WHERE {}", at_epoch("s", "?1", "?2"));
        for sql in joins.into_iter().chain([Side::Before, Side::From].map(one_set_sql)).chain([repeat]) {
            let mut statement = catalogue.connection.prepare(&format!("EXPLAIN QUERY PLAN {sql}")).unwrap();
            let steps = statement.raw_query().mapped(|row| row.get::<_, String>(3));
            let plan = steps.map(Result::unwrap).collect::<Vec<_>>().join("\n").replace("SCAN o", "");
            assert!(["SCAN", "TEMP", "AUTOMATIC"].iter().all(|slow| !plan.contains(slow)), "{sql}\n{plan}");
            assert!(plan.contains("<expr>=? AND object_id=?"), "{sql}\n{plan}");
        }
    }
}
