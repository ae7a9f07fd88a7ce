//! The list of imports, and taking one out again.

use super::objects::{self, DESCRIPTION, Description};
use super::stored::Stored;
use super::{Catalogue, CatalogueError, Result, truth, weather};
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
        let sets = transaction.execute("DELETE FROM element_sets WHERE import_id = ?", [id])?;
        let objects = transaction.execute(
            "DELETE FROM objects WHERE id IN
             (SELECT object_id FROM descriptions GROUP BY object_id HAVING min(import_id = ?))",
            [id],
        )?;
        describe_without(&transaction, id)?;
        transaction.execute("DELETE FROM descriptions WHERE import_id = ?", [id])?;
        transaction.execute("DELETE FROM repeated_sets WHERE import_id = ?", [id])?;
        transaction.execute("DELETE FROM imports WHERE id = ?", [id])?;
        transaction.commit()?;
        Ok(Removed { sets, objects, shared_sets })
    }
}

/// Merges again, from the other imports alone, every object that this one described.
fn describe_without(connection: &rusqlite::Connection, id: ImportId) -> Result<()> {
    let mut others = connection.prepare(&format!(
        "SELECT object_id, {DESCRIPTION} FROM descriptions
         WHERE import_id != ?1 AND object_id IN (SELECT object_id FROM descriptions WHERE import_id = ?1)
         ORDER BY object_id, rowid"
    ))?;
    let mut merged: Vec<Description> = Vec::new();
    for next in others.query_map([id], Description::from_row)? {
        let next = next?;
        match merged.last_mut() {
            Some(known) if known.object.id == next.object.id => known.merge(next),
            _ => merged.push(next),
        }
    }
    objects::store(connection, &merged)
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
