//! A table of families or objects, with as many columns as fit.

use super::pen::{Pen, after, line, width};
use crate::jobs::cluster::Settings;
use crate::present::Field;
use crate::text::grouped;
use crate::tui::app::Targets;
use crate::tui::listing::{Listing, Source};
use crate::view_model::Census;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// A status, its mark, and what that means.
pub const MARKS: [(&str, &str, &str); 14] = [
    ("flagged", "⚑", "You flagged the family or object"),
    ("confirmed", "✓", "You confirmed it"),
    ("rejected", "✗", "You rejected it"),
    ("breakup", "*", "A new break-up or a warning of a jump, which you have not seen before"),
    (
        "unexplained",
        "!",
        "It is well supported and no one launch explains it, so it may be an unreported break-up",
    ),
    ("second event", "2", "It is another break-up of a launch that has a larger one"),
    ("unrecorded", "?", "It is dated within the years of the records that you imported, and they lack it"),
    ("part", "<", "It is probably a part of a larger family of the same launch"),
    ("mixed", "~", "A fifth or more of its members are of other launches"),
    ("misfiled", "!", "The member's orbit is evidence against its designator"),
    ("out of orbit", "v", "The object is presumed down"),
    ("not listed", "?", "The object is no longer listed, and its fate is unknown"),
    ("other launch", "≠", "The member is filed under another launch than its family's"),
    ("joined", "+", "The member joined its family in the last run"),
];
pub const MARK_WIDTH: u16 = 2;
const WIDEST_NAME: u16 = 34;

/// The columns that fit, with their widths. Spare room goes to the gaps, and then to the name.
fn columns(listing: &Listing, room: u16) -> (Vec<(&'static Field, u16)>, u16) {
    let analysis = &listing.analysis;
    let are_all_listed = analysis.families.iter().all(|family| family.census.listed == family.rows.len());
    let least = |field: &Field| match (field.key, &listing.source) {
        ("id", source) if *source != Source::Families => {
            field.width.max(analysis.sky.entries.last().map_or(0, |last| width(&last.object.id.to_string())))
        }
        _ => field.width,
    };
    let rank = |field: &Field| match (field.key, &listing.source) {
        ("change", _) if !analysis.has_changes() => 0,
        ("left" | "down" | "unknown", _) if are_all_listed => 0,
        ("recorded", _) if !analysis.has_records => 0,
        ("finding", _) if listing.only_findings => 1,
        ("finding", _) => 0,
        ("family", Source::Members(_)) => 0,
        ("interest", _) => 0,
        (key, _) if key == listing.sort.key => 1,
        _ => field.rank,
    };
    let fields = listing.source.fields();
    let mut wanted: Vec<_> = fields.iter().filter(|field| rank(field) > 0).collect();
    wanted.sort_by_key(|field| rank(field));
    let mut spare = room;
    wanted.retain(|field| spare.checked_sub(least(field) + 1).map(|left| spare = left).is_some());
    let gap = 1 + u16::from(usize::from(spare) >= wanted.len());
    spare -= (gap - 1) * wanted.len() as u16;
    let mut chosen: Vec<_> =
        fields.iter().filter(|field| wanted.iter().any(|kept| kept.key == field.key)).collect();
    // An export has the other counts last, but they are read beside that of the listed.
    if let Some(listed) = chosen.iter().position(|field| field.key == "left") {
        chosen[listed + 1..].sort_by_key(|field| !matches!(field.key, "down" | "unknown"));
    }
    (
        chosen
            .into_iter()
            .map(|field| {
                (
                    field,
                    if field.key == "name" { (least(field) + spare).min(WIDEST_NAME) } else { least(field) },
                )
            })
            .collect(),
        gap,
    )
}

/// `empty` is said in place of rows when there is nothing to list.
pub fn table(pen: &mut Pen, listing: &mut Listing, targets: &mut Targets, area: Rect, empty: &str) {
    let (total, count) = (listing.source.length(&listing.analysis), listing.rows.len());
    let name = match &listing.source {
        Source::Families if listing.only_findings => "What the catalogue does not say".into(),
        Source::Families => "Families".into(),
        Source::Objects => "Objects".into(),
        Source::Members(id) => format!(
            "Members of {}",
            listing.analysis.family(*id).map_or(format!("F{id}"), |family| family.title())
        ),
        Source::Picked(_) => "Picked objects".into(),
    };
    let with_findings = listing.analysis.families.iter().filter(|family| !family.findings.is_empty()).count();
    let title = match listing.filter_text.as_str() {
        "" if listing.source == Source::Families && !listing.only_findings && with_findings > 0 => {
            format!("{name} ({}; {} with findings)", grouped(count), grouped(with_findings))
        }
        "" => format!("{name} ({})", grouped(count)),
        filter => format!("{name} ({} of {}) /{filter}", grouped(count), grouped(total)),
    };
    let fields = listing.source.fields();
    let order = fields.iter().find(|field| field.key == listing.sort.key).map_or("", |field| field.title);
    let arrow = if listing.sort.descending { '▼' } else { '▲' };
    let settings = Settings::from_recipe(&listing.analysis.recipe);
    let census = match listing.source {
        Source::Members(id) => listing.analysis.family(id).map(|family| family.census),
        _ => None,
    };
    let remark =
        match (census.filter(|census| census.listed < total), listing.analysis.recipe.split_once(' ')) {
            (Some(census), _) => Census { date: None, ..census }.in_words(),
            (_, Some((_, recipe)))
                if listing.source == Source::Families && settings != Settings::default() =>
            {
                format!("by {recipe}")
            }
            _ => "proper a, e, i".into(),
        };
    let ordered = format!("{remark} · {arrow} {order}");
    let has_room = width(&title) + width(&ordered) + 7 <= area.width;
    let inside = pen.frame(
        area,
        &title,
        if total == 0 {
            ""
        } else if has_room {
            &ordered
        } else {
            &remark
        },
    );
    if count == 0 {
        let nothing = if listing.is_awaited() {
            ""
        } else if total > 0 && listing.only_findings && listing.filter_text.is_empty() {
            "The orbits add nothing to what the catalogue says."
        } else if total > 0 {
            "Nothing passes the filter."
        } else {
            empty
        };
        return pen.message(inside, nothing);
    }

    let (columns, gap) = columns(listing, inside.width.saturating_sub(MARK_WIDTH));
    let write = |pen: &mut Pen, row: Rect, style: Style, text: &dyn Fn(&Field) -> String| {
        let cell = |&(field, width): &(&Field, u16)| {
            (Slot { key: field.key, width, is_number: field.is_number() }, text(field))
        };
        write_row(pen, row, style, gap, columns.iter().map(cell))
    };
    targets.headings = write(pen, line(inside, 0), pen.theme.accent(), &|field| field.title.into());
    targets.rows = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    let status = fields.iter().find(|field| field.key == "status");
    for (n, place) in listing.cursor.window(count, targets.rows.height.into()).enumerate() {
        let (area, row) = (line(targets.rows, n), listing.rows[place] as usize);
        let status = status.map(|field| field.shown(&listing.analysis, row)).unwrap_or_default();
        let style = mark(pen, area, &status, place == listing.cursor.at);
        write(pen, area, style, &|field| field.shown(&listing.analysis, row));
    }
}

/// A column as it is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Slot {
    /// What a click on its heading sorts by.
    pub key: &'static str,
    pub width: u16,
    pub is_number: bool,
}

/// Gives the place of each cell.
pub fn write_row(
    pen: &mut Pen,
    row: Rect,
    style: Style,
    gap: u16,
    cells: impl Iterator<Item = (Slot, String)>,
) -> Vec<(Rect, &'static str)> {
    let mut rest = after(row, MARK_WIDTH);
    let place = |(slot, text): (Slot, String)| {
        let cell = Rect { width: slot.width.min(rest.width), ..rest };
        if slot.is_number {
            pen.put_right(cell, &text, style)
        } else {
            pen.put(cell, &text, style)
        };
        rest = after(rest, slot.width + gap);
        (cell, slot.key)
    };
    cells.map(place).collect()
}

/// Starts a row with the mark of its status, and gives the style of the rest.
pub fn mark(pen: &mut Pen, row: Rect, status: &str, is_selected: bool) -> Style {
    let (mark_style, style) = match status {
        _ if is_selected => (pen.theme.selected(), pen.theme.selected()),
        "confirmed" => (pen.theme.good(), Style::new()),
        "rejected" => (pen.theme.bad(), pen.theme.faint()),
        "part" | "mixed" | "not listed" => (pen.theme.faint(), Style::new()),
        "out of orbit" => (pen.theme.faint(), pen.theme.faint()),
        _ => (pen.theme.notable(), Style::new()),
    };
    if is_selected {
        pen.buffer.set_style(row, style);
    }
    let (_, mark, _) = MARKS.into_iter().find(|&(word, ..)| word == status).unwrap_or_default();
    pen.put(row, mark, mark_style);
    style
}
