//! `orbkin export truth`.

use crate::catalogue::{Catalogue, Truth};
use crate::cli::Output;
use crate::formats::table::Column;
use anyhow::Result;

/// Each simulated fragment's parent, size, mass, ejection speed and elements at the break-up
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export truth --format csv > fragments.csv")]
pub struct ExportTruth {
    #[command(flatten)]
    output: Output,
}

const COLUMNS: [Column; 10] = [
    Column::new("object_id"),
    Column::new("parent_id"),
    Column::new("breakup_epoch"),
    Column::fixed("size_m", 3),
    Column::fixed("area_to_mass", 4),
    Column::new("mass_kg"),
    Column::fixed("ejection_m_s", 1),
    Column::fixed("a_km", 3),
    Column::fixed("e", 6),
    Column::fixed("i_deg", 4),
];

impl ExportTruth {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let mut table = self.output.table(COLUMNS);
        for Truth { object_id, parent_id, breakup, fragment: f } in catalogue.truth()? {
            let k = f.elements;
            let numbers = [f.size_m, f.area_to_mass_m2_kg, f.mass_kg, f.ejection_m_s, k.a_km, k.e, k.i_deg];
            table.row(
                [object_id.into(), parent_id.into(), breakup.into()]
                    .into_iter()
                    .chain(numbers.map(Into::into)),
            )?;
        }
        table.finish()?;
        Ok(())
    }
}
