//! What the model expects of the pieces that are large enough to be catalogued, to set beside a real cloud.

use super::event::{Event, ParentType};
use super::laws::Piece;
use super::random_stream;
use crate::stats::quantile;

/// About the smallest piece that is tracked in low orbit.
pub const TRACKED_SIZE_M: f64 = 0.1;
/// Enough for quantiles that are good to 2%.
const DRAWS: usize = 10_000;
/// Two equal bodies that destroy each other. Their speeds' law is that of any collision.
const BODY_KG: f64 = 500.0;
const IMPACT_M_S: f64 = 10_000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Expected {
    pub explosion_pieces: usize,
    /// The mass that a collision must destroy to give as many pieces as the cloud has.
    pub collision_kg: f64,
    /// The median ejection speed, and the one that nine pieces in ten stay under.
    pub explosion_m_s: [f64; 2],
    pub collision_m_s: [f64; 2],
}

impl Expected {
    pub fn new(parent_type: ParentType, pieces: usize) -> Self {
        let tracked = |event: Event| Event { parent_type, min_size_m: TRACKED_SIZE_M, ..event };
        let [explosion, collision] =
            [Event::explosion(parent_type), Event::collision(BODY_KG, BODY_KG, IMPACT_M_S)].map(tracked);
        let count = |event: Event| event.fragment_count().unwrap_or_default();
        Self {
            explosion_pieces: count(explosion),
            // The count grows as the mass to the power 3/4.
            collision_kg: 2.0 * BODY_KG * (pieces as f64 / count(collision) as f64).powf(4.0 / 3.0),
            explosion_m_s: speeds_m_s(&explosion),
            collision_m_s: speeds_m_s(&collision),
        }
    }
}

fn speeds_m_s(event: &Event) -> [f64; 2] {
    let mut random = random_stream(0, 0);
    let mut speeds: Vec<_> =
        (0..DRAWS).map(|_| Piece::draw(event, &mut random).ejection_m_s.norm()).collect();
    [0.5, 0.9].map(|share| quantile(&mut speeds, share).unwrap_or(f64::NAN))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_follow_the_published_laws() {
        let expected = Expected::new(ParentType::RocketBody, 1500);
        assert_eq!(expected.explosion_pieces, (6.0 * 0.1_f64.powf(-1.6)) as usize);
        assert!((0.1 * expected.collision_kg.powf(0.75) * 0.1_f64.powf(-1.71) - 1500.0).abs() < 3.0);
        // The medians of log₁₀ v are 0.2 χ + 1.85 and 0.9 χ + 2.9, and that of χ lies between −1 and −0.45.
        assert!((44.7..57.5).contains(&expected.explosion_m_s[0]), "{expected:?}");
        assert!((100.0..312.0).contains(&expected.collision_m_s[0]), "{expected:?}");
    }
}
