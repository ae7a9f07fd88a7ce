//! Reads the numbers in one row of fields.

use super::fields::Fields;
use super::keys::{Field, Unit};
use super::options::{DateStyle, LengthUnit};
use super::values::{number, plain};
use super::{ReadOptions, quoted};
use crate::orbit::InvalidOrbit;
use std::ops::RangeInclusive;

/// Larger angles are a sign of a lost decimal mark or a shifted column.
const LARGEST_ANGLE_DEG: f64 = 720.0;
const METRES_A_KM: f64 = 1e3;

/// What holds for a whole file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Conventions {
    pub dates: Option<DateStyle>,
    /// Of the angles whose own column states none.
    pub angles: Unit,
    /// The semi-major axis swings within a revolution, as only an osculating one does.
    pub osculates: bool,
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

pub(super) type Result<T> = std::result::Result<T, Fault>;

/// What the user should know about a record that is kept.
#[derive(Default)]
pub(super) struct Notes {
    pub repairs: Vec<String>,
    /// Each is said once a file, so it holds no value of the row's.
    pub remarks: Vec<String>,
}

pub(super) struct Row<'a> {
    pub fields: &'a Fields,
    pub conventions: Conventions,
    pub options: &'a ReadOptions,
}

impl Row<'_> {
    /// The field's text in lower case.
    pub fn word(&self, field: Field) -> Option<String> {
        self.fields.get(field).map(|text| plain(text).trim_end_matches('.').to_lowercase())
    }

    pub fn flag(&self, field: Field) -> Option<bool> {
        match self.word(field)?.as_str() {
            "false" | "no" | "n" | "0" | "0.0" | "falsch" | "faux" | "falso" => Some(false),
            "true" | "yes" | "y" | "1" | "1.0" | "wahr" | "vrai" | "verdadero" | "vero" => Some(true),
            _ => None,
        }
    }

    pub fn length_km(&self, field: Field) -> Result<Option<f64>> {
        // No axis is under 1,000, so 7,000 is grouped unless the row's other numbers have decimal commas.
        let decimal_commas = [Field::Eccentricity, Field::Inclination, Field::Vx, Field::Vy, Field::Vz]
            .iter()
            .any(|&other| self.fields.raw(other).contains(',') && !self.fields.raw(other).contains('.'));
        let grouping = if decimal_commas { (field == Field::Axis).then_some('.') } else { Some(',') };
        let Some((value, unit)) = self.measure(field, grouping)? else { return Ok(None) };
        Ok(Some(value / self.units_a_km(unit).ok_or_else(|| foreign_unit(field))?))
    }

    /// A speed without a unit is in that of `position`, a second.
    pub fn speed_km_s(&self, field: Field, position: Field) -> Result<f64> {
        let (value, unit) = self.measure(field, None)?.ok_or_else(|| missing(field))?;
        let units_a_km = match unit {
            Unit::KilometresPerSecond => Some(1.0),
            Unit::MetresPerSecond => Some(METRES_A_KM),
            Unit::Unstated => self.units_a_km(self.fields.unit(position)),
            _ => None,
        };
        Ok(value / units_a_km.ok_or_else(|| foreign_unit(field))?)
    }

    fn units_a_km(&self, stated: Unit) -> Option<f64> {
        match (self.options.length_unit, stated) {
            (Some(LengthUnit::M), _) | (None, Unit::Metres) => Some(METRES_A_KM),
            (Some(LengthUnit::Km), _) | (None, Unit::Kilometres | Unit::Unstated) => Some(1.0),
            _ => None,
        }
    }

    pub fn angle_deg(&self, field: Field) -> Result<f64> {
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

    pub fn required(&self, field: Field) -> Result<f64> {
        self.optional(field)?.ok_or_else(|| missing(field))
    }

    /// A number that has one unit only.
    pub fn optional(&self, field: Field) -> Result<Option<f64>> {
        match self.measure(field, None)? {
            Some((value, Unit::Unstated | Unit::Usual)) => Ok(Some(value)),
            Some((value, Unit::Kilograms)) if field == Field::Mass => Ok(Some(value)),
            Some(_) => Err(foreign_unit(field)),
            None => Ok(None),
        }
    }

    /// A number that the record can do without. One that is unreadable or outside `range` is left out.
    pub fn dispensable(&self, field: Field, range: RangeInclusive<f64>, notes: &mut Notes) -> Option<f64> {
        let cause = match self.optional(field) {
            Ok(Some(value)) if !range.contains(&value) => {
                format!("{} {value} is outside {} to {}", field.name(), range.start(), range.end())
            }
            Ok(value) => return value,
            Err(Fault::Bad(cause) | Fault::Ambiguous(cause)) => cause,
        };
        notes.repairs.push(format!("{cause} (left out)"));
        None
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

pub(super) fn missing(field: Field) -> Fault {
    Fault::Bad(format!("{} has no value", field.name()))
}

pub(super) fn foreign_unit(field: Field) -> Fault {
    let name = field.name();
    Fault::Bad(format!(
        "{name} is in a unit that orbkin does not convert; convert it, or if it is right give --column \"ITS HEADER={name}\""
    ))
}
