//! Brings files into the catalogue, each wholly or not at all.

use super::inputs::{STANDARD_INPUT, files_in, is_standard_input, read_ahead};
use crate::catalogue::{Catalogue, Counts, Digest, ImportId};
use crate::formats::{Event, Note, Outcome, ReadError, ReadOptions, harmless};
use crate::progress::Progress;
use anyhow::Result;
use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

/// Warnings kept for each file; the rest are only counted.
const MOST_WARNINGS: usize = 100;

/// What became of one file. It prints as one line.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Account {
    pub source: String,
    /// `None` where nothing was stored.
    pub id: Option<ImportId>,
    pub counts: Counts,
    /// Each names its file, line and cause.
    pub warnings: Vec<String>,
    /// Why the file was refused, starting with its name.
    pub failure: Option<String>,
}

impl Account {
    pub(super) fn new(name: &str) -> Self {
        Self { source: harmless(name).into(), ..Self::default() }
    }

    /// Counts a note, and keeps its words unless there are too many already.
    pub(super) fn note(&mut self, note: &Note) {
        self.counts.repaired += i64::from(note.outcome == Outcome::Repaired);
        self.counts.skipped += i64::from(note.outcome == Outcome::Skipped);
        match self.warnings.len() {
            ..MOST_WARNINGS => self.warnings.push(note.to_string()),
            MOST_WARNINGS => self.warnings.push(format!("{}: the rest are only counted", self.source)),
            _ => {}
        }
    }

    pub(super) fn refuse(&mut self, refusal: &ReadError) {
        // The refusal repeats the first cause.
        self.warnings.retain(|warning| !warning.starts_with(&format!("{}: skipped", refusal.place)));
        (self.counts, self.failure) = (Counts::default(), Some(refusal.to_string()));
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.failure {
            Some(failure) => f.write_str(failure),
            None => write!(f, "{}: {}", self.source, self.counts),
        }
    }
}

/// Imports files, folders, and standard input as `-`. A refused file is an account with a failure, and the
/// others still load; an error is the catalogue's, or a cancellation. With `strict`, a file with any repaired
/// or skipped record is refused.
pub fn import(
    catalogue: &mut Catalogue,
    paths: &[PathBuf],
    options: &ReadOptions,
    strict: bool,
    progress: &Progress,
) -> Result<Vec<Account>> {
    // Merely closing one of the catalogue's files would drop SQLite's locks on it.
    let listings: Vec<_> = paths.iter().map(|path| files_in(path, &|file| catalogue.owns(file))).collect();
    let sizes = listings.iter().flatten().flatten().filter_map(|file| file.metadata().ok());
    progress.begin("importing", sizes.map(|file| file.len()).sum());

    let importer = Importer { options, strict, progress };
    let mut accounts = Vec::new();
    for (path, listing) in paths.iter().zip(listings) {
        let files = match listing {
            Ok(files) => files,
            Err(cause) => {
                accounts.push(refused(path, &cause));
                continue;
            }
        };
        let (first, mut passed_over) = (accounts.len(), Vec::new());
        for file in files {
            match importer.file(catalogue, &file)? {
                (account, true) if file != *path => passed_over.extend(account.failure),
                (account, _) => accounts.push(account),
            }
        }
        if accounts.len() == first {
            accounts.push(refused(path, &"the folder holds no file of element sets"));
        }
        accounts[first].warnings.splice(..0, passed_over);
    }
    Ok(accounts)
}

/// Imports a download. `name` is for messages, and `source` for the list of imports.
pub(super) fn import_download(
    catalogue: &mut Catalogue,
    name: &str,
    source: &str,
    file: File,
    progress: &Progress,
) -> Result<Account> {
    let importer = Importer { options: &ReadOptions::default(), strict: false, progress };
    Ok(importer.opened(catalogue, name, source, file)?.0)
}

struct Importer<'a> {
    options: &'a ReadOptions,
    strict: bool,
    progress: &'a Progress,
}

impl Importer<'_> {
    /// The account, and whether the file is in no format of ours.
    fn file(&self, catalogue: &mut Catalogue, path: &Path) -> Result<(Account, bool)> {
        if is_standard_input(path) {
            return self.stream(catalogue, STANDARD_INPUT, STANDARD_INPUT, io::stdin(), None);
        }
        let source = std::path::absolute(path).unwrap_or_else(|_| path.into());
        match File::open(path) {
            Ok(file) => self.opened(catalogue, &path.to_string_lossy(), &source.to_string_lossy(), file),
            Err(cause) => Ok((refused(path, &cause), false)),
        }
    }

    /// A file that was imported before without a warning is not parsed again.
    fn opened(
        &self,
        catalogue: &mut Catalogue,
        name: &str,
        source: &str,
        mut file: File,
    ) -> Result<(Account, bool)> {
        let Some(size) = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len()) else {
            return self.stream(catalogue, name, source, file, None);
        };
        // Another release, or other options, may read the same bytes differently.
        let reading = format!("{} {:?}", env!("CARGO_PKG_VERSION"), self.options);
        let fingerprint = Digest::of_bytes(reading.as_bytes().chain(&file));
        let fingerprint = match fingerprint.and_then(|digest| file.rewind().map(|()| digest)) {
            Ok(digest) => digest,
            Err(cause) => return Ok((refused(Path::new(name), &cause), false)),
        };
        match catalogue.repeat_of(fingerprint)? {
            Some(counts) => {
                self.progress.advance(size)?;
                Ok((Account { counts, ..Account::new(name) }, false))
            }
            None => self.stream(catalogue, name, source, file, Some(fingerprint)),
        }
    }

    fn stream(
        &self,
        catalogue: &mut Catalogue,
        name: &str,
        source: &str,
        input: impl Read + Send,
        fingerprint: Option<Digest>,
    ) -> Result<(Account, bool)> {
        let mut account = Account::new(name);
        let outcome = read_ahead(name, input, self.options, self.progress, |events| {
            // The catalogue is not locked while a pipe has yet to speak.
            let first = events.next();
            let mut import = Catalogue::begin_import(catalogue, source)?;
            for event in first.into_iter().chain(events) {
                match event {
                    Event::Record(record) => import.add(record)?,
                    Event::Note(note) => account.note(&note),
                }
            }
            Ok(import)
        })?;
        let mut import = match outcome {
            Ok(import) => import,
            Err(refusal) => {
                account.refuse(&refusal);
                return Ok((account, refusal.is_not_data));
            }
        };
        account.warnings.extend(import.shared_number.map(|id| {
            let cause = "has two names at one epoch; if they are two objects, give each a number of its own";
            format!("{}: object {id} {cause}", account.source)
        }));
        let Counts { repaired, skipped, .. } = account.counts;
        if self.strict && repaired + skipped > 0 {
            let cause = format!("nothing was stored under --strict: {repaired} repaired, {skipped} skipped");
            account.refuse(&ReadError { place: account.source.clone(), cause, is_not_data: false });
        } else {
            import.counts += account.counts;
            import.fingerprint = fingerprint.filter(|_| account.warnings.is_empty());
            account.counts = import.counts;
            account.id = import.commit()?;
        }
        Ok((account, false))
    }
}

pub(super) fn refused(path: &Path, cause: &dyn fmt::Display) -> Account {
    let account = Account::new(&path.to_string_lossy());
    Account { failure: Some(format!("{}: {cause}", account.source)), ..account }
}
