//! From a parent and an event to fragments in orbit.

use super::laws::Piece;
use super::{Event, Impossible, random_stream};
use crate::orbit::constants::REENTRY_HEIGHT_KM;
use crate::orbit::{Cartesian, ElementSet, Epoch, InvalidOrbit, Keplerian, Kind};
use rayon::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fragment {
    pub size_m: f64,
    pub area_to_mass_m2_kg: f64,
    pub mass_kg: f64,
    pub ejection_m_s: f64,
    /// Osculating, at the moment of the break-up.
    pub elements: Keplerian,
}

impl Fragment {
    /// Radiation pressure and drag act on the set only if it has the fragment's area-to-mass ratio.
    pub fn element_set(&self, epoch: Epoch, with_area_to_mass: bool) -> ElementSet {
        ElementSet {
            kind: Kind::Osculating,
            area_to_mass_m2_kg: with_area_to_mass.then_some(self.area_to_mass_m2_kg),
            ..ElementSet::mean(epoch, self.elements)
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Fragmentation {
    /// Those that stay in orbit.
    pub fragments: Vec<Fragment>,
    pub escaped: usize,
    /// Those whose first perigee is in the atmosphere.
    pub reentered: usize,
}

/// Breaks up a parent with the given osculating elements. The same seed gives the same cloud.
pub fn break_up(parent: &Keplerian, event: &Event, seed: u64) -> Result<Fragmentation, Impossible> {
    parent.check()?;
    match parent.perigee_height_km() {
        height if height < 0.0 => return Err(Impossible::Underground(height)),
        height if height < REENTRY_HEIGHT_KM => return Err(Impossible::InAtmosphere(height)),
        _ => {}
    }
    let (count, start) = (event.fragment_count()?, parent.cartesian());
    let launch = |index: usize| {
        let piece = Piece::draw(event, &mut random_stream(seed, index as u64));
        let state = Cartesian { velocity_km_s: start.velocity_km_s + piece.ejection_m_s / 1000.0, ..start };
        let elements = state.keplerian().filter(|k| !matches!(k.check(), Err(InvalidOrbit::TooFar(_))))?;
        let Piece { size_m, area_to_mass_m2_kg, mass_kg, .. } = piece;
        Some(Fragment {
            size_m,
            area_to_mass_m2_kg,
            mass_kg,
            ejection_m_s: piece.ejection_m_s.norm(),
            elements,
        })
    };
    let mut fragments: Vec<Fragment> = (0..count).into_par_iter().filter_map(launch).collect();
    let bound = fragments.len();
    fragments.retain(|f| f.elements.perigee_height_km() >= REENTRY_HEIGHT_KM);
    Ok(Fragmentation { escaped: count - bound, reentered: bound - fragments.len(), fragments })
}

#[cfg(test)]
mod tests {
    use super::*;

    const PARENT: Keplerian = Keplerian {
        a_km: 7_200.0,
        e: 0.01,
        i_deg: 74.0,
        raan_deg: 30.0,
        argp_deg: 50.0,
        mean_anomaly_deg: 70.0,
    };
    const EVENT: Event = Event::collision(1200.0, 5.0, 4900.0);

    #[test]
    fn fragments_leave_the_parents_position_and_all_are_accounted_for() {
        let cloud = break_up(&PARENT, &EVENT, 1).unwrap();
        assert_eq!(cloud.fragments.len() + cloud.escaped + cloud.reentered, 767);
        assert!(cloud.reentered > 0);
        for fragment in &cloud.fragments {
            let (state, parent) = (fragment.elements.cartesian(), PARENT.cartesian());
            assert!((state.position_km - parent.position_km).norm() < 1e-6);
            assert!(
                ((state.velocity_km_s - parent.velocity_km_s).norm() * 1e3 - fragment.ejection_m_s).abs()
                    < 1e-6
            );
        }
    }

    #[test]
    fn the_seed_decides_the_cloud() {
        assert_eq!(break_up(&PARENT, &EVENT, 1), break_up(&PARENT, &EVENT, 1));
        assert_ne!(break_up(&PARENT, &EVENT, 1), break_up(&PARENT, &EVENT, 2));
    }

    #[test]
    fn a_distant_parent_loses_fragments_and_a_buried_one_is_refused() {
        assert!(break_up(&Keplerian { a_km: 300_000.0, ..PARENT }, &EVENT, 1).unwrap().escaped > 0);
        let refusal = break_up(&Keplerian { e: 0.2, ..PARENT }, &EVENT, 1).unwrap_err();
        assert!(refusal.to_string().contains("is 618 km underground"), "{refusal}");
    }
}
