//! The density of fragments that belong to no family.

use crate::family::space::ElementPoint;
use crate::family::space::neighbours::{Index, Point};

/// Fragments that belong to no family are most common where fragments are: a fixed share of the density
/// that is seen through the nearest few dozen.
pub struct Background(Index);

impl Background {
    const NEIGHBOURS: usize = 30;
    const SHARE: f64 = 0.07;
    /// So that a tight family does not raise its own background.
    const LEAST_RADIUS: f64 = 0.002;
    /// For a sky with fewer fragments than that.
    const LONELY_RADIUS: f64 = 0.1;

    pub fn new(grouping: &[Point]) -> Self {
        Self(Index::new(grouping))
    }

    /// Per unit volume of [`ElementPoint::shape`].
    pub fn density(&self, point: &ElementPoint) -> f64 {
        let k = Self::NEIGHBOURS;
        let radius = self
            .0
            .nearest(&point.grouping(), k)
            .get(k - 1)
            .map_or(Self::LONELY_RADIUS, |(radius, _)| radius.max(Self::LEAST_RADIUS));
        Self::SHARE * k as f64 / (4.0 / 3.0 * std::f64::consts::PI * radius.powi(3))
            * point.grouping_per_shape()
    }
}
