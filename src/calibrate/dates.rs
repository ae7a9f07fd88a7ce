//! Fits the width of a date's interval to the errors on recorded break-ups.

use super::reliability::{COVERAGE, Class, Fit, quantile_loss};
use super::sample::Sample;
use crate::calibration::{DATE_INTERVAL, IntervalFactors};
use crate::family::{DateErrors, FittedCloud, RecordedBreakup};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::stats::minimise;

/// The classes of the reliability table part at these ages.
const AGES_YEARS: [f64; 5] = [0.0, 2.0, 10.0, 25.0, 200.0];

/// Of the log of each factor, about 0. The errors grow together, so the cases alone do not say which is to blame.
const PRIOR_VARIANCE: f64 = 4.0;

/// A dated family whose launch has a recorded break-up.
struct Case {
    errors: DateErrors,
    /// The error of the log of the age.
    miss: f64,
}

fn case(sample: &Sample, family: &FittedCloud, events: &[RecordedBreakup]) -> Option<Case> {
    let launch = sample.launch_led_by(family)?;
    let (breakup, errors) = (family.dating?.estimate, family.terms.date?);
    let miss = |event: &RecordedBreakup| {
        let late_days = breakup.epoch.days_since(breakup.epoch.clamp(event.day().0, event.day().1));
        (1.0 + late_days / errors.padded_age_days()).max(0.01).ln().abs()
    };
    let recorded = events.iter().filter(|event| event.launch.as_deref() == Some(launch));
    let miss = recorded.map(miss).reduce(f64::min)?;
    (!family.is_sharp()).then_some(Case { errors, miss })
}

pub fn fit(fitted: &[Sample], checked: &[Sample], events: &[RecordedBreakup]) -> Fit {
    let [fitted, checked] =
        [fitted, checked].map(|samples| Sample::cases(samples, |sample, cloud| case(sample, cloud, events)));
    let factors = |logs: [f64; 5]| {
        let [per_blur, per_single_orbit, per_drag, per_blur_of_nodes, per_single_node] = logs.map(f64::exp);
        IntervalFactors { per_blur, per_single_orbit, per_drag, per_blur_of_nodes, per_single_node }
    };
    let loss = |logs: [f64; 5]| {
        let each = |case: &Case| quantile_loss(case.miss, case.errors.log_width(&factors(logs)));
        fitted.iter().map(each).sum::<f64>()
            + logs.iter().map(|log| log * log).sum::<f64>() / (2.0 * PRIOR_VARIANCE)
    };
    let (used, new) = (DATE_INTERVAL, factors(minimise([0.0; 5], loss)));
    let check = |factors: IntervalFactors| {
        let class = |years: &[f64]| {
            let within = checked
                .iter()
                .filter(|case| (years[0]..years[1]).contains(&(case.errors.age_days / DAYS_PER_YEAR)));
            let held = within.map(|case| (COVERAGE, case.miss <= case.errors.log_width(&factors)));
            Class::of(format!("from {} years", years[0]), held)
        };
        AGES_YEARS.windows(2).filter_map(class).collect()
    };
    Fit {
        constant: "DATE_INTERVAL",
        cases: fitted.len(),
        values: vec![
            ("per_blur", used.per_blur, new.per_blur),
            ("per_single_orbit", used.per_single_orbit, new.per_single_orbit),
            ("per_drag", used.per_drag, new.per_drag),
            ("per_blur_of_nodes", used.per_blur_of_nodes, new.per_blur_of_nodes),
            ("per_single_node", used.per_single_node, new.per_single_node),
        ],
        reliability: [used, new].map(check),
    }
}
