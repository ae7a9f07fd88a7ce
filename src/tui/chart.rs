//! The figure on the screen, made once for each view and binned once for each size.

use crate::orbit::Epoch;
use crate::plot::{Canvas, Cells, Figure, Marker, Range};
use crate::present::View;
use crate::view_model::{Analysis, RewoundFamily};
use ratatui::layout::Rect;

/// A grid of panels loses its last rows before each gets lower than this.
const LOWEST_PANEL: usize = 7;

/// The view, the analysis's revision, and of any rewound orbits their date, number, and whether a life came along.
type Recipe = (View, u64, Option<(Epoch, usize, bool)>);

#[derive(Debug, Default)]
pub struct Chart {
    pub figure: Figure,
    made_for: Option<Recipe>,
    cells: Cells,
    binned_for: Option<(Rect, Marker, Option<[Range; 2]>)>,
}

impl Chart {
    pub fn new(figure: Figure) -> Self {
        Self { figure, ..Self::default() }
    }

    pub fn show(&mut self, view: &View, analysis: &Analysis, rewound: Option<&RewoundFamily>) {
        let made_for = Some((
            view.clone(),
            analysis.revision,
            rewound.map(|rewound| (rewound.epoch, rewound.ids.len(), rewound.life.is_some())),
        ));
        if made_for != self.made_for {
            *self = Self { made_for, ..Self::new(view.figure(analysis, rewound)) };
        }
    }

    pub fn view(&self) -> Option<&View> {
        self.made_for.as_ref().map(|(view, ..)| view)
    }

    /// `zoom` replaces the ranges of a figure with one panel.
    pub fn zoomed(&self, zoom: Option<[Range; 2]>) -> Figure {
        let mut figure = self.figure.clone();
        if let (Some(ranges), [panel]) = (zoom, &mut figure.panels[..]) {
            panel.fix(ranges);
        }
        figure
    }

    pub fn cells(&mut self, area: Rect, marker: Marker, zoom: Option<[Range; 2]>) -> &Cells {
        if self.binned_for.replace((area, marker, zoom)) != Some((area, marker, zoom)) {
            let mut figure = self.zoomed(zoom);
            figure.panels.truncate(figure.grid().0 * (usize::from(area.height) / LOWEST_PANEL).max(1));
            self.cells = Cells::new(&figure, area.width.into(), area.height.into(), marker);
        }
        &self.cells
    }

    /// The canvas of a figure with one panel, in the screen's own columns and rows.
    pub fn canvas(&self) -> Option<Canvas> {
        let (area, ..) = self.binned_for?;
        let canvas = self.cells.canvases.first().filter(|_| self.figure.panels.len() == 1)?;
        Some(Canvas {
            left: canvas.left + usize::from(area.x),
            top: canvas.top + usize::from(area.y),
            ..*canvas
        })
    }
}
