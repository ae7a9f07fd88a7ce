//! One object's mean and proper elements over time.

use super::life::year;
use crate::jumps::{JumpKind, Residual};
use crate::orbit::Epoch;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Range, Series};
use crate::view_model::{ObjectDetail, PlottedOrbit};

impl ObjectDetail {
    /// Mean against proper i, e and a over time, with the jumps marked.
    pub fn figure(&self) -> Figure {
        let mut panels = vec![self.panel("i", "deg", |o| o.i_deg), self.panel("e", "", |o| o.e)];
        // The model holds a fixed, so there is nothing to see in it.
        panels.extend((!self.modelled).then(|| self.panel("a", "km", |o| o.a_km)));
        Figure::new(if self.modelled { "Modelled future" } else { "History" }, 1, panels)
    }

    /// a over time, above what the model leaves of each change in it. `None` without two sets.
    pub fn jumps_figure(&self) -> Option<Figure> {
        let series = |mark, ink, label, value: fn(&Residual) -> f64| {
            Series::new(mark, ink, label, self.residuals.iter().map(|one| [year(one.epoch), value(one)]))
        };
        let residuals =
            Panel::new("", Axis::new("year", "").with(Extent::All), Axis::new("residual in a", "km"))
                .with(series(Mark::Line, Ink::Backdrop, "threshold", |one| {
                    one.threshold_km.unwrap_or(f64::NAN)
                }))
                .with(series(Mark::Line, Ink::Backdrop, "", |one| -one.threshold_km.unwrap_or(f64::NAN)))
                .with(series(Mark::Dots, Ink::Hue(0), "residual", |one| one.delta_a_km));
        let residual_km = |epoch| Some(self.residuals.iter().find(|one| one.epoch >= epoch)?.delta_a_km);
        let panels = vec![self.panel("a", "km", |o| o.a_km), self.with_jumps(residuals, residual_km)];
        (!self.modelled && !self.residuals.is_empty()).then(|| Figure::new("Jumps", 1, panels))
    }

    fn panel(&self, name: &str, unit: &'static str, element: fn(PlottedOrbit) -> f64) -> Panel {
        let mean = self.mean.iter().map(|(epoch, k)| [year(*epoch), element(k.into())]);
        let (mark, proper): (_, Vec<_>) = match self.newest_proper.filter(|_| self.modelled) {
            Some(level) => (Mark::Line, mean.clone().map(|[x, _]| [x, element((&level).into())]).collect()),
            None => {
                (Mark::Dots, self.proper.iter().map(|(epoch, p)| [year(*epoch), element(p.into())]).collect())
            }
        };
        let panel = Panel::new("", Axis::new("year", "").with(Extent::All), Axis::new(name, unit))
            .with(Series::new(mark, Ink::Hue(1), "mean", mean))
            .with(Series::new(mark, Ink::Hue(0), "proper", proper));
        let after =
            |epoch| self.mean.iter().find(|(known, _)| *known >= epoch).map(|(_, k)| element(k.into()));
        if self.modelled { panel } else { self.with_jumps(panel, after) }
    }

    /// Marks each jump at the first set after it, whose value `at` gives.
    fn with_jumps(&self, mut panel: Panel, at: impl Fn(Epoch) -> Option<f64>) -> Panel {
        for (kind, ink, label) in
            [(JumpKind::Manoeuvre, Ink::Hue(2), "manoeuvre"), (JumpKind::Unexplained, Ink::Plain, "jump")]
        {
            let epochs = self.jumps.iter().filter(|jump| jump.kind == kind).map(|jump| jump.step.after);
            let marks = Series::new(
                Mark::Symbol,
                ink,
                label,
                epochs.filter_map(|epoch| Some([year(epoch), at(epoch)?])),
            );
            panel.series.extend((!marks.points.is_empty()).then_some(marks));
        }
        panel
    }

    /// Of the bulk of the sets, as in the figure: a long history has a few that belong to other objects.
    pub(super) fn steadiness(&self) -> Option<String> {
        let mean = Range::of_bulk(self.mean.iter().map(|(_, mean)| mean.i_deg))?.width();
        let proper = Range::of_bulk(self.proper.iter().map(|(_, proper)| proper.i_deg))?.width();
        let years = self.mean.last()?.0.days_since(self.mean.first()?.0) / DAYS_PER_YEAR;
        Some(format!("in {years:.1} years, mean i ranged over {mean:.3}° and proper i over {proper:.3}°"))
    }
}
