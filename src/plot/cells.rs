//! Figures as a grid of characters.

use super::{Figure, Ink, Mark, Panel, Point, Range, Series};
use crate::orbit::word_enum;
use crate::text::harmless;
use unicode_width::UnicodeWidthChar;

word_enum! {
    /// The characters that points are drawn with.
    Marker {
        /// Two by four dots a cell.
        Braille = "braille",
        /// Two by two.
        Block = "block",
        /// One, and nothing but ASCII in the axes either.
        Ascii = "ascii",
    }
}

const COLUMNS_A_CELL: usize = 2;
const ROWS_A_CELL: usize = 4;
/// Unicode's bit for each dot of a braille cell, by row and column.
const BRAILLE_BITS: [[u8; COLUMNS_A_CELL]; ROWS_A_CELL] = [[1, 8], [2, 16], [4, 32], [64, 128]];

impl Marker {
    fn glyph(self, dots: u8, series: &Series) -> char {
        const QUADRANTS: [char; 16] =
            [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
        match (self, series.mark, series.ink) {
            (Self::Ascii, Mark::Symbol, Ink::Plain) => '@',
            (Self::Ascii, Mark::Symbol, _) => 'O',
            (_, Mark::Symbol, Ink::Plain) => '◆',
            (_, Mark::Symbol, _) => '◉',
            (Self::Ascii, _, Ink::Backdrop) => '.',
            (Self::Ascii, _, Ink::Plain) => '-',
            (Self::Ascii, _, Ink::Hue(n)) => ['*', 'o', 'x', '+', '#'][n % Ink::HUES],
            (Self::Block, ..) => {
                let quadrants = [0x03, 0x18, 0x44, 0xa0].iter().enumerate();
                QUADRANTS[quadrants.map(|(n, mask)| usize::from(dots & mask != 0) << n).sum::<usize>()]
            }
            (Self::Braille, ..) => char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' '),
        }
    }
}

/// Where a panel's points went.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Canvas {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
    pub ranges: [Range; 2],
}

impl Canvas {
    /// From a point to its dot's column and row, counted from the top left, which may be off the canvas.
    fn to_dots(self) -> impl Fn(Point) -> Point {
        let [x, y] = self.ranges;
        // Just short of the full size, so that the range's far end is in the last dot.
        let across = ((self.width * COLUMNS_A_CELL) as f64 - 1e-6) / x.width();
        let down = ((self.height * ROWS_A_CELL) as f64 - 1e-6) / y.width();
        move |point| [(point[0] - x.low) * across, (y.high - point[1]) * down]
    }

    /// The figure's column and row in which a point is drawn.
    pub fn cell(&self, point: Point) -> Option<(usize, usize)> {
        let [column, row] = self.to_dots()(point);
        (self.ranges[0].contains(point[0]) && self.ranges[1].contains(point[1]))
            .then(|| (self.left + column as usize / COLUMNS_A_CELL, self.top + row as usize / ROWS_A_CELL))
    }

    /// The middle of one of the figure's cells, if it is on this canvas.
    pub fn point(&self, column: usize, row: usize) -> Option<Point> {
        let (column, row) = (column.checked_sub(self.left)?, row.checked_sub(self.top)?);
        (column < self.width && row < self.height).then(|| {
            let [x, y] = self.ranges;
            [
                x.at((column as f64 + 0.5) / self.width as f64),
                y.at(1.0 - (row as f64 + 0.5) / self.height as f64),
            ]
        })
    }

    /// The braille bits that a series sets in each cell.
    fn bin(&self, series: &Series) -> Vec<u8> {
        let (columns, rows) = ((self.width * COLUMNS_A_CELL) as f64, (self.height * ROWS_A_CELL) as f64);
        let (mut bits, dot) = (vec![0; self.width * self.height], self.to_dots());
        let mut set = |[column, row]: Point| {
            if (0.0..columns).contains(&column) && (0.0..rows).contains(&row) {
                let (column, row) = (column as u32 as usize, row as u32 as usize);
                bits[row / ROWS_A_CELL * self.width + column / COLUMNS_A_CELL] |=
                    BRAILLE_BITS[row % ROWS_A_CELL][column % COLUMNS_A_CELL];
            }
        };
        let floor = if matches!(series.mark, Mark::Bars { .. }) { 0.0 } else { f64::NEG_INFINITY };
        series.points.iter().filter(|point| point[1] > floor).for_each(|&point| set(dot(point)));
        match series.mark {
            Mark::Dots | Mark::Symbol | Mark::Label => {}
            Mark::Line => {
                for pair in series.points.windows(2) {
                    let ([x, y], [u, v]) = (dot(pair[0]), dot(pair[1]));
                    // Bounded, since a zoomed segment can be millions of dots long.
                    let steps = (u - x).abs().max((v - y).abs()).ceil().min(4.0 * (columns + rows));
                    for share in (1..steps as usize).map(|step| step as f64 / steps) {
                        set([x + (u - x) * share, y + (v - y) * share]);
                    }
                }
            }
            Mark::Bars { width } => {
                for &[x, y] in series.points.iter().filter(|bar| bar[1] > 0.0) {
                    let ([left, top], [right, bottom]) =
                        (dot([x - width / 2.0, y]), dot([x + width / 2.0, 0.0]));
                    for column in left.round() as usize..right.round().min(columns) as usize {
                        for row in top as usize..=bottom.min(rows) as usize {
                            set([column as f64, row as f64]);
                        }
                    }
                }
            }
        }
        bits
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cell {
    pub glyph: char,
    /// `None` for axes and their labels.
    pub ink: Option<Ink>,
}

/// A figure binned for one size. Every glyph is one column wide.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cells {
    width: usize,
    cells: Vec<Cell>,
    /// One for each panel that had room.
    pub canvases: Vec<Canvas>,
}

impl Cells {
    /// Draws the panels; the figure's own title is left to the caller.
    pub fn new(figure: &Figure, width: usize, height: usize, marker: Marker) -> Self {
        let cells = vec![Cell { glyph: ' ', ink: None }; width * height];
        let mut drawn = Self { width, cells, canvases: Vec::new() };
        let (columns, rows) = figure.grid();
        let size = ((width + 1) / columns, height / rows);
        for (n, panel) in figure.panels.iter().enumerate() {
            let corner = (n % columns * size.0, n / columns * size.1);
            drawn.panel(panel, corner, (size.0.saturating_sub(1), size.1), marker);
        }
        drawn
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.width.max(1))
    }

    /// Writes from a column up to, but not including, `end`. Returns the column after the text.
    fn write(&mut self, (column, row): (usize, usize), end: usize, text: &str, ink: Option<Ink>) -> usize {
        let mut next = column;
        for (column, glyph) in (column..end).zip(harmless(text).chars()) {
            let glyph = if glyph.width() == Some(1) { glyph } else { '?' };
            self.cells[row * self.width + column] = Cell { glyph, ink };
            next = column + 1;
        }
        next
    }

    /// A heading, the canvas with its y labels, the x axis, and its labels.
    fn panel(
        &mut self,
        panel: &Panel,
        (left, top): (usize, usize),
        (width, height): (usize, usize),
        marker: Marker,
    ) {
        let ranges = panel.ranges();
        let rows = height.saturating_sub(3);
        let y_ticks = ranges[1].ticks((rows / 2).clamp(2, 8));
        let gutter = y_ticks.iter().map(|(_, label)| label.len() + 1).max().unwrap_or(1);
        if rows == 0 || width < gutter + 4 {
            return;
        }
        let canvas =
            Canvas { left: left + gutter, top: top + 1, width: width - gutter, height: rows, ranges };
        let (end, axis_row) = (left + width, canvas.top + rows);
        let [upright, y_tick, corner, level, x_tick] = if marker == Marker::Ascii {
            ["|", "+", "+", "-", "+"]
        } else {
            ["│", "┤", "└", "─", "┬"]
        };

        for row in canvas.top..axis_row {
            self.write((canvas.left - 1, row), end, upright, None);
        }
        for (value, label) in &y_ticks {
            if let Some((_, row)) = canvas.cell([ranges[0].low, value.clamp(ranges[1].low, ranges[1].high)]) {
                self.write((left, row), end, &format!("{label:>0$}{y_tick}", gutter - 1), None);
            }
        }
        self.write(
            (canvas.left - 1, axis_row),
            end,
            &format!("{corner}{}", level.repeat(canvas.width)),
            None,
        );
        let caption = format!(" {}", panel.x.caption());
        let caption_left = end.saturating_sub(caption.chars().count()).max(canvas.left);
        let mut free = left;
        for (value, label) in ranges[0].ticks((canvas.width / 9).clamp(2, 10)) {
            let Some((column, _)) = canvas.cell([value.clamp(ranges[0].low, ranges[0].high), ranges[1].low])
            else {
                continue;
            };
            let start = column.saturating_sub(label.len() / 2);
            self.write((column, axis_row), end, x_tick, None);
            if start >= free && start + label.len() <= end {
                free = self.write((start, axis_row + 1), end, &label, None) + 1;
            }
        }
        // Beside the labels if there is room, and otherwise on the axis itself.
        self.write((caption_left, axis_row + usize::from(caption_left + 1 >= free)), end, &caption, None);

        self.heading(panel, (left, top), end, ranges, marker);
        for series in &panel.series {
            if series.mark == Mark::Label {
                for cell in series.points.iter().filter_map(|&point| canvas.cell(point)) {
                    let start = cell.0.min(end.saturating_sub(series.label.chars().count())).max(canvas.left);
                    self.write((start, cell.1), end, &series.label, Some(series.ink));
                }
                continue;
            }
            // One dot a cell keeps a dense backdrop from drowning the subject where nothing can be dimmed.
            let thinned =
                series.ink == Ink::Backdrop && series.mark != Mark::Line && panel.legend().next().is_some();
            for (n, dots) in canvas.bin(series).into_iter().enumerate().filter(|&(_, dots)| dots != 0) {
                let at = (canvas.top + n / canvas.width) * self.width + canvas.left + n % canvas.width;
                let dots = if thinned { 1 << dots.trailing_zeros() } else { dots };
                self.cells[at] = Cell { glyph: marker.glyph(dots, series), ink: Some(series.ink) };
            }
        }
        self.canvases.push(canvas);
    }

    /// The y axis' caption and the title, then as much of the legend as fits, topmost series first.
    fn heading(
        &mut self,
        panel: &Panel,
        (left, row): (usize, usize),
        end: usize,
        ranges: [Range; 2],
        marker: Marker,
    ) {
        let mut column = self.write((left, row), end, &panel.y.caption(), None);
        if !panel.title.is_empty() {
            column = self.write((column + 2, row), end, &panel.title, Some(Ink::Plain));
        }
        let entry =
            |series: &Series| (format!("{} {}", marker.glyph(0x36, series), series.label), Some(series.ink));
        let mut entries: Vec<_> = panel.legend().map(entry).collect();
        entries.reverse();
        match panel.outside(ranges) {
            0 => {}
            count => entries.push((format!("{count} outside"), None)),
        }
        for (text, ink) in entries {
            if column + 2 + text.chars().count() <= end {
                column = self.write((column + 2, row), end, &text, ink);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::Axis;

    fn lines(cells: &Cells) -> Vec<String> {
        cells.rows().map(|row| row.iter().map(|cell| cell.glyph).collect()).collect()
    }

    fn figure(series: Vec<Series>) -> Figure {
        let mut panel = Panel { series, ..Panel::new("", Axis::new("a", "km"), Axis::new("e", "")) };
        panel.fix([Range::new(0.0, 10.0), Range::new(0.0, 1.0)]);
        Figure::new("", 1, vec![panel])
    }

    #[test]
    fn corners_land_in_the_corner_dots() {
        let dots = Series::new(Mark::Dots, Ink::Hue(0), "F1", [[0.0, 0.0], [10.0, 1.0], [11.0, 0.0]]);
        let expected = [
            "e  ⠶ F1  1 outside      ",
            "1.0┤                   ⠈",
            "0.5┤                    ",
            "0.0┤⡀                   ",
            "   └┬────────┬─── a (km)",
            "    0        5        10",
        ];
        assert_eq!(lines(&Cells::new(&figure(vec![dots]), 24, 6, Marker::Braille)), expected);
    }

    #[test]
    fn the_last_series_wins_a_cell_outright() {
        let under = Series::new(Mark::Dots, Ink::Backdrop, "", [[0.3, 0.1]]);
        let over = Series::new(Mark::Dots, Ink::Hue(1), "", [[0.0, 0.0]]);
        let cells = Cells::new(&figure(vec![under, over]), 24, 6, Marker::Braille);
        assert_eq!(cells.rows().nth(3).unwrap()[4], Cell { glyph: '⡀', ink: Some(Ink::Hue(1)) });
        let canvas = cells.canvases[0];
        assert_eq!(canvas.cell(canvas.point(9, 2).unwrap()), Some((9, 2)));
    }

    #[test]
    fn every_mark_is_ascii_on_request_at_any_size() {
        let points = [[1.0, 0.5], [f64::NAN, 0.0], [-1e30, 1e30], [9.0, 0.9]];
        let marks = [Mark::Dots, Mark::Line, Mark::Bars { width: 2.0 }, Mark::Symbol, Mark::Label];
        let figure = figure(marks.map(|mark| Series::new(mark, Ink::Hue(7), "\u{4e16}", points)).into());
        for (width, height) in (0..30).flat_map(|width| (0..8).map(move |height| (width, height))) {
            assert!(lines(&Cells::new(&figure, width, height, Marker::Ascii)).concat().is_ascii());
        }
    }
}
