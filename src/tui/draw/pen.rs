//! Text, frames and figures on a buffer. All text passes through here, and is made harmless.

use crate::plot::Cells;
use crate::text::harmless;
use crate::tui::theme::Theme;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::{Block, Clear, Widget};
use std::ops::Range;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// In less width than this, text runs on from its heading rather than hang beside it.
const NARROWEST_HANGING: usize = 52;

pub struct Pen {
    pub buffer: Buffer,
    pub theme: Theme,
}

/// A line of wrapped text, with the heading if it is its section's first.
pub struct Line<'a> {
    heading: &'a str,
    indent: usize,
    text: String,
}

pub fn width(text: &str) -> u16 {
    text.width().min(10_000) as u16
}

/// The nth line of an area: empty if it has none.
pub fn line(area: Rect, n: usize) -> Rect {
    if n < area.height.into() { Rect { y: area.y + n as u16, height: 1, ..area } } else { Rect::ZERO }
}

/// The area without its first columns.
pub fn after(area: Rect, columns: u16) -> Rect {
    let columns = columns.min(area.width);
    Rect { x: area.x + columns, width: area.width - columns, ..area }
}

/// The area with a margin of one column on each side.
pub fn padded(area: Rect) -> Rect {
    Rect { width: area.width.saturating_sub(2), ..after(area, 1) }
}

impl Pen {
    /// Writes on the area's first line, with an ellipsis if it must cut. Gives what is left of the line.
    pub fn put(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return area;
        }
        let text = harmless(text);
        let cut = width(&text) > area.width;
        let (end, _) =
            self.buffer.set_stringn(area.x, area.y, &text, usize::from(area.width - u16::from(cut)), style);
        if cut {
            self.buffer[(end, area.y)].set_char('…').set_style(style);
        }
        after(area, end - area.x + u16::from(cut))
    }

    /// Gives what is left of the line.
    pub fn put_right(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let left = area.width.saturating_sub(width(text));
        self.put(after(area, left), text, style);
        Rect { width: left, ..area }
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area, &mut self.buffer);
    }

    /// A border with a title and, if there is room, a remark on the right. Gives its inside.
    pub fn frame(&mut self, area: Rect, title: &str, remark: &str) -> Rect {
        let block = Block::bordered().border_style(self.theme.faint());
        let inside = block.inner(area);
        block.render(area, &mut self.buffer);
        let plain = Style::reset();
        let rest = self.put(padded(line(area, 0)), &format!(" {title} "), plain.patch(self.theme.strong()));
        if !remark.is_empty() && width(remark) + 3 <= rest.width {
            self.put_right(rest, &format!(" {remark} "), plain);
        }
        inside
    }

    pub fn cells(&mut self, area: Rect, cells: &Cells) {
        for (y, row) in (area.top()..area.bottom()).zip(cells.rows()) {
            for (x, cell) in (area.left()..area.right()).zip(row).filter(|(_, cell)| cell.glyph != ' ') {
                self.buffer[(x, y)].set_char(cell.glyph).set_style(self.theme.ink(cell.ink));
            }
        }
    }

    pub fn lines(&mut self, area: Rect, lines: &[Line], shown: Range<usize>) {
        for (n, Line { heading, indent, text }) in lines[shown].iter().enumerate() {
            let style = if text.is_empty() { self.theme.strong().underlined() } else { self.theme.accent() };
            self.put(line(area, n), heading, style);
            self.put(after(line(area, n), *indent as u16), text, Style::new());
        }
    }

    /// A framed account, which names the key that shows the rest if it does not fit.
    pub fn description(&mut self, area: Rect, title: &str, sections: &[(String, String)], key: &str) {
        let inside = padded(Block::bordered().inner(area));
        let height = usize::from(inside.height);
        let lines = wrap(sections, inside.width.into(), height + 1);
        self.frame(area, title, &if lines.len() > height { format!("{key} more") } else { String::new() });
        self.lines(inside, &lines, 0..lines.len().min(height));
    }

    /// Sentences in the middle of an area that has nothing else to show.
    pub fn message(&mut self, area: Rect, text: &str) {
        let sections: Vec<_> = text.lines().map(|line| (String::new(), line.to_owned())).collect();
        let lines = wrap(&sections, padded(area).width.min(70).into(), area.height.into());
        let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
        for (n, Line { text, .. }) in lines.iter().enumerate() {
            self.put(
                after(line(area, top + n), area.width.saturating_sub(width(text)) / 2),
                text,
                Style::new(),
            );
        }
    }
}

/// Breaks sections into lines, and stops once it has `enough`. A heading with no text starts a part.
pub fn wrap(sections: &[(String, String)], columns: usize, enough: usize) -> Vec<Line<'_>> {
    let gap = |heading: &str| if heading.is_empty() { 0 } else { heading.width() + 2 };
    let widest = sections
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(heading, _)| gap(heading))
        .max()
        .unwrap_or(0);
    let hanging = (columns >= NARROWEST_HANGING).then_some(widest);
    let mut lines = Vec::new();
    for (heading, text) in sections {
        if lines.len() >= enough {
            break;
        } else if text.is_empty() && !heading.is_empty() && !lines.is_empty() {
            lines.push(Line { heading: "", indent: 0, text: String::new() });
        }
        let mut current =
            Line { heading, indent: hanging.unwrap_or(gap(heading).saturating_sub(1)), text: String::new() };
        let mut used = current.indent;
        let next = || Line { heading: "", indent: hanging.unwrap_or(0), text: String::new() };
        for word in harmless(text).split_inclusive(' ') {
            let length = word.trim_end().width();
            for (n, glyph) in word.chars().enumerate() {
                // A word longer than a line is broken where it must be.
                let needed = if n == 0 && length + next().indent <= columns {
                    length
                } else {
                    usize::from(glyph != ' ') * glyph.width().unwrap_or(0)
                };
                if needed > 0 && used + needed > columns {
                    current.text.truncate(current.text.trim_end().len());
                    lines.push(std::mem::replace(&mut current, next()));
                    used = current.indent;
                }
                current.text.push(glyph);
                used += glyph.width().unwrap_or(0);
            }
        }
        lines.push(current);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_breaks_between_words_and_within_those_too_long() {
        let sections = [("Note".to_owned(), "one two three 世界世界世界世界".to_owned())];
        let lines: Vec<_> = wrap(&sections, 12, 99).into_iter().map(|line| line.text).collect();
        assert_eq!(lines, ["one two", "three 世界世", "界世界世界"]);
    }
}
