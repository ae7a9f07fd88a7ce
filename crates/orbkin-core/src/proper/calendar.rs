//! Averages over one fixed stretch of the calendar, for orbits whose long-term averages do not settle.
//!
//! Every set of one object lies on one path, so all give the same value, however chaotic that path is. The
//! value is therefore constant within the model by construction. It is no action, and no long-term average.

use super::averages::{Averages, Leg};
use super::path::{Path, extend};
use crate::dynamics::{Forces, Task};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::progress::{Cancelled, Progress};

/// From 1990 to 2050, in days since J2000: the years of most sets, and about one turn of a high orbit's node.
const STRETCH: [f64; 2] = [-10.0 * DAYS_PER_YEAR, 50.0 * DAYS_PER_YEAR];
pub const STRETCH_DAYS: f64 = STRETCH[1] - STRETCH[0];
/// About as long as a chaotic orbit can be foreseen. A set further from the stretch gets one about its own epoch.
pub const HORIZON_DAYS: f64 = 200.0 * DAYS_PER_YEAR;
/// The legs allowed, as a multiple of those needed at the orbit's present pace.
const SPARE: f64 = 8.0;

fn stretch_for(epoch_days: f64) -> [f64; 2] {
    if (STRETCH[0] - HORIZON_DAYS..=STRETCH[1] + HORIZON_DAYS).contains(&epoch_days) {
        STRETCH
    } else {
        [-0.5, 0.5].map(|share| epoch_days + share * STRETCH_DAYS)
    }
}

fn path_to(from: Task, goal_days: f64, leg_days: f64) -> Path {
    let needed = (goal_days - from.start_days).abs() / leg_days;
    Path::new(Task { span_days: leg_days, ..from }, goal_days, (SPARE * (1.0 + needed)) as usize)
}

/// For each orbit's first leg. An orbit that leaves the model's range within the stretch is averaged over the part
/// that it lasts. `None` if it does not reach the stretch.
pub fn calendar_averages(
    starts: &[Task],
    forces: Forces,
    progress: &Progress,
) -> Result<Vec<Option<Averages>>, Cancelled> {
    let approach = |task: &Task| {
        let [from, to] = stretch_for(task.start_days);
        path_to(*task, task.start_days.clamp(from, to), task.span_days)
    };
    let mut approaches: Vec<Path> = starts.iter().map(approach).collect();
    extend(&mut approaches, forces, progress, |_, _| false)?;
    let both_ways = |(start, approach): (&Task, &Path)| {
        stretch_for(start.start_days).map(|end_days| {
            let mut path = path_to(approach.task, end_days, start.span_days);
            path.allowance *= usize::from(approach.has_arrived());
            path
        })
    };
    let mut halves: Vec<[Path; 2]> = starts.iter().zip(&approaches).map(both_ways).collect();
    extend(halves.as_flattened_mut(), forces, progress, |_, _| false)?;
    let average = |(start, [past, future]): (&Task, &[Path; 2])| {
        let legs: Vec<Leg> =
            past.legs.iter().rev().map(Leg::reversed).chain(future.legs.iter().copied()).collect();
        let [from, to] = stretch_for(start.start_days).map(|days| days - past.task.start_days);
        Some(Averages::of(&legs, from, to)).filter(|averages| (averages.e + averages.i_rad).is_finite())
    };
    Ok(starts.iter().zip(&halves).map(average).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::propagate;
    use crate::orbit::{ElementSet, Epoch, Keplerian};
    use crate::proper::path::first_leg;

    fn molniya_in(years: impl IntoIterator<Item = f64>) -> Vec<ElementSet> {
        let elements = Keplerian {
            a_km: 26_000.0,
            e: 0.55,
            i_deg: 63.0,
            raan_deg: 40.0,
            argp_deg: 280.0,
            mean_anomaly_deg: 0.0,
        };
        let start = ElementSet::mean(Epoch::J2000, elements);
        let journeys: Vec<_> =
            years.into_iter().map(|y| (start, Epoch::from_days(y * DAYS_PER_YEAR))).collect();
        let ends = propagate(&journeys, Forces::default(), 1e-10, &Progress::default()).unwrap();
        ends.iter().map(|end| end.set).collect()
    }

    #[test]
    fn sets_before_within_and_after_the_stretch_give_its_windowed_average() {
        let shares: Vec<f64> = (0..=120).map(|n| f64::from(n) / 120.0).collect();
        let samples = molniya_in(shares.iter().map(|x| -10.0 + 60.0 * x));
        let weights = || shares.iter().map(|x| (x * (1.0 - x)).powi(4));
        let mean = |of: fn(&Keplerian) -> f64| {
            weights().zip(&samples).map(|(w, set)| w * of(&set.elements)).sum::<f64>()
                / weights().sum::<f64>()
        };
        let starts: Vec<_> = molniya_in([-35.0, -10.0, 17.0, 90.0])
            .iter()
            .map(|set| first_leg(set, Forces::default()))
            .collect();
        for ours in calendar_averages(&starts, Forces::default(), &Progress::default()).unwrap() {
            let ours = ours.unwrap();
            assert!((ours.e - mean(|k| k.e)).abs() < 2e-5, "{ours:?}");
            assert!((ours.i_rad.to_degrees() - mean(|k| k.i_deg)).abs() < 1e-3, "{ours:?}");
        }
    }
}
