//! `orbkin propagate`.

use super::{Globals, Output, note, with_progress};
use crate::dynamics::{DEFAULT_TOLERANCE, Forces, Status};
use crate::formats::elements::{COLUMNS, cells};
use crate::formats::table::Column;
use crate::jobs::propagate::{Model, Settings, Target, propagate, save};
use crate::orbit::Epoch;
use anyhow::Result;

/// Carry each object's newest set to another epoch, without drag
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin propagate --years 150 --format csv > later.csv")]
#[command(group = clap::ArgGroup::new("target").required(true))]
pub struct Propagate {
    /// Julian years from each set's own epoch; negative goes back
    #[arg(long, group = "target", allow_negative_numbers = true, value_parser = years)]
    years: Option<f64>,
    /// One date for all, as 2040-01-01 or 2040-01-01T12:00:00Z
    #[arg(long, group = "target", value_name = "DATE")]
    to: Option<Epoch>,
    /// The equations of motion
    #[arg(long, value_enum, default_value_t)]
    model: Model,
    /// Any of j2, j3, j4, moon, hexadecapole, sun, seasons, radiation, precession and tesseral
    #[arg(long, value_name = "LIST", default_value_t)]
    forces: Forces,
    /// The error aimed at over the whole span, in the vectors j and e
    #[arg(long, default_value_t = DEFAULT_TOLERANCE, value_parser = tolerance)]
    tolerance: f64,
    /// Also add the results to the catalogue, marked as computed
    #[arg(long)]
    save: bool,
    #[command(flatten)]
    output: Output,
}

fn years(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|years: &f64| years.abs() < 10_000.0)
        .ok_or("give a number between -10000 and 10000")
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|tolerance| (1e-15..=0.1).contains(tolerance))
        .ok_or("give a number from 1e-15 to 0.1")
}

impl Propagate {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let target = self.to.map_or(Target::Years(self.years.unwrap_or_default()), Target::Date);
        let settings = Settings { target, model: self.model, forces: self.forces, tolerance: self.tolerance };
        let results = with_progress(|progress| propagate(&catalogue, settings, progress))?;
        if self.save {
            save(&mut catalogue, settings, &results)?;
        }
        let mut table = self.output.table(COLUMNS.into_iter().chain([Column::new("status")]));
        for (object, end) in &results {
            table.row(cells(object, &end.set, true).into_iter().chain([end.status.word().into()]))?;
        }
        table.finish()?;
        match results.iter().filter(|(_, end)| end.status != Status::Ok).count() {
            0 => {}
            stopped => note(format_args!(
                "warning: {stopped} of {} orbits stopped early; the status column says why",
                results.len()
            )),
        }
        Ok(())
    }
}
