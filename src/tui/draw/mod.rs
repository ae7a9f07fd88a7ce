//! From the state to a frame.

mod answer;
mod bars;
mod dialog;
mod pages;
mod pen;
mod plot;
mod table;

pub use table::MARKS;

use super::app::{App, Page, Targets};
use super::screen::rendition;
use super::theme::Theme;
use crate::plot::{Cells, Marker};
use pen::Pen;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

const SMALLEST: (u16, u16) = (60, 16);

pub fn draw(app: &mut App, area: Rect) -> Buffer {
    let pen = &mut Pen { buffer: Buffer::empty(area), theme: app.config.theme };
    app.targets = Targets::default();
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let (width, height) = SMALLEST;
        pen.message(
            area,
            &format!(
                "Please enlarge the window: orbkin needs {width}x{height}, and has {}x{}.",
                area.width, area.height
            ),
        );
    } else {
        let hints = bars::hints(app);
        let heights =
            [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(bars::lines_for(&hints, area))];
        let [top, body, bottom] = Layout::vertical(heights).areas(area);
        bars::tabs(pen, app, top);
        match app.page {
            _ if app.is_at_start() => pages::start(pen, app, body),
            Page::Families | Page::Members | Page::Objects => pages::listing(pen, app, body),
            Page::Object(id) => pages::object(pen, app, id, body),
            Page::Plot => plot::page(pen, app, body),
            Page::Simulate => pages::simulation(pen, app, body),
            Page::Jobs => pages::jobs(pen, app, body),
            Page::Jumps | Page::Hazard => answer::page(pen, app, body),
        }
        bars::status(pen, app, pen::line(body, usize::from(body.height) - 1));
        match &mut app.dialog {
            Some(open) => {
                dialog::draw(pen, open, body);
                bars::keys(
                    pen,
                    &open.hints().iter().map(|&(key, hint)| (key.into(), hint)).collect::<Vec<_>>(),
                    2,
                    bottom,
                );
            }
            None => bars::keys(pen, &hints, bars::ALWAYS_SHOWN, bottom),
        }
    }
    if app.config.marker == Marker::Ascii {
        pen.buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()).for_each(|cell| {
            cell.set_char(ascii(cell.symbol()));
        });
    }
    std::mem::take(&mut pen.buffer)
}

fn ascii(symbol: &str) -> char {
    match symbol {
        "─" | "░" => '-',
        "│" => '|',
        "┌" | "┐" | "└" | "┘" | "┼" => '+',
        "▓" => '#',
        "⚑" => '*',
        "✓" | "▼" => 'v',
        "✗" => 'x',
        "▲" => '^',
        "‹" => '<',
        "›" => '>',
        "◉" => 'O',
        "°" => 'd',
        "±" | "…" => '~',
        "·" => '.',
        "≠" => '/',
        "²" => '2',
        "³" => '3',
        "⁹" => '9',
        "×" => 'x',
        _ => '?',
    }
}

/// A figure's lines for printing, with colours if the theme is given.
pub fn coloured(cells: &Cells, theme: Option<Theme>) -> String {
    let mut text = String::new();
    for row in cells.rows() {
        let row = &row[..row.iter().rposition(|cell| cell.glyph != ' ').map_or(0, |last| last + 1)];
        for run in row.chunk_by(|one, other| one.ink == other.ink) {
            let glyphs: String = run.iter().map(|cell| cell.glyph).collect();
            match theme.filter(|_| run[0].ink.is_some()).map(|theme| theme.ink(run[0].ink)) {
                Some(style) => {
                    text += &format!(
                        "{}{glyphs}\x1b[0m",
                        rendition(style.fg.unwrap_or_default(), style.add_modifier)
                    )
                }
                None => text += &glyphs,
            }
        }
        text.push('\n');
    }
    text
}
