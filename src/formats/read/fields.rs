//! The text of one record's fields, and what kind of record they make.

use super::keys::{FIELD_COUNT, Field, Key, POSITION, Unit, VELOCITY};
use super::tle;
use super::values::{is_blank, vector};

/// About what an OMM's values come to.
const USUAL_BYTES: usize = 256;
/// The fields of which an element set needs one each. The first is the one to ask for.
const ELEMENTS: [&[Field]; 6] = [
    &[Field::Axis, Field::MeanMotion],
    &[Field::Eccentricity],
    &[Field::Inclination],
    &[Field::Node],
    &[Field::Perigee],
    &[Field::MeanAnomaly, Field::TrueAnomaly, Field::LetterM],
];
const STATE: [&[Field]; 6] =
    [&[Field::X], &[Field::Y], &[Field::Z], &[Field::Vx], &[Field::Vy], &[Field::Vz]];
const IDENTITY: &[Field] = &[Field::Number, Field::ObjectId, Field::Designator];
const INSTANT: &[Field] = &[Field::Epoch, Field::Time];

#[derive(Debug, Clone)]
pub(super) struct Fields {
    pub line: u64,
    /// What the reader had to mend.
    pub repair: Option<String>,
    text: String,
    slots: [Option<(Key, u32, u32)>; FIELD_COUNT],
}

impl Fields {
    pub fn new(line: u64) -> Self {
        Self { line, repair: None, text: String::new(), slots: [None; FIELD_COUNT] }
    }

    /// The surer key stands, or else the first. A name or a type is taken wherever there is one.
    pub fn set(&mut self, key: Key, value: &str) {
        let value = value.trim();
        let replaces = match self.key(key.field) {
            None => true,
            Some(_) if key.field.is_descriptive() && self.get(key.field).is_some() == is_blank(value) => {
                !is_blank(value)
            }
            Some(held) => key.rank < held.rank,
        };
        if replaces {
            if self.text.capacity() == 0 {
                self.text.reserve(USUAL_BYTES);
            }
            let start = self.text.len() as u32;
            self.text.push_str(value);
            self.slots[key.field as usize] = Some((key, start, self.text.len() as u32));
        }
    }

    pub fn remove(&mut self, field: Field) {
        self.slots[field as usize] = None;
    }

    /// Keeps the field's name and takes its value away.
    pub fn clear(&mut self, field: Field) {
        self.slots[field as usize].iter_mut().for_each(|(_, start, end)| *end = *start);
    }

    /// Gives each part of a position or a velocity that came in one cell a field of its own.
    pub fn split_vectors(&mut self) {
        if !self.names_vectors() || self.has_any(&POSITION) {
            return;
        }
        let is_needed = !self.is_description() && !self.has(Field::Node) && !self.names_lines();
        for (whole, parts) in [(Field::Position, POSITION), (Field::Velocity, VELOCITY)] {
            let (text, unit) = (self.raw(whole).to_owned(), self.unit(whole));
            // What is no vector is left whole, to be named as no number.
            for (field, part) in parts
                .into_iter()
                .zip(vector(&text).or(is_needed.then_some([&text, "", ""])).into_iter().flatten())
            {
                self.set(Key::certain(field).with(unit), part);
            }
        }
    }

    fn names_vectors(&self) -> bool {
        self.has(Field::Position) && self.has(Field::Velocity)
    }

    /// Adds another part of the same record.
    pub fn absorb(&mut self, other: &Fields) {
        other.keys().for_each(|key| self.set(key, other.raw(key.field)));
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.slots.iter().flatten().map(|&(key, ..)| key)
    }

    pub fn key(&self, field: Field) -> Option<Key> {
        self.slots[field as usize].map(|(key, ..)| key)
    }

    /// Whether the record names the field, with a value or without.
    pub fn has(&self, field: Field) -> bool {
        self.slots[field as usize].is_some()
    }

    pub fn has_any(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.has(field))
    }

    pub fn raw(&self, field: Field) -> &str {
        self.slots[field as usize].map_or("", |(_, start, end)| &self.text[start as usize..end as usize])
    }

    pub fn get(&self, field: Field) -> Option<&str> {
        Some(self.raw(field)).filter(|text| !is_blank(text))
    }

    pub fn unit(&self, field: Field) -> Unit {
        self.key(field).map_or(Unit::Unstated, |key| key.unit)
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Whether it is meant as a record, however poor a one.
    pub fn is_record(&self) -> bool {
        let telling = self.keys().filter(|key| !key.field.is_incidental()).count();
        self.names_lines()
            || telling + 2 * usize::from(self.names_vectors()) >= 3
            || self.has(Field::Number) && self.has(Field::ObjectType)
    }

    /// Whether it has values that only a TLE or an OMM would have given it.
    pub fn is_published(&self) -> bool {
        self.has(Field::EphemerisType)
            || [Field::Bstar, Field::MeanMotionDot].iter().any(|&field| self.get(field).is_some())
            || self.key(Field::Node).is_some_and(Key::is_ccsds_node)
    }

    /// A SATCAT's record describes an object and gives no orbit. One stray word, such as `date`, is no orbit.
    pub fn is_description(&self) -> bool {
        use Field::*;
        let orbital = [Epoch, Axis, MeanMotion, Eccentricity, Node, Perigee, MeanAnomaly, TrueAnomaly, X, Vx];
        self.has_any(&[ObjectType, Launched, Decayed, DecayEpoch, Rcs, RcsSize])
            && !self.names_lines()
            && orbital.into_iter().filter(|&field| self.has(field)).count() <= 1
    }

    pub fn names_lines(&self) -> bool {
        self.has_any(&[Field::Line1, Field::Line2, Field::Tle])
    }

    /// Whether it has two TLE lines that their checksums vouch for.
    pub fn has_whole_lines(&self) -> bool {
        tle::is_verified(self.raw(Field::Line1), 0) && tle::is_verified(self.raw(Field::Line2), 1)
    }

    /// Whether its orbit is to be read from a position and a velocity. In an OPM the elements are only a gloss.
    pub fn gives_state(&self) -> bool {
        self.has_any(&POSITION)
            && self.has_any(&VELOCITY)
            && (self.has_any(&[Field::OpmVersion, Field::OemVersion])
                || ELEMENTS.iter().any(|any| any.iter().all(|&field| self.get(field).is_none())))
    }

    /// The field that says where on its orbit the object is.
    pub fn anomaly(&self) -> Field {
        let choices = || ELEMENTS[5].iter().copied();
        // A mass must not stand in for an anomaly that is merely blank.
        let named = choices().find(|&field| self.has(field)).unwrap_or(Field::MeanAnomaly);
        choices().find(|&field| field != Field::LetterM && self.get(field).is_some()).unwrap_or(named)
    }

    /// Whether it names every field of an orbit, in one form or another.
    pub fn names_an_orbit(&self) -> bool {
        !self.is_description() && self.missing().iter().all(|&field| field == Field::Number)
    }

    /// The required fields that it does not name.
    pub fn missing(&self) -> Vec<Field> {
        let lacking = |needed: &[&[Field]]| -> Vec<Field> {
            needed.iter().filter(|any| !self.has_any(any)).map(|any| any[0]).collect()
        };
        if self.has(Field::Tle) || self.has(Field::Line1) && self.has(Field::Line2) {
            return Vec::new();
        } else if self.is_description() {
            return lacking(&[IDENTITY]);
        }
        let nearer = std::cmp::min_by_key(lacking(&ELEMENTS), lacking(&STATE), Vec::len);
        [lacking(&[IDENTITY, INSTANT]), if self.names_vectors() { Vec::new() } else { nearer }].concat()
    }
}
