//! Brings files into the catalogue, each wholly or not at all.

use crate::catalogue::{Catalogue, Counts, ImportId};
use crate::formats::{self, Event, Outcome, ReadError, ReadOptions, harmless};
use crate::progress::Progress;
use anyhow::Result;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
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
    let listings: Vec<_> = paths.iter().map(|path| files_in(path, catalogue)).collect();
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

/// Imports what is not a file, such as a download.
pub fn import_bytes(
    catalogue: &mut Catalogue,
    name: &str,
    bytes: impl Read,
    options: &ReadOptions,
    strict: bool,
    progress: &Progress,
) -> Result<Account> {
    Ok(Importer { options, strict, progress }.stream(catalogue, name, name, bytes)?.0)
}

struct Importer<'a> {
    options: &'a ReadOptions,
    strict: bool,
    progress: &'a Progress,
}

impl Importer<'_> {
    /// The account, and whether the file is in no format of ours.
    fn file(&self, catalogue: &mut Catalogue, path: &Path) -> Result<(Account, bool)> {
        if path == Path::new("-") {
            return self.stream(catalogue, "standard input", "standard input", io::stdin().lock());
        }
        let source = std::path::absolute(path).unwrap_or_else(|_| path.into());
        match File::open(path) {
            Ok(file) => self.stream(catalogue, &path.to_string_lossy(), &source.to_string_lossy(), file),
            Err(cause) => Ok((refused(path, &cause), false)),
        }
    }

    fn stream(
        &self,
        catalogue: &mut Catalogue,
        name: &str,
        source: &str,
        input: impl Read,
    ) -> Result<(Account, bool)> {
        let mut account = Account { source: harmless(name).into(), ..Account::default() };
        let mut import = catalogue.begin_import(source)?;
        let mut unlisted = 0_u64;
        let input = Counted { inner: input, progress: self.progress };
        let outcome = formats::read(name, input, self.options, |event| {
            match event {
                Event::Record(record) => import.add(record)?,
                Event::Note(note) => {
                    import.counts.repaired += i64::from(note.outcome == Outcome::Repaired);
                    import.counts.skipped += i64::from(note.outcome == Outcome::Skipped);
                    if account.warnings.len() < MOST_WARNINGS {
                        account.warnings.push(note.to_string());
                    } else {
                        unlisted += 1;
                    }
                }
            }
            anyhow::Ok(())
        });
        self.progress.check()?;
        account.warnings.extend((unlisted > 0).then(|| format!("{}: and {unlisted} more", account.source)));
        let Counts { repaired, skipped, .. } = import.counts;
        if let Err(error) = outcome {
            let refusal = error.downcast::<ReadError>()?;
            // The refusal repeats the first cause.
            account.warnings.retain(|warning| !warning.starts_with(&format!("{}: skipped", refusal.place)));
            return Ok((Account { failure: Some(refusal.to_string()), ..account }, refusal.is_not_data));
        } else if self.strict && repaired + skipped > 0 {
            let cause = format!("nothing was stored under --strict: {repaired} repaired, {skipped} skipped");
            account.failure = Some(format!("{}: {cause}", account.source));
        } else {
            account.counts = import.counts;
            account.id = import.commit()?;
        }
        Ok((account, false))
    }
}

/// Counts the bytes read as progress, and stops reading when the job is cancelled.
struct Counted<'a, R> {
    inner: R,
    progress: &'a Progress,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.progress.advance(length as u64).map_err(io::Error::other)?;
        Ok(length)
    }
}

fn refused(path: &Path, cause: &dyn fmt::Display) -> Account {
    let source = harmless(&path.to_string_lossy()).into_owned();
    Account { failure: Some(format!("{source}: {cause}")), source, ..Account::default() }
}

/// The path itself, or the files under a folder in order of name. Hidden files, linked folders and the
/// catalogue's own files are left out: merely closing one of those would drop SQLite's locks on it.
fn files_in(path: &Path, catalogue: &Catalogue) -> io::Result<Vec<PathBuf>> {
    if catalogue.owns(path) {
        return Err(io::Error::other("this is the catalogue itself"));
    } else if path == Path::new("-") || !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    entries.sort();
    let mut files = Vec::new();
    for entry in entries {
        if entry.is_dir() && !entry.is_symlink() {
            files.extend(files_in(&entry, catalogue)?);
        } else if entry.is_file() && !catalogue.owns(&entry) {
            files.push(entry);
        }
    }
    Ok(files)
}
