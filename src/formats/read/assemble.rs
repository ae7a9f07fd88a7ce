//! Makes a checked record from one row of fields.

use super::dates::{self, BadDate};
use super::fields::{Field, Fields, Unit};
use super::options::{DateStyle, LengthUnit};
use super::values::{self, catalogue_number, number, plain};
use super::{ReadOptions, carried, quoted, tle};
use crate::formats::{Facts, RcsSize, Record, Serials};
use crate::orbit::{ElementSet, Epoch, InvalidOrbit, Keplerian, Kind, Object, ObjectId, Sgp4Terms};
use chrono::{Datelike, NaiveTime};
use std::f64::consts::TAU;

/// Larger angles are a sign of a lost decimal mark or a shifted column.
const LARGEST_ANGLE_DEG: f64 = 720.0;
/// All that a TLE can hold. Nearer to 1, rounding makes it 1.
const LARGEST_ECCENTRICITY: f64 = 0.999_999_9;
/// More than the thinnest foil has.
const LARGEST_AREA_TO_MASS_M2_KG: f64 = 1e4;

/// What holds for a whole file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Conventions {
    pub dates: Option<DateStyle>,
    /// Of the angles whose own column states none.
    pub angles: Unit,
}

pub(super) enum Fault {
    /// This record is skipped.
    Bad(String),
    /// The file is refused until an option settles it.
    Ambiguous(String),
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::Bad(cause)
    }
}

impl From<InvalidOrbit> for Fault {
    fn from(cause: InvalidOrbit) -> Self {
        Self::Bad(cause.to_string())
    }
}

type Result<T> = std::result::Result<T, Fault>;

pub(super) fn assemble(
    fields: &Fields,
    conventions: Conventions,
    options: &ReadOptions,
    repairs: &mut Vec<String>,
) -> Result<Record> {
    let row = Row { fields, conventions, options };
    let name = fields.raw(Field::Name);
    if let (Some(one), Some(two), None) =
        (fields.get(Field::Line1), fields.get(Field::Line2), fields.get(Field::Node))
    {
        let mut record = tle::parse([one, two], options, repairs).map_err(|(_, cause)| cause)?;
        record.object.name = values::name(name.strip_prefix("0 ").unwrap_or(name), repairs);
        record.object.object_type = values::object_type(fields.raw(Field::ObjectType));
        return Ok(record);
    }
    let set = if fields.is_description() { None } else { Some(row.set()?) };
    let (id, designator) = row.identity()?;
    let object = Object {
        id,
        name: values::name(name, repairs),
        designator: values::optional_designator(designator, repairs),
        object_type: values::object_type(fields.raw(Field::ObjectType)),
    };
    let serials = Serials {
        classification: fields.raw(Field::Classification).bytes().next().filter(u8::is_ascii_uppercase),
        element_set_no: fields.raw(Field::ElementSetNo).parse().ok(),
        rev_at_epoch: fields.raw(Field::RevAtEpoch).parse().ok(),
    };
    let proper = set.and_then(|set| carried::read(fields, &set, repairs));
    Ok(Record { object, facts: row.facts(repairs)?, set, computed: row.computed()?, serials, proper })
}

struct Row<'a> {
    fields: &'a Fields,
    conventions: Conventions,
    options: &'a ReadOptions,
}

impl Row<'_> {
    /// The catalogue number and the text of the designator.
    fn identity(&self) -> Result<(ObjectId, &str)> {
        let either = self.fields.raw(Field::ObjectId);
        let (field, designator) = match self.fields.get(Field::Designator) {
            given if !self.fields.has(Field::Number) => (Field::ObjectId, given.unwrap_or_default()),
            None if catalogue_number(either).is_none() => (Field::Number, either),
            given => (Field::Number, given.unwrap_or_default()),
        };
        let text = self.fields.get(field).ok_or_else(|| missing(Field::Number))?;
        // A spreadsheet may have made it 41,003 or 41003.0, but 4.1E+04 has lost digits.
        let formatted = || {
            let (value, suffix) = number(text, text.chars().find(|&c| c == '.' || c == ','))?;
            catalogue_number(&value.to_string()).filter(|_| suffix.is_empty() && !text.contains(['e', 'E']))
        };
        let id = catalogue_number(text).or_else(formatted).ok_or_else(|| {
            format!(
                "{} is not a catalogue number; object_id or NORAD_CAT_ID must be a whole number",
                quoted(text)
            )
        })?;
        Ok((id, designator))
    }

    fn set(&self) -> Result<ElementSet> {
        let kind = self.kind()?;
        let epoch = self.epoch()?;
        let e = self.required(Field::Eccentricity)?;
        if e > LARGEST_ECCENTRICITY && e < 1.0 {
            return Err(format!("eccentricity {e} is that of a fall through the Earth's centre").into());
        }
        let mean_anomaly_deg = match self.fields.has(Field::MeanAnomaly) {
            false if self.fields.has(Field::TrueAnomaly) && (0.0..1.0).contains(&e) => {
                let true_anomaly_rad = self.angle_deg(Field::TrueAnomaly)?.to_radians();
                Keplerian::mean_anomaly_at(e, true_anomaly_rad).to_degrees().rem_euclid(360.0)
            }
            false if self.fields.has(Field::TrueAnomaly) => return Err(InvalidOrbit::Eccentricity(e).into()),
            _ => self.angle_deg(Field::MeanAnomaly)?,
        };
        let elements = Keplerian {
            a_km: 0.0,
            e,
            i_deg: self.angle_deg(Field::Inclination)?,
            raan_deg: self.angle_deg(Field::Node)?,
            argp_deg: self.angle_deg(Field::Perigee)?,
            mean_anomaly_deg,
        };
        let set = if kind == Kind::Sgp4 {
            self.sgp4_set(epoch, elements)?
        } else {
            let elements =
                Keplerian { a_km: self.axis_km()?.ok_or_else(|| missing(Field::Axis))?, ..elements };
            elements.check()?;
            ElementSet { kind, ..ElementSet::mean(epoch, elements) }
        };
        match self.optional(Field::AreaToMass)? {
            Some(ratio) if !(0.0..=LARGEST_AREA_TO_MASS_M2_KG).contains(&ratio) => {
                Err(format!("area_to_mass {ratio} is outside 0 to {LARGEST_AREA_TO_MASS_M2_KG} m²/kg").into())
            }
            area_to_mass_m2_kg => Ok(ElementSet { area_to_mass_m2_kg, ..set }),
        }
    }

    fn sgp4_set(&self, epoch: Epoch, elements: Keplerian) -> Result<ElementSet> {
        tle::check_ephemeris_type(self.fields.get(Field::EphemerisType).unwrap_or_default())?;
        // An OMM's own semi-major axis is not Brouwer's, and is left unread.
        let a_km = if self.fields.get(Field::Kind).is_some() { self.axis_km()? } else { None };
        let mean_motion_rev_day = match (self.optional(Field::MeanMotion)?, a_km) {
            (Some(given), _) => given,
            (None, Some(a_km)) => kozai_mean_motion(Keplerian { a_km, ..elements })?,
            (None, None) => return Err(missing(Field::MeanMotion)),
        };
        let terms = Sgp4Terms {
            mean_motion_rev_day,
            mean_motion_dot: self.optional(Field::MeanMotionDot)?.unwrap_or(0.0),
            mean_motion_ddot: self.optional(Field::MeanMotionDdot)?.unwrap_or(0.0),
            bstar: self.optional(Field::Bstar)?.unwrap_or(0.0),
        };
        let set = tle::checked_set(epoch, elements, terms)?;
        match a_km {
            Some(a_km) if (a_km / set.elements.a_km - 1.0).abs() > 1e-3 => Err(format!(
                "a_km is {a_km} but mean_motion gives {:.3}; empty the one that is wrong",
                set.elements.a_km
            )
            .into()),
            _ => Ok(set),
        }
    }

    fn kind(&self) -> Result<Kind> {
        let word =
            |field| self.fields.get(field).map(|text| plain(text).trim_end_matches('.').to_ascii_lowercase());
        let only = |field, allowed: &[&str], needed: &str| match word(field) {
            Some(found) if !allowed.contains(&found.as_str()) => Err(format!(
                "{} is {}, and orbkin needs {needed}",
                field.name(),
                quoted(self.fields.raw(field))
            )),
            _ => Ok(()),
        };
        only(Field::Centre, &["earth"], "an orbit about the Earth")?;
        only(Field::TimeSystem, &["utc", "gmt", "z"], "UTC")?;
        only(Field::Frame, &["teme", "tod", "mod"], "the equator of date: TEME, TOD or MOD")?;
        only(Field::Theory, &["sgp4", "sgp/sgp4", "sdp4", "tle", "dsst"], "SGP4 or DSST mean elements")?;
        let named = |word: &str| match word {
            "tle" | "sgp/sgp4" | "sdp4" => Some(Kind::Sgp4),
            "dsst" => Some(Kind::Mean),
            "osc" => Some(Kind::Osculating),
            _ => Kind::from_word(word),
        };
        if let Some(given) = word(Field::Kind).or_else(|| word(Field::Theory)) {
            return Ok(named(&given)
                .ok_or_else(|| format!("kind {} is not sgp4, mean or osculating", quoted(&given)))?);
        }
        let published = self.fields.is_published() || !self.fields.has(Field::Axis);
        let unstated = if published && self.fields.has(Field::MeanMotion) { Kind::Sgp4 } else { Kind::Mean };
        // A column called "type" may hold the kind.
        Ok(word(Field::ObjectType).and_then(|word| named(&word)).unwrap_or(unstated))
    }

    fn epoch(&self) -> Result<Epoch> {
        let (field, time) = match self.fields.has(Field::Epoch) {
            true => (Field::Epoch, self.fields.get(Field::Time)),
            false => (Field::Time, None),
        };
        let text = self.fields.get(field).ok_or_else(|| missing(Field::Epoch))?;
        let epoch = self.date(field, text)?;
        if epoch.datetime().year() < 1000 && !self.computed()? {
            return Err(format!("epoch {} is before the year 1000; check its year", quoted(text)).into());
        }
        // A spreadsheet gives a date the time 00:00, even where the time has a column of its own.
        match time.filter(|_| epoch.datetime().time() == NaiveTime::MIN) {
            None => Ok(epoch),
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

    fn date(&self, field: Field, text: &str) -> Result<Epoch> {
        let style = match self.fields.unit(field) {
            Unit::Mjd => Some(DateStyle::Mjd),
            Unit::Unstated | Unit::Usual => self.conventions.dates,
            _ => return Err(foreign_unit(field)),
        };
        let (name, shown) = (field.name(), || quoted(text));
        dates::parse(text, style).map_err(|fault| match fault {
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

    fn facts(&self, repairs: &mut Vec<String>) -> Result<Facts> {
        let mut date = |field| match self.fields.get(field).map(|text| (text, self.date(field, text))) {
            // A column called "launch" may hold 2018-079, which is no day of the year.
            Some((text, _))
                if text.len() == 8 && text.as_bytes()[4] == b'-' && values::designator(text).is_some() =>
            {
                Ok(None)
            }
            Some((_, Err(Fault::Bad(cause)))) => {
                repairs.push(format!("{cause} (left out)"));
                Ok(None)
            }
            other => other.map(|(_, date)| date).transpose(),
        };
        Ok(Facts {
            launched: date(Field::Launched)?,
            decayed: date(Field::Decayed)?,
            // Space-Track withholds the value and writes 0.
            rcs_m2: self.optional(Field::Rcs).unwrap_or_default().filter(|&area| area > 0.0),
            rcs_size: RcsSize::from_word(&self.fields.raw(Field::RcsSize).to_ascii_lowercase()),
        })
    }

    fn computed(&self) -> Result<bool> {
        match self.fields.get(Field::Computed).map(str::to_lowercase).as_deref() {
            None | Some("false" | "no" | "0" | "falsch" | "faux" | "falso") => Ok(false),
            Some("true" | "yes" | "1" | "wahr" | "vrai" | "verdadero" | "vero") => Ok(true),
            Some(other) => Err(format!("computed is {}, and must be true or false", quoted(other)).into()),
        }
    }

    fn axis_km(&self) -> Result<Option<f64>> {
        // No axis is under 1,000, so 7,000 is grouped unless the row's other numbers have decimal commas.
        let decimal_commas =
            [Field::Eccentricity, Field::Inclination].iter().any(|&f| self.fields.raw(f).contains(','));
        let Some((value, unit)) = self.measure(Field::Axis, Some(if decimal_commas { '.' } else { ',' }))?
        else {
            return Ok(None);
        };
        match (self.options.length_unit, unit) {
            (Some(LengthUnit::M), _) | (None, Unit::Metres) => Ok(Some(value / 1e3)),
            (Some(LengthUnit::Km), _) | (None, Unit::Kilometres | Unit::Unstated) => Ok(Some(value)),
            _ => Err(foreign_unit(Field::Axis)),
        }
    }

    fn angle_deg(&self, field: Field) -> Result<f64> {
        let (value, stated) = self.measure(field, None)?.ok_or_else(|| missing(field))?;
        let overruled = stated == Unit::Unstated || self.options.angle_unit.is_some();
        let degrees = match if overruled { self.conventions.angles } else { stated } {
            Unit::Degrees => value,
            Unit::Radians => value.to_degrees(),
            _ => return Err(foreign_unit(field)),
        };
        if degrees.abs() > LARGEST_ANGLE_DEG {
            return Err(format!(
                "{} {degrees}° is past two turns; check its unit and decimal mark",
                field.name()
            )
            .into());
        }
        Ok(degrees)
    }

    fn required(&self, field: Field) -> Result<f64> {
        self.optional(field)?.ok_or_else(|| missing(field))
    }

    /// A number that has one unit only.
    fn optional(&self, field: Field) -> Result<Option<f64>> {
        match self.measure(field, None)? {
            Some((value, Unit::Unstated | Unit::Usual)) => Ok(Some(value)),
            Some(_) => Err(foreign_unit(field)),
            None => Ok(None),
        }
    }

    /// A number, with the unit in its cell or else its column's.
    fn measure(&self, field: Field, grouping: Option<char>) -> Result<Option<(f64, Unit)>> {
        let Some(text) = self.fields.get(field) else { return Ok(None) };
        let measure = number(text, grouping).and_then(|(value, suffix)| match suffix.as_str() {
            "" => Some((value, self.fields.unit(field))),
            _ => Some((value, Unit::of(&suffix)))
                .filter(|(_, unit)| !matches!(unit, Unit::Other | Unit::Unstated)),
        });
        Ok(Some(measure.ok_or_else(|| format!("{} {} is not a number", field.name(), quoted(text)))?))
    }
}

/// The mean motion for which Brouwer's semi-major axis is that of `elements`.
fn kozai_mean_motion(elements: Keplerian) -> Result<f64> {
    elements.check()?;
    let mut terms =
        Sgp4Terms { mean_motion_rev_day: elements.mean_motion_rad_day() / TAU, ..Sgp4Terms::default() };
    for _ in 0..8 {
        let a_km = terms.semi_major_axis_km(elements.e, elements.i_deg).ok_or(InvalidOrbit::NotFinite)?;
        terms.mean_motion_rev_day *= (a_km / elements.a_km).powf(1.5);
    }
    Ok(terms.mean_motion_rev_day)
}

fn missing(field: Field) -> Fault {
    Fault::Bad(format!("{} has no value", field.name()))
}

fn foreign_unit(field: Field) -> Fault {
    let name = field.name();
    Fault::Bad(format!(
        "{name} is in a unit that orbkin does not convert; convert it, or if it is right give --column \"ITS HEADER={name}\""
    ))
}
