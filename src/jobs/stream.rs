//! Proper elements of files, with no catalogue and in constant memory.

use super::inputs::{Input, InputFiles, read_ahead};
use super::proper::Settings;
use super::summary::ImportSummary;
use crate::formats::{Event, ReadError, ReadOptions, Record};
use crate::progress::Progress;
use crate::proper::{ProperElements, compute};
use anyhow::Result;
use std::io::{self, Read};
use std::path::PathBuf;

/// Sets computed together: enough to fill the SIMD batches with like orbits.
const BATCH: usize = 16_384;

/// Hands `emit` every set of the files with its proper elements, in the order read. In each file's summary,
/// `added` counts the rows. A file that is refused late may have given rows already.
pub fn stream(
    paths: &[PathBuf],
    options: &ReadOptions,
    settings: Settings,
    progress: &Progress,
    mut emit: impl FnMut(&Record, &ProperElements) -> io::Result<()>,
) -> Result<Vec<ImportSummary>> {
    let listing = InputFiles::new(paths, &|_| false);
    progress.begin("proper elements", listing.bytes());
    let mut job = Job { options, settings, progress, emit: &mut emit };
    listing.each(|name, input| match input {
        Input::Standard => job.input(name, io::stdin()),
        Input::File(file) => job.input(name, file),
    })
}

struct Job<'a> {
    options: &'a ReadOptions,
    settings: Settings,
    progress: &'a Progress,
    emit: &'a mut dyn FnMut(&Record, &ProperElements) -> io::Result<()>,
}

impl Job<'_> {
    fn input(&mut self, name: &str, input: impl Read + Send) -> Result<ImportSummary> {
        let (mut summary, mut waiting) = (ImportSummary::new(name), Vec::new());
        let outcome = read_ahead(name, input, self.options, self.progress, |events| {
            for event in events {
                match event {
                    Event::Record(record) => waiting.extend(record.set.is_some().then_some(record)),
                    Event::Note(note) => summary.note(&note),
                }
                if waiting.len() == BATCH {
                    summary.counts.added += self.flush(&mut waiting)?;
                }
            }
            Ok(())
        })?;
        match (outcome, summary.counts.added) {
            (Ok(()), 0) if waiting.is_empty() => {
                summary = ImportSummary {
                    is_not_data: true,
                    ..ImportSummary::refused(name, &"it has objects but no orbits")
                };
            }
            (Ok(()), _) => summary.counts.added += self.flush(&mut waiting)?,
            (Err(error), 0) => summary.refuse(&error),
            (Err(error), rows) => {
                let cause = format!("{}; discard the {rows} rows that it gave", error.cause);
                summary.refuse(&ReadError { cause, ..error });
            }
        }
        Ok(summary)
    }

    fn flush(&mut self, waiting: &mut Vec<Record>) -> Result<i64> {
        let sets: Vec<_> = waiting.iter().filter_map(|record| record.set).collect();
        // The job's own progress counts bytes.
        let results = compute(&sets, self.settings.forces, self.settings.choice, &Progress::default())?;
        waiting.drain(..).zip(&results).try_for_each(|(record, proper)| (self.emit)(&record, proper))?;
        Ok(results.len() as i64)
    }
}
