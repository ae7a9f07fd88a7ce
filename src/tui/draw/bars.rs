//! The lines around every page: tabs above; notice, progress and keys below.

use super::pen::{Pen, after, line, padded, width};
use crate::progress::Reading;
use crate::text::{counted, grouped};
use crate::tui::app::{App, Job, JobState, Page, TABS};
use crate::tui::bindings::{Action, Scope};
use ratatui::layout::Rect;
use ratatui::style::Style;

/// The last hints, for going back, help and quitting, are never dropped for want of room.
pub const ALWAYS_SHOWN: usize = 3;
const GAUGE_CELLS: usize = 8;
/// On a narrower screen the tabs close up, and the program's name goes.
const ROOMY: u16 = 100;

pub type Hint = (String, &'static str);

pub fn tabs(pen: &mut Pen, app: &mut App, area: Rect) {
    let (program, gap) = if area.width >= ROOMY { (" orbkin ", " ") } else { ("", "") };
    let mut rest = pen.put(area, program, pen.theme.strong());
    for (n, (_, action, name)) in TABS.iter().enumerate() {
        let (start, key) = (rest, format!("{gap}{}", app.config.keymap.key(*action)));
        let selected = (n == app.page.tab()).then(|| pen.theme.selected());
        rest = pen.put(rest, &key, selected.unwrap_or(pen.theme.accent()));
        rest = pen.put(rest, &format!(" {name} "), selected.unwrap_or_default());
        app.targets.tabs.push(Rect { width: start.width - rest.width, ..start });
    }
    let sky = &app.analysis.sky;
    let Some(newest) = sky.date else { return };
    let count = match app.listed < sky.entries.len() {
        true => format!("{} listed", grouped(app.listed)),
        false => counted(app.listed, "object"),
    };
    let count = format!("{}{count} ", if app.is_demo { "demo · " } else { "" });
    if let Some(text) =
        [format!("{count}· {} ", newest.date()), count, if app.is_demo { "demo " } else { "" }.into()]
            .into_iter()
            .find(|text| width(text) < rest.width)
    {
        pen.put_right(rest, &text, Style::new());
    }
}

pub fn hints(app: &App) -> Vec<Hint> {
    let (keymap, scopes) = (&app.config.keymap, app.scopes());
    let mut seen = Vec::new();
    let mut hints = Vec::new();
    for (binding, keys) in keymap.within(scopes) {
        let reachable =
            keymap.action(scopes, keys[0]) == Some(binding.action) && !seen.contains(&binding.action);
        if reachable && !binding.hint.is_empty() && app.offers(binding.action) {
            // Among a family's members an object is selected, but these are still about the family.
            let hint = match (binding.action, binding.scope, app.page) {
                (Action::Back, ..) => app.way_back().unwrap_or(binding.hint),
                (Action::Flag, Scope::Family, Page::Members) => "flag family",
                (Action::Report, Scope::Family, Page::Members) => "family's report",
                _ => binding.hint,
            };
            hints.push((keys[0].to_string(), hint));
        }
        seen.push(binding.action);
    }
    hints
}

fn length((key, hint): &Hint) -> u16 {
    width(key) + width(hint) + 3
}

pub fn lines_for(hints: &[Hint], screen: Rect) -> u16 {
    if hints.iter().map(length).sum::<u16>() > screen.width + 1 && screen.height >= 20 { 2 } else { 1 }
}

/// As many hints as fit, and in any case the last `kept`.
pub fn keys(pen: &mut Pen, hints: &[Hint], kept: usize, area: Rect) {
    let (optional, kept) = hints.split_at(hints.len().saturating_sub(kept));
    let reserved: u16 = kept.iter().map(length).sum();
    let (mut row, mut rest) = (0, line(area, 0));
    for (n, hint) in optional.iter().chain(kept).enumerate() {
        // The kept ones stay together.
        let needed = if n == optional.len() { reserved } else { length(hint) };
        if needed > rest.width + 1 && row + 1 < usize::from(area.height) {
            row += 1;
            rest = line(area, row);
        }
        let reserved = if n < optional.len() && row + 1 == usize::from(area.height) { reserved } else { 0 };
        if length(hint) + reserved <= rest.width + 1 {
            rest = pen.put(after(rest, 1), &hint.0, pen.theme.accent());
            rest = after(pen.put(after(rest, 1), hint.1, Style::new()), 1);
        }
    }
}

/// `proper elements 62% ▓▓▓▓▓░░░`.
pub fn progress(job: &Job) -> String {
    match job.progress.read() {
        _ if job.progress.check().is_err() => "cancelling…".into(),
        Reading { stage, .. } if stage.is_empty() || job.state == JobState::Waiting => "waiting…".into(),
        Reading { stage, total: 0, .. } => format!("{stage}…"),
        Reading { stage, done, total } => {
            let share = (done as f64 / total as f64).min(1.0);
            let filled = (share * GAUGE_CELLS as f64) as usize;
            format!(
                "{stage} {:>2.0}% {}{}",
                (100.0 * share).floor(),
                "▓".repeat(filled),
                "░".repeat(GAUGE_CELLS - filled)
            )
        }
    }
}

/// Written over the page's lowest border.
pub fn status(pen: &mut Pen, app: &App, area: Rect) {
    let mut rest = padded(area);
    let outdated = app.analysis.is_stale && app.analysis.clustered;
    let notable = Style::reset().patch(pen.theme.notable());
    if app.is_locked_out {
        let text = format!(
            " another program holds the catalogue; waiting to store {} ",
            counted(app.unsaved.len(), "verdict")
        );
        rest = pen.put_right(rest, &text, notable);
    } else if let Some(job) = app.running_job() {
        rest = pen.put_right(rest, &format!(" {} ", progress(job)), Style::reset().patch(pen.theme.accent()));
    } else if app.page == Page::Hazard && app.asked().is_some_and(|asked| !asked.is_current(&app.analysis)) {
        pen.put_right(rest, " the catalogue has changed since this was asked ", notable);
    } else if outdated && app.notice.is_none() {
        let text = format!(
            " the families predate the last import; {} reclusters ",
            app.config.keymap.key(Action::Recluster)
        );
        pen.put_right(rest, &text, notable);
    }
    if let Some(notice) = &app.notice {
        pen.put(rest, &format!(" {notice} "), Style::reset().patch(pen.theme.selected()));
    }
}
