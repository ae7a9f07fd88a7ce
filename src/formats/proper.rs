//! The columns of the table of proper elements.

use super::table::{Cell, Column};
use crate::orbit::{Epoch, ObjectId};
use crate::proper::ProperElements;

pub const COLUMNS: [Column; 13] = [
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
];

/// One row under [`COLUMNS`].
pub fn cells(object_id: ObjectId, epoch: Epoch, proper: &ProperElements) -> [Cell<'static>; 13] {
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
    ]
}
