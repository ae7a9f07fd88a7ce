//! `orbkin report`.

use super::date::family_id;
use super::plot::range;
use super::{Globals, Usage, note, with_progress};
use crate::family::FamilyId;
use crate::formats::table::Format;
use crate::hazard::Exposure;
use crate::jobs::documents::{Document, ReportRequest};
use crate::jobs::inspect::current_analysis;
use crate::orbit::{Epoch, ObjectId};
use crate::plot::Range;
use anyhow::{Result, ensure};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

/// Write a self-contained HTML page on families or objects: in full, or as a brief of two printed pages
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin report F12 -o centaur.html\n  orbkin report F12 --brief --risk 25544,20580\n  \
                        orbkin report --object 3692\n  orbkin report > flagged.html"
)]
pub struct Report {
    /// The families [default: all families and objects that you flagged or confirmed]
    #[arg(value_name = "FAMILY", value_parser = family_id)]
    families: Vec<FamilyId>,
    /// Report on these objects
    #[arg(long, value_name = "OBJECT_ID", value_delimiter = ',')]
    object: Vec<ObjectId>,
    /// Two printed pages for each family
    #[arg(long, conflicts_with = "object")]
    brief: bool,
    /// Give the risk to these satellites [default in a brief: to an orbit through the thick of the cloud]
    #[arg(long, value_name = "OBJECT_ID", value_delimiter = ',')]
    risk: Vec<ObjectId>,
    /// Their cross-section
    #[arg(long, value_name = "M2", default_value_t = Exposure::default().area_m2(), allow_negative_numbers = true)]
    area: f64,
    /// The span of their risk, from the date of the sky
    #[arg(long, value_name = "Y", default_value_t = Exposure::default().years(), allow_negative_numbers = true)]
    years: f64,
    /// Ignore the Sun's record after this date, as a forecast made then had to
    #[arg(long, value_name = "DATE")]
    sun_known_until: Option<Epoch>,
    /// The heights of the Gabbard diagrams in km, as 200..1200 [default: those of every piece]
    #[arg(long, value_name = "LOW..HIGH", value_parser = range, allow_hyphen_values = true)]
    heights: Option<Range>,
    /// The page [default: standard output or, if that is a terminal, a new file]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Report {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let exposure = Exposure::new(self.area, self.years).map_err(|error| Usage(error.to_string()))?;
        let mut catalogue = globals.open()?;
        let analysis = with_progress(|progress| current_analysis(&mut catalogue, progress))?;
        let (families, objects) = match self.families.is_empty() && self.object.is_empty() {
            true => (analysis.flagged(), if self.brief { Vec::new() } else { analysis.flagged_objects() }),
            false => (self.families, self.object),
        };
        ensure!(
            !families.is_empty() || !objects.is_empty(),
            "no family is flagged; flag some with `orbkin verdict`, or name one, as `orbkin report F1`"
        );
        let Self { brief: is_brief, risk: satellites, sun_known_until, heights, .. } = self;
        let request =
            ReportRequest { families, objects, is_brief, satellites, exposure, sun_known_until, heights };
        let document = Document::Page(analysis, request);
        let (stem, extension) = document.file_name();
        match self
            .output
            .or_else(|| io::stdout().is_terminal().then(|| crate::tui::unused(&stem, extension).into()))
        {
            Some(path) => {
                with_progress(|progress| document.save(&path, &catalogue, progress))?;
                note(format_args!("wrote {}", path.display()));
            }
            None => io::stdout().write_all(&with_progress(|progress| {
                document.bytes(Format::default(), &catalogue, progress)
            })?)?,
        }
        Ok(())
    }
}
