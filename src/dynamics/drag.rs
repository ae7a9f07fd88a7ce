//! What drag and sunlight did to an orbit in the past, from how fast it decays now.

use super::atmosphere::air;
use super::bodies::EARTH_ROTATION_DEG_DAY;
use super::sunlit::Plane;
use crate::orbit::constants::{EARTH_RADIUS_KM, MU_EARTH_KM3_S2, SECONDS_PER_DAY};
use crate::orbit::{ElementSet, Keplerian, Kind};

/// C_D·A/m of a typical tracked fragment.
const TYPICAL_BALLISTIC_M2_KG: f64 = 0.25;
/// Sunlight and the noise of the fit put about this much into a TLE's decay rate.
const RATE_NOISE_KM_DAY: f64 = 1e-3;
/// Above this perigee height drag is nothing.
const TOP_KM: f64 = 2500.0;
/// A history shorter than this measures drag no better than one set does.
const SHORTEST_HISTORY_DAYS: f64 = 20.0;

/// How much higher an orbit was, and how far its angles were from where they would have been without drag.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Drift {
    pub a_km: f64,
    pub e: f64,
    pub i_rad: f64,
    pub node_rad: f64,
    pub perigee_rad: f64,
    /// Of the mean argument of latitude.
    pub phase_rad: f64,
}

/// An object's ballistic coefficient, in the units of this atmosphere.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Decay {
    ballistic_m2_kg: f64,
}

impl Decay {
    /// From the fall between an object's first and last sets where they are far enough apart, else from the
    /// first one's own rate. Sets that are not SGP4's follow a model without drag.
    pub fn measure(first: &ElementSet, last: &ElementSet) -> Self {
        let Keplerian { a_km, e, .. } = first.elements;
        if first.kind != Kind::Sgp4 || first.elements.perigee_height_km() > TOP_KM {
            return Self::default();
        }
        let (start, span_days) = (first.epoch.days(), last.epoch.days_since(first.epoch));
        let (unit_km_day, seen_km_day, noise_km_day) =
            if span_days >= SHORTEST_HISTORY_DAYS && last.kind == Kind::Sgp4 {
                let (fall_km, rounding) = (a_km - last.elements.a_km, e - last.elements.e);
                let unit = |x: f64| fall(a_km - x * fall_km, e - x * rounding, start + x * span_days).km_day;
                let mean_unit = (0..32).map(|n| unit((f64::from(n) + 0.5) / 32.0)).sum::<f64>() / 32.0;
                (mean_unit, fall_km / span_days, RATE_NOISE_KM_DAY * SHORTEST_HISTORY_DAYS / span_days)
            } else {
                (fall(a_km, e, start).km_day, first.decay_km_day(), RATE_NOISE_KM_DAY)
            };
        // Where a typical fragment's decay would drown in the noise, the typical value is the better guess.
        let trust = 1.0 / (1.0 + (noise_km_day / (TYPICAL_BALLISTIC_M2_KG * unit_km_day)).powi(2));
        Self {
            ballistic_m2_kg: trust * seen_km_day.abs() / unit_km_day
                + (1.0 - trust) * TYPICAL_BALLISTIC_M2_KG,
        }
    }

    /// What sunlight pushes on. The factor holds the reflectivity, the drag coefficient and this atmosphere's
    /// bias, and is the one with which sun-synchronous clouds of known date meet best.
    pub(super) fn area_to_mass_m2_kg(self) -> f64 {
        0.3 * self.ballistic_m2_kg.min(10.0)
    }

    /// The drift at times before `start_days`, as (days back, drift), until `span_days` or until the angles
    /// have drifted too far to mean anything.
    pub(super) fn rewind(self, start: &Keplerian, start_days: f64, span_days: f64) -> Vec<(f64, Drift)> {
        const HOPELESS_RAD: f64 = 10.0;
        const HIGHEST_RISE_KM: f64 = 3000.0;
        let mut history = vec![(0.0, Drift::default())];
        if self.ballistic_m2_kg == 0.0 {
            history.push((span_days, Drift::default()));
            return history;
        }
        let (mut undisturbed, mut disturbed) = (Plane::new(start, start_days), Plane::new(start, start_days));
        let (mut back, mut drift) = history[0];
        while back < span_days
            && drift.node_rad.hypot(drift.perigee_rad) < HOPELESS_RAD
            && drift.a_km < HIGHEST_RISE_KM
            && history.len() < 1000
        {
            let (a_km, e) = (start.a_km + drift.a_km, start.e + drift.e);
            let now = fall(a_km, e, start_days - back);
            let step = (5.0 + back / 10.0)
                .min(180.0)
                .min(0.2 * now.e_folding_km / (self.ballistic_m2_kg * now.km_day));
            let risen = |by: &Fall, days: f64| {
                let rise_km = self.ballistic_m2_kg * by.km_day * days;
                (a_km + rise_km, (a_km * e + rise_km * by.at_apogee) / (a_km + rise_km))
            };
            let middle = risen(&now, 0.5 * step);
            let end = risen(&fall(middle.0, middle.1, start_days - back - 0.5 * step), step);
            let steady = undisturbed.go_back(start.a_km, start.e, 0.0, step);
            let mean =
                disturbed.go_back(0.5 * (a_km + end.0), 0.5 * (e + end.1), self.area_to_mass_m2_kg(), step);
            // The air turns with the Earth, and drags the plane towards the equator (King-Hele).
            let wind = 0.25 * EARTH_ROTATION_DEG_DAY.to_radians() / start.mean_motion_rad_day();
            disturbed.i_rad += wind * disturbed.i_rad.sin() * (end.0 - a_km) / a_km * (1.0 - e).powi(4);
            let [node, perigee, phase] = [0, 1, 2].map(|n| (steady[n] - mean[n]) * step);
            back += step;
            drift = Drift {
                a_km: end.0 - start.a_km,
                e: end.1 - start.e,
                i_rad: disturbed.i_rad - undisturbed.i_rad,
                node_rad: drift.node_rad + node,
                perigee_rad: drift.perigee_rad + perigee,
                phase_rad: drift.phase_rad + phase,
            };
            history.push((back, drift));
        }
        history
    }
}

struct Fall {
    /// Of the semi-major axis, for a ballistic coefficient of 1 m²/kg.
    km_day: f64,
    /// d(ae)/da: 0 where the whole orbit sinks, 1 where only the apogee does.
    at_apogee: f64,
    /// The change of a over which the rate changes e-fold.
    e_folding_km: f64,
}

/// King-Hele's theory, ȧ = −B ρ √(μa) e⁻ᶻI₀(z) and d(ae)/da = I₁/I₀ with z = ae/H, the Bessel functions
/// replaced by algebraic forms with the same limits.
fn fall(a_km: f64, e: f64, days: f64) -> Fall {
    let air = air(a_km * (1.0 - e) - EARTH_RADIUS_KM, days);
    let z = a_km * e / air.scale_height_km;
    let exposure = ((1.0 + z) / (1.0 + z * (3.0 + std::f64::consts::TAU * z))).sqrt();
    let at_apogee = z / (0.5 + (z * z + 2.25).sqrt());
    Fall {
        km_day: air.density_kg_m3 * 1e3 * (MU_EARTH_KM3_S2 * a_km).sqrt() * SECONDS_PER_DAY * exposure,
        at_apogee,
        e_folding_km: air.scale_height_km / (1.0 - at_apogee),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::Tracks;
    use crate::orbit::{Cartesian, Epoch, Sgp4Terms, wrap_rad};
    use crate::progress::Progress;
    use sgp4::WGS72;
    use std::f64::consts::TAU;

    /// SGP4 has its own theory of drag, driven by B*. Rewinding is told only how fast SGP4's orbit sinks.
    #[test]
    fn drag_moves_the_node_as_sgp4_has_it() {
        let (days, revs_day) = (60.0, 14.9);
        let flown = |bstar: f64, days: f64| {
            let orbit =
                sgp4::Orbit::from_kozai_elements(&WGS72, 1.0, 0.0, 0.002, 0.0, 0.0, revs_day * TAU / 1440.0)
                    .unwrap();
            let model =
                sgp4::Constants::new(WGS72, sgp4::afspc_epoch_to_sidereal_time, 0.0, bstar, orbit).unwrap();
            let at = |minute: i32| {
                let p = model.propagate(sgp4::MinutesSinceEpoch(days * 1440.0 + f64::from(minute))).unwrap();
                Cartesian { position_km: p.position.into(), velocity_km_s: p.velocity.into() }
                    .keplerian()
                    .unwrap()
            };
            let revolution: Vec<Keplerian> = (-48..=48).map(at).collect();
            (
                revolution.iter().map(|k| k.a_km).sum::<f64>() / 97.0,
                revolution.iter().map(|k| k.raan_deg.to_radians()).sum::<f64>() / 97.0,
            )
        };
        let fall_km_day = (flown(2e-3, -5.0).0 - flown(2e-3, 5.0).0) / 10.0;
        let (with, without) = (flown(2e-3, -days), flown(0.0, -days));

        let elements = Keplerian { e: 0.002, i_deg: 1.0_f64.to_degrees(), ..Keplerian::default() };
        let mean_motion_dot = 0.75 * fall_km_day * revs_day / without.0;
        let terms = Sgp4Terms { mean_motion_rev_day: revs_day, mean_motion_dot, ..Sgp4Terms::default() };
        // In mid-2019 the Sun was quiet and steady, as SGP4's atmosphere always is.
        let set = ElementSet::from_sgp4(Epoch::from_days(7200.0), elements, terms).unwrap();
        let tracks =
            Tracks::new(&[(set, Decay::measure(&set, &set))], 7100.0, &Progress::default()).unwrap().tracks;
        let drift = tracks[0].at(7200.0 - days).unwrap().drift;
        assert!(
            (drift.a_km / (with.0 - without.0) - 1.0).abs() < 0.1,
            "{drift:?} against {with:?} {without:?}"
        );
        assert!(
            (drift.node_rad / wrap_rad(with.1 - without.1) - 1.0).abs() < 0.1,
            "{drift:?} against {with:?} {without:?}"
        );
    }
}
