//! The state of the UI, and how events change it. Nothing here touches the catalogue or the terminal.

mod accounts;
mod actions;
mod answers;
mod dialogs;
mod exports;
mod help;
mod jobs;
mod mouse;
mod object;
mod plotting;
mod verdicts;

pub use jobs::{Job, JobState};
pub use plotting::Plotter;

use accounts::Characters;
use answers::Answers;
use object::ObjectPlot;

use super::bindings::{Action, Scope};
use super::chart::Chart;
use super::config::Config;
use super::dialog::Dialog;
use super::form::Form;
use super::keymap::Key;
use super::listing::{About, Cursor, Listing, Source};
use super::messages::{Effect, Event};
use super::task::Task;
use crate::catalogue::{LoggedChange, VerdictEntry};
use crate::jobs::trial::Trial;
use crate::orbit::ObjectId;
use crate::present::{Subject, View};
use crate::view_model::{Analysis, Axes, JudgedFamily, ObjectDetail, Presence};
use crossterm::event::{Event as Input, KeyEventKind};
use ratatui::layout::Rect;
use std::collections::VecDeque;
use std::sync::Arc;

/// A longer table is filtered and sorted in another thread.
const LISTED_AT_ONCE: usize = 8000;
/// From this width on, a family's Gabbard diagram is shown beside its plot.
pub const WIDE: u16 = 150;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Families,
    /// A family's members, or the objects picked in a plot.
    Members,
    Objects,
    Object(ObjectId),
    Plot,
    Simulate,
    Jobs,
    Jumps,
    /// Density, risk and close approaches.
    Hazard,
}

pub const TABS: [(Page, Action, &str); 7] = [
    (Page::Families, Action::Families, "Families"),
    (Page::Objects, Action::Objects, "Objects"),
    (Page::Plot, Action::PlotView, "Plot"),
    (Page::Simulate, Action::Simulate, "Simulate"),
    (Page::Jobs, Action::Jobs, "Jobs"),
    (Page::Jumps, Action::Jumps, "Jumps"),
    (Page::Hazard, Action::Hazard, "Hazard"),
];

impl Page {
    /// Its place in [`TABS`].
    pub fn tab(self) -> usize {
        match self {
            Self::Families | Self::Members => 0,
            Self::Objects | Self::Object(_) => 1,
            Self::Plot => 2,
            Self::Simulate => 3,
            Self::Jobs => 4,
            Self::Jumps => 5,
            Self::Hazard => 6,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// On to the demo, which has a catalogue of its own.
    Demo,
}

/// Where the last frame put the things that can be clicked.
#[derive(Debug, Default)]
pub struct Targets {
    pub tabs: Vec<Rect>,
    pub headings: Vec<(Rect, &'static str)>,
    pub rows: Rect,
}

pub struct App {
    pub config: Config,
    pub is_demo: bool,
    pub exit: Option<Exit>,
    pub effects: Vec<Effect>,

    /// With the unsaved decisions applied.
    pub analysis: Analysis,
    pub unsaved: VecDeque<VerdictEntry>,
    /// Whether those have long been waiting for another program.
    pub is_locked_out: bool,
    /// How many objects of the sky are listed.
    pub listed: usize,
    /// The warnings of jumps that the analyst has not seen, oldest first.
    pub warnings: Vec<LoggedChange>,
    characters: Characters,
    pub answers: Answers,

    pub page: Page,
    /// The pages that Esc goes back through.
    trail: Vec<Page>,
    pub dialog: Option<Dialog>,
    /// Shown until the next key.
    pub notice: Option<String>,
    pub targets: Targets,
    /// Input that came while the rows it would act on were still being sorted.
    held: VecDeque<Input>,

    pub families: Listing,
    pub members: Listing,
    pub objects: Listing,
    /// Beside a table: a against i, and the Gabbard diagram.
    pub previews: [Chart; 2],
    pub plotter: Plotter,
    pub detail: Option<(ObjectDetail, Chart)>,
    /// The plot that the analyst last turned to, and the one after that which is shown.
    chosen_plot: Option<ObjectPlot>,
    pub next_plot: Option<ObjectPlot>,
    /// The object whose detail was last asked for.
    opening: Option<ObjectId>,
    pub sets: Cursor,
    pub trial: Option<(Trial, Chart)>,
    pub jobs: Vec<Job>,
    /// Counted from the newest job.
    pub job_cursor: Cursor,
    /// As last sent, to be offered again.
    forms: Vec<Form>,
    last_import: String,
}

impl App {
    pub fn new(config: Config, is_demo: bool) -> Self {
        Self {
            config,
            is_demo,
            exit: None,
            effects: Vec::new(),
            analysis: Analysis::default(),
            unsaved: VecDeque::new(),
            is_locked_out: false,
            listed: 0,
            warnings: Vec::new(),
            characters: Characters::default(),
            answers: Answers::default(),
            page: Page::Families,
            trail: Vec::new(),
            dialog: None,
            notice: None,
            targets: Targets::default(),
            held: VecDeque::new(),
            families: Listing::new(Source::Families),
            members: Listing::new(Source::Picked(Arc::default())),
            objects: Listing::new(Source::Objects),
            previews: Default::default(),
            plotter: Plotter::default(),
            detail: None,
            chosen_plot: None,
            next_plot: None,
            opening: None,
            sets: Cursor::default(),
            trial: None,
            jobs: Vec::new(),
            job_cursor: Cursor::default(),
            forms: Vec::new(),
            last_import: String::new(),
        }
    }

    pub fn update(&mut self, event: Event) {
        match event {
            Event::Input(Input::Key(key)) if Key::from(key) == Key::INTERRUPT => self.exit = Some(Exit::Quit),
            Event::Input(Input::Key(key)) if key.kind == KeyEventKind::Release => {}
            Event::Input(input @ (Input::Key(_) | Input::Mouse(_) | Input::Paste(_))) => {
                self.held.push_back(input)
            }
            Event::Input(_) => {}
            Event::Hangup => self.exit = Some(Exit::Quit),
            Event::Loaded(analysis) => self.load(analysis),
            Event::Warned(warnings) => self.warnings = warnings,
            Event::Settled => {
                self.unsaved.pop_front();
                if std::mem::take(&mut self.is_locked_out) {
                    self.notice = Some("the other program has let go of the catalogue".into());
                }
            }
            Event::Locked => self.is_locked_out = !self.unsaved.is_empty(),
            Event::Notice(text) => self.notice = Some(text),
            Event::Failure(text) => self.complain("Error", &text),
            Event::Listed(query, rows) => {
                let listing = match query.source {
                    Source::Families => &mut self.families,
                    Source::Objects => &mut self.objects,
                    _ => &mut self.members,
                };
                self.effects.push(Effect::Discard(listing.receive(query, rows)));
            }
            Event::Opened(detail) if Some(detail.id) == self.opening => self.show_object(*detail),
            Event::Opened(_) => {}
            Event::Rewound(rewound) => self.plotter.rewound = Some(rewound),
            Event::Simulated(trial) => {
                let chart = Chart::new(trial.figure());
                self.trial = Some((*trial, chart));
            }
            Event::Characterised(id, revision, character) => {
                self.characters.known.insert(id, (revision, *character));
            }
            Event::Answered(id, answer) => self.receive_answer(id, *answer),
            Event::Job(id, news) => self.hear(id, news),
        }
        self.list();
        while self.exit.is_none()
            && (self.dialog.is_some() || !self.listing().is_some_and(Listing::is_awaited))
            && let Some(input) = self.held.pop_front()
        {
            self.input(&input);
            self.list();
        }
    }

    fn input(&mut self, input: &Input) {
        self.notice = None;
        match input {
            Input::Mouse(mouse) => self.mouse(*mouse),
            _ if self.dialog.is_some() => self.converse(input),
            Input::Key(key) => {
                if let Some(action) = self.config.keymap.action(self.scopes(), (*key).into()) {
                    self.act(action);
                }
            }
            _ => {}
        }
        // Watching the catalogue would keep an idle program busy, so it is looked at with each key.
        if self.running_job().is_none() {
            self.effects.push(Effect::Look);
        }
    }

    fn load(&mut self, mut analysis: Analysis) {
        self.unsaved.iter().for_each(|decision| analysis.apply(decision));
        if !Arc::ptr_eq(&analysis.sky, &self.analysis.sky) {
            self.plotter.forget_sky();
            self.opening = None;
            self.characters.known.clear();
            let rows = 0..analysis.sky.entries.len();
            self.listed = rows.filter(|&row| analysis.presence(row) == Presence::Listed).count();
        }
        let unanalysed =
            analysis.is_stale && !analysis.sky.entries.is_empty() && self.running_job().is_none();
        if unanalysed && !self.is_loaded() {
            self.start(Task::Analyse(None));
        }
        analysis.revision = self.analysis.revision;
        self.effects.push(Effect::Discard(std::mem::replace(&mut self.analysis, analysis)));
        self.analysis_changed();
    }

    fn analysis_changed(&mut self) {
        self.analysis.revision += 1;
        for listing in [&mut self.families, &mut self.members, &mut self.objects] {
            listing.stale = true;
        }
    }

    /// Brings the tables in use up to date.
    fn list(&mut self) {
        let in_use = [true, self.page == Page::Members, self.page == Page::Objects];
        for (listing, in_use) in
            [&mut self.families, &mut self.members, &mut self.objects].into_iter().zip(in_use)
        {
            if in_use && listing.stale {
                let query = listing.query(&self.analysis);
                if query.source.length(&self.analysis) > LISTED_AT_ONCE {
                    self.effects.push(Effect::List(query));
                } else {
                    let rows = query.rows();
                    self.effects.push(Effect::Discard(listing.receive(query, rows)));
                }
            }
        }
    }

    /// Prepares the figures for a frame of this size, and asks for what they lack.
    pub fn settle(&mut self, area: Rect) {
        if matches!(self.page, Page::Families | Page::Plot) {
            self.seek_character();
        }
        match self.page {
            Page::Plot => {
                self.opening =
                    self.opening.filter(|_| self.detail.as_ref().is_some_and(|(d, _)| d.launches.is_some()));
                self.effects.extend(self.plotter.settle(&self.analysis));
            }
            Page::Jumps => self.seek_jumps(),
            Page::Object(id) if self.opening != Some(id) => {
                self.opening = Some(id);
                self.plotter.asked = None;
                self.detail.take_if(|(detail, _)| detail.id != id);
                self.effects.push(Effect::Open(id, self.analysis.clone()));
            }
            _ => {}
        }
        let Some(listing) = self.listing() else { return };
        let (view, analysis) = (View::of(self.subject()), listing.analysis.clone());
        self.previews[0].show(&view, &analysis, None);
        if area.width >= WIDE && self.page == Page::Families {
            self.previews[1].show(&View { axes: Axes::Gabbard, ..view }, &analysis, None);
        }
    }

    /// What the table on this page would have plotted.
    fn subject(&self) -> Subject {
        match self.listing() {
            Some(listing) => match listing.source {
                Source::Families => listing.id().map_or(Subject::Sky, Subject::Family),
                Source::Members(id) => Subject::Family(id),
                Source::Objects if listing.rows.len() == listing.analysis.sky.entries.len() => Subject::Sky,
                _ => Subject::Rows(listing.rows.clone()),
            },
            None => self.family().map_or(Subject::Sky, |family| Subject::Family(family.id())),
        }
    }

    pub fn listing(&self) -> Option<&Listing> {
        match self.page {
            Page::Families => Some(&self.families),
            Page::Members => Some(&self.members),
            Page::Objects => Some(&self.objects),
            _ => None,
        }
    }

    pub fn listing_mut(&mut self) -> Option<&mut Listing> {
        match self.page {
            Page::Families => Some(&mut self.families),
            Page::Members => Some(&mut self.members),
            Page::Objects => Some(&mut self.objects),
            _ => None,
        }
    }

    /// The family that verdicts on this page are about.
    pub fn family(&self) -> Option<&Arc<JudgedFamily>> {
        match (self.page, &self.members.source) {
            (Page::Families, _) => self.analysis.family(self.families.id()?),
            (Page::Members, Source::Members(id)) => self.analysis.family(*id),
            (Page::Plot, _) => self.plotter.view.family(&self.analysis),
            _ => self.analysis.family_of(self.analysis.sky.row(self.object()?)?),
        }
    }

    /// The object that is selected or open.
    pub fn object(&self) -> Option<ObjectId> {
        match self.page {
            Page::Object(id) => Some(id),
            Page::Members | Page::Objects => self.listing()?.id(),
            Page::Plot => self.plotter.marked,
            Page::Jumps => match self.links().first()? {
                About::Object(id) => Some(*id),
                About::Family(_) => None,
            },
            _ => None,
        }
    }

    /// What a flag, a note or a report on this page is about.
    pub fn judged(&self) -> Option<About> {
        match self.scopes().contains(&Scope::Judged) {
            true => self.object().map(About::Object),
            false => self.family().map(|family| About::Family(family.id())),
        }
    }

    pub fn is_loaded(&self) -> bool {
        self.analysis.revision > 0
    }

    pub fn is_at_start(&self) -> bool {
        self.page == Page::Families
            && self.is_loaded()
            && self.analysis.sky.entries.is_empty()
            && self.running_job().is_none()
    }

    /// The bindings that hold here, the most particular first.
    pub fn scopes(&self) -> &'static [Scope] {
        use Scope::*;
        match self.page {
            _ if self.is_at_start() => &[Start, Everywhere],
            Page::Families => &[Families, Table, Family, List, Questions, Everywhere],
            Page::Members if matches!(self.members.source, Source::Members(_)) => {
                &[Objects, Object, Table, Family, List, Questions, Everywhere]
            }
            Page::Members | Page::Objects => &[Objects, Table, Judged, Questions, Object, List, Everywhere],
            Page::Object(_) => &[Object, Judged, List, Questions, Everywhere],
            Page::Plot if self.plotter.pick.is_some() => &[Pick, Plot, Questions, Everywhere],
            Page::Plot => &[Plot, Family, Questions, Everywhere],
            Page::Simulate => &[Simulate, Questions, Everywhere],
            Page::Jobs => &[Jobs, List, Questions, Everywhere],
            Page::Jumps => &[Jumps, Table, Judged, List, Questions, Everywhere],
            Page::Hazard => &[Questions, Hazard, Table, List, Everywhere],
        }
    }
}
