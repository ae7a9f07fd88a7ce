//! `orbkin export objects`.

use crate::catalogue::Catalogue;
use crate::cli::Output;
use crate::formats::table::Column;
use anyhow::Result;

const COLUMNS: [Column; 10] = [
    Column::new("object_id"),
    Column::new("name"),
    Column::new("designator"),
    Column::new("object_type").if_filled(),
    Column::date("launch_date").if_filled(),
    Column::date("decay_date").if_filled(),
    Column::new("rcs_m2").if_filled(),
    Column::new("rcs_size").if_filled(),
    Column::new("intact"),
    Column::new("element_sets"),
];

/// Every object, with its type, launch, decay and size where a SATCAT or an OMM gave them
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export objects --format csv > objects.csv")]
pub struct Objects {
    #[command(flatten)]
    output: Output,
}

impl Objects {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let mut table = self.output.table(COLUMNS);
        catalogue.for_each_object(|object, facts, sets| {
            anyhow::Ok(table.row([
                object.id.into(),
                (&object.name).into(),
                object.designator.as_ref().into(),
                object.object_type.map(|known| known.word()).into(),
                facts.launched.into(),
                facts.decayed.into(),
                facts.rcs_m2.into(),
                facts.rcs_size.map(|size| size.word()).into(),
                object.is_intact().into(),
                sets.into(),
            ])?)
        })?;
        Ok(table.finish()?)
    }
}
