//! Makes an element set from a row's elements or state vector, in the equator and equinox of date.

use super::keys::{Field, POSITION, VELOCITY};
use super::kind::THEORIES;
use super::row::{Notes, Result, Row, missing};
use super::{quoted, tle, types};
use crate::orbit::constants::{EARTH_RADIUS_KM, MU_EARTH_KM3_S2, SECONDS_PER_DAY};
use crate::orbit::{Cartesian, ElementSet, Epoch, Frame, InvalidOrbit, Keplerian, Kind, Sgp4Terms, Vec3};
use std::f64::consts::TAU;

/// All that a TLE can hold. Nearer to 1, rounding makes it 1.
const LARGEST_ECCENTRICITY: f64 = 0.999_999_9;
/// No tracked object has a perigee this deep. A state with mixed units or an Earth-fixed velocity may.
const DEEPEST_PERIGEE_KM: f64 = -0.5 * EARTH_RADIUS_KM;

impl Row<'_> {
    pub fn set(&self, notes: &mut Notes) -> Result<ElementSet> {
        self.only(Field::Centre, &["earth"], "an orbit about the Earth")?;
        self.only(Field::Theory, &THEORIES.map(|(name, _)| name), "SGP, SGP4, DSST or USM mean elements")?;
        let (frame, epoch) = (self.frame()?, self.epoch()?);
        let (kind, elements) = if self.fields.gives_state() {
            (Kind::Osculating, self.elements_of_state(frame, epoch)?)
        } else if frame == Some(Frame::EarthFixed) {
            return Err(format!("elements have no meaning in an Earth-fixed frame{}; give a state vector, or an inertial frame", self.fields.get(Field::Frame).map_or(String::new(), |name| format!(" such as {}", quoted(name)))).into());
        } else {
            let kind = self.kind(epoch, notes);
            (kind, self.elements(kind)?)
        };
        let set = match (kind, frame) {
            (Kind::Sgp4, Some(Frame::J2000)) => {
                return Err("the frame is EME2000 or GCRF, and SGP4's elements have meaning only in TEME"
                    .to_owned()
                    .into());
            }
            (Kind::Sgp4, _) => self.sgp4_set(epoch, elements, notes)?,
            (_, Some(frame)) => ElementSet::mean(epoch, frame.to_date(elements, epoch)),
            (_, None) => ElementSet::mean(epoch, elements),
        };
        // Our own tables, known by their `computed` column, are of date.
        if frame.is_none() && kind == Kind::Osculating && !self.fields.has(Field::Computed) {
            notes.remarks.push(
                "no frame is named, so the equator and equinox of date were taken; \
                 for EME2000 or GCRF, give --frame eme2000"
                    .into(),
            );
        }
        Ok(ElementSet { kind, ..set })
    }

    fn only(&self, field: Field, allowed: &[&str], needed: &str) -> Result<()> {
        match self.word(field) {
            Some(found) if !allowed.contains(&found.as_str()) => {
                let (name, found) = (field.name(), quoted(self.fields.raw(field)));
                Err(format!("{name} is {found}, and orbkin needs {needed}").into())
            }
            _ => Ok(()),
        }
    }

    /// The row's own, or else that of `--frame`.
    pub fn frame(&self) -> Result<Option<Frame>> {
        // A column called "frame" may count an observer's images.
        let Some(name) = self.fields.get(Field::Frame).filter(|name| name.parse::<f64>().is_err()) else {
            return Ok(self.options.frame.filter(|_| !self.fields.has(Field::EphemerisType)));
        };
        Ok(Some(match (name.parse()?, self.fields.get(Field::FrameEpoch)) {
            (Frame::OfDate, Some(text)) => Frame::OfEpoch(self.date(Field::FrameEpoch, text)?),
            (frame, _) => frame,
        }))
    }

    /// An SGP4 set's semi-major axis is left at 0, to be derived.
    fn elements(&self, kind: Kind) -> Result<Keplerian> {
        let e = self.required(Field::Eccentricity)?;
        if e > LARGEST_ECCENTRICITY && e < 1.0 {
            return Err(format!("eccentricity {e} is that of a fall through the Earth's centre").into());
        }
        let mean_anomaly_deg = match self.fields.anomaly() {
            Field::TrueAnomaly if (0.0..1.0).contains(&e) => {
                let true_anomaly_rad = self.angle_deg(Field::TrueAnomaly)?.to_radians();
                Keplerian::mean_anomaly_at(e, true_anomaly_rad).to_degrees().rem_euclid(360.0)
            }
            Field::TrueAnomaly => return Err(InvalidOrbit::Eccentricity(e).into()),
            mean_anomaly => self.angle_deg(mean_anomaly)?,
        };
        let mut elements = Keplerian {
            a_km: 0.0,
            e,
            i_deg: self.angle_deg(Field::Inclination)?,
            raan_deg: self.angle_deg(Field::Node)?,
            argp_deg: self.angle_deg(Field::Perigee)?,
            mean_anomaly_deg,
        };
        if kind != Kind::Sgp4 {
            elements.a_km = match self.length_km(Field::Axis)? {
                Some(a_km) => a_km,
                None => {
                    let rev_day = self.optional(Field::MeanMotion)?.filter(|&rev_day| rev_day > 0.0);
                    let rad_s = rev_day.ok_or_else(|| missing(Field::Axis))? * TAU / SECONDS_PER_DAY;
                    (MU_EARTH_KM3_S2 / (rad_s * rad_s)).cbrt()
                }
            };
            elements.check()?;
        }
        Ok(elements)
    }

    pub fn elements_of_state(&self, frame: Option<Frame>, epoch: Epoch) -> Result<Keplerian> {
        let mut state = Cartesian { position_km: Vec3::zeros(), velocity_km_s: Vec3::zeros() };
        for (axis, (position, velocity)) in POSITION.into_iter().zip(VELOCITY).enumerate() {
            state.position_km[axis] = self.length_km(position)?.ok_or_else(|| missing(position))?;
            state.velocity_km_s[axis] = self.speed_km_s(velocity, position)?;
        }
        let state = frame.map_or(state, |frame| frame.inertial(state, epoch));
        let is_orbit = |k: &Keplerian| k.check().is_ok() && k.perigee_height_km() > DEEPEST_PERIGEE_KM;
        Ok(state.keplerian().filter(is_orbit).ok_or_else(|| {
            format!(
                "{:.4e} km/s at {:.4e} km is no closed orbit about the Earth; if the frame is not inertial give \
                 --frame itrf, and mark the units in the header, as x_km and vx_m_s",
                state.velocity_km_s.norm(),
                state.position_km.norm()
            )
        })?)
    }

    fn sgp4_set(&self, epoch: Epoch, elements: Keplerian, notes: &mut Notes) -> Result<ElementSet> {
        let motion =
            tle::Motion::of_ephemeris_type(self.fields.get(Field::EphemerisType).unwrap_or_default())?;
        // An OMM's own semi-major axis is not Brouwer's, and is left unread.
        let is_told = self.options.kind.is_some() && !self.fields.is_published();
        let a_km = if is_told || self.word(Field::Kind).is_some_and(|word| types::named(&word).is_none()) {
            self.length_km(Field::Axis)?
        } else {
            None
        };
        let (mean_motion_rev_day, motion) = match (self.optional(Field::MeanMotion)?, a_km) {
            (Some(given), _) => (given, motion),
            (None, Some(a_km)) => {
                let terms = Sgp4Terms::default().with_axis_of(&Keplerian { a_km, ..elements })?;
                (terms.mean_motion_rev_day, tle::Motion::Kozai)
            }
            (None, None) => return Err(missing(Field::MeanMotion)),
        };
        let plausible = -tle::LARGEST_DRAG_TERM..=tle::LARGEST_DRAG_TERM;
        let mut drag_term = |field| self.dispensable(field, plausible.clone(), notes).unwrap_or(0.0);
        let terms = Sgp4Terms {
            mean_motion_rev_day,
            mean_motion_dot: drag_term(Field::MeanMotionDot),
            mean_motion_ddot: drag_term(Field::MeanMotionDdot),
            bstar: drag_term(Field::Bstar),
        };
        let set = tle::checked_set(epoch, elements, terms, motion)?;
        match a_km {
            Some(a_km) if (a_km / set.elements.a_km - 1.0).abs() > 1e-3 => Err(format!(
                "a_km is {a_km} but mean_motion gives {:.3}; empty the one that is wrong",
                set.elements.a_km
            )
            .into()),
            _ => Ok(set),
        }
    }
}
