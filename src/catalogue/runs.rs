//! Clustering runs, and which of them are kept.
//!
//! The last run, the one it is compared with, and the last with the default settings are kept whole. Of older ones,
//! only the families that have not been seen since, and only for a while, so that one that returns gets its id back.

use super::stored::{Stored, StoredRow};
use super::{Catalogue, Result, SetId, now};
use crate::family::{Family, FamilyId, FittedCloud};
use crate::orbit::{Epoch, ObjectId};
use rusqlite::{Connection, OptionalExtension, Row};
use std::collections::HashSet;

/// A family that has been gone this long, by the date of the sky, is forgotten; and so it is after this many runs.
const REMEMBERED_DAYS: f64 = 730.0;
const REMEMBERED_RUNS: RunId = 1000;
/// A set is of an object's past if it is this much older than its newest. Providers differ by days in what they have.
const PAST_DAYS: f64 = 10.0;

pub type RunId = i64;

/// How far the catalogue had got. It costs next to nothing to read, and changes whenever a run's input may have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Stamp {
    pub(super) last_set_id: SetId,
    pub(super) last_import_id: i64,
    import_count: i64,
    pub(super) revision: i64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    pub id: RunId,
    pub created: Epoch,
    /// The method, its settings and its version.
    pub recipe: String,
    /// A digest of what was clustered.
    pub inputs: String,
    pub is_default: bool,
    /// The run that it is compared with.
    pub previous_id: Option<RunId>,
    /// The date of the sky, now and when every family was last sought again.
    pub as_of: Option<Epoch>,
    pub reviewed: Option<Epoch>,
    pub stamp: Stamp,
}

/// What has been imported or removed since a stamp.
pub struct Since {
    pub new_ids: HashSet<ObjectId>,
    /// How many objects have gained a set that is older than their newest was.
    pub gained_past: usize,
    pub lost_imports: bool,
}

fn stamp_from(row: &Row, first: usize) -> rusqlite::Result<Stamp> {
    let number = |n| row.get(first + n);
    Ok(Stamp {
        last_set_id: number(0)?,
        last_import_id: number(1)?,
        import_count: number(2)?,
        revision: number(3)?,
    })
}

fn stamp(connection: &Connection) -> rusqlite::Result<Stamp> {
    let sql = "SELECT ifnull((SELECT max(id) FROM element_sets), 0), ifnull(max(id), 0), count(*),
               ifnull((SELECT value FROM counters WHERE name = 'revision'), 0) FROM imports";
    connection.query_row(sql, [], |row| stamp_from(row, 0))
}

fn run_from(row: &Row) -> rusqlite::Result<Run> {
    Ok(Run {
        id: row.get(0)?,
        created: row.stored(1)?,
        recipe: row.get(2)?,
        inputs: row.get(3)?,
        is_default: row.get(4)?,
        previous_id: row.get(5)?,
        as_of: row.stored(6)?,
        reviewed: row.stored(7)?,
        stamp: stamp_from(row, 8)?,
    })
}

/// A run, its families and its changes, ready to be stored.
pub struct NewRun<'a> {
    /// Its id is that of the last run when it began, or 0.
    pub run: Run,
    pub families: &'a [Family],
    pub clouds: &'a [FittedCloud],
    pub changes: Vec<super::LoggedChange>,
    /// The search that its warnings come from.
    pub jumps: Option<&'a super::JumpSearch>,
    /// The highest family id when it began.
    pub highest_id: FamilyId,
}

pub(super) const REVISE: &str =
    "INSERT INTO counters VALUES ('revision', 1) ON CONFLICT DO UPDATE SET value = value + 1";

pub(super) const HIGHEST_FAMILY_ID: &str =
    "SELECT ifnull(max(id), 0) FROM (SELECT value AS id FROM counters WHERE name = 'family_id'
    UNION ALL SELECT max(family_id) FROM families UNION ALL SELECT max(family_id) FROM verdicts)";

impl Catalogue {
    pub fn last_run(&self) -> Result<Option<Run>> {
        Ok(self
            .connection
            .query_row("SELECT * FROM runs ORDER BY id DESC LIMIT 1", [], run_from)
            .optional()?)
    }

    pub fn last_default_run(&self) -> Result<Option<Run>> {
        Ok(self
            .connection
            .query_row("SELECT * FROM runs WHERE is_default ORDER BY id DESC LIMIT 1", [], run_from)
            .optional()?)
    }

    pub fn stamp(&self) -> Result<Stamp> {
        Ok(stamp(&self.connection)?)
    }

    /// Changes the stamp, for what does not come with an import.
    pub fn note_revision(&self) -> Result<()> {
        Ok(self.connection.execute_batch(REVISE)?)
    }

    /// Records that a run still stands at this stamp.
    pub fn restamp(&self, run: RunId, stamp: Stamp) -> Result<()> {
        let sql = "UPDATE runs SET (last_set_id, last_import_id, import_count, revision) = (?, ?, ?, ?) WHERE id = ?";
        self.connection.execute(
            sql,
            (stamp.last_set_id, stamp.last_import_id, stamp.import_count, stamp.revision, run),
        )?;
        Ok(())
    }

    pub fn since(&self, stamp: Stamp) -> Result<Since> {
        // For each object with a later set: its oldest such epoch, and its newest epoch at the stamp.
        let sql = "SELECT object_id, oldest, (SELECT epoch_us FROM histories e
                       WHERE e.object_id = n.object_id AND +e.id <= ?1 AND NOT computed
                       ORDER BY period DESC, epoch_us DESC LIMIT 1)
                   FROM (SELECT object_id, min(epoch_us) AS oldest FROM element_sets WHERE id > ?1 GROUP BY +object_id) n";
        let (mut new_ids, mut gained_past) = (HashSet::new(), 0);
        let count =
            |(id, Stored(oldest), Stored(newest)): (ObjectId, Stored<Epoch>, Stored<Option<Epoch>>)| {
                new_ids.extend(newest.is_none().then_some(id));
                gained_past +=
                    usize::from(newest.is_some_and(|newest| newest.days_since(oldest) > PAST_DAYS));
                Result::<()>::Ok(())
            };
        self.stream(sql, [stamp.last_set_id], |row| row.try_into(), count)?;
        let sql = "SELECT count(*) < ? FROM imports WHERE id <= ?";
        let lost_imports =
            self.connection.query_row(sql, (stamp.import_count, stamp.last_import_id), |row| row.get(0))?;
        Ok(Since { new_ids, gained_past, lost_imports })
    }

    /// No family has had a higher one.
    pub fn highest_family_id(&self) -> Result<FamilyId> {
        Ok(self.connection.query_row(HIGHEST_FAMILY_ID, [], |row| row.get(0))?)
    }

    /// The last members of each family that is remembered: from runs with the default settings, or from any.
    pub fn known_members(&self, default_only: bool) -> Result<Vec<(FamilyId, ObjectId)>> {
        let sql = "SELECT family_id, object_id FROM members WHERE (run_id, family_id) IN
                   (SELECT max(run_id), family_id FROM families JOIN runs ON id = run_id WHERE is_default >= ? GROUP BY family_id)";
        Ok(self
            .connection
            .prepare(sql)?
            .query_map([default_only], |row| row.try_into())?
            .collect::<Result<_, _>>()?)
    }

    /// In one transaction. False, with nothing stored, if another program has stored a run or a family meanwhile.
    pub fn store_run(&mut self, new: &NewRun) -> Result<bool> {
        let (transaction, run) = (self.write()?, &new.run);
        let sql = format!("SELECT ifnull(max(id), 0), ({HIGHEST_FAMILY_ID}) FROM runs");
        if transaction.query_row(&sql, [], |row| <(RunId, FamilyId)>::try_from(row))?
            != (run.id, new.highest_id)
        {
            return Ok(false);
        }
        let Stamp { last_set_id, last_import_id, import_count, revision } = run.stamp;
        transaction.execute(
            "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                Stored(now()),
                &run.recipe,
                &run.inputs,
                run.is_default,
                run.previous_id,
                Stored(run.as_of),
                Stored(run.reviewed),
                last_set_id,
                last_import_id,
                import_count,
                revision,
            ),
        )?;
        let id = transaction.last_insert_rowid();
        super::families::insert(&transaction, id, new.families, new.clouds)?;
        super::changes::insert(&transaction, id, &new.changes)?;
        // If the sets have changed meanwhile, the next run searches again. It repeats no warning.
        if let Some(search) = new.jumps.filter(|search| stamp(&transaction) == Ok(search.stamp)) {
            super::jumps::store(&transaction, search)?;
        }
        transaction
            .execute_batch(&format!("REPLACE INTO counters VALUES ('family_id', ({HIGHEST_FAMILY_ID}))"))?;
        forget_superseded(&transaction, &Run { id, ..run.clone() })?;
        transaction.commit()?;
        Ok(true)
    }
}

fn forget_superseded(connection: &Connection, last: &Run) -> rusqlite::Result<()> {
    let (id, previous) = (last.id, last.previous_id.unwrap_or(0));
    let whole = format!("({id}, {previous}, ifnull((SELECT max(id) FROM runs WHERE is_default), 0))");
    connection.execute(
        &format!("DELETE FROM runs WHERE id NOT IN {whole} AND (NOT is_default OR as_of_us < ? OR id < {id} - {REMEMBERED_RUNS})"),
        [Stored(last.as_of.map(|today| today.plus_days(-REMEMBERED_DAYS)))],
    )?;
    let last_seen = "SELECT max(run_id), family_id FROM families JOIN runs ON id = run_id WHERE is_default GROUP BY family_id";
    // SQLite tests a pair against NOT IN by a scan, and against IN by a search.
    let superseded =
        format!("SELECT run_id, family_id FROM families WHERE run_id NOT IN {whole} EXCEPT {last_seen}");
    for table in ["members", "parents", "families"] {
        connection
            .execute(&format!("DELETE FROM {table} WHERE (run_id, family_id) IN ({superseded})"), [])?;
    }
    connection.execute_batch(&format!(
        "DELETE FROM runs WHERE id NOT IN {whole} AND id NOT IN (SELECT run_id FROM families)"
    ))
}
