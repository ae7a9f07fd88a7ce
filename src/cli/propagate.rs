//! `orbkin propagate`.

use super::{Globals, Output, note, with_progress};
use crate::dynamics::{DEFAULT_TOLERANCE, Forces, Outlook};
use crate::jobs::propagate::{Model, Settings, Sun, Target, propagate, save};
use crate::jobs::tables::{stopped_early, write_propagated};
use crate::orbit::Epoch;
use anyhow::Result;

/// Carry each object's newest set to another epoch
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin propagate --years 150 --format csv > later.csv\n  orbkin propagate --drag --to 2030-01-01"
)]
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
    /// Add the drag of the air, with each object's own ballistic coefficient
    #[arg(long)]
    drag: bool,
    /// The Sun after its last observation: weak, expected or strong
    #[arg(long, requires = "drag", value_name = "OUTLOOK", default_value = "expected", value_parser = outlook)]
    sun: Outlook,
    /// Ignore the Sun's record after this date, as a forecast made then had to
    #[arg(long, requires = "drag", value_name = "DATE")]
    sun_known_until: Option<Epoch>,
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

fn outlook(text: &str) -> Result<Outlook, &'static str> {
    Outlook::from_word(text).ok_or("give weak, expected or strong")
}

impl Propagate {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let target = self.to.map_or(Target::Years(self.years.unwrap_or_default()), Target::Date);
        let drag = self.drag.then_some(Sun { outlook: self.sun, known_until: self.sun_known_until });
        let settings =
            Settings { target, model: self.model, forces: self.forces, tolerance: self.tolerance, drag };
        let propagation = with_progress(|progress| propagate(&catalogue, settings, progress))?;
        let results = propagation.objects;
        if self.save {
            save(&mut catalogue, settings, &results)?;
        }
        write_propagated(std::io::stdout().lock(), self.output.format, &results, self.drag)?;
        propagation.sun_caveat.iter().for_each(|caveat| note(format_args!("note: {caveat}")));
        stopped_early(&results).iter().for_each(|warning| note(format_args!("warning: {warning}")));
        Ok(())
    }
}
