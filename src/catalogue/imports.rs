//! The list of imports, and taking one out again.

use super::sets::PERIOD_BITS;
use super::stored::Stored;
use super::{Catalogue, CatalogueError, Result, descriptions, jumps, truth, weather};
use crate::orbit::Epoch;
use std::fmt;

pub type ImportId = i64;

/// What became of an import's records.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    /// Sets that were new.
    pub added: i64,
    /// Sets that were already there.
    pub known: i64,
    /// Records without an orbit.
    pub described: i64,
    /// Of those above.
    pub repaired: i64,
    pub skipped: i64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.added += other.added;
        self.known += other.known;
        self.described += other.described;
        self.repaired += other.repaired;
        self.skipped += other.skipped;
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { added, known, described, repaired, skipped } = *self;
        if described > 0 {
            write!(f, "{described} described, ")?;
        }
        if described == 0 || added + known > 0 {
            write!(f, "{added} added, {known} already there, ")?;
        }
        write!(f, "{repaired} repaired, {skipped} skipped")
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StoredImport {
    pub id: ImportId,
    pub created: Epoch,
    pub source: String,
    pub counts: Counts,
}

/// What went with the imports that were removed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Removed {
    pub sets: usize,
    pub objects: usize,
    /// Sets that stay because another import brought them too.
    pub shared_sets: usize,
}

impl Catalogue {
    /// Oldest first.
    pub fn imports(&self) -> Result<Vec<StoredImport>> {
        let mut statement = self.connection.prepare(
            "SELECT id, created_us, source, added, known, described, repaired, skipped FROM imports ORDER BY id",
        )?;
        let imports = statement.query_map([], |row| {
            let (id, Stored(created), source, added, known, described, repaired, skipped) = row.try_into()?;
            Ok(StoredImport {
                id,
                created,
                source,
                counts: Counts { added, known, described, repaired, skipped },
            })
        })?;
        Ok(imports.collect::<Result<_, _>>()?)
    }

    /// Leaves the objects and sets as if this import had never been made. Verdicts and notes stay.
    pub fn remove_import(&mut self, id: ImportId) -> Result<Removed> {
        let transaction = self.write()?;
        if !transaction.prepare("SELECT 1 FROM imports WHERE id = ?")?.exists([id])? {
            return Err(CatalogueError::NoSuchImport(id));
        }
        truth::retire_ids(&transaction)?;
        weather::note_removal(&transaction, id)?;
        let shared_sets = transaction.execute(
            "UPDATE element_sets SET import_id = heirs.heir
             FROM (SELECT set_id, min(import_id) AS heir FROM repeated_sets WHERE import_id != ?1 GROUP BY set_id) heirs
             WHERE id = heirs.set_id AND import_id = ?1",
            [id],
        )?;
        let emptied = format!(
            "DELETE FROM periods WHERE (object_id, period) IN
                 (SELECT object_id, epoch_us >> {PERIOD_BITS} FROM element_sets WHERE import_id = ?1)
             AND NOT EXISTS (SELECT 1 FROM element_sets s
                 WHERE s.epoch_us >> {PERIOD_BITS} = +period AND s.object_id = periods.object_id AND import_id != ?1)"
        );
        transaction.execute(&emptied, [id])?;
        let sets = transaction.execute("DELETE FROM element_sets WHERE import_id = ?", [id])?;
        if sets > 0 {
            jumps::forget(&transaction)?;
        }
        let objects = descriptions::take_back(&transaction, id)?;
        transaction.execute("DELETE FROM repeated_sets WHERE import_id = ?", [id])?;
        transaction.execute("DELETE FROM imports WHERE id = ?", [id])?;
        transaction.commit()?;
        Ok(Removed { sets, objects, shared_sets })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{ElementSet, Keplerian, Object};

    /// Each row is an id, a name, a day and a semi-major axis.
    fn import(catalogue: &mut Catalogue, rows: &[(i64, &str, f64, f64)]) -> Option<ImportId> {
        let mut import = catalogue.begin_import("test").unwrap();
        for &(id, name, day, a_km) in rows {
            let set = ElementSet::mean(Epoch::from_days(day), Keplerian { a_km, ..Keplerian::default() });
            import.add_set(&Object { id, name: name.into(), ..Object::default() }, &set, false).unwrap();
        }
        import.commit().unwrap()
    }

    fn latest(catalogue: &Catalogue) -> Vec<(String, f64)> {
        catalogue
            .latest()
            .unwrap()
            .into_iter()
            .map(|entry| (entry.object.name, entry.set.elements.a_km))
            .collect()
    }

    #[test]
    fn the_later_of_two_sets_is_used_and_a_repeat_changes_nothing() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        let first = [(1, "A", 5.0, 7000.0), (1, "A", 5.0, 7000.0), (1, "OLD", 2.0, 6900.0)];
        assert_eq!(import(&mut catalogue, &first), Some(1));
        assert_eq!(import(&mut catalogue, &[(1, "", 5.0, 7100.0)]), Some(2));
        assert_eq!(import(&mut catalogue, &first), None);
        assert_eq!(latest(&catalogue), [("A".into(), 7100.0)]);
        assert_eq!(catalogue.history(1).unwrap().len(), 3);
        assert_eq!(
            catalogue.imports().unwrap()[0].counts,
            Counts { added: 2, known: 1, ..Counts::default() }
        );
    }

    #[test]
    fn unchanged_descriptions_are_stored_once_and_outlive_the_import_that_first_gave_them() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        for (day, name) in [(1.0, "A"), (20.0, "A"), (40.0, "RENAMED"), (60.0, "A")] {
            import(&mut catalogue, &[(1, name, day, 7000.0 + day), (2, "B", day, 8000.0)]);
        }
        let count = |catalogue: &Catalogue, table: &str| -> i64 {
            catalogue
                .connection
                .query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0))
                .unwrap()
        };
        assert_eq!(count(&catalogue, "descriptions"), 3);
        for (removed, name, a_km) in [(1, "A", 7060.0), (4, "RENAMED", 7040.0), (3, "A", 7020.0)] {
            assert_eq!(catalogue.remove_import(removed).unwrap().objects, 0);
            assert_eq!(latest(&catalogue), [(name.into(), a_km), ("B".into(), 8000.0)]);
        }
        assert_eq!(catalogue.remove_import(2).unwrap().objects, 2);
        assert_eq!(
            ["descriptions", "repeated_descriptions", "periods"].map(|table| count(&catalogue, table)),
            [0; 3]
        );
    }

    #[test]
    fn removal_restores_names_and_keeps_what_others_brought() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        import(&mut catalogue, &[(1, "RIGHT", 1.0, 7000.0)]);
        import(
            &mut catalogue,
            &[(1, "WRONG", 2.0, 8000.0), (2, "SHARED", 2.0, 9000.0), (3, "GONE", 2.0, 9500.0)],
        );
        import(&mut catalogue, &[(2, "SHARED", 2.0, 9000.0)]);
        assert_eq!(catalogue.remove_import(2).unwrap(), Removed { sets: 2, objects: 1, shared_sets: 1 });
        assert_eq!(latest(&catalogue), [("RIGHT".into(), 7000.0), ("SHARED".into(), 9000.0)]);
        assert_eq!(catalogue.remove_import(3).unwrap(), Removed { sets: 1, objects: 1, shared_sets: 0 });
        assert!(matches!(catalogue.remove_import(3), Err(CatalogueError::NoSuchImport(3))));
    }
}
