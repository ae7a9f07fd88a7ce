//! The layout of each page.

use super::bars::progress;
use super::pen::{Pen, after, line, padded, wrap};
use super::plot::{framed, mark};
use super::table::table;
use crate::orbit::ObjectId;
use crate::text::{counted, grouped};
use crate::tui::app::{App, JobState, Page, WIDE};
use crate::tui::bindings::{Action, Scope};
use crate::tui::listing::Cursor;
use crate::view_model::{ObjectDetail, Space};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;

/// On a page of fewer lines than this, a long table leaves only these for the account, and none for a plot.
const TALL: u16 = 27;
const SHORT_ACCOUNT: u16 = 5;
const LOWEST_PLOT: u16 = 9;

/// The width of an account that has a plot beside it.
fn account_width(area: Rect) -> u16 {
    (area.width * 11 / 20).min(58)
}

pub fn start(pen: &mut Pen, app: &App, area: Rect) {
    let welcome = "orbkin finds the fragments that come from one break-up, what broke up, and when, by orbit and by \
                   name. This catalogue is empty.";
    invitation(pen, app, ("Start", welcome), Scope::Start, area);
}

/// A page with nothing to show yet: its title, what it is for, and the keys that fill it.
pub fn invitation(pen: &mut Pen, app: &App, (title, purpose): (&str, &str), scope: Scope, area: Rect) {
    let inside = pen.frame(area, title, "");
    let welcome = [purpose, ""].map(|text| (String::new(), text.to_owned()));
    let ways: Vec<_> = app
        .config
        .keymap
        .within(&[scope])
        .map(|(binding, keys)| (keys[0].to_string(), binding.help.to_owned()))
        .collect();
    let columns = padded(inside).width.min(66);
    let lines: Vec<_> =
        [&welcome[..], &ways].into_iter().flat_map(|part| wrap(part, columns.into(), usize::MAX)).collect();
    pen.lines(inside.centered(Length(columns), Length(lines.len() as u16)), &lines, 0..lines.len());
}

/// The table has the whole width, so that it scrolls by moving lines, which costs few bytes.
pub fn listing(pen: &mut Pen, app: &mut App, area: Rect) {
    let area = if app.page == Page::Families { news(pen, app, area) } else { area };
    let empty = emptiness(app);
    let listed = app.listing().map_or(0, |listing| listing.source.length(&listing.analysis));
    let share = if area.height < TALL { area.height - SHORT_ACCOUNT } else { area.height * 3 / 5 };
    let most = share.min(listed.min(999) as u16 + 3).max(7);
    let [top, bottom] =
        Layout::vertical([if listed == 0 { Fill(99) } else { Length(most) }, Fill(1)]).areas(area);
    let listing = match app.page {
        Page::Families => &mut app.families,
        Page::Members => &mut app.members,
        _ => &mut app.objects,
    };
    table(pen, listing, &mut app.targets, if listed == 0 { area } else { top }, &empty);
    if listed == 0 {
        return;
    }
    let analysis = listing.analysis.clone();
    let columns = if bottom.height < LOWEST_PLOT { area.width } else { account_width(area) };
    let [left, right] = Layout::horizontal([Length(columns), Fill(1)]).areas(bottom);
    let (title, sections) = match (app.object(), app.family()) {
        (Some(id), _) => (analysis.sky.title(id), app.object_description(id)),
        (_, Some(family)) => (format!("Why {}", family.title()), app.family_description(family)),
        _ => ("Why".into(), Vec::new()),
    };
    pen.description(left, &title, &sections, &app.config.keymap.key(Action::Details));
    if right.is_empty() {
        return;
    }

    let (marker, object) = (app.config.marker, app.object());
    let both = area.width >= WIDE && app.page == Page::Families;
    let [first, second] = Layout::horizontal([Fill(1), if both { Fill(1) } else { Length(0) }]).areas(right);
    let space = app.previews[0].view().map_or(Space::Proper, |view| view.present_space(&analysis));
    framed(pen, &mut app.previews[0], &format!("{space} a, i"), first, marker);
    mark(pen, &app.previews[0], &analysis, None, object);
    if both {
        framed(pen, &mut app.previews[1], "Gabbard diagram", second, marker);
    }
}

/// A warning of a jump has no family's row to stand in, so it goes above them all. Gives the rest of the area.
fn news(pen: &mut Pen, app: &App, area: Rect) -> Rect {
    let Some(id) = app.warnings.last().and_then(|warning| warning.object_id) else { return area };
    let [open, list] = [Action::Warning, Action::Jumps].map(|action| app.config.keymap.key(action));
    let keys = match app.warnings.len() {
        1 => format!(" {open} opens it "),
        count => format!(" {open} opens it, {list} lists all {} ", grouped(count)),
    };
    let rest = pen.put_right(line(area, 0), &keys, pen.theme.accent());
    pen.put(
        rest,
        &format!(" * Jump: {} has left its course", app.analysis.sky.title(id)),
        pen.theme.notable(),
    );
    Rect { y: area.y + 1, height: area.height - 1, ..area }
}

/// Why a table has no rows, and what to do about it.
fn emptiness(app: &App) -> String {
    let (key, count) = (|action| app.config.keymap.key(action), app.analysis.sky.entries.len());
    let objects = format!("Press {} to list the {}", key(Action::Objects), counted(count, "object"));
    match (app.running_job(), app.page) {
        _ if !app.is_loaded() => "Reading the catalogue…".into(),
        (_, Page::Members) => "There are no objects here.".into(),
        (Some(job), _) if count == 0 => format!("{}…", job.title),
        (None, _) if count == 0 => format!("The catalogue is empty; {} imports a file.", key(Action::Import)),
        (Some(_), _) => format!("Looking for families…\n{objects} meanwhile."),
        (None, _) if app.analysis.is_stale => format!(
            "The search for families has not finished.\nPress {} to run it. {objects}.",
            key(Action::Recluster)
        ),
        (None, _) => format!("No families were found.\n{objects}, with their histories."),
    }
}

pub fn object(pen: &mut Pen, app: &mut App, id: ObjectId, area: Rect) {
    let sets = app.detail.as_ref().map_or(1, |(detail, _)| detail.sets.len());
    let [top, bottom] =
        Layout::vertical([Fill(1), Length((area.height / 4).min(sets.min(99) as u16 + 3).max(4))])
            .areas(area);
    // A history deserves the room; without one, the account does.
    let columns =
        if sets > 1 { account_width(area).min(area.width * 9 / 20) } else { (area.width * 3 / 5).min(72) };
    let [left, right] = Layout::horizontal([Length(columns), Fill(1)]).areas(top);
    pen.description(
        left,
        &app.analysis.sky.title(id),
        &app.object_description(id),
        &app.config.keymap.key(Action::Details),
    );
    let Some((detail, chart)) = &mut app.detail else {
        let inside = pen.frame(right, "History", "");
        pen.frame(bottom, "Element sets", "");
        return pen.message(inside, "Computing…");
    };
    let hint = app.next_plot.map(|plot| format!("{} {plot}", app.config.keymap.key(Action::Resonances)));
    let inside = pen.frame(right, &chart.figure.title, &hint.unwrap_or_default());
    pen.cells(inside, chart.cells(inside, app.config.marker, None));
    element_sets(pen, detail, &mut app.sets, bottom);
}

fn element_sets(pen: &mut Pen, detail: &ObjectDetail, cursor: &mut Cursor, area: Rect) {
    let count = detail.sets.len();
    let inside = pen.frame(area, &format!("Element sets ({})", grouped(count)), "as imported, newest first");
    let heading = format!(
        " {:<16} {:<10} {:>9} {:>8} {:>7} {:>6} {:>7} {:>7}",
        "Epoch", "Kind", "a km", "e", "i deg", "Node", "Perigee", "Anomaly"
    );
    pen.put(line(inside, 0), &heading, pen.theme.accent());
    for (n, place) in cursor.window(count, usize::from(inside.height).saturating_sub(1)).enumerate() {
        let (set, computed) = detail.sets[count - 1 - place];
        let (k, kind) = (set.elements, if computed { "computed" } else { set.kind.word() });
        let text = format!(
            " {:<16.16} {kind:<10} {:>9.2} {:>8.6} {:>7.3} {:>6.2} {:>7.2} {:>7.2}",
            set.epoch.to_string(),
            k.a_km,
            k.e,
            k.i_deg,
            k.raan_deg,
            k.argp_deg,
            k.mean_anomaly_deg
        );
        pen.put(
            line(inside, n + 1),
            &text,
            if place == cursor.at && count > 1 { pen.theme.selected() } else { Style::new() },
        );
    }
}

pub fn simulation(pen: &mut Pen, app: &mut App, area: Rect) {
    let key = app.config.keymap.key(Action::Open);
    let Some((trial, chart)) = &mut app.trial else {
        let inside = pen.frame(area, "Simulate", "");
        let purpose = "Break up a satellite, let its cloud age, and see whether clustering finds it again.";
        return pen
            .message(inside, &format!("{purpose}\n\nPress {key} to pick a preset or fill in your own."));
    };
    let sections = trial.description();
    let lines = wrap(&sections, usize::from(area.width) - 4, usize::MAX).len() as u16;
    let [top, bottom] = Layout::vertical([Fill(1), Length((lines + 2).min(area.height / 2))]).areas(area);
    let title = chart.figure.title.clone();
    framed(pen, chart, &title, top, app.config.marker);
    pen.description(bottom, "Outcome", &sections, &app.config.keymap.key(Action::Jobs));
}

pub fn jobs(pen: &mut Pen, app: &mut App, area: Rect) {
    let count = app.jobs.len();
    if count == 0 {
        let inside = pen.frame(area, "Jobs", "");
        return pen.message(
            inside,
            "Imports, clusterings, simulations and exports are listed here, with their warnings.",
        );
    }
    let [top, bottom] =
        Layout::vertical([Length((area.height / 2).min(count.min(99) as u16 + 2)), Fill(1)]).areas(area);
    let inside = pen.frame(top, &format!("Jobs ({count})"), "newest first");
    for (n, place) in app.job_cursor.window(count, inside.height.into()).enumerate() {
        let (job, row) = (&app.jobs[count - 1 - place], line(inside, n));
        let (state, style) = match &job.state {
            JobState::Waiting | JobState::Running => (progress(job), pen.theme.accent()),
            JobState::Finished(took) => (format!("done in {:.1} s", took.as_secs_f64()), pen.theme.good()),
            JobState::Cancelled => ("cancelled".into(), Style::new()),
            JobState::Failed(_) => ("failed".into(), pen.theme.bad()),
        };
        let selected = (place == app.job_cursor.at).then(|| pen.theme.selected());
        pen.buffer.set_style(row, selected.unwrap_or_default());
        let mut rest = pen.put_right(row, &format!(" {state} "), selected.unwrap_or(style));
        if !job.warnings.is_empty() {
            rest = pen.put_right(
                rest,
                &format!(" warnings: {} ", job.warnings.len()),
                selected.unwrap_or(pen.theme.notable()),
            );
        }
        pen.put(after(rest, 1), &job.title, Style::new());
    }
    if let Some(job) = app.selected_job() {
        pen.description(bottom, &job.title, &job.description(), &app.config.keymap.key(Action::Open));
    }
}
