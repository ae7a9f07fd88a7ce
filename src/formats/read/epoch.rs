//! Reads a row's epoch, in UTC, and its other dates.

use super::dates::{self, BadDate};
use super::keys::{Field, Unit};
use super::options::DateStyle;
use super::quoted;
use super::row::{Fault, Result, Row, foreign_unit, missing};
use super::values::number;
use crate::orbit::{Epoch, TimeScale};
use chrono::{Datelike, NaiveTime, Timelike};

/// A larger count is of seconds, not of days.
const MOST_DAYS: f64 = 1e7;

impl Row<'_> {
    pub fn epoch(&self) -> Result<Epoch> {
        let Some(field) = [Field::Epoch, Field::Time].into_iter().find(|&field| self.fields.has(field))
        else {
            let cause = "the record has no epoch; add one, or give --epoch";
            return self.options.epoch.ok_or_else(|| cause.to_owned().into());
        };
        let (scale, reading) = (self.time_scale(field)?, self.clock_reading(field)?);
        let shown = || quoted(self.fields.raw(field));
        if reading.datetime().year() < 1000 && self.flag(Field::Computed) != Some(true) {
            return Err(format!("epoch {} is before the year 1000; check its year", shown()).into());
        }
        let is_in_seconds = || self.count(field).is_some_and(|count| count > MOST_DAYS);
        let reading = match scale {
            TimeScale::Utc => return Ok(reading),
            // Such seconds were read as if from 1970.
            TimeScale::Gps if is_in_seconds() && self.fields.unit(field) != Unit::Unix => {
                reading.plus_days(dates::UNIX_DAYS_AT_GPS_START)
            }
            _ if is_in_seconds() => {
                return Err(
                    format!("epoch {} counts from an unknown instant; write it as a date", shown()).into()
                );
            }
            _ => reading,
        };
        Ok(scale
            .to_utc(reading)
            .ok_or_else(|| format!("epoch {} is before 1972; give it in UTC", shown()))?)
    }

    /// What the header of the epoch or of its time of day says, or else the row itself.
    fn time_scale(&self, field: Field) -> Result<TimeScale> {
        let in_header = [field, Field::Time].into_iter().find_map(|part| {
            let is_part = part == field
                || self.fields.unit(field) == Unit::Unstated && !self.fields.raw(field).contains(':');
            match self.fields.unit(part) {
                Unit::Clock(scale) | Unit::Mjd(scale) | Unit::GmatDays(scale) if is_part => Some(scale),
                _ => None,
            }
        });
        match (in_header.filter(|&scale| scale != TimeScale::Utc), self.word(Field::TimeSystem)) {
            (Some(scale), _) => Ok(scale),
            (None, None) => Ok(TimeScale::Utc),
            (None, Some(name)) => Ok(TimeScale::named(&name).ok_or_else(|| {
                let name = quoted(self.fields.raw(Field::TimeSystem));
                format!("time_system is {name}; convert it to UTC, TAI, GPS, TT or TDB")
            })?),
        }
    }

    /// The date, with the part of it that has a column of its own.
    fn clock_reading(&self, field: Field) -> Result<Epoch> {
        let epoch = self.date(field, self.fields.get(field).ok_or_else(|| missing(Field::Epoch))?)?;
        if self.fields.has(Field::DayFraction) && self.count(field).is_some_and(|count| count < MOST_DAYS) {
            return Ok(epoch.plus_days(self.required(Field::DayFraction)?));
        }
        // A spreadsheet gives a date the time 00:00, even where the time has a column of its own.
        let lacks_time = field == Field::Epoch && epoch.datetime().time() == NaiveTime::MIN;
        match self.fields.get(Field::Time).filter(|_| lacks_time) {
            // Space-Track's legacy classes keep the fraction of the second apart.
            None => Ok(match self.fields.raw(Field::Microseconds).parse() {
                Ok(micros @ 0..1_000_000) if epoch.datetime().nanosecond() == 0 => {
                    Epoch::from_unix_micros(epoch.unix_micros() + micros)
                }
                _ => epoch,
            }),
            Some(time) if time.contains(':') => self
                .date(Field::Time, time)
                .or_else(|_| self.date(Field::Time, &format!("{} {time}", epoch.date()))),
            Some(time) => Err(format!(
                "time {} is not a time of day; write it as 06:07:08, or rename its column",
                quoted(time)
            )
            .into()),
        }
    }

    /// The field as a number, unless it is a date that is written in digits alone.
    fn count(&self, field: Field) -> Option<f64> {
        let text = self.fields.raw(field);
        bare_number(text).filter(|_| dates::compact(text).is_none())
    }

    pub fn date(&self, field: Field, text: &str) -> Result<Epoch> {
        let counted = |read: fn(f64) -> Option<Epoch>| match bare_number(text) {
            Some(count) => read(count).ok_or(BadDate::Unreadable),
            None => dates::parse(text, self.conventions.dates),
        };
        let parsed = match self.fields.unit(field) {
            Unit::Mjd(_) => dates::parse(text, Some(DateStyle::Mjd)),
            Unit::GmatDays(_) => counted(|days| Some(Epoch::from_days(days - dates::GMAT_DAYS_AT_J2000))),
            Unit::Unix => counted(dates::from_unix_time),
            Unit::Unstated | Unit::Usual | Unit::Clock(_) => dates::parse(text, self.conventions.dates),
            _ => return Err(foreign_unit(field)),
        };
        let (name, shown) = (field.name(), || quoted(text));
        parsed.map_err(|fault| match fault {
            BadDate::Unreadable => {
                format!("{name} {} is not a date; write it as 2024-04-09T06:07:08Z", shown()).into()
            }
            BadDate::Order => Fault::Ambiguous(format!(
                "the date {} is ambiguous in its order of day, month and year; give --dates dmy, mdy or ymd",
                shown()
            )),
            BadDate::Count => Fault::Ambiguous(format!(
                "the date {} is an ambiguous count of days; give --dates excel, mjd or tle",
                shown()
            )),
        })
    }
}

fn bare_number(text: &str) -> Option<f64> {
    number(text, None).filter(|(_, unit)| unit.is_empty()).map(|(count, _)| count)
}
