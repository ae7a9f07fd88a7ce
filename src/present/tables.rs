//! Listed rows and verdicts, as CSV, JSON or aligned text.

use super::columns::Style;
use super::{FAMILY_FIELDS, Field, Value};
use crate::analysis::Analysis;
use crate::analysis::listed;
use crate::family::{Breakup, Family};
use crate::formats::table::{Cell, Column, Format, Table};
use std::io::{self, Write};
use std::ops::Range;

/// The command line's names for [`FAMILY_FIELDS`], in its order.
const FAMILY_COLUMNS: [(&str, &str); 15] = [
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
];
/// Those that describe the break-up, and those that fit a screen.
const OF_BREAKUP: Range<usize> = 6..14;
const ON_SCREEN: Range<usize> = 0..9;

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

/// The table for people stops after the dates and three parents; CSV and JSON go on to the evidence.
pub fn write_families(out: impl Write, format: Format, mut families: Vec<Family>) -> io::Result<()> {
    if format == Format::Table {
        families.iter_mut().for_each(|family| family.parents.truncate(3));
    }
    let (columns, fields) =
        named(if format == Format::Table { &FAMILY_COLUMNS[ON_SCREEN] } else { &FAMILY_COLUMNS }, false);
    let (mut table, analysis) = (Table::new(out, format, columns), Analysis::of_families(families));
    for row in 0..analysis.families.len() {
        table.row(fields.iter().map(|field| cell(field, &analysis, row)))?;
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
    let analysis = Analysis::of_families(vec![Family { breakup, ..Family::default() }]);
    let mut table = Table::new(out, format, columns.into_iter().chain([Column::new("fragments")]));
    table.row(fields.iter().map(|field| cell(field, &analysis, 0)).chain([fragments.into()]))?;
    table.finish()
}

/// One row for each family that has a verdict. Aligned text leaves out the long list of members.
pub fn write_verdicts(out: impl Write, format: Format, analysis: &Analysis) -> io::Result<()> {
    let names = [
        "family_id",
        "status",
        "name",
        "note",
        "added_ids",
        "removed_ids",
        "judged",
        "in_last_run",
        "size",
        "member_ids",
    ];
    let shown = names.len() - usize::from(format == Format::Table);
    let mut table = Table::new(out, format, names.map(Column::new).into_iter().take(shown));
    for family in analysis.families.iter().filter(|family| !family.verdict.is_blank()) {
        let verdict = &family.verdict;
        let members = family.family.members.iter().map(|member| member.object_id).collect();
        let [added, removed, members] = [&verdict.added, &verdict.removed, &members].map(listed);
        let texts = [
            verdict.status.map_or("", |status| status.word()),
            &verdict.name,
            &verdict.note,
            &added,
            &removed,
        ];
        let texts = texts.map(|text| if text.is_empty() { Cell::Empty } else { text.into() });
        let rest = [verdict.made.into(), (!family.gone).into(), family.rows.len().into(), (&members).into()];
        table.row([family.id().into()].into_iter().chain(texts).chain(rest).take(shown))?;
    }
    table.finish()
}
