//! What a row says of its object. None of it is required, so none of it costs a record.

use super::keys::Field;
use super::row::{Fault, Notes, Result, Row};
use super::values::{self, catalogue_number, designator};
use super::{quoted, types};
use crate::formats::record::UNKNOWN;
use crate::formats::{Facts, RcsSize, Record};
use crate::orbit::{Epoch, Object, ObjectType};

/// GCAT's statuses for an object that came down: re-entered, de-orbited or landed, free or attached.
const GCAT_DESCENTS: [&str; 6] = ["r", "d", "l", "lf", "ar", "al"];
/// The first words of the same in its current catalogue.
const GCAT_DESCENT_WORDS: [&str; 3] = ["reentered", "deorbited", "landed"];

impl Row<'_> {
    /// Fails only for a row that is about another object than the one with its number.
    pub fn describe(&self, record: &mut Record, notes: &mut Notes) -> Result<()> {
        if let Some(jcat) = self.fields.get(Field::Jcat).filter(|jcat| !jcat.starts_with('S')) {
            return Err(format!("GCAT's {} has no catalogue number of its own", quoted(jcat)).into());
        }
        let object = &mut record.object;
        object.name = self.name(notes);
        // The TLE's own designator is the set's, and a column's only fills a gap.
        if !object.has_full_designator() {
            object.designator = self.designator(notes).or(object.designator.take());
        }
        object.object_type = self.object_type(object);
        let size = |field| RcsSize::from_word(&self.word(field)?);
        record.facts = Facts {
            launched: self.day(Field::Launched, notes),
            decayed: self.decay(notes),
            // Space-Track withholds the value and writes 0.
            rcs_m2: self.optional(Field::Rcs).unwrap_or_default().filter(|&area| area > 0.0),
            rcs_size: size(Field::RcsSize).or_else(|| size(Field::Rcs)),
            is_working: is_working(self.fields.raw(Field::OperationalStatus)),
        };
        Ok(())
    }

    /// The date of a decay that has happened.
    fn decay(&self, notes: &mut Notes) -> Option<Epoch> {
        let fields = self.fields;
        let is_descent = |status: String| {
            GCAT_DESCENTS.contains(&&*status)
                || GCAT_DESCENT_WORDS.iter().any(|word| status.starts_with(word))
        };
        if fields.has(Field::PhaseEnd) && self.word(Field::Status).is_some_and(is_descent) {
            return self.day(Field::PhaseEnd, notes);
        } else if fields.get(Field::Decayed).is_some() || fields.get(Field::DecayEpoch).is_none() {
            return self.day(Field::Decayed, notes);
        }
        // The messages of Space-Track's tip class have no type, and all are predictions.
        let is_message = fields.has_any(&[Field::MessageType, Field::MessageEpoch]);
        if is_message && self.word(Field::MessageType).is_none_or(|kind| kind != "historical") {
            notes.remarks.push("decays that are only predicted were left out".into());
            return None;
        }
        self.day(Field::DecayEpoch, notes)
    }

    fn name(&self, notes: &mut Notes) -> String {
        let fields = self.fields;
        let is_message =
            fields.has_any(&[Field::Version, Field::OpmVersion, Field::OemVersion, Field::EphemerisType]);
        let texts = [Field::Name, Field::Line0].map(|field| match fields.raw(field) {
            text if field == Field::Name && !fields.names_lines() => text,
            text => values::after_zero(text).unwrap_or(text),
        });
        let name = texts.into_iter().find(|&text| !(text.is_empty() || is_message && text == UNKNOWN));
        values::name(name.unwrap_or_default(), &mut notes.repairs)
    }

    fn designator(&self, notes: &mut Notes) -> Option<String> {
        let fields = self.fields;
        if let Some(text) = fields.get(Field::Designator) {
            return values::optional_designator(text, &mut notes.repairs);
        }
        let either = fields.raw(Field::ObjectId);
        // Beside a catalogue number an OMM's OBJECT_ID is a designator, but a mere `id` may be anything.
        let is_meant =
            fields.has(Field::Number) && fields.key(Field::ObjectId).is_some_and(|key| key.rank <= 1);
        match catalogue_number(either) {
            None if is_meant => values::optional_designator(either, &mut notes.repairs),
            None => designator(either).or_else(|| designator(fields.raw(Field::Piece))),
            Some(_) => designator(fields.raw(Field::Piece)),
        }
    }

    fn object_type(&self, object: &Object) -> Option<ObjectType> {
        let text = self.fields.raw(Field::ObjectType);
        if self.fields.has_any(&[Field::Jcat, Field::PhaseEnd]) {
            return types::gcat(text);
        }
        let doubtful = types::loosely_named(text)
            .or_else(|| types::keeptrack(text).filter(|_| self.fields.names_lines()));
        types::named(text)
            .or_else(|| types::named(self.fields.raw(Field::Kind)))
            .or_else(|| doubtful.filter(|&guess| guess == ObjectType::Debris || !object.is_named_as_debris()))
    }

    /// A date that is known to the day.
    fn day(&self, field: Field, notes: &mut Notes) -> Option<Epoch> {
        let text = self.fields.get(field).filter(|_| self.flag(field).is_none())?;
        // A column called "launch" may hold 2018-079, which is no day of the year.
        if text.len() == 8 && text.as_bytes()[4] == b'-' && designator(text).is_some() {
            return None;
        }
        // GCAT writes "2024 Jun  1 0200?", with a time that is not a clock's and a mark of doubt.
        let words: Vec<_> = text.trim_end_matches('?').split_whitespace().take(3).collect();
        let name = field.name();
        match self.date(field, text).or_else(|fault| self.date(field, &words.join(" ")).or(Err(fault))) {
            _ if is_year_or_month(&words) => {
                notes.remarks.push(format!("where {name} is not a whole date, it was left out"));
            }
            Ok(epoch) => return Some(epoch),
            Err(Fault::Ambiguous(_)) => {
                notes.remarks.push(format!("where {name} is ambiguous, it was left out; --dates settles it"));
            }
            Err(Fault::Bad(cause)) => notes.repairs.push(format!("{cause} (left out)")),
        }
        None
    }
}

/// By CelesTrak's codes: operational, partly so, backup, spare or on an extended mission; or not operational. A decayed
/// object may have worked to its end.
fn is_working(code: &str) -> Option<bool> {
    match code.trim() {
        "+" | "P" | "B" | "S" | "X" => Some(true),
        "-" => Some(false),
        _ => None,
    }
}

/// `2015`, `2015.0`, `1970s`, `2015-03`, `2015 Mar` or `2015 Q2`.
fn is_year_or_month(words: &[&str]) -> bool {
    let Some((year, rest)) = words.first().and_then(|word| word.split_at_checked(4)) else { return false };
    let is_year = year.parse().is_ok_and(|year: u32| (1957..2200).contains(&year));
    is_year && words.len() < 3 && rest.len() <= "-03".len() && !rest.starts_with(|c: char| c.is_ascii_digit())
}
