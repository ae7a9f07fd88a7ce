//! A family's orbits at another date.

use super::{FamilyLife, PlottedOrbit};
use crate::family::FamilyId;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Keplerian, ObjectId};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq)]
pub struct RewoundFamily {
    pub family: FamilyId,
    pub epoch: Epoch,
    /// The members that could be carried so far, and their mean elements.
    pub ids: Vec<ObjectId>,
    pub elements: Vec<Keplerian>,
    /// Those at the catalogue's own date, whose spread sets the scale on which the orbits are seen to close.
    pub today: Vec<Keplerian>,
    /// The likeliest parent and its orbit then, unless this is a forecast.
    pub parent: Option<(ObjectId, Keplerian)>,
    /// Whether the date is after most members' newest sets.
    pub is_forecast: bool,
    /// With a forecast, once it has been computed.
    pub life: Option<Arc<FamilyLife>>,
}

impl RewoundFamily {
    pub fn orbits(&self) -> impl Iterator<Item = PlottedOrbit> {
        self.elements.iter().map(PlottedOrbit::from)
    }
}

/// The next date to stop at, going back or forward from `from`. The stops crowd towards the break-up,
/// and one is on it. Those after `today` are forecasts.
pub fn step_time(from: Epoch, back: bool, today: Epoch, breakup: Option<Epoch>) -> Option<Epoch> {
    const SHARES_OF_THE_AGE: [f64; 13] =
        [-1.0, -0.5, -0.2, -0.05, 0.0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8];
    const YEARS_AGO: [f64; 14] =
        [0.02, 0.1, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 50.0];
    const YEARS_AHEAD: [f64; 13] = [0.0, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 25.0, 50.0, 75.0, 100.0];
    let mut stops = Vec::from(YEARS_AHEAD.map(|years| today.plus_days(years * DAYS_PER_YEAR)));
    match breakup {
        Some(then) => {
            stops.extend(SHARES_OF_THE_AGE.map(|share| then.plus_days(share * today.days_since(then))))
        }
        None => stops.extend(YEARS_AGO.map(|years| today.plus_days(-years * DAYS_PER_YEAR))),
    }
    let stops = stops.into_iter();
    if back { stops.filter(|&stop| stop < from).max() } else { stops.filter(|&stop| stop > from).min() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stepping_back_lands_on_the_break_up_and_forward_passes_today() {
        let (today, breakup) = (Epoch::from_days(9000.3), Epoch::from_days(8000.77));
        let walk = |from, back| {
            std::iter::successors(Some(from), move |&at| step_time(at, back, today, Some(breakup)))
                .collect::<Vec<_>>()
        };
        assert_eq!(walk(today, true)[9], breakup);
        assert_eq!(walk(breakup, false)[9], today);
        assert_eq!(walk(today, false).last(), Some(&today.plus_days(36_525.0)));
    }
}
