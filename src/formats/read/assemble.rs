//! Makes a checked record from one row of fields, taking the orbit from the best source that the row has.

use super::keys::Field;
use super::row::{Notes, Result, Row};
use super::values::{catalogue_number, designator, number};
use super::{carried, quoted, tle};
use crate::formats::{Record, Serials};
use crate::orbit::constants::SECONDS_PER_DAY;
use crate::orbit::{ElementSet, Kind, Object, ObjectId, wrap_rad};

/// How far two copies of one set may differ.
struct Tolerance {
    angle_deg: f64,
    e: f64,
    /// As a share of the semi-major axis.
    axis: f64,
}

/// A TLE's last digits. Columns that agree this well are as good, and may have more digits.
const LAST_DIGIT: Tolerance = Tolerance { angle_deg: 1.1e-4, e: 1.1e-7, axis: 1e-8 };
const LAST_DIGIT_S: f64 = 1e-3;
const LAST_DIGIT_REV_DAY2: f64 = 1.1e-8;
/// Of the five digits of B*, as a share.
const LAST_DIGIT_BSTAR: f64 = 1.1e-4;
/// What a spreadsheet that shows few decimals loses. Columns that differ by more are another orbit.
const ROUNDING: Tolerance = Tolerance { angle_deg: 0.5, e: 0.005, axis: 0.005 };

impl Tolerance {
    fn admits(&self, one: &ElementSet, other: &ElementSet) -> bool {
        let [angles, others] =
            [one.elements, other.elements].map(|k| [k.i_deg, k.raan_deg, k.argp_deg, k.mean_anomaly_deg]);
        let is_near =
            |(a, b): (f64, f64)| wrap_rad((a - b).to_radians()).abs().to_degrees() <= self.angle_deg;
        angles.into_iter().zip(others).all(is_near)
            && (one.elements.e - other.elements.e).abs() <= self.e
            && (one.elements.a_km / other.elements.a_km - 1.0).abs() <= self.axis
    }
}

/// Whether the columns hold all that the lines do.
fn is_as_precise(columns: &ElementSet, lines: &ElementSet) -> bool {
    let (Some(ours), Some(theirs)) = (columns.sgp4, lines.sgp4) else { return false };
    LAST_DIGIT.admits(columns, lines)
        && columns.epoch.days_since(lines.epoch).abs() * SECONDS_PER_DAY <= LAST_DIGIT_S
        && (ours.mean_motion_dot - theirs.mean_motion_dot).abs() <= LAST_DIGIT_REV_DAY2
        && (ours.bstar - theirs.bstar).abs() <= LAST_DIGIT_BSTAR * theirs.bstar.abs()
}

impl Row<'_> {
    pub fn record(&self, notes: &mut Notes) -> Result<Record> {
        let fields = self.fields;
        let has_lines = fields.get(Field::Line1).or(fields.get(Field::Line2)).is_some();
        let mut record = match (has_lines, fields.get(Field::Node)) {
            (true, None) => self.record_of_lines(notes)?,
            (true, Some(_)) => self.better_record(notes)?,
            (false, None) if fields.names_lines() && !fields.has(Field::Node) && !fields.gives_state() => {
                return Err("the record has no TLE lines".to_owned().into());
            }
            (false, _) => self.record_of_columns(notes)?,
        };
        if let Some(set) = &mut record.set {
            set.area_to_mass_m2_kg = self.area_to_mass_m2_kg(&set.elements, notes);
        }
        self.describe(&mut record, notes)?;
        record.computed = self.flag(Field::Computed) == Some(true);
        record.states_computed = self.flag(Field::Computed).is_some();
        if let (Some(text), None) = (fields.get(Field::Computed), self.flag(Field::Computed)) {
            notes.repairs.push(format!("computed is {}, not true or false (left out)", quoted(text)));
        }
        record.proper = record.set.and_then(|set| carried::read(fields, &set, &mut notes.repairs));
        Ok(record)
    }

    /// Of a row that has both elements and TLE lines.
    fn better_record(&self, notes: &mut Notes) -> Result<Record> {
        let (mut of_columns, mut of_lines) = (Notes::default(), Notes::default());
        let columns = self.record_of_columns(&mut of_columns);
        let is_own_theory = self.stated_kind().is_some_and(|kind| kind != Kind::Sgp4);
        let lines = self.record_of_lines(&mut of_lines).ok().filter(|_| !is_own_theory);
        let sets =
            columns.as_ref().ok().and_then(|record| record.set).zip(lines.as_ref().and_then(|r| r.set));
        let (record, said) = match (lines, sets) {
            (None, _) => (columns?, of_columns),
            (Some(_), Some((ours, theirs))) if is_as_precise(&ours, &theirs) => (columns?, of_columns),
            (Some(_), Some((ours, theirs))) if !ROUNDING.admits(&ours, &theirs) => {
                of_columns
                    .repairs
                    .push("the TLE lines are of another orbit than the columns, which were used".into());
                (columns?, of_columns)
            }
            (Some(lines), _) => {
                let remark = "where a row's columns are rounded or unreadable, its TLE lines were used";
                of_lines.remarks.push(remark.into());
                (lines, of_lines)
            }
        };
        notes.repairs.extend(said.repairs);
        notes.remarks.extend(said.remarks);
        Ok(record)
    }

    fn record_of_lines(&self, notes: &mut Notes) -> Result<Record> {
        let lines = [Field::Line1, Field::Line2].map(|field| self.fields.raw(field));
        Ok(tle::parse(lines, self.options, &mut notes.repairs).map_err(|(_, cause)| cause)?)
    }

    fn record_of_columns(&self, notes: &mut Notes) -> Result<Record> {
        let fields = self.fields;
        let set = if fields.is_description() { None } else { Some(self.set(notes)?) };
        let id = self.catalogue_number()?;
        let serials = Serials {
            classification: match fields.raw(Field::Classification).as_bytes() {
                &[letter @ b'A'..=b'Z'] => Some(letter),
                _ => None,
            },
            element_set_no: fields.raw(Field::ElementSetNo).parse().ok(),
            rev_at_epoch: fields.raw(Field::RevAtEpoch).parse().ok(),
        };
        let object = Object { id: id.unwrap_or_default(), ..Object::default() };
        Ok(Record { object, is_unnumbered: id.is_none(), set, serials, ..Record::default() })
    }

    /// `None` where the caller is to find it from the designator, which is all that a standard OPM has.
    fn catalogue_number(&self) -> Result<Option<ObjectId>> {
        let field = if self.fields.has(Field::Number) { Field::Number } else { Field::ObjectId };
        let text = self.fields.get(field);
        // A spreadsheet may have made it 41,003 or 41003.0, but 4.1E+04 has lost digits.
        let formatted = |text: &str| {
            let (value, suffix) = number(text, text.chars().find(|&c| c == '.' || c == ','))?;
            catalogue_number(&value.to_string()).filter(|_| suffix.is_empty() && !text.contains(['e', 'E']))
        };
        if let Some(id) = text.and_then(|text| catalogue_number(text).or_else(|| formatted(text))) {
            return Ok(Some(id));
        }
        let is_garbled = field == Field::Number && text.is_some();
        let has_designator = [Field::Designator, Field::ObjectId]
            .into_iter()
            .any(|field| designator(self.fields.raw(field)).is_some());
        let cause = match (self.options.object_id, text) {
            (Some(id), _) if !is_garbled => return Ok(Some(id)),
            _ if !is_garbled && has_designator && self.options.finds_numbers => return Ok(None),
            (_, None) => "object_id has no value; for one object, give --object-id".into(),
            (_, Some(text)) => format!(
                "{} is not a catalogue number; object_id or NORAD_CAT_ID must be a whole number{}",
                quoted(text),
                if is_garbled { "" } else { ", or give --object-id" }
            ),
        };
        Err(cause.into())
    }
}
