//! `orbkin approaches`.

use super::date::family_id;
use super::{Globals, Output, Usage, note, with_progress};
use crate::family::FamilyId;
use crate::hazard::{Screening, TOGETHER_KM_S};
use crate::jobs::hazard::{ApproachRequest, approaches, sky_date};
use crate::jobs::inspect::{current_analysis, judged_run};
use crate::orbit::{Epoch, ObjectId};
use anyhow::Result;

/// List close approaches by SGP4
///
/// Screens the objects against everything, the family against everything else, or the objects against the family.
/// With neither, it screens all against all. It lists at most a million approaches.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin approaches 25544 --days 7 --within 10\n  \
                        orbkin approaches 25544 --family F3 --days 7 --within 25\n  orbkin approaches --within 1")]
#[command(allow_negative_numbers = true)]
pub struct Approaches {
    /// Objects in the catalogue
    #[arg(value_name = "OBJECT_ID")]
    objects: Vec<ObjectId>,
    /// A family, as F3 or 3
    #[arg(long, value_name = "F", value_parser = family_id)]
    family: Option<FamilyId>,
    /// The start [default: the date of the sky]
    #[arg(long, value_name = "DATE")]
    from: Option<Epoch>,
    /// The span, of at most 31 days
    #[arg(long, value_name = "D", default_value_t = Screening::DEFAULT_DAYS)]
    days: f64,
    /// The greatest distance, of at most 1,000 km
    #[arg(long, value_name = "KM", default_value_t = Screening::DEFAULT_WITHIN_KM)]
    within: f64,
    /// The least relative speed; 0 lists pairs that fly together too
    #[arg(long, value_name = "KM_S", default_value_t = TOGETHER_KM_S)]
    slowest: f64,
    #[command(flatten)]
    output: Output,
}

impl Approaches {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let starting =
            |from| Screening { from, days: self.days, within_km: self.within, slowest_km_s: self.slowest };
        starting(Epoch::J2000).check().map_err(|error| Usage(error.to_string()))?;
        let mut catalogue = globals.open()?;
        let (list, is_stale) = with_progress(|progress| {
            // Unless one is asked for, families only label the rows, and are not worth the wait for a new run.
            let analysis = match self.family {
                Some(_) => current_analysis(&mut catalogue, progress)?,
                None => judged_run(&catalogue, progress)?,
            };
            let screening = starting(self.from.map_or_else(|| sky_date(&analysis), Ok)?);
            let request = ApproachRequest { objects: self.objects, family: self.family, screening };
            anyhow::Ok((approaches(&catalogue, &analysis, &request, progress)?, analysis.is_stale))
        })?;
        list.write(std::io::stdout().lock(), self.output.format)?;
        note(list.summary());
        list.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
        if is_stale && !list.found.approaches.is_empty() {
            note("note: `family_id` is missing or out of date until `orbkin cluster` is run");
        }
        list.caveats().iter().for_each(|caveat| note(format_args!("note: {caveat}")));
        Ok(())
    }
}
