//! Reads a table of recorded break-ups.

use super::read::dates::unambiguous;
use crate::family::RecordedBreakup;
use crate::text::harmless;

/// Each column's names, in lower case and without anything but letters.
const PARENT: [&str; 7] =
    ["parentid", "parent", "noradcatalognumber", "noradcatid", "noradid", "norad", "objectid"];
const LAUNCH: [&str; 5] = ["launch", "internationaldesignator", "designator", "cosparid", "intldes"];
const DATE: [&str; 7] =
    ["breakupdateutc", "breakupdate", "breakupepoch", "eventdate", "utc", "date", "epoch"];
const CAUSE: [&str; 2] = ["assessedcause", "cause"];
const OF_ORBITS: [&str; 8] =
    ["e", "ecc", "eccentricity", "inclination", "ideg", "meanmotion", "tleline", "line"];

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadEvents {
    #[error("line 1: a table of break-ups needs a column `date`, and `parent_id` or `launch`; name them so")]
    Header,
    #[error("no row has both a date such as 2019-04-06 and a parent or launch; check the columns")]
    Empty,
    #[error("no row can be used; line {0}: {1}")]
    Rows(u64, String),
}

fn letters(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphabetic(), "").to_ascii_lowercase()
}

/// Whether a file that starts so is a table of break-ups: it names a parent or a break-up, and has no orbits.
pub fn is_events(head: &[u8]) -> bool {
    let (text, ..) = encoding_rs::UTF_8.decode(head);
    let header: Vec<String> = first_line(&text).split([',', ';', '\t']).map(letters).collect();
    let has = |names: &[&str]| header.iter().any(|word| names.contains(&word.as_str()));
    has(&DATE)
        && (has(&PARENT) || has(&LAUNCH))
        && (has(&PARENT[..2]) || has(&DATE[..4]) || has(&CAUSE))
        && !has(&OF_ORBITS)
}

fn first_line(text: &str) -> &str {
    text.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default()
}

/// A row's line, and why it cannot be used.
pub type Skipped = (u64, String);

/// The break-ups in CSV text.
pub fn read_events(bytes: &[u8]) -> Result<(Vec<RecordedBreakup>, Vec<Skipped>), BadEvents> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let first_line = first_line(&text);
    let delimiter =
        [b';', b'\t', b','].into_iter().max_by_key(|mark| first_line.matches(char::from(*mark)).count());
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter.unwrap_or(b',')).comment(Some(b'#')).flexible(true).trim(csv::Trim::All);
    let mut reader = builder.from_reader(text.as_bytes());
    let header: Vec<String> = reader.headers().map_err(|_| BadEvents::Header)?.iter().map(letters).collect();
    let column = |names: &[&str]| names.iter().find_map(|name| header.iter().position(|word| word == name));
    let columns = [column(&PARENT), column(&LAUNCH), column(&DATE), column(&CAUSE)];
    if columns[2].is_none() || columns[0].or(columns[1]).is_none() {
        return Err(BadEvents::Header);
    }
    let (mut events, mut warnings) = (Vec::new(), Vec::new());
    // Reading flexible rows of valid text from memory cannot fail.
    for row in reader.records().flatten().filter(|row| row.iter().any(|cell| !cell.is_empty())) {
        match event(columns.map(|n| n.and_then(|n| row.get(n)).unwrap_or_default())) {
            Ok(event) => events.push(event),
            Err(cause) => warnings.push((row.position().map_or(0, csv::Position::line), cause)),
        }
    }
    if events.is_empty() {
        return Err(warnings
            .into_iter()
            .next()
            .map_or(BadEvents::Empty, |(line, cause)| BadEvents::Rows(line, cause)));
    }
    Ok((events, warnings))
}

fn event([parent, launch, date, cause]: [&str; 4]) -> Result<RecordedBreakup, String> {
    let epoch = unambiguous(date).ok_or_else(|| {
        format!(
            "{:.40} is no date, or could be two; write it as 2019-04-06 or 2019-04-06T18:57Z",
            harmless(date)
        )
    })?;
    let is_launch = |text: &&str| {
        text.bytes().enumerate().all(|(n, b)| if n == 4 { b == b'-' } else { b.is_ascii_digit() })
    };
    let launch =
        [launch, parent].into_iter().find_map(|text| text.get(..8).filter(is_launch)).map(str::to_owned);
    let parent_id = parent.trim_end_matches(".0").parse().ok();
    if parent_id.is_none() && launch.is_none() {
        return Err("it names no parent; give a catalogue number, or a launch as 2018-079".into());
    }
    Ok(RecordedBreakup { parent_id, launch, epoch, has_time: date.contains(':'), cause: cause.into() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_read_under_other_names_and_a_bad_one_costs_only_itself() {
        let text = "\u{feff}International Designator;NORAD id;Date;Cause\r\n2015-900B;41001;2019-04-06T18:57Z;battery\r\n\
                    2015-901A;;soon;\r\n;41002;2 Jan 2020\r\n";
        let (events, warnings) = read_events(text.as_bytes()).unwrap();
        let read: Vec<_> =
            events.iter().map(|e| (e.parent_id, e.launch.as_deref(), e.epoch.date(), e.has_time)).collect();
        assert_eq!(
            read,
            [
                (Some(41_001), Some("2015-900"), "2019-04-06".into(), true),
                (Some(41_002), None, "2020-01-02".into(), false)
            ]
        );
        assert!(warnings.len() == 1 && warnings[0].1.contains("soon is no date"), "{warnings:?}");
        assert!(is_events(text.as_bytes()) && !is_events(b"object_id,parent_id,epoch,a_km,e\n"));
        assert!(matches!(read_events(b"parent,date\n5,01/02/2020\n"), Err(BadEvents::Rows(2, _))));
        assert_eq!(read_events(b"a,b\n1,2\n"), Err(BadEvents::Header));
    }
}
