//! What a family says that the catalogue does not, as sentences and as a table.

use super::sentences::{chance, rounded_date};
use crate::family::{Finding, FindingKind};
use crate::formats::table::{Column, Format, Table};
use crate::text::counted;
use crate::view_model::{Analysis, JudgedFamily, listed};
use std::io::{self, Write};

/// A sentence names so many pieces.
const NAMED: usize = 6;

impl JudgedFamily {
    pub(super) fn finding_in_words(&self, Finding { kind, pieces }: &Finding) -> String {
        let family = &self.family;
        let (launch, size) =
            (family.launch.as_deref().unwrap_or_default(), counted(family.members.len(), "piece"));
        let date = self.verdict.date.map(|date| date.date()).or(family.breakup.as_ref().map(rounded_date));
        let date = date.map_or("undated".into(), |date| format!("dated {date}"));
        let more = if pieces.len() > NAMED { " and others" } else { "" };
        let (count, ids) = (
            counted(pieces.len(), "piece"),
            listed(pieces.iter().take(NAMED).map(|piece| &piece.object_id)) + more,
        );
        match kind {
            FindingKind::NewCloud => format!(
                "No launch explains this cloud of {size}, {date} (confidence {}).",
                chance(family.confidence)
            ),
            FindingKind::SecondEvent => format!("Another break-up of launch {launch}, with {size}, {date}."),
            FindingKind::Unrecorded => format!("The records lack this break-up of {size}, {date}."),
            FindingKind::Misfiled => {
                format!("{count} filed under another launch probably came from {launch}: {ids}.")
            }
            FindingKind::LikelyHome => {
                format!("{count} without a designator very probably came from {launch}: {ids}.")
            }
        }
    }
}

/// One row for each finding, the weightiest kinds first. Aligned text leaves the whole lists of pieces out.
pub fn write_findings(
    out: impl Write,
    format: Format,
    analysis: &Analysis,
    kinds: &[FindingKind],
) -> io::Result<()> {
    let all =
        analysis.standing().flat_map(|family| family.findings.iter().map(move |finding| (family, finding)));
    let mut rows: Vec<_> =
        all.filter(|(_, finding)| kinds.is_empty() || kinds.contains(&finding.kind)).collect();
    rows.sort_by_key(|(_, finding)| (finding.kind, std::cmp::Reverse(finding.pieces.len())));
    let names = ["kind", "family_id", "name", "summary", "object_ids"];
    let shown = names.len() - usize::from(format == Format::Table);
    let mut table = Table::new(out, format, names.into_iter().take(shown).map(Column::new));
    for (family, finding) in rows {
        let (summary, ids) =
            (family.finding_in_words(finding), listed(finding.pieces.iter().map(|piece| &piece.object_id)));
        let cells = [
            finding.kind.word().into(),
            family.id().into(),
            family.known_as().into(),
            (&summary).into(),
            (&ids).into(),
        ];
        table.row(cells.into_iter().take(shown))?;
    }
    table.finish()
}
