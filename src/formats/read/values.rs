//! Numbers, catalogue numbers, designators and names, as people and providers write them.

use super::quoted;
use crate::orbit::ObjectId;
use crate::text::harmless;
use std::borrow::Cow;

/// Alpha-5's first characters for 10 to 33. I and O are left out.
pub(in crate::formats) const ALPHA5: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";
const LONGEST_NAME_CHARS: usize = 200;

/// The text with typographic spaces, dashes and full-width forms as their ASCII.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let ascii = |c: char| match c {
        '\u{200b}'..='\u{200f}' | '\u{2060}' => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{2019}' => Some('\''),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    };
    text.chars().filter_map(ascii).collect()
}

/// The words that stand for no value.
pub(super) fn is_blank(text: &str) -> bool {
    let words =
        ["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "<na>", "null", "none", "unknown", "tba"];
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// A finite number and the unit written after it. `grouping` is the mark that, alone and before three digits,
/// groups thousands; any other lone point or comma is the decimal mark.
pub(super) fn number(text: &str, grouping: Option<char>) -> Option<(f64, String)> {
    if let (Ok(value), None | Some(',')) = (text.parse::<f64>(), grouping) {
        return value.is_finite().then(|| (value, String::new()));
    }
    let text = plain(text);
    let text = text.trim().trim_start_matches('\'');
    let numeric = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = text[numeric.len()..].trim_start_matches(['.', ',']).trim();
    let (mantissa, exponent) = numeric.split_once(['e', 'E', 'd', 'D']).unwrap_or((numeric, "0"));
    let decimal = mantissa.rfind(['.', ',']).filter(|&at| {
        let mark = char::from(mantissa.as_bytes()[at]);
        let lone = !mantissa[..at].contains(['.', ',', ' ', '\'']);
        !(mantissa[..at].contains(mark) || lone && grouping == Some(mark) && ungrouped(mantissa).is_some())
    });
    let (whole, fraction) = decimal.map_or((mantissa, ""), |at| (&mantissa[..at], &mantissa[at + 1..]));
    let value: f64 = format!("{}.{fraction}e{exponent}", ungrouped(whole)?).parse().ok()?;
    value.is_finite().then(|| (value, unit.to_owned()))
}

/// A whole number without the marks between its groups of three.
fn ungrouped(text: &str) -> Option<String> {
    let groups: Vec<_> = text.split(['.', ',', ' ', '\'']).collect();
    let leading = groups[0].trim_start_matches(['+', '-']);
    let regular = (1..=3).contains(&leading.len()) && groups[1..].iter().all(|group| group.len() == 3);
    (groups.len() == 1 || regular && !leading.starts_with('0')).then(|| groups.concat())
}

/// Digits, or Alpha-5, in which a letter stands for the ten-thousands from 10 to 33.
pub(super) fn catalogue_number(text: &str) -> Option<ObjectId> {
    let digits =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse::<i64>().ok())?;
    let first = text.bytes().next()?.to_ascii_uppercase();
    match ALPHA5.iter().position(|&letter| letter == first) {
        Some(index) if text.len() == 5 => Some((index as i64 + 10) * 10_000 + digits(&text[1..])?),
        // Fifteen digits are all that a spreadsheet or a JSON reader keeps.
        _ => digits(text).filter(|&id| id < 1_000_000_000_000_000),
    }
}

/// Years of two digits run from 1957 to 2056.
pub(super) fn full_year(two_digits: u32) -> u32 {
    two_digits + if two_digits >= 57 { 1900 } else { 2000 }
}

/// `2018-079B`, from that, from a TLE's `18079B`, or from the old `18 79  B`. The piece may be missing.
pub fn designator(text: &str) -> Option<String> {
    let text = text.trim();
    let numbers = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let (piece, numbers) = (&text[numbers.len()..], numbers.trim_end_matches([' ', '-']));
    let (year, launch) = match numbers.split_once(['-', ' ']) {
        Some(parts) => parts,
        None if matches!(numbers.len(), 5 | 7) => numbers.split_at_checked(numbers.len() - 3)?,
        None => return None,
    };
    let year = match (year.len(), year.parse().ok()?) {
        (2, year) => full_year(year),
        (4, year @ 1957..) => year,
        _ => return None,
    };
    let launch: u32 = launch.trim().parse().ok().filter(|launch| (1..1000).contains(launch))?;
    let digits = [year / 1000, year / 100, year / 10, year, launch / 100, launch / 10, launch];
    let mut designator = String::with_capacity(11);
    designator.extend(digits.map(|digit| char::from(b'0' + (digit % 10) as u8)));
    designator.insert(4, '-');
    designator.extend(piece.chars().map(|letter| letter.to_ascii_uppercase()));
    (piece.len() <= 3).then_some(designator)
}

/// A launch as `2018-079`, from that or from a designator.
#[cfg(feature = "cli")]
pub fn launch(text: &str) -> Result<String, &'static str> {
    let designator = designator(&plain(text)).ok_or("write a launch as 2018-079")?;
    Ok(designator[..8].into())
}

/// A designator, or none; text that is neither is dropped as a repair.
pub(super) fn optional_designator(text: &str, repairs: &mut Vec<String>) -> Option<String> {
    let found = designator(&plain(text));
    if found.is_none() && !is_blank(text.trim()) && text.contains(|c| !matches!(c, '0' | ' ' | '-')) {
        repairs.push(format!("{} is not a designator like 2018-079B, and was left out", quoted(text.trim())));
    }
    found
}

/// What follows the 0 that opens a name line.
pub(super) fn after_zero(line: &str) -> Option<&str> {
    line.strip_prefix('0')
        .filter(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
        .map(str::trim_start)
}

/// The three parts of `[1 2 3]`, `(1, 2, 3)` or `1;2;3`.
pub(super) fn vector(text: &str) -> Option<[&str; 3]> {
    let inside = text.trim_start_matches(['[', '(', '{']).trim_end_matches([']', ')', '}']).trim();
    [';', ' ', ','].into_iter().find_map(|mark| {
        let parts =
            inside.split(mark).map(|part| part.trim().trim_end_matches(',')).filter(|part| !part.is_empty());
        parts.take(4).collect::<Vec<_>>().try_into().ok()
    })
}

pub(super) fn name(text: &str, repairs: &mut Vec<String>) -> String {
    let text = without_colours(text);
    let text = harmless(&text);
    let mut name = if text.is_ascii() { text.trim().to_owned() } else { text.trim().replace('\u{a0}', " ") };
    if let Some((cut, _)) = name.char_indices().nth(LONGEST_NAME_CHARS) {
        name.truncate(name[..cut].trim_end().len());
        repairs.push(format!("the name was cut to {LONGEST_NAME_CHARS} characters"));
    }
    name
}

/// Text that was copied from a terminal may hold its colour codes.
fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((before, rest)) = text.split_once('\x1b') else { return text.into() };
    let pieces = rest.split('\x1b').map(|piece| {
        let code = piece.strip_prefix('[').map(|code| code.trim_start_matches(|c| matches!(c, '0'..=';')));
        code.and_then(|end| end.strip_prefix('m')).unwrap_or(piece)
    });
    [before].into_iter().chain(pieces).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_every_locale() {
        let cases = [
            ("7000,25", None, 7000.25),
            ("7.000,25", Some('.'), 7000.25),
            ("7,000.25", Some(','), 7000.25),
            ("7\u{a0}000,250", Some(','), 7000.25),
            ("7'000.25", None, 7000.25),
            ("7,000", Some(','), 7000.0),
            ("7.000", Some('.'), 7000.0),
            ("7000.250", Some('.'), 7000.25),
            ("7.000.000", None, 7e6),
            ("55,123", None, 55.123),
            ("\u{2212}1,2E-07", None, -1.2e-7),
            ("1.5D+02", None, 150.0),
            ("５５.５", None, 55.5),
        ];
        for (text, grouping, value) in cases {
            assert_eq!(number(text, grouping), Some((value, String::new())), "{text}");
        }
        assert_eq!(number("55,5 °", None), Some((55.5, "°".into())));
        for text in ["", "inf", "NaN", "1e999", "1.2.3", "7,00,0", "12 34", "<5", "0x10", "1e"] {
            assert!(number(text, None).is_none_or(|(_, unit)| !unit.is_empty()), "{text}");
        }
    }

    #[test]
    fn alpha5_skips_i_and_o() {
        let ids = ["A0007", "J1234", "Z9998", "00742", "I0001", "O0001", "-5"].map(catalogue_number);
        assert_eq!(ids, [Some(100_007), Some(181_234), Some(339_998), Some(742), None, None, None]);
    }

    #[test]
    fn designators_in_every_spelling() {
        for text in ["1998-907A", "98907A", "98907a  ", "1998-907 A", "1998907A", "98-907-A"] {
            assert_eq!(designator(text).as_deref(), Some("1998-907A"), "{text}");
        }
        assert_eq!(designator("56  7  B").as_deref(), Some("2056-007B"));
        assert_eq!(["UNKNOWN", "00000", "98907ABCD", "é8907A"].map(designator), [None, None, None, None]);
    }
}
