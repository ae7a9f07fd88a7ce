//! CelesTrak's SATCAT in its old fixed columns (celestrak.org/satcat/satcat-format.php).

use super::conventions::Rows;
use super::decode::Text;
use super::fields::Fields;
use super::keys::{Field, Key};
use super::values::{catalogue_number, designator};
use super::{Flow, quoted};
use std::io;
use std::ops::Range;

const COLUMNS: [(Field, Range<usize>); 7] = [
    (Field::Designator, 0..11),
    (Field::Number, 13..18),
    (Field::Name, 23..47),
    (Field::Launched, 56..66),
    (Field::Decayed, 75..85),
    (Field::Rcs, 119..127),
    (Field::OperationalStatus, 21..22),
];
const PAYLOAD_FLAG: Range<usize> = 20..21;

pub(super) fn is_row(line: &str) -> bool {
    line.len() >= 66
        && line.get(..13).is_some_and(|start| start.ends_with("  ") && designator(start).is_some())
        && line.get(13..18).and_then(catalogue_number).is_some()
}

pub(super) fn read(text: &mut Text, rows: &mut Rows) -> Flow<io::Result<()>> {
    loop {
        let line = match text.line() {
            Ok(Some(line)) => line,
            other => return Ok(other.map(drop)),
        };
        if !is_row(line.text) {
            if !line.text.trim().is_empty() {
                rows.sink.skip(line.number, format!("{} is not a row of the SATCAT", quoted(line.text)))?;
            }
            continue;
        }
        let cell = |columns: Range<usize>| {
            line.text.chars().take(columns.end).skip(columns.start).collect::<String>()
        };
        let mut row = Fields::new(line.number);
        let mut set = |field, value: &str| row.set(Key::certain(field), value);
        COLUMNS.into_iter().for_each(|(field, columns)| set(field, &cell(columns)));
        // This format flags payloads only; the other types are words in the name.
        let name = cell(COLUMNS[2].1.clone());
        let says = |word| name.split([' ', '(', '[']).any(|found| found == word);
        let flagged = (cell(PAYLOAD_FLAG) == "*").then_some("PAY");
        set(
            Field::ObjectType,
            flagged.or_else(|| ["DEB", "R/B"].into_iter().find(|&word| says(word))).unwrap_or_default(),
        );
        rows.push(row)?;
    }
}
