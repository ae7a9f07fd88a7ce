//! The options of a command that draws a figure.

use crate::catalogue::Catalogue;
use crate::cli::note;
use crate::cli::workbench::Look;
use crate::jobs::documents::Document;
use crate::plot::{Cells, Figure};
use crate::progress::Progress;
use crate::text::harmless;
use crate::tui::{Theme, coloured};
use anyhow::Result;
use clap::value_parser;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Drawing {
    /// Write SVG to this file; "-" is standard output
    #[arg(long, value_name = "FILE", conflicts_with_all = ["width", "height"])]
    svg: Option<PathBuf>,
    /// Columns [default: the terminal's, or 100]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(40..=1000))]
    width: Option<u16>,
    /// Lines [default: what the terminal has room for, or 30]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(12..=500))]
    height: Option<u16>,
    #[command(flatten)]
    look: Look,
}

impl Drawing {
    pub fn is_asked_for(&self) -> bool {
        self.svg.is_some() || self.width.is_some() || self.height.is_some()
    }

    pub fn show(&self, figure: Figure, catalogue: &Catalogue) -> Result<()> {
        match &self.svg {
            Some(path) if path.as_os_str() == "-" => Ok(io::stdout().write_all(figure.svg().as_bytes())?),
            Some(path) => Document::Figure(figure).save(path, catalogue, &Progress::default()),
            None => self.print(&figure),
        }
    }

    fn print(&self, figure: &Figure) -> Result<()> {
        let (config, complaint) = self.look.config();
        complaint.into_iter().for_each(|complaint| note(format_args!("warning: {complaint}")));
        let on_screen = io::stdout().is_terminal();
        let screen = crossterm::terminal::window_size().ok().filter(|size| on_screen && size.columns > 0);
        let (columns, lines) = screen
            .map_or((100, 30), |size| (size.columns.max(40), size.rows.saturating_sub(2).clamp(12, 40)));
        let cells = Cells::new(
            figure,
            self.width.unwrap_or(columns).into(),
            usize::from(self.height.unwrap_or(lines)) - 1,
            config.marker,
        );
        let theme = (on_screen && config.theme != Theme::Mono).then_some(config.theme);
        Ok(write!(io::stdout(), "{}\n{}", harmless(&figure.title), coloured(&cells, theme))?)
    }
}
