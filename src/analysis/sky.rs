//! Every object with its newest orbit, laid out for plotting and sorting.

use super::{Axes, Space};
use crate::family::ElementPoint;
use crate::orbit::{Epoch, Keplerian, Object, ObjectId};
use crate::plot::Point;
use crate::proper::{ProperElements, Quality};
use std::sync::{Arc, OnceLock};

/// The elements that are plotted. NaN where unknown, which plots leave out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlottedOrbit {
    pub a_km: f64,
    pub e: f64,
    pub i_deg: f64,
    pub raan_deg: f64,
}

impl PlottedOrbit {
    pub const UNKNOWN: Self = Self { a_km: f64::NAN, e: f64::NAN, i_deg: f64::NAN, raan_deg: f64::NAN };

    pub fn point(&self) -> ElementPoint {
        ElementPoint { a_km: self.a_km, e: self.e, i_deg: self.i_deg }
    }

    pub fn shape(&self) -> Keplerian {
        Keplerian { a_km: self.a_km, e: self.e, ..Keplerian::default() }
    }
}

impl From<&Keplerian> for PlottedOrbit {
    fn from(&Keplerian { a_km, e, i_deg, raan_deg, .. }: &Keplerian) -> Self {
        Self { a_km, e, i_deg, raan_deg }
    }
}

impl From<ElementPoint> for PlottedOrbit {
    fn from(ElementPoint { a_km, e, i_deg }: ElementPoint) -> Self {
        Self { a_km, e, i_deg, ..Self::UNKNOWN }
    }
}

impl From<&ProperElements> for PlottedOrbit {
    fn from(&ProperElements { a_km, e, i_deg, .. }: &ProperElements) -> Self {
        Self { a_km, e, i_deg, ..Self::UNKNOWN }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct SkyObject {
    pub object: Object,
    /// Of its newest set.
    pub epoch: Epoch,
    pub sets: u32,
    /// `None` until its proper elements are computed.
    pub quality: Option<Quality>,
}

/// An object's row is its place in order of id, and indexes all three lists.
#[derive(Debug, Default)]
pub struct Sky {
    pub entries: Vec<SkyObject>,
    pub mean: Vec<PlottedOrbit>,
    pub proper: Vec<PlottedOrbit>,
    pub newest: Option<Epoch>,
    /// How many objects have proper elements.
    pub proper_count: usize,
    /// Kept apart from the entries so that a search stays in the cache.
    ids: Vec<ObjectId>,
    points: [[OnceLock<Arc<[Point]>>; 2]; Axes::ALL.len()],
}

impl Sky {
    /// Objects must come in order of id.
    pub fn push(&mut self, entry: SkyObject, mean: PlottedOrbit, proper: PlottedOrbit) {
        self.newest = self.newest.max(Some(entry.epoch));
        self.proper_count += usize::from(entry.quality.is_some());
        self.ids.push(entry.object.id);
        self.entries.push(entry);
        self.mean.push(mean);
        self.proper.push(proper);
    }

    pub fn row(&self, id: ObjectId) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    pub fn id(&self, row: usize) -> ObjectId {
        self.ids[row]
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.row(id).map(|row| &self.entries[row].object)
    }

    /// `43652 SAMPLE R/B`.
    pub fn title(&self, id: ObjectId) -> String {
        format!("{id} {}", self.object(id).map_or("", |object| &object.name)).trim_end().into()
    }

    pub fn orbits(&self, space: Space) -> &[PlottedOrbit] {
        if space == Space::Proper { &self.proper } else { &self.mean }
    }

    /// Every object's points, in order of row. Computed once, since they are every plot's backdrop.
    pub fn points(&self, axes: Axes, space: Space) -> Arc<[Point]> {
        let slot = &self.points[axes as usize][usize::from(space == Space::Proper)];
        slot.get_or_init(|| axes.points(self.orbits(space).iter().copied())).clone()
    }
}
