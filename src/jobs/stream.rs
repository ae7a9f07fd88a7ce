//! Proper elements of files, with no catalogue and in constant memory.

use super::import::{Account, refused};
use super::inputs::{STANDARD_INPUT, files_in, is_standard_input, read_ahead};
use super::proper::Settings;
use crate::formats::{Event, ReadError, ReadOptions, Record};
use crate::progress::Progress;
use crate::proper::{ProperElements, compute};
use anyhow::Result;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Sets computed together: enough to fill the SIMD batches with like orbits.
const BATCH: usize = 16_384;

/// Hands `emit` every set of the files with its proper elements, in the order read, and `report` each file's
/// account, in which `added` counts the rows. A file that is refused late may have given rows already.
pub fn stream(
    paths: &[PathBuf],
    options: &ReadOptions,
    settings: Settings,
    progress: &Progress,
    mut emit: impl FnMut(&Record, &ProperElements) -> io::Result<()>,
    mut report: impl FnMut(Account),
) -> Result<()> {
    let listings: Vec<_> = paths.iter().map(|path| files_in(path, &|_| false)).collect();
    let sizes = listings.iter().flatten().flatten().filter_map(|file| file.metadata().ok());
    progress.begin("proper elements", sizes.map(|file| file.len()).sum());
    let mut job = Job { options, settings, progress, emit: &mut emit };
    for (path, listing) in paths.iter().zip(listings) {
        match listing {
            Ok(files) if files.is_empty() => report(refused(path, &"the folder is empty")),
            Ok(files) => files.iter().try_for_each(|file| job.file(file).map(&mut report))?,
            Err(cause) => report(refused(path, &cause)),
        }
    }
    Ok(())
}

struct Job<'a> {
    options: &'a ReadOptions,
    settings: Settings,
    progress: &'a Progress,
    emit: &'a mut dyn FnMut(&Record, &ProperElements) -> io::Result<()>,
}

impl Job<'_> {
    fn file(&mut self, path: &Path) -> Result<Account> {
        if is_standard_input(path) {
            return self.input(STANDARD_INPUT, io::stdin());
        }
        match File::open(path) {
            Ok(file) => self.input(&path.to_string_lossy(), file),
            Err(cause) => Ok(refused(path, &cause)),
        }
    }

    fn input(&mut self, name: &str, input: impl Read + Send) -> Result<Account> {
        let (mut account, mut waiting) = (Account::new(name), Vec::new());
        let outcome = read_ahead(name, input, self.options, self.progress, |events| {
            for event in events {
                match event {
                    Event::Record(record) => waiting.extend(record.set.is_some().then_some(record)),
                    Event::Note(note) => account.note(&note),
                }
                if waiting.len() == BATCH {
                    account.counts.added += self.flush(&mut waiting)?;
                }
            }
            Ok(())
        })?;
        let refusal = |place, cause| ReadError { place, cause, is_not_data: false };
        match (outcome, account.counts.added) {
            (Ok(()), 0) if waiting.is_empty() => {
                account.refuse(&refusal(
                    account.source.clone(),
                    "it describes objects but has no orbits".into(),
                ));
            }
            (Ok(()), _) => account.counts.added += self.flush(&mut waiting)?,
            (Err(error), 0) => account.refuse(&error),
            (Err(ReadError { place, cause, .. }), rows) => {
                account.refuse(&refusal(place, format!("{cause}; discard the {rows} rows that it gave")));
            }
        }
        Ok(account)
    }

    fn flush(&mut self, waiting: &mut Vec<Record>) -> Result<i64> {
        let sets: Vec<_> = waiting.iter().filter_map(|record| record.set).collect();
        // The job's own progress counts bytes.
        let results = compute(&sets, self.settings.forces, self.settings.choice, &Progress::default())?;
        waiting.drain(..).zip(&results).try_for_each(|(record, proper)| (self.emit)(&record, proper))?;
        Ok(results.len() as i64)
    }
}
