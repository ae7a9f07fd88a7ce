//! Styles by role. Text and background are the terminal's own, and accents come from its 16 colours.

use crate::orbit::word_enum;
use crate::plot::Ink;
use ratatui::style::{Color, Style};

word_enum! {
    Theme {
        /// Accents that can be read on dark and light backgrounds alike.
        Any = "any",
        Dark = "dark",
        Light = "light",
        /// No colour command is ever sent.
        Mono = "mono",
    }
}

impl Theme {
    fn colour(self, any: Color, dark: Color, light: Color) -> Style {
        match self {
            Self::Any => Style::new().fg(any),
            Self::Dark => Style::new().fg(dark),
            Self::Light => Style::new().fg(light),
            Self::Mono => Style::new(),
        }
    }

    pub fn faint(self) -> Style {
        Style::new().dim()
    }

    pub fn strong(self) -> Style {
        Style::new().bold()
    }

    pub fn selected(self) -> Style {
        Style::new().reversed()
    }

    /// Keys and headings.
    pub fn accent(self) -> Style {
        self.colour(Color::Cyan, Color::LightCyan, Color::Blue).bold()
    }

    pub fn good(self) -> Style {
        self.colour(Color::Green, Color::LightGreen, Color::Green)
    }

    pub fn notable(self) -> Style {
        self.colour(Color::Magenta, Color::Yellow, Color::Magenta).bold()
    }

    pub fn bad(self) -> Style {
        self.colour(Color::Red, Color::LightRed, Color::Red).bold()
    }

    /// The subject of a plot, in the first hue, is bold too, and the backdrop is faint.
    pub fn ink(self, ink: Option<Ink>) -> Style {
        use Color::*;
        const HUES: [[Color; 3]; Ink::HUES] = [
            [Cyan, LightCyan, Blue],
            [LightRed, Yellow, Red],
            [Green, LightGreen, Green],
            [Magenta, LightMagenta, Magenta],
            [LightBlue, LightRed, Cyan],
        ];
        match ink {
            None => Style::new(),
            Some(Ink::Backdrop) => self.faint(),
            Some(Ink::Plain) => self.strong(),
            Some(Ink::Hue(n)) => {
                let [any, dark, light] = HUES[n % Ink::HUES];
                if n == 0 { self.colour(any, dark, light).bold() } else { self.colour(any, dark, light) }
            }
        }
    }
}
