//! A figure, described without regard to where it is drawn.

use super::{Axis, Extent, Range};
use std::sync::Arc;

/// x and y. A point that is not finite is left out, and breaks a line.
pub type Point = [f64; 2];

/// A series' part in the picture. Each renderer gives it a colour and a shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    /// Dimmed context, which the axes fit only if there is nothing else.
    Backdrop,
    /// The colour of text.
    Plain,
    /// The nth of [`Ink::HUES`] colours, which then repeat.
    Hue(usize),
}

impl Ink {
    pub const HUES: usize = 5;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mark {
    Dots,
    Line,
    /// From zero to y, centred on x.
    Bars {
        width: f64,
    },
    /// A diamond, for the few points that must stand out.
    Symbol,
    /// The series' label, written from each point on and not in the legend.
    Label,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    /// Its entry in the legend; empty for none.
    pub label: String,
    pub ink: Ink,
    pub mark: Mark,
    /// Shared, since a whole catalogue serves as the backdrop of many panels.
    pub points: Arc<[Point]>,
}

impl Series {
    pub fn new(
        mark: Mark,
        ink: Ink,
        label: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self { label: label.into(), ink, mark, points: points.into_iter().collect() }
    }

    /// Counts of the values in `bins` equal parts of `range`.
    pub fn histogram(
        ink: Ink,
        label: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
        range: Range,
        bins: usize,
    ) -> Self {
        let bins = bins.max(1);
        let mut counts = vec![0.0; bins];
        for value in values.into_iter().filter(|&value| range.contains(value)) {
            counts[((range.share(value) * bins as f64) as usize).min(bins - 1)] += 1.0;
        }
        let bars = counts
            .into_iter()
            .enumerate()
            .map(|(n, count)| [range.at((n as f64 + 0.5) / bins as f64), count]);
        Self::new(Mark::Bars { width: range.width() / bins as f64 }, ink, label, bars)
    }

    fn range(&self, dimension: usize, extent: Extent) -> Option<Range> {
        let values = self.points.iter().map(|point| point[dimension]);
        match self.mark {
            Mark::Bars { width } if dimension == 0 => {
                Range::of_all(values.flat_map(|x| [x - width / 2.0, x + width / 2.0]))
            }
            Mark::Bars { .. } => Range::of_all(values.chain([0.0, 1.0])),
            Mark::Dots if extent == Extent::Bulk => Range::of_bulk(values),
            _ => Range::of_all(values),
        }
    }
}

/// One pair of axes. Later series are drawn over earlier ones.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The ranges of x and y that are drawn.
    pub fn ranges(&self) -> [Range; 2] {
        [(0, self.x.extent), (1, self.y.extent)].map(|(dimension, extent)| {
            if let Extent::Fixed(range) = extent {
                return range;
            }
            let fit = |backdrop: bool| {
                let chosen = self.series.iter().filter(|series| (series.ink == Ink::Backdrop) == backdrop);
                // A lone point has no width of its own, and must not lend a made-up one to the rest.
                let (lone, many): (Vec<_>, Vec<_>) = chosen.partition(|series| series.points.len() == 1);
                let ends =
                    many.iter().filter_map(|s| s.range(dimension, extent)).flat_map(|r| [r.low, r.high]);
                Range::of_all(ends.chain(lone.iter().map(|series| series.points[0][dimension])))
            };
            fit(false).or_else(|| fit(true)).map_or(Range::new(0.0, 1.0), Range::padded)
        })
    }

    pub fn fix(&mut self, [x, y]: [Range; 2]) {
        (self.x.extent, self.y.extent) = (Extent::Fixed(x), Extent::Fixed(y));
    }

    /// Gives the panels the same axes, so that they can be compared by eye.
    pub fn share_axes<'a>(panels: impl IntoIterator<Item = &'a mut Panel>) {
        let panels: Vec<_> = panels.into_iter().collect();
        let filled =
            panels.iter().filter(|panel| panel.series.iter().any(|series| !series.points.is_empty()));
        if let Some(ranges) = filled.map(|p| p.ranges()).reduce(|[x, y], [u, v]| [x.union(u), y.union(v)]) {
            panels.into_iter().for_each(|panel| panel.fix(ranges));
        }
    }

    /// How many dots, the backdrop apart, the ranges leave out.
    pub(super) fn outside(&self, [x, y]: [Range; 2]) -> usize {
        let shown =
            self.series.iter().filter(|series| series.ink != Ink::Backdrop && series.mark == Mark::Dots);
        let points = shown.flat_map(|series| series.points.iter()).filter(|p| (p[0] + p[1]).is_finite());
        points.filter(|p| !(x.contains(p[0]) && y.contains(p[1]))).count()
    }

    pub(super) fn legend(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| {
            !series.label.is_empty() && !series.points.is_empty() && series.mark != Mark::Label
        })
    }
}

/// Panels in a grid, filled row by row.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Figure {
    pub title: String,
    pub columns: usize,
    pub panels: Vec<Panel>,
}

impl Figure {
    pub fn new(title: impl Into<String>, columns: usize, panels: Vec<Panel>) -> Self {
        Self { title: title.into(), columns, panels }
    }

    /// With these ranges of x and y in every panel, where they are given.
    pub fn cropped(mut self, x: Option<Range>, y: Option<Range>) -> Self {
        for panel in &mut self.panels {
            panel.x.extent = x.map_or(panel.x.extent, Extent::Fixed);
            panel.y.extent = y.map_or(panel.y.extent, Extent::Fixed);
        }
        self
    }

    /// Columns and rows, at least one of each.
    pub fn grid(&self) -> (usize, usize) {
        let columns = self.columns.clamp(1, self.panels.len().max(1));
        (columns, self.panels.len().div_ceil(columns).max(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_fit_the_subject_and_not_the_backdrop() {
        let backdrop = Series::new(Mark::Dots, Ink::Backdrop, "", [[0.0, 0.0], [1000.0, 1000.0]]);
        let panel = Panel::default().with(backdrop);
        assert!(panel.ranges()[0].contains(1000.0));
        let panel = panel.with(Series::new(Mark::Dots, Ink::Hue(0), "", [[10.0, 1.0], [30.0, 2.0]]));
        assert_eq!(panel.ranges()[0], Range::new(9.0, 31.0));
    }

    #[test]
    fn a_histogram_counts_both_ends_of_its_range() {
        let bars = Series::histogram(Ink::Plain, "", [0.0, 0.9, 2.0, 2.1, f64::NAN], Range::new(0.0, 2.0), 2);
        assert_eq!(*bars.points, [[0.5, 2.0], [1.5, 1.0]]);
    }
}
