//! Reads what `orbkin export verdicts` wrote, as CSV or JSON.

use super::read::dates::unambiguous;
use super::read::named::{NamedRow, read_table, squeezed};
use crate::orbit::{Epoch, ObjectId};
use crate::text::harmless;
use serde_json::Value;
use std::collections::HashMap;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ExportedVerdict {
    /// Of a verdict on one object.
    pub object: Option<ObjectId>,
    pub author: String,
    pub status: String,
    pub name: String,
    pub note: String,
    pub parent: Option<ObjectId>,
    pub date: Option<Epoch>,
    pub is_split: bool,
    /// As clustering gave them, sorted. Empty where the catalogue had lost them all.
    pub clustered: Vec<ObjectId>,
    pub added: Vec<ObjectId>,
    pub removed: Vec<ObjectId>,
    pub merged: Vec<ObjectId>,
}

/// Gives a row's cell under a column, or nothing.
type Row<'a> = &'a dyn Fn(&str) -> String;

/// The error names the place and the cause. One bad row refuses the table, since verdicts build on each other.
pub fn read_verdicts(bytes: &[u8]) -> Result<Vec<ExportedVerdict>, String> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    if text.trim_start().starts_with('[') {
        return of_json(&text);
    }
    let read = |row: &NamedRow| {
        row.require_all_cells()?;
        verdict(&|column| row.cell(&[&squeezed(column)]).into())
    };
    let table = read_table(bytes, |names| names.iter().any(|name| name == "memberids"), read);
    let table = table.map_err(|cause| cause.to_string())?.ok_or("it has no column member_ids")?;
    table.skipped.first().map_or(Ok(table.rows), |(line, cause)| Err(format!("line {line}: {cause}")))
}

fn of_json(text: &str) -> Result<Vec<ExportedVerdict>, String> {
    let rows: Vec<HashMap<String, Value>> = serde_json::from_str(text).map_err(|cause| cause.to_string())?;
    if rows.iter().any(|row| !row.contains_key("member_ids") && !row.contains_key("clustered_ids")) {
        return Err("it has no column member_ids".into());
    }
    let read = |(n, row): (usize, &HashMap<String, Value>)| {
        let cell = |column: &str| match row.get(column) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.clone(),
            Some(other) => other.to_string(),
        };
        verdict(&cell).map_err(|cause| format!("row {}: {cause}", n + 1))
    };
    rows.iter().enumerate().map(read).collect()
}

/// pandas writes a column of ids that has gaps as `43652.0`.
fn ids(row: Row, column: &str) -> Result<Vec<ObjectId>, String> {
    row(column)
        .split_whitespace()
        .map(|word| {
            word.trim_end_matches(".0")
                .parse()
                .map_err(|_| format!("{column} cannot hold {:.40}", harmless(word)))
        })
        .collect()
}

fn verdict(row: Row) -> Result<ExportedVerdict, String> {
    let (added, removed) = (ids(row, "added_ids")?, ids(row, "removed_ids")?);
    let mut clustered = ids(row, "clustered_ids")?;
    if clustered.is_empty() {
        // The first release wrote only the members after the analyst's changes.
        clustered = ids(row, "member_ids")?
            .into_iter()
            .filter(|id| !added.contains(id))
            .chain(removed.clone())
            .collect();
    }
    let mut merged = ids(row, "merged_ids")?;
    merged.sort_unstable();
    clustered.sort_unstable();
    clustered.dedup();
    let date = match row("breakup_epoch").trim() {
        "" => None,
        date => Some(
            unambiguous(date).ok_or_else(|| format!("breakup_epoch cannot hold {:.40}", harmless(date)))?,
        ),
    };
    Ok(ExportedVerdict {
        object: ids(row, "object_id")?.pop(),
        author: row("author"),
        status: row("status").trim().to_lowercase(),
        name: row("name"),
        note: row("note"),
        parent: ids(row, "parent_id")?.pop(),
        date,
        is_split: !row("split_from").trim().is_empty(),
        clustered,
        added,
        removed,
        merged,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_that_has_been_through_another_program_is_read() {
        let text = "Verdicts of May\nStatus;Member IDs;Parent ID;Breakup Epoch\n Flagged;7 5;43652.0;2020-01-02 00:00:00+00:00\n \n;;;\n";
        let expected = ExportedVerdict {
            status: "flagged".into(),
            parent: Some(43_652),
            date: "2020-01-02".parse().ok(),
            clustered: vec![5, 7],
            ..ExportedVerdict::default()
        };
        assert_eq!(read_verdicts(text.as_bytes()), Ok(vec![expected]));
        assert!(
            read_verdicts(b"member_ids,note\n5 7\n").unwrap_err().starts_with("line 2: the row has 1 cells")
        );
    }
}
