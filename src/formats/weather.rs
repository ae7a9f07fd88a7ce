//! Reads CelesTrak's space weather, as CSV or in fixed columns: a row a day, observed and then predicted, and then a row a month.

use super::read::dates::unambiguous;
#[cfg(feature = "cli")]
use super::read::named::has_header;
use super::read::named::{NamedTable, Skipped, date_reader, for_each_line, read_table};
use crate::dynamics::{Period, WeatherRow};
use crate::orbit::Epoch;
use crate::text::harmless;
use chrono::Datelike;
use flate2::read::MultiGzDecoder;
use std::collections::{HashMap, HashSet};
use std::io::{self, Read};
use std::ops::{Range, RangeInclusive};

/// The columns' names, in lower case and with letters and digits alone.
const COLUMNS: [&str; 4] = ["date", "f107obs", "apavg", "f107datatype"];
/// A file in fixed columns has one of these near its start.
const FIXED_MARKS: [&str; 2] = ["DATATYPE CssiSpaceWeather", "BEGIN OBSERVED"];
/// Where it has the date, the day's Ap, and the flux as observed.
const FIXED_COLUMNS: [Range<usize>; 3] = [0..10, 78..82, 112..118];
/// Enough of a file to hold its header.
pub const HEAD_BYTES: u64 = 4096;
/// Ten times the whole record.
const LARGEST_BYTES: u64 = 32 << 20;
/// From below a spotless Sun to above the brightest flare that a daily reading has caught.
const FLUX_SFU: RangeInclusive<f64> = 40.0..=2000.0;
const AP: RangeInclusive<f64> = 0.0..=400.0;

#[derive(Debug, thiserror::Error)]
pub enum BadWeather {
    #[error(
        "a table of space weather needs the columns DATE, F10.7_OBS, AP_AVG and F10.7_DATA_TYPE; name them so"
    )]
    Header,
    #[error("the table of space weather has no rows; download it again")]
    Empty,
    #[error("no usable row of space weather: line {0}: {1}")]
    Unusable(u64, String),
    #[error("over 32 MiB is too much for a table of space weather; check that this is the right file")]
    TooLarge,
    #[error("the table of space weather cannot be read ({0}); download it again")]
    Unreadable(#[from] io::Error),
}

fn unpacked<'a>(head: &[u8], input: impl Read + 'a) -> Box<dyn Read + 'a> {
    if head.starts_with(b"\x1f\x8b") { Box::new(MultiGzDecoder::new(input)) } else { Box::new(input) }
}

#[cfg(feature = "cli")]
fn names_the_flux(names: &[String]) -> bool {
    names.iter().any(|name| name == COLUMNS[1])
}

fn is_fixed(bytes: &[u8]) -> bool {
    let mut found = false;
    let opening = &bytes[..bytes.len().min(HEAD_BYTES as usize)];
    for_each_line(opening, |_, line| found |= FIXED_MARKS.iter().any(|mark| line.starts_with(mark))).is_ok()
        && found
}

/// Whether a file that starts so, gzipped or not, is a table of space weather.
#[cfg(feature = "cli")]
pub fn is_weather(head: &[u8]) -> bool {
    let mut opening = Vec::new();
    // A gzipped head ends in mid-stream, and what came before that is all that is wanted.
    let _ = unpacked(head, head).take(HEAD_BYTES).read_to_end(&mut opening);
    is_fixed(&opening) || has_header(&opening, names_the_flux)
}

/// `head` is a copy of the input's first bytes.
pub fn read_weather(head: &[u8], input: impl Read) -> Result<(Vec<WeatherRow>, Vec<Skipped>), BadWeather> {
    let mut bytes = Vec::new();
    if unpacked(head, input).take(LARGEST_BYTES + 1).read_to_end(&mut bytes)? as u64 > LARGEST_BYTES {
        return Err(BadWeather::TooLarge);
    }
    let NamedTable { mut rows, skipped } = if is_fixed(&bytes) {
        fixed_rows(&bytes)?
    } else {
        let is_header =
            |names: &[String]| COLUMNS.iter().all(|wanted| names.iter().any(|name| name == wanted));
        let read_date = date_reader(&bytes, is_header, &COLUMNS[..1]);
        read_table(&bytes, is_header, |cells| row(COLUMNS.map(|name| cells.cell(&[name])), &read_date))?
            .ok_or(BadWeather::Header)?
    };
    if rows.is_empty() {
        let first = skipped.into_iter().next();
        return Err(first.map_or(BadWeather::Empty, |(line, cause)| BadWeather::Unusable(line, cause)));
    }
    find_days_among_months(&mut rows);
    Ok((rows, skipped))
}

/// Some programs fill in the monthly predictions day by day, and leave them marked as monthly.
fn find_days_among_months(rows: &mut [WeatherRow]) {
    let month = |row: &WeatherRow| (row.date.datetime().year(), row.date.datetime().month());
    let mut dates: HashMap<_, HashSet<Epoch>> = HashMap::new();
    for row in rows.iter().filter(|row| row.period == Period::Month) {
        dates.entry(month(row)).or_default().insert(row.date);
    }
    for row in rows.iter_mut().filter(|row| dates.get(&month(row)).is_some_and(|dates| dates.len() > 1)) {
        row.period = Period::Day;
    }
}

/// The older form, whose rows stand in sections between `BEGIN` and `END` (celestrak.org/SpaceData/SpaceWx-format.php).
fn fixed_rows(bytes: &[u8]) -> io::Result<NamedTable<WeatherRow>> {
    let (mut rows, mut skipped) = (Vec::new(), Vec::new());
    let (mut section, mut last) = (None, 0);
    for_each_line(bytes, |number, line| {
        last = number;
        let is_row = line.starts_with(|c: char| c.is_ascii_digit());
        match line.trim().split_once(' ') {
            Some(("BEGIN", "OBSERVED")) => section = Some("OBS"),
            Some(("BEGIN", "DAILY_PREDICTED")) => section = Some("PRD"),
            Some(("BEGIN", "MONTHLY_PREDICTED" | "MONTHLY_FIT")) => section = Some("PRM"),
            Some(("END", _)) => section = None,
            _ if line.trim().is_empty() || line.starts_with('#') || section.is_none() && !is_row => {}
            _ => match fixed_row(line, section) {
                Ok(row) => rows.push(row),
                Err(cause) => skipped.push((number, cause)),
            },
        }
    })?;
    skipped.extend(section.map(|_| (last, "the file is cut short here; download it again".into())));
    Ok(NamedTable { rows, skipped })
}

fn fixed_row(line: &str, section: Option<&str>) -> Result<WeatherRow, String> {
    let kind = section.ok_or("the row is in no section, such as BEGIN OBSERVED")?;
    let [Some(date), Some(ap), Some(flux)] = FIXED_COLUMNS.map(|columns| line.get(columns)) else {
        return Err("the row is cut short; download the file again".into());
    };
    if flux.as_bytes()[flux.len() - 2] != b'.' {
        return Err("the row is out of its columns; download the file again".into());
    }
    row([&date.split_whitespace().collect::<Vec<_>>().join("-"), flux.trim(), ap.trim(), kind], &unambiguous)
}

fn row(
    [date, flux, ap, kind]: [&str; 4],
    read_date: &dyn Fn(&str) -> Option<Epoch>,
) -> Result<WeatherRow, String> {
    let number = |name: &str, text: &str, range: RangeInclusive<f64>| {
        text.replace(',', ".").parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
            format!(
                "{name} is \"{:.40}\"; give a number from {} to {}",
                harmless(text),
                range.start(),
                range.end()
            )
        })
    };
    let date = read_date(date).ok_or_else(|| {
        format!("\"{:.40}\" is no date, or could be two; write it as 2024-05-11", harmless(date))
    })?;
    let (period, predicted) = match kind.to_ascii_uppercase().as_str() {
        "OBS" | "INT" => (Period::Day, false),
        "PRD" => (Period::Day, true),
        "PRM" => (Period::Month, true),
        _ => return Err(format!("F10.7_DATA_TYPE is \"{:.40}\"; give OBS, INT, PRD or PRM", harmless(kind))),
    };
    let ap = (!ap.is_empty()).then(|| number("AP_AVG", ap, AP)).transpose()?;
    Ok(WeatherRow { date, period, flux_sfu: number("F10.7_OBS", flux, FLUX_SFU)?, ap, predicted })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read::tests::{properties::damaged, seeded};
    use std::io::Write;

    const TABLE: &str = "DATE,AP_AVG,F10.7_ADJ,F10.7_OBS,F10.7_DATA_TYPE\n2030-01-01,7,1,100.5,OBS\n\
                         2030-01-02,8,1,101,PRD\n2030-02-01,,1,102,PRM\n";

    fn read(bytes: &[u8]) -> Result<(Vec<WeatherRow>, Vec<Skipped>), BadWeather> {
        assert!(is_weather(bytes));
        read_weather(bytes, bytes)
    }

    #[test]
    fn days_months_and_predictions_are_told_apart_however_the_file_was_saved() {
        let rows = read(TABLE.as_bytes()).unwrap().0;
        assert_eq!(
            rows.iter().map(|row| (row.period, row.flux_sfu, row.ap, row.predicted)).collect::<Vec<_>>(),
            [
                (Period::Day, 100.5, Some(7.0), false),
                (Period::Day, 101.0, Some(8.0), true),
                (Period::Month, 102.0, None, true)
            ]
        );
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(TABLE.as_bytes()).unwrap();
        let sheet =
            format!("\u{feff}Sun\r\n{}", TABLE.replace(',', ";").replace(".5", ",5").replace('\n', "\r\n"));
        for bytes in [packer.finish().unwrap(), sheet.into_bytes()] {
            assert_eq!(read(&bytes).unwrap(), (rows.clone(), Vec::new()));
        }
    }

    #[test]
    fn one_date_settles_the_order_of_day_and_month() {
        let text = "DATE,AP_AVG,F10.7_OBS,F10.7_DATA_TYPE\n1/2/2030,7,100,OBS\n1/13/2030,7,100,OBS\n";
        let dates: Vec<_> = read(text.as_bytes()).unwrap().0.iter().map(|row| row.date.date()).collect();
        assert_eq!(dates, ["2030-01-02", "2030-01-13"]);
    }

    #[test]
    fn predictions_that_share_a_month_are_of_days() {
        let rows =
            read(format!("{TABLE}2030-03-01,,1,90,PRM\n2030-03-02,,1,200,PRM\n").as_bytes()).unwrap().0;
        let periods: Vec<_> = rows[2..].iter().map(|row| row.period).collect();
        assert_eq!(periods, [Period::Month, Period::Day, Period::Day]);
    }

    fn fixed() -> String {
        let section = |name: &str, date: &str, ap: &str, flux_sfu: f64| {
            format!(
                "BEGIN {name}\n{date} 2678  1{ap:>64}        90 333.3 0 333.3 333.3{flux_sfu:6.1} 222.2 222.2\nEND {name}\n\n"
            )
        };
        [
            "DATATYPE CssiSpaceWeather\nVERSION 1.2\n# yy mm dd\nNUM_OBSERVED_POINTS 1\n".into(),
            section("OBSERVED", "2030 01 01", "7", 100.5),
            section("DAILY_PREDICTED", "2030 01 02", "8", 101.0),
            section("MONTHLY_PREDICTED", "2030 02 01", "", 102.0),
        ]
        .concat()
    }

    #[test]
    fn fixed_columns_equal_the_table_and_a_cut_or_a_shift_is_named() {
        let text = fixed();
        assert_eq!(read(text.replace('\n', "\r\n").as_bytes()).unwrap(), read(TABLE.as_bytes()).unwrap());
        for (broken, words) in [
            (&text[..text.find("102.0").unwrap() + 2], "cut short"),
            (&text[..text.rfind("END").unwrap()], "cut short"),
            (&text.replace("2030 01 02 ", "2030 01 02"), "out of its columns"),
        ] {
            assert!(read(broken.as_bytes()).unwrap().1[0].1.contains(words), "{broken}");
        }
    }

    proptest::proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn no_damage_panics_or_passes_as_an_impossible_sun(bytes in damaged(vec![TABLE.into(), fixed().into()])) {
            for row in read_weather(&bytes, &bytes[..]).map(|(rows, _)| rows).unwrap_or_default() {
                proptest::prop_assert!(FLUX_SFU.contains(&row.flux_sfu) && row.ap.is_none_or(|ap| AP.contains(&ap)));
            }
        }
    }

    #[test]
    fn a_bad_row_names_its_line_and_a_bad_header_its_columns() {
        let (rows, skipped) = read(TABLE.replace("101", "NaN").as_bytes()).unwrap();
        assert!(rows.len() == 2 && skipped[0].0 == 3 && skipped[0].1.contains("from 40 to 2000"));
        assert!(matches!(read(TABLE.replace("AP_AVG", "AP").as_bytes()), Err(BadWeather::Header)));
        assert!(matches!(read(TABLE.replace("2030", "soon").as_bytes()), Err(BadWeather::Unusable(2, _))));
    }
}
