//! The shape of a family in proper elements: a Student-t distribution, because ejection speeds have a long tail.

use crate::orbit::Vec3;
use nalgebra::Matrix3;
use std::f64::consts::PI;

/// The least spread of each coordinate of `ElementPoint::shape`: 10 km of perigee, and 0.01°.
const FLOOR: Vec3 = Vec3::new(1.5e-3, 0.012, 2e-4);

/// With three degrees of freedom.
#[derive(Debug, Clone, Copy)]
pub struct StudentT {
    pub centre: Vec3,
    /// Lower triangular; turns an offset into standard units.
    whiten: Matrix3<f64>,
    peak: f64,
}

impl StudentT {
    /// Fits points with weights.
    pub fn new(points: &[(Vec3, f64)]) -> Self {
        (0..4).fold(Self::weighted(points, |_| 1.0), |shape, _| shape.improved(points))
    }

    /// One step of expectation and maximisation.
    pub fn improved(&self, points: &[(Vec3, f64)]) -> Self {
        Self::weighted(points, |x| 6.0 / (3.0 + self.squared_distance(x)))
    }

    fn weighted(points: &[(Vec3, f64)], pull: impl Fn(&Vec3) -> f64) -> Self {
        let origin = points.first().map_or_else(Vec3::zeros, |(x, _)| *x);
        let (mut count, mut total, mut first, mut second) = (0.0, 1e-12, Vec3::zeros(), Matrix3::zeros());
        for (x, weight) in points {
            let (offset, pulled) = (x - origin, weight * pull(x));
            count += weight;
            total += pulled;
            first += offset * pulled;
            second += offset * (offset * pulled).transpose();
        }
        let mean = first / total;
        let scatter = second - mean * mean.transpose() * total;
        // A few points lie in a plane by chance, so their correlations are shrunk.
        let keep = count / (count + 2.0);
        let ridge =
            Matrix3::from_diagonal(&(scatter.diagonal() * (1.0 - keep) + FLOOR.component_mul(&FLOOR) * 3.0));
        let root = ((scatter * keep + ridge) / (count + 1.0)).cholesky().and_then(|c| c.l().try_inverse());
        Self::with_whitening(origin + mean, root.unwrap_or_else(Matrix3::identity))
    }

    /// About the origin, with these widths along the axes.
    pub fn with_widths(widths: &Vec3) -> Self {
        Self::with_whitening(Vec3::zeros(), Matrix3::from_diagonal(&widths.map(f64::recip)))
    }

    fn with_whitening(centre: Vec3, whiten: Matrix3<f64>) -> Self {
        // Γ(3) / (Γ(3/2) (3π)^(3/2)) = 4/(√27 π²)
        Self { centre, whiten, peak: 4.0 / (27.0_f64.sqrt() * PI * PI) * whiten.diagonal().product() }
    }

    pub fn spread_i_rad(&self) -> f64 {
        self.whiten.try_inverse().map_or(1.0, |root| root.row(2).norm())
    }

    #[inline]
    pub fn squared_distance(&self, x: &Vec3) -> f64 {
        let (d, w) = (x - self.centre, &self.whiten);
        (w.m11 * d.x).powi(2)
            + (w.m21 * d.x + w.m22 * d.y).powi(2)
            + (w.m31 * d.x + w.m32 * d.y + w.m33 * d.z).powi(2)
    }

    #[inline]
    pub fn density(&self, x: &Vec3) -> f64 {
        27.0 * self.peak / (3.0 + self.squared_distance(x)).powi(3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_density_integrates_to_one() {
        let points: Vec<_> = (0..50)
            .map(f64::from)
            .map(|n| (Vec3::new(n.sin(), n.sin() + (2.0 * n).cos(), (3.0 * n).sin()), 1.0))
            .collect();
        let (shape, steps) = (StudentT::new(&points), (-60..60).map(|n| f64::from(n) / 4.0));
        let cube = steps
            .clone()
            .flat_map(|x| steps.clone().map(move |y| (x, y)))
            .flat_map(|(x, y)| steps.clone().map(move |z| Vec3::new(x, y, z)));
        assert!((cube.map(|at| shape.density(&at)).sum::<f64>() / 64.0 - 1.0).abs() < 0.01);
    }
}
