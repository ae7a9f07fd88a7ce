//! The life of a cloud: when each piece comes down, under a weak, the expected and a strong Sun.

use crate::dynamics::{DEFAULT_TOLERANCE, Drag, Forces, Outlook, Status, propagate_with_drag};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch};
use crate::progress::{Cancelled, Progress};
use std::array::from_fn;

/// One value for each Sun, in the order weak, expected, strong.
pub type ByOutlook<T> = [T; 3];

#[derive(Debug, Clone, PartialEq)]
pub struct CloudLife {
    /// The epoch of the newest set.
    pub start: Epoch,
    pub end: Epoch,
    /// Of each piece, in the order given; `None` for one that outlasts `end`. One with an old set may be down by `start`.
    pub reentries: Vec<ByOutlook<Option<Epoch>>>,
}

impl CloudLife {
    pub fn forecast(
        sets: &[ElementSet],
        drag: Drag,
        years: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let start = sets.iter().map(|set| set.epoch).max().unwrap_or(Epoch::J2000);
        let end = start.plus_days(years * DAYS_PER_YEAR);
        let journeys: Vec<_> = sets.iter().map(|&set| (set, end)).collect();
        let mut reentries = vec![[None; 3]; sets.len()];
        for (n, &outlook) in Outlook::ALL.iter().enumerate() {
            let drag = Drag { weather: &drag.weather.with_outlook(outlook), ..drag };
            let ends = propagate_with_drag(&journeys, drag, Forces::default(), DEFAULT_TOLERANCE, progress)?;
            for (dates, end) in reentries.iter_mut().zip(ends) {
                dates[n] = (end.status == Status::Reentry).then_some(end.set.epoch);
            }
        }
        Ok(Self { start, end, reentries })
    }

    /// The number of pieces still in orbit.
    pub fn left_at(&self, date: Epoch) -> ByOutlook<usize> {
        from_fn(|n| self.reentries.iter().filter(|dates| dates[n].is_none_or(|down| down > date)).count())
    }

    /// The time until half of the pieces in orbit at the start are down; `None` if that is after the end.
    pub fn half_life_years(&self) -> ByOutlook<Option<f64>> {
        let at_start = self.left_at(self.start);
        from_fn(|n| {
            let mut dates: Vec<Epoch> = self
                .reentries
                .iter()
                .filter_map(|dates| dates[n])
                .filter(|&down| down > self.start)
                .collect();
            dates.sort();
            Some(dates.get(at_start[n].checked_sub(1)? / 2)?.days_since(self.start) / DAYS_PER_YEAR)
        })
    }

    /// The indices of the pieces that are expected down after the start, soonest first.
    pub fn next_reentries(&self) -> Vec<usize> {
        let expected = |&piece: &usize| self.reentries[piece][Outlook::Expected as usize];
        let mut pieces: Vec<usize> =
            (0..self.reentries.len()).filter(|piece| expected(piece) > Some(self.start)).collect();
        pieces.sort_by_key(expected);
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::SpaceWeather;
    use crate::dynamics::drag::forecast::tests::orbit;

    #[test]
    fn low_pieces_go_first_and_a_strong_sun_hastens_them() {
        let stale = ElementSet { epoch: Epoch::from_days(4000.0), ..orbit(300.0, 0.0, 70.0) };
        let heights_km = [620.0, 1500.0, 480.0, 560.0, 680.0];
        let sets = [&heights_km.map(|height_km| orbit(height_km, 0.0, 70.0))[..], &[stale]].concat();
        let weather = &SpaceWeather::built_in().known_at(sets[0].epoch);
        let drag = Drag { ballistic_m2_kg: &[0.1; 6], weather };
        let life = CloudLife::forecast(&sets, drag, 50.0, &Progress::default()).unwrap();
        assert_eq!((life.left_at(life.start), life.left_at(life.end)), ([5; 3], [1; 3]));
        assert_eq!(life.next_reentries(), [2, 3, 0, 4]);
        let [weak, expected, strong] = life.half_life_years().map(Option::unwrap);
        assert!(strong < expected && expected < weak, "{life:?}");
        let left = |days: f64| life.left_at(life.start.plus_days(expected * DAYS_PER_YEAR + days))[1];
        assert_eq!([left(-1.0), left(1.0)], [3, 2]);
    }
}
