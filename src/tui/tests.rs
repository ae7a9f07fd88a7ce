//! The whole UI on a made-up analysis, with the workers' answers given by hand.

mod answers;
mod made_up;

use super::app::{App, Page};
use super::bindings::BINDINGS;
use super::config::Config;
use super::draw::draw;
use super::keymap::Key;
use super::messages::{Effect, Event, News};
use super::task::Task;
use crate::catalogue::{Catalogue, Status, VerdictEdit, VerdictEntry};
use crate::jobs::trial::Trial;
use crate::orbit::{ElementSet, Epoch, Keplerian, Object};
use crate::plot::Marker;
use crate::proper::Portrait;
use crate::view_model::{Analysis, PlottedOrbit, Sky, SkyObject, sample};
use crossterm::event::{Event as Input, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rand::RngExt;
use ratatui::layout::Rect;
use std::time::Duration;

struct Rig {
    app: App,
    run: Analysis,
    verdicts: Catalogue,
    area: Rect,
    copied: String,
    /// Every job that was started.
    tasks: Vec<Task>,
    /// Whether jobs are left unanswered.
    is_busy: bool,
}

impl Rig {
    fn on(run: Analysis, (width, height): (u16, u16)) -> Self {
        let (app, verdicts) = (App::new(Config::default(), false), Catalogue::in_memory().unwrap());
        let (area, copied, tasks) = (Rect::new(0, 0, width, height), String::new(), Vec::new());
        let mut rig = Self { app, run, verdicts, area, copied, tasks, is_busy: false };
        rig.send(Event::Loaded(rig.run.clone()));
        rig
    }

    fn new() -> Self {
        Self::on(sample::analysis(), (80, 24))
    }

    fn send(&mut self, event: Event) {
        self.app.update(event);
        loop {
            self.app.settle(self.area);
            let effects = std::mem::take(&mut self.app.effects);
            let answers: Vec<_> = effects.into_iter().flat_map(|effect| self.answer(effect)).collect();
            if answers.is_empty() {
                break;
            }
            answers.into_iter().for_each(|answer| self.app.update(answer));
        }
        draw(&mut self.app, self.area);
    }

    fn answer(&mut self, effect: Effect) -> Vec<Event> {
        let mut events = Vec::new();
        match effect {
            Effect::Decide(decision) => {
                self.verdicts
                    .decide(&[VerdictEntry { made: "2025-09-02".parse().unwrap(), ..decision }])
                    .unwrap();
                events.push(Event::Settled);
            }
            Effect::Undo => drop(self.verdicts.undo()),
            Effect::Redo => drop(self.verdicts.redo()),
            Effect::Open(id, _) => return vec![Event::Opened(Box::new(made_up::detail(id)))],
            Effect::Rewind(family, epoch, _) => {
                let mut orbits = sample::rewound(&sample::analysis(), &family, epoch);
                orbits.life = orbits.is_forecast.then(|| sample::life(&family).into());
                return vec![Event::Rewound(orbits)];
            }
            Effect::Characterise(family, analysis) => {
                let character = Box::new(made_up::character(&family));
                return vec![Event::Characterised(family.id(), analysis.revision, character)];
            }
            Effect::Run(..) if self.is_busy => return events,
            Effect::Run(id, task, _) => {
                if let Task::Ask(question, analysis) = &task {
                    events.push(Event::Answered(id, Box::new(made_up::answer(question, analysis))));
                }
                events.extend(
                    matches!(task, Task::Simulate(_)).then(|| Event::Simulated(Box::new(self.trial()))),
                );
                let news = [
                    News::Warning("sky.tle:7: skipped: wrong checksum".into()),
                    News::Result("done".into()),
                    News::Finished(Duration::from_secs(2)),
                ];
                self.tasks.push(task);
                events.extend(news.map(|news| Event::Job(id, news)));
                return events;
            }
            Effect::List(query) => return vec![Event::Listed(query.clone(), query.rows())],
            Effect::Copy(text) => {
                self.copied = text;
                return events;
            }
            _ => return events,
        }
        events.push(Event::Loaded(self.run.judged(&self.verdicts.decisions().unwrap())));
        events
    }

    fn trial(&self) -> Trial {
        let part = |orbits: &[PlottedOrbit]| orbits.iter().skip(423).take(60).copied().collect::<Vec<_>>();
        let (mean, proper) = (part(&self.run.sky.mean), part(&self.run.sky.proper));
        let (fate, findings) = ("None re-entered.".into(), vec!["One family holds them all.".into()]);
        Trial { title: "collision".into(), clouds: vec![[proper.clone(), mean, proper]], fate, findings }
    }

    /// Words are keys by name; any other word is typed letter by letter.
    fn press(&mut self, keys: &str) -> &mut Self {
        for word in keys.split_whitespace() {
            let letters = || word.chars().map(|letter| letter.to_string().parse().unwrap()).collect();
            for key in word.parse::<Key>().map_or_else(|_| letters(), |key| vec![key]) {
                self.send(Event::Input(Input::Key(key.into())));
            }
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) {
        self.send(Event::Input(Input::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        })));
    }

    fn screen(&mut self) -> String {
        let buffer = draw(&mut self.app, self.area);
        let lines = buffer.content.chunks(usize::from(self.area.width).max(1));
        lines
            .map(|cells| {
                cells.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
            })
            .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }
}

/// Each view, and the keys that lead to it.
const VIEWS: [(&str, &str); 22] = [
    ("families", "f N Mine enter j"),
    ("members", "enter j j"),
    ("objects", "2 / type:unidentified"),
    ("object", "2 / 4001 enter enter"),
    ("plot", "p v plover enter space l space l l k"),
    ("resonances", "p w o"),
    ("gabbard", "p a gab enter"),
    ("orbits", "p < < <"),
    ("forecast", "p > > > > > > >"),
    ("menu", "p a"),
    ("form", "4 enter"),
    ("simulate", "4 enter enter"),
    ("jobs", "r enter 5"),
    ("jumps", "6"),
    ("jump", "6 enter"),
    ("hazard", "7"),
    ("density", "/ heron enter D enter"),
    ("risk-form", "K up right"),
    ("risk", "2 K enter"),
    ("approaches", "2 A enter"),
    ("help", "?"),
    ("start", ""),
];

fn rig_at(view: &str, keys: &str, size: (u16, u16)) -> Rig {
    let mut rig = Rig::on(if view == "start" { Analysis::default() } else { sample::analysis() }, size);
    rig.press(keys);
    rig
}

#[test]
fn each_view_looks_as_recorded() {
    for (view, keys) in VIEWS {
        let screens = [(80, 24), (160, 48)].map(|size| rig_at(view, keys, size).screen());
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(view, screens.join("\n"));
        });
    }
}

#[test]
fn a_resonant_object_shows_its_portrait_or_its_history() {
    let mut rig = rig_at("object", "2 / 4001 enter enter", (120, 40));
    rig.press("p").shows("near no resonance");
    let (mut detail, proper) = (sample::detail(4001), sample::librating());
    let set = ElementSet::mean(Epoch::J2000, Keplerian { a_km: proper.a_km, ..Keplerian::default() });
    detail.portrait = Portrait::new(&set, &proper, &[set], &Default::default()).unwrap();
    rig.send(Event::Opened(Box::new(detail)));
    rig.shows("The 1:1 resonance").shows("longitude (deg)").shows("p history");
    rig.press("p").shows("History").shows("p resonance");
}

#[test]
fn each_view_fits_any_size_or_asks_for_more() {
    for (view, keys) in VIEWS {
        let mut rig = rig_at(view, keys, (80, 24));
        for width in [1, 2, 3, 7, 20, 59, 60, 61, 79, 149, 150, 300] {
            for height in [1, 2, 3, 8, 15, 16, 17, 19, 20, 23, 70] {
                rig.area = Rect::new(0, 0, width, height);
                rig.send(Event::Input(Input::Resize(width, height)));
                if width >= 60 && height >= 16 {
                    rig.shows("1 Families").shows("─┘");
                } else if width >= 20 && height >= 8 {
                    rig.shows("enlarge");
                }
            }
        }
    }
}

#[test]
fn random_input_never_panics_or_leaks_a_control_character() {
    let keys: Vec<_> = BINDINGS
        .iter()
        .flat_map(|binding| binding.keys.split(' '))
        .chain(["enter", "esc", "backspace", ":", "9", "é", "世"])
        .collect();
    let (left, kinds) = (MouseButton::Left, [MouseEventKind::ScrollUp, MouseEventKind::ScrollDown]);
    for seed in 0..12 {
        let random = &mut crate::breakup::random_stream(seed, 0);
        let mut rig = Rig::on(if seed == 0 { Analysis::default() } else { sample::analysis() }, (80, 24));
        for _ in 0..1200 {
            let (column, row) = (random.random_range(1..170), random.random_range(1..50));
            match random.random_range(0..60) {
                0 => rig.area = Rect::new(0, 0, column, row),
                1 | 2 => rig.area = Rect::new(0, 0, 60 + column / 4, 16 + row / 4),
                3 => rig.send(Event::Input(Input::Paste("\x1b[2J\u{202e}\n\t世".into()))),
                4 => rig.mouse(MouseEventKind::Down(left), column / 2, row / 2),
                5 => rig.mouse(MouseEventKind::Drag(left), column / 2, row / 2),
                6 => rig.mouse(kinds[usize::from(row % 2)], column / 2, row / 2),
                7 if row < 10 => {
                    rig.send(Event::Loaded(if row < 3 { Analysis::default() } else { sample::analysis() }))
                }
                _ => drop(rig.press(keys[random.random_range(0..keys.len())])),
            }
            rig.app.exit = None;
        }
        assert!(!rig.screen().contains(|c: char| c.is_control() && c != '\n'));
    }
}

#[test]
fn verdicts_show_at_once_and_are_undone_in_turn() {
    let mut rig = Rig::new();
    rig.press("/ heron enter f N Mine enter n Check enter").shows("⚑ F1").shows("Note Check");
    rig.press("enter j -").shows("Members of F1 Mine (119)").shows("removed 1002 from F1");
    rig.press("u").shows("Mine (120)").press("U").shows("Mine (119)");
    rig.press("u u u u").shows("Members of F1 (120)");
    assert!(rig.verdicts.decisions().unwrap().is_empty());
}

#[test]
fn an_object_is_judged_as_a_family_is() {
    let mut rig = Rig::new();
    rig.press("2 / 1001 enter f").shows("⚑   1001").shows("flagged object 1001");
    rig.press("enter n Odd enter").shows("Note Odd").press("e").shows("all flagged or confirmed: 1");
    assert!(rig.app.analysis.families.iter().all(|family| family.verdict.is_blank()));
    rig.press("esc u u");
    assert!(rig.app.analysis.object_verdict(1001).is_none());
}

#[test]
fn a_second_note_joins_the_first_and_an_edit_keeps_one_that_came_meanwhile() {
    let mut rig = Rig::new();
    rig.press("n one enter n").shows("which E edits: one").press("two enter").shows("Note one | two");
    let theirs =
        sample::decision(&rig.run, rig.app.families.id().unwrap(), VerdictEdit::AddNote("theirs".into()));
    rig.press("E ctrl-u mine");
    rig.verdicts.decide(&[theirs]).unwrap();
    rig.send(Event::Loaded(rig.run.judged(&rig.verdicts.decisions().unwrap())));
    rig.press("enter").shows("Note mine | theirs");
}

#[test]
fn a_verdict_not_yet_stored_survives_a_reload() {
    let mut rig = Rig::new();
    rig.app.update(Event::Input(Input::Key("f".parse::<Key>().unwrap().into())));
    rig.app.effects.clear();
    rig.send(Event::Loaded(sample::analysis()));
    rig.send(Event::Locked);
    rig.shows("⚑").shows("waiting to store 1 verdict");
}

#[test]
fn the_selection_follows_from_table_to_plot_and_back() {
    let mut rig = Rig::new();
    rig.press("/ osprey enter esc 3").shows("F3 OSPREY R/B: proper elements");
    rig.press("space");
    let picked = rig.app.object().unwrap();
    assert!((3000..=3060).contains(&picked));
    assert_eq!(rig.press("2").app.objects.id(), Some(picked));
    assert_eq!(rig.press("enter o").app.families.id(), Some(3));
    assert_eq!(rig.press("esc").app.page, Page::Object(picked));
}

#[test]
fn a_box_dragged_over_a_family_lists_exactly_what_is_in_it() {
    let mut rig = Rig::new();
    rig.press("/ osprey enter p");
    let canvas = rig.app.plotter.chart.canvas().unwrap();
    let (left, top) = (canvas.left as u16, canvas.top as u16);
    rig.mouse(MouseEventKind::Down(MouseButton::Left), left, top);
    rig.mouse(MouseEventKind::Drag(MouseButton::Left), left + 30, top + 12);
    let [low, high] = [(0, 0), (30, 12)].map(|(x, y)| canvas.point(canvas.left + x, canvas.top + y).unwrap());
    let inside = |orbit: &&PlottedOrbit| {
        (low[0]..=high[0]).contains(&orbit.a_km) && (high[1]..=low[1]).contains(&orbit.i_deg)
    };
    let count = rig.run.sky.proper.iter().filter(inside).count();
    assert!(count > 5);
    rig.press("enter").shows(&format!("Picked objects ({count})"));
}

#[test]
fn stepping_back_reaches_the_break_up() {
    Rig::new().press("/ heron enter p < < < < < < < < <").shows("orbits on 2022-11-12, the break-up");
}

#[test]
fn stepping_forward_shows_the_half_life_and_the_next_reentries() {
    let mut rig = Rig::new();
    rig.press("/ heron enter p > > >")
        .shows("forecast for 2026-09-01, 117 of 120 left")
        .shows("half-life 16.4 years (13.1 to 19.7");
    rig.press("d").shows("1001 HERON 2 DEB about 2025-12-10").press("esc < < < <").shows("orbits on 2025-02");
}

#[test]
fn an_error_gives_back_the_note_it_interrupted() {
    let mut rig = Rig::new();
    rig.press("n half");
    rig.send(Event::Failure("the disk is full".into()));
    rig.shows("the disk is full").press("esc way enter").shows("Note halfway");
}

#[test]
fn mistakes_in_forms_and_prompts_are_named_in_place() {
    Rig::new().press("4 enter down soon enter").shows("Age, years: give a number from 0 to 1000");
    Rig::new().press("i no-such-file enter").shows("tab lists the names");
    Rig::new().press("/ incl:5 enter").shows("no field \"incl\"").press("esc").shows("Families (4)");
}

#[test]
fn escape_never_cancels_a_job() {
    let mut rig = Rig::new();
    rig.app.start(Task::Analyse(None));
    rig.app.effects.clear();
    assert!(rig.press("enter esc esc esc").shows("ctrl-x cancel job").app.jobs[0].progress.check().is_ok());
    assert!(rig.press("ctrl-x").app.jobs[0].progress.check().is_err());
}

#[test]
fn a_confirmation_names_the_flag_that_it_replaces_and_gives_it_back() {
    let mut rig = Rig::new();
    rig.press("f c").shows("which was flagged").shows("flagged, then confirmed");
    assert_eq!(rig.press("c").app.family().unwrap().verdict.status, Some(Status::Flagged));
    assert_eq!(rig.press("f c c").app.family().unwrap().verdict.status, None);
}

#[test]
fn the_help_leads_to_the_terms() {
    Rig::new()
        .press("?")
        .shows("t explains the terms")
        .press("t")
        .shows("Proper elements")
        .press("G")
        .shows("Quality chaotic");
}

#[test]
fn a_parent_is_corrected_by_name() {
    let mut rig = Rig::new();
    rig.press("P")
        .shows("Candidates: ")
        .press("nobody enter")
        .shows("no object has")
        .press("ctrl-u dunlin enter");
    assert_eq!(rig.app.family().unwrap().verdict.parent, Some(4000));
}

#[test]
fn stored_escapes_reach_neither_screen_nor_clipboard_and_ascii_is_ascii() {
    let mut rig = Rig::new();
    let first = rig.app.families.id().unwrap();
    let decision = sample::decision(&rig.run, first, VerdictEdit::Name("a\x1b[2Jb".into()));
    rig.send(Event::Loaded(rig.run.judged(&[decision])));
    assert!(rig.shows("a [2Jb").press("y").copied.contains("a [2Jb\n"));
    for (view, keys) in VIEWS {
        let mut rig = rig_at(view, keys, (160, 48));
        rig.app.config.marker = Marker::Ascii;
        let screen = rig.screen();
        assert!(screen.is_ascii() && screen.replace("R/B?", "").matches('?').count() <= 1, "{screen}");
    }
}

#[test]
fn keys_wait_for_a_long_table_that_is_sorted_in_another_thread() {
    let mut sky = Sky::default();
    for id in 1..=20_000 {
        let entry = SkyObject {
            object: Object { id, ..Object::default() },
            epoch: Epoch::J2000,
            sets: 1,
            quality: None,
            resonant: None,
        };
        sky.push(entry, PlottedOrbit::UNKNOWN, PlottedOrbit::UNKNOWN);
    }
    let mut rig = Rig::on(Analysis::new(sky.into(), None, &Default::default()), (80, 24));
    for key in ["2", "S", "j", "enter"] {
        rig.app.update(Event::Input(Input::Key(key.parse::<Key>().unwrap().into())));
    }
    assert_eq!(rig.app.page, Page::Objects);
    assert_eq!(rig.press("ctrl-l").app.page, Page::Object(19_999));
}
