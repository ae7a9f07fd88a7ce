//! Prints rows as aligned text, CSV or JSON, as they come.

mod typed;

pub use typed::{Values, read_typed};

use super::text::needs_guard;
use crate::orbit::Epoch;
use crate::text::harmless;
use chrono::{Datelike, Timelike};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Rows held back to measure the columns of aligned text.
const MEASURED_ROWS: usize = 2000;
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned and rounded, for reading
    #[default]
    Table,
    /// With every digit
    Csv,
    /// An array of objects, with every digit
    Json,
    /// For [`read_typed`].
    #[value(skip)]
    Typed,
}

/// A column's name, and how aligned text rounds it. CSV and JSON never round.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    rounding: Rounding,
    detail: bool,
}

#[derive(Debug, Clone, Copy)]
enum Rounding {
    Significant,
    Decimals(usize),
    Day,
}

impl Column {
    /// Floats show four significant digits, and epochs whole seconds.
    pub const fn new(name: &'static str) -> Self {
        Self { name, rounding: Rounding::Significant, detail: false }
    }

    pub const fn fixed(name: &'static str, decimals: usize) -> Self {
        Self { name, rounding: Rounding::Decimals(decimals), detail: false }
    }

    /// Epochs show their date alone.
    pub const fn date(name: &'static str) -> Self {
        Self { name, rounding: Rounding::Day, detail: false }
    }

    /// Left out of aligned text where no row has a value.
    pub const fn if_filled(self) -> Self {
        Self { detail: true, ..self }
    }
}

/// One value. Numbers, text, epochs and options of them convert with `into()`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell<'a> {
    Empty,
    Bool(bool),
    Int(i64),
    /// Printed as empty unless finite.
    Float(f64),
    Text(&'a str),
    Epoch(Epoch),
}

macro_rules! cell_from {
    ($($from:ty => $make:expr,)+) => {
        $(impl<'a> From<$from> for Cell<'a> {
            fn from(value: $from) -> Self {
                $make(value)
            }
        })+
    };
}

cell_from! {
    bool => Cell::Bool,
    i64 => Cell::Int,
    u32 => |n| Cell::Int(i64::from(n)),
    u64 => |n| Cell::Int(n as i64),
    usize => |n| Cell::Int(n as i64),
    f64 => Cell::Float,
    &'a str => Cell::Text,
    &'a String => |text: &'a String| Cell::Text(text),
    Epoch => Cell::Epoch,
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::Empty, Into::into)
    }
}

/// A table being printed. It buffers by itself, and is complete only after [`Table::finish`].
pub struct Table<W: Write> {
    out: W,
    format: Format,
    columns: Vec<Column>,
    buffer: Vec<u8>,
    rows: usize,
    aligned: Aligned,
}

impl<W: Write> Table<W> {
    pub fn new(out: W, format: Format, columns: impl IntoIterator<Item = Column>) -> Self {
        let columns: Vec<_> = columns.into_iter().collect();
        let mut buffer = Vec::with_capacity(2 * BUFFER_BYTES);
        match format {
            Format::Table => {}
            Format::Csv => {
                buffer.extend(columns.iter().map(|column| column.name).collect::<Vec<_>>().join(",").bytes());
                buffer.push(b'\n');
            }
            Format::Json => buffer.push(b'['),
            Format::Typed => {
                typed::push(&mut buffer, columns.len().into());
                columns.iter().for_each(|column| typed::push(&mut buffer, column.name.into()));
            }
        }
        Self { out, format, aligned: Aligned::new(&columns), columns, buffer, rows: 0 }
    }

    /// Adds a row, with one cell for each column.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        let cells = self.columns.iter().zip(cells);
        let buffer = &mut self.buffer;
        match self.format {
            Format::Table => {
                self.aligned.hold(cells);
                if self.rows >= MEASURED_ROWS {
                    self.aligned.release(buffer);
                }
            }
            Format::Csv => {
                for (_, cell) in cells {
                    push_csv(buffer, cell);
                    buffer.push(b',');
                }
                buffer.pop();
                buffer.push(b'\n');
            }
            Format::Json => {
                buffer.extend_from_slice(if self.rows == 0 { b"\n{" } else { b",\n{" });
                for (column, cell) in cells {
                    buffer.push(b'"');
                    buffer.extend_from_slice(column.name.as_bytes());
                    buffer.extend_from_slice(b"\":");
                    push_json(buffer, cell)?;
                    buffer.push(b',');
                }
                buffer.pop();
                buffer.push(b'}');
            }
            Format::Typed => {
                let padded = cells.map(|(_, cell)| cell).chain(std::iter::repeat(Cell::Empty));
                padded.take(self.columns.len()).for_each(|cell| typed::push(buffer, cell));
            }
        }
        self.rows += 1;
        if buffer.len() >= BUFFER_BYTES {
            self.out.write_all(buffer)?;
            buffer.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.format {
            Format::Table => {
                if (1..=MEASURED_ROWS).contains(&self.rows) {
                    for (lane, column) in self.aligned.lanes.iter_mut().zip(&self.columns) {
                        lane.hidden = column.detail && !lane.filled;
                    }
                }
                self.aligned.release(&mut self.buffer);
            }
            Format::Csv | Format::Typed => {}
            Format::Json => self.buffer.extend_from_slice(b"\n]\n"),
        }
        self.out.write_all(&self.buffer)?;
        self.out.flush()
    }
}

/// Rows of aligned text that wait for their columns' widths.
struct Aligned {
    lanes: Vec<Lane>,
    held: Vec<String>,
}

#[derive(Default)]
struct Lane {
    width: usize,
    numeric: bool,
    filled: bool,
    hidden: bool,
}

impl Aligned {
    fn new(columns: &[Column]) -> Self {
        Self {
            lanes: columns
                .iter()
                .map(|column| Lane { width: column.name.len(), ..Lane::default() })
                .collect(),
            held: columns.iter().map(|column| column.name.to_owned()).collect(),
        }
    }

    fn hold<'a, 'c>(&mut self, mut cells: impl Iterator<Item = (&'c Column, Cell<'a>)>) {
        for lane in &mut self.lanes {
            let text = cells.next().map_or_else(String::new, |(column, cell)| {
                lane.numeric |= matches!(cell, Cell::Int(_) | Cell::Float(_));
                rounded(cell, column.rounding)
            });
            lane.width = lane.width.max(text.width());
            lane.filled |= !text.is_empty();
            self.held.push(text);
        }
    }

    fn release(&mut self, buffer: &mut Vec<u8>) {
        for row in self.held.chunks(self.lanes.len().max(1)) {
            for (lane, text) in self.lanes.iter().zip(row).filter(|(lane, _)| !lane.hidden) {
                let gap = lane.width - text.width();
                let before = if lane.numeric { gap } else { 0 };
                buffer.resize(buffer.len() + before, b' ');
                buffer.extend_from_slice(text.as_bytes());
                buffer.resize(buffer.len() + gap - before + 2, b' ');
            }
            while buffer.pop_if(|byte| *byte == b' ').is_some() {}
            buffer.push(b'\n');
        }
        self.held.clear();
    }
}

fn rounded(cell: Cell, rounding: Rounding) -> String {
    match (cell, rounding) {
        (Cell::Float(x), _) if !x.is_finite() => String::new(),
        (Cell::Empty, _) => String::new(),
        (Cell::Bool(yes), _) => if yes { "yes" } else { "no" }.into(),
        (Cell::Int(n), _) => n.to_string(),
        (Cell::Float(x), Rounding::Decimals(decimals)) => format!("{x:.decimals$}"),
        (Cell::Float(0.0), _) => "0".into(),
        (Cell::Float(x), _) if (1e-3..1e7).contains(&x.abs()) => {
            format!("{x:.*}", (3.0 - x.abs().log10().floor()).max(0.0) as usize)
        }
        (Cell::Float(x), _) => format!("{x:.3e}"),
        (Cell::Text(text), _) => harmless(text).into_owned(),
        (Cell::Epoch(epoch), Rounding::Day) => epoch.date(),
        (Cell::Epoch(epoch), _) => {
            iso(epoch)[..19].iter().map(|&byte| char::from(byte)).chain(['Z']).collect()
        }
    }
}

fn push_csv(buffer: &mut Vec<u8>, cell: Cell) {
    match cell {
        Cell::Bool(yes) => buffer.extend_from_slice(if yes { b"true" } else { b"false" }),
        Cell::Int(n) => buffer.extend_from_slice(itoa::Buffer::new().format(n).as_bytes()),
        Cell::Float(x) if x.is_finite() => {
            buffer.extend_from_slice(zmij::Buffer::new().format_finite(x).as_bytes())
        }
        Cell::Empty | Cell::Float(_) => {}
        Cell::Epoch(epoch) => buffer.extend_from_slice(&iso(epoch)),
        Cell::Text(text) => {
            let text = harmless(text);
            // A semicolon is quoted too, since many spreadsheets would start a new cell there.
            let quoted = text.bytes().any(|byte| matches!(byte, b',' | b'"' | b';'));
            buffer.extend(quoted.then_some(b'"'));
            buffer.extend(needs_guard(&text).then_some(b'\''));
            if quoted {
                buffer.extend_from_slice(text.replace('"', "\"\"").as_bytes());
                buffer.push(b'"');
            } else {
                buffer.extend_from_slice(text.as_bytes());
            }
        }
    }
}

fn push_json(buffer: &mut Vec<u8>, cell: Cell) -> io::Result<()> {
    match cell {
        Cell::Float(x) if x.is_finite() => push_csv(buffer, cell),
        Cell::Empty | Cell::Float(_) | Cell::Text("") => buffer.extend_from_slice(b"null"),
        Cell::Bool(_) | Cell::Int(_) => push_csv(buffer, cell),
        Cell::Text(text) => serde_json::to_writer(buffer, &harmless(text))?,
        Cell::Epoch(_) => {
            buffer.push(b'"');
            push_csv(buffer, cell);
            buffer.push(b'"');
        }
    }
    Ok(())
}

/// The same text as `Epoch`'s `Display`, without the cost of `fmt`.
fn iso(epoch: Epoch) -> [u8; 27] {
    let t = epoch.datetime();
    let mut text = *b"0000-00-00T00:00:00.000000Z";
    let date = [(0..4, t.year() as u32), (5..7, t.month()), (8..10, t.day())];
    let time =
        [(11..13, t.hour()), (14..16, t.minute()), (17..19, t.second()), (20..26, t.nanosecond() / 1000)];
    for (places, mut value) in date.into_iter().chain(time) {
        for digit in text[places].iter_mut().rev() {
            *digit = b'0' + (value % 10) as u8;
            value /= 10;
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(format: Format) -> String {
        let columns = [
            Column::new("name"),
            Column::fixed("a_km", 1),
            Column::new("epoch"),
            Column::new("note").if_filled(),
        ];
        let mut out = Vec::new();
        let mut table = Table::new(&mut out, format, columns);
        let epoch: Epoch = "2024-04-09T06:07:08.123456Z".parse().unwrap();
        table.row(["=A,\"1\"\x1b".into(), (0.1 + 0.2).into(), epoch.into(), Cell::Empty]).unwrap();
        table.row(["衛星".into(), f64::NAN.into(), Cell::Empty, Cell::Empty]).unwrap();
        table.finish().unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn csv_keeps_every_digit_and_no_formula() {
        assert_eq!(
            printed(Format::Csv),
            "name,a_km,epoch,note\n\"'=A,\"\"1\"\" \",0.30000000000000004,2024-04-09T06:07:08.123456Z,\n衛星,,,\n"
        );
    }

    #[test]
    fn json_has_numbers_and_nulls() {
        let rows: serde_json::Value = serde_json::from_str(&printed(Format::Json)).unwrap();
        assert_eq!(rows[0]["a_km"], 0.1 + 0.2);
        assert_eq!(rows[0]["name"], "=A,\"1\" ");
        assert!(rows[1]["a_km"].is_null());
    }

    #[test]
    fn text_is_aligned_and_rounded() {
        assert_eq!(
            printed(Format::Table),
            "name     a_km  epoch\n=A,\"1\"    0.3  2024-04-09T06:07:08Z\n衛星\n"
        );
    }

    #[test]
    fn long_tables_lose_no_row() {
        for format in [Format::Table, Format::Csv] {
            let mut out = Vec::new();
            let mut table = Table::new(&mut out, format, [Column::new("n")]);
            (0..30_000_i64).for_each(|n| table.row([n.into()]).unwrap());
            table.finish().unwrap();
            let text = String::from_utf8(out).unwrap();
            assert!(text.lines().skip(1).map(|line| line.trim().parse::<i64>().unwrap()).eq(0..30_000));
        }
    }
}
