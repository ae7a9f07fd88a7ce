//! Writes a sheet's cells to a temporary file, as text in which row n is line n.

use super::past_the_limit;
use crate::formats::read::tle_text::LINE_SEPARATOR;
use calamine::{Data, ExcelDateTime};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

/// It settles the encoding, whatever `--encoding` says of other files.
pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";
/// Stands for the value of a formula that has none.
pub(in crate::formats::read) const UNCOMPUTED: &str = "=uncomputed";
/// 9999-12-31, the last day that a spreadsheet knows.
const LAST_DAY: f64 = 2_958_465.0;
const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;

pub(super) struct Sheet<'a> {
    out: BufWriter<File>,
    /// What the workbook's sheets may yet come to. A short file can repeat a long text in many cells.
    room_bytes: &'a mut usize,
    /// The row and column of the last cell.
    last: Option<(u32, u32)>,
    last_column: u32,
}

impl<'a> Sheet<'a> {
    pub fn new(room_bytes: &'a mut usize) -> io::Result<Self> {
        let mut out = BufWriter::new(tempfile::tempfile()?);
        out.write_all(BYTE_ORDER_MARK.as_bytes())?;
        Ok(Self { out, room_bytes, last: None, last_column: 0 })
    }

    pub fn put(&mut self, (row, column): (u32, u32), value: &Data) -> io::Result<()> {
        let text = text(value);
        if text.is_empty() {
            return Ok(());
        } else if self.last >= Some((row, column)) {
            return Err(io::Error::other("its cells are out of order"));
        }
        let (last_row, mut at) = self.last.unwrap_or_default();
        if row > last_row {
            self.end_rows(row - last_row)?;
            at = 0;
        }
        self.write("\t", column - at)?;
        (self.last, self.last_column) = (Some((row, column)), self.last_column.max(column));
        self.write(&text, 1)
    }

    /// `None` for a sheet with nothing in it.
    pub fn finish(mut self) -> io::Result<Option<File>> {
        self.end_rows(1)?;
        let mut file = self.out.into_inner()?;
        file.rewind()?;
        Ok(self.last.map(|_| file))
    }

    /// A row gets its empty last cells, so that it does not look cut short.
    fn end_rows(&mut self, count: u32) -> io::Result<()> {
        self.write("\t", self.last.map_or(0, |(_, column)| self.last_column - column))?;
        self.write("\n", count)
    }

    fn write(&mut self, text: &str, times: u32) -> io::Result<()> {
        let room = self.room_bytes.checked_sub(text.len().saturating_mul(times as usize));
        *self.room_bytes = room.ok_or_else(|| io::Error::other(past_the_limit()))?;
        (0..times).try_for_each(|_| self.out.write_all(text.as_bytes()))
    }
}

fn text(value: &Data) -> String {
    match value {
        Data::String(text) => {
            let text = text.trim().replace(['\n', '\r'], LINE_SEPARATOR.encode_utf8(&mut [0; 4]));
            let needs_quotes = text.contains('\t') || text.starts_with('"') || text.starts_with("=\"");
            if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
        }
        Data::DateTime(instant) => date_or_time(instant),
        // OpenDocument writes a time of day as PT06H07M08S.
        Data::DurationIso(time) => {
            time.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":")
        }
        other => other.to_string(),
    }
}

/// To the millisecond, which is all that a spreadsheet shows or keeps through an edit.
fn date_or_time(instant: &ExcelDateTime) -> String {
    let days = instant.as_f64();
    if (0.0..1.0).contains(&days) {
        let millis = (days * MILLISECONDS_PER_DAY).round() as u32;
        let seconds = millis / 1000;
        format!("{:02}:{:02}:{:02}.{:03}", seconds / 3600, seconds / 60 % 60, seconds % 60, millis % 1000)
    } else if (1.0..LAST_DAY).contains(&days) && !instant.is_duration() {
        let (year, month, day, hour, minute, second, millis) = instant.to_ymd_hms_milli();
        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{millis:03}")
    } else {
        days.to_string()
    }
}
