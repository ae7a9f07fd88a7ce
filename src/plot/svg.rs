//! Figures as self-contained SVG.

use super::{Figure, Ink, Mark, Panel, Point, Range, Series};
use crate::text::harmless;
use std::collections::HashSet;
use std::fmt::{self, Write};

/// A panel's whole size, and the corner and size of its plotting area, in pixels.
const PANEL: Point = [460.0, 340.0];
const CORNER: Point = [70.0, 44.0];
const AREA: Point = [372.0, 250.0];
const TITLE_HEIGHT: f64 = 32.0;

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const HUES: [&str; Ink::HUES] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];
/// Relative paths about a point: disc, triangle, square, inverted triangle and small diamond.
const SHAPES: [&str; Ink::HUES] = [
    "m-1.8 0a1.8 1.8 0 1 0 3.6 0a1.8 1.8 0 1 0-3.6 0",
    "m0-2.5l2.3 4h-4.6z",
    "m-1.6-1.6h3.2v3.2h-3.2z",
    "m0 2.5l2.3-4h-4.6z",
    "m0-2.4l2.4 2.4-2.4 2.4-2.4-2.4z",
];
const DASHES: [&str; Ink::HUES] = ["none", "7 3", "2 2", "9 3 2 3", "4 4"];

/// Text as the content of an XML or HTML element or attribute.
pub fn escape(text: &str) -> String {
    let replacements = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    replacements.iter().fold(harmless(text).into_owned(), |text, (from, to)| text.replace(*from, to))
}

impl Figure {
    /// On white, with no ids or style sheet, so that several can share an HTML page.
    pub fn svg(&self) -> String {
        fmt::from_fn(|out| self.write_svg(out)).to_string()
    }

    fn write_svg(&self, out: &mut impl Write) -> fmt::Result {
        let (columns, rows) = self.grid();
        let top = if self.title.is_empty() { 0.0 } else { TITLE_HEIGHT };
        let (width, height) = (columns as f64 * PANEL[0], top + rows as f64 * PANEL[1]);
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="12" fill="#222">"##
        )?;
        writeln!(
            out,
            r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#,
            escape(&self.title)
        )?;
        // A bold letter is at most about 0.66 of the font's size wide.
        let size = (width / (0.66 * self.title.chars().count() as f64)).min(15.0);
        text(
            out,
            [width / 2.0, 22.0],
            &format!(r#"text-anchor="middle" font-size="{size:.1}" font-weight="bold""#),
            &self.title,
        )?;
        for (n, panel) in self.panels.iter().enumerate() {
            let (x, y) = ((n % columns) as f64 * PANEL[0], top + (n / columns) as f64 * PANEL[1]);
            writeln!(out, r#"<g transform="translate({} {})">"#, x + CORNER[0], y + CORNER[1])?;
            write_panel(out, panel)?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }
}

fn text(out: &mut impl Write, [x, y]: Point, attributes: &str, content: &str) -> fmt::Result {
    if content.is_empty() {
        return Ok(());
    }
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape(content))
}

fn pixel([x, y]: [Range; 2], point: Point) -> Point {
    [x.share(point[0]) * AREA[0], (1.0 - y.share(point[1])) * AREA[1]]
}

fn write_panel(out: &mut impl Write, panel: &Panel) -> fmt::Result {
    let ([width, height], ranges) = (AREA, panel.ranges());
    let (middle, mut grid) = (r#"text-anchor="middle""#, String::new());
    for (value, label) in ranges[0].ticks(7) {
        let [x, _] = pixel(ranges, [value, 0.0]);
        write!(grid, "M{x:.1} 0V{height}")?;
        text(out, [x, height + 16.0], middle, &label)?;
    }
    for (value, label) in ranges[1].ticks(7) {
        let [_, y] = pixel(ranges, [0.0, value]);
        write!(grid, "M0 {y:.1}H{width}")?;
        text(out, [-6.0, y + 4.0], r#"text-anchor="end""#, &label)?;
    }
    writeln!(out, r##"<path d="{grid}" stroke="#e8e8e8"/>"##)?;
    text(out, [width / 2.0, height + 35.0], middle, &panel.x.caption())?;
    text(out, [-height / 2.0, -56.0], r#"text-anchor="middle" transform="rotate(-90)""#, &panel.y.caption())?;
    let title_y = if panel.legend().next().is_some() { -25.0 } else { -9.0 };
    text(out, [0.0, title_y], r#"font-size="13" font-weight="bold""#, &panel.title)?;
    if let count @ 1.. = panel.outside(ranges) {
        let attributes = r##"text-anchor="end" font-size="10" fill="#666""##;
        text(out, [width, height + 35.0], attributes, &format!("{count} outside"))?;
    }

    // A legend that is too long for its panel shrinks.
    let entry_width = |series: &Series| 26.0 + 6.6 * series.label.chars().count() as f64;
    let scale = (width / panel.legend().map(entry_width).sum::<f64>().max(1.0)).min(1.0);
    writeln!(out, r#"<g transform="scale({scale:.3})">"#)?;
    let mut x = 0.0;
    for series in panel.legend() {
        let (sample, mark) = match series.mark {
            Mark::Line => (vec![[x, -11.0], [x + 16.0, -11.0]], Mark::Line),
            Mark::Bars { .. } => (vec![[x + 9.0, -11.0]], Mark::Dots),
            mark => (vec![[x + 9.0, -11.0]], mark),
        };
        write_marks(out, mark, series.ink, sample.into_iter())?;
        text(out, [x + 19.0, -7.0], r#"font-size="11""#, &series.label)?;
        x += entry_width(series);
    }
    writeln!(out, "</g>")?;

    // An inner svg element clips what it holds.
    writeln!(out, r#"<svg width="{width}" height="{height}">"#)?;
    panel.series.iter().try_for_each(|series| write_series(out, series, ranges))?;
    writeln!(out, r##"</svg><rect width="{width}" height="{height}" fill="none" stroke="#666"/>"##)
}

fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Backdrop => "#b8b8b8",
        Ink::Plain => "#222",
        Ink::Hue(n) => HUES[n % Ink::HUES],
    }
}

fn write_series(out: &mut impl Write, series: &Series, ranges: [Range; 2]) -> fmt::Result {
    let pixels = series.points.iter().map(|&point| pixel(ranges, point));
    match series.mark {
        Mark::Line => write_marks(out, Mark::Line, series.ink, pixels),
        Mark::Label => pixels.filter(|[x, y]| (x + y).is_finite()).try_for_each(|[x, y]| {
            // A halo first, since not every viewer knows `paint-order`.
            [r#"font-size="11" stroke="white" stroke-width="3""#, r#"font-size="11""#]
                .into_iter()
                .try_for_each(|attributes| text(out, [x + 2.0, y + 4.0], attributes, &series.label))
        }),
        Mark::Dots | Mark::Symbol => {
            // One mark a pixel keeps the file small however large the catalogue.
            let mut taken = HashSet::new();
            let inside = pixels.filter(|[x, y]| (0.0..=AREA[0]).contains(x) && (0.0..=AREA[1]).contains(y));
            write_marks(
                out,
                series.mark,
                series.ink,
                inside.filter(|&[x, y]| taken.insert((x as u16, y as u16))),
            )
        }
        Mark::Bars { width } => {
            let (width, [_, base]) = (width / ranges[0].width() * AREA[0], pixel(ranges, [0.0, 0.0]));
            write!(out, r#"<path fill="{0}" stroke="{0}" fill-opacity="0.4" d=""#, colour(series.ink))?;
            for [x, y] in pixels.filter(|&[x, y]| x.is_finite() && y < base) {
                write!(out, "M{:.1} {base:.1}V{y:.1}h{width:.1}V{base:.1}z", x - width / 2.0)?;
            }
            writeln!(out, r#""/>"#)
        }
    }
}

fn write_marks(
    out: &mut impl Write,
    mark: Mark,
    ink: Ink,
    pixels: impl Iterator<Item = Point>,
) -> fmt::Result {
    let hue = if let Ink::Hue(n) = ink { n % Ink::HUES } else { 0 };
    let (colour, dashes) = (colour(ink), DASHES[hue]);
    let (paint, shape) = match (mark, ink) {
        (Mark::Line, _) => {
            (format!(r#"fill="none" stroke="{colour}" stroke-width="1.5" stroke-dasharray="{dashes}""#), "")
        }
        (Mark::Symbol, _) => {
            (format!(r#"fill="{colour}" stroke="white""#), "m0-6.5l6.5 6.5-6.5 6.5-6.5-6.5z")
        }
        (_, Ink::Backdrop) => (format!(r#"fill="{colour}""#), "m-1-1h2v2h-2z"),
        _ => (format!(r#"fill="{colour}" fill-opacity="0.85""#), SHAPES[hue]),
    };
    write!(out, r#"<path {paint} d=""#)?;
    let mut joined = false;
    for [x, y] in pixels {
        let finite = (x + y).is_finite();
        if finite {
            write!(out, "{}{x:.1} {y:.1}{shape}", if joined { 'L' } else { 'M' })?;
        }
        joined = finite && mark == Mark::Line;
    }
    writeln!(out, r#""/>"#)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::Axis;
    use quick_xml::events::Event;

    #[test]
    fn text_stays_text_and_the_file_is_well_formed() {
        let hostile = "</text><script>&\"\x1b";
        let points = [[0.0, 1.0], [f64::NAN, 2.0], [1.0, 3.0]];
        let marks = [Mark::Dots, Mark::Line, Mark::Symbol, Mark::Label, Mark::Bars { width: 1.0 }];
        let series = marks.map(|mark| Series::new(mark, Ink::Hue(6), hostile, points)).into();
        let panel = Panel { series, ..Panel::new(hostile, Axis::new(hostile, "km"), Axis::new(hostile, "")) };
        let svg = Figure::new(hostile, 2, vec![panel; 3]).svg();
        assert!(!svg.contains("<script") && !svg.contains("NaN") && !svg.contains('\x1b'));
        assert!(svg.contains(r#"width="920" height="712""#));
        let mut reader = quick_xml::Reader::from_str(&svg);
        while reader.read_event().unwrap() != Event::Eof {}
    }

    #[test]
    fn coincident_points_are_written_once() {
        let crowd = Series::new(Mark::Dots, Ink::Backdrop, "", (0..50_000).map(|n| [f64::from(n % 2); 2]));
        assert!(Figure::new("", 1, vec![Panel::default().with(crowd)]).svg().len() < 4000);
    }
}
