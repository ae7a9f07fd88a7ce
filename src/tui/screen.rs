//! From one frame to the next in few bytes.

use crossterm::cursor::MoveTo;
use crossterm::queue;
use crossterm::style::{Attribute, Print, SetAttribute};
use crossterm::terminal::{Clear, ClearType};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use std::io;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// What the terminal shows. Unlike ratatui's own terminal it never asks for the cursor's position, which is
/// a round trip over SSH, and it scrolls a table by moving lines rather than by writing them again.
#[derive(Default)]
pub struct Screen {
    shown: Buffer,
}

impl Screen {
    /// The next frame is written in full.
    pub fn forget(&mut self) {
        self.shown = Buffer::default();
    }

    /// The bytes that turn the last frame into this one: none if they are the same.
    pub fn update(&mut self, frame: Buffer) -> io::Result<Vec<u8>> {
        let mut out = Vec::new();
        if self.shown.area != frame.area {
            queue!(out, Clear(ClearType::All))?;
            self.shown = Buffer::empty(frame.area);
        } else {
            self.scroll(&frame, &mut out)?;
        }
        let (mut cursor, mut style) = (None, (Color::Reset, Modifier::empty()));
        for (x, y, cell) in self.shown.diff(&frame) {
            match cursor {
                Some((column, row)) if row == y && column == x => {}
                Some((column, row)) if row == y && column < x => {
                    queue!(out, Print(format_args!("\x1b[{}C", x - column)))?
                }
                _ => queue!(out, MoveTo(x, y))?,
            }
            if style != (cell.fg, cell.modifier) {
                style = (cell.fg, cell.modifier);
                queue!(out, Print(rendition(cell.fg, cell.modifier)))?;
            }
            queue!(out, Print(cell.symbol()))?;
            cursor = Some((x + cell.symbol().width() as u16, y));
        }
        if style != (Color::Reset, Modifier::empty()) {
            queue!(out, SetAttribute(Attribute::Reset))?;
        }
        self.shown = frame;
        Ok(out)
    }

    /// Where a run of lines has moved up or down by one, deletes a line at one end and inserts one at the other.
    fn scroll(&mut self, frame: &Buffer, out: &mut Vec<u8>) -> io::Result<()> {
        let width = usize::from(frame.area.width).max(1);
        let [old, new]: [Vec<&[Cell]>; 2] =
            [&self.shown, frame].map(|buffer| buffer.content.chunks(width).collect());
        let (up, down) = (longest_moved(&old, &new), longest_moved(&new, &old));
        let (lines, moved_up) = if up.len() >= down.len() { (up, true) } else { (down, false) };
        if lines.len() < 3 {
            return Ok(());
        }
        let (deleted, inserted) = if moved_up { (lines.start, lines.end) } else { (lines.end, lines.start) };
        queue!(out, MoveTo(0, deleted as u16), Print("\x1b[M"), MoveTo(0, inserted as u16), Print("\x1b[L"))?;
        let block = &mut self.shown.content[lines.start * width..(lines.end + 1) * width];
        if moved_up {
            block.rotate_left(width);
        } else {
            block.rotate_right(width);
        }
        self.shown.content[inserted * width..][..width].fill(Cell::EMPTY);
        Ok(())
    }
}

/// The longest run of lines of `after` that differ from those of `before` and are the ones below them.
fn longest_moved(before: &[&[Cell]], after: &[&[Cell]]) -> Range<usize> {
    let (mut longest, mut start) = (0..0, 0);
    for line in 0..before.len().saturating_sub(1) {
        if after[line] != before[line + 1] || after[line] == before[line] {
            start = line + 1;
        } else if line + 1 - start > longest.len() {
            longest = start..line + 1;
        }
    }
    longest
}

/// One "select graphic rendition" sequence, from plain. Themes use the 16 colours, for the foreground only.
pub fn rendition(foreground: Color, set: Modifier) -> String {
    use Color::*;
    let modifiers =
        [(Modifier::BOLD, 1), (Modifier::DIM, 2), (Modifier::UNDERLINED, 4), (Modifier::REVERSED, 7)];
    let modifiers =
        modifiers.into_iter().filter(|&(modifier, _)| set.contains(modifier)).map(|(_, code)| code);
    let normal = (31..).zip([Red, Green, Yellow, Blue, Magenta, Cyan]);
    let bright = (91..).zip([LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan]);
    let colour = normal.chain(bright).find(|&(_, colour)| colour == foreground).map(|(code, _)| code);
    format!("\x1b[0{}m", modifiers.chain(colour).map(|code| format!(";{code}")).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(first: usize) -> Buffer {
        let rows = (first..first + 10).map(|n| format!("{n} 世界").repeat(3));
        Buffer::with_lines(["heading".to_string()].into_iter().chain(rows).chain(["hints".into()]))
    }

    #[test]
    fn a_terminal_ends_up_showing_each_frame_and_scrolling_is_cheap() {
        let (mut screen, mut terminal) = (Screen::default(), vt100::Parser::default());
        for (first, most_bytes) in [(10, 500), (11, 70), (10, 70), (10, 0), (50, 500)] {
            let bytes = screen.update(frame(first)).unwrap();
            assert!(bytes.len() <= most_bytes, "{} bytes for {first}", bytes.len());
            terminal.process(&bytes);
            let shown: Vec<_> = terminal.screen().rows(0, 99).take(12).collect();
            assert_eq!(Buffer::with_lines(shown), frame(first));
        }
    }
}
