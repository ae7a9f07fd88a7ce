//! Settles, from a file's first rows, what no single row can: the order in its dates, and its units.

use super::fields::Fields;
use super::keys::{Field, Key, POSITION, Unit};
use super::options::{AngleUnit, DateStyle, LengthUnit};
use super::row::{Conventions, Fault, Notes, Row};
use super::values::number;
use super::workbook::UNCOMPUTED;
use super::{Flow, Outcome, Sink, dates, kind, quoted, tle_text};
use crate::orbit::constants::HILL_RADIUS_KM;

const SAMPLED_ROWS: usize = 5000;
const SAMPLED_BYTES: usize = 8 << 20;
/// A turn in radians, rounded up.
const TURN: f64 = 6.29;

/// The mean motion of an orbit that grazes the Earth.
const FASTEST_RAD_MIN: f64 = 0.075;

/// Takes rows of fields, holds the first back until the conventions are known, and passes on records.
pub(super) struct Rows<'a, 'b> {
    pub sink: &'a mut Sink<'b>,
    sample: Vec<Fields>,
    sampled_bytes: usize,
    conventions: Option<Conventions>,
    /// The remarks that have been made.
    said: Vec<String>,
    /// Each `--column` that no row has had.
    unused_columns: Vec<(String, Key)>,
}

impl<'a, 'b> Rows<'a, 'b> {
    pub fn new(sink: &'a mut Sink<'b>) -> Self {
        let unused_columns = sink.options.columns.clone();
        Self {
            sink,
            sample: Vec::new(),
            sampled_bytes: 0,
            conventions: None,
            said: Vec::new(),
            unused_columns,
        }
    }

    pub fn push(&mut self, mut row: Fields) -> Flow {
        self.unused_columns.retain(|(_, key)| row.key(key.field).is_none_or(|own| own.rank != key.rank));
        row.split_vectors();
        if row.has(Field::Tle) {
            return tle_text::expanded(row).into_iter().try_for_each(|row| self.take(row));
        }
        self.take(row)
    }

    /// Says something of the file, unless it has been said.
    pub fn remark(&mut self, line: u64, remark: String) -> Flow {
        if self.said.contains(&remark) {
            return Ok(());
        }
        self.said.push(remark.clone());
        self.sink.note(Outcome::Remark, line, remark)
    }

    /// Passes on the last rows, and names each `--column` that was of no use.
    pub fn finish(&mut self) -> Flow {
        self.flush()?;
        std::mem::take(&mut self.unused_columns).into_iter().try_for_each(|(label, key)| {
            let (label, ours) = (quoted(&label), key.field.name());
            self.remark(
                0,
                format!("--column names {label} for {ours}, and there is no such column; check its spelling"),
            )
        })
    }

    fn take(&mut self, mut row: Fields) -> Flow {
        let Some(conventions) = self.conventions else {
            self.sampled_bytes += row.bytes();
            self.sample.push(row);
            let full = self.sample.len() >= SAMPLED_ROWS || self.sampled_bytes >= SAMPLED_BYTES;
            return if full { self.flush() } else { Ok(()) };
        };
        let mut notes = Notes { repairs: Vec::from_iter(row.repair.clone()), ..Notes::default() };
        let uncomputed = self.sink.is_in_sheet.then(|| without_uncomputed(&mut row)).flatten();
        match (Row { fields: &row, conventions, options: self.sink.options }).record(&mut notes) {
            Ok(record) => {
                notes.repairs.extend(uncomputed.map(|cause| format!("{cause} (left out)")));
                notes.remarks.into_iter().try_for_each(|remark| self.remark(row.line, remark))?;
                self.sink.record(row.line, record, &notes.repairs)
            }
            Err(Fault::Bad(cause)) => self.sink.skip(row.line, uncomputed.unwrap_or(cause)),
            Err(Fault::Ambiguous(cause)) => Err(self.sink.refuse(row.line, cause)),
        }
    }

    /// Passes on what is held back. The rows that follow get a sample of their own only after [`Rows::restart`].
    fn flush(&mut self) -> Flow {
        if self.sample.is_empty() {
            return Ok(());
        }
        self.check_lengths()?;
        self.check_mean_motions()?;
        let conventions =
            Conventions { dates: self.date_style()?, angles: self.angle_unit()?, osculates: false };
        let rows = self.sample.iter().map(|fields| Row { fields, conventions, options: self.sink.options });
        self.conventions = Some(Conventions { osculates: kind::axis_swings(rows), ..conventions });
        std::mem::take(&mut self.sample).into_iter().try_for_each(|row| self.take(row))
    }

    /// Another table follows, which may have other conventions.
    pub fn restart(&mut self) -> Flow {
        self.flush()?;
        (self.conventions, self.sampled_bytes) = (None, 0);
        Ok(())
    }

    fn date_style(&self) -> Flow<Option<DateStyle>> {
        if self.sink.options.dates.is_some() {
            return Ok(self.sink.options.dates);
        }
        let proofs = |fields: &'static [Field], is_asked: fn(&Fields) -> bool| {
            let rows = self.sample.iter().filter(move |row| is_asked(row));
            let texts = rows
                .flat_map(move |row| fields.iter().filter_map(|&field| Some((row.line, row.get(field)?))));
            texts.filter_map(|(line, text)| Some((dates::order_shown(text)?, line, text)))
        };
        let mut needed = proofs(&[Field::Epoch, Field::Time], needs_its_columns);
        let Some((order, _, first)) = needed.next() else {
            let mut others = proofs(&[Field::Epoch, Field::Time, Field::Launched, Field::Decayed], |_| true);
            let order = others.next().map(|(order, ..)| order);
            return Ok(order.filter(|&order| others.all(|(other, ..)| other == order)));
        };
        match needed.find(|(other, ..)| *other != order) {
            None => Ok(Some(order)),
            Some((_, line, text)) => Err(self.sink.refuse(
                line,
                format!(
                    "the dates {} and {} put day and month in different orders; give --dates dmy or --dates mdy",
                    quoted(first),
                    quoted(text)
                ),
            )),
        }
    }

    fn angle_unit(&mut self) -> Flow<Unit> {
        match self.sink.options.angle_unit {
            Some(AngleUnit::Deg) => return Ok(Unit::Degrees),
            Some(AngleUnit::Rad) => return Ok(Unit::Radians),
            None => {}
        }
        let angles = self.values(&[
            Field::Inclination,
            Field::Node,
            Field::Perigee,
            Field::MeanAnomaly,
            Field::TrueAnomaly,
            Field::LetterM,
        ]);
        let stated = |unit| angles.iter().any(|&(_, other)| other == unit);
        let largest = angles.iter().map(|(value, _)| value.abs()).fold(0.0, f64::max);
        let small = largest > 0.0 && largest <= TURN;
        // An anomaly in radians may have been left to run past a turn.
        let others = self.values(&[Field::Inclination, Field::Node, Field::Perigee]);
        let others_small = others.iter().all(|(value, _)| value.abs() <= TURN) && looks_spread(&others);
        let line = self.sample[0].line;
        let remedy = "give --angle-unit rad or --angle-unit deg";
        match (stated(Unit::Degrees), stated(Unit::Radians)) {
            (true, true) if stated(Unit::Unstated) => Err(self.sink.refuse(
                line,
                "some angles are in degrees, some in radians and some unmarked; mark them in the header",
            )),
            (false, true) => Ok(Unit::Radians),
            (false, false) if small => Err(self
                .sink
                .refuse(line, format!("no angle exceeds 2π, so they may be radians or degrees; {remedy}"))),
            (false, false) if others_small => {
                Err(self.sink.refuse(line, format!("the angles look like radians; {remedy}")))
            }
            // Marked as degrees, yet a whole population with its nodes and perigees all near zero is not credible.
            (true, false) if small && looks_spread(&angles) => Err(self
                .sink
                .refuse(line, format!("the angles are marked as degrees but look like radians; {remedy}"))),
            (true, false) if small && largest.fract() != 0.0 => {
                let remark =
                    "no angle exceeds 2π; they were read as degrees, and --angle-unit rad reads radians";
                self.sink.note(Outcome::Remark, line, remark.into()).map(|()| Unit::Degrees)
            }
            _ => Ok(Unit::Degrees),
        }
    }

    fn check_lengths(&self) -> Flow {
        let in_metres = |&(value, unit): &(f64, Unit)| value.abs() > HILL_RADIUS_KM && unit != Unit::Metres;
        let (axes, coordinates) = (self.values(&[Field::Axis]), self.values(&POSITION));
        // A position in metres has at least one such coordinate of its three.
        let far = coordinates.iter().filter(|coordinate| in_metres(coordinate)).count();
        let what = match (axes.first(), far) {
            _ if self.sink.options.length_unit == Some(LengthUnit::M) => return Ok(()),
            (Some((value, _)), _) if axes.iter().all(in_metres) => {
                format!("a semi-major axis of {value} looks")
            }
            (_, 1..) if 3 * far >= coordinates.len() => "the positions look".into(),
            _ => return Ok(()),
        };
        Err(self
            .sink
            .refuse(self.sample[0].line, format!("{what} like metres, not km; give --length-unit m")))
    }

    /// In radians a minute, as SGP4 itself keeps it, a low orbit's mean motion would pass for a very high one's.
    fn check_mean_motions(&self) -> Flow {
        let first = &self.sample[0];
        if first.has(Field::Axis) || first.has(Field::EphemerisType) || first.has(Field::Version) {
            return Ok(());
        }
        let motions = self.values(&[Field::MeanMotion]);
        let slow = |&(value, unit): &(f64, Unit)| value < FASTEST_RAD_MIN && unit == Unit::Unstated;
        match motions.first() {
            Some((value, _)) if motions.iter().all(slow) => Err(self.sink.refuse(
                first.line,
                format!(
                    "a mean motion of {value} looks like radians a minute; convert it to revolutions a day, \
                     or if it is right give --column \"ITS HEADER=mean_motion rev/day\""
                ),
            )),
            _ => Ok(()),
        }
    }

    /// The sample's numbers in these fields, each with the unit that its cell or column states.
    fn values(&self, fields: &[Field]) -> Vec<(f64, Unit)> {
        let value = |row: &Fields, field| {
            let (value, suffix) = number(row.get(field)?, None)?;
            Some((value, if suffix.is_empty() { row.unit(field) } else { Unit::of(&suffix) }))
        };
        let is_used = |row: &Fields, field| match field {
            Field::MeanAnomaly | Field::TrueAnomaly | Field::LetterM if field != row.anomaly() => false,
            _ => POSITION.contains(&field) == row.gives_state(),
        };
        let used =
            |row| fields.iter().filter(move |&&field| is_used(row, field)).map(move |&field| (row, field));
        self.sample
            .iter()
            .filter(|row| needs_its_columns(row))
            .flat_map(used)
            .filter_map(|(row, field)| value(row, field))
            .collect()
    }
}

/// Empties the cells whose formulas have no value, and says which they are.
fn without_uncomputed(row: &mut Fields) -> Option<String> {
    let fields: Vec<Field> =
        row.keys().map(|key| key.field).filter(|&field| row.raw(field) == UNCOMPUTED).collect();
    fields.iter().for_each(|&field| row.clear(field));
    let names: Vec<_> = fields.into_iter().map(Field::name).collect();
    let remedy = "recalculate the workbook in a spreadsheet program, and save it";
    (!names.is_empty())
        .then(|| format!("the formula for {} was never computed; {remedy}", names.join(" and ")))
}

/// Only such rows may get a file refused: the others lose nothing, or a mere description, to a doubt.
fn needs_its_columns(row: &Fields) -> bool {
    !row.is_description() && !row.has_whole_lines()
}

/// Many different values that reach past π, as the angles of real orbits do in radians.
fn looks_spread(angles: &[(f64, Unit)]) -> bool {
    let fractional = angles.iter().filter(|(value, _)| (value * 100.0).fract().abs() > 1e-6);
    let mut values: Vec<_> = fractional.map(|(value, _)| value.abs()).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values.len() >= 8 && values.last().is_some_and(|&largest| largest > TURN / 2.0)
}
