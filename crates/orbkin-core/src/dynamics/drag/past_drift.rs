//! What drag and sunlight did to an orbit in the past, from how fast it decays now.

use super::atmosphere::TOP_KM;
use super::ballistic::{DRAG_COEFFICIENT, FIT_DAYS, excess_km_day};
use super::descent::{Descent, Surface};
use crate::dynamics::{Ballistic, SpaceWeather, mean_elements};
use crate::orbit::{ElementSet, Keplerian, Kind};

/// The share of a black sphere's push that real fragments' rewound planes call for. They tumble, and the ballistic
/// coefficient holds the atmosphere's error too.
const SUNLIGHT_SHARE: f64 = 0.7;
/// A set is fitted to tracking that lies about this many days before its epoch, and is carried there at its own rate.
const TRACKED_DAYS: f64 = 12.0;
/// What one fragment's drag differs by from its cloud's, as a Cauchy scale. The first share is of the standard deviation of
/// its coefficient, whose rest is the air's error. The second is of the gap between its set's rate and the model's, which
/// shows a poor fit. The third is of sunlight's lift.
const OWN_SHARES: [f64; 3] = [0.4, 0.16, 0.5];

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

/// A fragment's ballistic coefficient, as rewinding uses it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Decay {
    ballistic_m2_kg: f64,
    /// Its standard deviation, as a share of it.
    sigma: f64,
    /// At the first set: how fast sunlight lifts the orbit, and by how much the set's own fall exceeds the model's.
    lift_km_day: f64,
    excess_km_day: f64,
}

impl Decay {
    #[cfg(test)]
    pub fn measure(first: &ElementSet, last: &ElementSet) -> Self {
        Self::measure_in(first, last, SpaceWeather::built_in())
    }

    /// From the first set's own rate and the fall to the last. Sets that are not SGP4's follow a model without drag.
    pub fn measure_in(first: &ElementSet, last: &ElementSet, weather: &SpaceWeather) -> Self {
        if first.kind != Kind::Sgp4 || first.elements.perigee_height_km() > TOP_KM {
            return Self::default();
        }
        let last = if last.kind == Kind::Sgp4 { last } else { first };
        let Ballistic { m2_kg, sigma_m2_kg, .. } = Ballistic::before(first, last, weather);
        let sigma = if m2_kg > 0.0 { sigma_m2_kg / m2_kg } else { 0.0 };
        let decay = Self { ballistic_m2_kg: m2_kg, sigma, ..Self::default() };
        let mut tracked = Descent::new(&mean_elements(first), first.epoch.days());
        tracked.coast(-0.5 * FIT_DAYS);
        let lift_km_day = decay.area_to_mass_m2_kg() * tracked.lift_km_day();
        let excess_km_day = excess_km_day(first, m2_kg, weather).map_or(0.0, |km_day| km_day + lift_km_day);
        Self { lift_km_day, excess_km_day, ..decay }
    }

    /// What is to be added to a drift in phase of `drift_rad`, `age_days` before the set, and the error that is this
    /// fragment's own. A fall of 1 km/day for T days moves the phase by (3n/4a)T², and `per_km_day` is 3n/4a.
    ///
    /// The addition takes the orbit back to its tracking the way it came: an excess that lasts for τ days adds 2τT − τ².
    pub fn phase_correction_rad(self, drift_rad: f64, age_days: f64, per_km_day: f64) -> (f64, f64) {
        let (tracked_days, whole) = (age_days.clamp(0.0, TRACKED_DAYS), per_km_day * age_days.powi(2));
        let errors_rad = [self.sigma * drift_rad, whole * self.excess_km_day, whole * self.lift_km_day];
        (
            per_km_day * self.excess_km_day * tracked_days * (2.0 * age_days - tracked_days),
            errors_rad.iter().zip(OWN_SHARES).map(|(rad, share)| share * rad).fold(0.0, f64::hypot),
        )
    }

    /// What sunlight pushes on. A coefficient beyond a foil's is a bad fit.
    pub(in crate::dynamics) fn area_to_mass_m2_kg(self) -> f64 {
        SUNLIGHT_SHARE * self.ballistic_m2_kg.min(10.0) / DRAG_COEFFICIENT
    }

    /// The drift at times before `start_days`, as (days back, drift), until `span_days` or until the angles
    /// have drifted too far to mean anything.
    pub(in crate::dynamics) fn rewind_in(
        self,
        start: &Keplerian,
        start_days: f64,
        span_days: f64,
        weather: &SpaceWeather,
    ) -> Vec<(f64, Drift)> {
        const HOPELESS_RAD: f64 = 10.0;
        const HIGHEST_RISE_KM: f64 = 3000.0;
        let mut history = vec![(0.0, Drift::default())];
        if self.ballistic_m2_kg == 0.0 {
            history.push((span_days, Drift::default()));
            return history;
        }
        let surface =
            Surface { ballistic_m2_kg: self.ballistic_m2_kg, area_to_mass_m2_kg: self.area_to_mass_m2_kg() };
        let [mut undisturbed, mut disturbed] = [Descent::new(start, start_days); 2];
        let free_e = |orbit: &Descent| orbit.free_km.norm_sqr().sqrt() / orbit.a_km;
        let (mut back, mut drift) = history[0];
        while back < span_days
            && drift.node_rad.hypot(drift.perigee_rad) < HOPELESS_RAD
            && drift.a_km < HIGHEST_RISE_KM
            && history.len() < 1000
        {
            // The steps never stop growing, so that none stays in time with the turning of the perigee.
            let step = disturbed.step(surface, weather, -(5.0 + back / 10.0).min(45.0 + back / 30.0));
            undisturbed.coast(step);
            back -= step;
            let [node_rad, perigee_rad, phase_rad] =
                [0, 1, 2].map(|n| disturbed.turned_rad[n] - undisturbed.turned_rad[n]);
            drift = Drift {
                a_km: disturbed.a_km - start.a_km,
                e: free_e(&disturbed) - free_e(&undisturbed),
                i_rad: disturbed.plane.i_rad - undisturbed.plane.i_rad,
                node_rad,
                perigee_rad,
                phase_rad,
            };
            history.push((back, drift));
        }
        history
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::tracks_to;
    use crate::orbit::{Cartesian, Epoch, Sgp4Terms, wrap_rad};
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
        // In 2019 the Sun was steady, as SGP4's atmosphere always is. The seasons still change the fall by a fifth.
        let set = ElementSet::from_sgp4(Epoch::from_days(7200.0), elements, terms).unwrap();
        let tracks = tracks_to(&[(set, Decay::measure(&set, &set))], 7100.0);
        let drift = tracks[0].at(7200.0 - days).unwrap().drift;
        let rise = drift.a_km / (with.0 - without.0);
        let turn = drift.node_rad / wrap_rad(with.1 - without.1);
        assert!((rise - 1.0).abs() < 0.2 && (turn / rise - 1.0).abs() < 0.1, "{rise} and {turn}");
    }
}
