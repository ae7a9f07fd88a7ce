//! Lists the files that the user means, and reads them ahead of the work on their records.

use super::summary::ImportSummary;
use crate::formats::{self, Event, ReadError, ReadOptions};
use crate::progress::Progress;
use anyhow::Result;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SendError, sync_channel};

const EVENTS_A_BATCH: usize = 512;
const BATCHES_AHEAD: usize = 8;

pub(super) enum Input {
    Standard,
    File(File),
}

/// Each path that was given, with the files that it stands for.
pub(super) struct InputFiles<'a>(Vec<(&'a Path, io::Result<Vec<PathBuf>>)>);

impl<'a> InputFiles<'a> {
    pub fn new(paths: &'a [PathBuf], is_ours: &dyn Fn(&Path) -> bool) -> Self {
        Self(paths.iter().map(|path| (path.as_path(), files_in(path, is_ours))).collect())
    }

    pub fn bytes(&self) -> u64 {
        let files = self.0.iter().flat_map(|(_, files)| files).flatten();
        files.filter_map(|file| file.metadata().ok()).map(|about| about.len()).sum()
    }

    /// Hands `work` each input and its name. A file in a folder that is not data earns only a warning.
    pub fn each(
        self,
        mut work: impl FnMut(&str, Input) -> Result<ImportSummary>,
    ) -> Result<Vec<ImportSummary>> {
        let mut summaries = Vec::new();
        for (path, files) in self.0 {
            let (first, mut passed_over) = (summaries.len(), Vec::new());
            for file in files.iter().flatten() {
                let name = file.to_string_lossy();
                let summary = match (!is_standard_input(file)).then(|| File::open(file)) {
                    None => work("standard input", Input::Standard)?,
                    Some(Ok(opened)) => work(&name, Input::File(opened))?,
                    Some(Err(cause)) => ImportSummary::refused(&name, &cause),
                };
                if summary.is_not_data && file != path {
                    passed_over.extend(summary.failure);
                } else {
                    summaries.push(summary);
                }
            }
            if summaries.len() == first {
                let cause = files
                    .err()
                    .unwrap_or_else(|| io::Error::other("the folder holds no file of element sets"));
                summaries.push(ImportSummary::refused(&path.to_string_lossy(), &cause));
            }
            summaries[first].warnings.splice(..0, passed_over);
        }
        Ok(summaries)
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The path itself, or the files under a folder in order of name. Hidden files, linked folders and those that
/// `is_ours` names are left out.
fn files_in(path: &Path, is_ours: &dyn Fn(&Path) -> bool) -> io::Result<Vec<PathBuf>> {
    if is_ours(path) {
        return Err(io::Error::other("this is the catalogue itself"));
    } else if is_standard_input(path) || !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    entries.sort();
    let mut files = Vec::new();
    for entry in entries {
        if entry.is_dir() && !entry.is_symlink() {
            files.extend(files_in(&entry, is_ours)?);
        } else if entry.is_file() && !is_ours(&entry) {
            files.push(entry);
        }
    }
    Ok(files)
}

/// Reads `input` on a thread of its own, while `work` takes the events on this one. Bytes count as progress.
/// The outer error is the work's or a cancellation, and the inner one refuses the input.
pub(super) fn read_ahead<T>(
    name: &str,
    input: impl Read + Send,
    options: &ReadOptions,
    progress: &Progress,
    work: impl FnOnce(&mut dyn Iterator<Item = Event>) -> Result<T>,
) -> Result<Result<T, ReadError>> {
    let (sender, batches) = sync_channel(BATCHES_AHEAD);
    let read = move || {
        let mut batch = Vec::new();
        let outcome = formats::read(name, Counted { inner: input, progress }, options, |event| {
            batch.push(event);
            if batch.len() == EVENTS_A_BATCH {
                let full = std::mem::replace(&mut batch, Vec::with_capacity(EVENTS_A_BATCH));
                sender.send(full).map_err(|SendError(_)| None)?;
            }
            Ok::<_, Option<ReadError>>(())
        });
        // If the work has ended, its own error is the one to tell.
        drop(sender.send(batch));
        outcome.err().flatten()
    };
    let (done, refusal) = std::thread::scope(|scope| {
        let reader = std::thread::Builder::new().spawn_scoped(scope, read)?;
        let done = work(&mut batches.into_iter().flatten());
        anyhow::Ok((done, reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })?;
    progress.check()?;
    done.map(|done| refusal.map_or(Ok(done), Err))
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
