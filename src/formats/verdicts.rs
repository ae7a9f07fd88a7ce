//! Reads what `orbkin export verdicts` wrote, as CSV or JSON.

use super::read::dates::unambiguous;
use super::text::unguarded;
use crate::orbit::{Epoch, ObjectId};
use crate::text::harmless;
use serde_json::Value;
use std::collections::HashMap;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ExportedVerdict {
    pub status: String,
    pub name: String,
    pub note: String,
    pub parent: Option<ObjectId>,
    pub date: Option<Epoch>,
    pub is_split: bool,
    /// As clustering gave them, sorted.
    pub clustered: Vec<ObjectId>,
    pub added: Vec<ObjectId>,
    pub removed: Vec<ObjectId>,
    pub merged: Vec<ObjectId>,
}

type Row = HashMap<String, String>;

/// The error names the row and the cause.
pub fn read_verdicts(bytes: &[u8]) -> Result<Vec<ExportedVerdict>, String> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let rows = if text.trim_start().starts_with('[') { json_rows(&text) } else { csv_rows(&text) };
    let read = |(n, row): (usize, &Row)| verdict(row).map_err(|cause| format!("row {}: {cause}", n + 1));
    rows?.iter().enumerate().map(read).collect()
}

fn json_rows(text: &str) -> Result<Vec<Row>, String> {
    let rows: Vec<HashMap<String, Value>> = serde_json::from_str(text).map_err(|cause| cause.to_string())?;
    let cell = |value| match value {
        Value::Null => String::new(),
        Value::String(text) => text,
        other => other.to_string(),
    };
    Ok(rows
        .into_iter()
        .map(|row| row.into_iter().map(|(name, value)| (name, cell(value))).collect())
        .collect())
}

fn csv_rows(text: &str) -> Result<Vec<Row>, String> {
    let first_line = text.lines().next().unwrap_or_default();
    let delimiter =
        [b';', b'\t'].into_iter().find(|&mark| first_line.contains(char::from(mark))).unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.delimiter(delimiter).flexible(true).from_reader(text.as_bytes());
    let header = reader.headers().map_err(|cause| cause.to_string())?;
    let header: Vec<String> =
        header.iter().map(|name| name.trim().to_lowercase().replace(' ', "_")).collect();
    if !header.iter().any(|name| name == "member_ids") {
        return Err("it has no column member_ids".into());
    }
    // Reading flexible rows of valid text from memory cannot fail.
    let records =
        reader.records().flatten().filter(|record| record.iter().any(|cell| !cell.trim().is_empty()));
    let row = |(n, record): (usize, csv::StringRecord)| {
        if record.len() != header.len() {
            return Err(format!(
                "row {}: it has {} cells under {} headings",
                n + 1,
                record.len(),
                header.len()
            ));
        }
        Ok(header.iter().cloned().zip(record.iter().map(|cell| unguarded(cell).into())).collect())
    };
    records.enumerate().map(row).collect()
}

/// pandas writes a column of ids that has gaps as `43652.0`.
fn ids(row: &Row, column: &str) -> Result<Vec<ObjectId>, String> {
    let words = row.get(column).into_iter().flat_map(|cell| cell.split_whitespace());
    words
        .map(|word| {
            word.trim_end_matches(".0")
                .parse()
                .map_err(|_| format!("{column} cannot hold {:.40}", harmless(word)))
        })
        .collect()
}

fn verdict(row: &Row) -> Result<ExportedVerdict, String> {
    let text = |column: &str| row.get(column).cloned().unwrap_or_default();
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
    clustered.sort_unstable();
    if clustered.is_empty() {
        return Err("it lists no members, by which its family could be known".into());
    }
    let date = match text("breakup_epoch").trim() {
        "" => None,
        date => Some(
            unambiguous(date).ok_or_else(|| format!("breakup_epoch cannot hold {:.40}", harmless(date)))?,
        ),
    };
    Ok(ExportedVerdict {
        status: text("status").trim().to_lowercase(),
        name: text("name"),
        note: text("note"),
        parent: ids(row, "parent_id")?.pop(),
        date,
        is_split: !text("split_from").trim().is_empty(),
        clustered,
        added,
        removed,
        merged: ids(row, "merged_ids")?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_that_has_been_through_another_program_is_read() {
        let text = "Status;Member IDs;Parent ID;Breakup Epoch\n Flagged;7 5;43652.0;2020-01-02 00:00:00+00:00\n \n;;;\n";
        let expected = ExportedVerdict {
            status: "flagged".into(),
            parent: Some(43_652),
            date: "2020-01-02".parse().ok(),
            clustered: vec![5, 7],
            ..ExportedVerdict::default()
        };
        assert_eq!(read_verdicts(text.as_bytes()), Ok(vec![expected]));
        assert!(read_verdicts(b"member_ids,note\n5 7\n").unwrap_err().starts_with("row 1: it has 1 cells"));
    }
}
