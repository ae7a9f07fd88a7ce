//! Adding objects and element sets, one transaction an import.

use super::objects::Description;
use super::sets::{NEWEST_OBSERVED, PERIOD_BITS, SET, at_epoch, set_from};
use super::stored::Stored;
use super::{
    Catalogue, Counts, Digest, ImportId, Result, SetId, bulk, descriptions, jumps, now, proper, truth,
};
use crate::formats::elements::{identifying_numbers, numbers};
use crate::formats::{Carried, Record, Serials};
use crate::orbit::{ElementSet, Epoch, FIRST_SIMULATED_ID, Object, ObjectId};
use rusqlite::{OptionalExtension, Statement, Transaction, TransactionBehavior};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// Descriptions wait in memory, so that a history's thousands of sets cost one write to `objects`.
const MOST_DESCRIPTIONS: usize = 100_000;
/// New sets wait to share a statement. They are searched one by one for repeats.
const MOST_SETS: usize = 4 * bulk::ROWS;

/// That a set is neither computed nor, by [`FIRST_SIMULATED_ID`], simulated.
const OBSERVED: &str = "NOT computed AND object_id < 1000000000";

/// An import under way. Nothing of it is stored unless it is committed.
pub struct Import<'a> {
    sets_at_epoch: Statement<'a>,
    pub(super) transaction: Transaction<'a>,
    pub(super) id: ImportId,
    started: Epoch,
    descriptions: Vec<Description>,
    seen: HashMap<ObjectId, Seen>,
    new_sets: Vec<NewSet>,
    next_set_id: SetId,
    /// Sets of other imports that this one brings again.
    repeats: Vec<SetId>,
    carried: Vec<(SetId, Box<Carried>)>,
    /// While `objects` is empty, every set is one that this import has seen.
    no_objects: bool,
    digest: Digest,
    /// The caller adds what it repaired and skipped.
    pub counts: Counts,
    /// Of the file's bytes and of how they were read. See [`Catalogue::repeat_of`].
    pub fingerprint: Option<Digest>,
    /// The first number that two records gave different names at one epoch.
    pub shared_number: Option<ObjectId>,
}

/// An object whose description is waiting.
struct Seen {
    description: usize,
    last_epoch: Option<Epoch>,
}

struct NewSet {
    id: SetId,
    object_id: ObjectId,
    set: ElementSet,
    computed: bool,
    serials: Serials,
}

impl Catalogue {
    /// `source` is what `orbkin imports` will show: a file's path, or the command that made the sets.
    pub fn begin_import(&mut self, source: &str) -> Result<Import<'_>> {
        let connection = &self.connection;
        // SQLite copies the pages that each statement changes. In a temporary file, that is most of what an import writes.
        connection.pragma_update(None, "temp_store", "MEMORY")?;
        let transaction = Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
        let started = now();
        let id = connection.query_row(
            "INSERT INTO imports VALUES (NULL, ?, ?, 0, NULL, 0, 0, 0, 0, 0) RETURNING id",
            (Stored(started), source),
            |row| row.get(0),
        )?;
        let last_set_id: Option<SetId> = connection
            .query_row("SELECT seq FROM sqlite_sequence WHERE name = 'element_sets'", [], |row| row.get(0))
            .optional()?;
        Ok(Import {
            sets_at_epoch: connection.prepare(&format!(
                "SELECT s.import_id, {SET} FROM element_sets s WHERE {}",
                at_epoch("s", "?1", "?2")
            ))?,
            no_objects: !connection.prepare("SELECT 1 FROM objects")?.exists([])?,
            transaction,
            id,
            started,
            descriptions: Vec::new(),
            seen: HashMap::new(),
            new_sets: Vec::new(),
            next_set_id: last_set_id.unwrap_or(0) + 1,
            repeats: Vec::new(),
            carried: Vec::new(),
            digest: Digest::default(),
            counts: Counts::default(),
            fingerprint: None,
            shared_number: None,
        })
    }

    /// What importing a file with this fingerprint would count, if a stored import had the same one.
    pub fn repeat_of(&self, fingerprint: Digest) -> Result<Option<Counts>> {
        let mut statement = self
            .connection
            .prepare_cached("SELECT added + known, described FROM imports WHERE fingerprint = ?")?;
        let found = statement.query_row([fingerprint.stored()], |row| row.try_into()).optional()?;
        Ok(found.map(|(known, described)| Counts { known, described, ..Counts::default() }))
    }
}

impl Import<'_> {
    /// The first id above that of every simulated object there has been.
    pub fn next_simulated_id(&self) -> Result<ObjectId> {
        let last = self.seen.keys().copied().fold(truth::highest_id_ever(&self.transaction)?, ObjectId::max);
        Ok((last + 1).max(FIRST_SIMULATED_ID))
    }

    /// Replaces the source that was given at the start.
    pub fn set_source(&self, source: &str) -> Result<()> {
        self.transaction.execute("UPDATE imports SET source = ? WHERE id = ?", (source, self.id))?;
        Ok(())
    }

    /// Counts a record without an orbit, and adds its text to the digest by which a repeat is known.
    pub(super) fn count_description(&mut self, text: &str) {
        self.digest.add_bytes(text.as_bytes());
        self.counts.described += 1;
    }

    /// Whether the object has an earlier set, in the catalogue or in this import.
    pub fn has_set_before(&mut self, id: ObjectId, date: Epoch) -> Result<bool> {
        self.store_sets()?;
        let sql = "SELECT 1 FROM histories WHERE object_id = ? AND epoch_us < ?";
        Ok(self.transaction.prepare_cached(sql)?.exists((id, Stored(date)))?)
    }

    /// The object's newest stored set that is not computed.
    pub fn newest_observed(&self, id: ObjectId) -> Result<Option<ElementSet>> {
        let sql = format!("SELECT {SET} FROM {NEWEST_OBSERVED} WHERE o.id = ? AND NOT s.computed");
        let found = self.transaction.prepare_cached(&sql)?.query_row([id], |row| set_from(row, 0));
        Ok(found.optional()?.map(|(_, set, _)| set))
    }

    /// Whether a real object has an observed set before this date, in the catalogue or in this import.
    pub fn has_observations_before(&mut self, date: Epoch) -> Result<bool> {
        self.store_sets()?;
        let sql = format!(
            "SELECT 1 FROM element_sets WHERE epoch_us >> {PERIOD_BITS} <= ?1 >> {PERIOD_BITS} AND epoch_us < ?1 AND {OBSERVED}"
        );
        Ok(self.transaction.prepare_cached(&sql)?.exists([Stored(date)])?)
    }

    /// Marks as computed each real object's set after this date, and counts them.
    pub fn mark_computed_after(&mut self, date: Epoch) -> Result<usize> {
        self.store_sets()?;
        let sql = format!(
            "UPDATE element_sets SET computed = 1
             WHERE epoch_us >> {PERIOD_BITS} >= ?1 >> {PERIOD_BITS} AND epoch_us > ?1 AND {OBSERVED}"
        );
        let marked = self.transaction.execute(&sql, [Stored(date)])?;
        if marked > 0 {
            jumps::forget(&self.transaction)?;
        }
        Ok(marked)
    }

    /// Adds a set unless it is already there.
    pub fn add_set(&mut self, object: &Object, set: &ElementSet, computed: bool) -> Result<()> {
        self.add(Record { object: object.clone(), set: Some(*set), computed, ..Record::default() })
    }

    pub fn add(&mut self, record: Record) -> Result<()> {
        self.digest.add(&record);
        let Record { object, facts, set, computed, serials, proper, .. } = record;
        let (object_id, epoch) = (object.id, set.map(|set| set.epoch));
        // A list that knows no type only fills gaps, or its name for a fragment could make that intact.
        let fills_gaps = computed || set.is_none() && object.object_type.is_none();
        let as_of = if fills_gaps { Epoch::FIRST } else { epoch.unwrap_or(Epoch::LAST).min(self.started) };
        let last_epoch = self.describe(Description { object, facts, as_of }, epoch);
        if let Some(set) = set {
            let new = NewSet { id: self.next_set_id, object_id, set, computed, serials };
            let surely_new = self.no_objects && epoch > last_epoch;
            let known = if surely_new { None } else { self.find(&new)? };
            self.carried.extend(proper.map(|carried| (known.unwrap_or(new.id), carried)));
            if known.is_some() {
                self.counts.known += 1;
            } else {
                self.counts.added += 1;
                self.next_set_id += 1;
                self.new_sets.push(new);
            }
        } else {
            self.counts.described += 1;
        }
        if self.new_sets.len().max(self.repeats.len()).max(self.carried.len()) >= MOST_SETS {
            self.store_sets()?;
        }
        if self.descriptions.len() >= MOST_DESCRIPTIONS {
            self.store_descriptions()?;
        }
        Ok(())
    }

    /// Merges what a record says into what waits. Gives the object's last epoch among the records before it.
    fn describe(&mut self, description: Description, epoch: Option<Epoch>) -> Option<Epoch> {
        match self.seen.entry(description.object.id) {
            Entry::Vacant(place) => {
                place.insert(Seen { description: self.descriptions.len(), last_epoch: epoch });
                self.descriptions.push(description);
                None
            }
            Entry::Occupied(seen) => {
                let seen = seen.into_mut();
                let known = &mut self.descriptions[seen.description];
                if epoch.is_some() && epoch == seen.last_epoch && known.is_renamed_by(&description) {
                    self.shared_number.get_or_insert(known.object.id);
                }
                known.merge(description);
                let before = seen.last_epoch;
                seen.last_epoch = before.max(epoch);
                before
            }
        }
    }

    /// The id of the same set, if it is stored or waiting.
    fn find(&mut self, new: &NewSet) -> Result<Option<SetId>> {
        let is_same = |set: &ElementSet, computed: bool| {
            (set.epoch, set.kind, computed) == (new.set.epoch, new.set.kind, new.computed)
                && identifying_numbers(set) == identifying_numbers(&new.set)
        };
        let mut of_object = self.new_sets.iter().filter(|other| other.object_id == new.object_id);
        if let Some(waiting) = of_object.find(|other| is_same(&other.set, other.computed)) {
            return Ok(Some(waiting.id));
        }
        let mut rows = self.sets_at_epoch.query((new.object_id, Stored(new.set.epoch)))?;
        while let Some(row) = rows.next()? {
            let (id, set, computed) = set_from(row, 1)?;
            if is_same(&set, computed) {
                self.repeats.extend((row.get::<_, ImportId>(0)? != self.id).then_some(id));
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    fn store_sets(&mut self) -> Result<()> {
        let sets = ("INSERT OR FAIL INTO element_sets", 20, "");
        bulk::insert(&self.transaction, sets, &self.new_sets, |new, slots| {
            slots.bind(new.id)?;
            slots.bind(new.object_id)?;
            slots.bind(Stored(new.set.epoch))?;
            slots.bind(Stored(new.set.kind))?;
            slots.bind(new.computed)?;
            numbers(&new.set).into_iter().try_for_each(|number| slots.bind(number))?;
            let mut letter = [0; 4];
            slots.bind(new.serials.classification.map(|byte| &*char::from(byte).encode_utf8(&mut letter)))?;
            slots.bind(new.serials.element_set_no)?;
            slots.bind(new.serials.rev_at_epoch)?;
            slots.bind(self.id)
        })?;
        let period = |new: &NewSet| (new.object_id, new.set.epoch.unix_micros() >> PERIOD_BITS);
        let mut periods: Vec<_> = self.new_sets.iter().map(period).collect();
        periods.dedup();
        bulk::insert(
            &self.transaction,
            ("INSERT OR FAIL INTO periods", 2, "ON CONFLICT DO NOTHING"),
            &periods,
            |(id, period), slots| slots.bind(id).and_then(|()| slots.bind(period)),
        )?;
        let repeats = ("INSERT OR FAIL INTO repeated_sets", 2, "");
        bulk::insert(&self.transaction, repeats, &self.repeats, |id, slots| {
            slots.bind(id).and_then(|()| slots.bind(self.id))
        })?;
        let carried: Vec<_> =
            self.carried.iter().map(|(id, c)| (*id, c.recipe.as_str(), &c.elements)).collect();
        proper::insert(&self.transaction, &carried)?;
        self.carried.clear();
        self.new_sets.clear();
        self.repeats.clear();
        Ok(())
    }

    fn store_descriptions(&mut self) -> Result<()> {
        descriptions::record(
            &self.transaction,
            self.id,
            std::mem::take(&mut self.descriptions),
            self.no_objects,
        )?;
        self.seen.clear();
        self.no_objects = false;
        Ok(())
    }

    /// Stores the import and gives its id. One that is empty, or repeats an earlier one record for record,
    /// leaves no trace and has none.
    pub fn commit(mut self) -> Result<Option<ImportId>> {
        let Counts { added, known, described, repaired, skipped } = self.counts;
        let (digest, fingerprint) = (self.digest.stored(), self.fingerprint.map(Digest::stored));
        let has_twin =
            || self.transaction.prepare("SELECT 1 FROM imports WHERE digest = ?")?.exists([digest]);
        if added == 0 && (known + described == 0 || has_twin()?) {
            return Ok(None);
        }
        self.store_sets()?;
        self.store_descriptions()?;
        self.transaction.execute(
            "UPDATE imports SET (digest, fingerprint, added, known, described, repaired, skipped)
             = (?, ?, ?, ?, ?, ?, ?) WHERE id = ?",
            (digest, fingerprint, added, known, described, repaired, skipped, self.id),
        )?;
        self.transaction.commit()?;
        Ok(Some(self.id))
    }
}
