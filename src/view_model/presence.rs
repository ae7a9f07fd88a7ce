//! Which objects are listed, which are presumed down, and of which nobody knows.

use crate::family::ObservedSpan;
use crate::orbit::{ElementSet, Epoch, word_enum};

/// The public catalogue is the newest set of each object that has one this young.
const LISTED_DAYS: f64 = 30.0;
/// The scale height of the air at 300 to 500 km.
const SCALE_HEIGHT_KM: f64 = 50.0;
/// An orbit with its perigee under this lasts for days, whatever its set says.
const DOOMED_KM: f64 = 160.0;

word_enum! {
    Presence {
        /// It has a recent element set.
        Listed = "listed",
        /// A SATCAT says so, or it is no longer listed and its last set was falling fast enough.
        PresumedDown = "presumed down",
        /// It is no longer listed, and should still be in orbit.
        Unknown = "unknown",
    }
}

/// When an object was observed, and when it should have come down.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sighting {
    pub first: Epoch,
    pub last: Epoch,
    pub(super) is_fragment: bool,
    is_simulated: bool,
    decayed: Option<Epoch>,
    /// From `last`; infinite where the set shows no decay.
    lifetime_days: f64,
}

impl Sighting {
    /// `newest` is the object's newest set.
    pub fn new(span: &ObservedSpan, newest: &ElementSet) -> Self {
        let &ObservedSpan { first, last, is_fragment, is_simulated, decayed, .. } = span;
        // After King-Hele: a circular orbit lasts H/|ȧ|, and an eccentric one ae/(2|ȧ|).
        let fall_km = SCALE_HEIGHT_KM + newest.elements.a_km * newest.elements.e / 2.0;
        let is_doomed = span.perigee_km < DOOMED_KM && fall_km < 2.0 * SCALE_HEIGHT_KM;
        let lifetime_days = if is_doomed { 0.0 } else { fall_km / newest.decay_km_day().max(0.0) };
        Self { first, last, is_fragment, is_simulated, decayed, lifetime_days }
    }

    /// Nobody lists a simulated object, so it does not drop out either.
    pub(super) fn presence_on(&self, date: Epoch) -> Presence {
        let missing_days = date.days_since(self.last);
        if self.decayed.is_some_and(|decayed| decayed <= date) {
            Presence::PresumedDown
        } else if self.is_simulated || missing_days <= LISTED_DAYS {
            Presence::Listed
        } else if missing_days > self.lifetime_days {
            Presence::PresumedDown
        } else {
            Presence::Unknown
        }
    }
}

/// A cloud's pieces on one date.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Census {
    /// `None` in a sky without a date, where all are listed.
    pub date: Option<Epoch>,
    pub listed: usize,
    pub presumed_down: usize,
    pub unknown: usize,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{Keplerian, Sgp4Terms};

    #[test]
    fn a_missing_object_is_presumed_down_only_if_it_was_falling() {
        let sighting = |fall_km_day: f64, decayed| {
            let elements = Keplerian { a_km: 6750.0, ..Keplerian::default() };
            let terms = Sgp4Terms {
                mean_motion_rev_day: 15.6,
                mean_motion_dot: 0.75 * 15.6 * fall_km_day / elements.a_km,
                mean_motion_ddot: 0.0,
                bstar: 0.0,
            };
            let (first, last) = (Epoch::J2000, Epoch::J2000);
            let span = ObservedSpan {
                first,
                last,
                perigee_km: 372.0,
                is_fragment: true,
                is_simulated: false,
                decayed,
            };
            Sighting::new(&span, &ElementSet { sgp4: Some(terms), ..ElementSet::mean(last, elements) })
        };
        let over_time = |sighting: Sighting| {
            [20.0, 40.0, 60.0].map(|days| sighting.presence_on(Epoch::J2000.plus_days(days)).word())
        };
        assert_eq!(over_time(sighting(1.0, None)), ["listed", "unknown", "presumed down"]);
        assert_eq!(over_time(sighting(-1.0, None)), ["listed", "unknown", "unknown"]);
        assert_eq!(over_time(sighting(0.0, Some(Epoch::J2000))), ["presumed down"; 3]);
    }
}
