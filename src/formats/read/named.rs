//! Small tables whose columns their readers find by name: break-ups, verdicts and space weather.

use super::cells::{self, Delimiter, RowTaker, split};
use super::dates;
use super::decode::Text;
use crate::formats::text::unguarded;
use crate::orbit::Epoch;
use std::convert::Infallible;
use std::io;

/// A row's line, and why it cannot be used.
pub type Skipped = (u64, String);

/// Whether a header, given as its [`squeezed`] names, is that of the table that is sought.
pub type IsHeader = fn(&[String]) -> bool;

pub struct NamedRow<'a> {
    names: &'a [String],
    cells: Vec<&'a str>,
}

impl NamedRow<'_> {
    /// The cell under the first of these names that the header has. Empty if it has none.
    pub fn cell(&self, names: &[&str]) -> &str {
        let column = names.iter().find_map(|name| self.names.iter().position(|own| own == name));
        column.and_then(|column| self.cells.get(column)).copied().unwrap_or_default()
    }

    /// Fails for a row that has lost its last cells, where they cannot be taken as empty.
    #[cfg(feature = "cli")]
    pub fn require_all_cells(&self) -> Result<(), String> {
        let (found, expected) = (self.cells.len(), self.names.len());
        if found < expected {
            Err(format!("the row has {found} cells and the header {expected}"))
        } else {
            Ok(())
        }
    }
}

pub struct NamedTable<T> {
    pub rows: Vec<T>,
    pub skipped: Vec<Skipped>,
}

/// In lower case, and with letters and digits alone.
pub fn squeezed(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "").to_ascii_lowercase()
}

/// Hands on each line of a text in any usual encoding, with its number.
pub fn for_each_line(bytes: &[u8], mut take: impl FnMut(u64, &str)) -> io::Result<()> {
    let mut input = bytes;
    let mut text = Text::new(&mut input, &bytes[..bytes.len().min(512)], None);
    while let Some(line) = text.line()? {
        take(line.number, line.text);
    }
    Ok(())
}

/// Whether one of the lines is the header.
#[cfg(feature = "cli")]
pub fn has_header(bytes: &[u8], is_header: IsHeader) -> bool {
    let mut found = false;
    for_each_line(bytes, |_, line| found |= header_in(line, is_header).is_some()).is_ok() && found
}

/// What `read` makes of each row under a header, or `None` if there is no header. Titles, comments, empty rows and
/// repeated headers are passed over.
pub fn read_table<T>(
    bytes: &[u8],
    is_header: IsHeader,
    read: impl Fn(&NamedRow) -> Result<T, String>,
) -> io::Result<Option<NamedTable<T>>> {
    let table = NamedTable { rows: Vec::new(), skipped: Vec::new() };
    let (mut input, mut reader) = (bytes, Reader { is_header, read, header: None, table });
    let Ok(ended) =
        cells::read_rows(&mut Text::new(&mut input, &bytes[..bytes.len().min(512)], None), &mut reader);
    ended.map(|()| reader.header.map(|_| reader.table))
}

/// A reader for the dates under one of these names, which one such as 25/04/2024 settles for all.
pub fn date_reader(
    bytes: &[u8],
    is_header: IsHeader,
    names: &[&str],
) -> impl Fn(&str) -> Option<Epoch> + use<> {
    let column = read_table(bytes, is_header, |row| Ok(row.cell(names).to_owned()));
    dates::reader_for(&column.ok().flatten().map(|column| column.rows).unwrap_or_default())
}

fn header_in(line: &str, is_header: IsHeader) -> Option<(Delimiter, Vec<String>)> {
    // The words of a title must not pass for names.
    Delimiter::those_in(line).filter(|&delimiter| delimiter != Delimiter::Spaces).find_map(|delimiter| {
        let names: Vec<String> = split(line, delimiter)?.iter().map(|name| squeezed(name)).collect();
        is_header(&names).then_some((delimiter, names))
    })
}

struct Reader<T, F> {
    is_header: IsHeader,
    read: F,
    header: Option<(Delimiter, Vec<String>)>,
    table: NamedTable<T>,
}

impl<T, F: Fn(&NamedRow) -> Result<T, String>> RowTaker for Reader<T, F> {
    type Error = Infallible;

    fn skip(&mut self, number: u64, cause: &str) -> Result<(), Infallible> {
        self.table.skipped.push((number, cause.into()));
        Ok(())
    }

    fn take(&mut self, number: u64, line: &str, _: bool) -> Result<bool, Infallible> {
        let Some((delimiter, names)) = &self.header else {
            self.header = header_in(line, self.is_header);
            return Ok(true);
        };
        if cells::is_comment(line, *delimiter) {
            return Ok(true);
        }
        let Some(cells) = split(line, *delimiter) else { return Ok(false) };
        if !line.contains(char::is_alphanumeric) {
            return Ok(true);
        }
        let row = if cells.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
            let counts = format!("the row has {} cells and the header {}", cells.len(), names.len());
            Err(format!("{counts}; put quotes around a cell that holds the separator"))
        } else {
            (self.read)(&NamedRow { names, cells: cells.iter().map(|cell| unguarded(cell)).collect() })
        };
        match row.map_err(|cause| header_in(line, self.is_header).ok_or(cause)) {
            Ok(row) => self.table.rows.push(row),
            Err(Ok(header)) => self.header = Some(header),
            Err(Err(cause)) => self.skip(number, &cause)?,
        }
        Ok(true)
    }
}
