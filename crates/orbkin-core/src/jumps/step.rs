//! A step between two sets: how hard a push it took, and when it came.

use super::leg::{Leg, gain_rad_day, track_drift_deg_day};
use crate::orbit::constants::MU_EARTH_KM3_S2;
use crate::orbit::{Epoch, Keplerian};
use std::f64::consts::TAU;

/// A change of e or i adds to the impulse by what it exceeds this many times its noise.
const COUNTED_SIGMAS: f64 = 3.0;
/// The noise of a set's place along its orbit.
const PHASE_NOISE_RAD: f64 = 5e-4;
/// A ground track that drifts more slowly than this may librate, with a period of these days at the least.
const RESONANT_DRIFT_DEG_DAY: f64 = 1.0;
const LIBRATION_DAYS: f64 = 750.0;
/// The margin of a crossing, in standard deviations.
const MARGIN_SIGMAS: f64 = 2.0;
/// Sets are fitted to past tracking, and can stay on the old orbit for this long after an event.
const LONGEST_LAG_DAYS: f64 = 20.0;
/// Two orbits lie apart if their gap exceeds this share of the step, and this share of their size, which is the noise of e.
const APART: (f64, f64) = (0.5, 3e-4);

/// When the object, on its old orbit and on its new one, was at one place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossing {
    pub epoch: Epoch,
    /// On either side.
    pub margin_days: f64,
}

/// A change of orbit that later sets bore out. Its sizes are what gravity and drag leave unexplained.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    /// The epochs of the sets on either side.
    pub before: Epoch,
    pub after: Epoch,
    pub crossing: Option<Crossing>,
    pub delta_a_km: f64,
    pub delta_i_deg: f64,
    /// The least impulse that makes it.
    pub delta_v_m_s: f64,
    /// How many times the object's usual residual it is.
    pub sigmas: f64,
    /// For how long the object had been seen to coast, with no sign of an engine.
    pub quiet_days: f64,
    /// False if they lie apart, so that no one impulse leads from the old orbit to the new.
    pub orbits_meet: bool,
    /// Whether the new orbit is round, and its ground track stands still or repeats each day.
    pub is_on_station: bool,
}

impl Step {
    /// The times between which it happened.
    pub fn window(&self) -> [Epoch; 2] {
        self.crossing.map_or(
            [self.before.plus_days(-LONGEST_LAG_DAYS), self.after],
            |Crossing { epoch, margin_days }| [epoch.plus_days(-margin_days), epoch.plus_days(margin_days)],
        )
    }
}

/// What is left of a leg once drag is taken out, and the standard deviation of each part.
#[derive(Debug, Clone, Copy)]
pub(super) struct Misfit {
    /// In the order of [`Leg::change`].
    pub left: [f64; 3],
    pub sigma: [f64; 3],
    pub fall_km: f64,
}

impl Misfit {
    /// By Gauss's equations, where each element yields most: a and e at the perigee, and the plane at the apogee.
    pub fn least_impulse_m_s(&self, orbit: &Keplerian) -> f64 {
        let [e, i_rad] = [1, 2].map(|n| (self.left[n].abs() - COUNTED_SIGMAS * self.sigma[n]).max(0.0));
        // h/p, which is the mean of the speeds at the perigee and the apogee.
        let speed_m_s = 1e3 * (MU_EARTH_KM3_S2 / (orbit.a_km * (1.0 - orbit.e * orbit.e))).sqrt();
        let in_plane_m_s = impulse_m_s(orbit, self.left[0]).max(0.5 * speed_m_s * e);
        in_plane_m_s.hypot(speed_m_s * (1.0 - orbit.e) * i_rad)
    }

    pub fn orbits_lie_apart(&self, leg: &Leg, orbit: &Keplerian) -> bool {
        leg.gap_km - self.fall_km > APART.0 * self.left[0].abs() + APART.1 * orbit.a_km
    }

    /// From the step on, the object gains on its old place at a steady rate, so its lead at `after` tells how long ago that
    /// was. `None` if several times fit, whole turns apart, or if none is sharper than the sets' own epochs.
    /// `doubt_km` is by how much later sets disagree with the step's size.
    pub fn crossing(&self, leg: &Leg, orbit: &Keplerian, after: Epoch, doubt_km: f64) -> Option<Crossing> {
        let gain = gain_rad_day(orbit, self.left[0]);
        let lead_rad = leg.phase_rad - 0.5 * gain_rad_day(orbit, -self.fall_km) * leg.days;
        // An error of drag builds up over the leg; and a radial impulse shifts the phase by about a radian's time.
        let by_drag_days = 0.5 * leg.days * self.sigma[0].hypot(doubt_km) / self.left[0];
        // In a resonance the lead is sin(ωt)/ω times the gain, which falls short of t by t(ωt)²/6.
        let is_resonant = track_drift_deg_day(orbit) < RESONANT_DRIFT_DEG_DAY;
        let by_libration_days =
            if is_resonant { leg.days * (TAU * leg.days / LIBRATION_DAYS).powi(2) / 6.0 } else { 0.0 };
        let errors_days =
            [by_drag_days, by_libration_days, PHASE_NOISE_RAD / gain, orbit.mean_motion_rad_day().recip()];
        let sigma_days = errors_days.into_iter().fold(0.0, f64::hypot);
        let (margin_days, turn_days) = (MARGIN_SIGMAS * sigma_days, TAU / gain.abs());
        let ago_days = (lead_rad / gain + margin_days).rem_euclid(turn_days) - margin_days;
        let longest_days = leg.days + margin_days;
        let is_only = ago_days + turn_days > longest_days;
        let is_possible = ago_days < longest_days + LONGEST_LAG_DAYS;
        let is_sharp = margin_days < 0.5 * leg.days.max(ago_days).max(1.0);
        (is_only && is_possible && is_sharp && !self.orbits_lie_apart(leg, orbit))
            .then(|| Crossing { epoch: after.plus_days(-ago_days.max(0.0)), margin_days })
    }
}

/// The least that changes the semi-major axis by this much: Δv = μ Δa / (2 a² v), at the perigee.
pub(super) fn impulse_m_s(orbit: &Keplerian, a_km: f64) -> f64 {
    let Keplerian { a_km: axis_km, e, .. } = *orbit;
    500.0 * (a_km / axis_km).abs() * (MU_EARTH_KM3_S2 / axis_km * (1.0 - e) / (1.0 + e)).sqrt()
}
