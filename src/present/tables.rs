//! Listed rows, as CSV, JSON or aligned text.

use super::columns::Style;
use super::{FAMILY_FIELDS, Field, Value};
use crate::family::{Breakup, Family, FamilyId, LaunchSummary};
use crate::formats::table::{Cell, Column, Format, Table};
use crate::view_model::{Analysis, Sky};
use orbkin_core::with_fields;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

/// The command line's names for [`FAMILY_FIELDS`], in its order.
const FAMILY_COLUMNS: [(&str, &str); 25] = [
    ("family_id", "id"),
    ("size", "size"),
    ("confidence", "conf"),
    ("launch", "launch"),
    ("flags", "flags"),
    ("parent_ids", "parents"),
    ("breakup_epoch", "date"),
    ("earliest", "earliest"),
    ("latest", "latest"),
    ("height_km", "height"),
    ("latitude_deg", "latitude"),
    ("miss_km", "miss"),
    ("ejection_m_s", "ejection"),
    ("ejection_90_m_s", "ejection-90"),
    ("evidence", "evidence"),
    ("name", "name"),
    ("in_orbit", "left"),
    ("parent_probability", "parent-prob"),
    ("date_quality", "date-quality"),
    ("part_of", "part-of"),
    ("recorded_epoch", "recorded"),
    ("recorded_cause", "cause"),
    ("status", "verdict"),
    ("presumed_down", "down"),
    ("unknown", "unknown"),
];
/// Those that describe the break-up, and those that fit a screen.
const OF_BREAKUP: Range<usize> = 6..14;
const ON_SCREEN: [&str; 12] = [
    "family_id",
    "size",
    "confidence",
    "name",
    "launch",
    "breakup_epoch",
    "earliest",
    "latest",
    "date_quality",
    "parent_ids",
    "parent_probability",
    "flags",
];
const PARENTS_ON_SCREEN: usize = 3;

fn cell<'a>(field: &Field, analysis: &'a Analysis, row: usize) -> Cell<'a> {
    match ((field.value)(analysis, row), field.style) {
        (Value::None, _) => Cell::Empty,
        (Value::Number(number), Style::Fixed(0) | Style::Worded(_)) if number.fract() == 0.0 => {
            Cell::Int(number as i64)
        }
        (Value::Number(number), _) => Cell::Float(number),
        (Value::Text(text), _) => Cell::Text(text),
        (Value::Date(epoch), _) => Cell::Epoch(epoch),
    }
}

/// With `timed`, aligned text gives the time of day too.
fn named(columns: &[(&'static str, &str)], timed: bool) -> (Vec<Column>, Vec<&'static Field>) {
    let resolve = |&(name, key): &(&'static str, &str)| {
        let field = FAMILY_FIELDS.iter().find(|field| field.key == key)?;
        let column = match field.style {
            Style::Fixed(decimals) => Column::fixed(name, decimals as _),
            Style::Date | Style::Worded(_) if !timed => Column::date(name),
            _ => Column::new(name),
        };
        Some((column, field))
    };
    columns.iter().filter_map(resolve).unzip()
}

/// The columns are named as in filters.
pub fn write_rows(
    out: impl Write,
    format: Format,
    analysis: &Analysis,
    fields: &[Field],
    rows: &[u32],
) -> io::Result<()> {
    let mut table = Table::new(out, format, fields.iter().map(|field| Column::new(field.key)));
    for &row in rows {
        table.row(fields.iter().map(|field| cell(field, analysis, row as usize)))?;
    }
    table.finish()
}

/// The table for people has the columns that say most; CSV and JSON have them all.
pub fn write_families(out: impl Write, format: Format, analysis: &Analysis) -> io::Result<()> {
    let (columns, fields) =
        named(&if format == Format::Table { chosen(&ON_SCREEN) } else { FAMILY_COLUMNS.into() }, false);
    let mut table = Table::new(out, format, columns);
    for (row, _) in analysis
        .families
        .iter()
        .enumerate()
        .filter(|(_, family)| !family.gone && family.merged_into.is_none())
    {
        table.row(fields.iter().map(|field| match cell(field, analysis, row) {
            Cell::Text(ids) if format == Format::Table && field.key == "parents" => Cell::Text(
                ids.match_indices(' ').nth(PARENTS_ON_SCREEN - 1).map_or(ids, |(end, _)| &ids[..end]),
            ),
            cell => cell,
        }))?;
    }
    table.finish()
}

fn chosen(names: &[&str]) -> Vec<(&'static str, &'static str)> {
    names.iter().filter_map(|name| FAMILY_COLUMNS.into_iter().find(|(known, _)| known == name)).collect()
}

pub fn write_launches(
    out: impl Write,
    format: Format,
    sky: Arc<Sky>,
    launches: Vec<LaunchSummary>,
) -> io::Result<()> {
    const NAMES: [&str; 9] = [
        "launch",
        "name",
        "size",
        "in_orbit",
        "breakup_epoch",
        "earliest",
        "latest",
        "parent_ids",
        "parent_probability",
    ];
    let (columns, fields) = named(&chosen(&NAMES), false);
    let shown = if format == Format::Table { 3 } else { usize::MAX };
    let in_words = |families: &[(FamilyId, usize)]| {
        families.iter().take(shown).map(|(id, count)| format!("F{id}:{count}")).collect::<Vec<_>>().join(" ")
    };
    let (wholes, families): (Vec<_>, Vec<_>) =
        launches.into_iter().map(|launch| (launch.whole, in_words(&launch.families))).unzip();
    let (mut table, analysis) = (
        Table::new(out, format, columns.into_iter().chain([Column::new("families")])),
        Analysis::new(sky, Some(wholes), &Default::default()),
    );
    for (row, families) in families.iter().enumerate() {
        table.row(fields.iter().map(|field| cell(field, &analysis, row)).chain([families.into()]))?;
    }
    table.finish()
}

/// One row. A young cloud's time of day matters here.
pub fn write_breakup(
    out: impl Write,
    format: Format,
    breakup: Option<Breakup>,
    fragments: usize,
) -> io::Result<()> {
    let (columns, fields) = named(&FAMILY_COLUMNS[OF_BREAKUP], true);
    let analysis = Analysis::of_families(vec![with_fields!(Family::default(), { breakup })]);
    let mut table = Table::new(out, format, columns.into_iter().chain([Column::new("fragments")]));
    table.row(fields.iter().map(|field| cell(field, &analysis, 0)).chain([fragments.into()]))?;
    table.finish()
}
