//! Reads CelesTrak's table of space weather: a row a day, observed and then predicted, and then a row a month.

use super::events::Skipped;
use crate::dynamics::{Period, WeatherRow};
use crate::orbit::Epoch;
use crate::text::harmless;
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::io::{self, Read};
use std::ops::RangeInclusive;

/// The columns' names, in lower case and with letters and digits alone.
const COLUMNS: [&str; 4] = ["date", "f107obs", "apavg", "f107datatype"];
const DELIMITERS: [u8; 4] = *b",;\t|";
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

fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "").to_ascii_lowercase()
}

/// The delimiter of a line that names the flux, and its names.
fn header(line: &str) -> Option<(u8, Vec<String>)> {
    DELIMITERS.into_iter().find_map(|mark| {
        let names: Vec<String> = line.split(char::from(mark)).map(plain).collect();
        (names.len() > 1 && names.iter().any(|name| name == COLUMNS[1])).then_some((mark, names))
    })
}

/// Whether a file that starts so, gzipped or not, is a table of space weather.
pub fn is_weather(head: &[u8]) -> bool {
    let mut opening = Vec::new();
    // A gzipped head ends in mid-stream, and what came before that is all that is wanted.
    let _ = unpacked(head, head).take(HEAD_BYTES).read_to_end(&mut opening);
    decoded(&opening).lines().any(|line| header(line).is_some())
}

/// `head` is a copy of the input's first bytes.
pub fn read_weather(head: &[u8], input: impl Read) -> Result<(Vec<WeatherRow>, Vec<Skipped>), BadWeather> {
    let mut bytes = Vec::new();
    if unpacked(head, input).take(LARGEST_BYTES + 1).read_to_end(&mut bytes)? as u64 > LARGEST_BYTES {
        return Err(BadWeather::TooLarge);
    }
    let text = decoded(&bytes);
    let mut lines = (1..).zip(text.lines());
    let (delimiter, names) = lines.find_map(|(_, line)| header(line)).ok_or(BadWeather::Header)?;
    let [Some(date), Some(flux), Some(ap), Some(kind)] =
        COLUMNS.map(|wanted| names.iter().position(|name| name == wanted))
    else {
        return Err(BadWeather::Header);
    };
    let (mut rows, mut skipped) = (Vec::new(), Vec::new());
    let is_row = |line: &str| line.contains(char::is_alphanumeric) && !line.starts_with('#');
    for (number, line) in lines.filter(|(_, line)| is_row(line)) {
        let cells = cells(line, char::from(delimiter));
        let cell = |n: usize| cells.get(n).copied().unwrap_or_default();
        match row([date, flux, ap, kind].map(cell)) {
            Ok(row) => rows.push(row),
            // Files that were joined repeat the header.
            Err(_) if header(line).is_some() => {}
            Err(cause) => skipped.push((number, cause)),
        }
    }
    if rows.is_empty() {
        let first = skipped.into_iter().next();
        return Err(first.map_or(BadWeather::Empty, |(line, cause)| BadWeather::Unusable(line, cause)));
    }
    Ok((rows, skipped))
}

/// Trimmed, and out of their quotes.
fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let mut quoted = false;
    let ends_cell = |c: char| {
        quoted ^= c == '"';
        c == delimiter && !quoted
    };
    line.split(ends_cell).map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

fn row([date, flux, ap, kind]: [&str; 4]) -> Result<WeatherRow, String> {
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
    let date: Epoch =
        date.parse().map_err(|_| format!("\"{:.40}\" is no date; write it as 2024-05-11", harmless(date)))?;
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
    fn a_bad_row_names_its_line_and_a_bad_header_its_columns() {
        let (rows, skipped) = read(TABLE.replace("101", "NaN").as_bytes()).unwrap();
        assert!(rows.len() == 2 && skipped[0].0 == 3 && skipped[0].1.contains("from 40 to 2000"));
        assert!(matches!(read(TABLE.replace("AP_AVG", "AP").as_bytes()), Err(BadWeather::Header)));
        assert!(matches!(read(TABLE.replace("2030", "soon").as_bytes()), Err(BadWeather::Unusable(2, _))));
    }
}
