//! What a real object adds to the model's own error: the noise of its TLEs, and forces that the model lacks.

use super::ProperElements;
use crate::calibration::{PROPER_SCATTER, Scatter};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Keplerian};

/// The top of LEO, as a semi-major axis.
const LOW_KM: f64 = 8400.0;
/// The inclinations at which a low orbit's node keeps near the Sun, which then tilts it steadily.
const SUN_SYNCHRONOUS_DEG: std::ops::Range<f64> = 96.0..103.0;
const NEARLY_CIRCULAR_E: f64 = 0.1;

impl Scatter {
    /// The place of an orbit's class in `floors`.
    pub fn class(&Keplerian { a_km, e, i_deg, .. }: &Keplerian, proper: &ProperElements) -> usize {
        if a_km < LOW_KM {
            usize::from(SUN_SYNCHRONOUS_DEG.contains(&i_deg))
        } else {
            2 + usize::from(e < NEARLY_CIRCULAR_E) + 2 * usize::from(proper.calendar_share == Some(1.0))
        }
    }

    pub fn of(&self, set: &ElementSet, proper: &ProperElements) -> f64 {
        let decay = set.decay_km_day() * DAYS_PER_YEAR / set.elements.a_km;
        self.floors[Self::class(&set.elements, proper)].hypot(self.per_decay * decay)
    }
}

/// The errors of proper e and i for a TLE or OMM, from those within the model.
pub fn widened(proper: &ProperElements, set: &ElementSet) -> [Option<f64>; 2] {
    let added = PROPER_SCATTER.map(|scatter| if set.sgp4.is_some() { scatter.of(set, proper) } else { 0.0 });
    [(proper.sigma_e, added[0]), (proper.sigma_i_deg, added[1])]
        .map(|(sigma, added)| Some(sigma?.hypot(added)))
}
