//! An object's orbits, and nothing that names it.

use super::{ElementPoint, HIGH_ORBIT_KM};
use crate::dynamics::{Decay, Forces, SpaceWeather};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, ObjectId};
use crate::progress::{Cancelled, Progress};
use crate::proper::{Choice, compute};
use std::borrow::Cow;
use std::sync::Arc;

/// A history keeps the first set, the next that is at least each of these days later, and the newest. The steps
/// grow, for the early sets are nearest the break-up; and a new set displaces none but the newest.
const KEPT_AFTER_DAYS: [f64; 9] = [0.0, 20.0, 90.0, 300.0, 900.0, 2000.0, 4000.0, 7000.0, 12_000.0];
/// A relative change of a, and a change of i, that take an object out of its family's core.
const MOVED: f64 = 0.003;
const TILTED_DEG: f64 = 0.02;
/// Two sets of one object differ in i by no more than this noise, and a drift that the Sun and Moon
/// bring to a degree a year at this semi-major axis.
const SAME_I_DEG: f64 = 0.1;
const DEGREE_A_YEAR_KM: f64 = 30_000.0;
/// Nor was its a lower, or higher, by more than these shares; and drag takes at most the last each year.
const SAME_A: std::ops::Range<f64> = -0.005..0.01;
const YEARLY_FALL: f64 = 0.05;
/// An eccentric orbit's apogee falls faster, by this many times its eccentricity.
const FALL_PER_E: f64 = 30.0;
/// From a perigee under this height, a light fragment can come all the way down within months.
const FALLING_KM: f64 = 600.0;
/// Drag is measured over a fall of the perigee's height by no more than about a scale height.
const MEASURED_FALL_KM: f64 = 30.0;

#[derive(Debug, Clone)]
pub struct ObjectHistory {
    /// Only copied into the results.
    pub id: ObjectId,
    pub point: ElementPoint,
    /// The newest.
    pub set: ElementSet,
    /// Some of the older ones, oldest first.
    pub earlier: Vec<ElementSet>,
    /// The record of the Sun that its drag is measured and undone with, unless that is the built-in one.
    pub weather: Option<Arc<SpaceWeather>>,
}

impl ObjectHistory {
    /// The sets that a history keeps, oldest first. `first_from` gives an object's first set that is not before
    /// an epoch, so the cost does not grow with their number.
    pub fn select<E>(
        newest: ElementSet,
        mut first_from: impl FnMut(Epoch) -> Result<Option<ElementSet>, E>,
    ) -> Result<Vec<ElementSet>, E> {
        let mut kept: Vec<ElementSet> = Vec::new();
        for days in KEPT_AFTER_DAYS {
            let from = kept.first().map_or(Epoch::FIRST, |first| first.epoch.plus_days(days));
            if from >= newest.epoch {
                break;
            } else if kept.last().is_some_and(|last| last.epoch >= from) {
                continue;
            }
            match first_from(from)?.filter(|set| set.epoch < newest.epoch) {
                Some(set) => kept.push(set),
                None => break,
            }
        }
        kept.push(newest);
        Ok(kept)
    }

    /// From the sets that [`Self::select`] kept. `None` without any.
    pub fn new(id: ObjectId, point: ElementPoint, mut sets: Vec<ElementSet>) -> Option<Self> {
        let set = sets.pop()?;
        // Spare room for sets would be most of a large catalogue's memory.
        sets.shrink_to_fit();
        Some(Self { id, point, set, earlier: sets, weather: None })
    }

    /// The objects as placed by the proper elements of their first sets, which drag has scattered least.
    pub(in crate::family) fn as_first_listed<'a>(
        objects: &[&'a Self],
        progress: &Progress,
    ) -> Result<Vec<Cow<'a, Self>>, Cancelled> {
        let mut objects: Vec<_> = objects.iter().copied().map(Cow::Borrowed).collect();
        let mut moved: Vec<_> =
            objects.iter_mut().filter(|object| object.first().epoch < object.set.epoch).collect();
        let sets: Vec<_> = moved.iter().map(|object| object.first()).collect();
        progress.begin("proper elements of the first sets", sets.len() as u64);
        for (object, proper) in
            moved.iter_mut().zip(compute(&sets, Forces::default(), Choice::Auto, progress)?)
        {
            object.to_mut().point = ElementPoint::from(&proper);
        }
        Ok(objects)
    }

    /// A number from 0 to 1, by which samples are drawn. It owes nothing to ids, files or other objects, and later
    /// sets do not change it.
    pub(in crate::family) fn draw(&self) -> f64 {
        let k = self.first().elements;
        let mix = |hash: u64, x: f64| {
            let product = (hash ^ x.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
        };
        [k.mean_anomaly_deg, k.argp_deg, k.raan_deg, k.i_deg, k.e].into_iter().fold(0, mix) as f64
            / u64::MAX as f64
    }

    /// At most `size` of these, in order of their draws.
    pub(in crate::family) fn first_drawn<'a>(
        objects: impl IntoIterator<Item = &'a Self>,
        size: usize,
    ) -> Vec<&'a Self> {
        let mut objects: Vec<&Self> = objects.into_iter().collect();
        objects.sort_by_cached_key(|object| object.draw().to_bits());
        objects.truncate(size);
        objects
    }

    /// Its point, and those it has left by decay or manoeuvre. A high orbit's proper inclination outlasts both; a low
    /// one's changes as its mean inclination does, which the Sun tilts on a sun-synchronous orbit.
    pub(in crate::family) fn points(&self) -> impl Iterator<Item = ElementPoint> {
        let then = self.earlier.iter().map(|set| {
            let tilt_deg = if self.point.a_km < HIGH_ORBIT_KM {
                set.elements.i_deg - self.set.elements.i_deg
            } else {
                0.0
            };
            ElementPoint { i_deg: self.point.i_deg + tilt_deg, ..ElementPoint::from(&set.elements) }
        });
        let has_moved = |then: &ElementPoint| {
            (then.a_km / self.point.a_km - 1.0).abs() > MOVED
                || (then.i_deg - self.point.i_deg).abs() > TILTED_DEG
        };
        std::iter::once(self.point).chain(then.filter(has_moved))
    }

    pub fn weather(&self) -> &SpaceWeather {
        self.weather.as_deref().unwrap_or(SpaceWeather::built_in())
    }

    /// Oldest first, the newest among them.
    pub fn sets(&self) -> impl DoubleEndedIterator<Item = &ElementSet> {
        self.earlier.iter().chain([&self.set])
    }

    /// The set nearest in time to `days` after J2000.
    pub(in crate::family) fn nearest_set(&self, days: f64) -> ElementSet {
        let gap = |set: &ElementSet| (set.epoch.days() - days).abs();
        self.earlier.iter().fold(self.set, |best, set| if gap(set) < gap(&best) { *set } else { best })
    }

    /// Without those of another orbit altogether, for analysts' numbers are reused.
    fn own_sets(&self) -> impl Iterator<Item = &ElementSet> {
        self.sets().filter(|set| {
            let (then, now) = (&set.elements, &self.set.elements);
            let years = self.set.epoch.days_since(set.epoch) / DAYS_PER_YEAR;
            let is_falling = then.perigee_height_km() < FALLING_KM;
            let fall = if is_falling { f64::MAX } else { YEARLY_FALL * years * (1.0 + FALL_PER_E * then.e) };
            (then.i_deg - now.i_deg).abs() < SAME_I_DEG + years * now.a_km / DEGREE_A_YEAR_KM
                && (SAME_A.start..SAME_A.end + fall).contains(&(then.a_km / now.a_km - 1.0))
        })
    }

    /// The set with which it was first listed.
    pub fn first(&self) -> ElementSet {
        *self.own_sets().next().unwrap_or(&self.set)
    }

    /// The set from which to rewind to `days` after J2000, which is the oldest not before that date, and the drag
    /// that the sets after it measure.
    pub(in crate::family) fn start(&self, days: f64) -> (ElementSet, Decay) {
        let mut later = self.own_sets().filter(|set| set.epoch.days() >= days);
        let first = later.next().unwrap_or(&self.set);
        let next = later.next().unwrap_or(first);
        let is_near = |set: &&ElementSet| {
            first.elements.perigee_height_km() - set.elements.perigee_height_km() < MEASURED_FALL_KM
        };
        (*first, Decay::measure_in(first, later.take_while(is_near).last().unwrap_or(next), self.weather()))
    }
}
