//! All that clustering is told of an object: its orbits, and nothing that names it.

use super::Place;
use crate::dynamics::Decay;
use crate::orbit::{ElementSet, ObjectId};

#[derive(Debug, Clone)]
pub struct Piece {
    /// Only copied into the results.
    pub id: ObjectId,
    pub place: Place,
    /// The newest.
    pub set: ElementSet,
    /// Some of the older ones, oldest first.
    pub earlier: Vec<ElementSet>,
}

impl Piece {
    /// An order that owes nothing to ids or files. It runs across the families, not through them one by one, so
    /// that evenly spaced samples are fair.
    pub(super) fn by_orbit(&self, other: &Piece) -> std::cmp::Ordering {
        let key = |piece: &Piece| {
            let k = piece.set.elements;
            [k.mean_anomaly_deg, k.a_km, k.e, k.i_deg, k.raan_deg, k.argp_deg, piece.set.epoch.days()]
        };
        key(self).partial_cmp(&key(other)).unwrap_or(std::cmp::Ordering::Equal)
    }

    /// Its place, and those it has left by decay or manoeuvre. The proper inclination outlasts both.
    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        let moved =
            self.earlier.iter().filter(|set| (set.elements.a_km / self.place.a_km - 1.0).abs() > 0.003);
        std::iter::once(self.place)
            .chain(moved.map(|set| Place { i_deg: self.place.i_deg, ..Place::from(&set.elements) }))
    }

    /// The set nearest in time to `days` after J2000.
    pub(super) fn nearest_set(&self, days: f64) -> ElementSet {
        let gap = |set: &ElementSet| (set.epoch.days() - days).abs();
        self.earlier.iter().fold(self.set, |best, set| if gap(set) < gap(&best) { *set } else { best })
    }

    /// The set from which to rewind, and the drag to do it with. The oldest set is the nearest to the
    /// break-up, unless it is of another orbit altogether: analysts' numbers are reused.
    pub(super) fn start(&self) -> (ElementSet, Decay) {
        let now = &self.set.elements;
        let years = |set: &ElementSet| self.set.epoch.days_since(set.epoch) / 365.25;
        let same = |set: &&ElementSet| {
            let then = &set.elements;
            (then.i_deg - now.i_deg).abs() < 0.1 + years(set) * now.a_km / 30_000.0
                && (-0.005..0.01 + 0.05 * years(set)).contains(&(then.a_km / now.a_km - 1.0))
        };
        let first = *self.earlier.iter().find(same).unwrap_or(&self.set);
        (first, Decay::measure(&first, &self.set))
    }
}
