//! One element set under SGP4, and the cubic that stands in for it between two evaluations.

use crate::orbit::constants::{DAYS_PER_YEAR, EARTH_RADIUS_KM, MU_EARTH_KM3_S2};
use crate::orbit::{Cartesian, ElementSet, Epoch, Vec3};
use sgp4::{MinutesSinceEpoch, ResonanceState, WGS72};
use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};

/// A set further than this from the time in question says nothing of where its object is.
pub const OLDEST_SET_DAYS: f64 = 365.0;
/// SGP4 is evaluated this often. A cubic then errs by 0.1 km in a low circular orbit, and by 0.45 km at the
/// perigee of the most eccentric: h⁴/384 times the fourth derivative of the position.
pub(super) const KNOT_S: f64 = 240.0;
/// Where SGP4's positions and velocities disagree by this much between two knots, it has broken down. Less adds
/// at most a tenth of itself to the cubic's error.
const MOST_DISAGREEMENT_KM: f64 = 5.0;
/// What J2 can change the osculating apsides of a low orbit by within a revolution.
const APSIS_SLACK_KM: f64 = 40.0;

/// Why SGP4 cannot carry a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unfit {
    /// It is not from a TLE or an OMM.
    OtherKind,
    /// Its epoch is more than [`OLDEST_SET_DAYS`] from the start.
    TooOld,
    /// SGP4 brings it down, or gives no orbit, for some or all of the time.
    Decayed,
}

pub struct Carrier {
    model: sgp4::Constants,
    /// From the set's epoch to the start, from which all times are counted.
    age_min: f64,
}

impl Carrier {
    pub fn new(set: &ElementSet, start: Epoch) -> Result<Self, Unfit> {
        let (terms, age_days) = (set.sgp4.ok_or(Unfit::OtherKind)?, start.days_since(set.epoch));
        if age_days.abs() > OLDEST_SET_DAYS {
            return Err(Unfit::TooOld);
        }
        let k = set.elements;
        let [i, node, argp, anomaly] =
            [k.i_deg, k.raan_deg, k.argp_deg, k.mean_anomaly_deg].map(f64::to_radians);
        let rad_min = terms.mean_motion_rev_day * TAU / 1440.0;
        let orbit = sgp4::Orbit::from_kozai_elements(&WGS72, i, node, k.e, argp, anomaly, rad_min);
        let (orbit, years) = (orbit.map_err(|_| Unfit::Decayed)?, set.epoch.days() / DAYS_PER_YEAR);
        let model = sgp4::Constants::new(WGS72, sgp4::iau_epoch_to_sidereal_time, years, terms.bstar, orbit);
        Ok(Self { model: model.map_err(|_| Unfit::Decayed)?, age_min: age_days * 1440.0 })
    }

    /// `None` where SGP4 fails, or is underground.
    pub fn state(&self, seconds: f64) -> Option<Cartesian> {
        self.state_from(self.model.initial_state().as_mut(), seconds)
    }

    /// The states at these knots. SGP4 integrates a resonant orbit from its epoch, so that work is carried over.
    pub fn knots(&self, knots: RangeInclusive<usize>) -> impl Iterator<Item = Option<Cartesian>> {
        let mut resonance = self.model.initial_state();
        knots.map(|knot| knot as f64 * KNOT_S).map(move |seconds| match self.minutes(seconds) > 0.0 {
            true => self.state_from(resonance.as_mut(), seconds),
            // The integration can only go away from the epoch.
            false => self.state(seconds),
        })
    }

    fn minutes(&self, seconds: f64) -> f64 {
        self.age_min + seconds / 60.0
    }

    fn state_from(&self, resonance: Option<&mut ResonanceState>, seconds: f64) -> Option<Cartesian> {
        let state = self
            .model
            .propagate_from_state(MinutesSinceEpoch(self.minutes(seconds)), resonance, false)
            .ok()?;
        let state = Cartesian { position_km: state.position.into(), velocity_km_s: state.velocity.into() };
        (state.position_km.norm_squared() > WGS72.ae * WGS72.ae).then_some(state)
    }

    /// Radii that it stays between for a few hours, from its osculating orbits at either end.
    pub fn radii_km(&self, seconds: [f64; 2]) -> Option<Range<f64>> {
        let [first, last] = seconds.map(|seconds| {
            let Cartesian { position_km, velocity_km_s } = self.state(seconds)?;
            let a_km = 1.0 / (2.0 / position_km.norm() - velocity_km_s.norm_squared() / MU_EARTH_KM3_S2);
            let semi_latus_km = position_km.cross(&velocity_km_s).norm_squared() / MU_EARTH_KM3_S2;
            let (e, size) = ((1.0 - semi_latus_km / a_km).max(0.0).sqrt(), a_km / EARTH_RADIUS_KM);
            // A change of energy moves the apogee in proportion to a².
            (a_km > 0.0).then_some(
                a_km * (1.0 - e) - APSIS_SLACK_KM * size..a_km * (1.0 + e) + APSIS_SLACK_KM * size * size,
            )
        });
        first.zip(last).map(|(first, last)| first.start.min(last.start)..first.end.max(last.end))
    }
}

/// Hermite's cubic between two knots, by powers of the share of the way. Single precision is good to metres here.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cubic([[f32; 3]; 4]);

impl Cubic {
    /// `None` if the two states are not of one orbit.
    pub fn between(from: &Cartesian, to: &Cartesian) -> Option<Self> {
        let (chord, first, last) =
            (to.position_km - from.position_km, from.velocity_km_s * KNOT_S, to.velocity_km_s * KNOT_S);
        // The trapezoid rule with its end correction, which gravity gives.
        let gravity = |r: Vec3| r * (-MU_EARTH_KM3_S2 / r.norm().powi(3));
        let correction = (gravity(from.position_km) - gravity(to.position_km)) * (KNOT_S * KNOT_S / 12.0);
        let terms = [from.position_km, first, chord * 3.0 - first * 2.0 - last, first + last - chord * 2.0];
        ((chord - (first + last) * 0.5 - correction).norm() < MOST_DISAGREEMENT_KM)
            .then(|| Self(terms.map(|term| term.cast::<f32>().into())))
    }

    pub fn position_km(&self, share: f32) -> [f32; 3] {
        let [c0, c1, c2, c3] = &self.0;
        std::array::from_fn(|axis| c0[axis] + share * (c1[axis] + share * (c2[axis] + share * c3[axis])))
    }
}
