//! Imports a table of recorded break-ups.

use super::summary::ImportSummary;
use crate::catalogue::Catalogue;
use crate::formats::events::read_events;
use crate::formats::{Note, Outcome};
use anyhow::Result;
use std::io::Read;

/// A thousand times what every break-up so far takes.
const LARGEST_BYTES: u64 = 16 << 20;

pub fn import_events(
    catalogue: &mut Catalogue,
    name: &str,
    source: &str,
    input: impl Read,
    strict: bool,
) -> Result<ImportSummary> {
    let mut bytes = Vec::new();
    let read = match input.take(LARGEST_BYTES + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > LARGEST_BYTES => {
            Err("over 16 MiB is too much for a table of break-ups; split it".into())
        }
        Ok(_) => read_events(&bytes).map_err(|cause| cause.to_string()),
        Err(cause) => Err(cause.to_string()),
    };
    let (records, skipped) = match read {
        Ok(read) => read,
        Err(cause) => return Ok(ImportSummary::refused(name, &cause)),
    };
    let mut summary = ImportSummary::new(name);
    for (line, cause) in skipped {
        summary.note(&Note { outcome: Outcome::Skipped, place: format!("{name}, line {line}"), cause });
    }
    if strict && summary.counts.skipped > 0 {
        let cause = format!("nothing was stored under --strict: {} skipped", summary.counts.skipped);
        return Ok(ImportSummary { warnings: summary.warnings, ..ImportSummary::refused(name, &cause) });
    }
    let mut import = catalogue.begin_import(source)?;
    records.iter().try_for_each(|record| import.add_recorded(record))?;
    import.counts += summary.counts;
    summary.counts = import.counts;
    summary.id = import.commit()?;
    Ok(summary)
}
