//! The two lines of a TLE, in the columns of Space-Track's documentation.

use super::dates::from_year_and_day;
use super::values::{catalogue_number, full_year, optional_designator, plain};
use super::{ReadOptions, quoted};
use crate::formats::{Record, Serials};
use crate::orbit::{ElementSet, Epoch, InvalidOrbit, Keplerian, Object, Sgp4Terms};
use std::borrow::Cow;
use std::ops::Range;

pub(super) const WIDTH: usize = 69;

/// From 1957 to the 23rd century, in days from J2000.
const PLAUSIBLE_DAYS: Range<f64> = -15_707.0..1e5;

/// Far above any published B* or derivative of the mean motion.
pub(super) const LARGEST_DRAG_TERM: f64 = 1e3;

/// For each line: where the points and the spaces stand, and the width that holds every element.
const LAYOUTS: [(&[usize], &[usize], usize); 2] =
    [(&[23, 34], &[1, 8, 17, 32, 43], 61), (&[11, 20, 37, 46, 54], &[1, 7, 16, 25, 33, 42, 51], 63)];

/// The digits summed, and 1 for each minus sign, modulo 10.
pub(in crate::formats) fn checksum(line: &str) -> u8 {
    let worth =
        |byte: u8| if byte.is_ascii_digit() { u32::from(byte - b'0') } else { u32::from(byte == b'-') };
    b'0' + (line.bytes().take(WIDTH - 1).map(worth).sum::<u32>() % 10) as u8
}

/// Whether line 1 or 2, by `index` 0 or 1, has its fields in their columns.
pub(super) fn is_aligned(line: &str, index: usize) -> bool {
    let (points, spaces, width) = LAYOUTS[index];
    let bytes = line.as_bytes();
    bytes.len() >= width
        && bytes[..bytes.len().min(WIDTH)].is_ascii()
        && spaces.iter().all(|&at| bytes[at] == b' ')
        // Some programs write fewer decimals, or leave the derivative blank.
        && (points.iter().all(|&at| bytes[at] == b'.') || has_checksum(line))
}

/// Whether a text starts with a line that is aligned and has the right checksum.
pub(super) fn is_verified(text: &str, index: usize) -> bool {
    is_aligned(text, index) && has_checksum(text)
}

fn has_checksum(line: &str) -> bool {
    line.as_bytes().get(WIDTH - 1) == Some(&checksum(line))
}

/// A nameless record, or the index of the line at fault and the cause.
pub(super) fn parse(
    lines: [&str; 2],
    options: &ReadOptions,
    repairs: &mut Vec<String>,
) -> Result<Record, (usize, String)> {
    let one = tidy(lines[0], 0, options, repairs).map_err(|cause| (0, cause))?;
    let two = tidy(lines[1], 1, options, repairs).map_err(|cause| (1, cause))?;
    let (one, two) = (Columns(&one, 0), Columns(&two, 1));

    let [id, other] = [one, two].map(|line| line.read(2..7, "catalogue number", catalogue_number));
    let (id, other) = (id?, other?);
    if id != other {
        return Err((1, format!("line 1 is of object {id} and line 2 of object {other}")));
    }
    let motion = Motion::of_ephemeris_type(one.text(62..63)).map_err(|cause| (0, cause))?;
    let year = full_year(one.read(18..20, "epoch year", |text| text.parse().ok())?);
    let day = one.read(20..32, "epoch day", decimal)?;
    let epoch = from_year_and_day(year, day).ok_or_else(|| (0, format!("a year has no day {day}")))?;
    if day < 1.0 || day >= 366.0 && !year.is_multiple_of(4) {
        repairs.push(format!("{year} has no day {}, so the epoch is {}", day.floor(), epoch.date()));
    }
    let mut exponential = |columns, what| {
        let (value, wide) = one.read(columns, what, exponential)?;
        repairs
            .extend(wide.then(|| format!("{what} has an exponent of two digits, and was read as {value:e}")));
        Ok(value)
    };
    let terms = Sgp4Terms {
        mean_motion_rev_day: two.read(52..63, "mean motion", decimal)?,
        mean_motion_dot: one.read(33..43, "first derivative", |text| zero(text).or_else(|| decimal(text)))?,
        mean_motion_ddot: exponential(44..52, "the second derivative")?,
        bstar: exponential(53..61, "B*")?,
    };
    let angle = |columns, what| {
        two.read(columns, what, |text| decimal(text).filter(|deg| (0.0..=360.0).contains(deg)))
    };
    let elements = Keplerian {
        a_km: 0.0,
        // The point is implied, and leading zeros may be written as spaces.
        e: two.read(26..33, "eccentricity", |text| digits(text).filter(|_| !two.0[..33].ends_with(' ')))?
            / 1e7,
        i_deg: angle(8..16, "inclination")?,
        raan_deg: angle(17..25, "node")?,
        argp_deg: angle(34..42, "argument of perigee")?,
        mean_anomaly_deg: angle(43..51, "mean anomaly")?,
    };
    Ok(Record {
        set: Some(checked_set(epoch, elements, terms, motion).map_err(|cause| (1, cause))?),
        object: Object { id, designator: optional_designator(one.text(9..17), repairs), ..Object::default() },
        serials: Serials {
            classification: one.text(7..8).bytes().next().filter(u8::is_ascii_uppercase),
            element_set_no: one.text(64..68).parse().ok(),
            rev_at_epoch: two.text(63..68).parse().ok(),
        },
        ..Record::default()
    })
}

/// Whose mean motion a set has.
#[derive(Clone, Copy)]
pub(super) enum Motion {
    Kozai,
    Brouwer,
}

impl Motion {
    /// Published sets have type 0, and 1 and 3 are old marks for the same. Type 2 is as the US Space Force's library has it.
    pub fn of_ephemeris_type(text: &str) -> Result<Self, String> {
        match text.strip_suffix(".0").unwrap_or(text) {
            "" | "0" | "1" | "3" | "SGP" | "SGP4" | "SDP4" => Ok(Self::Kozai),
            "2" => Ok(Self::Brouwer),
            "4" => {
                Err("ephemeris type 4 is SGP4-XP, whose elements are not SGP4's; get the type 0 set".into())
            }
            other => Err(format!("ephemeris type {} is not SGP4's; get the type 0 set", quoted(other))),
        }
    }
}

/// An SGP4 set, with faults of size put in terms of the mean motion, which is what the file has.
pub(super) fn checked_set(
    epoch: Epoch,
    elements: Keplerian,
    terms: Sgp4Terms,
    motion: Motion,
) -> Result<ElementSet, String> {
    if [terms.mean_motion_dot, terms.mean_motion_ddot, terms.bstar]
        .iter()
        .any(|term| term.abs() > LARGEST_DRAG_TERM)
    {
        return Err("B* or a derivative of the mean motion is over 1,000; check its exponent".into());
    }
    if !PLAUSIBLE_DAYS.contains(&epoch.days()) {
        return Err(format!("the epoch {} is not of the space age; check its year", epoch.date()));
    }
    let kozai = match motion {
        Motion::Kozai => Ok(terms),
        Motion::Brouwer => terms.with_kozai_motion(&elements),
    };
    kozai.and_then(|terms| ElementSet::from_sgp4(epoch, elements, terms)).map_err(|fault| match fault {
        InvalidOrbit::Eccentricity(_) | InvalidOrbit::Inclination(_) => fault.to_string(),
        _ => format!(
            "mean motion {} rev/day is not that of an orbit about the Earth",
            terms.mean_motion_rev_day
        ),
    })
}

/// The line in ASCII and in its columns, with its checksum verified.
fn tidy<'a>(
    line: &'a str,
    index: usize,
    options: &ReadOptions,
    repairs: &mut Vec<String>,
) -> Result<Cow<'a, str>, String> {
    let mut repair =
        |what: &str| repairs.extend((!repairs.iter().any(|done| done == what)).then(|| what.to_owned()));
    let which = index + 1;
    let mut line = plain(line);
    if matches!(line, Cow::Owned(_)) {
        repair("typographic spaces or dashes were replaced");
    }
    let realigned = !is_aligned(&line, index);
    if realigned {
        let cause = || format!("line {which} is cut short, or its fields are not those of a TLE");
        line = realign(&line, index).filter(|line| is_aligned(line, index)).ok_or_else(cause)?.into();
        repair("the fields were put back in their columns");
    }
    if line.as_bytes().get(WIDTH).is_some_and(u8::is_ascii_digit) {
        return Err(format!("line {which} has digits past column {WIDTH}, so a field may have shifted"));
    }
    let expected = checksum(&line);
    match line.as_bytes().get(WIDTH - 1) {
        Some(&found) if found == expected => {}
        None | Some(b' ') if !realigned => repair("there is no checksum to verify"),
        // Only the checksum shows that a realigned line is whole.
        _ if realigned => return Err(format!("line {which} is out of its columns and fails its checksum")),
        _ if options.ignore_checksum => repair("a wrong checksum was ignored"),
        _ => {
            let (found, expected) = (quoted(&line[WIDTH - 1..WIDTH]), char::from(expected));
            return Err(format!(
                "line {which} has checksum {found} but sums to {expected}; --ignore-checksum accepts it as it is"
            ));
        }
    }
    Ok(line)
}

/// Undoes what a web page or a mail program did to the spaces.
fn realign(line: &str, index: usize) -> Option<String> {
    let words: Vec<_> = line.split_whitespace().collect();
    let line = match (index, &words[..]) {
        (0, [_, id, middle @ .., dot, ddot, bstar, kind, serial]) => {
            let (epoch, designator) = match middle {
                [designator @ .., epoch] if epoch.find('.') == Some(5) => ((*epoch).to_owned(), designator),
                [designator @ .., year, day] => (format!("{year:>2}{day:>12}"), designator),
                _ => return None,
            };
            let id =
                if id.ends_with(|c: char| c.is_ascii_digit()) { format!("{id} ") } else { (*id).to_owned() };
            let designator = designator.join(" ");
            format!("1 {id:>6} {designator:8} {epoch} {dot:>10} {ddot:>8} {bstar:>8} {kind} {serial:>5}")
        }
        (1, [_, id, i, node, e, argp, anomaly, rest @ ..]) => {
            let rest = rest.join(" ");
            let (motion, serial) = rest.split_at_checked(rest.find('.')? + 9)?;
            format!(
                "2 {id:>5} {i:>8} {node:>8} {e:>7} {argp:>8} {anomaly:>8} {motion:>11}{:>6}",
                serial.trim()
            )
        }
        _ => return None,
    };
    (line.len() == WIDTH).then_some(line)
}

/// An aligned line and its index.
#[derive(Clone, Copy)]
struct Columns<'a>(&'a str, usize);

impl<'a> Columns<'a> {
    fn text(self, columns: Range<usize>) -> &'a str {
        self.0.get(columns).unwrap_or_default().trim_ascii()
    }

    fn read<T>(
        self,
        columns: Range<usize>,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, (usize, String)> {
        let text = self.text(columns);
        parse(text).ok_or_else(|| (self.1, format!("{what} {} is not valid", quoted(text))))
    }
}

fn digits(text: &str) -> Option<f64> {
    let sum = text.bytes().try_fold(0, |sum: u32, byte| Some(sum * 10 + char::from(byte).to_digit(10)?));
    sum.filter(|_| !text.is_empty()).map(f64::from)
}

fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.contains('.') && !text.bytes().any(|byte| byte.is_ascii_alphabetic()))
}

/// A field that is blank, or any spelling of nought.
fn zero(text: &str) -> Option<f64> {
    text.bytes().all(|byte| matches!(byte, b'0' | b' ' | b'+' | b'-' | b'.')).then_some(0.0)
}

/// `-12345-3` is −0.12345e−3. Also says whether the exponent took two digits.
fn exponential(text: &str) -> Option<(f64, bool)> {
    if let Some(zero) = zero(text) {
        return Some((zero, false));
    }
    let unsigned = text.strip_prefix(['+', '-', '.']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_at(unsigned.rfind(['+', '-', ' '])?);
    let power = exponent.trim_start().parse::<i32>().ok()? - mantissa.len().max(5) as i32;
    // Powers of ten are exact up to 22, so one division rounds as parsing the decimal would.
    let size = match power {
        -22..=0 => digits(mantissa)? / 10_u128.pow(power.unsigned_abs()) as f64,
        _ => format!("{}e{power}", digits(mantissa)?).parse().ok()?,
    };
    Some((if text.starts_with('-') { -size } else { size }, exponent.len() > 2))
}
