//! The columns of the element table, which `export elements` and `propagate` print and `import` reads.

#[cfg(feature = "cli")]
use super::table::{Cell, Column};
use crate::orbit::ElementSet;
#[cfg(feature = "cli")]
use crate::orbit::Object;

#[cfg(feature = "cli")]
pub const COLUMNS: [Column; 18] = [
    Column::new("object_id"),
    Column::new("name"),
    Column::new("designator"),
    Column::new("epoch"),
    Column::new("kind"),
    Column::fixed("a_km", 3),
    Column::fixed("e", 7),
    Column::fixed("i_deg", 4),
    Column::fixed("raan_deg", 4),
    Column::fixed("argp_deg", 4),
    Column::fixed("mean_anomaly_deg", 4),
    Column::fixed("mean_motion", 8).if_filled(),
    Column::new("mean_motion_dot").if_filled(),
    Column::new("mean_motion_ddot").if_filled(),
    Column::new("bstar").if_filled(),
    Column::new("area_to_mass").if_filled(),
    Column::new("object_type").if_filled(),
    Column::new("computed"),
];

/// One row under [`COLUMNS`].
#[cfg(feature = "cli")]
pub fn cells<'a>(object: &'a Object, set: &ElementSet, computed: bool) -> [Cell<'a>; 18] {
    [
        object.id.into(),
        (&object.name).into(),
        object.designator.as_ref().into(),
        set.epoch.into(),
        set.kind.word().into(),
        set.elements.a_km.into(),
        set.elements.e.into(),
        set.elements.i_deg.into(),
        set.elements.raan_deg.into(),
        set.elements.argp_deg.into(),
        set.elements.mean_anomaly_deg.into(),
        set.sgp4.map(|terms| terms.mean_motion_rev_day).into(),
        set.sgp4.map(|terms| terms.mean_motion_dot).into(),
        set.sgp4.map(|terms| terms.mean_motion_ddot).into(),
        set.sgp4.map(|terms| terms.bstar).into(),
        set.area_to_mass_m2_kg.into(),
        object.object_type.map(|known| known.word()).into(),
        computed.into(),
    ]
}

/// A set's numbers in the order of [`COLUMNS`], which is also the catalogue's.
pub fn numbers(set: &ElementSet) -> [Option<f64>; 11] {
    let (k, terms) = (set.elements, set.sgp4);
    [
        Some(k.a_km),
        Some(k.e),
        Some(k.i_deg),
        Some(k.raan_deg),
        Some(k.argp_deg),
        Some(k.mean_anomaly_deg),
        terms.map(|t| t.mean_motion_rev_day),
        terms.map(|t| t.mean_motion_dot),
        terms.map(|t| t.mean_motion_ddot),
        terms.map(|t| t.bstar),
        set.area_to_mass_m2_kg,
    ]
}

/// The same without Brouwer's semi-major axis, which is derived, and whose last bit may differ between machines.
pub fn identifying_numbers(set: &ElementSet) -> [Option<f64>; 11] {
    let mut numbers = numbers(set);
    numbers[0].take_if(|_| set.sgp4.is_some());
    numbers
}
