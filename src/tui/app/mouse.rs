//! The optional mouse. It does nothing that keys cannot.

use super::plotting::Pick;
use super::{App, Page, TABS};
use crate::tui::bindings::Action;
use crate::tui::dialog::Choice;
use crossterm::event::{Event as Input, KeyCode, MouseButton, MouseEvent, MouseEventKind as Kind};
use ratatui::layout::Position;

impl App {
    pub(super) fn mouse(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let (position, up) = (Position::new(column, row), kind == Kind::ScrollUp);
        let canvas = self.plotter.chart.canvas().filter(|_| self.page == Page::Plot);
        let point = canvas.and_then(|canvas| canvas.point(column.into(), row.into()));
        match (kind, point) {
            (Kind::ScrollUp | Kind::ScrollDown, _) if self.dialog.is_some() => {
                self.converse(&Input::Key(if up { KeyCode::Up } else { KeyCode::Down }.into()));
            }
            _ if self.dialog.is_some() => {}
            (Kind::ScrollUp | Kind::ScrollDown, Some(point)) => self.plotter.magnify(up, Some(point)),
            (Kind::ScrollUp | Kind::ScrollDown, None) if self.page != Page::Plot => {
                self.act(if up { Action::Up } else { Action::Down })
            }
            (Kind::Down(MouseButton::Left), Some(at)) => {
                self.plotter.point_at(Pick { at, corner: None }, &self.analysis)
            }
            (Kind::Drag(MouseButton::Left), Some(at)) => {
                let corner = self.plotter.pick.map(|pick| pick.corner.unwrap_or(pick.at));
                self.plotter.point_at(Pick { at, corner }, &self.analysis);
            }
            (Kind::Down(MouseButton::Left), None) => self.click(position),
            _ => {}
        }
    }

    /// A click on the selected row opens it.
    fn click(&mut self, position: Position) {
        let line =
            self.targets.rows.contains(position).then(|| usize::from(position.y - self.targets.rows.y));
        if let Some(tab) = self.targets.tabs.iter().position(|tab| tab.contains(position)) {
            self.switch(TABS[tab].0);
        } else if let Some(&(_, key)) =
            self.targets.headings.iter().find(|(heading, _)| heading.contains(position))
        {
            self.choose(Choice::Sort(key));
        } else if let (Some(line), Some(listing)) = (line, self.listing_mut()) {
            let place = listing.cursor.on_line(line);
            if place < listing.rows.len() && std::mem::replace(&mut listing.cursor.at, place) == place {
                self.act(Action::Open);
            }
        } else if let (Some(line), Some(sheet)) = (line, self.sheet_mut()) {
            let place = sheet.cursor.on_line(line);
            if place < sheet.counts().0 && std::mem::replace(&mut sheet.cursor.at, place) == place {
                self.act(Action::Open);
            }
        }
    }
}
