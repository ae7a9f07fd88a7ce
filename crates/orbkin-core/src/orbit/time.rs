//! Instants in UTC. Leap seconds are ignored, as in the element sets themselves.

use super::constants::SECONDS_PER_DAY;
use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use std::fmt;
use std::str::FromStr;

const MICROS_PER_DAY: f64 = SECONDS_PER_DAY * 1e6;
const FIRST_MICROS: i64 = -62_135_596_800_000_000;
const LAST_MICROS: i64 = 253_402_300_799_999_999;

/// An instant of the years 1 to 9999, to the microsecond. Prints and parses as ISO 8601.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Epoch(i64);

/// Text that is not an ISO 8601 date.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a date; write it as 2024-04-09 or 2024-04-09T06:07:08Z")]
pub struct BadEpoch(String);

impl Epoch {
    #[doc(hidden)]
    pub const J2000: Epoch = Epoch(946_728_000_000_000);
    #[doc(hidden)]
    pub const FIRST: Epoch = Epoch(FIRST_MICROS);
    #[doc(hidden)]
    pub const LAST: Epoch = Epoch(LAST_MICROS);

    /// From microseconds since 1970-01-01T00:00:00Z, clamped to the years 1 to 9999.
    pub fn from_unix_micros(micros: i64) -> Self {
        Self(micros.clamp(FIRST_MICROS, LAST_MICROS))
    }

    /// Microseconds since 1970-01-01T00:00:00Z.
    pub fn unix_micros(self) -> i64 {
        self.0
    }

    #[doc(hidden)]
    pub fn from_datetime(utc: NaiveDateTime) -> Self {
        Self::from_unix_micros(utc.and_utc().timestamp_micros())
    }

    #[doc(hidden)]
    pub fn datetime(self) -> NaiveDateTime {
        DateTime::from_timestamp_micros(self.0).unwrap_or_default().naive_utc()
    }

    /// The instant `days` after J2000.
    #[doc(hidden)]
    pub fn from_days(days: f64) -> Self {
        Self::J2000.plus_days(days)
    }

    /// Days since J2000 (2000-01-01T12:00Z), the time variable of the dynamics.
    #[doc(hidden)]
    pub fn days(self) -> f64 {
        self.days_since(Self::J2000)
    }

    /// Days of 86,400 s, negative if `earlier` is the later.
    pub fn days_since(self, earlier: Epoch) -> f64 {
        (self.0 - earlier.0) as f64 / MICROS_PER_DAY
    }

    /// So many days later, clamped to the years 1 to 9999.
    pub fn plus_days(self, days: f64) -> Self {
        Self::from_unix_micros(self.0.saturating_add((days * MICROS_PER_DAY).round() as i64))
    }

    /// `2024-04-09`.
    #[doc(hidden)]
    pub fn date(self) -> String {
        self.datetime().date().to_string()
    }
}

impl fmt::Display for Epoch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let t = self.datetime();
        let (hour, minute, second, micros) = (t.hour(), t.minute(), t.second(), t.nanosecond() / 1000);
        write!(
            f,
            "{:04}-{:02}-{:02}T{hour:02}:{minute:02}:{second:02}.{micros:06}Z",
            t.year(),
            t.month(),
            t.day()
        )
    }
}

impl FromStr for Epoch {
    type Err = BadEpoch;

    /// ISO 8601 with a calendar or ordinal date, an optional time, and an optional zone.
    fn from_str(text: &str) -> Result<Self, BadEpoch> {
        let text = text.trim();
        let zoned = DateTime::parse_from_rfc3339(text).map(|t| t.naive_utc()).ok();
        zoned
            .or_else(|| parse_unzoned(text))
            .filter(|t| (1..=9999).contains(&t.year()))
            .map(Self::from_datetime)
            .ok_or_else(|| BadEpoch(text.chars().take(60).collect()))
    }
}

fn parse_unzoned(text: &str) -> Option<NaiveDateTime> {
    let text = text.trim_end_matches(['Z', 'z']);
    let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, "00:00"));
    // chrono would read "03-04-24" as the year 3, and "2024-04" as the fourth day.
    let pattern = match date.split('-').map(str::len).collect::<Vec<_>>()[..] {
        [4, _, _] => "%Y-%m-%d",
        [4, 3] => "%Y-%j",
        _ => return None,
    };
    let time = time.trim();
    let time =
        NaiveTime::parse_from_str(time, "%H:%M:%S%.f").or_else(|_| NaiveTime::parse_from_str(time, "%H:%M"));
    Some(NaiveDate::parse_from_str(date, pattern).ok()?.and_time(time.ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_instant_agree() {
        for text in [
            "2024-04-09T06:07:08Z",
            "2024-04-09 06:07:08",
            "2024-100T06:07:08.000",
            "2024-04-09T08:07:08+02:00",
        ] {
            assert_eq!(text.parse::<Epoch>().unwrap().to_string(), "2024-04-09T06:07:08.000000Z", "{text}");
        }
    }

    #[test]
    fn ambiguous_dates_are_refused() {
        for text in ["03-04-24", "2024-04", "03/04/2024", "2023-02-29", ""] {
            assert!(text.parse::<Epoch>().is_err(), "{text}");
        }
    }

    #[test]
    fn days_count_from_j2000_and_saturate() {
        assert_eq!(Epoch::from_days(0.5).to_string(), "2000-01-02T00:00:00.000000Z");
        assert_eq!(Epoch::from_days(1e300).to_string(), "9999-12-31T23:59:59.999999Z");
    }
}
