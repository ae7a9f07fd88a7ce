//! Tells whether a row's elements are SGP4's, mean or osculating.

use super::keys::Field;
use super::row::{Notes, Row};
use super::{quoted, types};
use crate::orbit::{Epoch, Keplerian, Kind};

/// SGP has the elements of a TLE. DSST and USM average over the orbit and keep the long-period terms, as orbkin does.
pub(super) const THEORIES: [(&str, Kind); 8] = [
    ("sgp4", Kind::Sgp4),
    ("sgp", Kind::Sgp4),
    ("sgp/sgp4", Kind::Sgp4),
    ("sgp4/sdp4", Kind::Sgp4),
    ("sdp4", Kind::Sgp4),
    ("tle", Kind::Sgp4),
    ("dsst", Kind::Mean),
    ("usm", Kind::Mean),
];
pub(super) const UNSTATED_KIND: &str = "nothing says whether the elements are mean or osculating, so they were taken \
    as mean; settle it with --kind mean or --kind osculating, or a column `kind`";
/// A state that was rounded for print gives the semi-major axis to this. J2 moves a low orbit's by up to 9 km.
const SAME_AXIS_KM: f64 = 0.5;
/// No mean semi-major axis goes so far and comes back within a revolution.
const SWING_KM: f64 = 1.0;

impl Row<'_> {
    /// What the row says of its kind. A column called "type" may hold it too.
    pub fn stated_kind(&self) -> Option<Kind> {
        [Field::Kind, Field::Theory, Field::ObjectType].into_iter().find_map(|field| {
            let word = self.word(field)?;
            let theory = THEORIES.iter().find(|(name, _)| *name == word).map(|&(_, kind)| kind);
            theory.or((word == "osc").then_some(Kind::Osculating)).or_else(|| Kind::from_word(&word))
        })
    }

    pub fn kind(&self, epoch: Epoch, notes: &mut Notes) -> Kind {
        if let Some(kind) = self.stated_kind() {
            return kind;
        }
        let shown = self.kind_shown(epoch);
        let kind = shown.unwrap_or(Kind::Mean);
        if let Some(word) = self.fields.get(Field::Kind).filter(|word| types::named(word).is_none()) {
            let word = quoted(word);
            notes.repairs.push(format!("kind {word} is not sgp4, mean or osculating, and {kind} was taken"));
        } else if shown.is_none() {
            notes.remarks.push(UNSTATED_KIND.into());
        }
        kind
    }

    /// What the row's form, the user or the row's values tell.
    fn kind_shown(&self, epoch: Epoch) -> Option<Kind> {
        let fields = self.fields;
        let has_motion = fields.has(Field::MeanMotion);
        match self.options.kind {
            _ if fields.has(Field::OpmVersion) => Some(Kind::Osculating),
            _ if has_motion && fields.is_published() => Some(Kind::Sgp4),
            Some(told) => Some(told),
            None if has_motion && !fields.has(Field::Axis) => Some(Kind::Sgp4),
            // Averaging over the orbit leaves no true anomaly.
            None if fields.get(Field::TrueAnomaly).is_some() => Some(Kind::Osculating),
            None => {
                (self.conventions.osculates || self.has_axis_of_its_state(epoch)).then_some(Kind::Osculating)
            }
        }
    }

    fn has_axis_of_its_state(&self, epoch: Epoch) -> bool {
        let gap_km = || {
            let of_state = self.elements_of_state(self.frame().ok()?, epoch).ok()?;
            Some(of_state.a_km - self.length_km(Field::Axis).ok()??)
        };
        self.fields.has(Field::X) && gap_km().is_some_and(|gap_km| gap_km.abs() < SAME_AXIS_KM)
    }
}

/// Whether the semi-major axis in the first rows, while they are of one object and one revolution, goes and comes back.
pub(super) fn axis_swings<'a>(rows: impl Iterator<Item = Row<'a>>) -> bool {
    let mut points = rows.map_while(|row| {
        let object =
            [Field::Number, Field::ObjectId, Field::Designator, Field::Name].map(|id| row.fields.raw(id));
        Some((object, row.epoch().ok()?, row.length_km(Field::Axis).ok()??))
    });
    let Some((object, start, first_km)) = points.next() else { return false };
    let period_days = Keplerian { a_km: first_km, ..Keplerian::default() }.period_min() / 1440.0;
    let (mut lowest_km, mut highest_km, mut rose, mut fell) = (first_km, first_km, false, false);
    let mut last = start;
    for (other, epoch, a_km) in points {
        if other != object || epoch <= last || epoch.days_since(start) > period_days {
            break;
        }
        (rose, fell) = (rose || a_km > lowest_km + SWING_KM, fell || a_km < highest_km - SWING_KM);
        (lowest_km, highest_km, last) = (lowest_km.min(a_km), highest_km.max(a_km), epoch);
    }
    rose && fell
}
