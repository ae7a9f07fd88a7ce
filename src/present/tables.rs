//! Listed rows and verdicts, as CSV, JSON or aligned text.

use super::columns::Style;
use super::descriptions::listed;
use super::{Field, Value};
use crate::analysis::Analysis;
use crate::formats::table::{Cell, Column, Format, Table};
use std::io::{self, Write};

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
        table.row(fields.iter().map(|field| match ((field.value)(analysis, row as usize), field.style) {
            (Value::None, _) => Cell::Empty,
            (Value::Number(number), Style::Fixed(0) | Style::Worded(_)) if number.fract() == 0.0 => {
                Cell::Int(number as i64)
            }
            (Value::Number(number), _) => Cell::Float(number),
            (Value::Text(text), _) => Cell::Text(text),
            (Value::Date(epoch), _) => Cell::Epoch(epoch),
        }))?;
    }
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
