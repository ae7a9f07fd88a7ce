//! The shape of a family in proper elements: a Student-t distribution, because ejection speeds have a long tail.

use crate::orbit::Vec3;
use crate::tune;
use nalgebra::Matrix3;
use std::f64::consts::PI;

/// The least spread of each coordinate of [`super::space::Place::shape`].
fn floor() -> Vec3 {
    Vec3::new(tune("f0", 1.5e-3), tune("f1", 0.012), tune("f2", 2e-4))
}

#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub centre: Vec3,
    /// Lower triangular; turns an offset into standard units.
    whiten: Matrix3<f64>,
    peak: f64,
    joint: bool,
}

impl Shape {
    /// Fits points with weights.
    pub fn new(points: &[(Vec3, f64)]) -> Self {
        let first = Self::weighted(points, |_| [1.0; 2]);
        (0..4).fold(first, |shape, _| shape.improved(points))
    }

    /// One step of expectation and maximisation.
    pub fn improved(&self, points: &[(Vec3, f64)]) -> Self {
        self.weighted_by_self(points)
    }

    fn weighted_by_self(&self, points: &[(Vec3, f64)]) -> Self {
        Self::weighted(points, |x| {
            let z = self.whiten * (x - self.centre);
            if self.joint {
                [6.0 / (3.0 + z.norm_squared()); 2]
            } else {
                [8.0 / (6.0 + z.xy().norm_squared()), 4.0 / (3.0 + z.z * z.z)]
            }
        })
    }

    fn weighted(points: &[(Vec3, f64)], pull: impl Fn(&Vec3) -> [f64; 2]) -> Self {
        let origin = points.first().map_or_else(Vec3::zeros, |(x, _)| *x);
        let mut sums = [(1e-12, Vec3::zeros(), Matrix3::zeros()); 2];
        let mut count = 0.0;
        for (x, weight) in points {
            let offset = x - origin;
            let outer = offset * offset.transpose();
            count += weight;
            for ((total, first, second), pull) in sums.iter_mut().zip(pull(x)) {
                *total += weight * pull;
                *first += offset * (weight * pull);
                *second += outer * (weight * pull);
            }
        }
        let [(centre, plane), (tilt_centre, tilt)] = sums.map(|(total, first, second)| {
            let mean = first / total;
            let mut scatter = second - mean * mean.transpose() * total;
            // A few points lie in a plane by chance, so their correlations are shrunk.
            let keep = count / (count + tune("sh", 2.0));
            scatter = scatter * keep
                + Matrix3::from_diagonal(
                    &(scatter.diagonal() * (1.0 - keep) + floor().component_mul(&floor()) * 3.0),
                );
            let root = (scatter / (count + 1.0)).cholesky().and_then(|c| c.l().try_inverse());
            (origin + mean, root.unwrap_or_else(Matrix3::identity))
        });
        let mut whiten = plane;
        whiten.set_row(2, &tilt.row(2));
        let lift = tilt.row(2).dot(&(centre - tilt_centre).transpose()) / tilt[(2, 2)];
        let joint = tune("joint", 1.0) > 0.0;
        let norm = if joint {
            2.0 / (PI.sqrt() / 2.0 * (3.0 * PI).powf(1.5))
        } else {
            1.0 / (2.0 * PI) * 2.0 / (PI * 3.0_f64.sqrt())
        };
        Self { centre: centre - Vec3::z() * lift, whiten, peak: norm * whiten.diagonal().product(), joint }
    }

    pub fn density(&self, x: &Vec3) -> f64 {
        let z = self.whiten * (x - self.centre);
        if self.joint {
            self.peak / (1.0 + z.norm_squared() / 3.0).powi(3)
        } else {
            self.peak / ((1.0 + z.xy().norm_squared() / 6.0).powi(2) * (1.0 + z.z * z.z / 3.0)).powi(2)
        }
    }

    pub fn spread_i_rad(&self) -> f64 {
        1.0 / self.whiten[(2, 2)]
    }
}
