//! Measures an OpenDocument spreadsheet before the library expands it in memory.
//!
//! A few bytes can repeat a cell a billion times, so the size of the file says nothing.

use super::{Result, past_the_limit};
use crate::formats::read::MOST_HELD_BYTES;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::io::BufRead;

/// What the library keeps for a cell beyond its text: a value and a formula.
const CELL_BYTES: f64 = 56.0;

/// Counts are floats, which no repeat can overflow.
#[derive(Default)]
struct Extent {
    /// The rows and columns that have been passed.
    rows: f64,
    columns: f64,
    /// Up to the last cell that holds anything. Programs end each sheet with a million empty rows.
    height: f64,
    width: f64,
}

pub(super) fn check_size(content: impl BufRead) -> Result<()> {
    let mut reader = Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut sheet) = (Vec::new(), Extent::default());
    let (mut bytes, mut row_repeats, mut cell_repeats) = (0.0, 1.0, 1.0);
    loop {
        buffer.clear();
        let text_bytes = match reader.read_event_into(&mut buffer)? {
            Event::Eof => return Ok(()),
            Event::Start(element) => match element.name().into_inner() {
                "table:table" => {
                    bytes += std::mem::take(&mut sheet).bytes();
                    continue;
                }
                "table:table-row" => {
                    row_repeats = repeats(&element, "table:number-rows-repeated");
                    (sheet.rows, sheet.columns) = (sheet.rows + row_repeats, 0.0);
                    continue;
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    cell_repeats = repeats(&element, "table:number-columns-repeated");
                    sheet.columns += cell_repeats;
                    let holds = |name: &str| name.starts_with("office:") || name == "table:formula";
                    let values = element.attributes().flatten().filter(|value| holds(value.key.into_inner()));
                    let Some(length) = values.map(|value| value.value.len()).max() else { continue };
                    (sheet.height, sheet.width) = (sheet.rows, sheet.width.max(sheet.columns));
                    length as f64
                }
                "text:s" => repeats(&element, "text:c"),
                _ => 1.0,
            },
            Event::Text(text) => text.trim().len() as f64,
            Event::CData(text) => text.len() as f64,
            Event::GeneralRef(_) => 1.0,
            Event::End(element) if element.name().into_inner() == "table:table" => {
                (row_repeats, cell_repeats) = (1.0, 1.0);
                continue;
            }
            _ => continue,
        };
        bytes += text_bytes * row_repeats * cell_repeats;
        if bytes + sheet.bytes() > MOST_HELD_BYTES as f64 {
            return Err(past_the_limit().into());
        }
    }
}

impl Extent {
    fn bytes(&self) -> f64 {
        self.height * self.width * CELL_BYTES
    }
}

fn repeats(element: &BytesStart, name: &str) -> f64 {
    let given = element.try_get_attribute(name).ok().flatten();
    given.and_then(|given| given.value.parse::<u64>().ok()).map_or(1.0, |count| count.max(1) as f64)
}
