//! What each import said of each object. The same words are stored once, however many imports say them.

use super::bulk::{self, Slots};
use super::objects::{self, DESCRIPTION, Description};
use super::stored::Stored;
use super::{ImportId, Result};
use crate::orbit::Epoch;
use rusqlite::Connection;

/// Records what an import said, and merges it into `objects`, unless that is known to be empty.
pub(super) fn record(
    connection: &Connection,
    import: ImportId,
    mut said: Vec<Description>,
    no_objects: bool,
) -> Result<()> {
    said.sort_by_key(|description| description.object.id);
    let new = if no_objects { said.iter().collect() } else { note_repeats(connection, import, &said)? };
    let insert = format!("INSERT OR FAIL INTO descriptions (object_id, {DESCRIPTION}, import_id)");
    bulk::insert(connection, (&insert, 11, ""), &new, |description, slots| {
        description.bind(slots).and_then(|()| slots.bind(import))
    })?;
    if no_objects {
        let copy = format!("INSERT OR FAIL INTO objects SELECT object_id, {DESCRIPTION} FROM descriptions");
        return Ok(connection.execute_batch(&copy)?);
    }
    objects::merge_in(connection, said)
}

/// Notes which descriptions are stored already, and gives the others.
fn note_repeats<'a>(
    connection: &Connection,
    import: ImportId,
    said: &'a [Description],
) -> Result<Vec<&'a Description>> {
    let mut same = connection.prepare_cached(
        "SELECT id, as_of_us < ?5 FROM descriptions WHERE object_id = ?1
         AND (name, designator, object_type, launch_us, decay_us, rcs_m2, rcs_size, working)
             IS (?2, ?3, ?4, ?6, ?7, ?8, ?9, ?10) ORDER BY id DESC LIMIT 1",
    )?;
    let mut renew = connection.prepare_cached("UPDATE OR FAIL descriptions SET as_of_us = ? WHERE id = ?")?;
    let (mut new, mut repeated) = (Vec::new(), Vec::<i64>::new());
    for description in said {
        description.bind(&mut Slots::of(&mut same))?;
        match same.raw_query().next()?.map(<(i64, bool)>::try_from).transpose()? {
            Some((id, is_later)) => {
                repeated.push(id);
                if is_later {
                    renew.execute((Stored(description.as_of), id))?;
                }
            }
            None => new.push(description),
        }
    }
    repeated.sort_unstable();
    let ranges: Vec<&[i64]> = repeated.chunk_by(|a, b| a + 1 == *b).collect();
    bulk::insert(
        connection,
        ("INSERT OR IGNORE INTO repeated_descriptions", 3, ""),
        &ranges,
        |ids, slots| {
            [import, ids[0], ids[ids.len() - 1]].into_iter().try_for_each(|number| slots.bind(number))
        },
    )?;
    Ok(new)
}

/// Takes back what an import said, once its sets are gone. Gives the number of objects that no other import names.
pub(super) fn take_back(connection: &Connection, import: ImportId) -> Result<usize> {
    // A description passes to the first other import that gave it. It then held no later than the object's newest set,
    // or than the last list without orbits to give it.
    let never = Epoch::FIRST.unix_micros();
    connection.execute_batch(&format!(
        "CREATE TEMP TABLE said (id INTEGER PRIMARY KEY, object_id INTEGER);
         INSERT INTO said SELECT id, object_id FROM descriptions WHERE import_id = {import} UNION SELECT id, object_id
             FROM repeated_descriptions r CROSS JOIN descriptions ON id BETWEEN first_id AND last_id
             WHERE r.import_id = {import};
         DELETE FROM repeated_descriptions WHERE import_id = {import};

         UPDATE descriptions SET import_id = heir, as_of_us = min(as_of_us, max(ifnull(listed_us, {never}), ifnull(
             (SELECT epoch_us FROM histories h WHERE h.object_id = descriptions.object_id
              ORDER BY period DESC, epoch_us DESC LIMIT 1), {never})))
         FROM (SELECT others.id, min(import_id) AS heir, max(iif(described > 0, created_us, NULL)) AS listed_us
               FROM (SELECT id, import_id FROM said CROSS JOIN descriptions USING (id) UNION ALL
                     SELECT id, import_id FROM repeated_descriptions CROSS JOIN said ON id BETWEEN first_id AND last_id
                    ) others JOIN imports ON imports.id = import_id
               WHERE import_id != {import} GROUP BY others.id) heirs
         WHERE descriptions.id = heirs.id;
         DELETE FROM descriptions WHERE import_id = {import}"
    ))?;
    let gone = connection.execute(
        "DELETE FROM objects WHERE id IN (SELECT object_id FROM said)
         AND NOT EXISTS (SELECT 1 FROM descriptions WHERE object_id = objects.id)",
        [],
    )?;
    let mut merged: Vec<Description> = Vec::new();
    let rest = format!(
        "SELECT object_id, {DESCRIPTION} FROM descriptions WHERE object_id IN (SELECT object_id FROM said)
         ORDER BY object_id, import_id, id"
    );
    for next in connection.prepare(&rest)?.query_map([], Description::from_row)? {
        let next = next?;
        match merged.last_mut() {
            Some(known) if known.object.id == next.object.id => known.merge(next),
            _ => merged.push(next),
        }
    }
    objects::store(connection, &merged)?;
    connection.execute_batch("DROP TABLE said")?;
    Ok(gone)
}
