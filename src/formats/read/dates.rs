//! Dates as spreadsheets and people write them.

use super::options::DateStyle;
use super::values::{full_year, number, plain};
use crate::orbit::Epoch;
use chrono::{NaiveDate, NaiveTime, TimeDelta};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Days from the origin of each count to J2000.
const JULIAN_DATE_AT_J2000: f64 = 2_451_545.0;
const MJD_AT_J2000: f64 = 51_544.5;
const EXCEL_AT_J2000: f64 = 36_526.5;
pub(super) const GMAT_DAYS_AT_J2000: f64 = 21_545.0;
/// From 1970 to the start of GPS time, on 6 January 1980.
pub(super) const UNIX_DAYS_AT_GPS_START: f64 = 3657.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum BadDate {
    Unreadable,
    /// The order of day, month and year is open.
    Order,
    /// A count of days from an unknown origin.
    Count,
}

/// Without a zone the time is UTC. Without a style, only what has one reading is accepted.
pub(super) fn parse(text: &str, style: Option<DateStyle>) -> Result<Epoch, BadDate> {
    if let Some(epoch) = iso(text) {
        return Ok(epoch);
    }
    let text = plain(text).trim().trim_start_matches('\'').to_ascii_lowercase();
    if let Some(epoch) = compact(&text) {
        return Ok(epoch);
    }
    if let Some((count, _)) = number(&text, None).filter(|(_, unit)| unit.is_empty()) {
        return from_count(count, style);
    }
    let (date, time) = match text.find(':') {
        Some(colon) => text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()),
        None => (text.trim_end_matches(" utc"), "0:00"),
    };
    let since_midnight = time_of_day(time).ok_or(BadDate::Unreadable)?;
    let date = date.strip_suffix('t').unwrap_or(date);
    Ok(Epoch::from_datetime(calendar_date(date, style)?.and_time(NaiveTime::MIN) + since_midnight))
}

/// For a table that has no option to settle the style.
pub fn unambiguous(text: &str) -> Option<Epoch> {
    parse(text, None).ok()
}

/// For a column of dates that has no option either: reads each in the order of day and month that all of them allow.
pub fn reader_for(texts: &[String]) -> impl Fn(&str) -> Option<Epoch> + use<> {
    let mut orders = texts.iter().filter(|text| iso(text).is_none()).filter_map(|text| order_shown(text));
    let style = orders.next().filter(|&first| orders.all(|other| other == first));
    move |text| parse(text, style).ok()
}

/// The order of day and month that this date proves, as 25/03/2024 does.
pub(super) fn order_shown(text: &str) -> Option<DateStyle> {
    match [DateStyle::Dmy, DateStyle::Mdy].map(|style| parse(text, Some(style)).is_ok()) {
        [true, false] if parse(text, None).is_ok() => Some(DateStyle::Dmy),
        [false, true] if parse(text, None).is_ok() => Some(DateStyle::Mdy),
        _ => None,
    }
}

/// The instant that a TLE means by a year and a day, 1.0 being the year's first midnight.
pub(super) fn from_year_and_day(year: u32, day: f64) -> Option<Epoch> {
    let new_year = NaiveDate::from_yo_opt(year as i32, 1)?.and_time(NaiveTime::MIN);
    (0.0..367.0).contains(&day).then(|| Epoch::from_datetime(new_year).plus_days(day - 1.0))
}

/// The providers' own spelling, which is nearly every date that is ever read.
fn iso(text: &str) -> Option<Epoch> {
    let (date, time) = text.split_at_checked(10)?;
    if date.as_bytes()[4] != b'-' || date.as_bytes()[7] != b'-' {
        return None;
    }
    let date = NaiveDate::from_ymd_opt(whole(&date[..4])? as i32, whole(&date[5..7])?, whole(&date[8..])?)?;
    let time = match time.strip_prefix(['T', ' ']) {
        Some(time) => clock(time.strip_suffix('Z').unwrap_or(time))?,
        None => time.is_empty().then_some(TimeDelta::zero())?,
    };
    Some(Epoch::from_datetime(date.and_time(NaiveTime::MIN) + time))
}

/// 20240409, 20240409T060708Z or 20240409060708.
pub(super) fn compact(text: &str) -> Option<Epoch> {
    let (date, time) = text.split_at_checked(8).filter(|_| text.is_ascii())?;
    whole(date).filter(|date| (19_570_101..22_000_000).contains(date))?;
    let time = time.trim_start_matches(['t', ' ', '_']).trim_end_matches('z');
    let date = format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]);
    match time.find('.').unwrap_or(time.len()) {
        0 if time.is_empty() => iso(&date),
        6 => iso(&format!("{date}T{}:{}:{}", &time[..2], &time[2..4], &time[4..])),
        _ => None,
    }
}

/// In seconds, or in milli-, micro- or nanoseconds where that many seconds would be past the year 2128.
pub(super) fn from_unix_time(count: f64) -> Option<Epoch> {
    let micros_a_unit = [1e6, 1e3, 1.0, 1e-3].into_iter().find(|micros| (count * micros).abs() < 5e15)?;
    Some(Epoch::from_unix_micros((count * micros_a_unit).round() as i64))
}

fn from_count(count: f64, style: Option<DateStyle>) -> Result<Epoch, BadDate> {
    match (style, count) {
        (_, 2_400_000.0..2_600_000.0) => Ok(Epoch::from_days(count - JULIAN_DATE_AT_J2000)),
        (_, 1e8..5e9 | 3e11..5e12) => from_unix_time(count).ok_or(BadDate::Unreadable),
        (Some(DateStyle::Mjd), 0.0..2e5) => Ok(Epoch::from_days(count - MJD_AT_J2000)),
        (Some(DateStyle::Excel), 0.0..2e5) => Ok(Epoch::from_days(count - EXCEL_AT_J2000)),
        (Some(DateStyle::Tle), 0.0..1e5) => {
            from_year_and_day(full_year(count as u32 / 1000), count % 1000.0).ok_or(BadDate::Unreadable)
        }
        (_, 0.0..2e5) => Err(BadDate::Count),
        _ => Err(BadDate::Unreadable),
    }
}

fn calendar_date(text: &str, style: Option<DateStyle>) -> Result<NaiveDate, BadDate> {
    let abbreviates = |word: &str, name: &str| word.len() >= 3 && name.starts_with(word);
    let mut words: Vec<_> = text.split([' ', '-', '/', '.', ',', '_', '年', '月', '日']).collect();
    words.retain(|word| !["", "at"].contains(word) && !WEEKDAYS.iter().any(|day| abbreviates(word, day)));
    let month_in =
        |word: &str| MONTHS.iter().position(|month| abbreviates(word, month)).map(|index| index as u32 + 1);
    let date = |year: &str, month: Option<u32>, day: &str| {
        let year = match year.len() {
            2 => full_year(whole(year)?),
            4 => whole(year)?,
            _ => return None,
        };
        let day = ["st", "nd", "rd", "th"].iter().find_map(|suffix| day.strip_suffix(suffix)).unwrap_or(day);
        NaiveDate::from_ymd_opt(year as i32, month?, whole(day)?)
    };
    let found = match words[..] {
        [year, day] if (year.len(), day.len()) == (4, 3) => {
            whole(year).zip(whole(day)).and_then(|(year, day)| NaiveDate::from_yo_opt(year as i32, day))
        }
        [year, month, day] if whole(year).is_some() && year.len() == 4 => {
            date(year, month_in(month).or(whole(month)), day)
        }
        [year, month, day] if style == Some(DateStyle::Ymd) => {
            date(year, month_in(month).or(whole(month)), day)
        }
        [day, month, year] | [month, day, year] if month_in(month).is_some() => {
            date(year, month_in(month), day)
        }
        [first, second, year] => {
            match (style, date(year, whole(second), first), date(year, whole(first), second)) {
                (Some(DateStyle::Dmy), day_first, _) => day_first,
                (Some(DateStyle::Mdy), _, month_first) => month_first,
                // 24/04/09 may also start with its year.
                _ if year.len() == 2 => return Err(BadDate::Order),
                // No country puts the month first when it writes points.
                (_, day_first, _) if text.contains('.') => day_first,
                (_, Some(one), Some(other)) if one != other => return Err(BadDate::Order),
                (_, day_first, month_first) => day_first.or(month_first),
            }
        }
        _ => None,
    };
    found.ok_or(BadDate::Unreadable)
}

/// A clock time with an optional AM or PM and zone, as the time since midnight UTC.
fn time_of_day(text: &str) -> Option<TimeDelta> {
    let (digits, rest) =
        text.split_at(text.find(|c| !matches!(c, '0'..=':' | '.' | ',')).unwrap_or(text.len()));
    let (mut time, mut rest) = (clock(digits)?, rest.trim());
    for (marks, hours) in [(["am", "a.m."], 0), (["pm", "p.m."], 12)] {
        if let Some(after) = marks.iter().find_map(|mark| rest.strip_prefix(mark)) {
            let hour = Some(time.num_hours()).filter(|hour| (1..=12).contains(hour))?;
            (time, rest) = (time + TimeDelta::hours(hour % 12 + hours - hour), after.trim());
        }
    }
    let zone =
        ["(utc)", "utc", "gmt", "ut", "z"].iter().find_map(|name| rest.strip_prefix(name)).unwrap_or(rest);
    let Some((sign, offset)) = zone.trim().split_at_checked(1) else {
        return zone.is_empty().then_some(time);
    };
    let offset = offset.trim_end_matches(" utc").replace(':', "");
    let hhmm = whole(&offset).filter(|_| offset.len() <= 4)? * if offset.len() <= 2 { 100 } else { 1 };
    let east = TimeDelta::minutes(i64::from(hhmm / 100 * 60 + hhmm % 100));
    match sign {
        "+" if hhmm <= 1400 => Some(time - east),
        "-" if hhmm <= 1400 => Some(time + east),
        _ => None,
    }
}

/// `6:07`, `06:07:08` or `06:07:08.123456`. A leap second runs into the next minute.
fn clock(text: &str) -> Option<TimeDelta> {
    let (text, fraction) =
        text.split_once(['.', ',']).map_or((text, None), |(text, digits)| (text, Some(digits)));
    let mut parts = text.splitn(3, ':').map(whole);
    let (hour, minute) = (parts.next()??, parts.next()??);
    // A spreadsheet shows a time with a fraction as minutes and seconds, 07:08.1, which is no time of day.
    let second = parts.next().unwrap_or(fraction.is_none().then_some(0))?;
    let mut tenths_of_micros = 0;
    let fraction = fraction.unwrap_or_default();
    for digit in fraction.bytes().chain(std::iter::repeat(b'0')).take(7) {
        tenths_of_micros = tenths_of_micros * 10 + i64::from(digit.wrapping_sub(b'0'));
    }
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    let valid =
        minute < 60 && second <= 60 && seconds <= 86_400 && fraction.bytes().all(|b| b.is_ascii_digit());
    valid.then(|| TimeDelta::microseconds(seconds * 1_000_000 + (tenths_of_micros + 5) / 10))
}

fn whole(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_instant_agree() {
        let cases = [
            ("2024-04-19T18:00:00.0000000Z", None),
            ("2024-110T18:00:00", None),
            ("2024/4/19 18:00", None),
            ("19.04.2024 18:00:00,000", None),
            ("4/19/2024 6:00 PM", None),
            ("19/04/24 18:00", Some(DateStyle::Dmy)),
            ("24/04/19 18:00", Some(DateStyle::Ymd)),
            ("19-Apr-24 18:00 UTC", None),
            ("Friday, April 19th, 2024 at 6:00 p.m.", None),
            ("Fri, 19 Apr 2024 23:30:00 +0530", None),
            ("2024-04-19 11:00:00-07", None),
            ("2024-04-20T12:00 AM UTC+6", None),
            ("20240419T180000Z", None),
            ("2460420.25", None),
            ("1713549600", None),
            ("1713549600000", None),
            ("60419.75", Some(DateStyle::Mjd)),
            ("45401,75", Some(DateStyle::Excel)),
            ("24110.75", Some(DateStyle::Tle)),
        ];
        for (text, style) in cases {
            assert_eq!(parse(text, style), Ok("2024-04-19T18:00:00Z".parse().unwrap()), "{text}");
        }
    }

    #[test]
    fn doubt_is_never_settled_by_guessing() {
        assert_eq!(["03/04/2024", "19/04/24"].map(|text| parse(text, None)), [Err(BadDate::Order); 2]);
        assert_eq!(parse("45401.75", None), Err(BadDate::Count));
        for text in [
            "07:08.1",
            "2024-04-19 07:08.1",
            "2024-04-19 18:00 CET",
            "2023-02-29",
            "2024-04",
            "2024-04-19T25:00",
        ] {
            assert_eq!(parse(text, None), Err(BadDate::Unreadable), "{text}");
        }
        let shown = ["25/03/2024", "03/25/2024", "03/04/2024", "2024-03-25"].map(order_shown);
        assert_eq!(shown, [Some(DateStyle::Dmy), Some(DateStyle::Mdy), None, None]);
    }
}
