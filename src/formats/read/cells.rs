//! Splits the lines of a table into rows and cells.
//!
//! This is done here and not by a CSV crate, so that a stray quote costs one row and not all the rest, and so that a
//! quote may follow a space.

use super::dates;
use super::decode::Text;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::io;

/// How many lines a quoted cell may run over, and how long its row may then be.
const LONGEST_CELL_LINES: usize = 20;
const LONGEST_OPEN_BYTES: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Mark(char),
    /// Any run of spaces.
    Spaces,
    /// Two spaces or more, as between the fixed columns of a report.
    Gap,
}

impl Delimiter {
    /// Those that the line has, the likeliest first.
    pub fn those_in(line: &str) -> impl Iterator<Item = Self> {
        let all = [',', ';', '\t', '|'].map(Self::Mark).into_iter().chain([Self::Spaces, Self::Gap]);
        all.filter(|delimiter| delimiter.find(line).is_some())
    }

    fn find(self, text: &str) -> Option<usize> {
        match self {
            Self::Mark(mark) => text.find(mark),
            Self::Spaces => text.find(' '),
            Self::Gap => text.find("  "),
        }
    }

    /// The character that a cell ends at.
    fn mark(self) -> char {
        if let Self::Mark(mark) = self { mark } else { ' ' }
    }
}

pub(super) trait RowTaker {
    type Error;

    /// Takes one row, unless it ends inside a quote. `ended` is false for a last line that may have been cut.
    fn take(&mut self, number: u64, line: &str, ended: bool) -> Result<bool, Self::Error>;

    fn skip(&mut self, number: u64, cause: &str) -> Result<(), Self::Error>;
}

/// Hands on each line, joined to the next ones while a quote is open.
pub(super) fn read_rows<T: RowTaker>(text: &mut Text, taker: &mut T) -> Result<io::Result<()>, T::Error> {
    let mut open: VecDeque<(u64, String)> = VecDeque::new();
    loop {
        let line = match text.line() {
            Ok(Some(line)) => line,
            other => {
                let ended = other.map(drop);
                take_held(&mut open, 0, taker)?;
                return Ok(ended);
            }
        };
        if !open.is_empty() || !taker.take(line.number, line.text, line.ended)? {
            open.push_back((line.number, line.text.to_owned()));
            take_held(&mut open, LONGEST_CELL_LINES, taker)?;
        }
    }
}

/// Takes the held lines that make whole rows, and gives up on a quote still open after `patience` lines.
fn take_held<T: RowTaker>(
    open: &mut VecDeque<(u64, String)>,
    patience: usize,
    taker: &mut T,
) -> Result<(), T::Error> {
    'rows: while let Some(&(number, _)) = open.front() {
        let mut joined = String::new();
        for count in 1..=open.len() {
            joined += &open[count - 1].1;
            if taker.take(number, &joined, true)? {
                open.drain(..count);
                continue 'rows;
            }
            joined.push('\n');
        }
        if open.len() <= patience && joined.len() < LONGEST_OPEN_BYTES {
            break;
        }
        open.pop_front();
        taker.skip(number, "a quote is opened and never closed")?;
    }
    Ok(())
}

/// A first cell may start with the mark too, as `#N/A` does.
pub(super) fn is_comment(line: &str, delimiter: Delimiter) -> bool {
    line.starts_with('#') && (line.starts_with("# ") || delimiter.find(line).is_none())
}

/// Puts together again each `9 Apr 2024 06:07:08` or `2024-04-09 06:07:08` that splitting at spaces has cut up.
pub(super) fn join_dates(cells: &mut Vec<Cow<str>>) {
    let mut joined: Vec<Cow<str>> = Vec::with_capacity(cells.len());
    for cell in cells.drain(..) {
        let whole = |words: usize| {
            let start = joined.len().checked_sub(words)?;
            let date = joined[start..].join(" ");
            let is_date = date.contains(|c: char| c == '-' || c.is_alphabetic()) && !date.contains(':');
            let text = format!("{date} {cell}");
            (is_date && dates::parse(&text, None).is_ok()).then_some((start, text))
        };
        match cell.contains(':').then(|| [1, 3].into_iter().find_map(whole)).flatten() {
            Some((start, text)) => drop(joined.splice(start.., [text.into()])),
            None => joined.push(cell),
        }
    }
    *cells = joined;
}

/// The trimmed cells of a row, or `None` if it ends inside a quote.
pub(super) fn split(line: &str, delimiter: Delimiter) -> Option<Vec<Cow<'_, str>>> {
    let mark = delimiter.mark();
    let padding = |c: char| c.is_whitespace() && (c != mark || c == ' ');
    let mut cells = Vec::with_capacity(24);
    let mut rest = line.trim_end_matches(padding);
    loop {
        rest = rest.trim_start_matches(padding);
        // A spreadsheet keeps ="00742" as text.
        let in_quotes = match rest.strip_prefix('"').or_else(|| rest.strip_prefix("=\"")) {
            Some(inside) => {
                let end = closing_quote(inside)?;
                let after = &inside[end + 1..];
                let after = if mark == ' ' { after } else { after.trim_start_matches(padding) };
                (after.is_empty() || after.starts_with(mark)).then_some((&inside[..end], after))
            }
            None => None,
        };
        let (cell, after) = match in_quotes {
            Some((cell, after)) if cell.contains('"') => (cell.replace("\"\"", "\"").into(), after),
            Some((cell, after)) => (cell.into(), after),
            // Quotes on a line of its own, with more of the row after them, were never this cell's.
            None if rest.starts_with('"') && rest.contains('\n') => return None,
            None => {
                let (cell, after) = rest.split_at(delimiter.find(rest).unwrap_or(rest.len()));
                (cell.trim_end().into(), after)
            }
        };
        cells.push(cell);
        match after.strip_prefix(mark) {
            Some(more) => rest = more,
            None => return Some(cells),
        }
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_come_out_of_their_quotes() {
        let cells = split(r#"a , "b,""c""" ,,="007", 5" disc,"x" y"#, Delimiter::Mark(',')).unwrap();
        assert_eq!(cells, ["a", "b,\"c\"", "", "007", "5\" disc", "\"x\" y"]);
        assert_eq!(split("  1   \"A B\"  2 ", Delimiter::Spaces).unwrap(), ["1", "A B", "2"]);
        assert_eq!(split("1\t\t2\t", Delimiter::Mark('\t')).unwrap(), ["1", "", "2", ""]);
        assert_eq!(split(" 1 Apr  a (km)   2", Delimiter::Gap).unwrap(), ["1 Apr", "a (km)", "2"]);
        assert_eq!(split("1,\"open", Delimiter::Mark(',')), None);
    }
}
