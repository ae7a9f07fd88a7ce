//! What is known of a JSON object or list that is still open, and what it tells of the records inside it.

use super::cells::Cells;
use crate::formats::read::dates;
use crate::formats::read::fields::Fields;
use crate::formats::read::keys::{Field, Key, POSITION, VELOCITY};
use crate::formats::read::values::{catalogue_number, designator};

/// Labels that say where the records are, and are no object's name.
const WRAPPERS: [&str; 14] = [
    "data",
    "result",
    "results",
    "items",
    "records",
    "rows",
    "response",
    "tles",
    "omm",
    "opm",
    "gp",
    "elements",
    "satellites",
    "objects",
];
/// Two parts of one record never disagree in these.
const DISTINCTIVE: [Field; 9] = [
    Field::Number,
    Field::ObjectId,
    Field::Epoch,
    Field::Eccentricity,
    Field::Node,
    Field::X,
    Field::Line1,
    Field::Line2,
    Field::Tle,
];
/// What a wrapper may say once for all its records.
const SHARED: [Field; 5] = [Field::Frame, Field::FrameEpoch, Field::Centre, Field::TimeSystem, Field::Theory];
/// What an object may say once for the sets of its history.
const OF_THE_OBJECT: [Field; 4] = [Field::Number, Field::Name, Field::Designator, Field::ObjectType];

/// A record, or a part of one, with the label that it stood under.
pub(super) type Part = (Fields, String);

pub(super) struct Scope {
    pub is_list: bool,
    /// Of the entry that is being read. In a list, of the row that an `index` names.
    pub label: String,
    pub key: Option<Key>,
    /// Entries read so far.
    pub length: usize,
    /// The first label is 0, so the labels count rows and are not catalogue numbers.
    pub counts_rows: bool,
    /// Its own values.
    pub fields: Fields,
    /// Those of the objects in it that are too small for records.
    pub details: Option<Fields>,
    /// The first record in it, which may yet prove to be only a part of this one.
    pub held: Option<Part>,
    /// Its own entries are records.
    pub is_collection: bool,
    pub holds_records: bool,
    /// The first line and the number of the entries that are no records.
    pub strays: (u64, usize),
    pub cells: Cells,
    pub columns: Vec<(Key, Cells)>,
    /// For rows that come as lists.
    pub header: Option<Vec<Option<Key>>>,
    pub index: Cells,
    /// Of its cells, columns and index.
    pub held_bytes: usize,
}

impl Scope {
    pub fn new(is_list: bool, line: u64) -> Self {
        Self {
            is_list,
            label: String::new(),
            key: None,
            length: 0,
            counts_rows: false,
            fields: Fields::new(line),
            details: None,
            held: None,
            is_collection: false,
            holds_records: false,
            strays: (0, 0),
            cells: Cells::default(),
            columns: Vec::new(),
            header: None,
            index: Cells::default(),
            held_bytes: 0,
        }
    }

    /// The three fields that its current entry stands for, if that is a position or a velocity.
    pub fn vector(&self) -> Option<[Key; 3]> {
        let key = self.key?;
        let fields = match key.field {
            Field::Position => POSITION,
            Field::Velocity => VELOCITY,
            _ => return None,
        };
        Some(fields.map(|field| Key { field, ..key }))
    }

    pub fn add_details(&mut self, fields: &Fields) {
        self.details.get_or_insert_with(|| Fields::new(fields.line)).absorb(fields);
    }

    /// Gives a record inside it what it says once for all.
    pub fn bequeath(&self, record: &mut Fields) {
        let number = self.fields.get(Field::Number);
        let is_the_object =
            number.is_some() && record.get(Field::Number).is_none_or(|own| Some(own) == number);
        let inherited = SHARED.iter().chain(if is_the_object { &OF_THE_OBJECT[..] } else { &[] });
        for key in inherited.filter_map(|&field| self.fields.key(field)) {
            if !record.has(key.field) {
                record.set(key, self.fields.raw(key.field));
            }
        }
    }
}

/// Whether they are two records, and not two parts of one.
pub(super) fn are_siblings(one: &Fields, other: &Fields) -> bool {
    let differs =
        |field| one.has(field) && one.key(field) == other.key(field) && one.raw(field) != other.raw(field);
    DISTINCTIVE.into_iter().any(differs) || one.names_an_orbit() && other.names_an_orbit()
}

/// The field that the label of a record fills, if it is one that the record lacks.
pub(super) fn field_of_label(record: &Fields, label: &str, counts_rows: bool) -> Option<Field> {
    if label.is_empty() || counts_rows {
        return None;
    }
    let lacks_epoch = !record.has_any(&[Field::Epoch, Field::Time]) && !record.is_description();
    let (field, is_lacking) = if designator(label).is_some() && label.ends_with(char::is_alphabetic) {
        (Field::Designator, record.get(Field::Designator).is_none())
    } else if lacks_epoch && dates::parse(label, None).is_ok() {
        (Field::Epoch, !record.names_lines())
    } else if catalogue_number(label).is_some() {
        let has_number = record.has(Field::Number) || catalogue_number(record.raw(Field::ObjectId)).is_some();
        (Field::Number, !has_number && !record.names_lines())
    } else {
        (Field::Name, record.get(Field::Name).or(record.get(Field::Line0)).is_none() && is_a_name(label))
    };
    is_lacking.then_some(field)
}

/// A programmer's word, such as `meanElements` or `tle_data`, is none.
fn is_a_name(label: &str) -> bool {
    let is_identifier =
        label.starts_with(char::is_lowercase) && label.chars().all(|c| c.is_alphabetic() || c == '_');
    label.contains(char::is_alphabetic)
        && !is_identifier
        && dates::parse(label, None).is_err()
        && !WRAPPERS.contains(&label.to_lowercase().as_str())
        && Key::of(label).is_none()
}
