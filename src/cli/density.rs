//! `orbkin density`.

mod drawing;

pub(super) use drawing::Drawing;

use super::date::family_id;
use super::{Globals, Output, Usage, note, with_progress};
use crate::family::FamilyId;
use crate::formats::launch;
use crate::formats::table::Format;
use crate::hazard::{DEFAULT_SHELL_KM, Shells};
use crate::jobs::decay::Pieces;
use crate::jobs::hazard::{DensityRequest, density};
use crate::jobs::inspect::{current_analysis, judged_run};
use crate::orbit::Epoch;
use anyhow::Result;

/// Count the objects per km³ by height, for the whole sky or for a cloud over its background
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin density --plot\n  orbkin density --family F3 --date 2030-01-01\n  \
                        orbkin density --heights 35500..36100 --shell 10 --svg ring.svg"
)]
pub struct Density {
    /// A family, as F3 or 3
    #[arg(long, value_name = "F", value_parser = family_id)]
    family: Option<FamilyId>,
    /// The fragments filed under a launch, as 2018-079
    #[arg(long, value_name = "L", value_parser = launch, conflicts_with = "family")]
    launch: Option<String>,
    /// Forecast to this date, with drag [default: the date of the sky]
    #[arg(long)]
    date: Option<Epoch>,
    /// The thickness of a shell
    #[arg(long, value_name = "KM", default_value_t = DEFAULT_SHELL_KM, allow_negative_numbers = true)]
    shell: f64,
    /// The heights in km, as 200..2000 [default: where most of the objects are; in CSV and JSON, all]
    #[arg(long, value_name = "LOW..HIGH", value_parser = heights_km, allow_hyphen_values = true)]
    heights: Option<[f64; 2]>,
    /// Ignore the Sun's record after this date, as a forecast made then had to
    #[arg(long, value_name = "DATE", requires = "date")]
    sun_known_until: Option<Epoch>,
    /// Print a plot instead of the table
    #[arg(long, conflicts_with = "format")]
    plot: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    drawing: Drawing,
}

fn heights_km(text: &str) -> Result<[f64; 2], &'static str> {
    let ends = text.split_once("..").and_then(|(low, high)| Some([low.parse().ok()?, high.parse().ok()?]));
    ends.ok_or("write the lowest and the highest height in km, as 200..2000")
}

impl Density {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let [lowest_km, highest_km] = self.heights.unwrap_or([0.0, 1.0]);
        Shells::between(lowest_km, highest_km, self.shell).map_err(|error| Usage(error.to_string()))?;
        let request = DensityRequest {
            cloud: self.family.map(Pieces::Family).or(self.launch.map(Pieces::Launch)),
            date: self.date,
            shell_km: self.shell,
            heights_km: self.heights,
            sun_known_until: self.sun_known_until,
        };
        let mut catalogue = globals.open()?;
        let profile = with_progress(|progress| {
            let analysis = match self.family {
                Some(_) => current_analysis(&mut catalogue, progress)?,
                None => judged_run(&catalogue, progress)?,
            };
            density(&catalogue, &analysis, &request, progress)
        })?;
        let is_drawn = self.plot || self.drawing.is_asked_for();
        let is_for_reading = is_drawn || self.output.format == Format::Table;
        let profile = if is_for_reading && self.heights.is_none() { profile.bulk() } else { profile };
        if is_drawn {
            self.drawing.show(profile.figure(), &catalogue)?;
        } else {
            profile.write(std::io::stdout().lock(), self.output.format)?;
        }
        note(profile.summary());
        profile.caveats().iter().for_each(|caveat| note(format_args!("note: {caveat}")));
        Ok(())
    }
}
