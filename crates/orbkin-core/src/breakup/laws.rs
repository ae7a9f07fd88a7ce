//! The model's laws for one fragment. λ is log₁₀ of its size in m, and χ of its area-to-mass ratio in m²/kg.

use super::event::{Cause, Event, LARGEST_SIZE_M};
use crate::orbit::Vec3;
use rand::{Rng, RngExt};
use rand_distr::{StandardNormal, UnitSphere};

/// A fragment before it is put in orbit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Piece {
    /// The mean of its three perpendicular extents.
    pub size_m: f64,
    pub area_to_mass_m2_kg: f64,
    pub mass_kg: f64,
    /// Relative to the parent.
    pub ejection_m_s: Vec3,
}

impl Piece {
    pub fn draw(event: &Event, random: &mut impl Rng) -> Self {
        let exponent = event.size_exponent();
        let (most, fewest) = (event.min_size_m.powf(-exponent), LARGEST_SIZE_M.powf(-exponent));
        let size_m = (most - random.random::<f64>() * (most - fewest)).powf(-1.0 / exponent);
        let chi = draw_chi(size_m, event.parent_type.is_rocket_body(), random);
        let log_speed = if event.cause == Cause::Explosion { 0.2 * chi + 1.85 } else { 0.9 * chi + 2.9 };
        let speed_m_s = 10_f64.powf(normal(log_speed, 0.4, random));
        let area_to_mass_m2_kg = 10_f64.powf(chi);
        Self {
            size_m,
            area_to_mass_m2_kg,
            mass_kg: area_m2(size_m) / area_to_mass_m2_kg,
            ejection_m_s: Vec3::from(random.sample::<[f64; 3], _>(UnitSphere)) * speed_m_s,
        }
    }
}

fn area_m2(size_m: f64) -> f64 {
    if size_m < 0.00167 { 0.540_424 * size_m * size_m } else { 0.556_945 * size_m.powf(2.004_707_7) }
}

fn normal(mean: f64, sigma: f64, random: &mut impl Rng) -> f64 {
    mean + sigma * random.sample::<f64, _>(StandardNormal)
}

/// Above 11 cm a mixture of two normal laws, and below 8 cm a single one. NASA's rule for the sizes
/// between is not published; choosing one law or the other at random keeps the spread of both.
fn draw_chi(size_m: f64, rocket_body: bool, random: &mut impl Rng) -> f64 {
    let lambda = size_m.log10();
    // Constant outside its two knots (λ, value), and linear between them.
    let ramp = |(x0, y0): (f64, f64), (x1, y1): (f64, f64)| {
        y0 + (y1 - y0) * ((lambda - x0) / (x1 - x0)).clamp(0.0, 1.0)
    };
    let (large, pick) = (random.random::<f64>() < (size_m - 0.08) / 0.03, random.random::<f64>());
    let (mean, sigma) = match (large, rocket_body) {
        (false, _) => (ramp((-1.75, -0.3), (-1.25, -1.0)), 0.2 + 0.1333 * (lambda + 3.5).max(0.0)),
        (true, true) if pick < ramp((-1.4, 1.0), (0.0, 0.5)) => (ramp((-0.5, -0.45), (0.0, -0.9)), 0.55),
        (true, true) => (-0.9, ramp((-1.0, 0.28), (0.1, 0.1))),
        (true, false) if pick < ramp((-1.95, 0.0), (0.55, 1.0)) => {
            (ramp((-1.1, -0.6), (0.0, -0.95)), ramp((-1.3, 0.1), (-0.3, 0.3)))
        }
        (true, false) => (ramp((-0.7, -1.2), (-0.1, -2.0)), ramp((-0.5, 0.5), (-0.3, 0.3))),
    };
    normal(mean, sigma, random)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::breakup::{ParentType, random_stream};
    use crate::stats::quantile;

    /// The moments follow from the published tables. Adding the two components' draws, instead of
    /// choosing between them, would give a much smaller spread.
    #[test]
    fn area_to_mass_has_the_moments_of_the_mixture() {
        let random = &mut random_stream(1, 0);
        for (rocket_body, size_m, mean, sigma) in [
            (true, 0.12, -0.527, 0.540),
            (true, 0.3, -0.591, 0.514),
            (true, 1.0, -0.900, 0.398),
            (false, 0.12, -0.977, 0.481),
            (false, 0.3, -1.064, 0.499),
            (false, 1.0, -1.181, 0.528),
        ] {
            let offsets: Vec<f64> =
                (0..100_000).map(|_| draw_chi(size_m, rocket_body, random) - mean).collect();
            assert!((offsets.iter().sum::<f64>() / 1e5).abs() < 0.007);
            assert!(((offsets.iter().map(|x| x * x).sum::<f64>() / 1e5).sqrt() - sigma).abs() < 0.007);
        }
    }

    #[test]
    fn ejection_speeds_have_the_known_quantiles_and_no_direction() {
        let random = &mut random_stream(2, 0);
        for (event, expected) in [
            (Event::explosion(ParentType::RocketBody), [11.0, 54.0, 259.0]),
            (Event::collision(1200.0, 5.0, 4900.0), [9.0, 107.0, 799.0]),
        ] {
            let kicks: Vec<Vec3> = (0..100_000).map(|_| Piece::draw(&event, random).ejection_m_s).collect();
            let mut speeds: Vec<f64> = kicks.iter().map(Vec3::norm).collect();
            for (share, speed) in [0.05, 0.5, 0.95].into_iter().zip(expected) {
                assert!((quantile(&mut speeds, share).unwrap() - speed).abs() < 0.5 + 0.03 * speed);
            }
            assert!(kicks.iter().map(Vec3::normalize).sum::<Vec3>().norm() < 0.01 * 1e5);
        }
    }

    /// A rocket body's explosion in the inter-agency comparison (Rossi 2006), whose three models span these ranges.
    #[test]
    fn small_fragments_fall_among_the_agencies_counts() {
        let event = Event { min_size_m: 0.001, ..Event::explosion(ParentType::RocketBody) };
        let random = &mut random_stream(3, 0);
        let pieces: Vec<Piece> =
            (0..event.fragment_count().unwrap()).map(|_| Piece::draw(&event, random)).collect();
        let count = |test: fn(&Piece) -> bool| pieces.iter().filter(|p| test(p)).count();
        assert!((8_159..10_731).contains(&count(|p| p.size_m > 0.01)));
        assert!((5_024..6_416).contains(&count(|p| p.mass_kg * p.area_to_mass_m2_kg > 1e-4)));
        assert!((98_717..132_032).contains(&count(|p| p.ejection_m_s.norm() > 100.0)));
    }
}
