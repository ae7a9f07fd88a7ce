//! Plain values that wait to be understood: a row, a header, some TLE lines, or one column of a table.

use crate::formats::read::fields::Fields;
use crate::formats::read::keys::Key;
use std::collections::HashMap;

/// What a cell costs beyond its text, while it is kept and while its table is turned into rows.
const OVERHEAD_BYTES: usize = 48;

/// Values with their labels, which in a list are empty.
#[derive(Default)]
pub(super) struct Cells {
    text: String,
    /// Of each label, and of the value after it.
    ends: Vec<(usize, usize)>,
}

impl Cells {
    pub fn push(&mut self, label: &str, value: &str) {
        self.text.extend([label, value]);
        self.ends.push((self.text.len() - value.len(), self.text.len()));
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + OVERHEAD_BYTES * self.len()
    }

    pub fn get(&self, index: usize) -> Option<(&str, &str)> {
        let &(middle, end) = self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].1);
        Some((&self.text[start..middle], &self.text[middle..end]))
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.entries().map(|(_, value)| value)
    }
}

/// A row that names each of the keys, and has no values.
pub(super) fn blank_row(keys: impl Iterator<Item = Key>) -> Fields {
    let mut row = Fields::new(0);
    keys.for_each(|key| row.set(key, ""));
    row
}

/// The rows of a table that came by columns, with their labels. Cells meet by label or, in lists, by position.
pub(super) fn rows(columns: &[(Key, Cells)], line: u64) -> impl Iterator<Item = (Fields, &str)> {
    let (mut places, mut cells) = (HashMap::new(), Vec::new());
    for (column, (_, of_column)) in columns.iter().enumerate() {
        let is_aligned =
            of_column.entries().map(|(label, _)| label).eq(columns[0].1.entries().map(|(label, _)| label));
        let mut repeats: HashMap<&str, usize> = HashMap::new();
        for (index, (label, _)) in of_column.entries().enumerate() {
            let row = if column > 0 && is_aligned {
                index
            } else {
                // Of cells with one label, as all of a list's have, the nth meets the nth.
                let (nth, next) = (repeats.entry(label).and_modify(|n| *n += 1).or_default(), places.len());
                *places.entry((label, *nth)).or_insert(next)
            };
            cells.push((row, column, index));
        }
    }
    cells.sort_unstable();
    let mut cells = cells.into_iter().peekable();
    std::iter::from_fn(move || {
        let &(row, ..) = cells.peek()?;
        let (mut fields, mut label) = (Fields::new(line), "");
        while let Some((_, column, index)) = cells.next_if(|cell| cell.0 == row) {
            let (key, of_column) = &columns[column];
            let (own_label, value) = of_column.get(index)?;
            fields.set(*key, value);
            label = own_label;
        }
        columns.iter().for_each(|(key, _)| fields.set(*key, ""));
        Some((fields, label))
    })
}
