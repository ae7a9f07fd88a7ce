//! `orbkin plot`.

use super::date::family_id;
use super::density::Drawing;
use super::workbench::one_of;
use super::{Globals, Usage, with_progress};
use crate::catalogue::Catalogue;
use crate::family::FamilyId;
use crate::jobs::family::{life, orbits_on};
use crate::jobs::inspect::{current_analysis, detail};
use crate::orbit::{Epoch, ObjectId};
use crate::plot::{Figure, Range};
use crate::present::{Filter, OBJECT_FIELDS, Subject, View};
use crate::progress::Progress;
use crate::view_model::{Axes, Space};
use anyhow::{Context, Result, anyhow, ensure};

/// Print a braille plot of a family, an object's history or the whole sky, or write it as SVG
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin plot F12 --versus F3\n  orbkin plot F12 --axes gabbard --svg gabbard.svg\n  \
                        orbkin plot --filter i:97..99\n  orbkin plot --object 8513\n  orbkin plot --resonances"
)]
pub struct Plot {
    /// The family [default: the whole sky]
    #[arg(value_name = "FAMILY", value_parser = family_id)]
    family: Option<FamilyId>,
    /// Draw another family beside it
    #[arg(long, value_name = "FAMILY", value_parser = family_id, requires = "family", conflicts_with = "date")]
    versus: Option<FamilyId>,
    /// Rewind the family's orbits to this date, or forecast them with drag
    #[arg(long, requires = "family", conflicts_with = "elements")]
    date: Option<Epoch>,
    /// The objects that pass this filter, written as in the terminal UI
    #[arg(long, value_name = "TERMS", allow_hyphen_values = true, conflicts_with = "family")]
    filter: Option<String>,
    /// One object's mean against proper elements over time
    #[arg(long, value_name = "OBJECT_ID", conflicts_with_all = ["family", "filter", "axes", "elements"])]
    object: Option<ObjectId>,
    /// What is plotted against what
    #[arg(long, default_value = "a-i", value_parser = one_of(Axes::ALL, Axes::word))]
    axes: Axes,
    /// Which elements; all is the other three side by side
    #[arg(long, default_value = "proper", value_parser = one_of(Space::ALL, Space::word))]
    elements: Space,
    /// Map the resonances on a-i, i-e or a-e; with --object, its resonant angle and phase portrait
    #[arg(long, conflicts_with = "date")]
    resonances: bool,
    /// The range of the horizontal axis, as 90..105 [default: fitted]
    #[arg(long, value_name = "LOW..HIGH", value_parser = range, allow_hyphen_values = true)]
    x_range: Option<Range>,
    /// The range of the vertical axis, as 200..1200 [default: fitted]
    #[arg(long, value_name = "LOW..HIGH", value_parser = range, allow_hyphen_values = true)]
    y_range: Option<Range>,
    #[command(flatten)]
    drawing: Drawing,
}

pub(super) fn range(text: &str) -> Result<Range, &'static str> {
    let ends = text.split_once("..").and_then(|(low, high)| Some((low.parse().ok()?, high.parse().ok()?)));
    let range = ends.map(|(low, high)| (Range::new(low, high), low, high));
    let sound = range.filter(|&(range, low, high)| low < high && range.contains(low) && range.contains(high));
    sound.map(|(range, ..)| range).ok_or("write two numbers, the lower first, as 200..1200")
}

impl Plot {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let of_a_family = self.axes == Axes::Orbits || matches!(self.elements, Space::Breakup | Space::All);
        ensure!(
            !of_a_family || self.family.is_some() && self.versus.is_none(),
            Usage("--axes orbits and --elements break-up or all show one family; name it, as F1, without --versus".into())
        );
        ensure!(
            !self.resonances
                || self.axes.shows_resonances() && matches!(self.elements, Space::Proper | Space::Mean),
            Usage("--resonances needs --axes a-i, i-e or a-e, and --elements proper or mean".into())
        );
        let filter = self.filter.as_deref().map(|terms| Filter::parse(terms, OBJECT_FIELDS)).transpose();
        let filter = filter.map_err(|error| Usage(format!("--filter: {error}")))?;
        let mut catalogue = globals.open()?;
        let figure = with_progress(|progress| self.figure(&mut catalogue, filter, progress))?;
        self.drawing.show(figure.cropped(self.x_range, self.y_range), &catalogue)
    }

    fn figure(
        &self,
        catalogue: &mut Catalogue,
        filter: Option<Filter>,
        progress: &Progress,
    ) -> Result<Figure> {
        if let Some(id) = self.object {
            let detail = detail(catalogue, id, progress)?;
            let figure = if self.resonances { detail.resonance_figure() } else { Some(detail.figure()) };
            let figure = figure
                .with_context(|| format!("object {id} is near no resonance; leave out --resonances"))?;
            return Ok(Figure { title: format!("{} of object {id}", figure.title), ..figure });
        }
        let analysis = current_analysis(catalogue, progress)?;
        ensure!(!analysis.sky.entries.is_empty(), "the catalogue is empty; `orbkin import` fills it");
        let mut view = View {
            against: self.versus,
            axes: self.axes,
            space: self.elements,
            resonances: self.resonances,
            ..View::default()
        };
        if let Some(filter) = filter {
            let rows: Vec<u32> = (0..)
                .take(analysis.sky.entries.len())
                .filter(|&row| filter.passes(&analysis, row as usize))
                .collect();
            ensure!(!rows.is_empty(), "no object passes the filter");
            view.subject = Subject::Rows(rows.into());
        }
        let Some(id) = self.family else { return Ok(view.figure(&analysis, None)) };
        let family = analysis.family_with_members(id).map_err(|cause| anyhow!(cause))?;
        self.versus.map(|other| analysis.known_family(other)).transpose()?;
        ensure!(
            self.elements != Space::Breakup || family.family.breakup.is_some(),
            "the orbits of F{id} give no break-up date; try --date"
        );
        view.subject = Subject::Family(id);
        let mut rewound = view
            .date(&analysis, self.date)
            .map(|date| orbits_on(catalogue, family, date, progress))
            .transpose()?;
        ensure!(
            rewound.as_ref().is_none_or(|rewound| rewound.is_forecast || !rewound.ids.is_empty()),
            "no orbit of F{id} can be rewound to that date; choose one not long before {}",
            family.seen.date()
        );
        if let Some(ahead) = rewound.as_mut().filter(|rewound| rewound.is_forecast) {
            ahead.life = life(catalogue, family, progress)?.map(Into::into);
        }
        Ok(view.figure(&analysis, rewound.as_ref()))
    }
}
