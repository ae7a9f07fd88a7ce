//! Reads a table of recorded break-ups.

pub use super::read::named::Skipped;
use super::read::named::{NamedTable, date_reader, has_header, read_table};
use crate::family::RecordedBreakup;
use crate::orbit::Epoch;
use crate::text::harmless;

/// Each column's names, in lower case and with letters and digits alone.
const PARENT: [&str; 7] =
    ["parentid", "parent", "noradcatalognumber", "noradcatid", "noradid", "norad", "objectid"];
const LAUNCH: [&str; 5] = ["launch", "internationaldesignator", "designator", "cosparid", "intldes"];
const DATE: [&str; 7] =
    ["breakupdateutc", "breakupdate", "breakupepoch", "eventdate", "utc", "date", "epoch"];
const CAUSE: [&str; 2] = ["assessedcause", "cause"];
const OF_ORBITS: [&str; 9] =
    ["e", "ecc", "eccentricity", "inclination", "ideg", "meanmotion", "tleline1", "line1", "tle1"];

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadEvents {
    #[error("a table of break-ups needs a column `date`, and `parent_id` or `launch`; name them so")]
    Header,
    #[error("no row has both a date such as 2019-04-06 and a parent or launch; check the columns")]
    Empty,
    #[error("no row can be used; line {0}: {1}")]
    Rows(u64, String),
    #[error("{0}")]
    Unreadable(String),
}

fn has(header: &[String], names: &[&str]) -> bool {
    header.iter().any(|word| names.contains(&word.as_str()))
}

fn is_header(header: &[String]) -> bool {
    has(header, &DATE) && (has(header, &PARENT) || has(header, &LAUNCH))
}

/// Whether a file that starts so is a table of break-ups: it names a parent or a break-up, and has no orbits.
pub fn is_events(head: &[u8]) -> bool {
    has_header(head, |header| {
        is_header(header)
            && [&PARENT[..2], &DATE[..4], &CAUSE].iter().any(|names| has(header, names))
            && !has(header, &OF_ORBITS)
    })
}

pub fn read_events(bytes: &[u8]) -> Result<(Vec<RecordedBreakup>, Vec<Skipped>), BadEvents> {
    let read_date = date_reader(bytes, is_header, &DATE);
    let table = read_table(bytes, is_header, |row| {
        event([&PARENT[..], &LAUNCH, &DATE, &CAUSE].map(|names| row.cell(names)), &read_date)
    });
    let NamedTable { rows, skipped } =
        table.map_err(|cause| BadEvents::Unreadable(cause.to_string()))?.ok_or(BadEvents::Header)?;
    if rows.is_empty() {
        let first = skipped.into_iter().next();
        return Err(first.map_or(BadEvents::Empty, |(line, cause)| BadEvents::Rows(line, cause)));
    }
    Ok((rows, skipped))
}

fn event(
    [parent, launch, date, cause]: [&str; 4],
    read_date: &dyn Fn(&str) -> Option<Epoch>,
) -> Result<RecordedBreakup, String> {
    let epoch = read_date(date).ok_or_else(|| {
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
    Ok(RecordedBreakup {
        parent_id,
        launch,
        epoch,
        has_time: date.contains(':'),
        cause: harmless(cause).into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read::tests::{properties::damaged, seeded};

    #[test]
    fn rows_are_read_under_other_names_and_a_bad_one_costs_only_itself() {
        let text = "\u{feff}Break-ups, by date and parent\r\n\r\nInternational Designator;NORAD id;Date;Cause\r\n2015-900B;41001;2019-04-06T18:57Z;battery\r\n\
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

    proptest::proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn no_damage_panics_or_gives_an_event_without_a_parent(
            bytes in damaged(vec!["Title\nparent,launch,date,cause\n7,2015-900,25/04/2019,\"a, b\"\n8,,1/2/2020,\n".into()]),
        ) {
            for event in read_events(&bytes).map(|(events, _)| events).unwrap_or_default() {
                proptest::prop_assert!(event.parent_id.is_some() || event.launch.is_some());
                proptest::prop_assert!(!event.cause.contains(char::is_control));
            }
        }
    }
}
