//! Finds a text's format from its opening, and says what a text without records is instead.

use super::conventions::Rows;
use super::decode::Text;
use super::delimited::{self, Header};
use super::{Flow, Outcome, Sink, json, kvn, quoted, satcat, tle_file, xml};
use std::io::{BufRead, Read};
use std::mem::replace;

/// How far down a header or a first record is looked for.
const SEARCHED_LINES: usize = 200;
/// One of these is in any XML that has records.
const TAGS: [&str; 11] =
    ["<omm", "<opm", ":opm", "<oem", ":oem", "<ndm", ":omm", ":ndm", "<OMM", "<NORAD_CAT_ID>", "<object_id>"];

enum Format {
    Tle,
    Delimited,
    /// What comes before it is a comment, a code fence or the headers of a reply.
    Json {
        after_bytes: usize,
    },
    Xml,
    Kvn,
    SatcatText,
}

pub(super) fn read(input: &mut dyn Read, head: &[u8], sink: &mut Sink) -> Flow {
    let mut text = Text::new(input, head, sink.options.encoding);
    let opening = text.peek();
    let (format, reply) = (format_of(opening, sink)?, reply_in(opening));
    let first_line = quoted(opening.trim_start().lines().next().unwrap_or_default());
    let records_before = sink.records;
    sink.first_skip = None;

    let mut rows = Rows::new(sink);
    let ended = match format {
        Format::Tle => tle_file::read(&mut text, rows.sink),
        Format::Delimited => delimited::read(&mut text, &mut rows),
        Format::Json { after_bytes } => {
            text.consume(after_bytes);
            json::read(&mut text, &mut rows)
        }
        Format::Xml => xml::read(&mut text, &mut rows),
        Format::Kvn => kvn::read(&mut text, &mut rows),
        Format::SatcatText => satcat::read(&mut text, &mut rows),
    }?;
    rows.finish()?;
    if let Err(fault) = ended {
        sink.interrupted(text.line_number(), &fault)?;
    }

    if sink.records > records_before {
        let remark =
            "the text is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding";
        return if text.guessed_encoding { sink.note(Outcome::Remark, 0, remark.into()) } else { Ok(()) };
    }
    Err(match (sink.first_skip.take(), reply, format) {
        (Some((line, cause)), ..) => sink.refuse(line, format!("no usable record: {cause}")),
        (None, Some(reply), _) => sink.not_data(reply),
        (None, None, Format::Delimited) => sink.not_data("the table has a header but no rows"),
        (None, None, _) => sink.not_data(format!(
            "no element sets: it begins {first_line}, and orbkin reads TLE, OMM, OPM, OEM, SATCAT and tables with a header row"
        )),
    })
}

fn format_of(opening: &str, sink: &Sink) -> Flow<Format> {
    let mut nearest: Option<(u64, Header)> = None;
    let has_tags = TAGS.iter().any(|tag| opening.contains(tag));
    let has_tle_lines = opening.lines().any(tle_file::is_whole_line);
    // In a JSON list, each line stands in quotes.
    let has_bare_lines = opening.lines().any(|line| tle_file::is_whole_line(line) && !line.contains('"'));
    let starts =
        opening.split_inclusive('\n').scan(0, |at, line| Some((replace(at, *at + line.len()), line)));
    for (number, (at, line)) in (1..).zip(starts).filter(|(_, (_, line))| *line != "\n").take(SEARCHED_LINES)
    {
        let line = line.trim_end_matches('\n');
        if opens_json(opening[at..].trim_start()) && !has_bare_lines {
            return Ok(Format::Json { after_bytes: at });
        } else if has_tags && line.trim_start().starts_with('<') {
            return Ok(Format::Xml);
        } else if tle_file::is_whole_line(line) {
            return Ok(Format::Tle);
        } else if kvn::is_opening(line) {
            return Ok(Format::Kvn);
        } else if satcat::is_row(line) {
            return Ok(Format::SatcatText);
        }
        match Header::of(line, sink.options) {
            Some(header) if header.is_complete() => return Ok(Format::Delimited),
            Some(header) if header.is_title() => {}
            Some(header) if nearest.as_ref().is_none_or(|(_, other)| header.known() > other.known()) => {
                nearest = Some((number, header));
            }
            _ => {}
        }
    }
    match nearest {
        Some((number, header)) if !has_tle_lines => Err(sink.refuse(number, header.complaint())),
        _ if opening.bytes().filter(|&byte| byte < 9).count() * 100 > opening.len() + 400 => {
            Err(sink.not_data("this is binary data, not element sets"))
        }
        _ => Ok(Format::Tle),
    }
}

fn opens_json(text: &str) -> bool {
    text.strip_prefix(['[', '{']).is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']', '"']))
}

/// What providers and proxies send in place of data.
fn reply_in(opening: &str) -> Option<String> {
    let opening = opening.trim();
    let lower = opening.chars().take(500).collect::<String>().to_lowercase();
    let refusals = ["no gp data", "no satcat", "no results", "invalid query", "\"error\"", "has not updated"];
    if opening.is_empty() {
        Some("the file is empty".into())
    } else if lower.split_whitespace().eq(["[]"]) || lower.split_whitespace().eq(["[", "]"]) {
        Some("the file is an empty list, which is a provider's reply when nothing matches".into())
    } else if lower.contains("<html") || lower.contains("<!doctype html") {
        Some("this is a web page, saved in place of data; download the file again".into())
    } else if refusals.iter().any(|words| lower.contains(words)) {
        Some(format!("this is a provider's reply, saved in place of data: {}", quoted(opening)))
    } else {
        None
    }
}
