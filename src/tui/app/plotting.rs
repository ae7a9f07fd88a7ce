//! The Plot view: what is drawn, at what date, how closely, and what is picked.

use super::{App, Page};
use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId};
use crate::plot::{Point, Range};
use crate::present::{Subject, View};
use crate::tui::bindings::Action;
use crate::tui::chart::Chart;
use crate::tui::dialog::{Choice, Dialog};
use crate::tui::listing::Source;
use crate::tui::messages::Effect;
use crate::view_model::{Analysis, Axes, FamilyLife, JudgedFamily, RewoundFamily, Space, step_time};
use std::sync::Arc;

const ZOOM_STEP: f64 = 1.6;
/// A pan moves by this share of the view.
const PAN_STEP: f64 = 0.15;

/// A cursor, and perhaps the far corner of a box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pick {
    pub at: Point,
    pub corner: Option<Point>,
}

impl Pick {
    fn boxed(self) -> Option<[Range; 2]> {
        self.corner
            .filter(|&corner| corner != self.at)
            .map(|corner| [0, 1].map(|n| Range::new(corner[n], self.at[n])))
    }
}

#[derive(Default)]
pub struct Plotter {
    pub view: View,
    pub chart: Chart,
    pub zoom: Option<[Range; 2]>,
    pub pick: Option<Pick>,
    /// The object that came along from a table, or that is nearest the cursor.
    pub marked: Option<ObjectId>,
    /// The objects in the box.
    pub boxed: Vec<ObjectId>,
    /// The date that time has been stepped to.
    stepped: Option<Epoch>,
    /// The orbits last received, which stay on the screen until those last asked for come.
    pub rewound: Option<RewoundFamily>,
    pub asked: Option<(FamilyId, usize, Epoch)>,
}

impl Plotter {
    /// The date of the orbits to draw, where those are not simply the catalogue's.
    pub fn date(&self, analysis: &Analysis) -> Option<Epoch> {
        self.view.date(analysis, self.stepped)
    }

    /// The other date's orbits, as far as they may be shown.
    pub fn shown_past(&self, analysis: &Analysis) -> Option<&RewoundFamily> {
        let (family, date) = (self.view.family(analysis)?, self.date(analysis)?);
        self.rewound.as_ref().filter(|rewound| {
            rewound.family == family.id() && (rewound.epoch == date || self.view.space != Space::All)
        })
    }

    pub fn is_waiting(&self, analysis: &Analysis) -> bool {
        self.date(analysis) != self.shown_past(analysis).map(|rewound| rewound.epoch)
    }

    pub(super) fn settle(&mut self, analysis: &Analysis) -> Option<Effect> {
        let mut chart = std::mem::take(&mut self.chart);
        chart.show(&self.view, analysis, self.shown_past(analysis));
        self.chart = chart;
        let (family, date) = (self.view.family(analysis)?, self.date(analysis)?);
        let wanted = Some((family.id(), family.rows.len(), date));
        let is_new = std::mem::replace(&mut self.asked, wanted) != wanted;
        is_new.then(|| Effect::Rewind(family.clone(), date, self.life_of(family).cloned()))
    }

    /// The forecast last received, if it is of these members.
    pub fn life_of(&self, family: &JudgedFamily) -> Option<&Arc<FamilyLife>> {
        let (life, mut ids) = (self.rewound.as_ref()?.life.as_ref()?, family.ids_in_orbit());
        ids.sort_unstable();
        (life.ids == ids).then_some(life)
    }

    /// Rows mean nothing in another sky.
    pub(super) fn forget_sky(&mut self) {
        self.asked = None;
        self.rewound.iter_mut().for_each(|rewound| rewound.life = None);
        if matches!(self.view.subject, Subject::Rows(_)) {
            self.aim(Subject::Sky);
        }
    }

    pub(super) fn aim(&mut self, subject: Subject) {
        if subject == self.view.subject {
            return;
        }
        if !matches!(subject, Subject::Family(_)) {
            self.view.axes = if self.view.axes == Axes::Orbits { Axes::AI } else { self.view.axes };
            self.view.space = if self.view.space == Space::Mean { Space::Mean } else { Space::Proper };
        }
        (self.view.subject, self.view.against, self.stepped, self.marked) = (subject, None, None, None);
        self.refit();
    }

    fn refit(&mut self) {
        (self.zoom, self.pick) = (None, None);
    }

    pub(super) fn set_axes(&mut self, axes: Axes) {
        self.view.axes = axes;
        if self.view.space == Space::All {
            self.view.space = Space::Proper;
        }
        self.refit();
    }

    pub(super) fn set_space(&mut self, space: Space) {
        (self.view.space, self.stepped) = (space, None);
        if space == Space::Proper && !self.view.axes.has_proper()
            || space == Space::Mean && self.view.axes == Axes::Orbits
        {
            self.view.axes = Axes::AI;
        }
        self.refit();
    }

    /// They are mapped on today's a, e and i.
    fn toggle_resonances(&mut self) {
        self.view.resonances ^= true;
        if self.view.resonances {
            if !self.view.axes.shows_resonances() {
                self.set_axes(Axes::AI);
            }
            if self.stepped.is_some() || matches!(self.view.space, Space::Breakup | Space::All) {
                self.set_space(Space::Proper);
            }
        }
    }

    /// Two families are compared as they are today.
    pub(super) fn set_against(&mut self, family: Option<FamilyId>) {
        (self.view.against, self.stepped) = (family, None);
        if self.view.axes == Axes::Orbits || matches!(self.view.space, Space::Breakup | Space::All) {
            self.set_space(Space::Proper);
        }
        self.refit();
    }

    fn ranges(&self) -> Option<[Range; 2]> {
        self.chart.canvas().map(|canvas| self.zoom.unwrap_or(canvas.ranges))
    }

    /// Keeps the point, by default the middle, where it is on the screen.
    pub(super) fn magnify(&mut self, closer: bool, about: Option<Point>) {
        let factor = if closer { ZOOM_STEP.recip() } else { ZOOM_STEP };
        self.zoom = self.ranges().map(|ranges| {
            [0, 1].map(|n| {
                let fixed = about.map_or(ranges[n].at(0.5), |point| point[n]);
                Range::new(
                    fixed + (ranges[n].low - fixed) * factor,
                    fixed + (ranges[n].high - fixed) * factor,
                )
            })
        });
    }

    /// Moves the cursor by a cell, and pans if there is none or it would leave the view.
    fn shift(&mut self, direction: [f64; 2], analysis: &Analysis) {
        let (Some(canvas), Some(ranges)) = (self.chart.canvas(), self.ranges()) else { return };
        let cells = [canvas.width as f64, canvas.height as f64];
        let moved = self.pick.map(|pick| Pick {
            at: [0, 1].map(|n| pick.at[n] + direction[n] * ranges[n].width() / cells[n]),
            ..pick
        });
        if moved.is_none_or(|pick| !(0..2).all(|n| ranges[n].contains(pick.at[n]))) {
            self.zoom = Some([0, 1].map(|n| {
                Range::new(ranges[n].at(direction[n] * PAN_STEP), ranges[n].at(1.0 + direction[n] * PAN_STEP))
            }));
        }
        moved.into_iter().for_each(|pick| self.point_at(pick, analysis));
    }

    pub(super) fn point_at(&mut self, pick: Pick, analysis: &Analysis) {
        let (Some(canvas), Some([x, y])) = (self.chart.canvas(), self.ranges()) else { return };
        // A cell is about twice as high as it is wide.
        let scale = [canvas.width as f64 / x.width(), 2.0 * canvas.height as f64 / y.width()];
        let (bounds, mut boxed, mut nearest) = (pick.boxed(), Vec::new(), (f64::INFINITY, None));
        self.view.visit_points(analysis, self.shown_past(analysis), |row, point, is_backdrop| {
            if bounds.is_some_and(|[x, y]| x.contains(point[0]) && y.contains(point[1])) {
                boxed.push(row);
            }
            // Within a cell the subject wins, as it does in the picture.
            let squared: f64 = (0..2).map(|n| ((point[n] - pick.at[n]) * scale[n]).powi(2)).sum();
            let distance = squared + f64::from(is_backdrop);
            if distance < nearest.0 {
                nearest = (distance, Some(row));
            }
        });
        boxed.sort_unstable();
        boxed.dedup();
        let id = |row: usize| analysis.sky.id(row);
        (self.pick, self.marked, self.boxed) =
            (Some(pick), nearest.1.map(id), boxed.into_iter().map(id).collect());
    }

    pub fn has_box(&self) -> bool {
        self.pick.and_then(Pick::boxed).is_some()
    }
}

impl App {
    pub(super) fn act_on_plot(&mut self, action: Action) {
        let (plotter, analysis) = (&mut self.plotter, &self.analysis);
        match (action, plotter.pick) {
            (Action::Axes, _) => self.offer_axes(),
            (Action::Space, _) => self.offer_spaces(),
            (Action::Versus, _) => self.offer_rivals(),
            (Action::Earlier | Action::Later, _) => self.step_time(action == Action::Earlier),
            (Action::Next | Action::Previous, _) => {
                if plotter.view.family(analysis).is_some() {
                    self.families.cursor.step(
                        if action == Action::Next { Action::Down } else { Action::Up },
                        self.families.rows.len(),
                    );
                }
                plotter.aim(self.families.id().map_or(Subject::Sky, Subject::Family));
            }
            (Action::Whole, _) => {
                let selected = self.families.id().filter(|_| plotter.view.subject == Subject::Sky);
                plotter.aim(selected.map_or(Subject::Sky, Subject::Family));
            }
            (Action::Backdrop, _) => plotter.view.backdrop ^= true,
            (Action::Resonances, _) => plotter.toggle_resonances(),
            (Action::Fit, _) => plotter.refit(),
            (Action::Open, _) => self.open_plotted(),
            _ if plotter.ranges().is_none() => {
                self.notice = Some("only a plot with one panel can be zoomed, panned or picked in".into())
            }
            (Action::ZoomIn, Some(pick)) if plotter.has_box() => {
                (plotter.zoom, plotter.pick) = (pick.boxed(), None)
            }
            (Action::ZoomIn | Action::ZoomOut, pick) => {
                plotter.magnify(action == Action::ZoomIn, pick.map(|pick| pick.at))
            }
            (Action::Pick, Some(Pick { at, corner })) => {
                plotter.point_at(Pick { at, corner: corner.xor(Some(at)) }, analysis)
            }
            (Action::Pick, None) => {
                let middle = plotter.ranges().map(|ranges| ranges.map(|range| range.at(0.5)));
                middle.into_iter().for_each(|at| plotter.point_at(Pick { at, corner: None }, analysis));
            }
            (Action::Left, _) => plotter.shift([-1.0, 0.0], analysis),
            (Action::Right, _) => plotter.shift([1.0, 0.0], analysis),
            (Action::Up, _) => plotter.shift([0.0, 1.0], analysis),
            (Action::Down, _) => plotter.shift([0.0, -1.0], analysis),
            _ => {}
        }
    }

    fn open_plotted(&mut self) {
        let plotter = &self.plotter;
        match (&plotter.view.subject, plotter.pick.and(plotter.marked)) {
            _ if plotter.has_box() => self.list_members(Source::Picked(Arc::new(plotter.boxed.clone()))),
            (_, Some(id)) => self.go(Page::Object(id)),
            (Subject::Family(id), _) => self.list_members(Source::Members(*id)),
            (Subject::Rows(rows), _) => {
                self.list_members(Source::Picked(Arc::new(
                    rows.iter().map(|&row| self.analysis.sky.id(row as usize)).collect(),
                )));
            }
            (Subject::Sky, _) => self.go(Page::Objects),
        }
    }

    fn offer_axes(&mut self) {
        let possible: Vec<_> = Axes::ALL
            .iter()
            .copied()
            .filter(|&axes| axes != Axes::Orbits || self.family().is_some())
            .collect();
        let items =
            possible.iter().map(|&axes| (format!("{axes:<11} {}", axes.description()), Choice::Axes(axes)));
        self.dialog = Some(Dialog::menu(
            "Axes",
            items.collect(),
            possible.iter().position(|&axes| axes == self.plotter.view.axes),
        ));
    }

    fn offer_spaces(&mut self) {
        let possible = |space: &Space| match space {
            Space::Proper | Space::Mean => true,
            Space::Breakup => self.family().is_some_and(|family| family.family.breakup.is_some()),
            Space::All => self.family().is_some(),
        };
        let possible: Vec<_> = Space::ALL.iter().copied().filter(possible).collect();
        let items = possible
            .iter()
            .map(|&space| (format!("{space:<9} {}", space.description()), Choice::Space(space)));
        self.dialog = Some(Dialog::menu(
            "Elements",
            items.collect(),
            possible.iter().position(|&space| space == self.plotter.view.space),
        ));
    }

    fn offer_rivals(&mut self) {
        let Some(own) = self.family() else { return self.notice = Some("plot a family first".into()) };
        let mut others: Vec<_> =
            self.analysis.families.iter().filter(|other| other.id() != own.id()).collect();
        others.sort_by_key(|other| std::cmp::Reverse(other.rows.len()));
        let none = self.plotter.view.against.map(|_| ("none".into(), Choice::Against(None)));
        let items = others.iter().map(|other| (other.label(), Choice::Against(Some(other.id()))));
        self.dialog = Some(Dialog::menu(
            format!("F{} versus (largest first)", own.id()),
            none.into_iter().chain(items).collect(),
            None,
        ));
    }

    /// The first step turns to the orbits themselves, in which the meeting, or the decay, shows best.
    fn step_time(&mut self, back: bool) {
        let Some(family) = self.family() else { return self.notice = Some("plot a family first".into()) };
        let (today, from) = (family.seen, self.plotter.date(&self.analysis));
        let Some(stop) =
            step_time(from.unwrap_or(today), back, today, family.family.breakup.map(|breakup| breakup.epoch))
        else {
            return self.notice = Some(
                if back {
                    "this is as far back as the steps go"
                } else {
                    "this is as far ahead as the steps go"
                }
                .into(),
            );
        };
        let plotter = &mut self.plotter;
        if from.is_none() || plotter.view.space == Space::All {
            plotter.set_axes(Axes::Orbits);
        }
        if plotter.view.space == Space::Breakup {
            plotter.view.space = Space::Proper;
        }
        plotter.stepped = (stop != today).then_some(stop);
    }
}
