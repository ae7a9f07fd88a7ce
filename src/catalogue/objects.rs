//! Objects, and how several descriptions of one are merged.

use super::bulk::{self, Slots};
use super::stored::{Stored, StoredRow};
use super::{Catalogue, Import, ImportId, Result};
use crate::formats::Facts;
use crate::orbit::{Epoch, Object, ObjectId};
use rusqlite::{Connection, OptionalExtension, Row};
use std::collections::HashMap;

/// The columns that `objects` and `descriptions` share after the id.
pub(super) const DESCRIPTION: &str =
    "name, designator, object_type, as_of_us, launch_us, decay_us, rcs_m2, rcs_size, working";

/// What was said of an object, and when it held.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Description {
    pub object: Object,
    pub facts: Facts,
    pub as_of: Epoch,
}

/// Numbers lent to uncatalogued objects, and lent again when those are lost or identified.
fn is_analyst(id: ObjectId) -> bool {
    matches!(id, 70_000..=99_999 | 270_000..=339_999 | 700_000_000..=999_999_999)
}

impl Description {
    /// Adds what came later. The more recent of the two wins, and the other fills its gaps.
    pub fn merge(&mut self, mut other: Description) {
        if other.as_of >= self.as_of {
            std::mem::swap(self, &mut other);
        }
        let renamed = other.is_renamed_by(self);
        let (new, old) = (&mut self.object, other.object);
        let another_object = match (&new.designator, &old.designator) {
            (Some(new), Some(old)) => new != old,
            (None, Some(_)) => renamed,
            _ => false,
        };
        if another_object && is_analyst(new.id) {
            return;
        }
        if new.name.is_empty() && !old.name.is_empty() {
            new.name = old.name;
            if !another_object {
                self.as_of = other.as_of;
            }
        }
        new.designator = new.designator.take().or(old.designator);
        new.object_type = new.object_type.or(old.object_type);
        let (new, old) = (&mut self.facts, other.facts);
        new.launched = new.launched.or(old.launched);
        new.decayed = new.decayed.or(old.decayed);
        new.rcs_m2 = new.rcs_m2.or(old.rcs_m2);
        new.rcs_size = new.rcs_size.or(old.rcs_size);
        new.is_working = new.is_working.or(old.is_working);
    }

    pub fn is_renamed_by(&self, other: &Description) -> bool {
        let (name, other) = (&self.object.name, &other.object.name);
        !name.is_empty() && !other.is_empty() && name != other
    }

    /// From the id and [`DESCRIPTION`].
    pub fn from_row(row: &Row) -> rusqlite::Result<Self> {
        let facts = Facts {
            launched: row.stored(5)?,
            decayed: row.stored(6)?,
            rcs_m2: row.get(7)?,
            rcs_size: row.stored(8)?,
            is_working: row.get(9)?,
        };
        Ok(Self { object: object_from(row)?, as_of: row.stored(4)?, facts })
    }

    /// Binds the id and [`DESCRIPTION`].
    pub fn bind(&self, slots: &mut Slots) -> rusqlite::Result<()> {
        slots.bind(self.object.id)?;
        slots.bind(&self.object.name)?;
        slots.bind(&self.object.designator)?;
        slots.bind(Stored(self.object.object_type))?;
        slots.bind(Stored(self.as_of))?;
        slots.bind(Stored(self.facts.launched))?;
        slots.bind(Stored(self.facts.decayed))?;
        slots.bind(self.facts.rcs_m2)?;
        slots.bind(Stored(self.facts.rcs_size))?;
        slots.bind(self.facts.is_working)
    }
}

/// From a row that starts with id, name, designator and type.
pub(super) fn object_from(row: &Row) -> rusqlite::Result<Object> {
    Ok(Object { id: row.get(0)?, name: row.get(1)?, designator: row.get(2)?, object_type: row.stored(3)? })
}

fn select_object() -> String {
    format!("SELECT id, {DESCRIPTION} FROM objects WHERE id = ?")
}

/// Merges what an import said into `objects`.
pub(super) fn merge_in(connection: &Connection, said: Vec<Description>) -> Result<()> {
    let mut select = connection.prepare_cached(&select_object())?;
    let mut changed = Vec::new();
    for description in said {
        match select.query_row([description.object.id], Description::from_row).optional()? {
            Some(known) => {
                let mut merged = known.clone();
                merged.merge(description);
                changed.extend((merged != known).then_some(merged));
            }
            None => changed.push(description),
        }
    }
    store(connection, &changed)
}

/// Adds objects, or replaces what is known of them.
pub(super) fn store(connection: &Connection, descriptions: &[Description]) -> Result<()> {
    let new_values = format!("excluded.{}", DESCRIPTION.replace(", ", ", excluded."));
    let or_update = format!("ON CONFLICT DO UPDATE SET ({DESCRIPTION}) = ({new_values})");
    Ok(bulk::insert(
        connection,
        ("INSERT OR FAIL INTO objects", 10, &or_update),
        descriptions,
        Description::bind,
    )?)
}

impl Import<'_> {
    /// The catalogue number of each stored object, by its full designator. One that two objects share is left out.
    pub fn numbers_by_designator(&self) -> Result<HashMap<String, ObjectId>> {
        let mut statement = self.transaction.prepare(
            "SELECT designator, min(id) FROM objects WHERE designator GLOB '*[A-Z]' GROUP BY 1 HAVING count(*) = 1",
        )?;
        Ok(statement.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?)
    }
}

impl Catalogue {
    /// How many objects, of those that the imports from `first` on brought, may be debris or not for all we know.
    pub fn undescribed_since(&self, first: ImportId) -> Result<usize> {
        let sql = "SELECT count(*) FROM objects WHERE name = '' AND object_type IS NULL AND designator GLOB '*[A-Z]'
                   AND id IN (SELECT object_id FROM descriptions WHERE import_id >= ?1 UNION ALL SELECT object_id
                       FROM repeated_descriptions r CROSS JOIN descriptions d ON d.id BETWEEN first_id AND last_id
                       WHERE r.import_id >= ?1)";
        Ok(self.connection.query_row(sql, [first], |row| row.get::<_, u32>(0))? as usize)
    }

    /// Launch, decay and size, as far as they are known.
    pub fn facts(&self, id: ObjectId) -> Result<Facts> {
        Ok(self.described(id)?.map(|(_, facts)| facts).unwrap_or_default())
    }

    /// An object and those facts, if it is in the catalogue.
    pub fn described(&self, id: ObjectId) -> Result<Option<(Object, Facts)>> {
        let found = self.connection.prepare_cached(&select_object())?.query_row([id], Description::from_row);
        Ok(found.optional()?.map(|description| (description.object, description.facts)))
    }

    /// Visits every object in order of id, with the number of its sets.
    pub fn for_each_object<E: From<super::CatalogueError>>(
        &self,
        mut visit: impl FnMut(&Object, &Facts, i64) -> Result<(), E>,
    ) -> Result<(), E> {
        let sql = format!(
            "SELECT id, {DESCRIPTION}, (SELECT count(*) FROM histories WHERE object_id = o.id)
             FROM objects o ORDER BY id"
        );
        let read = |row: &Row| Ok((Description::from_row(row)?, row.get(10)?));
        self.stream(&sql, [], read, |(known, sets)| visit(&known.object, &known.facts, sets))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(id: ObjectId, said: &[(f64, &str, &str)]) -> (String, String) {
        let mut descriptions = said.iter().map(|&(days, name, designator)| Description {
            object: Object {
                id,
                name: name.into(),
                designator: (!designator.is_empty()).then(|| designator.into()),
                object_type: None,
            },
            facts: Facts::default(),
            as_of: Epoch::from_days(days),
        });
        let mut known = descriptions.next().unwrap();
        descriptions.for_each(|next| known.merge(next));
        (known.object.name, known.object.designator.unwrap_or_default())
    }

    #[test]
    fn the_newest_name_stands_in_any_order() {
        let said = [(1.0, "OBJECT C", "2015-900C"), (2.0, "SAMPLE DEB", ""), (3.0, "", "")];
        for order in [[0, 1, 2], [2, 1, 0], [0, 2, 1], [1, 2, 0], [2, 0, 1]] {
            assert_eq!(merged(41_000, &order.map(|n| said[n])), ("SAMPLE DEB".into(), "2015-900C".into()));
        }
    }

    #[test]
    fn a_reused_analyst_number_inherits_nothing() {
        let old = (1.0, "SAMPLE R/B", "2015-900B");
        assert_eq!(merged(81_000, &[old, (2.0, "TBA", "")]), ("TBA".into(), String::new()));
        assert_eq!(merged(81_000, &[(2.0, "", "2020-900C"), old]), (String::new(), "2020-900C".into()));
        assert_eq!(merged(81_000, &[old, (2.0, "", "")]), ("SAMPLE R/B".into(), "2015-900B".into()));
    }
}
