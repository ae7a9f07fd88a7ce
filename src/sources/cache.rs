//! What is remembered between runs, for all of a user's catalogues: replies, refusals and the times of requests.

use super::{Access, FetchError, Request, histories};
use crate::progress::Progress;
use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use tempfile::NamedTempFile;

/// How long a service is left alone after a refusal, and the longest that an empty reply is believed.
const PAUSE: Duration = Duration::from_hours(2);
/// Space-Track wants fewer than 30 requests a minute and 300 an hour.
const LIMITS: [(u64, usize); 2] = [(60, 29), (3600, 299)];
const POLL: Duration = Duration::from_millis(100);

/// One query's place in the cache. A file's age is its reply's.
pub(super) struct Cache<'a> {
    request: &'a Request,
    access: &'a Access,
    reply: PathBuf,
    /// Marks an empty reply, apart, so that it never takes a good one's place.
    empty: PathBuf,
    /// Marks the answer that there is nothing new.
    unchanged: PathBuf,
    /// Marks a refusal. It is the service's, whatever the query.
    pause: PathBuf,
    /// Lists the histories that the service has given.
    histories: PathBuf,
}

impl<'a> Cache<'a> {
    pub fn new(request: &'a Request, access: &'a Access) -> Self {
        let file = |address: &str, extension: &str| {
            // FNV-1a, which no release will change.
            let hash = address.bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            });
            access
                .cache_folder
                .join(format!("{}-{hash:016x}.{extension}", request.service.word().to_lowercase()))
        };
        let url = request.url(access);
        let [reply, empty, unchanged] = ["csv", "empty", "unchanged"].map(|extension| file(&url, extension));
        let [pause, histories] =
            ["refused", "histories"].map(|extension| file(request.base(access), extension));
        Self { request, access, reply, empty, unchanged, pause, histories }
    }

    /// Waits until no other orbkin is talking to this service.
    pub fn lock(&self, progress: &Progress) -> Result<Ledger, FetchError> {
        let folder = &self.access.cache_folder;
        std::fs::create_dir_all(folder).map_err(unkept(folder))?;
        let path = folder.join(format!("{}.requests", self.request.service.word().to_lowercase()));
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(unkept(folder))?;
        progress.begin("waiting for another download", 0);
        while matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            progress.check()?;
            std::thread::sleep(POLL);
        }
        Ok(Ledger { file, folder: folder.clone() })
    }

    /// That of the kept reply, however old.
    pub fn age(&self) -> Option<Duration> {
        // The first release kept an empty reply as an empty file.
        age(&self.reply).filter(|_| self.reply.metadata().is_ok_and(|file| file.len() > 0))
    }

    /// Whether the kept reply should still be used. A recent answer without rows is the error that it was.
    pub fn is_fresh(&self) -> Result<bool, FetchError> {
        let lifetime = self.request.lifetime();
        let is_recent = |path| age(path).is_some_and(|age| age < lifetime.min(PAUSE));
        match self.age() {
            _ if self.access.refresh => Ok(false),
            Some(age) if age < lifetime => Ok(true),
            _ if is_recent(&self.empty) => Err(FetchError::Empty(self.request.service)),
            _ if is_recent(&self.unchanged) => Err(FetchError::Unchanged),
            _ => Ok(false),
        }
    }

    /// The service's histories whose replies are still kept, with their ages.
    pub fn held_histories(&self) -> Vec<(Request, Duration)> {
        let list = std::fs::read_to_string(&self.histories).unwrap_or_default();
        let aged = |request: Request| Cache::new(&request, self.access).age().map(|age| (request, age));
        list.lines().filter_map(histories::from_line).filter_map(aged).collect()
    }

    /// Adds this query to them.
    pub fn hold_history(&self) -> Result<(), FetchError> {
        let line = histories::to_line(self.request);
        if std::fs::read_to_string(&self.histories).is_ok_and(|list| list.lines().any(|own| own == line)) {
            return Ok(());
        }
        // The line's end comes first, so that a line cut by a full disk spoils no other.
        let list = File::options().append(true).create(true).open(&self.histories);
        list.and_then(|mut list| write!(list, "\n{line}")).map_err(unkept(&self.access.cache_folder))
    }

    pub fn check_pause(&self) -> Result<(), FetchError> {
        match age(&self.pause).filter(|&age| age < PAUSE && !self.access.refresh && !self.access.retry) {
            Some(age) => Err(FetchError::Paused {
                service: self.request.service,
                minutes_ago: age.as_secs() / 60,
                minutes_left: (PAUSE - age).as_secs().div_ceil(60),
            }),
            None => Ok(()),
        }
    }

    pub fn draft(&self) -> Result<NamedTempFile, FetchError> {
        NamedTempFile::new_in(&self.access.cache_folder).map_err(unkept(&self.access.cache_folder))
    }

    /// Remembers how a request ended.
    pub fn keep(&self, outcome: Result<(), FetchError>, draft: NamedTempFile) -> Result<(), FetchError> {
        let mark = |path, is_set: bool| match is_set {
            true => std::fs::write(path, "\n"),
            false => std::fs::remove_file(path).or(Ok(())),
        };
        let is_empty = matches!(outcome, Err(FetchError::Empty(_)));
        let kept = match &outcome {
            Ok(()) => draft.as_file().sync_all().and_then(|()| Ok(draft.persist(&self.reply)?)).map(drop),
            Err(_) => Ok(()),
        };
        kept.and_then(|()| match &outcome {
            Err(error) if error.starts_a_pause() => mark(&self.pause, true),
            Err(FetchError::Unchanged) => mark(&self.unchanged, true),
            Err(_) if !is_empty => Ok(()),
            _ => mark(&self.pause, false).and_then(|()| mark(&self.empty, is_empty)),
        })
        .map_err(unkept(&self.access.cache_folder))?;
        outcome
    }

    pub fn open(&self) -> Result<File, FetchError> {
        File::open(&self.reply).map_err(unkept(&self.access.cache_folder))
    }
}

/// The times of the last hour's requests, in seconds. Holding it is the lock on the service.
pub(super) struct Ledger {
    file: File,
    folder: PathBuf,
}

impl Ledger {
    /// Enters `count` requests, first waiting out the limit for a minute. The limit for an hour is an error.
    pub fn admit(&mut self, count: usize, progress: &Progress) -> Result<(), FetchError> {
        let clock = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let mut text = String::new();
        self.file
            .rewind()
            .and_then(|()| self.file.read_to_string(&mut text))
            .map_err(unkept(&self.folder))?;
        let mut times: Vec<u64> = text.lines().filter_map(|line| line.parse().ok()).collect();
        times.retain(|&time| time <= clock() && clock() - time <= 3600);
        progress.begin("keeping to the rate limit", 0);
        loop {
            match seconds_to_wait(&times, count, clock()) {
                0 => break,
                1..=61 => std::thread::sleep(POLL),
                long => return Err(FetchError::HourlyLimit(long.div_ceil(60))),
            }
            progress.check()?;
        }
        times.extend(std::iter::repeat_n(clock(), count));
        let text: String = times.iter().map(|time| format!("{time}\n")).collect();
        let rewritten = self.file.set_len(0).and_then(|()| self.file.rewind());
        rewritten.and_then(|()| self.file.write_all(text.as_bytes())).map_err(unkept(&self.folder))
    }
}

/// `times` is in order.
fn seconds_to_wait(times: &[u64], count: usize, now: u64) -> u64 {
    let waits = LIMITS.into_iter().filter_map(|(window, most)| {
        let must_expire = times.iter().nth_back(most - count)?;
        (must_expire + window + 1).checked_sub(now)
    });
    waits.max().unwrap_or(0)
}

fn age(path: &Path) -> Option<Duration> {
    // A file server's clock may be a little ahead of ours.
    Some(path.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

fn unkept(folder: &Path) -> impl Fn(io::Error) -> FetchError {
    |cause| FetchError::Cache { folder: folder.into(), cause }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_eager_caller_stays_under_both_limits() {
        let (mut times, mut now) = (Vec::new(), 1000);
        for _ in 0..400 {
            now += seconds_to_wait(&times, 3, now);
            times.extend([now; 3]);
        }
        assert_eq!(times[26], 1000);
        assert!(times.windows(30).all(|run| run[29] - run[0] > 60));
        assert!(times.windows(300).all(|run| run[299] - run[0] > 3600));
    }
}
