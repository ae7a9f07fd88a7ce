//! All that clustering is told of an object: its orbits, and nothing that names it.

use super::ElementPoint;
use crate::dynamics::Decay;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, ObjectId};
use crate::stats::evenly_spaced;

/// Enough of an object's past to start from its first set, and to find one near any date.
const EARLIER_SETS: usize = 6;
/// A relative change of a that takes an object out of its family's core.
const MOVED: f64 = 0.003;
/// Two sets of one object differ in i by no more than this noise, and a drift that the Sun and Moon
/// bring to a degree a year at this semi-major axis.
const SAME_I_DEG: f64 = 0.1;
const DEGREE_A_YEAR_KM: f64 = 30_000.0;
/// Nor was its a lower, or higher, by more than these shares; and drag takes at most the last each year.
const SAME_A: std::ops::Range<f64> = -0.005..0.01;
const YEARLY_FALL: f64 = 0.05;

#[derive(Debug, Clone)]
pub struct ObjectHistory {
    /// Only copied into the results.
    pub id: ObjectId,
    pub point: ElementPoint,
    /// The newest.
    pub set: ElementSet,
    /// Some of the older ones, oldest first.
    pub earlier: Vec<ElementSet>,
}

impl ObjectHistory {
    /// Which of an object's sets, given oldest first, its history keeps; the newest is last. Of several at one
    /// epoch, the last stands.
    pub fn select<T: Copy>(sets: &[(Epoch, T)]) -> Vec<T> {
        let mut distinct: Vec<T> =
            sets.chunk_by(|a, b| a.0 == b.0).map(|same| same[same.len() - 1].1).collect();
        let newest = distinct.pop();
        evenly_spaced(&distinct, EARLIER_SETS).into_iter().chain(newest).collect()
    }

    /// From the sets that [`Self::select`] kept. `None` without any.
    pub fn new(id: ObjectId, point: ElementPoint, mut sets: Vec<ElementSet>) -> Option<Self> {
        Some(Self { id, point, set: sets.pop()?, earlier: sets })
    }

    /// An order that owes nothing to ids or files. It runs across the families, not through them one by one, so
    /// that evenly spaced samples are fair.
    pub(in crate::family) fn by_orbit(&self, other: &ObjectHistory) -> std::cmp::Ordering {
        let key = |object: &ObjectHistory| {
            let k = object.set.elements;
            [k.mean_anomaly_deg, k.a_km, k.e, k.i_deg, k.raan_deg, k.argp_deg, object.set.epoch.days()]
        };
        key(self).partial_cmp(&key(other)).unwrap_or(std::cmp::Ordering::Equal)
    }

    /// Its point, and those it has left by decay or manoeuvre. The proper inclination outlasts both.
    pub(in crate::family) fn points(&self) -> impl Iterator<Item = ElementPoint> {
        let moved =
            self.earlier.iter().filter(|set| (set.elements.a_km / self.point.a_km - 1.0).abs() > MOVED);
        std::iter::once(self.point).chain(
            moved.map(|set| ElementPoint { i_deg: self.point.i_deg, ..ElementPoint::from(&set.elements) }),
        )
    }

    /// The set nearest in time to `days` after J2000.
    pub(in crate::family) fn nearest_set(&self, days: f64) -> ElementSet {
        let gap = |set: &ElementSet| (set.epoch.days() - days).abs();
        self.earlier.iter().fold(self.set, |best, set| if gap(set) < gap(&best) { *set } else { best })
    }

    /// The set from which to rewind to `days` after J2000, and the drag to do it with: the oldest that is not
    /// before that date, unless it is of another orbit altogether, for analysts' numbers are reused.
    pub(in crate::family) fn start(&self, days: f64) -> (ElementSet, Decay) {
        let now = &self.set.elements;
        let years = |set: &ElementSet| self.set.epoch.days_since(set.epoch) / DAYS_PER_YEAR;
        let same = |set: &&ElementSet| {
            let then = &set.elements;
            (then.i_deg - now.i_deg).abs() < SAME_I_DEG + years(set) * now.a_km / DEGREE_A_YEAR_KM
                && (SAME_A.start..SAME_A.end + YEARLY_FALL * years(set))
                    .contains(&(then.a_km / now.a_km - 1.0))
        };
        let first =
            *self.earlier.iter().filter(|set| set.epoch.days() >= days).find(same).unwrap_or(&self.set);
        (first, Decay::measure(&first, &self.set))
    }
}
