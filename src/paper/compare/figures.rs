//! The paper's figures of a cloud at each stage.

use super::{Comparison, Element, Stage};
use crate::plot::{Axis, Figure, Ink, Mark, Panel, Series};

/// The a–i and i–e planes, one row a stage. Groups get a colour each, if there are colours enough.
pub fn three_rows(title: &str, comparison: &Comparison) -> Figure {
    let is_coloured = (2..=Ink::HUES).contains(&comparison.groups.len());
    let labels = if is_coloured { comparison.groups.clone() } else { vec![String::new()] };
    let panel = |stage: Stage, [x, y]: [Element; 2]| {
        let dots = |(group, label): (usize, &String)| {
            let members = comparison.objects.iter().filter(|object| !is_coloured || object.group == group);
            let points =
                members.filter_map(|object| Some([object.value(stage, x)?, object.value(stage, y)?]));
            Series::new(Mark::Dots, Ink::Hue(group), label, points)
        };
        labels.iter().enumerate().map(dots).fold(Panel::new(stage.title(), x.axis(), y.axis()), Panel::with)
    };
    rows(title, comparison, [[Element::A, Element::I], [Element::I, Element::E]], panel)
}

/// Of e and i, one row a stage.
pub fn histograms(title: &str, comparison: &Comparison, bins: usize) -> Figure {
    let panel = |stage: Stage, element: Element| {
        let histogram = comparison.histogram(stage, element, bins);
        let width = histogram.edge(1) - histogram.edge(0);
        let bars = histogram
            .counts
            .iter()
            .enumerate()
            .map(|(n, &count)| [histogram.edge(n) + 0.5 * width, count as f64]);
        let series = Series::new(Mark::Bars { width }, Ink::Hue(stage as usize), "", bars);
        Panel::new(stage.title(), element.axis(), Axis::new("objects", "")).with(series)
    };
    rows(title, comparison, [Element::E, Element::I], panel)
}

/// Two columns, each with the same axes from top to bottom.
fn rows<T: Copy>(
    title: &str,
    comparison: &Comparison,
    columns: [T; 2],
    panel: impl Fn(Stage, T) -> Panel,
) -> Figure {
    let mut panels: Vec<_> = comparison
        .stages()
        .into_iter()
        .flat_map(|stage| columns.map(|column| panel(stage, column)))
        .collect();
    (0..2).for_each(|column| Panel::share_axes(panels.iter_mut().skip(column).step_by(2)));
    Figure::new(title, 2, panels)
}
