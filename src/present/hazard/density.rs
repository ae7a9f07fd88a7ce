//! Spatial density by height.

use crate::formats::table::{Cell, Column, Format, Table};
use crate::orbit::Epoch;
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Range, Series};
use crate::text::counted;
use std::io::{self, Write};

/// The bulk of a profile ends where so many shells in a row each hold under this share of what the fullest does.
const GAP_SHELLS: usize = 10;
const THIN_SHARE: f64 = 0.01;

const COLUMNS: [Column; 6] = [
    Column::fixed("height_km", 1),
    Column::fixed("objects", 2),
    Column::new("density_per_km3"),
    Column::fixed("background_objects", 2),
    Column::new("background_per_km3"),
    Column::fixed("share", 3),
];
/// Those that the whole sky has.
const SKY_COLUMNS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shell {
    /// Of its middle.
    pub height_km: f64,
    pub volume_km3: f64,
    /// The mean number of the cloud's pieces in it or, without a cloud, of all objects.
    pub objects: f64,
    /// The mean number of all other objects.
    pub background: f64,
}

impl Shell {
    pub fn density_per_km3(&self) -> f64 {
        self.objects / self.volume_km3
    }

    /// The cloud's share of what is in it; NaN if it is empty.
    pub fn share(&self) -> f64 {
        self.objects / (self.objects + self.background)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct DensityProfile {
    /// The family or launch; `None` for the whole sky.
    pub cloud: Option<String>,
    pub date: Epoch,
    pub is_forecast: bool,
    /// How many objects of the cloud, or of the sky, are in orbit then.
    pub objects: usize,
    pub thickness_km: f64,
    /// From the lowest up.
    pub shells: Vec<Shell>,
    pub sun_caveat: Option<String>,
}

impl DensityProfile {
    /// Only the shells about the fullest. A few eccentric orbits would otherwise stretch a table or a plot to the Moon.
    pub fn bulk(mut self) -> Self {
        let objects = |n: usize| self.shells[n].objects;
        let Some(fullest) = (0..self.shells.len()).max_by(|&a, &b| objects(a).total_cmp(&objects(b))) else {
            return self;
        };
        let last_full = |outwards: &mut dyn Iterator<Item = usize>| {
            let full = outwards.filter(|&n| objects(n) >= THIN_SHARE * objects(fullest));
            full.fold(fullest, |last, n| if n.abs_diff(last) <= GAP_SHELLS { n } else { last })
        };
        let kept = last_full(&mut (0..fullest).rev())..=last_full(&mut (fullest..self.shells.len()));
        self.shells = self.shells[kept].to_vec();
        self
    }

    pub fn write(&self, out: impl Write, format: Format) -> io::Result<()> {
        let columns = if self.cloud.is_some() { &COLUMNS[..] } else { &COLUMNS[..SKY_COLUMNS] };
        let mut table = Table::new(out, format, columns.iter().copied());
        for shell in &self.shells {
            let own = [shell.height_km, shell.objects, shell.density_per_km3()];
            let others = [shell.background, shell.background / shell.volume_km3, shell.share()];
            table.row(own.into_iter().chain(others).map(Cell::from))?;
        }
        table.finish()
    }

    fn subject(&self) -> &str {
        self.cloud.as_deref().unwrap_or("the sky")
    }

    /// How many objects there are, and where they are densest.
    pub fn summary(&self) -> String {
        let (date, has) = (self.date.date(), if self.is_forecast { "is forecast to have" } else { "has" });
        let count =
            format!("On {date} {} {has} {} in orbit.", self.subject(), counted(self.objects, "object"));
        let densest = self.shells.iter().max_by(|a, b| a.density_per_km3().total_cmp(&b.density_per_km3()));
        let Some(shell) = densest.filter(|shell| shell.objects > 0.0) else { return count };
        let [low_km, high_km] = [-0.5, 0.5].map(|side| shell.height_km + side * self.thickness_km);
        let share = match self.cloud {
            Some(_) => format!(", which is {:.0}% of all that is tracked there", 100.0 * shell.share()),
            None => String::new(),
        };
        format!(
            "{count} It is densest at {low_km:.0} to {high_km:.0} km, with {:.1e} per km³{share}.",
            shell.density_per_km3()
        )
    }

    pub fn caveats(&self) -> Vec<String> {
        let forecast = self.is_forecast.then(|| super::risk::FORECAST_CAVEAT.to_owned());
        forecast.into_iter().chain(self.sun_caveat.clone()).collect()
    }

    /// Density against height. A cloud is drawn alone, and stacked on its background.
    pub fn panel(&self) -> Panel {
        // Per cube of 1,000 km, so that the ticks are plain numbers.
        let points = |count: fn(&Shell) -> f64| -> Vec<_> {
            let steps = self.shells.iter().flat_map(|shell| [-0.5, 0.5].map(|side| (shell, side)));
            steps
                .map(|(shell, side)| {
                    [shell.height_km + side * self.thickness_km, 1e9 * count(shell) / shell.volume_km3]
                })
                .collect()
        };
        let all = points(|shell| shell.objects + shell.background);
        let densities = Range::of_all(all.iter().map(|point| point[1]).chain([0.0]));
        let y = Axis::new("objects", "per 10⁹ km³")
            .with(densities.map_or(Extent::All, |range| Extent::Fixed(range.padded())));
        let panel = Panel::new("", Axis::new("height", "km").with(Extent::All), y);
        match &self.cloud {
            None => panel.with(Series::new(Mark::Line, Ink::Hue(0), "", all)),
            Some(cloud) => panel
                .with(Series::new(Mark::Line, Ink::Hue(1), "all objects", all))
                .with(Series::new(Mark::Line, Ink::Plain, "background", points(|shell| shell.background)))
                .with(Series::new(Mark::Line, Ink::Hue(0), cloud, points(|shell| shell.objects))),
        }
    }

    pub fn figure(&self) -> Figure {
        let when = if self.is_forecast { "forecast for" } else { "on" };
        Figure::new(
            format!("Density of {} {when} {}", self.subject(), self.date.date()),
            1,
            vec![self.panel()],
        )
    }
}
