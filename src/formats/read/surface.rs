//! The area-to-mass ratio that a row gives, by itself or as a mass, an area and a coefficient.

use super::keys::Field;
use super::row::{Notes, Row};
use crate::dynamics::DRAG_COEFFICIENT;
use crate::orbit::Keplerian;

/// More than the thinnest foil has.
const LARGEST_M2_KG: f64 = 1e4;
/// Ten times any real drag or radiation coefficient.
const LARGEST_COEFFICIENT: f64 = 40.0;
/// Of a mass in kg or an area in m².
const LARGEST_SIZE: f64 = 1e9;
/// With a perigee above this, sunlight's push matters and drag does not.
const THIN_AIR_KM: f64 = 2000.0;

impl Row<'_> {
    /// A set has one ratio, which the dynamics take with a drag coefficient of 2.2 and a black surface. So the ratio is
    /// scaled by the row's own coefficient, for the force that matters on this orbit.
    pub fn area_to_mass_m2_kg(&self, orbit: &Keplerian, notes: &mut Notes) -> Option<f64> {
        let given = self.dispensable(Field::AreaToMass, 0.0..=LARGEST_M2_KG, notes);
        let (areas, coefficient, assumed) = if orbit.perigee_height_km() < THIN_AIR_KM {
            ([Field::DragArea, Field::RadiationArea], Field::DragCoefficient, DRAG_COEFFICIENT)
        } else {
            ([Field::RadiationArea, Field::DragArea], Field::RadiationCoefficient, 1.0)
        };
        // Programs write 0 for what they do not know.
        let mut known =
            |field, largest| self.dispensable(field, 0.0..=largest, notes).filter(|&value| value > 0.0);
        let ratio_m2_kg = given.or_else(|| {
            self.fields.get(Field::Mass)?;
            Some(
                areas.into_iter().find_map(|area| known(area, LARGEST_SIZE))?
                    / known(Field::Mass, LARGEST_SIZE)?,
            )
        })?;
        let ratio_m2_kg =
            ratio_m2_kg * known(coefficient, LARGEST_COEFFICIENT).map_or(1.0, |own| own / assumed);
        if ratio_m2_kg > LARGEST_M2_KG {
            notes
                .repairs
                .push(format!("the area is over {LARGEST_M2_KG} m² a kg; check its units (left out)"));
            return None;
        }
        Some(ratio_m2_kg)
    }
}
