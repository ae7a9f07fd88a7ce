//! The time scales that input may be in, and their offsets from UTC.

use super::Epoch;
use chrono::Datelike;

/// TAI − UTC was 10 s at the start of 1972, and one more from the start of each of these months (IERS Bulletin C).
const FIRST_OFFSET_S: i64 = 10;
#[rustfmt::skip]
const LEAPS: [(i32, u32); 27] = [
    (1972, 7), (1973, 1), (1974, 1), (1975, 1), (1976, 1), (1977, 1), (1978, 1), (1979, 1), (1980, 1),
    (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1), (1991, 1), (1992, 7), (1993, 7),
    (1994, 7), (1996, 1), (1997, 7), (1999, 1), (2006, 1), (2009, 1), (2012, 7), (2015, 7), (2017, 1),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeScale {
    Utc,
    Tai,
    Gps,
    Tt,
    Tdb,
    /// The US Naval Observatory's atomic time, in which GMAT counts.
    A1,
}

impl TimeScale {
    /// From its name in lower case.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "utc" | "gmt" | "z" => Self::Utc,
            "tai" => Self::Tai,
            "gps" | "gpst" => Self::Gps,
            "tt" | "tdt" => Self::Tt,
            "tdb" => Self::Tdb,
            "a1" => Self::A1,
            _ => return None,
        })
    }

    /// The instant at which this scale's clock shows `reading`. `None` before 1972, when UTC had seconds of another length.
    pub fn to_utc(self, reading: Epoch) -> Option<Epoch> {
        let ahead_of_tai_s = match self {
            Self::Utc => return Some(reading),
            Self::Tai => 0.0,
            Self::Gps => -19.0,
            Self::Tt => 32.184,
            // The annual term, in the Earth's mean anomaly. The rest is under 0.05 ms.
            Self::Tdb => 32.184 + 0.001_657 * (357.53 + 0.985_600_3 * reading.days()).to_radians().sin(),
            Self::A1 => 0.034_381_7,
        };
        let tai_micros = reading.unix_micros() - (ahead_of_tai_s * 1e6).round() as i64;
        let after =
            |leaps: usize| Epoch::from_unix_micros(tai_micros - (FIRST_OFFSET_S + leaps as i64) * 1_000_000);
        let month = |utc: Epoch| (utc.datetime().year(), utc.datetime().month());
        let leaps = (1..=LEAPS.len()).rfind(|&leaps| month(after(leaps)) >= LEAPS[leaps - 1]);
        Some(after(leaps.unwrap_or(0))).filter(|&utc| month(utc) >= (1972, 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The readings are ERFA's, for the UTC beside them.
    #[test]
    fn readings_match_erfa() {
        for (scale, reading, utc) in [
            (TimeScale::Tai, "1972-03-01T00:00:10.000000", "1972-03-01T00:00:00"),
            (TimeScale::Tai, "1999-01-01T00:00:30.000000", "1998-12-31T23:59:59"),
            (TimeScale::Tai, "1999-01-01T00:00:32.000000", "1999-01-01T00:00:00"),
            (TimeScale::Gps, "1980-01-06T00:00:00.000000", "1980-01-06T00:00:00"),
            (TimeScale::Gps, "2017-01-01T00:00:07.000000", "2016-12-31T23:59:50"),
            (TimeScale::Tt, "1987-05-05T12:00:55.184000", "1987-05-05T12:00:00"),
            (TimeScale::Tt, "2024-04-09T06:01:09.184000", "2024-04-09T06:00:00"),
            (TimeScale::Tdb, "2024-04-09T06:01:09.185636", "2024-04-09T06:00:00"),
        ] {
            let found = scale.to_utc(reading.parse().unwrap()).unwrap();
            let miss_s = found.days_since(utc.parse().unwrap()) * 86_400.0;
            assert!(miss_s.abs() < 5e-5, "{scale:?} {reading}: {found}");
        }
        assert_eq!(TimeScale::Tt.to_utc("1971-06-01".parse().unwrap()), None);
    }
}
