//! The steps that have been found in objects' histories, and how far the search for them has got.

use super::sets::{SET, set_from};
use super::stored::{Stored, StoredRow};
use super::{Catalogue, CatalogueError, Result, SetId, Stamp, bulk};
use crate::jumps::{Course, Crossing, Step, VERSION};
use crate::orbit::{ElementSet, ObjectId};
use rusqlite::{Connection, OptionalExtension, Row};
use std::collections::HashMap;

const STEP: &str =
    "object_id, before_us, after_us, epoch_us, margin_days, delta_a_km, delta_i_deg, delta_v_m_s,
    sigmas, quiet_days, orbits_meet, on_station";

/// What a search has found since the last that was stored.
#[derive(Debug, Default)]
pub struct JumpSearch {
    /// The catalogue that it searched.
    pub stamp: Stamp,
    /// Whether it read every object's whole history; and otherwise, those whose whole history it read, in order.
    pub is_whole: bool,
    pub restarted: Vec<ObjectId>,
    /// As they are stored, which takes a third of the memory.
    packed_courses: Vec<(ObjectId, Box<[u8]>)>,
    pub steps: Vec<(ObjectId, Step)>,
}

impl JumpSearch {
    pub fn of(stamp: Stamp) -> Self {
        Self { stamp, ..Self::default() }
    }

    pub fn add_course(&mut self, id: ObjectId, course: Course) {
        self.packed_courses.push((id, course.to_bytes().as_slice().into()));
    }

    pub fn courses(&self) -> impl Iterator<Item = (ObjectId, Course)> {
        self.packed_courses.iter().map(|(id, bytes)| (*id, Course::from_bytes(bytes).unwrap_or_default()))
    }

    /// Whether it takes the place of what is stored of this object.
    pub fn replaces(&self, id: ObjectId) -> bool {
        self.is_whole || self.restarted.binary_search(&id).is_ok()
    }
}

fn step_from(row: &Row) -> rusqlite::Result<(ObjectId, Step)> {
    let crossing = Option::zip(row.stored(3)?, row.get(4)?);
    let step = Step {
        before: row.stored(1)?,
        after: row.stored(2)?,
        crossing: crossing.map(|(epoch, margin_days)| Crossing { epoch, margin_days }),
        delta_a_km: row.get(5)?,
        delta_i_deg: row.get(6)?,
        delta_v_m_s: row.get(7)?,
        sigmas: row.get(8)?,
        quiet_days: row.get(9)?,
        orbits_meet: row.get(10)?,
        is_on_station: row.get(11)?,
    };
    Ok((row.get(0)?, step))
}

impl Catalogue {
    /// The observed sets that the stored search has not read, by object and epoch. `None` if there is no such search, or
    /// if more than `most` sets have come since.
    pub fn unsearched_sets(&self, most: usize) -> Result<Option<Vec<(ObjectId, ElementSet)>>> {
        let sql = "SELECT last_set_id FROM jump_search
                   WHERE version = ? AND last_set_id + ? >= (SELECT ifnull(max(id), 0) FROM element_sets)";
        let last = self.connection.query_row(sql, (VERSION, most as i64), |row| row.get::<_, SetId>(0));
        let Some(last) = last.optional()? else { return Ok(None) };
        let sql =
            format!("SELECT object_id, {SET} FROM element_sets s WHERE id > ? AND NOT computed ORDER BY id");
        let read = |row: &Row| Ok((row.get(0)?, set_from(row, 1)?.1));
        let mut sets: Vec<(ObjectId, ElementSet)> =
            self.connection.prepare(&sql)?.query_map([last], read)?.collect::<Result<_, _>>()?;
        sets.sort_by_key(|(id, set)| (*id, set.epoch));
        Ok(Some(sets))
    }

    /// Each object's course, as the stored search left it.
    pub fn courses(&self) -> Result<HashMap<ObjectId, Course>> {
        let mut courses = HashMap::new();
        let read = |row: &Row| Ok((row.get(0)?, row.get_ref(1)?.as_blob().ok().and_then(Course::from_bytes)));
        self.stream("SELECT object_id, state FROM courses", [], read, |(id, course)| {
            courses.extend(course.map(|course| (id, course)));
            Ok::<_, CatalogueError>(())
        })?;
        Ok(courses)
    }

    /// Those of these objects, or of all.
    pub fn stored_steps(&self, objects: Option<&[ObjectId]>) -> Result<Vec<(ObjectId, Step)>> {
        let ids = objects.map(|ids| format!("{ids:?}"));
        let chosen = if ids.is_some() { "WHERE object_id IN (SELECT value FROM json_each(?))" } else { "" };
        let mut statement = self.connection.prepare(&format!("SELECT {STEP} FROM jumps {chosen}"))?;
        Ok(statement.query_map(rusqlite::params_from_iter(ids), step_from)?.collect::<Result<_, _>>()?)
    }
}

/// Makes the next search start over.
pub(super) fn forget(connection: &Connection) -> rusqlite::Result<()> {
    connection.execute_batch("DELETE FROM jump_search; DELETE FROM courses; DELETE FROM jumps")
}

pub(super) fn store(connection: &Connection, search: &JumpSearch) -> rusqlite::Result<()> {
    if search.is_whole {
        forget(connection)?;
    }
    let restarted = format!("{:?}", search.restarted);
    connection
        .execute("DELETE FROM jumps WHERE object_id IN (SELECT value FROM json_each(?))", [restarted])?;
    let upsert = ("INSERT OR FAIL INTO courses", 2, "ON CONFLICT DO UPDATE SET state = excluded.state");
    bulk::insert(connection, upsert, &search.packed_courses, |(id, bytes), slots| {
        slots.bind(id).and_then(|()| slots.bind(bytes.as_ref()))
    })?;
    bulk::insert(
        connection,
        ("INSERT OR REPLACE INTO jumps", 12, ""),
        &search.steps,
        |(id, step), slots| {
            slots.bind(id)?;
            let epochs = [Some(step.before), Some(step.after), step.crossing.map(|crossing| crossing.epoch)];
            epochs.into_iter().try_for_each(|epoch| slots.bind(Stored(epoch)))?;
            slots.bind(step.crossing.map(|crossing| crossing.margin_days))?;
            let sizes = [step.delta_a_km, step.delta_i_deg, step.delta_v_m_s, step.sigmas, step.quiet_days];
            sizes.into_iter().try_for_each(|size| slots.bind(size))?;
            slots.bind(step.orbits_meet).and_then(|()| slots.bind(step.is_on_station))
        },
    )?;
    connection.execute_batch("DELETE FROM jump_search")?;
    connection.execute("INSERT INTO jump_search VALUES (?, ?)", (VERSION, search.stamp.last_set_id)).map(drop)
}
