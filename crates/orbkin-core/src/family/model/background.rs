//! The fragments that belong to no source: a smooth field, and what single objects have shed.

use super::labels::{Labels, Launch};
use super::shape::student_t;
use crate::calibration::ATTRIBUTION;
use crate::family::space::neighbours::{Index, Point};
use crate::family::space::{ElementPoint, ObjectHistory};
use crate::orbit::{ObjectId, Vec3};
use std::collections::HashMap;

/// The fewest fragments of a family. Those of a smaller launch are lone objects, like the intact ones.
pub const SMALLEST_FAMILY: usize = 5;
/// The share of the smooth field that is of no source. A labelled fragment has only its own launch's part of that, which
/// is less still if the launch has a source.
pub const BACKGROUND_SHARE: f64 = 0.05;
const LONE_SHARE: f64 = 5e-3;
const ASTRAY_SHARE: f64 = 2e-5;
/// Without labels the field must also carry what single objects have shed, which is this share of it.
const SHED_SHARE: f64 = 0.04;
/// The smooth field is seen through this many neighbours.
const NEIGHBOURS: usize = 30;
/// Its least radius keeps a tight family from raising its own background. The greatest is for a sky with too few.
const RADII: (f64, f64) = (0.002, 0.1);
/// So many of the nearest lone objects may have shed a fragment.
const SHEDDERS: usize = 12;

/// An object of a known launch that is in no family.
pub struct Lone {
    pub launch: Launch,
    pub id: ObjectId,
    pub is_intact: bool,
    place: Point,
    /// The fragments that it stands for.
    weight: f64,
}

pub struct Background {
    all: Index,
    unlabelled: Index,
    /// The share of the fragments that have no label.
    pub unlabelled_share: f64,
    /// The number of fragments of each launch.
    sizes: HashMap<Launch, usize>,
    /// In order of launch.
    lone: Vec<Lone>,
    lone_index: Index,
}

impl Background {
    /// The smooth field is that of the fragments `in_view`.
    pub fn new(
        in_view: &[&ObjectHistory],
        [fragments, intact]: [&[ObjectHistory]; 2],
        labels: &Labels,
    ) -> Self {
        let places = |wanted: &dyn Fn(ObjectId) -> bool| -> Vec<Point> {
            in_view.iter().filter(|object| wanted(object.id)).map(|object| object.point.grouping()).collect()
        };
        let unlabelled = places(&|id| labels.of(id).is_none());
        let [sizes, intact_sizes] = [fragments, intact].map(|objects| {
            let mut sizes = HashMap::<Launch, usize>::new();
            objects
                .iter()
                .filter_map(|object| labels.of(object.id))
                .for_each(|launch| *sizes.entry(launch).or_default() += 1);
            sizes
        });
        let lone = |object: &ObjectHistory, is_intact: bool| {
            let launch =
                labels.of(object.id).filter(|launch| is_intact || sizes[launch] < SMALLEST_FAMILY)?;
            // The satellites of one launch do not each shed as much as a single one does.
            let weight = if is_intact { (intact_sizes[&launch] as f64).sqrt().recip() } else { 1.0 };
            Some(Lone { launch, id: object.id, is_intact, place: object.point.grouping(), weight })
        };
        let mut lone: Vec<Lone> = (fragments.iter().filter_map(|object| lone(object, false)))
            .chain(intact.iter().filter_map(|object| lone(object, true)))
            .collect();
        lone.sort_by_key(|lone| lone.launch);
        Self {
            all: Index::new(&places(&|_| true)),
            unlabelled_share: (unlabelled.len() as f64 + 0.5) / (in_view.len() as f64 + 1.0),
            unlabelled: Index::new(&unlabelled),
            lone_index: Index::new(&lone.iter().map(|lone| lone.place).collect::<Vec<_>>()),
            sizes,
            lone,
        }
    }

    /// The density of all fragments. Like the others here, it is per unit volume of [`ElementPoint::shape`].
    pub fn smooth(&self, point: &ElementPoint) -> f64 {
        density(&self.all, point)
    }

    /// Fragments of no known launch: the unlabelled ones, or all.
    pub fn unrelated(&self, point: &ElementPoint, of_all: bool) -> f64 {
        (BACKGROUND_SHARE + SHED_SHARE * self.unlabelled_share)
            * density(if of_all { &self.all } else { &self.unlabelled }, point)
    }

    /// The nearest lone objects, each with the density that one fragment of it would have.
    pub fn shedders(&self, object: &ObjectHistory) -> impl Iterator<Item = (&Lone, f64)> {
        let near = self
            .lone_index
            .nearest(&object.point.grouping(), SHEDDERS)
            .into_iter()
            .map(|(_, n)| &self.lone[n]);
        near.filter(|lone| lone.id != object.id).map(move |lone| (lone, lone.density(&object.point)))
    }

    /// The share of such fragments that is counted among the unlabelled. Where nearly all are, the smooth field has them.
    pub fn shed_share(&self) -> f64 {
        self.unlabelled_share * (1.0 - 0.99 * self.unlabelled_share)
    }

    /// The whole background of an object with this label. `smooth` is [`Self::smooth`] at its point.
    pub fn intensity(&self, object: &ObjectHistory, label: Option<Launch>, smooth: f64) -> f64 {
        let Some(launch) = label else {
            return self.unrelated(&object.point, false)
                + self.shed_share()
                    * self.shedders(object).map(|(lone, density)| lone.share() * density).sum::<f64>();
        };
        if self.sizes.get(&launch).is_some_and(|&size| size >= SMALLEST_FAMILY) {
            return ASTRAY_SHARE * smooth;
        }
        let own = self.lone[self.lone.partition_point(|lone| lone.launch < launch)..].iter();
        let others = own.take_while(|lone| lone.launch == launch).filter(|lone| lone.id != object.id);
        // Nothing speaks against the label of a launch that has nothing else in orbit.
        let shed = others
            .map(|lone| lone.share() * lone.density(&object.point))
            .reduce(|a, b| a + b)
            .unwrap_or(smooth);
        shed + LONE_SHARE * smooth
    }
}

fn density(index: &Index, point: &ElementPoint) -> f64 {
    let nearest = index.nearest(&point.grouping(), NEIGHBOURS);
    let radius = nearest.get(NEIGHBOURS - 1).map_or(RADII.1, |(radius, _)| radius.max(RADII.0));
    NEIGHBOURS as f64 / (4.0 / 3.0 * std::f64::consts::PI * radius.powi(3)) * point.grouping_per_shape()
}

impl Lone {
    fn share(&self) -> f64 {
        if self.is_intact { ATTRIBUTION.shed_by_intact } else { 1.0 }
    }

    fn density(&self, point: &ElementPoint) -> f64 {
        // How far a fragment typically lies from what shed it. The Sun and the Moon scatter eccentric orbits more.
        let widths = Vec3::new(1e-3, 5e-4 * (1.0 + 4.0 * point.e), 4e-4 * (1.0 + 15.0 * point.e));
        let offset = (Vec3::from(point.grouping()) - Vec3::from(self.place)).component_div(&widths);
        self.weight * student_t(offset.norm_squared()) / widths.product() * point.grouping_per_shape()
    }
}
