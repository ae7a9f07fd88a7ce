//! The table of an answer. Its cells are worded once, off the screen's thread, and then only filtered and sorted.

use super::listing::{About, Cursor};
use crate::orbit::Object;
use crate::present::Sort;
use unicode_width::UnicodeWidthStr;

/// A longer table could not be filtered within a frame. An export has every row.
pub const MOST_ROWS: usize = 10_000;

#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub title: &'static str,
    /// On a narrow screen, columns of higher rank go first. Zero is only an order to sort by.
    pub rank: u8,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// A number that is first sorted from the least up, or from the greatest down.
    Least,
    Greatest,
}

impl Column {
    pub const fn new(title: &'static str, rank: u8, kind: Kind) -> Self {
        Self { title, rank, kind }
    }

    fn first_order(&self) -> Sort {
        Sort { key: self.title, descending: self.kind == Kind::Greatest }
    }
}

#[derive(Debug, Clone)]
pub struct Cell {
    pub text: String,
    /// What it is sorted by, before its text. NaN comes last either way.
    value: f64,
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::worded(0.0, text)
    }

    pub fn worded(value: f64, text: impl ToString) -> Self {
        Self { text: if value.is_nan() { String::new() } else { text.to_string() }, value }
    }

    pub fn object(object: &Object) -> Self {
        Self::worded(object.id as f64, format_args!("{} {}", object.id, object.name))
    }

    pub fn fixed(value: f64, decimals: usize) -> Self {
        Self::worded(value, format_args!("{value:.decimals$}"))
    }

    pub fn scientific(value: f64) -> Self {
        if value == 0.0 { Self::text(0) } else { Self::worded(value, format_args!("{value:.2e}")) }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Row {
    pub cells: Vec<Cell>,
    /// What it leads to: the first, and of a pair the second too.
    pub links: Vec<About>,
    pub is_news: bool,
    /// Shown above the answer's own while the row is selected.
    pub account: Vec<(String, String)>,
}

pub struct Sheet {
    pub columns: &'static [Column],
    /// Of each column's widest cell or its title.
    pub widths: Vec<u16>,
    rows: Vec<Row>,
    /// Each row's cells in lower case.
    searched: Vec<String>,
    /// The places of the rows that pass the filter, in order.
    shown: Vec<usize>,
    pub cursor: Cursor,
    pub sort: Sort,
    pub filter_text: String,
}

impl Sheet {
    /// It starts in the order of the column at place `sorted_by`.
    pub fn new(columns: &'static [Column], rows: Vec<Row>, sorted_by: usize) -> Self {
        let widest = |(n, column): (usize, &Column)| {
            rows.iter().map(|row| row.cells[n].text.width()).fold(column.title.width(), usize::max).min(999)
        };
        let searched = |row: &Row| row.cells.iter().map(|cell| cell.text.to_lowercase() + " ").collect();
        let mut sheet = Self {
            columns,
            widths: columns.iter().enumerate().map(|column| widest(column) as u16).collect(),
            searched: rows.iter().map(searched).collect(),
            rows,
            shown: Vec::new(),
            cursor: Cursor::default(),
            sort: columns[sorted_by].first_order(),
            filter_text: String::new(),
        };
        sheet.arrange();
        sheet
    }

    /// How many rows pass the filter, and how many there are.
    pub fn counts(&self) -> (usize, usize) {
        (self.shown.len(), self.rows.len())
    }

    pub fn row(&self, place: usize) -> Option<&Row> {
        self.shown.get(place).map(|&n| &self.rows[n])
    }

    pub fn selected(&self) -> Option<&Row> {
        self.row(self.cursor.at)
    }

    /// A row must have every word, and none that is written after a minus. Clearing it keeps the selection.
    pub fn set_filter(&mut self, text: &str) {
        if text.trim() != self.filter_text {
            self.filter_text = text.trim().into();
            let kept = self.shown.get(self.cursor.at).copied().filter(|_| self.filter_text.is_empty());
            self.arrange();
            self.cursor.at = self.shown.iter().position(|&n| Some(n) == kept).unwrap_or(0);
        }
    }

    /// Asking for the present order again reverses it.
    pub fn sort_by(&mut self, title: &'static str) {
        if self.sort.key == title {
            self.sort.descending ^= true;
        } else if let Some(column) = self.columns.iter().find(|column| column.title == title) {
            self.sort = column.first_order();
        }
        self.arrange();
        self.cursor.at = 0;
    }

    fn arrange(&mut self) {
        let filter = self.filter_text.to_lowercase();
        let passes = |&n: &usize| {
            filter.split_whitespace().all(|word| match word.strip_prefix('-') {
                Some(unwanted) => unwanted.is_empty() || !self.searched[n].contains(unwanted),
                None => self.searched[n].contains(word),
            })
        };
        self.shown = (0..self.rows.len()).filter(passes).collect();
        let column = self.columns.iter().position(|column| column.title == self.sort.key).unwrap_or(0);
        self.shown.sort_by(|&one, &other| {
            let [one, other] = [one, other].map(|n| &self.rows[n].cells[column]);
            let order = one.value.total_cmp(&other.value).then_with(|| one.text.cmp(&other.text));
            let order = if self.sort.descending { order.reverse() } else { order };
            one.value.is_nan().cmp(&other.value.is_nan()).then(order)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_value_with_the_unknown_last_and_words_filter() {
        const COLUMNS: [Column; 2] = [Column::new("Name", 1, Kind::Text), Column::new("km", 1, Kind::Least)];
        let row = |(name, km)| Row { cells: vec![Cell::text(name), Cell::fixed(km, 0)], ..Row::default() };
        let rows = [("A DEB", 10.0), ("B DEB", f64::NAN), ("C R/B", 9.0)].map(row);
        let mut sheet = Sheet::new(&COLUMNS, rows.into(), 1);
        assert_eq!(sheet.shown, [2, 0, 1]);
        sheet.sort_by("km");
        assert_eq!(sheet.shown, [0, 2, 1]);
        sheet.set_filter("deb -10");
        assert_eq!(sheet.shown, [1]);
        sheet.set_filter("");
        assert_eq!((sheet.counts(), sheet.cursor.at), ((3, 3), 2));
    }
}
