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
    /// When every piece is counted as in orbit.
    pub start: Epoch,
    pub end: Epoch,
    /// Of each piece, in the order given; `None` for one that outlasts `end`. One with an old set may be
    /// overdue: down before `start`.
    pub reentries: Vec<ByOutlook<Option<Epoch>>>,
}

impl CloudLife {
    /// A cloud's date: the median epoch of its sets, which no mistyped one can move.
    pub fn epoch_of(sets: &[ElementSet]) -> Epoch {
        let mut epochs: Vec<Epoch> = sets.iter().map(|set| set.epoch).collect();
        epochs.sort_unstable();
        epochs.get(epochs.len().saturating_sub(1) / 2).copied().unwrap_or(Epoch::J2000)
    }

    /// From the cloud's own date.
    pub fn forecast(
        sets: &[ElementSet],
        drag: Drag,
        years: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        Self::forecast_from(Self::epoch_of(sets), sets, drag, years, progress)
    }

    pub fn forecast_from(
        start: Epoch,
        sets: &[ElementSet],
        drag: Drag,
        years: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let end = start.plus_days(years * DAYS_PER_YEAR);
        let journeys: Vec<_> = sets.iter().map(|&set| (set, end.max(set.epoch))).collect();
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
        let is_up = |down: Option<Epoch>| date <= self.start || down.is_none_or(|down| down > date);
        from_fn(|n| self.reentries.iter().filter(|dates| is_up(dates[n])).count())
    }

    /// How many pieces are expected down between their last set and the start.
    pub fn overdue(&self) -> usize {
        let expected = self.reentries.iter().filter_map(|dates| dates[Outlook::Expected as usize]);
        expected.filter(|&down| down <= self.start).count()
    }

    /// The date by which this share of the pieces is down; `None` if that is after the end.
    pub fn down_by(&self, share: f64) -> ByOutlook<Option<Epoch>> {
        let count = (share * self.reentries.len() as f64).ceil() as usize;
        from_fn(|n| {
            let mut dates: Vec<Epoch> = self.reentries.iter().filter_map(|dates| dates[n]).collect();
            dates.sort();
            Some(self.start.max(*dates.get(count.checked_sub(1)?)?))
        })
    }

    /// The date of the last re-entry; `None` if a piece outlasts the end.
    pub fn gone_by(&self) -> ByOutlook<Option<Epoch>> {
        self.down_by(1.0)
    }

    /// The time until half of the pieces are down; `None` if that is after the end.
    pub fn half_life_years(&self) -> ByOutlook<Option<f64>> {
        self.down_by(0.5).map(|date| Some(date?.days_since(self.start) / DAYS_PER_YEAR))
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
        assert_eq!((life.left_at(life.start), life.left_at(life.end)), ([6; 3], [1; 3]));
        assert_eq!((life.overdue(), life.gone_by()), (1, [None; 3]));
        assert_eq!(life.next_reentries(), [2, 3, 0, 4]);
        let [weak, expected, strong] = life.half_life_years().map(Option::unwrap);
        assert!(strong < expected && expected < weak, "{life:?}");
        let left = |days: f64| life.left_at(life.start.plus_days(expected * DAYS_PER_YEAR + days))[1];
        assert_eq!([left(-1.0), left(1.0)], [4, 3]);
    }

    #[test]
    fn one_set_with_a_mistyped_year_does_not_move_the_start() {
        let mut sets = [orbit(450.0, 0.0, 70.0); 5];
        sets[0].epoch = sets[0].epoch.plus_days(30.0 * DAYS_PER_YEAR);
        let drag = Drag { ballistic_m2_kg: &[0.1; 5], weather: SpaceWeather::built_in() };
        let life = CloudLife::forecast(&sets, drag, 10.0, &Progress::default()).unwrap();
        assert_eq!((life.start, life.overdue(), life.left_at(life.end)), (sets[1].epoch, 0, [1; 3]));
    }
}
