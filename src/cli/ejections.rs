//! `orbkin ejections`.

use super::date::family_id;
use super::{Globals, Output, note, with_progress};
use crate::family::FamilyId;
use crate::formats::table::{Cell, Column};
use crate::jobs::family::{by_id, event};
use anyhow::{Context, Result};

const COLUMNS: [Column; 16] = [
    Column::new("object_id"),
    Column::new("name"),
    Column::date("breakup_epoch"),
    Column::fixed("a_km", 1),
    Column::fixed("e", 5),
    Column::fixed("i_deg", 3),
    Column::fixed("raan_deg", 2),
    Column::fixed("argp_deg", 1),
    Column::fixed("period_min", 2),
    Column::fixed("perigee_km", 0),
    Column::fixed("apogee_km", 0),
    Column::fixed("along_track_m_s", 1),
    Column::fixed("radial_m_s", 1),
    Column::fixed("cross_track_m_s", 1),
    Column::fixed("ejection_m_s", 1),
    Column::fixed("miss_km", 1),
];

/// Rewind a dated family to its break-up: each member's orbit then, and the velocity with which it left
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin ejections --family F3 --format csv > event.csv")]
pub struct Ejections {
    /// A family, as F3 or 3, with your verdicts applied
    #[arg(long, value_name = "F", value_parser = family_id)]
    family: FamilyId,
    #[command(flatten)]
    output: Output,
}

impl Ejections {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let (analysis, family) = &with_progress(|progress| by_id(&mut catalogue, self.family, progress))?;
        let event = event(&catalogue, family)?.with_context(|| {
            format!(
                "the orbits of F{} give no break-up date; import older element sets, give one with `orbkin verdict --date` or, after DBSCAN, run `orbkin cluster`",
                self.family
            )
        })?;
        let (rewound, mut table) = (&event.rewound, self.output.table(COLUMNS));
        for ((&id, k), left) in rewound.ids.iter().zip(&rewound.elements).zip(&event.ejections) {
            let name = analysis.sky.object(id).map(|object| &object.name);
            let angles = [k.i_deg, k.raan_deg.rem_euclid(360.0), k.argp_deg.rem_euclid(360.0)];
            let gabbard = [k.period_min(), k.perigee_height_km(), k.apogee_height_km()];
            let velocity = [left.along_track_m_s, left.radial_m_s, left.cross_track_m_s, left.speed_m_s()];
            let numbers =
                [k.a_km, k.e].into_iter().chain(angles).chain(gabbard).chain(velocity).chain([left.miss_km]);
            table.row(
                [id.into(), name.into(), rewound.epoch.into()].into_iter().chain(numbers.map(Cell::from)),
            )?;
        }
        table.finish()?;
        rewound
            .remark()
            .into_iter()
            .chain(event.doubt(family))
            .for_each(|remark| note(format_args!("warning: {remark}")));
        Ok(())
    }
}
