//! Element sets carried to another epoch by the secular model.

use crate::dynamics::{Forces, Outcome, SecularRates, Strengths, Task, integrate, mean_elements};
use crate::orbit::constants::{EARTH_RADIUS_KM, MOON_DISTANCE_KM, REENTRY_HEIGHT_KM};
use crate::orbit::{ElementSet, Epoch, Keplerian, VectorElements, word_enum};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

pub const DEFAULT_TOLERANCE: f64 = 1e-6;
/// Further out, the Moon is no longer a tide.
pub const FARTHEST_APOGEE_KM: f64 = MOON_DISTANCE_KM / 2.0;

word_enum! {
    /// How a propagation ended.
    #[non_exhaustive]
    Status {
        /// The orbit reached the target epoch.
        Ok = "ok",
        /// The perigee reached the atmosphere.
        Reentry = "reentry",
        /// The apogee left the model's range.
        Distant = "distant",
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Propagated {
    /// Mean elements at the target or, if the orbit stopped, at its last valid epoch.
    pub set: ElementSet,
    pub status: Status,
}

/// Carries each set to its epoch, aiming at an error of `tolerance` in j and e.
pub fn propagate_secular(
    journeys: &[(ElementSet, Epoch)],
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Propagated>, Cancelled> {
    progress.begin("propagating", journeys.len() as u64);
    let (starts, tasks): (Vec<Keplerian>, Vec<Task>) = journeys
        .par_iter()
        .map(|(set, to)| {
            let start = mean_elements(set);
            let (e_limit, _) = limit(start.a_km);
            let task = Task {
                start: start.vectors(),
                start_days: set.epoch.days(),
                span_days: if start.e <= e_limit { to.days_since(set.epoch) } else { 0.0 },
                strengths: Strengths::new(forces, start.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0)),
                e_limit,
                steps: 0,
            };
            (start, task.with_steps_for(forces, tolerance))
        })
        .unzip();
    let outcomes = integrate_to_stops(&tasks, forces, tolerance, progress, true)?;
    let finish = |((&(set, to), start), outcome): ((&(ElementSet, Epoch), Keplerian), Outcome<()>)| {
        let (e_limit, reason) = limit(start.a_km);
        let (epoch, status) = match outcome.stopped_after_days {
            _ if start.e > e_limit => (set.epoch, reason),
            Some(days) => (set.epoch.plus_days(days), reason),
            None => (to, Status::Ok),
        };
        let days = epoch.days_since(set.epoch);
        let elements = if days == 0.0 { start } else { with_anomaly(&start, &outcome.end, days, forces) };
        Propagated {
            set: ElementSet {
                area_to_mass_m2_kg: set.area_to_mass_m2_kg,
                ..ElementSet::mean(epoch, elements)
            },
            status,
        }
    };
    Ok(journeys.par_iter().zip(starts).zip(outcomes).map(finish).collect())
}

/// As [`integrate`]. A step may be months long, so the one in which an orbit stopped is taken again in small pieces.
pub fn integrate_to_stops(
    tasks: &[Task],
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
    counted: bool,
) -> Result<Vec<Outcome<()>>, Cancelled> {
    let mut outcomes = integrate::<()>(tasks.to_vec(), forces, tolerance, progress, counted)?;
    let stops = tasks.iter().zip(&mut outcomes).filter_map(|(task, outcome)| {
        let (start_days, span_days) = (task.start_days + outcome.stopped_after_days?, outcome.step_days);
        Some((Task { start: outcome.end, start_days, span_days, steps: 256, ..*task }, outcome))
    });
    let (last_steps, stopped): (Vec<_>, Vec<_>) = stops.unzip();
    for (outcome, closer) in
        stopped.into_iter().zip(integrate::<()>(last_steps, forces, 1.0, progress, false)?)
    {
        if let (Some(days), Some(further)) = (&mut outcome.stopped_after_days, closer.stopped_after_days) {
            *days += further;
            outcome.end = closer.end;
        }
    }
    Ok(outcomes)
}

/// The largest eccentricity that the model takes, and what happens past it.
fn limit(a_km: f64) -> (f64, Status) {
    let (low, high) = (1.0 - (EARTH_RADIUS_KM + REENTRY_HEIGHT_KM) / a_km, FARTHEST_APOGEE_KM / a_km - 1.0);
    if low < high { (low, Status::Reentry) } else { (high, Status::Distant) }
}

/// The integration has no mean anomaly, so the argument of latitude advances at the mean of its steady rates
/// at the two ends. What the node did beyond its own steady rate comes off it, times cos i.
fn with_anomaly(start: &Keplerian, end: &VectorElements, days: f64, forces: Forces) -> Keplerian {
    let end = end.keplerian(start.a_km, 0.0);
    let strengths = Strengths::new(forces, start.a_km, 0.0);
    let [(first, cos_first), (last, cos_last)] = [start, &end].map(|k| {
        let cos_i = k.i_deg.to_radians().cos();
        (SecularRates::new(&strengths, k.e, cos_i), cos_i)
    });
    let turned_deg =
        |rate: fn(&SecularRates) -> f64| (0.5 * (rate(&first) + rate(&last)) * days).to_degrees();
    let node_excess_deg =
        (end.raan_deg - start.raan_deg - turned_deg(|r| r.node) + 180.0).rem_euclid(360.0) - 180.0;
    let latitude_deg = start.argp_deg
        + start.mean_anomaly_deg
        + (start.mean_motion_rad_day() * days).to_degrees()
        + turned_deg(|r| r.perigee + r.anomaly)
        - 0.5 * (cos_first + cos_last) * node_excess_deg;
    Keplerian { mean_anomaly_deg: (latitude_deg - end.argp_deg).rem_euclid(360.0), ..end }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::propagate;
    use crate::dynamics::{Force, averaged::oracle};

    fn set(a_km: f64, e: f64, i_deg: f64) -> ElementSet {
        let elements = Keplerian { a_km, e, i_deg, raan_deg: 70.0, argp_deg: 200.0, mean_anomaly_deg: 0.0 };
        ElementSet { area_to_mass_m2_kg: Some(0.2), ..ElementSet::mean(Epoch::from_days(5000.0), elements) }
    }

    fn after(sets: &[ElementSet], days: f64, forces: Forces, tolerance: f64) -> Vec<Propagated> {
        let journeys: Vec<_> = sets.iter().map(|set| (*set, set.epoch.plus_days(days))).collect();
        propagate(&journeys, forces, tolerance, &Progress::default()).unwrap()
    }

    fn gap(one: &VectorElements, other: &VectorElements) -> f64 {
        (one.j - other.j).amax().max((one.e - other.e).amax())
    }

    #[test]
    fn batches_agree_with_the_scalar_oracle() {
        let sets = [
            set(7200.0, 0.01, 98.7),
            set(12_000.0, 0.3, 63.0),
            set(26_000.0, 0.6, 20.0),
            set(42_164.0, 0.0, 0.0),
            set(30_000.0, 0.1, 180.0),
        ];
        for forces in [Forces::PAPER, Forces::default(), Forces::default().with(Force::Seasons)] {
            for (set, ours) in sets.iter().zip(after(&sets, -700.0, forces, 1e-9)) {
                let error = gap(&ours.set.elements.vectors(), &oracle::propagate(set, -700.0, forces, 4000));
                assert!(error < 1e-6, "{forces}, a = {}: {error}", set.elements.a_km);
            }
        }
    }

    #[test]
    fn the_error_follows_the_tolerance() {
        let sets: Vec<_> = (0..40)
            .map(|n| set(15_000.0 + 600.0 * f64::from(n), 0.15, 5.0 + f64::from(n * 7 % 35)))
            .collect();
        let exact = after(&sets, 50_000.0, Forces::PAPER, 1e-12);
        for tolerance in [1e-6, 1e-9] {
            let rough = after(&sets, 50_000.0, Forces::PAPER, tolerance);
            let mut errors: Vec<_> = rough
                .iter()
                .zip(&exact)
                .map(|(r, x)| gap(&r.set.elements.vectors(), &x.set.elements.vectors()))
                .collect();
            errors.sort_by(f64::total_cmp);
            assert!(errors[20] < tolerance && errors[20] > tolerance / 300.0, "{tolerance}: {errors:?}");
        }
    }

    #[test]
    fn energy_is_conserved_where_the_forces_are_steady() {
        let (start, forces) = (set(25_000.0, 0.4, 50.0), "j2,j3,j4,sun,precession".parse().unwrap());
        let end = after(&[start], 70_000.0, forces, 1e-10)[0].set;
        let [before, later] = [start, end].map(|s| oracle::potential(&s, &s.elements.vectors(), 0.0, forces));
        assert!((later / before - 1.0).abs() < 1e-8, "{before} became {later}");
    }

    #[test]
    fn a_result_depends_on_neither_its_company_nor_the_threads() {
        let sets: Vec<_> = (0..70).map(|n| set(20_000.0 + 5.0 * f64::from(n), 0.1, 30.0)).collect();
        let on = |threads, sets: &[ElementSet]| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| after(sets, 3000.0, Forces::default(), 1e-6))
        };
        assert_eq!(on(1, &sets), on(3, &sets));
        assert_eq!(on(1, &sets)[37], on(1, &sets[37..38])[0]);
    }

    #[test]
    fn orbits_stop_with_a_reason_and_finite_elements() {
        let sets = [
            set(70_000.0, 0.3, 88.0),
            set(6400.0, 0.0, 51.0),
            set(300_000.0, 0.1, 10.0),
            set(7000.0, 0.999, 10.0),
        ];
        let ends = after(&sets, 200_000.0, Forces::PAPER, 1e-6);
        let statuses: Vec<_> = ends.iter().map(|end| end.status).collect();
        assert_eq!(statuses, [Status::Reentry, Status::Reentry, Status::Distant, Status::Reentry]);
        assert!((REENTRY_HEIGHT_KM..300.0).contains(&ends[0].set.elements.perigee_height_km()));
        assert!(ends.iter().all(|end| end.set.elements.check().is_ok()));
        assert_eq!(ends[1].set.epoch, sets[1].epoch);
    }
}
