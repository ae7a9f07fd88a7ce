//! Charts, with the selected object and the cursor laid over them so that moving those bins nothing again.

use super::pen::{Pen, line, padded};
use crate::orbit::ObjectId;
use crate::plot::{Canvas, Marker, Point, Range};
use crate::text::counted;
use crate::tui::app::App;
use crate::tui::chart::Chart;
use crate::view_model::{Analysis, RewoundFamily};
use ratatui::layout::Rect;
use ratatui::style::Style;

/// Gives the inside of its frame.
pub fn framed(pen: &mut Pen, chart: &mut Chart, title: &str, area: Rect, marker: Marker) -> Rect {
    let inside = pen.frame(area, title, "");
    pen.cells(inside, chart.cells(inside, marker, None));
    inside
}

pub fn mark(
    pen: &mut Pen,
    chart: &Chart,
    analysis: &Analysis,
    rewound: Option<&RewoundFamily>,
    id: Option<ObjectId>,
) {
    let (Some(canvas), Some(view), Some(id)) = (chart.canvas(), chart.view(), id) else { return };
    for (x, y) in view.points_of(analysis, rewound, id).iter().filter_map(|&point| canvas.cell(point)) {
        pen.put(Rect::new(x as u16, y as u16, 1, 1), "◉", Style::reset().patch(pen.theme.notable()));
    }
}

pub fn page(pen: &mut Pen, app: &mut App, area: Rect) {
    let (plotter, analysis) = (&mut app.plotter, &app.analysis);
    let remark = match plotter.zoom {
        _ if plotter.is_waiting(analysis) && plotter.date(analysis) > analysis.sky.date => "forecasting…",
        _ if plotter.is_waiting(analysis) => "rewinding…",
        Some(_) => "zoomed",
        None => "",
    };
    let inside = pen.frame(area, &plotter.chart.figure.title, remark);
    if analysis.sky.entries.is_empty() {
        return pen.message(inside, "There is nothing to plot yet.");
    }
    pen.cells(inside, plotter.chart.cells(inside, app.config.marker, plotter.zoom));
    mark(pen, &plotter.chart, analysis, plotter.shown_past(analysis), plotter.marked);

    let named = plotter.marked.filter(|_| plotter.chart.canvas().is_some()).map(|id| {
        let family = analysis.sky.row(id).and_then(|row| analysis.family_of(row));
        format!(
            "◉ {}{}",
            analysis.sky.title(id),
            family.map(|family| format!(", in F{}", family.id())).unwrap_or_default()
        )
    });
    let mut caption =
        named.or(plotter.shown_past(analysis).and_then(RewoundFamily::remark)).unwrap_or_default();
    if let (Some(pick), Some(canvas)) = (plotter.pick, plotter.chart.canvas()) {
        cursor(pen, &canvas, pick.at, pick.corner);
        let [x, y] = [0, 1].map(|n| format!("{:.*}", decimals(canvas.ranges[n]), pick.at[n]));
        let what = if plotter.has_box() {
            format!("{} in the box", counted(plotter.boxed.len(), "object"))
        } else {
            caption
        };
        caption = format!("{x}, {y} · {what}");
    }
    if !caption.is_empty() && app.notice.is_none() {
        pen.put(padded(line(area, usize::from(area.height) - 1)), &format!(" {caption} "), Style::reset());
    }
}

/// Enough to tell neighbouring cells apart.
fn decimals(range: Range) -> usize {
    (2.5 - range.width().log10()).clamp(0.0, 9.0) as usize
}

fn cursor(pen: &mut Pen, canvas: &Canvas, at: Point, corner: Option<Point>) {
    let cell = |point: Point| {
        canvas.cell([0, 1].map(|n| point[n].clamp(canvas.ranges[n].low, canvas.ranges[n].high)))
    };
    let (Some(at), Some(corner)) = (cell(at), cell(corner.unwrap_or(at))) else { return };
    let [at, corner] = [at, corner].map(|(x, y)| Rect::new(x as u16, y as u16, 1, 1));
    pen.buffer.set_style(at.union(corner), Style::reset().patch(pen.theme.selected()));
    pen.put(at, "┼", Style::reset().patch(pen.theme.selected()));
}
