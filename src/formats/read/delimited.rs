//! Tables with a header row: OMM and SATCAT as CSV, our own, and what people save from a spreadsheet.
//!
//! The cells are split here and not by a CSV crate, so that a stray quote costs one row and not all the rest,
//! and so that a quote may follow a space.

use super::conventions::Rows;
use super::decode::Text;
use super::fields::Fields;
use super::keys::{Field, Key, Unit};
use super::values::number;
use super::{Flow, ReadOptions, quoted};
use crate::formats::text::unguarded;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::io;

/// A space stands for any run of spaces.
const DELIMITERS: [char; 5] = [',', ';', '\t', '|', ' '];
/// How many lines a quoted cell may run over.
const LONGEST_CELL_LINES: usize = 20;
/// A longer line is not taken for a header.
const LONGEST_HEADER_BYTES: usize = 20_000;

pub(super) struct Header {
    delimiter: char,
    keys: Vec<Option<Key>>,
    unknown: Vec<String>,
    /// `--object-id` stands in for a column of numbers.
    has_number: bool,
}

impl Header {
    /// The line as a header, if it names at least three fields.
    pub fn of(line: &str, options: &ReadOptions) -> Option<Self> {
        let with = |delimiter| {
            let mut header = Self {
                delimiter,
                keys: Vec::new(),
                unknown: Vec::new(),
                has_number: options.object_id.is_some(),
            };
            let line = if delimiter == ' ' { line.trim_start_matches(['#', '%']) } else { line };
            for label in split(line, delimiter)? {
                let key = Key::chosen(&label, options);
                header.unknown.extend((key.is_none() && !label.is_empty()).then(|| quoted(&label)));
                header.keys.push(key);
            }
            // Prose has words like "a" and "name" too.
            Some(header).filter(|header| delimiter != ' ' || header.known() > header.unknown.len())
        };
        let present =
            DELIMITERS.into_iter().filter(|&mark| line.len() < LONGEST_HEADER_BYTES && line.contains(mark));
        present.rev().filter_map(with).max_by_key(Self::known).filter(|header| header.blank_row().is_record())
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
        self.delimiter == ' ' && (row.is_description() || row.has(Field::Tle) && !row.has(Field::Node))
    }

    fn missing(&self) -> Vec<Field> {
        let mut missing = self.blank_row().missing();
        missing.retain(|&field| field != Field::Number || !self.has_number);
        missing
    }

    /// Why it is not complete, and what to do.
    pub fn complaint(&self) -> String {
        let missing: Vec<_> = self.missing().into_iter().map(Field::name).collect();
        let example = missing.first().unwrap_or(&"a_km");
        let one_object = if missing == ["object_id"] { ", or for one object give --object-id" } else { "" };
        let unknown = match &self.unknown[..self.unknown.len().min(8)] {
            [] => String::new(),
            labels => format!(" (not recognised: {})", labels.join(", ")),
        };
        format!(
            "the header has no column for {}{unknown}; add it, or name it with --column \"ITS HEADER={example}\"{one_object}",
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
        row
    }

    /// Why a complete header still cannot be used.
    fn fault(&self) -> Option<String> {
        let keys: Vec<_> = self.keys.iter().flatten().filter(|key| !key.field.is_descriptive()).collect();
        if self.delimiter == ' ' && self.blank_row().has(Field::Computed) {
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
    let mut table = Table { header: None, any_row: false };
    // Lines that wait for a quote to close.
    let mut open: VecDeque<(u64, String)> = VecDeque::new();
    loop {
        let line = match text.line() {
            Ok(Some(line)) => line,
            other => {
                let ended = other.map(drop);
                table.take_held(&mut open, 0, rows)?;
                return Ok(ended);
            }
        };
        if !open.is_empty() || !table.take(line.number, line.text, line.ended, rows)? {
            open.push_back((line.number, line.text.to_owned()));
            table.take_held(&mut open, LONGEST_CELL_LINES, rows)?;
        }
    }
}

struct Table {
    header: Option<Header>,
    any_row: bool,
}

impl Table {
    /// Takes the held lines that make whole rows, and gives up on a quote still open after `patience` lines.
    fn take_held(&mut self, open: &mut VecDeque<(u64, String)>, patience: usize, rows: &mut Rows) -> Flow {
        'rows: while let Some(&(number, _)) = open.front() {
            let mut joined = String::new();
            for count in 1..=open.len() {
                joined += &open[count - 1].1;
                if self.take(number, &joined, true, rows)? {
                    open.drain(..count);
                    continue 'rows;
                }
                joined.push('\n');
            }
            if open.len() <= patience && joined.len() < LONGEST_HEADER_BYTES {
                break;
            }
            open.pop_front();
            rows.sink.skip(number, "a quote is opened and never closed")?;
        }
        Ok(())
    }

    /// Takes one row, unless it ends inside a quote.
    fn take(&mut self, number: u64, line: &str, ended: bool, rows: &mut Rows) -> Flow<bool> {
        let Some(header) = &mut self.header else {
            // Sorting a sheet can put its header below some of its rows.
            if !self.take_header(number, line, rows)? && looks_like_a_row(line) {
                rows.sink.skip(number, "this row is above the header; move the header up")?;
            }
            return Ok(true);
        };
        if line.starts_with('#') && (line.starts_with("# ") || !line.contains(header.delimiter)) {
            return Ok(true);
        }
        let Some(cells) = split(line, header.delimiter) else { return Ok(false) };
        if !cells.iter().any(|cell| cell.contains(char::is_alphanumeric)) {
            return Ok(true);
        }
        let has_numbers =
            cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains('/'));
        if !has_numbers && !self.any_row && header.take_units(&cells) {
            return Ok(true);
        }
        let (found, expected) = (cells.len(), header.keys.len());
        let mut row = header.row(number, cells.iter().map(|cell| &**cell));
        let loses_a_field = header.keys.iter().skip(found).any(Option::is_some);
        let spaced = header.delimiter == ' ';
        if !has_numbers && self.take_header(number, line, rows)? {
            return Ok(true);
        }
        self.any_row = true;
        let count = || format!("the row has {found} cells and the header {expected}");
        if cells.iter().skip(expected).any(|cell| !cell.is_empty()) {
            rows.sink
                .skip(number, format!("{}; put quotes around a cell that holds the separator", count()))?;
        } else if found < expected && (!ended || spaced) {
            rows.sink.skip(number, format!("{}, so it may be cut short", count()))?;
        } else {
            row.repair = loses_a_field.then(|| format!("{}, so the last were taken as empty", count()));
            rows.push(row)?;
        }
        Ok(true)
    }

    /// Starts a table if the line is a header. Files that were joined have several.
    fn take_header(&mut self, number: u64, line: &str, rows: &mut Rows) -> Flow<bool> {
        let Some(header) = Header::of(line, rows.sink.options).filter(Header::is_complete) else {
            return Ok(false);
        };
        if let Some(fault) = header.fault() {
            return Err(rows.sink.refuse(number, fault));
        }
        rows.restart()?;
        *self = Self { header: Some(header), any_row: false };
        Ok(true)
    }
}

/// Whether a line has as many numbers as an orbit, and so is no title.
fn looks_like_a_row(line: &str) -> bool {
    let is_number = |cell: &&Cow<str>| number(cell, None).is_some_and(|(_, unit)| unit.is_empty());
    let mut readings = DELIMITERS.into_iter().filter_map(|delimiter| split(line, delimiter));
    !line.starts_with(['#', '%']) && readings.any(|cells| cells.iter().filter(is_number).count() >= 6)
}

/// The trimmed cells of a row, or `None` if it ends inside a quote.
fn split(line: &str, delimiter: char) -> Option<Vec<Cow<'_, str>>> {
    let padding = |c: char| c.is_whitespace() && (c != delimiter || c == ' ');
    let mut cells = Vec::with_capacity(24);
    let mut rest = line.trim_end_matches(padding);
    loop {
        rest = rest.trim_start_matches(padding);
        // A spreadsheet keeps ="00742" as text.
        let in_quotes = match rest.strip_prefix('"').or_else(|| rest.strip_prefix("=\"")) {
            Some(inside) => {
                let end = closing_quote(inside)?;
                let after = &inside[end + 1..];
                let after = if delimiter == ' ' { after } else { after.trim_start_matches(padding) };
                (after.is_empty() || after.starts_with(delimiter)).then_some((&inside[..end], after))
            }
            None => None,
        };
        let (cell, after) = match in_quotes {
            Some((cell, after)) if cell.contains('"') => (cell.replace("\"\"", "\"").into(), after),
            Some((cell, after)) => (cell.into(), after),
            // Quotes on a line of its own, with more of the row after them, were never this cell's.
            None if rest.starts_with('"') && rest.contains('\n') => return None,
            None => {
                let (cell, after) = rest.split_at(rest.find(delimiter).unwrap_or(rest.len()));
                (cell.trim_end().into(), after)
            }
        };
        cells.push(cell);
        match after.strip_prefix(delimiter) {
            Some(more) => rest = more,
            None => return Some(cells),
        }
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_come_out_of_their_quotes() {
        let cells = split(r#"a , "b,""c""" ,,="007", 5" disc,"x" y"#, ',').unwrap();
        assert_eq!(cells, ["a", "b,\"c\"", "", "007", "5\" disc", "\"x\" y"]);
        assert_eq!(split("  1   \"A B\"  2 ", ' ').unwrap(), ["1", "A B", "2"]);
        assert_eq!(split("1\t\t2\t", '\t').unwrap(), ["1", "", "2", ""]);
        assert_eq!(split("1,\"open", ','), None);
    }
}
