//! Cells as tagged bytes, from which any printed table can be had as typed columns. The bytes never leave the process.

use super::Cell;
use crate::orbit::Epoch;
use std::mem::discriminant;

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

impl Values {
    /// Room for cells like `sample`. `is_mixed` says that some are of another kind, or empty.
    fn like(sample: Cell, is_mixed: bool, rows: usize) -> Self {
        match sample {
            Cell::Text(_) => Self::Text(Vec::with_capacity(rows)),
            Cell::Epoch(_) => Self::Epoch(Vec::with_capacity(rows)),
            Cell::Int(_) if !is_mixed => Self::Int(Vec::with_capacity(rows)),
            Cell::Bool(_) if !is_mixed => Self::Bool(Vec::with_capacity(rows)),
            _ => Self::Float(Vec::with_capacity(rows)),
        }
    }

    fn push(&mut self, cell: Cell) {
        match (self, cell) {
            (Self::Bool(values), _) => values.push(cell == Cell::Bool(true)),
            (Self::Int(values), Cell::Int(n)) => values.push(n),
            (Self::Int(values), _) => values.push(0),
            (Self::Float(values), Cell::Float(x)) => values.push(x),
            (Self::Float(values), Cell::Int(n)) => values.push(n as f64),
            (Self::Float(values), Cell::Bool(yes)) => values.push(u8::from(yes).into()),
            (Self::Float(values), _) => values.push(f64::NAN),
            (Self::Epoch(values), Cell::Epoch(epoch)) => values.push(Some(epoch)),
            (Self::Epoch(values), _) => values.push(None),
            (Self::Text(values), _) => values.push(text(cell).into()),
        }
    }
}

/// The named columns of what was written in [`super::Format::Typed`]: their number, their names, and then the rows.
pub fn read_typed(mut bytes: &[u8]) -> Vec<(String, Values)> {
    let Some(Cell::Int(width)) = pop(&mut bytes) else { return Vec::new() };
    let names: Vec<&str> = (0..width).filter_map(|_| pop(&mut bytes)).map(text).collect();
    let cells = || {
        let mut rest = bytes;
        (0..names.len()).cycle().zip(std::iter::from_fn(move || pop(&mut rest)))
    };
    // A first pass finds each column's type, so that the cells are never held as such.
    let mut kinds = vec![(Cell::Empty, false, 0); names.len()];
    for (place, cell) in cells() {
        let (sample, is_mixed, rows) = &mut kinds[place];
        if matches!(sample, Cell::Empty) {
            *sample = cell;
        }
        *is_mixed |= matches!(cell, Cell::Empty) || discriminant(sample) != discriminant(&cell);
        *rows += 1;
    }
    let column = |(&name, (sample, is_mixed, rows)): (&&str, _)| {
        let sample = if sample == Cell::Empty { usual(name) } else { sample };
        (name.to_owned(), Values::like(sample, is_mixed, rows))
    };
    let mut columns: Vec<_> = names.iter().zip(kinds).map(column).collect();
    cells().for_each(|(place, cell)| columns[place].1.push(cell));
    columns
}

fn text(cell: Cell<'_>) -> &str {
    if let Cell::Text(text) = cell { text } else { "" }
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
