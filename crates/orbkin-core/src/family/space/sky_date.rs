//! The date of the sky, and which objects are still in it.

use crate::orbit::Epoch;

/// An object counts as listed this long before its first set and after its last, as in a monthly catalogue.
const LISTED_DAYS: f64 = 15.0;
/// Fragments drop out of the catalogue for months and come back.
const GRACE_DAYS: f64 = 180.0;
/// An object last seen with its perigee this low has come down if it is missing for these days.
const FALLING_KM: f64 = 160.0;
const FALLING_DAYS: f64 = 15.0;

/// When an object was observed.
#[derive(Debug, Clone, Copy)]
pub struct ObservedSpan {
    pub first: Epoch,
    pub last: Epoch,
    pub perigee_km: f64,
    pub is_fragment: bool,
    /// Or only predicted.
    pub is_simulated: bool,
    /// As a SATCAT gives it.
    pub decayed: Option<Epoch>,
}

/// The last date on which half of the most objects ever listed together were seen. That is about the median epoch of
/// the newest whole catalogue, and neither a partial file nor a stray epoch moves it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SkyDate {
    /// Simulated objects count only where there are no others.
    pub date: Option<Epoch>,
    /// For intact objects and for fragments apart, since many files hold only the former.
    by_class: [Option<Epoch>; 2],
}

impl SkyDate {
    pub fn new(listings: &[ObservedSpan]) -> Self {
        let real = || listings.iter().filter(|listing| !listing.is_simulated);
        let by_class =
            [false, true].map(|class| last_broad_date(real().filter(|listing| listing.is_fragment == class)));
        let date = last_broad_date(real()).or_else(|| last_broad_date(listings.iter()));
        Self { date, by_class }
    }

    /// Whether any object is real, so that a simulation is only a what-if.
    pub fn is_observed(&self) -> bool {
        self.by_class != [None; 2]
    }

    pub fn is_in_orbit(&self, listing: &ObservedSpan) -> bool {
        let Some(date) = self.by_class[usize::from(listing.is_fragment)].filter(|_| !listing.is_simulated)
        else {
            return true;
        };
        let grace_days = if listing.perigee_km < FALLING_KM { FALLING_DAYS } else { GRACE_DAYS };
        date.days_since(listing.last) <= grace_days
            && listing.decayed.is_none_or(|decayed| Some(decayed) > self.date)
    }
}

fn last_broad_date<'a>(listings: impl Iterator<Item = &'a ObservedSpan>) -> Option<Epoch> {
    let (mut firsts, mut lasts): (Vec<Epoch>, Vec<Epoch>) =
        listings.map(|listing| (listing.first, listing.last)).unzip();
    firsts.sort_unstable();
    lasts.sort_unstable();
    let listed_with = |(n, first): (usize, &Epoch)| {
        n + 1 - lasts.partition_point(|last| first.days_since(*last) > 2.0 * LISTED_DAYS)
    };
    let most = firsts.iter().enumerate().map(listed_with).max()?;
    Some(lasts[lasts.len() - 1 - most / 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(count: usize, days: std::ops::Range<f64>, is_fragment: bool) -> Vec<ObservedSpan> {
        let (first, last) = (Epoch::from_days(days.start), Epoch::from_days(days.end));
        vec![
            ObservedSpan { first, last, perigee_km: 700.0, is_fragment, is_simulated: false, decayed: None };
            count
        ]
    }

    #[test]
    fn only_a_broad_import_retires_what_it_has_long_lacked() {
        let simulated = vec![ObservedSpan { is_simulated: true, ..listed(1, 9000.0..9000.0, true)[0] }; 500];
        let fragments =
            [listed(5, 0.0..100.0, true), listed(5, 0.0..300.0, true), listed(80, 0.0..400.0, true)].concat();
        let (partial, stray) = (listed(10, 0.0..900.0, true), listed(1, 0.0..7000.0, true));
        let all = [fragments, partial, stray, listed(150, 0.0..1000.0, false), simulated].concat();
        let sky = SkyDate::new(&all);
        assert_eq!(sky.date, Some(Epoch::from_days(1000.0)));
        assert_eq!(all.iter().rposition(|listing| !sky.is_in_orbit(listing)), Some(4));
        assert!(!sky.is_in_orbit(&ObservedSpan { decayed: Some(Epoch::from_days(401.0)), ..all[50] }));
        assert!(!sky.is_in_orbit(&ObservedSpan { perigee_km: 140.0, ..all[7] }));
    }
}
