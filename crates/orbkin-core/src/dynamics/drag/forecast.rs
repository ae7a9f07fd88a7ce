//! The secular model with drag.
//!
//! The batched integrator holds the semi-major axis fixed, so an orbit goes in legs. In each, [`Descent`] finds what
//! drag does, the secular model runs on the leg's average orbit, and the two results are added.

use super::atmosphere::TOP_KM;
use super::descent::{Descent, Surface, is_tidal, perigee_drift_km_day, scale_height_km};
use crate::dynamics::averaged::mean::reaveraged;
use crate::dynamics::{Force, Forces, Propagated, SpaceWeather, Status, mean_elements, propagate};
use crate::orbit::constants::{DAYS_PER_YEAR, REENTRY_HEIGHT_KM};
use crate::orbit::{ElementSet, Epoch, Keplerian};
use crate::progress::{Cancelled, Progress};
use nalgebra::Complex;
use rayon::prelude::*;

/// A quarter of the time in which the fastest perigee turns through the day's bulge of air and out again.
const STEP_DAYS: f64 = 15.0;
/// An eighth of the half-yearly tide on an eccentric orbit's perigee.
const SHORTEST_LEG_DAYS: f64 = DAYS_PER_YEAR / 16.0;
/// A leg ends once the semi-major axis has changed by this share.
const LEG_CHANGE: f64 = 0.05;
/// The tolerance is shared among this many legs. Drag's own error is far larger than theirs.
const USUAL_LEGS: f64 = 10.0;

/// The drag on each of a list of orbits.
#[derive(Debug, Clone, Copy)]
pub struct Drag<'a> {
    /// C_D·A/m, in the order of the orbits.
    pub ballistic_m2_kg: &'a [f64],
    pub weather: &'a SpaceWeather,
}

/// Carries each set to its epoch, or to its re-entry. The results are mean elements.
pub fn propagate_with_drag(
    journeys: &[(ElementSet, Epoch)],
    drag: Drag,
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Propagated>, Cancelled> {
    progress.begin("propagating with drag", journeys.len() as u64);
    let start = |(set, _): &(ElementSet, Epoch)| Propagated {
        set: ElementSet {
            area_to_mass_m2_kg: set.area_to_mass_m2_kg,
            ..ElementSet::mean(set.epoch, mean_elements(set))
        },
        status: Status::Ok,
    };
    let mut ends: Vec<Propagated> = journeys.par_iter().map(start).collect();
    // The Sun lifts and lowers an eccentric orbit's perigee by a scale height or two within the year. Drag does not
    // average over that, so such an orbit travels with the half-year terms.
    let averages_sun = forces.has(Force::Sun) && !forces.has(Force::Seasons);
    let (tidal, plain): (Vec<usize>, Vec<usize>) = (0..ends.len()).partition(|&n| {
        averages_sun && is_tidal(&ends[n].set.elements) && ends[n].set.epoch != journeys[n].1
    });
    let convert = |ends: &mut [Propagated], put_back: bool| {
        for &n in &tidal {
            if ends[n].status == Status::Ok {
                ends[n].set.elements = reaveraged(&ends[n].set, forces, put_back);
            }
        }
    };
    convert(&mut ends, true);
    for (mut flying, forces) in [(plain, forces), (tidal.clone(), forces.with(Force::Seasons))] {
        while !flying.is_empty() {
            let plan = |&n: &usize| {
                Leg::new(&ends[n].set, journeys[n].1, drag.ballistic_m2_kg[n], drag.weather, forces)
            };
            let legs: Vec<Leg> = flying.par_iter().map(plan).collect();
            let averages: Vec<_> = legs.iter().map(|leg| (leg.average, leg.until)).collect();
            let steady = propagate(&averages, forces, tolerance / USUAL_LEGS, &Progress::default())?;
            let reached: Vec<Propagated> =
                legs.par_iter().zip(steady).map(|(leg, end)| leg.finish(end)).collect();
            flying.iter().zip(reached).for_each(|(&n, end)| ends[n] = end);
            flying.retain(|&n| ends[n].status == Status::Ok && ends[n].set.epoch != journeys[n].1);
            progress.advance((legs.len() - flying.len()) as u64)?;
        }
    }
    convert(&mut ends, false);
    Ok(ends)
}

struct Leg {
    /// The start, with the size and shape that the orbit has on average over the leg.
    average: ElementSet,
    until: Epoch,
    /// The ends of the orbit with drag and of the average one without. `None` above the air.
    descents: Option<[Descent; 2]>,
    comes_down: bool,
}

impl Leg {
    fn new(
        set: &ElementSet,
        to: Epoch,
        ballistic_m2_kg: f64,
        weather: &SpaceWeather,
        forces: Forces,
    ) -> Self {
        let area_to_mass_m2_kg =
            set.area_to_mass_m2_kg.filter(|_| forces.has(Force::Radiation)).unwrap_or(0.0);
        let (orbit, remaining_days) = (set.elements, to.days_since(set.epoch));
        let height_km = orbit.perigee_height_km();
        let longest_days = if height_km > TOP_KM {
            // The eccentricity at which the tides move a perigee fastest.
            let worst = Keplerian { e: std::f64::consts::FRAC_1_SQRT_2, ..orbit };
            (height_km - TOP_KM) / perigee_drift_km_day(&worst, area_to_mass_m2_kg)
        } else {
            (0.5 * scale_height_km(height_km) / perigee_drift_km_day(&orbit, area_to_mass_m2_kg))
                .min(DAYS_PER_YEAR)
        };
        let span_days =
            remaining_days.abs().min(longest_days.max(SHORTEST_LEG_DAYS)).copysign(remaining_days);
        let after = |days: f64| if days == remaining_days { to } else { set.epoch.plus_days(days) };
        if !(REENTRY_HEIGHT_KM..=TOP_KM).contains(&height_km) || span_days == 0.0 {
            return Self { average: *set, until: after(span_days), descents: None, comes_down: false };
        }

        let (start, surface) =
            (Descent::new(&orbit, set.epoch.days()), Surface { ballistic_m2_kg, area_to_mass_m2_kg });
        let size = |descent: &Descent| Complex::new(descent.a_km, descent.free_km.norm_sqr().sqrt());
        let (mut sunk, mut left_days, mut sum, mut comes_down) = (start, span_days, Complex::ZERO, false);
        while left_days != 0.0 && (sunk.a_km / start.a_km - 1.0).abs() < LEG_CHANGE {
            let mut next = sunk;
            let step_days = next.step(surface, weather, left_days / (left_days.abs() / STEP_DAYS).ceil());
            comes_down = !(REENTRY_HEIGHT_KM..).contains(&next.perigee_height_km());
            if comes_down {
                break;
            }
            sum += (size(&sunk) + size(&next)) * (0.5 * step_days);
            (sunk, left_days) = (next, left_days - step_days);
        }
        let days = span_days - left_days;
        let (mean, mut coasted) = (if days == 0.0 { size(&start) } else { sum / days }, start);
        coasted.a_km = mean.re;
        coasted.free_km *= mean.im / (size(&start).im + 1e-9);
        let elements = reshaped(&orbit, coasted.a_km, coasted.eccentricity(), 0.0);
        let steps = (days.abs() / (2.0 * STEP_DAYS)).ceil();
        (0..steps as u32).for_each(|_| coasted.coast(days / steps));
        Self {
            average: ElementSet { elements, ..*set },
            until: after(days),
            descents: Some([sunk, coasted]),
            comes_down,
        }
    }

    /// Adds drag's share to where the secular model took the average orbit.
    fn finish(&self, steady: Propagated) -> Propagated {
        let Some([sunk, coasted]) = self.descents.filter(|_| steady.status == Status::Ok) else {
            return steady;
        };
        let orbit = steady.set.elements;
        let e = Complex::from_polar(orbit.e, orbit.argp_deg.to_radians());
        // The two models' perigees part a little. That of a round orbit means nothing, and is not followed.
        let parted = e * coasted.eccentricity().conj() + 1e-6;
        let turn = parted / (parted.norm() + f64::MIN_POSITIVE);
        let e = sunk.eccentricity() * turn + (e - coasted.eccentricity() * turn) * (orbit.a_km / sunk.a_km);
        let gained_deg = |n: usize| (sunk.turned_rad[n] - coasted.turned_rad[n]).to_degrees();
        let elements = Keplerian {
            i_deg: (orbit.i_deg + (sunk.plane.i_rad - coasted.plane.i_rad).to_degrees()).clamp(0.0, 180.0),
            raan_deg: (orbit.raan_deg + gained_deg(0)).rem_euclid(360.0),
            ..reshaped(&orbit, sunk.a_km, e, gained_deg(2))
        };
        let status = if self.comes_down { Status::Reentry } else { Status::Ok };
        Propagated { set: ElementSet { elements, ..steady.set }, status }
    }
}

/// With another semi-major axis and e·exp(iω), and `ahead_deg` further from the node.
fn reshaped(orbit: &Keplerian, a_km: f64, eccentricity: Complex<f64>, ahead_deg: f64) -> Keplerian {
    let (e, argp_rad) = eccentricity.to_polar();
    let argp_deg = argp_rad.to_degrees().rem_euclid(360.0);
    let mean_anomaly_deg = (orbit.mean_anomaly_deg + orbit.argp_deg - argp_deg + ahead_deg).rem_euclid(360.0);
    Keplerian { a_km, e, argp_deg, mean_anomaly_deg, ..*orbit }
}

#[cfg(test)]
pub(in crate::dynamics) mod tests {
    use super::*;
    use crate::dynamics::propagate_cartesian_with_drag;
    use crate::orbit::constants::EARTH_RADIUS_KM;
    use crate::orbit::wrap_rad;
    use proptest::prelude::*;

    /// In the year 2013.
    pub fn orbit(height_km: f64, e: f64, i_deg: f64) -> ElementSet {
        let a_km = (EARTH_RADIUS_KM + height_km) / (1.0 - e);
        let elements = Keplerian { a_km, e, i_deg, raan_deg: 70.0, argp_deg: 200.0, mean_anomaly_deg: 30.0 };
        ElementSet::mean(Epoch::from_days(5000.0), elements)
    }

    pub fn after(set: &ElementSet, ballistic_m2_kg: f64, days: f64) -> Propagated {
        let drag = Drag { ballistic_m2_kg: &[ballistic_m2_kg], weather: SpaceWeather::built_in() };
        let journey = [(*set, set.epoch.plus_days(days))];
        propagate_with_drag(&journey, drag, Forces::default(), 1e-6, &Progress::default()).unwrap()[0]
    }

    fn flown(set: &ElementSet, ballistic_m2_kg: f64, days: f64) -> Propagated {
        let drag = Drag { ballistic_m2_kg: &[ballistic_m2_kg], weather: SpaceWeather::built_in() };
        let journey = [(*set, set.epoch.plus_days(days))];
        propagate_cartesian_with_drag(&journey, drag, Forces::default(), 1e-6, &Progress::default()).unwrap()
            [0]
    }

    #[test]
    fn orbits_fall_as_in_the_cartesian_model() {
        for (start, ballistic_m2_kg, days, share) in [
            (orbit(500.0, 0.0, 51.0), 0.2, 100.0, 0.04),
            (orbit(600.0, 0.01, 98.0), 1.0, 100.0, 0.03),
            (orbit(350.0, 0.1, 30.0), 0.3, 100.0, 0.03),
            (orbit(450.0, 0.002, 82.0), 0.2, -100.0, 0.03),
            (orbit(250.0, 0.72, 7.0), 0.1, 365.0, 0.15),
        ] {
            let (ours, first) = (after(&start, ballistic_m2_kg, days).set.elements, start.elements);
            let expected = mean_elements(&flown(&start, ballistic_m2_kg, days).set);
            let free = after(&start, 0.0, days).set.elements;
            let node_rad = |k: &Keplerian| wrap_rad((k.raan_deg - free.raan_deg).to_radians());
            let fall_km = (first.a_km - expected.a_km).abs();
            assert!(
                fall_km > 10.0
                    && (ours.a_km - expected.a_km).abs() < share * fall_km
                    && (ours.e - expected.e).abs() * first.a_km < share * fall_km + 0.5
                    && (node_rad(&ours) / node_rad(&expected) - 1.0).abs() < 2.0 * share,
                "{ours:?} against {expected:?}, from {first:?}"
            );
        }
    }

    #[test]
    fn both_models_reenter_together() {
        let start = orbit(330.0, 0.005, 65.0);
        let [secular, cartesian] = [after, flown].map(|model| model(&start, 0.05, 365.0));
        let [ours, expected] = [secular, cartesian].map(|end| end.set.epoch.days_since(start.epoch));
        assert_eq!([secular.status, cartesian.status], [Status::Reentry; 2]);
        assert!((ours / expected - 1.0).abs() < 0.03, "{ours} against {expected} days");
    }

    #[test]
    fn without_a_coefficient_the_legs_add_up_to_the_plain_model() {
        for start in [orbit(700.0, 0.01, 98.0), orbit(600.0, 0.2, 0.0), orbit(20_000.0, 0.1, 55.0)] {
            let journey = [(start, start.epoch.plus_days(3000.0))];
            let plain = propagate(&journey, Forces::default(), 1e-8, &Progress::default()).unwrap()[0].set;
            let ours = after(&start, 0.0, 3000.0).set;
            let (u, v) = (ours.elements.vectors(), plain.elements.vectors());
            assert!(
                (u.j - v.j).norm() + (u.e - v.e).norm() < 1e-4 && ours.epoch == plain.epoch,
                "{ours:?} {plain:?}"
            );
        }
    }

    proptest! {
        #[test]
        fn any_orbit_ends_with_valid_elements(
            height_km in prop_oneof![0.0..200.0, 200.0..3000.0],
            e in prop_oneof![Just(0.0), 0.0..0.1, 0.0..0.98],
            i_deg in prop_oneof![Just(0.0), Just(180.0), 0.0..180.0],
            magnitude in -4.0..3.0,
            days in -2000.0..2000.0,
        ) {
            let start = orbit(height_km, e, i_deg);
            let end = after(&start, 10.0_f64.powf(magnitude), days);
            prop_assert!(end.set.elements.check().is_ok(), "{end:?}");
            prop_assert!((end.set.elements.a_km - start.elements.a_km) * days <= 1e-6, "{end:?}");
        }
    }
}
