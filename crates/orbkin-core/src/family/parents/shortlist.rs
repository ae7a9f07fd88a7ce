//! The candidate parents that are near enough to a family to be worth testing.

use crate::calibration::PARENT;
use crate::family::model::{Labels, Launch};
use crate::family::space::neighbours::{Index, Point};
use crate::family::space::{ElementPoint, HIGH_ORBIT_KM, ObjectHistory};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, ObjectId, is_simulated};
use crate::stats::{mad, median, quantile};
use std::collections::HashSet;

/// So many objects are ranked by their distance.
const NEAREST: usize = 1500;
/// Rewinding costs in proportion to the age, so this many years are spent on a family, within these counts.
const REWOUND_YEARS: f64 = 1500.0;
const REWOUND: (usize, usize) = (40, 200);
/// A cloud with a launch has so many candidates of it, and as many others.
const OF_LAUNCH: usize = 8;
/// A candidate this much less likely than one at the family's centre is none, as a logarithm.
const HOPELESS: f64 = -14.0;
/// How far a parent lies from the centre along each axis, as a factor on the family's spread and a floor. It is
/// at the heart of its family in inclination, but feels less drag than its fragments.
const WIDTHS: [(f64, f64); 3] = [(1.0, 5e-4), (1.0, 3e-4), (0.5, 1e-4)];
/// A parent was listed by the time this share of its fragments were, give or take the age of a catalogue's sets.
const FIRST_FRAGMENTS: f64 = 0.25;
const LISTING_SLACK_DAYS: f64 = 120.0;
/// Two orbits reach one height if their ranges come this near, as a share of the radius. So many members are tried,
/// and this share of them may have been moved out of reach.
const HEIGHT_SLACK: f64 = 1.5e-3;
const MEMBERS_TRIED: usize = 100;
const OUT_OF_REACH: f64 = 0.05;

/// Gives an object's last set up to an epoch and its first after it, from all its sets.
pub type SetsAround<'a> = dyn FnMut(ObjectId, Epoch) -> [Option<ElementSet>; 2] + 'a;

/// Each object where it is and, if it has moved far, where it was.
struct Places<'a> {
    points: Vec<(ElementPoint, &'a ObjectHistory)>,
    index: Index,
}

impl<'a> Places<'a> {
    fn new(objects: impl Iterator<Item = &'a ObjectHistory>) -> Self {
        let points: Vec<_> =
            objects.flat_map(|object| object.points().map(move |point| (point, object))).collect();
        Self {
            index: Index::new(&points.iter().map(|(point, _)| point.grouping()).collect::<Vec<_>>()),
            points,
        }
    }

    fn nearest(&self, to: &Point, count: usize) -> impl Iterator<Item = (ElementPoint, &'a ObjectHistory)> {
        self.index.nearest(to, count).into_iter().map(|(_, n)| self.points[n])
    }
}

pub struct ParentCandidates<'a> {
    /// Apart, or a large cloud's own fragments would crowd its parent out.
    intact: Places<'a>,
    fragments: Places<'a>,
    all: [&'a [ObjectHistory]; 2],
    pub labels: &'a Labels,
    /// When the history begins, in days since J2000.
    record_days: f64,
}

pub struct PossibleParent<'a> {
    pub object: &'a ObjectHistory,
    pub point: ElementPoint,
    /// The first terms of [`PARENT`].
    pub terms: [f64; 7],
    /// Whether it is one of the launch's objects that may have broken up.
    pub is_of_launch: bool,
    /// Its sets on either side of the family's date.
    pub around: [Option<ElementSet>; 2],
}

pub struct Shortlist<'a> {
    pub candidates: Vec<PossibleParent<'a>>,
    pub centre: ElementPoint,
}

impl<'a> ParentCandidates<'a> {
    pub fn new(intact: &'a [ObjectHistory], fragments: &'a [ObjectHistory], labels: &'a Labels) -> Self {
        let mut listed: Vec<f64> = intact.iter().map(|object| object.first().epoch.days()).collect();
        Self {
            intact: Places::new(intact.iter()),
            fragments: Places::new(fragments.iter().filter(|object| !object.earlier.is_empty())),
            all: [intact, fragments],
            labels,
            record_days: quantile(&mut listed, 0.01).unwrap_or(f64::MAX),
        }
    }

    /// `members` are a sample of those with these `ids`, and `days` is the date on which they converge, if they do.
    pub fn near(
        &self,
        members: &[&ObjectHistory],
        ids: &HashSet<ObjectId>,
        launch: Option<Launch>,
        days: Option<f64>,
    ) -> Shortlist<'a> {
        let columns = [0, 1, 2]
            .map(|axis| members.iter().map(|object| object.point.grouping()[axis]).collect::<Vec<_>>());
        let middle = columns.clone().map(|mut column| median(&mut column).unwrap_or(0.0));
        let widths =
            [0, 1, 2].map(|axis| WIDTHS[axis].0 * mad(&columns[axis]).unwrap_or(0.0) + WIDTHS[axis].1);
        let mut listed: Vec<f64> = members.iter().map(|object| object.first().epoch.days()).collect();
        let listed_days = quantile(&mut listed, FIRST_FRAGMENTS).unwrap_or(f64::MAX);
        let tried = &members[..members.len().min(MEMBERS_TRIED)];
        let of_launch =
            launch.and_then(|launch| self.labels.parents.get(&launch)).map_or(&[][..], Vec::as_slice);

        let is_observed = members.iter().all(|member| !is_simulated(member.id));

        let candidate = |(point, object): (ElementPoint, &'a ObjectHistory), is_fragment: bool| {
            // Student's t with two degrees of freedom.
            let place = point.grouping();
            let [perigee, apogee, inclination] = [0, 1, 2]
                .map(|axis| -1.5 * (((place[axis] - middle[axis]) / widths[axis]).powi(2) / 2.0).ln_1p());
            let is_of_launch = of_launch.contains(&object.id);
            let is_made_up = is_simulated(object.id) && is_observed;
            if perigee + apogee + inclination < HOPELESS && !is_of_launch || is_made_up {
                return None;
            }
            let first_days = object.first().epoch.days();
            let was_there = days.is_some_and(|days| first_days < days.min(listed_days - LISTING_SLACK_DAYS));
            if (is_fragment || ids.contains(&object.id)) && !was_there && !is_of_launch {
                return None;
            }
            let reached = tried.iter().filter(|member| share_a_height(&member.point, &point)).count();
            let is_late = first_days > listed_days + LISTING_SLACK_DAYS;
            let came_with_them = !is_late
                && first_days
                    > listed_days.max(self.record_days + 2.0 * LISTING_SLACK_DAYS) - LISTING_SLACK_DAYS;
            let reach = (OUT_OF_REACH + reached as f64 / tried.len() as f64).ln();
            let terms = [
                perigee,
                apogee,
                inclination,
                reach,
                is_late.into(),
                came_with_them.into(),
                is_fragment.into(),
            ];
            Some(PossibleParent { object, point, terms, is_of_launch, around: [None; 2] })
        };
        let count = if launch.is_some() { NEAREST / 10 } else { NEAREST };
        let launched = of_launch.iter().filter_map(|id| {
            let find = |all: &'a [ObjectHistory]| {
                all.binary_search_by_key(id, |object| object.id).ok().map(|n| &all[n])
            };
            find(self.all[0])
                .map(|object| (object, false))
                .or_else(|| find(self.all[1]).map(|object| (object, true)))
        });
        let launched = launched.flat_map(|(object, is_fragment)| {
            object.points().map(move |point| ((point, object), is_fragment))
        });
        let near = (self.intact.nearest(&middle, count).map(|place| (place, false)))
            .chain(self.fragments.nearest(&middle, count).map(|place| (place, true)))
            .chain(launched)
            .filter_map(|(place, is_fragment)| candidate(place, is_fragment));
        let score = |candidate: &PossibleParent| {
            candidate.terms.iter().zip(PARENT).map(|(term, (_, weight))| term * weight).sum::<f64>()
        };
        let mut candidates: Vec<PossibleParent> = near.collect();
        candidates.sort_by(|a, b| score(b).total_cmp(&score(a)));
        let mut seen = HashSet::new();
        candidates.retain(|candidate| seen.insert(candidate.object.id));
        let affordable =
            days.map_or(0.0, |days| REWOUND_YEARS * DAYS_PER_YEAR / (listed_days - days).max(1.0));
        // Hundreds of geostationary satellites share their proper elements, and only rewinding tells them apart.
        let most = if members.first().is_some_and(|member| member.point.a_km > HIGH_ORBIT_KM) {
            NEAREST
        } else {
            REWOUND.1
        };
        let affordable =
            if launch.is_some() { OF_LAUNCH } else { (affordable as usize).clamp(REWOUND.0, most) };
        let mut room = [affordable, OF_LAUNCH];
        candidates.retain(|candidate| {
            let room = &mut room[usize::from(candidate.is_of_launch)];
            room.checked_sub(1).map(|left| *room = left).is_some()
        });
        Shortlist { candidates, centre: ElementPoint::middle(members.iter().map(|object| object.point)) }
    }
}

impl Shortlist<'_> {
    /// Reads each candidate's sets on either side of the date.
    pub fn read_sets(&mut self, epoch: Epoch, sets_around: &mut SetsAround) {
        for candidate in self.candidates.iter_mut().filter(|candidate| candidate.object.first().epoch < epoch)
        {
            candidate.around = sets_around(candidate.object.id, epoch);
        }
    }
}

fn share_a_height(one: &ElementPoint, other: &ElementPoint) -> bool {
    let rises_to = |low: &ElementPoint, high: &ElementPoint| {
        low.a_km * (1.0 + low.e + HEIGHT_SLACK) > high.a_km * (1.0 - high.e)
    };
    rises_to(one, other) && rises_to(other, one)
}
