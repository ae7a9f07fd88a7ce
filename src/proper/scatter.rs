//! What a real object adds to the model's own error: the noise of its TLEs, and forces that the model lacks.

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
    pub fn class(&Keplerian { a_km, e, i_deg, .. }: &Keplerian) -> usize {
        if a_km < LOW_KM {
            usize::from(SUN_SYNCHRONOUS_DEG.contains(&i_deg))
        } else {
            2 + usize::from(e < NEARLY_CIRCULAR_E)
        }
    }

    pub fn of(&self, set: &ElementSet) -> f64 {
        let decay = set.decay_km_day() * DAYS_PER_YEAR / set.elements.a_km;
        self.floors[Self::class(&set.elements)].hypot(self.per_decay * decay)
    }
}

/// The errors of proper e and i for a TLE or OMM, from those within the model.
pub fn widened(sigmas: [Option<f64>; 2], set: &ElementSet) -> [Option<f64>; 2] {
    [0, 1].map(|n| {
        sigmas[n].map(|sigma| if set.sgp4.is_some() { sigma.hypot(PROPER_SCATTER[n].of(set)) } else { sigma })
    })
}
