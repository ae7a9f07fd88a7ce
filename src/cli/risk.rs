//! `orbkin risk`.

use super::{Globals, Output, Usage, note, with_progress};
use crate::hazard::{Exposure, Target};
use crate::jobs::hazard::{RiskRequest, RiskTarget, risk};
use crate::jobs::inspect::current_analysis;
use crate::orbit::{Epoch, ObjectId};
use anyhow::Result;
use std::collections::HashSet;

/// More targets than this get no sentence each.
const MOST_SUMMARISED: usize = 10;

/// Give the flux of tracked objects through a satellite's orbit, each family's share, and the chance of an impact
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin risk 25544 --area 1000\n  orbkin risk --height 550 --inclination 97.6 --years 5"
)]
#[command(allow_negative_numbers = true, group = clap::ArgGroup::new("target").required(true))]
pub struct Risk {
    /// Satellites in the catalogue
    #[arg(value_name = "OBJECT_ID", group = "target", conflicts_with_all = ["inclination", "apogee", "node"])]
    objects: Vec<ObjectId>,
    /// The height of a circular orbit or, with --apogee, of the perigee
    #[arg(long, value_name = "KM", group = "target", requires = "inclination")]
    height: Option<f64>,
    /// That orbit's inclination
    #[arg(long, value_name = "DEG")]
    inclination: Option<f64>,
    /// The height of its apogee
    #[arg(long, value_name = "KM")]
    apogee: Option<f64>,
    /// The right ascension of its node at the date of the sky [default: the mean over all nodes]
    #[arg(long, value_name = "DEG")]
    node: Option<f64>,
    /// The satellite's cross-section
    #[arg(long, value_name = "M2", default_value_t = Exposure::default().area_m2())]
    area: f64,
    /// The span of the probability, from the date of the sky
    #[arg(long, value_name = "Y", default_value_t = Exposure::default().years())]
    years: f64,
    /// Ignore the Sun's record after this date, as a forecast made then had to
    #[arg(long, value_name = "DATE")]
    sun_known_until: Option<Epoch>,
    #[command(flatten)]
    output: Output,
}

impl Risk {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let exposure = Exposure::new(self.area, self.years).map_err(|error| Usage(error.to_string()))?;
        let mut seen = HashSet::new();
        let mut targets: Vec<_> =
            self.objects.into_iter().filter(|&id| seen.insert(id)).map(RiskTarget::Object).collect();
        if let Some((perigee_km, i_deg)) = self.height.zip(self.inclination) {
            let (apogee_km, node_deg) = (self.apogee.unwrap_or(perigee_km), self.node);
            // A slip is reported before the families are sought, which takes a while.
            Target::typed(perigee_km, apogee_km, i_deg, node_deg.map(|node_deg| (node_deg, Epoch::J2000)))
                .map_err(|error| Usage(error.to_string()))?;
            targets.push(RiskTarget::Orbit { perigee_km, apogee_km, i_deg, node_deg });
        }
        let request = RiskRequest { targets, exposure, sun_known_until: self.sun_known_until };
        let mut catalogue = globals.open()?;
        let found = with_progress(|progress| {
            let analysis = current_analysis(&mut catalogue, progress)?;
            risk(&catalogue, &analysis, &request, progress)
        })?;
        found.write(std::io::stdout().lock(), self.output.format)?;
        if found.targets.len() <= MOST_SUMMARISED {
            found.targets.iter().for_each(|target| note(found.summary(target, None)));
        } else {
            note(format_args!("The probabilities are for {}.", found.exposure_in_words()));
        }
        found.caveats().iter().for_each(|caveat| note(format_args!("note: {caveat}")));
        Ok(())
    }
}
