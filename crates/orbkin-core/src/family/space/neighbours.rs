//! Nearest neighbours in three dimensions, and linfa's DBSCAN on top of them.

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use linfa::Float;
use linfa::traits::Transformer;
use linfa_clustering::Dbscan;
use linfa_nn::distance::{Distance, L2Dist};
use linfa_nn::{BuildError, NearestNeighbour, NearestNeighbourIndex, NnError};
use ndarray::{ArrayBase, ArrayView1, ArrayView2, Data, Ix2};
use std::collections::HashMap;
use std::num::NonZero;

pub type Point = [f64; 3];

pub struct Index(Option<ImmutableKdTree<f64, 3>>);

impl Index {
    pub fn new(points: &[Point]) -> Self {
        Self((!points.is_empty()).then(|| ImmutableKdTree::new_from_slice(points).ok()).flatten())
    }

    /// Up to `count` of (distance, index), nearest first.
    pub fn nearest(&self, point: &Point, count: usize) -> Vec<(f64, usize)> {
        let (Some(tree), Some(count)) = (&self.0, NonZero::new(count)) else { return Vec::new() };
        let found = tree.query(point).nearest_n::<SquaredEuclidean<f64>>(count).execute();
        found.into_iter().map(|hit| (hit.distance.sqrt(), hit.item as usize)).collect()
    }

    fn within(&self, point: &Point, radius: f64) -> impl Iterator<Item = usize> {
        let query = |tree: &ImmutableKdTree<f64, 3>| {
            tree.query(point).within::<SquaredEuclidean<f64>>(radius * radius).unsorted().execute()
        };
        self.0.as_ref().map(query).into_iter().flatten().map(|hit| hit.item as usize)
    }
}

/// The clusters of DBSCAN, as lists of indices.
///
/// A cube of side `grain` that holds more than `min_points` is represented by that many, which keeps the
/// cost linear however dense the points are. Clusters change only where a gap is within `grain` of `eps`.
pub fn dbscan(points: &[Point], eps: f64, min_points: usize, grain: f64) -> Vec<Vec<usize>> {
    let mut cubes: HashMap<[i64; 3], (usize, usize)> = HashMap::with_capacity(points.len());
    let mut kept: Vec<Point> = Vec::new();
    let mut represent = |point: &Point| {
        let (first, count) =
            cubes.entry(point.map(|x| (x / grain).floor() as i64)).or_insert((kept.len(), 0));
        *count += 1;
        if *count > min_points {
            return *first;
        }
        kept.push(*point);
        kept.len() - 1
    };
    let representatives: Vec<usize> = points.iter().map(&mut represent).collect();
    let labels = Dbscan::params_with(min_points, L2Dist, KdTree)
        .tolerance(eps)
        .transform(&ArrayView2::from(&kept[..]).to_owned());
    // linfa refuses only a radius or a count with which no cluster exists.
    let Ok(labels) = labels else { return Vec::new() };
    let mut clusters: Vec<Vec<usize>> = Vec::new();
    for (n, representative) in representatives.into_iter().enumerate() {
        if let Some(label) = labels[representative] {
            clusters.resize(clusters.len().max(label + 1), Vec::new());
            clusters[label].push(n);
        }
    }
    clusters
}

/// kiddo as linfa's index. linfa's own trees sort every list of neighbours, which DBSCAN does not need.
#[derive(Debug, Clone)]
struct KdTree;

struct Rows<'a, F> {
    rows: ArrayView2<'a, F>,
    index: Index,
}

fn point_of<F: Float>(row: ArrayView1<F>) -> Point {
    [0, 1, 2].map(|n| row[n].to_f64().unwrap_or_default())
}

impl NearestNeighbour for KdTree {
    fn from_batch_with_leaf_size<'a, F: Float, DT: Data<Elem = F>, D: 'a + Distance<F>>(
        &self,
        batch: &'a ArrayBase<DT, Ix2>,
        _leaf_size: usize,
        _euclidean: D,
    ) -> Result<Box<dyn 'a + Send + Sync + NearestNeighbourIndex<F>>, BuildError> {
        let points: Vec<Point> = batch.rows().into_iter().map(point_of).collect();
        Ok(Box::new(Rows { rows: batch.view(), index: Index::new(&points) }))
    }
}

impl<F: Float> NearestNeighbourIndex<F> for Rows<'_, F> {
    fn k_nearest(&self, point: ArrayView1<F>, k: usize) -> Result<Vec<(ArrayView1<'_, F>, usize)>, NnError> {
        Ok(self.index.nearest(&point_of(point), k).into_iter().map(|(_, n)| (self.rows.row(n), n)).collect())
    }

    fn within_range(
        &self,
        point: ArrayView1<F>,
        range: F,
    ) -> Result<Vec<(ArrayView1<'_, F>, usize)>, NnError> {
        let range = range.to_f64().unwrap_or_default();
        Ok(self.index.within(&point_of(point), range).map(|n| (self.rows.row(n), n)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_equal_those_of_linfas_own_index() {
        let scatter = |n: u32, prime: u32| f64::from(n * n * prime % 1009) / 1009.0;
        let points: Vec<Point> = (0..500)
            .map(|n| [scatter(n, 17) + f64::from(n % 3) * 2.0, scatter(n + 7, 31), scatter(n + 3, 53)])
            .collect();
        let theirs =
            Dbscan::params(4).tolerance(0.17).transform(&ArrayView2::from(&points[..]).to_owned()).unwrap();
        let ours = dbscan(&points, 0.17, 4, 1e-9);
        assert!(ours.len() > 2);
        for (label, cluster) in ours.iter().enumerate() {
            assert_eq!(*cluster, (0..500).filter(|&n| theirs[n] == Some(label)).collect::<Vec<_>>());
        }
    }

    #[test]
    fn identical_points_are_one_cluster() {
        assert_eq!(dbscan(&[[1.0; 3]; 5000], 0.1, 5, 0.01)[0].len(), 5000);
        assert_eq!(Index::new(&[[1.0; 3]; 5000]).nearest(&[1.0; 3], 3).len(), 3);
        assert!(dbscan(&[], 0.1, 5, 0.01).is_empty());
    }
}
