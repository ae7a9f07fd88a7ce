//! Finds the pairs of TLE lines in a text, and their names, among whatever else it holds.

use super::decode::Text;
use super::tle::{self, WIDTH};
use super::values::{self, catalogue_number, plain};
use super::{Flow, Outcome, Sink, quoted};
use std::borrow::Cow;
use std::io;

/// A longer line is prose.
const LONGEST_BARE_NAME: usize = 80;

/// Whether it is surely line 1 or 2 of a set.
pub(super) fn is_whole_line(line: &str) -> bool {
    line.len() >= 50 && line_index(trimmed(line)).is_some() && !line.contains([',', ';', ':'])
}

pub(super) fn read(text: &mut Text, sink: &mut Sink) -> Flow<io::Result<()>> {
    let mut reader = Reader::default();
    let ended = loop {
        match text.line() {
            Ok(Some(line)) => reader.take(line.number, line.text, sink)?,
            other => break other.map(drop),
        }
    };
    reader.drop_first(sink)?;
    reader.drop_name();
    if reader.any_set {
        reader.report_stray(sink)?;
    }
    Ok(ended)
}

/// A line that waits for the next. Its text's memory is used again.
#[derive(Default)]
struct Held {
    number: Option<u64>,
    text: String,
}

impl Held {
    fn hold(&mut self, number: u64, text: &str) {
        self.number = Some(number);
        text.clone_into(&mut self.text);
    }
}

#[derive(Default)]
struct Reader {
    name: Held,
    first: Held,
    /// A run of lines that belong to no set: where it starts, how, and its length.
    stray: Option<(u64, String, u64)>,
    any_set: bool,
    /// A line of the coming set was found inside other text.
    unwrapped: bool,
}

impl Reader {
    fn take(&mut self, number: u64, line: &str, sink: &mut Sink) -> Flow {
        let line =
            if line.contains("&nbsp;") { Cow::Owned(line.replace("&nbsp;", "\u{a0}")) } else { line.into() };
        let mut rest = trimmed(&line);
        while !rest.is_empty() && !rest.starts_with('#') {
            let Some(index) = line_index(rest) else {
                let Some(at) = buried_line(rest) else { return self.hold_name(number, rest, sink) };
                self.unwrap(number, &rest[..at], &rest[at..], sink)?;
                rest = &rest[at..];
                continue;
            };
            // Files that were joined without a line end go on after column 69.
            let is_end = |after: &str| tle::is_aligned(rest, index) && after.parse::<u64>().is_err();
            let (line, after) =
                rest.split_at_checked(WIDTH).filter(|(_, after)| is_end(after)).unwrap_or((rest, ""));
            if index == 0 {
                self.drop_first(sink)?;
                self.first.hold(number, line);
            } else {
                self.pair(number, line, sink)?;
            }
            let goes_on = line_index(after.trim_start()).is_some()
                || buried_line(after).is_some()
                || index == 1 && after.starts_with(char::is_alphabetic);
            rest = if goes_on || values::after_zero(after).is_some_and(|name| !name.is_empty()) {
                after.trim_start()
            } else {
                ""
            };
        }
        Ok(())
    }

    fn hold_name(&mut self, number: u64, text: &str, sink: &mut Sink) -> Flow {
        self.drop_first(sink)?;
        self.drop_name();
        self.name.hold(number, text);
        Ok(())
    }

    /// Deals with the text before a buried line. It is the set's name if the whole set is on this line.
    fn unwrap(&mut self, number: u64, before: &str, line: &str, sink: &mut Sink) -> Flow {
        let name =
            before.trim_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"' | '>'));
        let whole_set = line.starts_with('1') && buried_line(&line[WIDTH..]).is_some();
        if whole_set && !name.is_empty() && !name.contains(['"', '<']) {
            self.hold_name(number, name, sink)?;
        }
        self.unwrapped = true;
        Ok(())
    }

    fn pair(&mut self, number: u64, second: &str, sink: &mut Sink) -> Flow {
        let Some(first_number) = self.first.number.take() else {
            self.name.number = None;
            return sink.skip(number, "this line 2 has no line 1 before it");
        };
        // A name stands no farther from line 1 than line 1 does from line 2; a title stands apart.
        let near = self.name.number.is_some_and(|at| first_number - at <= (number - first_number).max(1));
        let unwrapped = std::mem::take(&mut self.unwrapped);
        let mut repairs =
            Vec::from_iter(unwrapped.then(|| "the lines were taken out of other text".to_owned()));
        // A reply in a mail quotes the name as it does the lines. Other wrappings make it doubtful.
        let text = if unwrapped { self.name.text.trim_start_matches(['>', ' ']) } else { &self.name.text };
        let name = self
            .name
            .number
            .and_then(|_| name_in(text, near && !(unwrapped && text.contains(['=', '"', '\'', '<', ':']))))
            .map(|name| values::name(name, &mut repairs));
        match name {
            Some(_) => self.name.number = None,
            None => self.drop_name(),
        }
        self.any_set = true;
        self.report_stray(sink)?;
        match tle::parse([&self.first.text, second], sink.options, &mut repairs) {
            Ok(mut record) => {
                record.object.name = name.unwrap_or_default();
                sink.record(first_number, record, &repairs)
            }
            Err((index, cause)) => sink.skip([first_number, number][index], cause),
        }
    }

    fn drop_first(&mut self, sink: &mut Sink) -> Flow {
        let Some(number) = self.first.number.take() else { return Ok(()) };
        self.name.number = None;
        sink.skip(number, "this line 1 has no line 2 after it")
    }

    fn drop_name(&mut self) {
        if let Some(number) = self.name.number.take() {
            self.stray.get_or_insert_with(|| (number, quoted(&self.name.text), 0)).2 += 1;
        }
    }

    fn report_stray(&mut self, sink: &mut Sink) -> Flow {
        match self.stray.take() {
            None => Ok(()),
            Some((number, text, 1)) => {
                sink.note(Outcome::Skipped, number, format!("{text} belongs to no element set"))
            }
            Some((number, text, lines)) => sink.note(
                Outcome::Skipped,
                number,
                format!("{lines} lines from {text} on belong to no element set"),
            ),
        }
    }
}

/// Without the space around it, or the quotes that a spreadsheet adds.
fn trimmed(line: &str) -> &str {
    let line = line.trim();
    line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(line, str::trim)
}

/// 0 for what is meant as a line 1, and 1 for a line 2. A name may start with "1 " too.
pub(super) fn line_index(line: &str) -> Option<usize> {
    let index = ["1", "2"].iter().position(|digit| line.starts_with(digit))?;
    let rest = line[1..].strip_prefix(char::is_whitespace)?;
    let numbered = || plain(rest).get(..5).is_some_and(|id| catalogue_number(id.trim_start()).is_some());
    (rest.len() >= 30 || numbered()).then_some(index)
}

/// Where a line starts inside other text, such as markup, code or a quoted mail. Its checksum vouches for it.
pub(super) fn buried_line(text: &str) -> Option<usize> {
    let mut starts = text.as_bytes().windows(WIDTH).enumerate();
    let (at, _) = starts.find(|&(at, line)| {
        matches!(line, [b'1' | b'2', b' ', ..])
            && tle::is_verified(&text[at..], usize::from(line[0] - b'1'))
            && line_index(&text[at..]).is_some()
    })?;
    Some(at)
}

/// The name on the line before a set, unless that line is something else.
fn name_in(line: &str, near: bool) -> Option<&str> {
    if let Some(name) = values::after_zero(line) {
        return Some(without_sizes(name));
    }
    let page = || {
        ["html>", "body>", "pre>", "</p>", "<br"].iter().any(|tag| line.to_ascii_lowercase().contains(tag))
    };
    let rule = line.bytes().all(|byte| b"-=*_`".contains(&byte)) || line.starts_with("```");
    (near && line.len() <= LONGEST_BARE_NAME && !rule && !(line.contains('<') && page()))
        .then(|| without_sizes(line))
}

/// Observers' files give length, width, depth, magnitude and radar cross-section after column 15.
fn without_sizes(line: &str) -> &str {
    let is_size = |word: &str| word.parse::<f64>().is_ok() || matches!(word, "d" | "v");
    match line.split_at_checked(15) {
        Some((name, sizes))
            if line.len() >= 30 && sizes.contains('.') && sizes.split_whitespace().all(is_size) =>
        {
            name
        }
        _ => line,
    }
}
