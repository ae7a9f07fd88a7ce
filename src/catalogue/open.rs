//! Creating, recognising, upgrading and copying a catalogue's file.

use super::{Catalogue, CatalogueError, Result, network};
use rusqlite::backup::{Backup, StepResult};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// "ORBK".
const APPLICATION_ID: i64 = 0x4f52_424b;
const SCHEMA: &str = include_str!("../../schema.sql");
/// Entry n takes format n + 1 to format n + 2. A released entry is never edited.
const MIGRATIONS: &[&str] = &[include_str!("../../migrations/2.sql"), include_str!("../../migrations/3.sql")];
/// Long enough to outwait another process's import of a few million sets.
const PATIENCE: Duration = Duration::from_secs(120);
/// A reader without locks tries for about two seconds to find the file at rest.
const MOST_ATTEMPTS: u32 = 6;
const RETRY_STEP: Duration = Duration::from_millis(100);

/// How SQLite keeps a change safe. The choice is stored in the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Journal {
    /// Readers never wait for a writer, but all of them must be on one machine.
    WriteAhead,
    /// Needs only file locks, so it also works on a network file system.
    Rollback,
}

impl Catalogue {
    /// Opens the catalogue, creating it and its folder if need be.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, None)
    }

    /// The same, changing its journal if one is given.
    pub fn open_with(path: &Path, journal: Option<Journal>) -> Result<Self> {
        Self::open_and_migrate(path, journal, MIGRATIONS)
    }

    /// It lasts as long as this connection.
    pub fn in_memory() -> Result<Self> {
        let mut catalogue = Self { connection: Connection::open_in_memory()?, path: None };
        catalogue.upgrade(MIGRATIONS)?;
        Ok(catalogue)
    }

    fn open_and_migrate(path: &Path, journal: Option<Journal>, migrations: &[&str]) -> Result<Self> {
        // An absolute path is never taken for ":memory:" or a URI.
        let path = std::path::absolute(path).map_err(cannot_write(path))?;
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder).map_err(cannot_write(folder))?;
        }
        let had_log = beside(&path, "-wal").exists();
        let connection = connect(&path)?;
        // Otherwise SQLite plans a statement again for each new value of a range, which costs more than running it.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        // Closing would fold a log left by the file's owner into it, and the file may not be ours.
        let keep_log = DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
        connection.set_db_config(keep_log, had_log)?;
        let (found, known) = (format_of(&connection, migrations)?, migrations.len() as i64 + 1);
        if found == 0 && path.metadata().is_ok_and(|file| (1..512).contains(&file.len())) {
            // SQLite takes a file of one byte for an empty database.
            return Err(CatalogueError::Foreign);
        }
        connection.set_db_config(keep_log, false)?;

        if found == 0 {
            // An empty file has nothing to keep safe while its journal is chosen.
            connection.execute_batch("PRAGMA page_size = 8192; PRAGMA synchronous = OFF")?;
        }
        let mut catalogue = Self { connection, path: Some(path.clone()) };
        let suitable = || match path.parent().is_some_and(network::is_remote) {
            true => Journal::Rollback,
            false => Journal::WriteAhead,
        };
        catalogue.set_journal(journal.or_else(|| (found == 0).then(suitable)))?;
        if found == 0 {
            catalogue.upgrade(migrations)?;
        } else if found < known {
            use CatalogueError::{Disk, File, Full, ReadOnly};
            let backed_up = catalogue.back_up(&beside(&path, &format!(".format-{found}.bak")));
            match backed_up.and_then(|()| catalogue.upgrade(migrations)) {
                Err(ReadOnly | Full | Disk(_) | File { .. }) => {
                    return catalogue.upgraded_in_memory(migrations);
                }
                other => other?,
            }
        }
        Ok(catalogue)
    }

    /// An older catalogue that cannot be written to can still be read, through a copy that takes no change.
    fn upgraded_in_memory(self, migrations: &[&str]) -> Result<Self> {
        let mut connection = Connection::open_in_memory()?;
        copy_pages(&self.connection, &mut connection)?;
        let mut copy = Self { connection, path: self.path };
        copy.upgrade(migrations)?;
        copy.connection.pragma_update(None, "query_only", true)?;
        Ok(copy)
    }

    fn set_journal(&self, journal: Option<Journal>) -> Result<()> {
        let request = match journal {
            Some(Journal::WriteAhead) => "PRAGMA journal_mode = WAL",
            Some(Journal::Rollback) => "PRAGMA journal_mode = DELETE",
            None => "PRAGMA journal_mode",
        };
        // SQLite does not wait for this lock, and two first runs may be racing to create the file.
        let start = Instant::now();
        let mode: String = loop {
            match self.connection.query_row(request, [], |row| row.get(0)).map_err(CatalogueError::from) {
                Err(CatalogueError::Busy) if start.elapsed() < Duration::from_secs(3) => {
                    std::thread::sleep(Duration::from_millis(10));
                }
                other => break other?,
            }
        };
        // With a write-ahead log, NORMAL can lose the last commit to a power cut but never damages the file.
        let synchronous = if mode == "wal" { "NORMAL" } else { "FULL" };
        Ok(self.connection.execute_batch(&format!(
            "PRAGMA synchronous = {synchronous}; PRAGMA foreign_keys = ON; PRAGMA cell_size_check = ON;
             PRAGMA cache_size = -65536; PRAGMA journal_size_limit = 16000000"
        ))?)
    }

    fn upgrade(&mut self, migrations: &[&str]) -> Result<()> {
        let transaction = self.write()?;
        // Another process may have done it while this one waited for the lock.
        match format_of(&transaction, migrations)? {
            0 => transaction.execute_batch(SCHEMA)?,
            found => {
                migrations[found as usize - 1..].iter().try_for_each(|sql| transaction.execute_batch(sql))?
            }
        }
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", migrations.len() as i64 + 1)?;
        Ok(transaction.commit()?)
    }

    /// Copies the catalogue as it is at one instant, while others go on using it. The copy is checked, and
    /// only then takes the name `target`.
    pub fn back_up(&self, target: &Path) -> Result<()> {
        let target = &std::path::absolute(target).map_err(cannot_write(target))?;
        // A folder, so that whatever SQLite leaves beside a failed copy goes with it.
        let folder = tempfile::Builder::new()
            .prefix(".orbkin-backup-")
            .tempdir_in(target.parent().unwrap_or(target))
            .map_err(|error| cannot_write(target)(error.kind().into()))?;
        let draft = folder.path().join("copy");
        let mut copy = Connection::open(&draft)?;
        copy_pages(&self.connection, &mut copy)?;
        let verdict: String = copy.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if verdict != "ok" {
            return Err(CatalogueError::Damaged(verdict.lines().last().unwrap_or_default().into()));
        }
        copy.close().map_err(|(_, error)| error)?;
        if let Some(Ok(original)) = self.path().map(Path::metadata) {
            std::fs::set_permissions(&draft, original.permissions()).map_err(cannot_write(target))?;
        }
        clear_the_place(target)?;
        std::fs::rename(draft, target).map_err(cannot_write(target))
    }

    /// A catalogue at `path`, and the files that SQLite may keep beside it.
    pub fn files_at(path: &Path) -> [PathBuf; 4] {
        ["", "-wal", "-shm", "-journal"].map(|suffix| beside(path, suffix))
    }

    /// Whether `file` is the catalogue or one of the files that SQLite keeps beside it.
    pub fn owns(&self, file: &Path) -> bool {
        // A journal that is absent now is still SQLite's to write.
        let through_folder = || {
            let file = std::path::absolute(file).ok()?;
            Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?))
        };
        match (self.path().map(Path::canonicalize), file.canonicalize().ok().or_else(through_folder)) {
            (Some(Ok(own)), Some(file)) => Self::files_at(&own).contains(&file),
            _ => false,
        }
    }
}

/// Removes any log or journal beside `target`, which SQLite would replay into the file that takes its name.
fn clear_the_place(target: &Path) -> Result<()> {
    if let Ok(old) = Connection::open_with_flags(target, OpenFlags::SQLITE_OPEN_READ_WRITE) {
        // The lock shows that nobody is using it, and closing folds its log in, so it is whole to the last.
        old.busy_timeout(Duration::ZERO)?;
        let locked = old.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK");
        if let Err(CatalogueError::Busy) = locked.map_err(CatalogueError::from) {
            return Err(CatalogueError::InUse(target.into()));
        }
    }
    Catalogue::files_at(target)[1..].iter().try_for_each(|file| match std::fs::remove_file(file) {
        Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => Err(cannot_write(file)(cause)),
        _ => Ok(()),
    })
}

fn copy_pages(from: &Connection, to: &mut Connection) -> Result<()> {
    match Backup::new(from, to)?.step(-1)? {
        StepResult::Done => Ok(()),
        _ => Err(CatalogueError::Busy),
    }
}

fn connect(path: &Path) -> Result<Connection> {
    let mut attempts = 1;
    loop {
        match try_to_connect(path) {
            // Its owner was opening, writing or closing it just then.
            Err(CatalogueError::Changed) if attempts < MOST_ATTEMPTS => {
                std::thread::sleep(attempts * RETRY_STEP)
            }
            other => return other,
        }
        attempts += 1;
    }
}

fn try_to_connect(path: &Path) -> Result<Connection> {
    let before = FileState::of(path);
    let connection = Connection::open(path)?;
    connection.busy_timeout(PATIENCE)?;
    let first_read = connection.pragma_query_value(None, "schema_version", |_| Ok(()));
    match first_read.map_err(CatalogueError::from) {
        // In a read-only folder there is no room for a log. With none there, the file alone is whole.
        Err(CatalogueError::ReadOnly | CatalogueError::Unreachable) if !before.has_log => {
            private_copy(path, &before)
        }
        Err(CatalogueError::ReadOnly | CatalogueError::Unreachable) if FileState::of(path) != before => {
            Err(CatalogueError::Changed)
        }
        // On a full disk there is no room for the log's index. This VFS keeps it in memory, where all the
        // connections of this process share it, and locks other processes out.
        Err(CatalogueError::Full | CatalogueError::Disk(_)) if cfg!(unix) => {
            drop(connection);
            let alone = Connection::open_with_flags_and_vfs(path, OpenFlags::default(), "unix-excl")?;
            alone.busy_timeout(PATIENCE)?;
            Ok(alone)
        }
        _ => Ok(connection),
    }
}

/// What shows, without a lock, that a catalogue's file is being written or has been.
#[derive(PartialEq)]
struct FileState {
    written: Option<(SystemTime, u64)>,
    has_log: bool,
}

impl FileState {
    fn of(path: &Path) -> Self {
        // SQLite puts the log beside the file that a link leads to.
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let written = path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        Self { written, has_log: ["-wal", "-journal"].iter().any(|suffix| beside(&path, suffix).exists()) }
    }
}

/// A reader who cannot make a log cannot take its locks either, and the owner may write under it at any time. So it reads
/// from a temporary copy, made while the file stood still.
fn private_copy(path: &Path, before: &FileState) -> Result<Connection> {
    let escaped = path.to_string_lossy().replace('%', "%25").replace('?', "%3f").replace('#', "%23");
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let unlocked = Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?;
    let mut copy = Connection::open("")?;
    match copy_pages(&unlocked, &mut copy) {
        _ if FileState::of(path).written != before.written => return Err(CatalogueError::Changed),
        Err(CatalogueError::Full | CatalogueError::Unreachable) => return Err(CatalogueError::NoRoomForCopy),
        other => other?,
    }
    copy.pragma_update(None, "query_only", true)?;
    Ok(copy)
}

/// The file's format version, which is 0 for an empty database.
fn format_of(connection: &Connection, migrations: &[&str]) -> Result<i64> {
    let known = migrations.len() as i64 + 1;
    let marks: (i64, i64, i64) = connection.query_row(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| row.try_into(),
    )?;
    match marks {
        (0, 0, 0) => Ok(0),
        (APPLICATION_ID, found, _) if found > known => Err(CatalogueError::Newer { found, known }),
        (APPLICATION_ID, found @ 1.., _) => Ok(found),
        _ => Err(CatalogueError::Foreign),
    }
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn cannot_write(path: &Path) -> impl Fn(std::io::Error) -> CatalogueError {
    |cause| CatalogueError::File { path: path.to_owned(), cause }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn version(path: &Path) -> i64 {
        Connection::open(path).unwrap().pragma_query_value(None, "user_version", |row| row.get(0)).unwrap()
    }

    #[test]
    fn a_migration_backs_up_first_and_is_all_or_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("c.db");
        Catalogue::open_and_migrate(&path, None, &[]).unwrap();

        assert!(Catalogue::open_and_migrate(&path, None, &["CREATE TABLE later (x)", "nonsense"]).is_err());
        assert_eq!(version(&path), 1);

        let steps = ["CREATE TABLE later (x)", "INSERT INTO later VALUES (7)"];
        let upgraded = Catalogue::open_and_migrate(&path, None, &steps).unwrap();
        assert_eq!(upgraded.connection.query_row("SELECT x FROM later", [], |row| row.get(0)), Ok(7));
        assert_eq!((version(&path), version(&beside(&path, ".format-1.bak"))), (3, 1));
    }

    #[test]
    fn newer_and_foreign_files_are_refused_untouched() {
        let folder = tempfile::tempdir().unwrap();
        let [newer, foreign, text, byte] =
            ["newer", "foreign", "text", "byte"].map(|name| folder.path().join(name));
        Catalogue::open(&newer).unwrap().connection.pragma_update(None, "user_version", 99).unwrap();
        Connection::open(&foreign)
            .unwrap()
            .execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE t (x)")
            .unwrap();
        std::fs::write(&text, "notes ".repeat(200)).unwrap();
        std::fs::write(&byte, "x").unwrap();

        for (path, cause) in [(newer, "format 99"), (foreign, "not an"), (text, "not an"), (byte, "not an")] {
            let before = std::fs::read(&path).unwrap();
            let error = Catalogue::open_with(&path, Some(Journal::Rollback)).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
            assert_eq!(std::fs::read(&path).unwrap(), before);
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 4);
    }

    #[test]
    fn the_journal_is_remembered() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("c.db");
        let mode = |journal| -> String {
            let catalogue = Catalogue::open_with(&path, journal).unwrap();
            catalogue.connection.pragma_query_value(None, "journal_mode", |row| row.get(0)).unwrap()
        };
        let modes = [None, Some(Journal::Rollback), None, Some(Journal::WriteAhead)].map(mode);
        assert_eq!(modes, ["wal", "delete", "delete", "wal"]);
    }
}
