//! TLE lines that come as text inside a cell or a JSON string.

use super::fields::Fields;
use super::keys::{Field, Key};
use super::tle::{self, WIDTH};
use super::tle_file::{buried_line, line_index};

/// What stands for a line break inside a workbook's cell, whose row must stay one line.
pub(super) const LINE_SEPARATOR: char = '\u{2028}';
/// A text this short, such as a flag or a source's name, was never meant as lines.
const SHORTEST_BYTES: usize = 30;

/// The sets in a run of texts, each with the name that stood before it. A line without its partner is a set too,
/// so that it is skipped aloud.
pub(super) fn sets<'a>(texts: impl Iterator<Item = &'a str>, line: u64) -> impl Iterator<Item = Fields> {
    let index_of = |text: &str| line_index(text).filter(|_| text.len() >= SHORTEST_BYTES);
    let mut texts = texts.flat_map(lines).peekable();
    std::iter::from_fn(move || {
        let mut name = None;
        while let Some(text) = texts.next_if(|text| index_of(text).is_none()) {
            name = Some(text).filter(|text| text.contains(char::is_alphabetic)).or(name);
        }
        let (mut set, _) = (Fields::new(line), texts.peek()?);
        name.into_iter().for_each(|name| set.set(Key::certain(Field::Line0), name));
        for (index, field) in [Field::Line1, Field::Line2].into_iter().enumerate() {
            let text = texts.next_if(|text| index_of(text) == Some(index));
            set.set(Key::certain(field), text.unwrap_or_default());
        }
        Some(set)
    })
}

pub(super) fn has_a_line(text: &str) -> bool {
    text.len() >= 2 * SHORTEST_BYTES
        && lines(text).any(|line| (0..2).any(|index| tle::is_aligned(line, index)))
}

/// A row for each set in its `tle` field, or the row as it is where there is none.
pub(super) fn expanded(mut row: Fields) -> Vec<Fields> {
    let mut sets: Vec<_> = sets(std::iter::once(row.raw(Field::Tle)), row.line).collect();
    if sets.is_empty() {
        if row.get(Field::Tle).is_some_and(|text| text.len() < SHORTEST_BYTES) {
            row.remove(Field::Tle);
        }
        return vec![row];
    }
    row.remove(Field::Tle);
    // The row's name and type are not those of several objects.
    let number = |set: &Fields| set.raw(Field::Line1).get(..7).map(str::to_owned);
    if sets.iter().all(|set| number(set) == number(&sets[0])) {
        sets.iter_mut().for_each(|set| set.absorb(&row));
    }
    sets
}

/// Lines may be parted by a break, by a break's escape that was escaped again, or only by a space or a bar.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let broken = text.split(['\n', '\r', LINE_SEPARATOR]).flat_map(|part| part.split("\\n"));
    broken.flat_map(|part| unjoined(part.trim_end_matches("\\r"))).filter(|line| !line.is_empty())
}

/// The text in pieces, cut around each line that its checksum vouches for.
fn unjoined(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match buried_line(rest) {
            _ if rest.is_empty() => return None,
            Some(0) => WIDTH,
            found => found.unwrap_or(rest.len()),
        };
        let (piece, after) = rest.split_at(length);
        rest = after;
        Some(piece.trim_matches(|c: char| c.is_whitespace() || matches!(c, '|' | ';' | ',')))
    })
}
