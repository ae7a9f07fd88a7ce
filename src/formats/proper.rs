//! The columns of the tables of proper elements.

use super::elements;
#[cfg(feature = "cli")]
use super::table::{Cell, Column};
use crate::orbit::ElementSet;
#[cfg(feature = "cli")]
use crate::orbit::{Epoch, Object, ObjectId};
use crate::proper::{ProperElements, Resonance};

#[cfg(feature = "cli")]
pub const COLUMNS: [Column; 21] = [
    Column::new("object_id"),
    Column::date("epoch"),
    Column::fixed("a_km", 3),
    Column::fixed("e", 6),
    Column::fixed("i_deg", 4),
    Column::fixed("sigma_e", 6),
    Column::fixed("sigma_i_deg", 4),
    Column::new("method"),
    Column::new("quality"),
    Column::fixed("node_rate_deg_day", 5),
    Column::fixed("perigee_rate_deg_day", 5),
    Column::fixed("action_e", 6).if_filled(),
    Column::fixed("action_i_deg", 4).if_filled(),
    Column::new("resonance").if_filled(),
    Column::fixed("libration_deg", 1).if_filled(),
    Column::fixed("libration_centre_deg", 1).if_filled(),
    Column::new("libration_years").if_filled(),
    Column::new("drift_deg_day").if_filled(),
    Column::fixed("resonant_action", 5).if_filled(),
    Column::fixed("calendar_share", 2).if_filled(),
    Column::date("reentry_epoch").if_filled(),
];

/// One row under [`COLUMNS`].
#[cfg(feature = "cli")]
pub fn cells(object_id: ObjectId, epoch: Epoch, proper: &ProperElements) -> [Cell<'static>; 21] {
    [
        object_id.into(),
        epoch.into(),
        proper.a_km.into(),
        proper.e.into(),
        proper.i_deg.into(),
        proper.sigma_e.into(),
        proper.sigma_i_deg.into(),
        proper.method.word().into(),
        proper.quality.word().into(),
        proper.node_rate_deg_day.into(),
        proper.perigee_rate_deg_day.into(),
        proper.action_e.into(),
        proper.action_i_deg.into(),
        proper.resonance.map(Resonance::word).into(),
        proper.libration_deg.into(),
        proper.libration_centre_deg.into(),
        proper.libration_years.into(),
        proper.drift_deg_day.into(),
        proper.resonant_action.into(),
        proper.calendar_share.into(),
        proper.reentry_epoch.into(),
    ]
}

/// The element table's columns and then the proper elements', so that the rows can be imported.
#[cfg(feature = "cli")]
pub fn streamed_columns() -> impl Iterator<Item = Column> {
    let renamed =
        [Column::fixed("proper_a_km", 3), Column::fixed("proper_e", 6), Column::fixed("proper_i_deg", 4)];
    let last = ["recipe", "seal"].map(Column::new);
    elements::COLUMNS.into_iter().chain(renamed).chain(COLUMNS.into_iter().skip(5)).chain(last)
}

/// One row under [`streamed_columns`].
#[cfg(feature = "cli")]
pub fn streamed_cells<'a>(
    object: &'a Object,
    set: &ElementSet,
    computed: bool,
    proper: &ProperElements,
    recipe: &'a str,
) -> impl Iterator<Item = Cell<'a>> + use<'a> {
    let values: [Cell<'a>; 21] = cells(object.id, set.epoch, proper);
    let last = [recipe.into(), seal(set, proper, recipe).into()];
    elements::cells(object, set, computed).into_iter().chain(values.into_iter().skip(2)).chain(last)
}

/// A checksum that ties proper elements to their set. It breaks if either is edited or rounded on the way.
pub fn seal(set: &ElementSet, p: &ProperElements, recipe: &str) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(&set.epoch.unix_micros().to_le_bytes());
    let values = [p.a_km, p.e, p.i_deg, p.node_rate_deg_day, p.perigee_rate_deg_day].map(Some);
    let optional = [p.sigma_e, p.sigma_i_deg, p.action_e, p.action_i_deg];
    for number in elements::identifying_numbers(set).into_iter().chain(values).chain(optional) {
        // Adding nought makes the two zeros one.
        crc.update(&number.filter(|x| x.is_finite()).map_or(1, |x| (x + 0.0).to_bits()).to_le_bytes());
    }
    // These count only where they are given, so that a file without their columns keeps its seals.
    let reentry = p.reentry_epoch.map(|epoch| epoch.days());
    let motion =
        [p.libration_deg, p.libration_centre_deg, p.libration_years, p.drift_deg_day, p.resonant_action];
    for (place, number) in (0..).zip(motion.into_iter().chain([p.calendar_share, reentry])) {
        if let Some(number) = number.filter(|x| x.is_finite()) {
            crc.update(&[place]);
            crc.update(&(number + 0.0).to_le_bytes());
        }
    }
    [set.kind.word(), p.method.word(), p.quality.word(), p.resonance.map_or("", Resonance::word), recipe]
        .iter()
        .for_each(|word| crc.update(word.as_bytes()));
    crc.sum()
}
