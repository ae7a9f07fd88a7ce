//! Every object with its newest orbit, laid out for plotting and sorting.

use super::{Axes, Census, Presence, Sighting, Space};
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
    /// The date of its fragments alone, since many files hold only intact objects.
    fragments_date: Option<Epoch>,
    /// By row; empty in a sky that was not read from a catalogue.
    sightings: Vec<Sighting>,
    /// The rows of the objects that are presumed down or have long been missing, in order.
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

    /// The rows of the fragments that are filed under a launch.
    pub fn fragments_of(&self, launch: &str) -> Vec<u32> {
        let is_of_it = |object: &Object| object.launch() == Some(launch) && !object.is_intact();
        (0..).zip(&self.entries).filter(|(_, entry)| is_of_it(&entry.object)).map(|(row, _)| row).collect()
    }

    /// `43652 SAMPLE R/B`.
    pub fn title(&self, id: ObjectId) -> String {
        format!("{id} {}", self.object(id).map_or("", |object| &object.name)).trim_end().into()
    }

    /// Dates the sky and retires what has left it, given each row's listing. Before any points are asked for.
    pub fn set_listings(&mut self, listings: &[ObservedSpan], sightings: Vec<Sighting>) {
        let sky_date = SkyDate::new(listings);
        let fragments: Vec<_> = listings.iter().copied().filter(|listing| listing.is_fragment).collect();
        (self.date, self.fragments_date) = (sky_date.date, SkyDate::new(&fragments).date);
        self.sightings = sightings;
        self.retired = (0..listings.len())
            .filter(|&row| {
                !sky_date.is_in_orbit(&listings[row]) || self.presence(row) == Presence::PresumedDown
            })
            .collect();
    }

    pub fn sighting(&self, row: usize) -> Option<&Sighting> {
        self.sightings.get(row)
    }

    /// On the date of the sky.
    pub fn presence(&self, row: usize) -> Presence {
        let is_fragment = self.sighting(row).is_some_and(|sighting| sighting.is_fragment);
        self.presence_on(row, if is_fragment { self.fragments_date } else { self.date })
    }

    pub fn presence_on(&self, row: usize, date: Option<Epoch>) -> Presence {
        self.sighting(row).zip(date).map_or(Presence::Listed, |(sighting, date)| sighting.presence_on(date))
    }

    /// The median epoch of these objects' newest observed sets.
    pub fn last_seen(&self, rows: &[u32]) -> Option<Epoch> {
        let mut epochs: Vec<_> =
            rows.iter().filter_map(|&row| Some(self.sighting(row as usize)?.last)).collect();
        epochs.sort_unstable();
        epochs.get(epochs.len().checked_sub(1)? / 2).copied()
    }

    /// Of a cloud, on the date of the sky or, if most of its pieces have been seen since, on theirs.
    pub fn census(&self, rows: &[u32]) -> Census {
        let date = self.fragments_date.max(self.last_seen(rows));
        let count =
            |presence| rows.iter().filter(|&&row| self.presence_on(row as usize, date) == presence).count();
        let [listed, presumed_down, unknown] =
            [Presence::Listed, Presence::PresumedDown, Presence::Unknown].map(count);
        Census { date, listed, presumed_down, unknown }
    }

    /// Whether it is drawn: one that has dropped out of the list for a few months still is.
    pub fn is_in_orbit(&self, row: usize) -> bool {
        self.retired.binary_search(&row).is_err()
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
