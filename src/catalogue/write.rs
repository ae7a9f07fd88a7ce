//! Adding objects and element sets, one transaction an import.

use super::objects::{DESCRIPTION, Description, select_object, upsert_object};
use super::{Catalogue, Counts, ImportId, Result, SetId, now};
use crate::formats::{Record, Serials};
use crate::orbit::{ElementSet, Epoch, FIRST_SIMULATED_ID, Object, ObjectId};
use rusqlite::{OptionalExtension, Statement, Transaction, TransactionBehavior};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// Descriptions wait in memory, so that a history's thousands of sets cost one write to `objects`.
const MOST_WAITING: usize = 50_000;

/// The columns that make a set the same as another.
const IDENTITY: &str =
    "object_id, epoch_us, kind, computed, a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg,
    mean_motion, mean_motion_dot, mean_motion_ddot, bstar, area_to_mass";

/// An import under way. Nothing of it is stored unless it is committed.
pub struct Import<'a> {
    find_set: Statement<'a>,
    insert_set: Statement<'a>,
    insert_repeat: Statement<'a>,
    pub(super) transaction: Transaction<'a>,
    id: ImportId,
    started: Epoch,
    waiting: BTreeMap<ObjectId, Description>,
    /// While `objects` is empty, an object that is not waiting is known to have no sets.
    no_objects: bool,
    digest: Digest,
    /// The caller adds what it repaired and skipped.
    pub counts: Counts,
}

impl Catalogue {
    /// `source` is what `orbkin imports` will show: a file's path, or the command that made the sets.
    pub fn begin_import(&mut self, source: &str) -> Result<Import<'_>> {
        let connection = &self.connection;
        let transaction = Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
        let started = now();
        connection.execute("INSERT INTO imports VALUES (NULL, ?, ?, 0, 0, 0, 0, 0, 0)", (started, source))?;
        let id = connection.last_insert_rowid();
        let slots = ["?"; 15].join(", ");
        Ok(Import {
            // Brouwer's semi-major axis is derived, and its last bit may differ from machine to machine.
            find_set: connection.prepare(
                "SELECT id, import_id FROM element_sets WHERE object_id = ?1 AND epoch_us = ?2
                 AND (kind, computed, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg, mean_motion, mean_motion_dot,
                      mean_motion_ddot, bstar, area_to_mass) IS (?3, ?4, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)
                 AND (kind = 'sgp4' OR a_km = ?5)",
            )?,
            insert_set: connection.prepare(&format!(
                "INSERT INTO element_sets ({IDENTITY}, classification, element_set_no, rev_at_epoch, import_id)
                 VALUES ({slots}, ?, ?, ?, {id})"
            ))?,
            insert_repeat: connection.prepare(&format!("INSERT INTO repeated_sets VALUES (?, {id})"))?,
            no_objects: !connection.prepare("SELECT 1 FROM objects")?.exists([])?,
            transaction,
            id,
            started,
            waiting: BTreeMap::new(),
            digest: Digest::default(),
            counts: Counts::default(),
        })
    }
}

impl Import<'_> {
    /// The first id above every simulated object's.
    pub fn next_simulated_id(&self) -> Result<ObjectId> {
        let stored: Option<ObjectId> =
            self.transaction.query_row("SELECT max(id) FROM objects", [], |row| row.get(0))?;
        let last = stored.max(self.waiting.keys().next_back().copied());
        Ok(last.map_or(0, |id| id + 1).max(FIRST_SIMULATED_ID))
    }

    /// Adds a set unless it is already there.
    pub fn add_set(&mut self, object: &Object, set: &ElementSet, computed: bool) -> Result<()> {
        self.add(Record { object: object.clone(), set: Some(*set), computed, ..Record::default() })
    }

    pub fn add(&mut self, record: Record) -> Result<()> {
        self.digest.add(&record);
        let Record { object, facts, set, computed, serials } = record;
        let id = object.id;
        let as_of = match set {
            Some(_) if computed => Epoch::FIRST,
            Some(set) => set.epoch.min(self.started),
            None => self.started,
        };
        let description = Description { object, facts, as_of };
        let unseen = match self.waiting.entry(id) {
            Entry::Vacant(place) => {
                place.insert(description);
                self.no_objects
            }
            Entry::Occupied(mut known) => {
                known.get_mut().merge(description);
                false
            }
        };
        match set {
            None => self.counts.described += 1,
            Some(set) if !unseen && self.is_stored(id, &set, computed)? => self.counts.known += 1,
            Some(set) => self.insert(id, &set, computed, serials)?,
        }
        if self.waiting.len() >= MOST_WAITING {
            self.store_descriptions()?;
        }
        Ok(())
    }

    fn is_stored(&mut self, id: ObjectId, set: &ElementSet, computed: bool) -> Result<bool> {
        bind_identity(&mut self.find_set, id, set, computed)?;
        let mut rows = self.find_set.raw_query();
        let Some(row) = rows.next()? else { return Ok(false) };
        let (set_id, owner): (SetId, ImportId) = row.try_into()?;
        if owner != self.id {
            self.insert_repeat.execute([set_id])?;
        }
        Ok(true)
    }

    fn insert(&mut self, id: ObjectId, set: &ElementSet, computed: bool, serials: Serials) -> Result<()> {
        let statement = &mut self.insert_set;
        bind_identity(statement, id, set, computed)?;
        let mut letter = [0; 4];
        let classification = serials.classification.map(|byte| &*char::from(byte).encode_utf8(&mut letter));
        statement.raw_bind_parameter(16, classification)?;
        statement.raw_bind_parameter(17, serials.element_set_no)?;
        statement.raw_bind_parameter(18, serials.rev_at_epoch)?;
        statement.raw_execute()?;
        self.counts.added += 1;
        Ok(())
    }

    fn store_descriptions(&mut self) -> Result<()> {
        let mut log = self.transaction.prepare(&format!(
            "INSERT INTO descriptions (object_id, {DESCRIPTION}, import_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, {})",
            self.id
        ))?;
        let mut select = self.transaction.prepare(&select_object())?;
        let mut upsert = self.transaction.prepare(&upsert_object())?;
        for (id, description) in std::mem::take(&mut self.waiting) {
            description.store(&mut log)?;
            let stored = if self.no_objects {
                None
            } else {
                select.query_row([id], Description::from_row).optional()?
            };
            match stored {
                Some(mut known) => {
                    known.merge(description);
                    known.store(&mut upsert)?;
                }
                None => description.store(&mut upsert)?,
            }
        }
        self.no_objects = false;
        Ok(())
    }

    /// Stores the import and gives its id. One that is empty, or repeats an earlier one record for record,
    /// leaves no trace and has none.
    pub fn commit(mut self) -> Result<Option<ImportId>> {
        let Counts { added, known, described, repaired, skipped } = self.counts;
        let digest = self.digest.0 as i64;
        let mut twin = self.transaction.prepare("SELECT 1 FROM imports WHERE digest = ?")?;
        if added == 0 && (known + described == 0 || twin.exists([digest])?) {
            return Ok(None);
        }
        drop(twin);
        self.store_descriptions()?;
        self.transaction.execute(
            "UPDATE imports SET (digest, added, known, described, repaired, skipped) = (?, ?, ?, ?, ?, ?) WHERE id = ?",
            (digest, added, known, described, repaired, skipped, self.id),
        )?;
        self.transaction.commit()?;
        Ok(Some(self.id))
    }
}

fn bind_identity(statement: &mut Statement, id: ObjectId, set: &ElementSet, computed: bool) -> Result<()> {
    statement.raw_bind_parameter(1, id)?;
    statement.raw_bind_parameter(2, set.epoch)?;
    statement.raw_bind_parameter(3, set.kind)?;
    statement.raw_bind_parameter(4, computed)?;
    for (index, number) in (5_usize..).zip(numbers(set)) {
        statement.raw_bind_parameter(index, number)?;
    }
    Ok(())
}

/// In the order of [`IDENTITY`].
fn numbers(set: &ElementSet) -> [Option<f64>; 11] {
    let (k, terms) = (set.elements, set.sgp4);
    [
        Some(k.a_km),
        Some(k.e),
        Some(k.i_deg),
        Some(k.raan_deg),
        Some(k.argp_deg),
        Some(k.mean_anomaly_deg),
        terms.map(|t| t.mean_motion_rev_day),
        terms.map(|t| t.mean_motion_dot),
        terms.map(|t| t.mean_motion_ddot),
        terms.map(|t| t.bstar),
        set.area_to_mass_m2_kg,
    ]
}

/// A hash of records that, unlike the standard library's, will be the same in every release.
#[derive(Default)]
struct Digest(u64);

impl Digest {
    fn add(&mut self, Record { object, facts, set, .. }: &Record) {
        self.mix(object.id as u64);
        let words = [object.object_type.map(|t| t.word()), facts.rcs_size.map(|size| size.word())];
        for text in [Some(object.name.as_str()), object.designator.as_deref()].into_iter().chain(words) {
            text.unwrap_or_default().bytes().chain([0]).for_each(|byte| self.mix(byte.into()));
        }
        for epoch in [facts.launched, facts.decayed, set.map(|set| set.epoch)] {
            self.mix(epoch.map_or(0, Epoch::unix_micros) as u64);
        }
        for number in set.iter().flat_map(numbers).chain([facts.rcs_m2]) {
            self.mix(number.map_or(1, f64::to_bits));
        }
    }

    fn mix(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(23) ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}
