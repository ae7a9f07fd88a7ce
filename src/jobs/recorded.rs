//! Imports the tables that hold no orbits: recorded break-ups, and space weather.

use super::summary::ImportSummary;
use crate::catalogue::{Catalogue, Import};
use crate::formats::events::{Skipped, read_events};
use crate::formats::weather::read_weather;
use crate::formats::{Note, Outcome};
use anyhow::Result;
use std::io::Read;

/// A thousand times what every break-up so far takes.
const LARGEST_BYTES: u64 = 16 << 20;

/// A file on its way into the catalogue.
pub struct TableImport<'a> {
    pub catalogue: &'a mut Catalogue,
    /// For messages, and for the list of imports.
    pub name: &'a str,
    pub source: &'a str,
    pub strict: bool,
}

impl TableImport<'_> {
    pub fn events(self, input: impl Read) -> Result<ImportSummary> {
        let mut bytes = Vec::new();
        let read = match input.take(LARGEST_BYTES + 1).read_to_end(&mut bytes) {
            Ok(length) if length as u64 > LARGEST_BYTES => {
                Err("over 16 MiB is too much for a table of break-ups; split it".into())
            }
            Ok(_) => read_events(&bytes).map_err(|cause| cause.to_string()),
            Err(cause) => Err(cause.to_string()),
        };
        self.store(read, |import, records| {
            records.iter().try_for_each(|record| import.add_recorded(record))?;
            Ok(0)
        })
    }

    /// `head` is a copy of the input's first bytes.
    pub fn weather(self, head: &[u8], input: impl Read) -> Result<ImportSummary> {
        let read = read_weather(head, input).map_err(|cause| cause.to_string());
        self.store(read, |import, rows| Ok(import.add_weather(rows)?))
    }

    /// `add` gives the number of rows that were there already.
    fn store<T>(
        self,
        read: Result<(Vec<T>, Vec<Skipped>), String>,
        add: impl FnOnce(&mut Import, &[T]) -> Result<usize>,
    ) -> Result<ImportSummary> {
        let Self { catalogue, name, source, strict } = self;
        let (rows, skipped) = match read {
            Ok(read) => read,
            Err(cause) => return Ok(ImportSummary::refused(name, &cause)),
        };
        let mut summary = ImportSummary::new(name);
        for (line, cause) in skipped {
            let place = format!("{}, line {line}", summary.source);
            summary.note(&Note { outcome: Outcome::Skipped, place, cause });
        }
        if strict && summary.counts.skipped > 0 {
            let cause = format!("nothing was stored under --strict: {} skipped", summary.counts.skipped);
            return Ok(ImportSummary { warnings: summary.warnings, ..ImportSummary::refused(name, &cause) });
        }
        let mut import = catalogue.begin_import(source)?;
        let known = add(&mut import, &rows)?;
        import.counts += summary.counts;
        summary.counts = import.counts;
        summary.counts.known += known as i64;
        summary.id = import.commit()?;
        Ok(summary)
    }
}
