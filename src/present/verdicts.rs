//! The table of the analyst's verdicts, which another catalogue can import.

use crate::formats::table::{Cell, Column, Format, Table};
use crate::orbit::ObjectId;
use crate::view_model::{Analysis, JudgedFamily, Verdict, listed};
use std::io::{self, Write};

const COLUMNS: [&str; 17] = [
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
    "parent_id",
    "breakup_epoch",
    "split_from",
    "merged_ids",
    "clustered_ids",
    "object_id",
    "author",
];
/// Aligned text leaves these out.
const LONG: [&str; 3] = ["member_ids", "merged_ids", "clustered_ids"];

/// One row for each family that has a verdict, and then for each such object.
pub fn write_verdicts(out: impl Write, format: Format, analysis: &Analysis) -> io::Result<()> {
    let is_shown = |name: &&str| format != Format::Table || !LONG.contains(name);
    let mut table = Table::new(out, format, COLUMNS.into_iter().filter(is_shown).map(Column::new));
    let mut write = |family: Option<&JudgedFamily>, object: Option<ObjectId>, verdict: &Verdict| {
        if verdict.is_blank() {
            return Ok(());
        }
        let members = family.iter().flat_map(|f| &f.family.members).map(|member| member.object_id).collect();
        let [added, removed, members, merged] =
            [&verdict.added, &verdict.removed, &members, &verdict.merged].map(listed);
        let (clustered, authors) =
            (listed(family.iter().flat_map(|f| &f.clustered)), verdict.authors.join(", "));
        let cells = [
            family.map(JudgedFamily::id).into(),
            verdict.status.map(|status| status.word()).into(),
            text(&verdict.name),
            text(&verdict.note),
            text(&added),
            text(&removed),
            verdict.made.into(),
            family.map(|family| !family.gone).into(),
            family.map(|family| family.rows.len()).into(),
            text(&members),
            verdict.parent.into(),
            verdict.date.into(),
            verdict.split_from.into(),
            text(&merged),
            text(&clustered),
            object.into(),
            text(&authors),
        ];
        table.row(COLUMNS.iter().zip(cells).filter(|(name, _)| is_shown(name)).map(|(_, cell)| cell))
    };
    analysis.families.iter().try_for_each(|family| write(Some(family), None, &family.verdict))?;
    analysis.object_verdicts().try_for_each(|(id, verdict)| write(None, Some(id), verdict))?;
    table.finish()
}

fn text(text: &str) -> Cell<'_> {
    if text.is_empty() { Cell::Empty } else { text.into() }
}
