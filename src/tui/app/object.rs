//! The page of one object, and which of its plots it shows.

use super::{App, Page};
use crate::orbit::{ObjectId, word_enum};
use crate::plot::Figure;
use crate::tui::chart::Chart;
use crate::view_model::ObjectDetail;

word_enum! {
    ObjectPlot {
        Jumps = "jumps",
        Resonance = "resonance",
        History = "history",
    }
}

impl ObjectPlot {
    fn figure(self, detail: &ObjectDetail) -> Option<Figure> {
        match self {
            Self::Jumps => detail.jumps_figure(),
            Self::Resonance => detail.resonance_figure(),
            Self::History => Some(detail.figure()),
        }
    }
}

impl App {
    /// With the plot that was last chosen, if the object has it, or else the one that has most to show.
    pub(super) fn show_object(&mut self, detail: ObjectDetail) {
        let mut plots: Vec<_> =
            ObjectPlot::ALL.iter().filter_map(|&plot| Some((plot, plot.figure(&detail)?))).collect();
        let chosen = plots.iter().position(|&(plot, _)| Some(plot) == self.chosen_plot);
        let is_quiet = detail.jumps.is_empty() && plots[0].0 == ObjectPlot::Jumps;
        plots.rotate_left(chosen.unwrap_or(usize::from(is_quiet)));
        self.next_plot = plots.get(1).map(|&(plot, _)| plot);
        self.detail = Some((detail, Chart::new(plots.swap_remove(0).1)));
    }

    fn choose_plot(&mut self, plot: Option<ObjectPlot>) {
        self.chosen_plot = plot;
        self.detail.take().into_iter().for_each(|(detail, _)| self.show_object(detail));
    }

    pub(super) fn turn_object_plot(&mut self) {
        match self.next_plot {
            _ if self.detail.is_none() => {}
            None => {
                self.notice =
                    Some("this object is near no resonance, and has too short a history for jumps".into())
            }
            next => self.choose_plot(next),
        }
    }

    pub(super) fn go_to_jump(&mut self, id: ObjectId) {
        self.choose_plot(None);
        self.go(Page::Object(id));
    }
}
