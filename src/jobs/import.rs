//! Brings files into the catalogue, each wholly or not at all.

use super::future::FutureSets;
use super::inputs::{Input, InputFiles, read_ahead};
use super::recorded::TableImport;
pub use super::summary::ImportSummary;
use crate::catalogue::{Catalogue, Counts, Digest, Import, now};
use crate::formats::events::is_events;
use crate::formats::weather::{HEAD_BYTES, is_weather};
use crate::formats::{Event, Note, Outcome, ReadOptions, Record};
use crate::orbit::ObjectId;
use crate::progress::Progress;
use crate::sources::Part;
use crate::text::counted;
use anyhow::Result;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::PathBuf;

/// Imports files, folders, and standard input as `-`. A refused file is a summary with a failure, and the
/// others still load; an error is the catalogue's, or a cancellation. With `strict`, a file with any repaired
/// or skipped record is refused.
pub fn import(
    catalogue: &mut Catalogue,
    paths: &[PathBuf],
    options: &ReadOptions,
    strict: bool,
    progress: &Progress,
) -> Result<Vec<ImportSummary>> {
    // Merely closing one of the catalogue's files would drop SQLite's locks on it.
    let listing = InputFiles::new(paths, &|file| catalogue.owns(file));
    progress.begin("importing", listing.bytes());
    let importer = Importer { options: &options.finding_numbers(), part: None, strict, progress };
    let mut summaries = listing.each(|name, input| match input {
        Input::Standard => importer.stream(catalogue, name, name, io::stdin(), None),
        Input::File(file) => {
            let source = std::path::absolute(name).unwrap_or_else(|_| name.into());
            importer.file(catalogue, name, &source.to_string_lossy(), file)
        }
    })?;
    warn_of_undescribed(catalogue, &mut summaries)?;
    Ok(summaries)
}

/// Asked once all the files are in, since a later one may be the SATCAT.
fn warn_of_undescribed(catalogue: &Catalogue, summaries: &mut [ImportSummary]) -> Result<()> {
    let mut doubtful = summaries.iter_mut().filter(|summary| summary.has_undescribed && summary.id.is_some());
    let Some(first) = doubtful.next() else { return Ok(()) };
    let count = catalogue.undescribed_since(first.id.unwrap_or_default())?;
    if count > 0 {
        let others = if doubtful.next().is_some() { " and later files" } else { "" };
        first.warnings.push(format!(
            "{}{others}: no name or type for {}, so debris cannot be told from satellites; import a SATCAT \
             (`orbkin fetch celestrak --satcat`), or if all are of one type import again with --type",
            first.source,
            counted(count, "object")
        ));
    }
    Ok(())
}

/// Gives a record that has only a designator the number under which the catalogue knows that object.
#[derive(Default)]
struct Numbering(Option<HashMap<String, ObjectId>>);

impl Numbering {
    /// The inner error is why the record must be skipped.
    fn complete(&mut self, mut record: Record, import: &Import) -> Result<Result<Record, String>> {
        if record.is_unnumbered {
            let numbers = match &mut self.0 {
                Some(numbers) => numbers,
                none => none.insert(import.numbers_by_designator()?),
            };
            let designator = record.object.designator.as_deref().unwrap_or_default();
            let Some(&id) = numbers.get(designator) else {
                return Ok(Err(format!(
                    "{designator} has no catalogue number here or in the catalogue; import a SATCAT first, or give --object-id"
                )));
            };
            record.object.id = id;
        }
        Ok(Ok(record))
    }
}

/// Imports a download, or a part of it. `name` is for messages, and `source` for the list of imports.
pub(super) fn import_download(
    catalogue: &mut Catalogue,
    name: &str,
    source: &str,
    file: File,
    part: Option<&Part>,
    progress: &Progress,
) -> Result<ImportSummary> {
    let importer = Importer { options: &ReadOptions::default(), part, strict: false, progress };
    importer.file(catalogue, name, source, file)
}

struct Importer<'a> {
    options: &'a ReadOptions,
    part: Option<&'a Part>,
    strict: bool,
    progress: &'a Progress,
}

impl Importer<'_> {
    /// A file that was imported before without a warning is not parsed again.
    fn file(
        &self,
        catalogue: &mut Catalogue,
        name: &str,
        source: &str,
        mut file: File,
    ) -> Result<ImportSummary> {
        let Some(size) = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len()) else {
            return self.stream(catalogue, name, source, file, None);
        };
        // Another release, or other options, may read the same bytes differently.
        let reading = format!("{} {:?} {:?}", env!("CARGO_PKG_VERSION"), self.options, self.part);
        let fingerprint = Digest::of_bytes(reading.as_bytes().chain(&file));
        let fingerprint = match fingerprint.and_then(|digest| file.rewind().map(|()| digest)) {
            Ok(digest) => digest,
            Err(cause) => return Ok(ImportSummary::refused(name, &cause)),
        };
        match catalogue.repeat_of(fingerprint)? {
            Some(counts) => {
                self.progress.advance(size)?;
                Ok(ImportSummary { counts, ..ImportSummary::new(name) })
            }
            None => self.stream(catalogue, name, source, file, Some(fingerprint)),
        }
    }

    fn stream(
        &self,
        catalogue: &mut Catalogue,
        name: &str,
        source: &str,
        mut input: impl Read + Send,
        fingerprint: Option<Digest>,
    ) -> Result<ImportSummary> {
        let mut head = Vec::new();
        if let Err(cause) = input.by_ref().take(HEAD_BYTES).read_to_end(&mut head) {
            return Ok(ImportSummary::refused(name, &cause));
        }
        let input = head.as_slice().chain(input);
        if is_events(&head) {
            return TableImport { catalogue, name, source, strict: self.strict }.events(input);
        } else if is_weather(&head) {
            return TableImport { catalogue, name, source, strict: self.strict }.weather(&head, input);
        }
        let (mut summary, mut first_skip) = (ImportSummary::new(name), None);
        let outcome = read_ahead(name, input, self.options, self.progress, |events| {
            // The catalogue is not locked while a pipe has yet to speak.
            let first = events.next();
            let mut import = Catalogue::begin_import(catalogue, source)?;
            let (mut numbering, mut future) = (Numbering::default(), FutureSets::after(now()));
            for event in first.into_iter().chain(events) {
                match event {
                    Event::Record(record) if self.part.is_some_and(|part| !part.holds(&record)) => {}
                    Event::Record(record) => match numbering.complete(record, &import)? {
                        Ok(record) => {
                            summary.has_undescribed |= record.object.is_undescribed();
                            future.add(record, &mut import)?
                        }
                        Err(cause) => {
                            let place = summary.source.clone();
                            summary.note(&Note { outcome: Outcome::Skipped, place, cause: cause.clone() });
                            first_skip.get_or_insert(cause);
                        }
                    },
                    Event::Note(note) => summary.note(&note),
                }
            }
            first_skip = first_skip.take().or(future.settle(&mut import, &mut summary)?);
            Ok(import)
        })?;
        let mut import = match outcome {
            Ok(import) => import,
            Err(refusal) => {
                summary.refuse(&refusal);
                return Ok(summary);
            }
        };
        if let Some(cause) = first_skip.filter(|_| import.counts == Counts::default()) {
            return Ok(ImportSummary::refused(name, &format!("no usable record: {cause}")));
        }
        summary.warnings.extend(import.shared_number.map(|id| {
            let cause = "has two names at one epoch; if they are two objects, give each a number of its own";
            format!("{}: object {id} {cause}", summary.source)
        }));
        let Counts { repaired, skipped, .. } = summary.counts;
        if self.strict && repaired + skipped > 0 {
            let cause = format!("nothing was stored under --strict: {repaired} repaired, {skipped} skipped");
            summary = ImportSummary { warnings: summary.warnings, ..ImportSummary::refused(name, &cause) };
        } else {
            import.counts += summary.counts;
            import.fingerprint = fingerprint.filter(|_| summary.warnings.is_empty());
            summary.counts = import.counts;
            summary.id = import.commit()?;
        }
        Ok(summary)
    }
}
