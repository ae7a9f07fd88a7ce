//! Single fragments' mean, analytic and proper elements over time.

use crate::breakup::Simulation;
use crate::dynamics::{Forces, Propagated, Status, propagate};
use crate::orbit::ElementSet;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::paper::compare::Element;
use crate::plot::{Axis, Ink, Mark, Panel, Series};
use crate::progress::{Cancelled, Progress};
use crate::proper::{Choice, DEFAULT_ORDER, Solution, compute};

/// The averaged model's orbit at the start and after each of `legs` equal parts of `years`, while it lasts.
pub fn averaged_history(
    start: &ElementSet,
    years: f64,
    legs: u32,
    progress: &Progress,
) -> Result<Vec<ElementSet>, Cancelled> {
    let (mut history, mut set) = (Vec::new(), *start);
    for leg in 0..=legs {
        progress.check()?;
        let to = start.epoch.plus_days(years * DAYS_PER_YEAR * f64::from(leg) / f64::from(legs));
        match propagate(&[(set, to)], Simulation::forces(), 1e-9, &Progress::default())?[0] {
            Propagated { set: next, status: Status::Ok } => set = next,
            _ => break,
        }
        history.push(set);
    }
    Ok(history)
}

/// Panels of e and i. The analytic solution starts from the first set alone; the proper elements are
/// computed afresh from each.
pub fn track(
    label: &str,
    start: &ElementSet,
    years: f64,
    choice: Choice,
    progress: &Progress,
) -> Result<[Panel; 2], Cancelled> {
    // Every three months of the paper's 150 years.
    let history = averaged_history(start, years, 600, progress)?;
    let sparse: Vec<_> = history.iter().copied().step_by(2).collect();
    progress.begin("following fragments", sparse.len() as u64);
    let proper = compute(&sparse, Forces::default(), choice, progress)?;
    let order = if let Choice::Analytic { order } = choice { order } else { DEFAULT_ORDER };
    let solution = Solution::new(start, Forces::default(), order);
    // The ordinary form, which is the one drawn, gives the actions where it holds.
    let verdict = compute(&[*start], Forces::default(), Choice::Analytic { order }, progress)?[0];
    let theory =
        format!("analytic, order {order}{}", if verdict.action_e.is_none() { " (declined)" } else { "" });
    let age = |set: &ElementSet| set.epoch.days_since(start.epoch) / DAYS_PER_YEAR;
    Ok([(0, Element::E), (1, Element::I)].map(|(n, element)| {
        let mean = history.iter().map(|set| [age(set), [set.elements.e, set.elements.i_deg][n]]);
        let analytic = history.iter().filter_map(|set| Some([age(set), solution.as_ref()?.at(set.epoch)[n]]));
        let proper = sparse.iter().zip(&proper).map(|(set, p)| [age(set), [p.e, p.i_deg][n]]);
        Panel::new(
            format!("{label}, a = {:.0} km", start.elements.a_km),
            Axis::new("age", "years"),
            element.axis(),
        )
        .with(Series::new(Mark::Line, Ink::Hue(0), "mean elements", mean))
        .with(Series::new(Mark::Line, Ink::Hue(1), &theory, analytic))
        .with(Series::new(Mark::Line, Ink::Plain, "proper", proper))
    }))
}
