//! The columns of the family table.

use super::table::{Cell, Column};
use crate::family::{Breakup, Family};

pub const BREAKUP_COLUMNS: [Column; 8] = [
    Column::date("breakup_epoch"),
    Column::date("earliest"),
    Column::date("latest"),
    Column::fixed("height_km", 0),
    Column::fixed("latitude_deg", 0),
    Column::fixed("miss_km", 1),
    Column::fixed("ejection_m_s", 0),
    Column::fixed("ejection_90_m_s", 0),
];

/// One row under [`BREAKUP_COLUMNS`].
pub fn breakup_cells(breakup: Option<Breakup>) -> [Cell<'static>; 8] {
    let Some(b) = breakup else { return [Cell::Empty; 8] };
    [
        b.epoch.into(),
        b.earliest.into(),
        b.latest.into(),
        b.height_km.into(),
        b.latitude_deg.into(),
        b.miss_km.into(),
        b.ejection_m_s.into(),
        b.ejection_90_m_s.into(),
    ]
}

/// What the designators and the last run say against a family, as words between spaces.
pub fn flags(family: &Family) -> String {
    let strays = family.members.iter().any(|member| member.other_launch);
    let flags = [(family.is_new, "new"), (family.launch.is_none(), "unexplained"), (strays, "strays")];
    flags.iter().filter(|(raised, _)| *raised).map(|(_, word)| *word).collect::<Vec<_>>().join(" ")
}
