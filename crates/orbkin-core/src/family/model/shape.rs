//! Where a source's fragments lie in proper elements.
//!
//! Ejection and drag spread perigee and apogee into the arms of a Gabbard diagram, so there a shape may have several
//! parts. The parts share one law of inclination, which drag leaves alone. Each is a Student-t distribution with three
//! degrees of freedom, because ejection speeds have a long tail.

use crate::orbit::Vec3;
use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// The least spread of each coordinate of `ElementPoint::shape`: 10 km of perigee, and 0.01°.
const FLOOR: Vec3 = Vec3::new(1.5e-3, 0.012, 2e-4);
/// The log-likelihood that a shape, or a further part of one, must add; about one for each of its parameters.
pub const SHAPE_PRICE: f64 = 8.0;
/// A further part is tried only where each would have so many fragments.
const FEWEST_IN_PART: f64 = 12.0;
const MOST_PARTS: usize = 5;
/// Of expectation and maximisation, after a change of parts.
const ROUNDS: usize = 5;

/// The density at a squared distance from the centre, in standard units: Γ(3)/(Γ(3/2) (3π)^(3/2)) (1 + d²/3)⁻³.
#[inline]
pub fn student_t(squared_distance: f64) -> f64 {
    108.0 / (27.0_f64.sqrt() * PI * PI) / (3.0 + squared_distance).powi(3)
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Part {
    share: f64,
    centre: [f64; 2],
    /// The lower triangle of the matrix that turns an offset from the centre into standard units.
    whiten: [f64; 3],
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Shape {
    parts: Vec<Part>,
    centre: [f64; 3],
    /// Turns an offset from the centre into the miss of inclination, in standard units.
    whiten: [f64; 3],
    pub spread_i_rad: f64,
}

/// Weighted sums of offsets from some origin.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    total: f64,
    first: Vec3,
    second: Matrix3<f64>,
}

impl Moments {
    #[inline]
    fn add(&mut self, offset: &Vec3, weight: f64, pull: f64) {
        let pulled = offset * (weight * pull);
        self.count += weight;
        self.total += weight * pull;
        self.first += pulled;
        self.second += offset * pulled.transpose();
    }

    fn plus(self, other: &Self) -> Self {
        Self {
            count: self.count + other.count,
            total: self.total + other.total,
            first: self.first + other.first,
            second: self.second + other.second,
        }
    }

    /// The mean, the scale matrix, and the inverse of its Cholesky factor.
    fn solve(&self) -> (Vec3, Matrix3<f64>, Matrix3<f64>) {
        let mean = self.first / (self.total + 1e-12);
        let scatter = self.second - mean * mean.transpose() * self.total;
        // A few points lie in a plane by chance, so their correlations are shrunk.
        let keep = self.count / (self.count + 2.0);
        let ridge = scatter.diagonal() * (1.0 - keep) + FLOOR.component_mul(&FLOOR) * 3.0;
        let scale = (scatter * keep + Matrix3::from_diagonal(&ridge)) / (self.count + 1.0);
        (mean, scale, scale.cholesky().and_then(|c| c.l().try_inverse()).unwrap_or_else(Matrix3::identity))
    }
}

impl Part {
    #[inline]
    fn standard(&self, x: &Vec3) -> [f64; 2] {
        let (along, across) = (x.x - self.centre[0], x.y - self.centre[1]);
        [self.whiten[0] * along, self.whiten[1] * along + self.whiten[2] * across]
    }

    /// Its density, but for the factor of inclination, and the squared distance.
    #[inline]
    fn at(&self, x: &Vec3, miss_i: f64) -> (f64, f64) {
        let [along, across] = self.standard(x);
        let squared = along * along + across * across + miss_i * miss_i;
        (self.share * self.whiten[0] * self.whiten[2] * student_t(squared), squared)
    }
}

impl Shape {
    /// Fits points with weights, with as many parts as pay their price. `starts` are shapes worth trying too.
    pub fn fit(points: &[(Vec3, f64)], starts: &[Shape]) -> Self {
        let polished = |shape: Shape| {
            let shape = (0..ROUNDS).fold(shape, |shape, _| shape.improved(points));
            (
                points.iter().map(|(x, weight)| weight * shape.density(x).ln()).sum::<f64>() - shape.price(),
                shape,
            )
        };
        let better = |a: (f64, Shape), b: (f64, Shape)| if b.0 > a.0 { b } else { a };
        let count: f64 = points.iter().map(|(_, weight)| weight).sum();
        let mut best = polished(Self::unweighted(points));
        best = starts.iter().cloned().map(polished).fold(best, better);
        while best.1.parts.len() < MOST_PARTS && count > FEWEST_IN_PART * (best.1.parts.len() + 1) as f64 {
            let (before, halved) =
                (best.1.parts.len(), [0, 1].map(|axis| polished(best.1.halved(points, axis))));
            best = halved.into_iter().fold(best, better);
            if best.1.parts.len() <= before {
                break;
            }
        }
        best.1
    }

    /// With one part.
    pub fn plain(points: &[(Vec3, f64)]) -> Self {
        (0..ROUNDS).fold(Self::unweighted(points), |shape, _| shape.improved(points))
    }

    /// By the mean and the covariance, in which far points count fully.
    fn unweighted(points: &[(Vec3, f64)]) -> Self {
        let (origin, mut whole) = (points.first().map_or_else(Vec3::zeros, |(x, _)| *x), Moments::default());
        points.iter().for_each(|(x, weight)| whole.add(&(x - origin), *weight, 1.0));
        Self::from_moments(origin, &[whole])
    }

    /// The parts of both, unless they are too many. Each comes with its count of fragments.
    pub fn joined(one: (&Shape, f64), other: (&Shape, f64)) -> Option<Self> {
        let mut parts = Vec::new();
        for (shape, count) in [one, other] {
            let share = count / (one.1 + other.1);
            parts.extend(shape.parts.iter().map(|part| Part { share: share * part.share, ..*part }));
        }
        (parts.len() <= MOST_PARTS).then_some(Self { parts, ..*one.0 })
    }

    /// Less the log of the prior probability of its further parts.
    pub fn price(&self) -> f64 {
        SHAPE_PRICE * (self.parts.len() - 1) as f64
    }

    /// One step of expectation and maximisation.
    pub fn improved(&self, points: &[(Vec3, f64)]) -> Self {
        self.refitted(points, |part, _| part)
    }

    /// With its largest part cut in two across an axis.
    fn halved(&self, points: &[(Vec3, f64)], axis: usize) -> Self {
        let largest =
            (0..self.parts.len()).max_by(|&a, &b| self.parts[a].share.total_cmp(&self.parts[b].share));
        let is_beyond =
            |part: usize, x: &Vec3| Some(part) == largest && self.parts[part].standard(x)[axis] > 0.0;
        self.refitted(points, |part, x| if is_beyond(part, x) { self.parts.len() } else { part })
    }

    /// `heir` says which new part takes over an old part's share of a point.
    fn refitted(&self, points: &[(Vec3, f64)], heir: impl Fn(usize, &Vec3) -> usize) -> Self {
        let (origin, mut moments) = (Vec3::from(self.centre), [Moments::default(); MOST_PARTS + 1]);
        for (x, weight) in points {
            let (miss_i, mut each, mut sum) = (self.miss_i(x), [(0.0, 0.0); MOST_PARTS], 1e-300);
            for (at, part) in each.iter_mut().zip(&self.parts) {
                *at = part.at(x, miss_i);
                sum += at.0;
            }
            for (n, (density, squared)) in each[..self.parts.len()].iter().enumerate() {
                moments[heir(n, x)].add(&(x - origin), weight * density / sum, 6.0 / (3.0 + squared));
            }
        }
        Self::from_moments(origin, &moments)
    }

    fn from_moments(origin: Vec3, moments: &[Moments]) -> Self {
        let whole = moments.iter().fold(Moments::default(), Moments::plus);
        let part = |moments: &Moments| {
            let (mean, _, whiten) = moments.solve();
            Part {
                share: (moments.count + 1e-12) / (whole.count + 1e-12),
                centre: (origin + mean).xy().into(),
                whiten: [whiten.m11, whiten.m21, whiten.m22],
            }
        };
        let mut parts: Vec<Part> = moments.iter().filter(|moments| moments.count > 1.0).map(part).collect();
        parts.extend(parts.is_empty().then(|| part(&whole)));
        let (mean, scale, whiten) = whole.solve();
        Self {
            parts,
            centre: (origin + mean).into(),
            whiten: [whiten.m31, whiten.m32, whiten.m33],
            spread_i_rad: scale.m33.sqrt(),
        }
    }

    pub fn i_rad(&self) -> f64 {
        self.centre[2]
    }

    /// How far another's centre is from the nearest part in perigee and apogee, in standard units.
    pub fn heights_apart(&self, other: &Shape) -> f64 {
        let squared = |part: &Part| part.at(&other.centre.into(), 0.0).1;
        self.parts.iter().map(squared).fold(f64::INFINITY, f64::min).sqrt()
    }

    /// How far a point's inclination is from that expected at its heights, in standard units.
    #[inline]
    pub fn miss_i(&self, x: &Vec3) -> f64 {
        Vec3::from(self.whiten).dot(&(x - Vec3::from(self.centre)))
    }

    #[inline]
    pub fn density(&self, x: &Vec3) -> f64 {
        let miss_i = self.miss_i(x);
        self.whiten[2] * self.parts.iter().map(|part| part.at(x, miss_i).0).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_arms_get_two_parts_and_the_density_integrates_to_one() {
        let arm = |n: f64| (2.0 * (1.7 * n).sin().abs(), 0.3 * (2.3 * n).cos(), (3.0 * n).sin());
        let arms = (0..200)
            .map(f64::from)
            .map(arm)
            .flat_map(|(x, y, z)| [Vec3::new(x, y, z), Vec3::new(y - 1.0, x, z)]);
        let shape = Shape::fit(&arms.map(|x| (x, 1.0)).collect::<Vec<_>>(), &[]);
        assert!(shape.parts.len() >= 2);
        let steps = (-100..100).map(|n| f64::from(n) / 10.0);
        let square = steps.clone().flat_map(|x| steps.clone().map(move |y| (x, y)));
        let cube = square.flat_map(|(x, y)| steps.clone().map(move |z| Vec3::new(x, y, z)));
        assert!((cube.map(|at| shape.density(&at)).sum::<f64>() / 1000.0 - 1.0).abs() < 0.01);
    }
}
