//! What designators and catalogue numbers say of dates.
//!
//! A designator gives a launch's year and its place in that year. Catalogue numbers are given out in order, so a
//! fragment was catalogued before the first launch that has a higher number.

use super::population::{Filing, Population};
use crate::family::model::Launch;
use crate::orbit::{Epoch, Object, ObjectId};
use std::collections::{BTreeMap, HashMap};

/// Launches are spread through a year evenly to within this many days.
const UNEVEN_DAYS: f64 = 45.0;
/// A launch is catalogued within this many days.
const CATALOGUING_DAYS: f64 = 20.0;
/// With fewer launches in rising order than this, the catalogue is not whole or not numbered by date.
const FEWEST_IN_ORDER: usize = 300;
/// A higher number within a year is no real launch's.
const MOST_LAUNCHES: u16 = 899;
/// The numbers that are given out in order: not those lent to analysts.
const NUMBERED_IN_ORDER: [std::ops::Range<ObjectId>; 2] = [1..70_000, 100_000..270_000];
/// A cloud had formed when this share of its launch's members had been catalogued. Those before may have been shed.
const FIRST_PIECES: usize = 4;

pub struct Launches<'a> {
    objects: HashMap<&'a str, Vec<&'a Filing>>,
    /// The number of launches in each year.
    counts: BTreeMap<u16, u16>,
    /// Each launch that is later than all with lower catalogue numbers, and its lowest.
    in_order: Vec<(ObjectId, &'a str)>,
    today: Epoch,
}

/// When a break-up can have been.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Possible {
    /// Its launch's date, at the earliest.
    pub from: Epoch,
    /// When its first pieces had been catalogued, where the numbers tell.
    pub until: Option<Epoch>,
}

impl<'a> Launches<'a> {
    pub fn new(population: &'a Population) -> Self {
        let (mut objects, mut counts, mut in_order) =
            (HashMap::<_, Vec<_>>::new(), BTreeMap::new(), Vec::<(ObjectId, &str)>::new());
        for filing in &population.filings {
            let (id, Some(launch)) = (filing.object.id, filing.object.launch()) else { continue };
            objects.entry(launch).or_default().push(filing);
            let is_numbered = NUMBERED_IN_ORDER.iter().any(|range| range.contains(&id));
            let real =
                Launch::parse(launch).filter(|&Launch(_, number)| is_numbered && number <= MOST_LAUNCHES);
            if let Some(Launch(year, number)) =
                real.filter(|_| in_order.last().is_none_or(|&(_, last)| launch > last))
            {
                counts.insert(year, number);
                in_order.push((id, launch));
            }
        }
        if in_order.len() < FEWEST_IN_ORDER {
            (counts, in_order) = Default::default();
        }
        Self { objects, counts, in_order, today: population.sky().date.unwrap_or(Epoch::LAST) }
    }

    /// In order of id.
    pub fn objects(&self, launch: &str) -> &[&'a Filing] {
        self.objects.get(launch).map_or(&[], Vec::as_slice)
    }

    /// The earliest and the latest that a launch can have been.
    pub fn date(&self, launch: &str) -> (Epoch, Epoch) {
        // What a station lets go is filed under its launch, with a date of its own.
        if let Some(day) = self.objects(launch).iter().filter_map(|filing| filing.launched).min() {
            return (day, day.plus_days(1.0));
        }
        let Some(Launch(year, number)) = Launch::parse(launch) else { return (Epoch::FIRST, Epoch::LAST) };
        let [start, end] = [year, year.saturating_add(1)]
            .map(|year| format!("{year:04}-01-01").parse().unwrap_or(Epoch::FIRST));
        let Some(&count) = self.counts.get(&year).filter(|&&count| number <= count) else {
            return (start, end);
        };
        let guess = start
            .plus_days(end.min(self.today).days_since(start) * (f64::from(number) - 0.5) / f64::from(count));
        (guess.plus_days(-UNEVEN_DAYS).max(start), guess.plus_days(UNEVEN_DAYS).min(end))
    }

    /// Whether most of these objects were catalogued together with their launch, as its payloads are.
    pub fn came_together(&self, launch: &str, objects: &[&Object]) -> bool {
        let all = self.objects(launch);
        let is_early = |object: &&&Object| {
            all.first().is_some_and(|first| object.id - first.object.id < 2 * all.len() as i64)
        };
        2 * objects.iter().filter(is_early).count() > objects.len()
    }

    /// For a cloud with these members of one launch.
    pub fn possible(&self, launch: &str, mut members: Vec<ObjectId>) -> Possible {
        members.sort_unstable();
        let first = members
            .get(members.len() / FIRST_PIECES)
            .filter(|id| NUMBERED_IN_ORDER.iter().any(|range| range.contains(id)));
        let next =
            first.and_then(|first| self.in_order.get(self.in_order.partition_point(|(id, _)| id <= first)));
        Possible {
            from: self.date(launch).0,
            until: next.map(|(_, next)| self.date(next).1.plus_days(CATALOGUING_DAYS)),
        }
    }
}
