//! One object's mean and proper elements over time.

use super::life::year;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Range, Series};
use crate::view_model::{ObjectDetail, PlottedOrbit};

impl ObjectDetail {
    /// Mean against proper i, e and a over time.
    pub fn figure(&self) -> Figure {
        let panel = |name, unit, element: fn(PlottedOrbit) -> f64| {
            let mean = self.mean.iter().map(|(epoch, k)| [year(*epoch), element(k.into())]);
            let (mark, proper): (_, Vec<_>) = match self.newest_proper.filter(|_| self.modelled) {
                Some(level) => {
                    (Mark::Line, mean.clone().map(|[x, _]| [x, element((&level).into())]).collect())
                }
                None => (
                    Mark::Dots,
                    self.proper.iter().map(|(epoch, p)| [year(*epoch), element(p.into())]).collect(),
                ),
            };
            Panel::new("", Axis::new("year", "").with(Extent::All), Axis::new(name, unit))
                .with(Series::new(mark, Ink::Hue(1), "mean", mean))
                .with(Series::new(mark, Ink::Hue(0), "proper", proper))
        };
        let mut panels = vec![panel("i", "deg", |o| o.i_deg), panel("e", "", |o| o.e)];
        // The model holds a fixed, so there is nothing to see in it.
        panels.extend((!self.modelled).then(|| panel("a", "km", |o| o.a_km)));
        Figure::new(if self.modelled { "Modelled future" } else { "History" }, 1, panels)
    }

    /// Of the bulk of the sets, as in the figure: a long history has a few that belong to other objects.
    pub(super) fn steadiness(&self) -> Option<String> {
        let mean = Range::of_bulk(self.mean.iter().map(|(_, mean)| mean.i_deg))?.width();
        let proper = Range::of_bulk(self.proper.iter().map(|(_, proper)| proper.i_deg))?.width();
        let years = self.mean.last()?.0.days_since(self.mean.first()?.0) / DAYS_PER_YEAR;
        Some(format!("in {years:.1} years, mean i ranged over {mean:.3}° and proper i over {proper:.3}°"))
    }
}
