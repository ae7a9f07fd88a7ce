//! Every object with its newest orbit, laid out for plotting and sorting.

use super::{Axes, Space};
use crate::family::{ElementPoint, ObservedSpan, SkyDate};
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
    /// All of them, for the few objects that have a resonance, a re-entry or averages that do not settle.
    pub resonant: Option<Box<ProperElements>>,
}

/// An object's row is its place in order of id, and indexes all three lists.
#[derive(Debug, Default)]
pub struct Sky {
    pub entries: Vec<SkyObject>,
    pub mean: Vec<PlottedOrbit>,
    pub proper: Vec<PlottedOrbit>,
    /// The date of the sky.
    pub date: Option<Epoch>,
    /// The rows of the objects that are no longer in orbit, in order.
    retired: Vec<usize>,
    /// How many objects have proper elements.
    pub proper_count: usize,
    /// Kept apart from the entries so that a search stays in the cache.
    ids: Vec<ObjectId>,
    points: [[OnceLock<Arc<[Point]>>; 2]; Axes::ALL.len()],
}

impl Sky {
    /// Objects must come in order of id.
    pub fn push(&mut self, entry: SkyObject, mean: PlottedOrbit, proper: PlottedOrbit) {
        self.date = self.date.max(Some(entry.epoch));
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

    /// The one object with this id, designator or name or, failing that, the one intact object with it in its name.
    pub fn find(&self, text: &str) -> Result<ObjectId, String> {
        let text = text.to_uppercase();
        let matching = |test: &dyn Fn(&Object) -> bool| -> Vec<ObjectId> {
            self.entries
                .iter()
                .filter(|entry| !text.is_empty() && test(&entry.object))
                .map(|entry| entry.object.id)
                .collect()
        };
        let mut found = matching(&|object| {
            text.parse() == Ok(object.id)
                || object.designator.as_ref() == Some(&text)
                || object.name.eq_ignore_ascii_case(&text)
        });
        if found.is_empty() && text.parse::<ObjectId>().is_err() {
            found = matching(&|object| object.is_intact() && object.name.to_uppercase().contains(&text));
        }
        match found[..] {
            [] => Err("no object has this catalogue number, designator or name".into()),
            [id] => Ok(id),
            [first, second, ..] => Err(format!(
                "{} objects match, such as {} and {}; give the catalogue number",
                found.len(),
                self.title(first),
                self.title(second)
            )),
        }
    }

    /// `43652 SAMPLE R/B`.
    pub fn title(&self, id: ObjectId) -> String {
        format!("{id} {}", self.object(id).map_or("", |object| &object.name)).trim_end().into()
    }

    /// Dates the sky and retires what has left it, given each row's listing. Before any points are asked for.
    pub fn set_listings(&mut self, listings: &[ObservedSpan]) {
        let sky_date = SkyDate::new(listings);
        self.date = sky_date.date;
        self.retired = (0..listings.len()).filter(|&row| !sky_date.is_in_orbit(&listings[row])).collect();
    }

    pub fn is_in_orbit(&self, row: usize) -> bool {
        self.retired.binary_search(&row).is_err()
    }

    pub fn in_orbit(&self) -> usize {
        self.entries.len() - self.retired.len()
    }

    /// What is plotted for a row, which is nothing once it is out of orbit.
    pub fn orbit(&self, row: usize, space: Space) -> PlottedOrbit {
        let orbits = if space == Space::Proper { &self.proper } else { &self.mean };
        if self.is_in_orbit(row) { orbits[row] } else { PlottedOrbit::UNKNOWN }
    }

    pub fn orbits(&self, space: Space) -> impl Iterator<Item = PlottedOrbit> {
        (0..self.entries.len()).map(move |row| self.orbit(row, space))
    }

    /// Every object's points, in order of row. Computed once, since they are every plot's backdrop.
    pub fn points(&self, axes: Axes, space: Space) -> Arc<[Point]> {
        let slot = &self.points[axes as usize][usize::from(space == Space::Proper)];
        slot.get_or_init(|| axes.points(self.orbits(space))).clone()
    }
}
