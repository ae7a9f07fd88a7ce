//! From one set of an object to its next: what gravity leaves unexplained, and how much air there was.

use crate::dynamics::{
    Descent, Force, Forces, Propagated, SecularRates, SpaceWeather, Status, Strengths, Surface, is_tidal,
    propagate, reaveraged, track_drift_rad_day,
};
use crate::orbit::{ElementSet, Keplerian, wrap_rad};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// In e and in radians of i, and under the noise of any TLE.
const TOLERANCE: f64 = 1e-5;
/// The air is sampled this often, which follows the turning of a low perigee, but at most so many times in half a leg.
const SAMPLE_DAYS: f64 = 6.0;
const MOST_SAMPLES: f64 = 24.0;
/// A coefficient so small that the orbit stays where it is while the air is sampled.
const PROBE_M2_KG: f64 = 1e-6;
/// Across a longer gap, a number may have passed to another object, and nothing could be told from drag.
const LONGEST_DAYS: f64 = 3653.0;

/// The later set less the earlier one, carried to its epoch by gravity alone: the zonal harmonics, the 1:1 and 2:1
/// resonances, the Sun and the Moon. To first order that is the change of the proper elements.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Leg {
    pub days: f64,
    /// Of a in km, of e, and of i in radians.
    pub change: [f64; 3],
    /// How far the object is ahead along its orbit, but for whole turns.
    pub phase_rad: f64,
    /// The least difference of the two orbits' radii, which is negative if they cross.
    pub gap_km: f64,
    /// What drag takes from the semi-major axis for a ballistic coefficient of 1 m²/kg.
    pub unit_fall_km: f64,
}

impl Leg {
    /// This leg and the next as one, for an object on about this orbit.
    pub fn then(&self, next: &Leg, orbit: &Keplerian) -> Leg {
        Leg {
            days: self.days + next.days,
            change: [0, 1, 2].map(|n| self.change[n] + next.change[n]),
            phase_rad: self.phase_rad + next.phase_rad + gain_rad_day(orbit, self.change[0]) * next.days,
            gap_km: self.gap_km.max(next.gap_km),
            unit_fall_km: self.unit_fall_km + next.unit_fall_km,
        }
    }
}

/// How much faster an object goes round for having risen by `rise_km` to this orbit.
pub(super) fn gain_rad_day(orbit: &Keplerian, rise_km: f64) -> f64 {
    orbit.mean_motion_rad_day() - Keplerian { a_km: orbit.a_km - rise_km, ..*orbit }.mean_motion_rad_day()
}

/// Between pairs of mean sets. `None` where the model cannot follow the orbit: into the air, or near the Moon.
pub(super) fn legs(
    pairs: &[[&ElementSet; 2]],
    weather: &SpaceWeather,
    progress: &Progress,
) -> Result<Vec<Option<Leg>>, Cancelled> {
    progress.check()?;
    let journey = |&[first, last]: &[&ElementSet; 2]| {
        (*first, if last.epoch.days_since(first.epoch) < LONGEST_DAYS { last.epoch } else { first.epoch })
    };
    let journeys: Vec<_> = pairs.iter().map(journey).collect();
    let ends =
        propagate(&journeys, Forces::default().with(Force::Tesseral), TOLERANCE, &Progress::default())?;
    Ok(pairs.par_iter().zip(ends).map(|(&pair, end)| leg(pair, &end, weather)).collect())
}

fn leg([first, last]: [&ElementSet; 2], end: &Propagated, weather: &SpaceWeather) -> Option<Leg> {
    if end.status != Status::Ok || end.set.epoch != last.epoch {
        return None;
    }
    let (expected, found, days) = (end.set.elements, last.elements, last.epoch.days_since(first.epoch));
    // Each set speaks for the half of the leg that is nearer to it.
    let [(fall_ahead_km, tilt_ahead_rad), (fall_back_km, tilt_back_rad)] =
        [(first, 0.5), (last, -0.5)].map(|(set, share)| fall_and_tilt(set, share * days, weather));
    let latitude_rad = |orbit: &Keplerian| (orbit.argp_deg + orbit.mean_anomaly_deg).to_radians();
    let node_rad = wrap_rad((found.raan_deg - expected.raan_deg).to_radians());
    let i_rad = (found.i_deg - expected.i_deg).to_radians() - (tilt_ahead_rad - tilt_back_rad);
    // Two conics p/(1 + e·r̂) in one plane cross if |p₁ − p₂| ≤ |p₁e₂ − p₂e₁|.
    let [(p1, e1), (p2, e2)] = [expected, found].map(|k| (k.a_km * (1.0 - k.e * k.e), k.vectors().e));
    let leg = Leg {
        days,
        change: [found.a_km - expected.a_km, found.e - expected.e, i_rad],
        phase_rad: wrap_rad(
            latitude_rad(&found) - latitude_rad(&expected) + node_rad * found.i_deg.to_radians().cos(),
        ),
        gap_km: (p1 - p2).abs() - (e2 * p1 - e1 * p2).norm(),
        unit_fall_km: fall_ahead_km - fall_back_km,
    };
    (leg.change.iter().sum::<f64>() + leg.phase_rad + leg.unit_fall_km).is_finite().then_some(leg)
}

/// Over `days` from the set's epoch: the fall for a coefficient of 1 m²/kg, and the tilt that the Sun gives a low orbit
/// whose plane keeps in step with it. The averaged model has neither.
fn fall_and_tilt(set: &ElementSet, days: f64, weather: &SpaceWeather) -> (f64, f64) {
    let orbit = if is_tidal(&set.elements) { reaveraged(set, Forces::default(), true) } else { set.elements };
    let mut descent = Descent::new(&orbit, set.epoch.days());
    let samples = (days.abs() / SAMPLE_DAYS).ceil().clamp(1.0, MOST_SAMPLES);
    for _ in 0..samples as u32 {
        descent.step(Surface { ballistic_m2_kg: PROBE_M2_KG, ..Surface::default() }, weather, days / samples);
    }
    let tilt_rad = if is_near_earth(&orbit) { descent.plane.i_rad - orbit.i_deg.to_radians() } else { 0.0 };
    ((orbit.a_km - descent.a_km) / PROBE_M2_KG, tilt_rad)
}

/// Whether a TLE of this orbit is fitted without the Sun and the Moon.
pub(super) fn is_near_earth(orbit: &Keplerian) -> bool {
    orbit.period_min() < 225.0
}

/// How fast the ground track drifts from one that repeats after one revolution a day, or after two.
pub(super) fn track_drift_deg_day(orbit: &Keplerian) -> f64 {
    if is_near_earth(orbit) {
        return f64::INFINITY;
    }
    let strengths = Strengths::new(Forces::default(), orbit.a_km, 0.0);
    let rates = SecularRates::new(&strengths, orbit.e, orbit.i_deg.to_radians().cos());
    let [once, twice] = [1.0, 2.0].map(|revolutions| track_drift_rad_day(orbit, &rates, revolutions).abs());
    once.min(twice).to_degrees()
}
