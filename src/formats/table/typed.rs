//! Cells as tagged bytes, from which any printed table can be had as typed columns. The bytes never leave the process.

use super::Cell;
use crate::orbit::Epoch;

const EMPTY: u8 = 0;
const BOOL: u8 = 1;
const INT: u8 = 2;
const FLOAT: u8 = 3;
const EPOCH: u8 = 4;
const TEXT: u8 = 5;

/// A tag and eight bytes. Those of a text give its length, and the text follows.
pub(super) fn push(buffer: &mut Vec<u8>, cell: Cell) {
    let (tag, bits, text) = match cell {
        Cell::Bool(yes) => (BOOL, yes.into(), ""),
        Cell::Int(n) => (INT, n as u64, ""),
        Cell::Float(x) => (FLOAT, if x.is_finite() { x } else { f64::NAN }.to_bits(), ""),
        Cell::Epoch(epoch) => (EPOCH, epoch.unix_micros() as u64, ""),
        Cell::Text(text) => (TEXT, text.len() as u64, text),
        Cell::Empty => (EMPTY, 0, ""),
    };
    buffer.push(tag);
    buffer.extend_from_slice(&bits.to_le_bytes());
    buffer.extend_from_slice(text.as_bytes());
}

fn pop<'a>(bytes: &mut &'a [u8]) -> Option<Cell<'a>> {
    let tag = *bytes.split_off_first()?;
    let bits = u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
    Some(match tag {
        BOOL => Cell::Bool(bits != 0),
        INT => Cell::Int(bits as i64),
        FLOAT => Cell::Float(f64::from_bits(bits)),
        EPOCH => Cell::Epoch(Epoch::from_unix_micros(bits as i64)),
        TEXT => Cell::Text(std::str::from_utf8(bytes.split_off(..bits as usize)?).ok()?),
        _ => Cell::Empty,
    })
}

/// One column.
#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    /// Without gaps.
    Bool(Vec<bool>),
    /// Without gaps.
    Int(Vec<i64>),
    /// NaN in a gap. Whole numbers and truths that have gaps come so too.
    Float(Vec<f64>),
    /// `None` in a gap.
    Epoch(Vec<Option<Epoch>>),
    /// Empty in a gap.
    Text(Vec<String>),
}

/// The named columns of what was written in [`super::Format::Typed`]: their number, their names, and then the rows.
pub fn read_typed(mut bytes: &[u8]) -> Vec<(String, Values)> {
    let mut cells = std::iter::from_fn(|| pop(&mut bytes));
    let Some(Cell::Int(width)) = cells.next() else { return Vec::new() };
    let mut columns: Vec<_> =
        cells.by_ref().take(width as usize).map(|name| (text(&name), Vec::new())).collect();
    for (place, cell) in (0..columns.len()).cycle().zip(cells) {
        columns[place].1.push(cell);
    }
    columns
        .into_iter()
        .map(|(name, cells)| (values(&name, &cells), name))
        .map(|(values, name)| (name, values))
        .collect()
}

fn text(cell: &Cell) -> String {
    if let Cell::Text(text) = cell { (*text).into() } else { String::new() }
}

fn values(name: &str, cells: &[Cell]) -> Values {
    let number = |cell: &Cell| match *cell {
        Cell::Bool(yes) => u8::from(yes).into(),
        Cell::Int(n) => n as f64,
        Cell::Float(x) => x,
        _ => f64::NAN,
    };
    let whole = |cell: &Cell| if let Cell::Int(n) = *cell { Some(n) } else { None };
    let truth = |cell: &Cell| if let Cell::Bool(yes) = *cell { Some(yes) } else { None };
    let epoch = |cell: &Cell| if let Cell::Epoch(epoch) = *cell { Some(epoch) } else { None };
    let without_gaps =
        match cells.iter().copied().find(|&cell| cell != Cell::Empty).unwrap_or_else(|| usual(name)) {
            Cell::Text(_) => Some(Values::Text(cells.iter().map(text).collect())),
            Cell::Epoch(_) => Some(Values::Epoch(cells.iter().map(epoch).collect())),
            Cell::Int(_) => cells.iter().map(whole).collect::<Option<_>>().map(Values::Int),
            Cell::Bool(_) => cells.iter().map(truth).collect::<Option<_>>().map(Values::Bool),
            Cell::Float(_) | Cell::Empty => None,
        };
    without_gaps.unwrap_or_else(|| Values::Float(cells.iter().map(number).collect()))
}

/// What a column with no value at all would hold, by the last word of its name, so that its type does not depend on the data.
fn usual(name: &str) -> Cell<'static> {
    match (name, name.rsplit('_').next().unwrap_or(name)) {
        ("computed" | "intact" | "in_last_run" | "in_orbit" | "misfiled" | "other_launch", _) => {
            Cell::Bool(false)
        }
        ("element_sets" | "presumed_down" | "rank" | "size" | "unknown", _) | (_, "id") => Cell::Int(0),
        (_, "after" | "before" | "date" | "earliest" | "epoch" | "judged" | "latest" | "tca") => {
            Cell::Epoch(Epoch::J2000)
        }
        (
            _,
            "author" | "cause" | "designator" | "evidence" | "flags" | "ids" | "kind" | "launch" | "method"
            | "name",
        )
        | (
            _,
            "note" | "presence" | "quality" | "reason" | "resonance" | "size" | "source" | "status" | "type",
        ) => Cell::Text(""),
        _ => Cell::Empty,
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Column, Format, Table};
    use super::*;

    #[test]
    fn columns_keep_their_values_and_blank_ones_a_type() {
        let mut out = Vec::new();
        let names = ["object_id", "family_id", "name", "breakup_epoch", "misfiled", "launch"];
        let mut table = Table::new(&mut out, Format::Typed, names.map(Column::new));
        table.row([i64::MAX.into(), 3_i64.into(), "衛星".into(), Cell::Empty, true.into()]).unwrap();
        table
            .row([(-1_i64).into(), Cell::Empty, Cell::Empty, Cell::Empty, false.into(), Cell::Empty])
            .unwrap();
        table.finish().unwrap();
        let (found, columns): (Vec<_>, Vec<_>) = read_typed(&out).into_iter().unzip();
        assert_eq!(found, names);
        assert_eq!(
            format!("{columns:?}"),
            r#"[Int([9223372036854775807, -1]), Float([3.0, NaN]), Text(["衛星", ""]), Epoch([None, None]), Bool([true, false]), Text(["", ""])]"#
        );
    }
}
