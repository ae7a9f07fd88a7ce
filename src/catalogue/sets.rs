//! Reading element sets.

use super::objects::object_from;
use super::{Catalogue, CatalogueError, Result};
use crate::formats::Serials;
use crate::orbit::{ElementSet, Keplerian, Kind, Object, ObjectId, Sgp4Terms};
use rusqlite::{Params, Row};

/// A row of `element_sets`. An id is never used twice, and its set never changes.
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
/// The number of columns in [`ENTRY`].
pub(super) const ENTRY_WIDTH: usize = 19;

/// Joins each object `o` to its newest set `s`.
pub(super) const NEWEST: &str = "objects o CROSS JOIN element_sets s ON s.id =
    (SELECT id FROM element_sets WHERE object_id = o.id ORDER BY epoch_us DESC, id DESC LIMIT 1)";
/// Joins each object `o` to all its sets `s`.
pub(super) const EVERY: &str = "objects o CROSS JOIN element_sets s ON s.object_id = o.id";
/// The order in which [`EVERY`] needs no sorting.
pub(super) const BY_EPOCH: &str = "ORDER BY o.id, s.epoch_us, s.id";

impl Entry {
    pub(super) fn from_row(row: &Row) -> rusqlite::Result<Self> {
        let kind = row.get(6)?;
        let elements = Keplerian {
            a_km: row.get(8)?,
            e: row.get(9)?,
            i_deg: row.get(10)?,
            raan_deg: row.get(11)?,
            argp_deg: row.get(12)?,
            mean_anomaly_deg: row.get(13)?,
        };
        let sgp4 = match kind {
            Kind::Sgp4 => Some(Sgp4Terms {
                mean_motion_rev_day: row.get(14)?,
                mean_motion_dot: row.get(15)?,
                mean_motion_ddot: row.get(16)?,
                bstar: row.get(17)?,
            }),
            _ => None,
        };
        let set = ElementSet { epoch: row.get(5)?, kind, elements, sgp4, area_to_mass_m2_kg: row.get(18)? };
        Ok(Self { object: object_from(row)?, set_id: row.get(4)?, set, computed: row.get(7)? })
    }
}

impl Catalogue {
    /// Every object that has a set, in order of id, with its newest: the greatest epoch and, among equals,
    /// the later import. A saved propagation counts, and is marked.
    pub fn latest(&self) -> Result<Vec<Entry>> {
        self.entries(&format!("SELECT {ENTRY} FROM {NEWEST} ORDER BY o.id"), [])
    }

    /// One object's sets, oldest first.
    pub fn history(&self, id: ObjectId) -> Result<Vec<Entry>> {
        self.entries(&format!("SELECT {ENTRY} FROM {EVERY} WHERE o.id = ? {BY_EPOCH}"), [id])
    }

    /// Visits every set, or each object's newest, by object and then by epoch, in constant memory.
    pub fn for_each_set<E: From<CatalogueError>>(
        &self,
        newest_only: bool,
        mut visit: impl FnMut(Entry, Serials) -> Result<(), E>,
    ) -> Result<(), E> {
        let (sets, order) = if newest_only { (NEWEST, "ORDER BY o.id") } else { (EVERY, BY_EPOCH) };
        let sql = format!(
            "SELECT {ENTRY}, unicode(classification), element_set_no, rev_at_epoch FROM {sets} {order}"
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
