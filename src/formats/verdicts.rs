//! Reads what `orbkin export verdicts` wrote, as CSV or JSON.

use super::text::unguarded;
use crate::orbit::{Epoch, ObjectId};
use crate::text::harmless;
use serde_json::Value;
use std::collections::HashMap;
use std::str::FromStr;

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
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text.as_bytes());
    let header = reader.headers().map_err(|cause| cause.to_string())?.clone();
    if !header.iter().any(|name| name.trim() == "member_ids") {
        return Err("it has no column member_ids".into());
    }
    let row = |record: csv::StringRecord| {
        header.iter().zip(&record).map(|(name, cell)| (name.trim().into(), unguarded(cell).into())).collect()
    };
    reader.records().map(|record| record.map(row).map_err(|cause| cause.to_string())).collect()
}

fn values<T: FromStr>(row: &Row, column: &str) -> Result<Vec<T>, String> {
    let words = row.get(column).into_iter().flat_map(|cell| cell.split_whitespace());
    words
        .map(|word| word.parse().map_err(|_| format!("{column} cannot hold {:.40}", harmless(word))))
        .collect()
}

fn verdict(row: &Row) -> Result<ExportedVerdict, String> {
    let text = |column: &str| row.get(column).cloned().unwrap_or_default();
    let (added, removed): (Vec<ObjectId>, Vec<ObjectId>) =
        (values(row, "added_ids")?, values(row, "removed_ids")?);
    let mut clustered: Vec<ObjectId> = values(row, "clustered_ids")?;
    if clustered.is_empty() {
        // The first release wrote only the members after the analyst's changes.
        clustered = values(row, "member_ids")?
            .into_iter()
            .filter(|id| !added.contains(id))
            .chain(removed.clone())
            .collect();
    }
    clustered.sort_unstable();
    if clustered.is_empty() {
        return Err("it lists no members, by which its family could be known".into());
    }
    Ok(ExportedVerdict {
        status: text("status"),
        name: text("name"),
        note: text("note"),
        parent: values(row, "parent_id")?.pop(),
        date: values(row, "breakup_epoch")?.pop(),
        is_split: !text("split_from").is_empty(),
        clustered,
        added,
        removed,
        merged: values(row, "merged_ids")?,
    })
}
