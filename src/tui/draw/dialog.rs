//! Dialogs, over the page.

use super::pen::{Pen, after, line, padded, width, wrap};
use crate::tui::dialog::{Dialog, Menu, Prompt, Text};
use crate::tui::form::Form;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::Style;
use tui_input::Input;
use unicode_width::UnicodeWidthChar;

const FORM_WIDTH: u16 = 72;
const LABEL_WIDTH: u16 = 17;
const TEXT_WIDTH: u16 = 100;

pub fn draw(pen: &mut Pen, dialog: &mut Dialog, body: Rect) {
    match dialog {
        Dialog::Prompt(open) => prompt(pen, open, body),
        Dialog::Menu(open) => menu(pen, open, body),
        Dialog::Form(open) => form(pen, open, body),
        Dialog::Text(open) => text(pen, open, body),
    }
}

/// Gives its inside, less a margin.
fn window(pen: &mut Pen, area: Rect, title: &str, remark: &str, style: Style) -> Rect {
    pen.clear(area);
    let inside = pen.frame(area, title, remark);
    pen.buffer.set_style(area, Style::reset().patch(style));
    pen.clear(inside);
    padded(inside)
}

fn centred(body: Rect, columns: u16, lines: usize) -> Rect {
    body.centered(Length(columns.min(body.width)), Length((lines.min(999) as u16 + 2).min(body.height)))
}

/// The text, scrolled to keep its cursor in sight.
fn input(pen: &mut Pen, area: Rect, input: &Input, secret: bool) {
    let glyphs: Vec<char> = input.value().chars().map(|glyph| if secret { '*' } else { glyph }).collect();
    let (before, rest) = glyphs.split_at(input.cursor().min(glyphs.len()));
    let mut room = usize::from(area.width).saturating_sub(2);
    let fitting = before
        .iter()
        .rev()
        .take_while(|glyph| room.checked_sub(glyph.width().unwrap_or(1)).map(|left| room = left).is_some())
        .count();
    let area = pen.put(area, &String::from_iter(&before[before.len() - fitting..]), Style::new());
    let area = pen.put(area, &rest.first().unwrap_or(&' ').to_string(), pen.theme.selected());
    pen.put(area, &String::from_iter(rest.iter().skip(1)), Style::new());
}

/// An error, or else the remark.
fn footnote(pen: &mut Pen, area: Rect, sections: &[(String, String)]) {
    let lines = wrap(sections, area.width.into(), area.height.into());
    pen.lines(area, &lines, 0..lines.len());
    if sections.iter().any(|(heading, _)| !heading.is_empty()) {
        pen.buffer.set_style(area, pen.theme.bad());
    }
}

fn error_or(error: &Option<String>, remark: &str) -> [(String, String); 1] {
    [error.as_ref().map_or((String::new(), remark.into()), |error| ("!".into(), error.clone()))]
}

/// At the foot of the page, where it hides none of the table that it filters.
fn prompt(pen: &mut Pen, prompt: &Prompt, body: Rect) {
    let note = error_or(&prompt.error, &prompt.remark);
    let height = 3 + (wrap(&note, usize::from(body.width) - 4, 8).len() as u16).min(body.height / 3);
    let inside = window(
        pen,
        Rect { y: body.bottom() - height, height, ..body },
        &prompt.title,
        "",
        pen.theme.accent(),
    );
    input(pen, line(inside, 0), &prompt.input, false);
    footnote(pen, Rect { y: inside.y + 1, height: inside.height - 1, ..inside }, &note);
}

fn menu(pen: &mut Pen, menu: &mut Menu, body: Rect) {
    let title = if menu.search.value().is_empty() {
        menu.title.clone()
    } else {
        format!("{}: {}", menu.title, menu.search.value())
    };
    let area = centred(
        body,
        (menu.width().min(200) as u16).max(width(&menu.title) + 12) + 4,
        menu.height().clamp(1, 20),
    );
    let area = Rect { height: area.height.min(menu.shown().len().clamp(1, 20) as u16 + 2), ..area };
    let inside = window(pen, area, &title, "", pen.theme.accent());
    let places = menu.cursor.window(menu.shown().len(), inside.height.into());
    let shown = menu.shown();
    if shown.is_empty() {
        pen.message(inside, "Nothing matches.");
    }
    for (n, place) in places.enumerate() {
        pen.put(line(inside, n), &shown[place].0, Style::new());
        if place == menu.cursor.at {
            pen.buffer.set_style(line(inside, n), pen.theme.selected());
        }
    }
}

fn form(pen: &mut Pen, form: &Form, body: Rect) {
    const FOOT: u16 = 2;
    let inside = window(
        pen,
        centred(body, FORM_WIDTH, form.blanks.len() + usize::from(FOOT) + 1),
        form.title,
        "",
        pen.theme.accent(),
    );
    let room = usize::from(inside.height - FOOT);
    let current = form.shown().position(|blank| blank.label == form.current).unwrap_or(0);
    for (n, blank) in form.shown().skip((current + 1).saturating_sub(room)).take(room).enumerate() {
        let (row, is_current) = (line(inside, n), blank.label == form.current);
        let (field, value) = (after(row, LABEL_WIDTH), blank.input.value());
        pen.put(row, blank.label, if is_current { pen.theme.accent() } else { Style::new() });
        let shown = match blank.options.is_empty() {
            true if blank.secret => "*".repeat(value.chars().count()),
            true => value.into(),
            false => format!("‹ {value} ›"),
        };
        if is_current && blank.options.is_empty() && (!form.replacing || value.is_empty()) {
            input(pen, field, &blank.input, blank.secret);
        } else {
            pen.put(field, &shown, if is_current { pen.theme.selected() } else { Style::new() });
        }
        if value.is_empty() && !blank.default.is_empty() {
            pen.put(
                after(field, if is_current { 2 } else { 0 }),
                &format!("({})", blank.default),
                pen.theme.faint(),
            );
        }
        if is_current {
            footnote(
                pen,
                Rect { y: inside.bottom() - FOOT, height: FOOT, ..inside },
                &error_or(&form.error, blank.remark),
            );
        }
    }
}

fn text(pen: &mut Pen, text: &mut Text, body: Rect) {
    let columns = TEXT_WIDTH.min(body.width);
    let lines = wrap(&text.sections, usize::from(columns) - 4, usize::MAX);
    let area = centred(body, columns, lines.len().max(1));
    let shown = text.cursor.page(lines.len(), usize::from(area.height) - 2);
    let remark = if shown.len() < lines.len() {
        format!("{} of {} lines", shown.end, lines.len())
    } else {
        String::new()
    };
    let inside = window(
        pen,
        area,
        &text.title,
        &remark,
        if text.is_error { pen.theme.bad() } else { pen.theme.accent() },
    );
    pen.lines(inside, &lines, shown);
}
