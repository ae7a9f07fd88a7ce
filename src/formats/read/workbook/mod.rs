//! Workbooks. Each sheet is written out as tab-separated text, a row a line, and then read like any other file.

mod ods;
mod sheet;

pub(super) use sheet::UNCOMPUTED;

use super::{Event, Flow, MOST_HELD_BYTES, Note, Outcome, ReadError, Sink, Stop, detect};
use crate::text::harmless;
use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use sheet::Sheet;
use std::error::Error;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader};
use zip::ZipArchive;

type Archive = ZipArchive<BufReader<File>>;
type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Debug, Clone, Copy)]
pub(super) enum Format {
    Xlsx,
    Ods,
}

impl Format {
    pub fn of(archive: &Archive) -> Option<Self> {
        let parts = [("xl/workbook.xml", Self::Xlsx), ("content.xml", Self::Ods)];
        parts.into_iter().find_map(|(part, format)| archive.index_for_name(part).map(|_| format))
    }
}

enum Workbook {
    /// With whether it asks to be calculated when it is opened.
    Xlsx(Box<Xlsx<BufReader<File>>>, bool),
    Ods(Box<Ods<BufReader<File>>>),
}

impl Workbook {
    fn open(mut archive: Archive, format: Format) -> Result<Self> {
        Ok(match format {
            Format::Xlsx => {
                let awaits = awaits_calculation(BufReader::new(archive.by_name("xl/workbook.xml")?))?;
                Self::Xlsx(Box::new(Xlsx::new(archive.into_inner())?), awaits)
            }
            Format::Ods => {
                ods::check_size(BufReader::new(archive.by_name("content.xml")?))?;
                Self::Ods(Box::new(Ods::new(archive.into_inner())?))
            }
        })
    }

    /// Each with whether it is hidden.
    fn sheet_names(&self) -> Vec<(String, bool)> {
        let sheets = match self {
            Self::Xlsx(book, _) => book.sheets_metadata(),
            Self::Ods(book) => book.sheets_metadata(),
        };
        sheets
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
            .collect()
    }

    fn write(&mut self, name: &str, sheet: &mut Sheet) -> Result<()> {
        match self {
            // Cell by cell, since a range would fill the whole rectangle up to the farthest stray cell.
            Self::Xlsx(book, awaits_calculation) => {
                let mut cells = book.worksheet_cells_reader(name)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata()? {
                    let value = Data::from(cell.value);
                    let is_uncomputed =
                        *awaits_calculation && cell.formula.is_some() && is_placeholder(&value);
                    sheet.put(
                        cell.pos,
                        &if is_uncomputed { Data::String(UNCOMPUTED.into()) } else { value },
                    )?;
                }
            }
            Self::Ods(book) => {
                let range = book.worksheet_range(name)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    sheet.put((top + row as u32, left + column as u32), value)?;
                }
            }
        }
        Ok(())
    }
}

/// Libraries that write formulas and cannot compute them set this mark, and a spreadsheet program takes it off.
fn awaits_calculation(workbook: impl BufRead) -> Result<bool> {
    use quick_xml::events::Event::{Empty, Eof, Start};
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(workbook), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Start(element) | Empty(element) if element.local_name().into_inner() == "calcPr" => {
                let mark = element.try_get_attribute("fullCalcOnLoad")?;
                return Ok(mark.is_some_and(|mark| matches!(&*mark.value, "1" | "true")));
            }
            Eof => return Ok(false),
            _ => {}
        }
    }
}

/// What those libraries write for a formula's value.
fn is_placeholder(value: &Data) -> bool {
    match value {
        Data::Empty | Data::Int(0) => true,
        Data::Float(number) => *number == 0.0,
        Data::DateTime(instant) => instant.as_f64() == 0.0,
        _ => false,
    }
}

/// A sheet that gives no record, like one of notes or totals, earns a warning unless all are so.
pub(super) fn read(archive: Archive, format: Format, sink: &mut Sink) -> Flow {
    let mut book = Workbook::open(archive, format).map_err(|error| unreadable(sink, error))?;
    let (book_name, records_before) = (sink.name.clone(), sink.records);
    let (mut passed_over, mut room_bytes) = (Vec::<ReadError>::new(), MOST_HELD_BYTES);
    for (name, is_hidden) in book.sheet_names() {
        let place = format!("{book_name}/{}", harmless(&name));
        if is_hidden {
            let cause = "the sheet is hidden, and was left out; unhide it to have it read".into();
            sink.send(Event::Note(Note { outcome: Outcome::Remark, place, cause }))?;
            continue;
        }
        let mut sheet = Sheet::new(&mut room_bytes).map_err(|error| unreadable(sink, error))?;
        let written = book.write(&name, &mut sheet).and_then(|()| Ok(sheet.finish()?));
        let Some(mut text) = written.map_err(|error| unreadable(sink, error))? else { continue };
        (sink.name, sink.is_in_sheet) = (place, true);
        let records = sink.records;
        match detect::read(&mut text, sheet::BYTE_ORDER_MARK.as_bytes(), sink) {
            Err(Stop::Refused(error)) if sink.records == records => passed_over.push(error),
            other => other?,
        }
        (sink.name, sink.is_in_sheet) = (book_name.clone(), false);
    }
    if sink.records == records_before {
        // The sheet that came nearest to being data has the most useful complaint.
        let nearest = passed_over.into_iter().min_by_key(|error| error.is_not_data);
        return Err(nearest.map_or_else(|| sink.not_data("the workbook is empty"), Stop::Refused));
    }
    passed_over.into_iter().try_for_each(|ReadError { place, cause, .. }| {
        sink.send(Event::Note(Note { outcome: Outcome::Skipped, place, cause }))
    })
}

pub(super) fn unreadable(sink: &Sink, cause: impl Display) -> Stop {
    let cause: String = harmless(&cause.to_string()).chars().take(160).collect();
    sink.refuse(0, format!("the workbook cannot be read ({cause}); save the sheet as CSV"))
}

pub(super) fn too_large(sink: &Sink) -> Stop {
    unreadable(sink, past_the_limit())
}

fn past_the_limit() -> String {
    format!("it unpacks past the limit of {} MiB", MOST_HELD_BYTES >> 20)
}
