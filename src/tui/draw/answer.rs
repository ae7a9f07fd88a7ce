//! The Jumps and Hazard views: a table, perhaps a plot, and what they mean.

use super::bars::progress;
use super::pages::invitation;
use super::pen::{Pen, line, wrap};
use super::plot::framed;
use super::table::{MARK_WIDTH, Slot, mark, write_row};
use crate::text::counted;
use crate::tui::app::{App, JobState, Page, Targets};
use crate::tui::bindings::{Action, Scope};
use crate::tui::listing::About;
use crate::tui::sheet::{Kind, Sheet};
use crate::view_model::Analysis;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

/// A name is cut to this before a column is dropped, and gets no more room than that.
const NARROWEST_TEXT: u16 = 16;
const WIDEST_TEXT: u16 = 36;
/// The table goes beside a plot only if it leaves that this many columns.
const NARROWEST_PLOT: u16 = 46;

pub fn page(pen: &mut Pen, app: &mut App, area: Rect) {
    let Some(sections) = app.answer().map(|answer| answer.description()) else {
        return unanswered(pen, app, area);
    };
    let (marker, key) = (app.config.marker, app.config.keymap.key(Action::Details));
    let (analysis, mut targets) = (app.analysis.clone(), std::mem::take(&mut app.targets));
    let heading = match (app.page, app.object(), app.answers.hazards.len()) {
        (_, Some(id), _) => analysis.sky.title(id),
        (Page::Hazard, _, count @ 2..) => format!("Answer {} of {count}", app.answers.shown + 1),
        _ => "What it means".into(),
    };
    let Some(answer) = app.answer_mut() else { return };
    // The room for the words does not follow the selected row, or the table would change its height under the cursor.
    let lines = wrap(&answer.account, usize::from(area.width) - 4, usize::MAX).len().min(99) as u16;
    let own =
        if answer.sheet.row(0).is_some_and(|row| !row.account.is_empty()) { 400 / area.width } else { 0 };
    let words = (lines + own + 2).min(area.height * 2 / 5);
    let rows = if answer.chart.is_some() { 999 } else { answer.sheet.counts().1.min(999) as u16 };
    let [top, bottom] =
        Layout::vertical([Length((rows + 3).max(5).min(area.height - words)), Fill(1)]).areas(area);
    let (mut table, mut title) = (top, answer.title.as_str());
    if let Some(chart) = &mut answer.chart {
        let shown = answer.sheet.widths.iter().map(|width| width + 1).sum::<u16>() + MARK_WIDTH + 2;
        let columns = if area.width >= shown + NARROWEST_PLOT { shown } else { 0 };
        let [left, right] = Layout::horizontal([Fill(1), Length(columns)]).areas(top);
        framed(pen, chart, title, left, marker);
        (table, title) = (right, "Shells");
    }
    if !table.is_empty() {
        sheet(pen, &mut answer.sheet, title, &analysis, &mut targets, table);
    }
    pen.description(bottom, &heading, &sections, &key);
    app.targets = targets;
}

/// The questions that can be asked, or what became of the one that was.
fn unanswered(pen: &mut Pen, app: &App, area: Rect) {
    let key = |action| app.config.keymap.key(action);
    let (title, text) = match app.asked().map(|asked| &app.jobs[asked.job]) {
        Some(job) => {
            let again = match app.page {
                Page::Jumps => format!("{} searches again.", key(Action::Open)),
                _ => {
                    let [density, risk, approaches] =
                        [Action::Density, Action::Risk, Action::Approaches].map(key);
                    format!("{density}, {risk} or {approaches} asks again.")
                }
            };
            let text = match &job.state {
                JobState::Cancelled => format!("Cancelled.\n\n{again}"),
                JobState::Failed(cause) => format!("{cause}\n\n{again}"),
                _ => format!(
                    "{}\n\n{} cancels it. The other views work meanwhile.",
                    progress(job),
                    key(Action::CancelRunning)
                ),
            };
            (job.title.as_str(), text)
        }
        None if app.page == Page::Hazard => {
            let purpose = "Find out what the debris means for other orbits. These keys work in every view, and start from \
                           the family or object that is selected there.";
            return invitation(pen, app, ("Hazard", purpose), Scope::Questions, area);
        }
        None if !app.is_loaded() => ("Jumps", "Reading the catalogue…".into()),
        None => match app.running_job() {
            Some(job) => ("Jumps", format!("The search for jumps starts after this job:\n{}", job.title)),
            None => ("Jumps", format!("The catalogue is empty; {} imports a file.", key(Action::Import))),
        },
    };
    let inside = pen.frame(area, title, "");
    pen.message(inside, &text);
}

/// The columns that fit, by their places. Spare room goes to the names, and then to the gaps.
fn slots(sheet: &Sheet, room: u16) -> (Vec<(usize, Slot)>, u16) {
    let is_text = |n: usize| sheet.columns[n].kind == Kind::Text;
    let mut widths = sheet.widths.clone();
    (0..widths.len()).filter(|&n| is_text(n)).for_each(|n| widths[n] = widths[n].min(NARROWEST_TEXT));
    let mut chosen: Vec<_> = (0..widths.len()).filter(|&n| sheet.columns[n].rank > 0).collect();
    chosen.sort_by_key(|&n| sheet.columns[n].rank);
    let mut spare = room + 1;
    chosen.retain(|&n| spare.checked_sub(widths[n] + 1).map(|left| spare = left).is_some());
    chosen.sort_unstable();
    while spare > 0
        && let Some(&n) = chosen
            .iter()
            .filter(|&&n| widths[n] < sheet.widths[n].min(WIDEST_TEXT))
            .min_by_key(|&&n| widths[n])
    {
        (widths[n], spare) = (widths[n] + 1, spare - 1);
    }
    let gap = 1 + u16::from(usize::from(spare) >= chosen.len());
    let slot = |n: usize| (n, Slot { key: sheet.columns[n].title, width: widths[n], is_number: !is_text(n) });
    (chosen.into_iter().map(slot).collect(), gap)
}

fn sheet(
    pen: &mut Pen,
    sheet: &mut Sheet,
    title: &str,
    analysis: &Analysis,
    targets: &mut Targets,
    area: Rect,
) {
    let (count, total) = sheet.counts();
    let title = match sheet.filter_text.as_str() {
        "" => title.into(),
        filter => format!("{title} /{filter}: {}", counted(count, "row")),
    };
    let order = format!("{} {}", if sheet.sort.descending { '▼' } else { '▲' }, sheet.sort.key);
    let inside = pen.frame(area, &title, if total > 1 { &order } else { "" });
    if count == 0 {
        return pen.message(
            inside,
            if total > 0 { "Nothing passes the filter." } else { "There is nothing to list." },
        );
    }
    let (slots, gap) = slots(sheet, inside.width.saturating_sub(MARK_WIDTH));
    let titles = slots.iter().map(|&(_, slot)| (slot, slot.key.to_owned()));
    targets.headings = write_row(pen, line(inside, 0), pen.theme.accent(), gap, titles);
    targets.rows = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    for (n, place) in sheet.cursor.window(count, targets.rows.height.into()).enumerate() {
        let Some(row) = sheet.row(place) else { continue };
        let verdict = row.links.iter().find_map(|link: &About| link.verdict(analysis)?.status);
        let status = verdict.map(|status| status.word()).or(row.is_news.then_some("breakup"));
        let area = line(targets.rows, n);
        let style = mark(pen, area, status.unwrap_or_default(), place == sheet.cursor.at);
        write_row(pen, area, style, gap, slots.iter().map(|&(n, slot)| (slot, row.cells[n].text.clone())));
    }
}
