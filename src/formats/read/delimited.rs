//! Tables with a header row: OMM and SATCAT as CSV, our own, and what people save from a spreadsheet.

use super::cells::{self, Delimiter, RowTaker, split};
use super::conventions::Rows;
use super::decode::Text;
use super::fields::Fields;
use super::keys::{Field, Key, Unit};
use super::values::number;
use super::{Flow, ReadOptions, Stop, quoted, reports};
use crate::formats::text::unguarded;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::io;

/// A longer line is not taken for a header.
const LONGEST_HEADER_BYTES: usize = 20_000;

pub(super) struct Header {
    delimiter: Delimiter,
    keys: Vec<Option<Key>>,
    unknown: Vec<String>,
    /// The columns that `--object-id` and `--epoch` stand in for.
    stood_in: [Option<Field>; 2],
    /// What a report says once for all its rows, or how it contradicts itself.
    implied: Option<Fields>,
    clash: Option<String>,
}

impl Header {
    /// The line as a header, if it names at least three fields.
    pub fn of(line: &str, options: &ReadOptions) -> Option<Self> {
        let with = |delimiter| {
            let is_marked = matches!(delimiter, Delimiter::Mark(_));
            let labels =
                split(if is_marked { line } else { line.trim_start_matches(['#', '%']) }, delimiter)?;
            let keys = labels.iter().map(|label| Key::chosen(label, options)).collect();
            let stood_in = [options.object_id.map(|_| Field::Number), options.epoch.map(|_| Field::Epoch)];
            let mut header =
                Self { delimiter, keys, unknown: Vec::new(), stood_in, implied: None, clash: None };
            match reports::read_gmat_labels(&labels, &mut header.keys, options) {
                Ok(implied) => header.implied = implied,
                Err(clash) => header.clash = Some(clash),
            }
            let unknown =
                labels.iter().zip(&header.keys).filter(|(label, key)| key.is_none() && !label.is_empty());
            header.unknown = unknown.map(|(label, _)| quoted(label)).collect();
            // Prose has words like "a" and "name" too.
            let is_report = header.implied.is_some() || header.clash.is_some();
            Some(header).filter(|header| is_marked || is_report || header.known() > header.unknown.len())
        };
        let present = Delimiter::those_in(line).filter(|_| line.len() < LONGEST_HEADER_BYTES);
        let best =
            present.filter_map(with).min_by_key(|header| (Reverse(header.known()), header.unknown.len()));
        best.filter(|header| header.blank_row().is_record())
    }

    pub fn known(&self) -> usize {
        self.keys.iter().flatten().count()
    }

    pub fn is_complete(&self) -> bool {
        self.missing().is_empty() && !self.is_title()
    }

    /// A few words of a title can look like the header of a SATCAT, or of a table of TLEs.
    pub fn is_title(&self) -> bool {
        let row = self.blank_row();
        !matches!(self.delimiter, Delimiter::Mark(_))
            && (row.is_description() || row.has(Field::Tle) && !row.has(Field::Node))
    }

    fn missing(&self) -> Vec<Field> {
        let mut missing = self.blank_row().missing();
        missing.retain(|&field| !self.stood_in.contains(&Some(field)));
        missing
    }

    /// Why it is not complete, and what to do.
    pub fn complaint(&self) -> String {
        let missing: Vec<_> = self.missing().into_iter().map(Field::name).collect();
        let example = missing.first().unwrap_or(&"a_km");
        let option = match missing[..] {
            ["object_id"] => ", or for one object give --object-id",
            ["epoch"] => ", or give --epoch",
            ["object_id", "epoch"] => ", or give --object-id and --epoch",
            _ => "",
        };
        let unknown = match &self.unknown[..self.unknown.len().min(8)] {
            [] => String::new(),
            labels => format!(" (not recognised: {})", labels.join(", ")),
        };
        format!(
            "the header has no column for {}{unknown}; add it, or name it with --column \"ITS HEADER={example}\"{option}",
            missing.join(", ")
        )
    }

    fn blank_row(&self) -> Fields {
        self.row(0, std::iter::repeat(""))
    }

    fn row<'a>(&self, line: u64, cells: impl Iterator<Item = &'a str>) -> Fields {
        let mut row = Fields::new(line);
        for (key, cell) in self.keys.iter().zip(cells.chain(std::iter::repeat(""))) {
            if let Some(key) = *key {
                row.set(key, unguarded(cell));
            }
        }
        self.implied.iter().for_each(|implied| row.absorb(implied));
        row
    }

    /// Why a complete header still cannot be used.
    fn fault(&self) -> Option<String> {
        let keys: Vec<_> = self.keys.iter().flatten().filter(|key| !key.field.is_descriptive()).collect();
        if self.clash.is_some() {
            return self.clash.clone();
        } else if !matches!(self.delimiter, Delimiter::Mark(_)) && self.blank_row().has(Field::Computed) {
            return Some("this is a rounded table for reading; print it with --format csv".into());
        }
        let row = self.blank_row();
        let is_used = |key: &Key| {
            row.key(key.field) == Some(*key) && (key.field != Field::LetterM || row.anomaly() == key.field)
        };
        let mut twice = keys.iter().enumerate().filter(|(at, key)| keys[..*at].contains(key));
        twice
            .find(|(_, key)| is_used(key))
            .map(|(_, key)| format!("two columns are both {}; rename or remove one", key.field.name()))
    }

    /// Takes a row of units under the header, if that is what the cells are.
    fn take_units(&mut self, cells: &[Cow<str>]) -> bool {
        let units = || cells.iter().map(|cell| Unit::of(cell));
        let is_units = units().any(|unit| !matches!(unit, Unit::Unstated | Unit::Other));
        for (key, unit) in self.keys.iter_mut().zip(units()).filter(|_| is_units) {
            // Under the epoch there may be a pattern or a word, such as "date".
            *key =
                key.map(
                    |key| if key.field == Field::Epoch && unit == Unit::Other { key } else { key.with(unit) },
                );
        }
        is_units
    }
}

pub(super) fn read(text: &mut Text, rows: &mut Rows) -> Flow<io::Result<()>> {
    cells::read_rows(text, &mut Table { rows, header: None, any_row: false, title: None })
}

struct Table<'a, 'b, 'c> {
    rows: &'a mut Rows<'b, 'c>,
    header: Option<Header>,
    any_row: bool,
    /// What a report's title says of the rows under the next header.
    title: Option<Fields>,
}

impl RowTaker for Table<'_, '_, '_> {
    type Error = Stop;

    fn skip(&mut self, number: u64, cause: &str) -> Flow {
        self.rows.sink.skip(number, cause)
    }

    fn take(&mut self, number: u64, line: &str, ended: bool) -> Flow<bool> {
        let Some(header) = &mut self.header else {
            // Sorting a sheet can put its header below some of its rows.
            if !self.take_header(number, line)? && looks_like_a_row(line) {
                self.skip(number, "this row is above the header; move the header up")?;
            }
            return Ok(true);
        };
        if cells::is_comment(line, header.delimiter) {
            return Ok(true);
        }
        let Some(mut cells) = split(line, header.delimiter) else { return Ok(false) };
        let is_empty = |cells: &[Cow<str>]| !cells.iter().any(|cell| cell.contains(char::is_alphanumeric));
        if is_empty(&cells) {
            return Ok(true);
        }
        let has_numbers =
            cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains('/'));
        if !has_numbers && !self.any_row && header.take_units(&cells) {
            return Ok(true);
        }
        let expected = header.keys.len();
        match header.delimiter {
            Delimiter::Spaces if cells.len() > expected => cells::join_dates(&mut cells),
            // A sheet's cells cannot have shifted, so what stands beside the table is a note.
            Delimiter::Mark('\t') if self.rows.sink.is_in_sheet => cells.truncate(expected),
            _ => {}
        }
        let found = cells.len();
        let mut row = header.row(number, cells.iter().map(|cell| &**cell));
        let loses_a_field = header.keys.iter().skip(found).any(Option::is_some);
        let spaced = !matches!(header.delimiter, Delimiter::Mark(_));
        if !has_numbers && self.take_header(number, line)? || is_empty(&cells) {
            return Ok(true);
        }
        self.any_row = true;
        let count = || format!("the row has {found} cells and the header {expected}");
        if cells.iter().skip(expected).any(|cell| !cell.is_empty()) {
            self.skip(number, &format!("{}; put quotes around a cell that holds the separator", count()))?;
        } else if found < expected && (!ended || spaced) {
            self.skip(number, &format!("{}, so it may be cut short", count()))?;
        } else {
            row.repair = loses_a_field.then(|| format!("{}, so the last were taken as empty", count()));
            self.rows.push(row)?;
        }
        Ok(true)
    }
}

impl Table<'_, '_, '_> {
    /// Starts a table if the line is a header. Files that were joined have several.
    fn take_header(&mut self, number: u64, line: &str) -> Flow<bool> {
        let options = self.rows.sink.options;
        if let Some(title) = reports::stk_title(line, options) {
            self.title = Some(title);
            return Ok(true);
        }
        let Some(mut header) = Header::of(line, options).filter(Header::is_complete) else {
            return Ok(false);
        };
        if let Some(fault) = header.fault() {
            return Err(self.rows.sink.refuse(number, fault));
        }
        self.rows.restart()?;
        header.implied = header.implied.or(self.title.take());
        (self.header, self.any_row) = (Some(header), false);
        Ok(true)
    }
}

/// Whether a line has as many numbers as an orbit, and so is no title.
fn looks_like_a_row(line: &str) -> bool {
    let is_number = |cell: &&Cow<str>| number(cell, None).is_some_and(|(_, unit)| unit.is_empty());
    let mut readings = Delimiter::those_in(line).filter_map(|delimiter| split(line, delimiter));
    !line.starts_with(['#', '%']) && readings.any(|cells| cells.iter().filter(is_number).count() >= 6)
}
