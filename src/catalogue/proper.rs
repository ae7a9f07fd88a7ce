//! Stored proper elements, and the sets that lack them.

use super::sets::{BY_EPOCH, ENTRY, ENTRY_WIDTH, EVERY, NEWEST, NEWEST_OBSERVED, SET, set_from};
use super::stored::{Stored, StoredRow};
use super::{Catalogue, CatalogueError, Entry, Result, SetId, bulk};
use crate::orbit::ElementSet;
use crate::proper::ProperElements;
use orbkin_core::with_fields;
use rusqlite::{Connection, Row};

pub(super) const PROPER: &str = "method, quality, p.a_km, p.e, p.i_deg, sigma_e, sigma_i_deg, node_rate_deg_day,
    perigee_rate_deg_day, action_e, action_i_deg, resonance, libration_deg, libration_centre_deg, libration_years,
    drift_deg_day, resonant_action, calendar_share, reentry_us";

/// Which of each object's sets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Epochs {
    /// Each object's newest set
    #[default]
    Latest,
    /// Every set
    All,
    /// Each object's newest observed set, or its newest if all are computed.
    #[value(skip)]
    Observed,
}

impl Epochs {
    /// A join of objects `o` to those sets `s`, and its order by object and epoch.
    fn join(self) -> (&'static str, &'static str) {
        match self {
            Self::Latest => (NEWEST, "ORDER BY o.id"),
            Self::Observed => (NEWEST_OBSERVED, "ORDER BY o.id"),
            Self::All => (EVERY, BY_EPOCH),
        }
    }
}

/// Which stored proper elements need not be computed again.
#[derive(Debug, Clone, Copy)]
pub enum Fresh<'a> {
    /// Those of this recipe.
    Recipe(&'a str),
    /// Those whose recipe starts so, unless their method declined.
    Usable(&'a str),
}

/// From the columns of [`PROPER`], which start at `n`.
pub(super) fn proper_from(row: &Row, n: usize) -> rusqlite::Result<ProperElements> {
    Ok(with_fields!(ProperElements::blank(), {
        method: row.stored(n)?,
        quality: row.stored(n + 1)?,
        a_km: row.get(n + 2)?,
        e: row.get(n + 3)?,
        i_deg: row.get(n + 4)?,
        sigma_e: row.get(n + 5)?,
        sigma_i_deg: row.get(n + 6)?,
        node_rate_deg_day: row.get(n + 7)?,
        perigee_rate_deg_day: row.get(n + 8)?,
        action_e: row.get(n + 9)?,
        action_i_deg: row.get(n + 10)?,
        resonance: row.stored(n + 11)?,
        libration_deg: row.get(n + 12)?,
        libration_centre_deg: row.get(n + 13)?,
        libration_years: row.get(n + 14)?,
        drift_deg_day: row.get(n + 15)?,
        resonant_action: row.get(n + 16)?,
        calendar_share: row.get(n + 17)?,
        reentry_epoch: row.stored(n + 18)?,
    }))
}

/// Each row is a set, a recipe and its result.
pub(super) fn insert(
    connection: &Connection,
    rows: &[(SetId, &str, &ProperElements)],
) -> rusqlite::Result<()> {
    bulk::insert(
        connection,
        ("INSERT OR REPLACE INTO proper_elements", 21, ""),
        rows,
        |&(set_id, recipe, p), slots| {
            slots.bind(set_id)?;
            slots.bind(recipe)?;
            slots.bind(Stored(p.method))?;
            slots.bind(Stored(p.quality))?;
            let [node, perigee] = [p.node_rate_deg_day, p.perigee_rate_deg_day].map(Some);
            [
                Some(p.a_km),
                Some(p.e),
                Some(p.i_deg),
                p.sigma_e,
                p.sigma_i_deg,
                node,
                perigee,
                p.action_e,
                p.action_i_deg,
            ]
            .into_iter()
            .try_for_each(|number| slots.bind(number))?;
            slots.bind(Stored(p.resonance))?;
            [p.libration_deg, p.libration_centre_deg, p.libration_years, p.drift_deg_day, p.resonant_action]
                .into_iter()
                .try_for_each(|number| slots.bind(number))?;
            slots.bind(p.calendar_share)?;
            slots.bind(Stored(p.reentry_epoch))
        },
    )
}

impl Catalogue {
    /// The sets that lack fresh proper elements, in order.
    pub fn stale_sets(&self, fresh: Fresh, epochs: Epochs) -> Result<Vec<SetId>> {
        let (fresh, text) = match fresh {
            Fresh::Recipe(recipe) => ("recipe = ?1", recipe),
            Fresh::Usable(start) => ("instr(recipe, ?1) = 1 AND quality != 'declined'", start),
        };
        let count = |sql: &str| self.connection.query_row(sql, [], |row| row.get::<_, i64>(0));
        // A scan is much quicker than a search for each object's newest set, and serves while each has only one.
        let wants_all = epochs == Epochs::All
            || self.has_short_histories()?
                && count("SELECT count(*) FROM element_sets")?
                    == count("SELECT count(DISTINCT object_id) FROM periods")?;
        if wants_all {
            let counts = format!(
                "SELECT (SELECT count(*) FROM proper_elements WHERE {fresh}) = (SELECT count(*) FROM element_sets)"
            );
            if self.connection.query_row(&counts, [text], |row| row.get(0))? {
                return Ok(Vec::new());
            }
        }
        let sets = if wants_all { "element_sets s" } else { epochs.join().0 };
        let sql = format!(
            "SELECT s.id FROM {sets} LEFT JOIN proper_elements p ON p.set_id = s.id AND {fresh} WHERE p.set_id IS NULL"
        );
        let mut ids: Vec<SetId> =
            self.connection.prepare(&sql)?.query_map([text], |row| row.get(0))?.collect::<Result<_, _>>()?;
        ids.sort_unstable();
        Ok(ids)
    }

    /// Those of these sets that are still there.
    pub fn sets(&self, ids: &[SetId]) -> Result<Vec<(SetId, ElementSet)>> {
        let sql = format!("SELECT {SET} FROM json_each(?) CROSS JOIN element_sets s ON s.id = value");
        let read = |row: &Row| set_from(row, 0).map(|(id, set, _)| (id, set));
        Ok(self
            .connection
            .prepare_cached(&sql)?
            .query_map([format!("{ids:?}")], read)?
            .collect::<Result<_, _>>()?)
    }

    /// One transaction. A set that another program has removed meanwhile is passed over.
    pub fn store_proper<'a>(
        &mut self,
        recipe: &str,
        rows: impl IntoIterator<Item = (SetId, &'a ProperElements)>,
    ) -> Result<()> {
        let transaction = self.write()?;
        let mut rows: Vec<_> = rows.into_iter().map(|(set_id, proper)| (set_id, recipe, proper)).collect();
        match insert(&transaction, &rows) {
            Err(rusqlite::Error::SqliteFailure(error, _))
                if error.extended_code.get() == rusqlite::ffi::SQLITE_CONSTRAINT_FOREIGNKEY =>
            {
                let mut stored = transaction.prepare("SELECT 1 FROM element_sets WHERE id = ?")?;
                rows.retain(|&(set_id, ..)| stored.exists([set_id]) != Ok(false));
                insert(&transaction, &rows)?;
            }
            other => other?,
        }
        Ok(transaction.commit()?)
    }

    /// Visits the sets that have proper elements, by object and then by epoch, in constant memory.
    pub fn for_each_proper<E: From<CatalogueError>>(
        &self,
        epochs: Epochs,
        mut visit: impl FnMut(Entry, ProperElements) -> Result<(), E>,
    ) -> Result<(), E> {
        let (sets, order) = epochs.join();
        let sql = format!(
            "SELECT {ENTRY}, {PROPER} FROM {sets} CROSS JOIN proper_elements p ON p.set_id = s.id {order}"
        );
        let read = |row: &Row| Ok((Entry::from_row(row)?, proper_from(row, ENTRY_WIDTH)?));
        self.stream(&sql, [], read, |(entry, proper)| visit(entry, proper))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{Epoch, Keplerian, Object};
    use crate::progress::Progress;

    #[test]
    fn a_set_removed_meanwhile_costs_no_other_its_result() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let set = ElementSet::mean(Epoch::J2000, Keplerian { a_km: 9000.0, ..Keplerian::default() });
        for ids in [1..40, 40..45, 45..100] {
            let mut import = catalogue.begin_import("test").unwrap();
            ids.for_each(|id| import.add_set(&Object { id, ..Object::default() }, &set, false).unwrap());
            import.commit().unwrap();
        }
        let result =
            crate::proper::compute(&[set], Default::default(), Default::default(), &Progress::default());
        let result = result.unwrap()[0];
        catalogue.remove_import(2).unwrap();
        catalogue.store_proper("recipe", (1..100).map(|set_id| (set_id, &result))).unwrap();
        assert_eq!(catalogue.stale_sets(Fresh::Recipe("recipe"), Epochs::All).unwrap().len(), 0);
        assert_eq!(catalogue.stale_sets(Fresh::Recipe("other"), Epochs::All).unwrap().len(), 94);
    }
}
