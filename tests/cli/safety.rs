//! Nothing is lost: to a kill, a full disk, a damaged file, a second program or a closed pipe.
#![cfg(unix)]

use crate::harness::{Outcome, Sandbox, finish, fixture};
use crate::pty::{Terminal, size};
use crate::samples::{HEADER, fragments};
use rusqlite::Connection;
use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// A catalogue of 50 sets, and a file of 3,000 more.
fn stocked() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("first.csv", fragments(1..51));
    sandbox.write("second.csv", fragments(1001..4001));
    sandbox.run(&["import", "first.csv"]);
    sandbox
}

/// The rows of a table, in a catalogue that must pass SQLite's checks.
#[track_caller]
fn sound_count(db: &Path, table: &str) -> i64 {
    let connection = Connection::open(db).unwrap();
    assert_eq!(connection.query_row("PRAGMA integrity_check", [], |row| row.get(0)), Ok("ok".to_owned()));
    assert!(!connection.prepare("PRAGMA foreign_key_check").unwrap().exists([]).unwrap());
    connection.query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0)).unwrap()
}

/// An import that is well into standard input, and stays there until that is closed. The input is larger than
/// all the buffers on its way, so writing it returns only when most of it has been stored.
fn import_held_open(sandbox: &Sandbox, args: &[&str]) -> Child {
    let mut command = sandbox.command(&[&["import"], args, &["-"]].concat());
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(fragments(10_000..30_000).as_bytes()).unwrap();
    child
}

#[test]
fn a_killed_import_leaves_each_file_wholly_in_or_out() {
    for mode in ["--safe-mode=off", "--safe-mode=on"] {
        let sandbox = stocked();
        let mut child = import_held_open(&sandbox, &[mode, "second.csv"]);
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(sandbox.table(&["imports"]).len(), 2);
        assert_eq!(["element_sets", "objects"].map(|table| sound_count(&sandbox.db(), table)), [3050; 2]);

        assert!(import_held_open(&sandbox, &["second.csv"]).wait().unwrap().success());
        assert_eq!(sound_count(&sandbox.db(), "element_sets"), 23_050);
    }
}

/// Kills the command once `is_due`, unless it ends first.
fn kill_when(sandbox: &Sandbox, args: &[&str], is_due: impl Fn() -> bool) {
    let mut child = sandbox.command(args).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() && !is_due() {
        std::thread::sleep(Duration::from_micros(200));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

/// Whether a commit has begun to reach the write-ahead log.
fn is_committing(sandbox: &Sandbox) -> bool {
    sandbox.path("catalogue.db-wal").metadata().is_ok_and(|log| log.len() > 0)
}

#[test]
fn a_killed_proper_resumes_where_it_was() {
    let sandbox = Sandbox::new();
    // More than one transaction holds, in orbits that are quick to compute.
    let row = |id: u32| format!("{id},A,2024-04-09,7400,0.001,{},120,80,10\n", 20.0 + f64::from(id) / 4000.0);
    sandbox.write("low.csv", HEADER.to_owned() + &String::from_iter((1..=70_000).map(row)));
    sandbox.run(&["import", "low.csv"]);
    kill_when(&sandbox, &["proper"], || is_committing(&sandbox));
    let first = sound_count(&sandbox.db(), "proper_elements");

    let watcher = Connection::open(sandbox.db()).unwrap();
    let grew = || watcher.query_row("SELECT count(*) > ? FROM proper_elements", [first], |row| row.get(0));
    kill_when(&sandbox, &["proper"], || grew().unwrap());
    let left = 70_000 - sound_count(&sandbox.db(), "proper_elements");
    let said = sandbox.run(&["proper"]).stderr;
    assert!(left < 70_000 && (left == 0 || said.contains(&format!(" {left} sets"))), "{left}: {said}");
    assert_eq!(sound_count(&sandbox.db(), "proper_elements"), 70_000);
}

#[test]
fn a_killed_cluster_leaves_one_whole_run_or_the_other() {
    let sandbox = stocked();
    let cluster = ["cluster", "--method", "dbscan", "--min-points", "3"];
    let members = || sandbox.table(&["export", "members"]).len();
    sandbox.run(&cluster);
    sandbox.run(&["import", "second.csv"]);
    sandbox.run(&["proper"]);
    let before = members();
    kill_when(&sandbox, &cluster, || is_committing(&sandbox));
    let (runs, between) = (sound_count(&sandbox.db(), "runs"), members());
    sandbox.run(&cluster);
    assert!(members() > before && between == if runs == 1 { before } else { members() });
}

#[test]
fn reading_and_backup_go_on_during_an_import_and_a_second_import_waits_its_turn() {
    let sandbox = stocked();
    let mut first = import_held_open(&sandbox, &[]);
    let mut second = sandbox.command(&["import", "second.csv"]).stderr(Stdio::null()).spawn().unwrap();
    assert_eq!(sandbox.table(&["export", "elements"]).len(), 50);
    sandbox.run(&["backup", "copy.db"]);
    assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
    assert_eq!(sound_count(&sandbox.path("copy.db"), "element_sets"), 50);
    assert_eq!(sound_count(&sandbox.db(), "element_sets"), 23_050);
}

#[test]
fn a_backup_replaces_nothing_unasked() {
    let sandbox = stocked();
    assert!(sandbox.fail(&["backup", "first.csv"], 1).contains("--force"));
    assert!(sandbox.fail(&["backup", "--force", "catalogue.db"], 1).contains("the catalogue itself"));
    assert!(sandbox.fail(&["backup", "--db", "absent.db"], 1).contains("no catalogue"));
    sandbox.run(&["backup", "--force", "first.csv"]);
    assert_eq!(sandbox.table(&["export", "elements", "--db", "first.csv"]).len(), 50);
}

/// A limit on the size of files fails a write part-way, as a full disk does.
fn script_with_room_for(blocks: u32, args: &str) -> String {
    format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {args} --db catalogue.db")
}

fn with_room_for(sandbox: &Sandbox, blocks: u32, args: &str) -> Outcome {
    let script = script_with_room_for(blocks, args);
    finish(
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_orbkin")]).current_dir(sandbox.path("")),
    )
}

#[test]
fn a_full_disk_is_named_and_harms_nothing() {
    for mode in ["--safe-mode=off", "--safe-mode=on"] {
        let sandbox = stocked();
        sandbox.run(&["imports", mode]);
        for (blocks, args) in [(0, "import second.csv"), (400, "import second.csv"), (40, "backup copy.db")] {
            let outcome = with_room_for(&sandbox, blocks, args);
            assert!(outcome.code == Some(1) && outcome.stderr.contains("space"), "{outcome:?}");
        }
        assert_eq!(with_room_for(&sandbox, 0, "export elements").stdout.lines().count(), 51);
        assert_eq!(sound_count(&sandbox.db(), "element_sets"), 50);
        assert!(sandbox.run(&["import", "second.csv"]).stderr.contains("3000 added"));
        assert_eq!(sandbox.path("").read_dir().unwrap().count(), 3);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_export_to_a_full_disk_fails() {
    let sandbox = stocked();
    for format in ["table", "csv", "omm-xml"] {
        let mut command = sandbox.command(&["export", "elements", "--format", format]);
        let outcome = finish(command.stdout(File::create("/dev/full").unwrap()));
        assert!(outcome.code == Some(1) && outcome.stderr.contains("No space"), "{outcome:?}");
    }
}

/// Makes commands for a user whom the folder's permissions bind.
fn guest(sandbox: &Sandbox) -> impl Fn(&[&str]) -> Command {
    const NOBODY: u32 = 65_534;
    let is_root = sandbox.db().metadata().unwrap().uid() == 0;
    // Permissions do not bind root, and another user may not reach the build folder.
    let mut copy = Command::new("cp");
    assert!(copy.arg(env!("CARGO_BIN_EXE_orbkin")).arg(sandbox.path("orbkin")).status().unwrap().success());
    move |args| {
        let mut command = Command::new(sandbox.path("orbkin"));
        command.args(args).current_dir(sandbox.path("")).env("ORBKIN_DB", sandbox.db()).env_remove("TMPDIR");
        if is_root {
            command.uid(NOBODY);
        }
        command
    }
}

#[test]
fn a_reader_without_write_access_gets_a_whole_answer_while_the_owner_writes() {
    let sandbox = stocked();
    sandbox.run(&["import", "second.csv"]);
    let export = ["export", "elements", "--format", "csv"];
    let (whole, mut command) = (sandbox.run(&export).stdout, guest(&sandbox)(&export));
    fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o555)).unwrap();
    let mut reader = command.stdout(Stdio::piped()).spawn().unwrap();
    // It stops half-way, once the pipe is full.
    let (mut pipe, mut read) = (reader.stdout.take().unwrap(), vec![0]);
    let begun = pipe.read_exact(&mut read);
    fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o755)).unwrap();
    begun.unwrap();
    sandbox.run(&["imports", "remove", "2"]);
    sandbox.write("third.csv", fragments(500_000..520_000));
    sandbox.run(&["import", "third.csv"]);
    pipe.read_to_end(&mut read).unwrap();
    assert!(reader.wait().unwrap().success() && whole.len() > 1 << 18 && read == whole.as_bytes());
}

#[test]
fn a_read_only_folder_can_be_read_and_is_not_changed() {
    let sandbox = stocked();
    let guest = guest(&sandbox);
    let run = |args: &[&str]| finish(&mut guest(args));
    let before = fs::read(sandbox.db()).unwrap();
    fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o555)).unwrap();
    let outcomes =
        [&["export", "elements"][..], &["import", "second.csv"], &["imports", "--db", "new.db"]].map(run);
    fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o755)).unwrap();

    let [export, import, create] = outcomes;
    assert_eq!(export.stdout.lines().count(), 51, "{export:?}");
    assert!(import.code == Some(1) && import.stderr.contains("read-only"), "{import:?}");
    assert!(create.code == Some(1) && create.stderr.contains("can be written to"), "{create:?}");
    assert!(fs::read(sandbox.db()).unwrap() == before);
}

#[test]
fn a_damaged_catalogue_is_named_and_left_as_it_is() {
    let sandbox = stocked();
    let whole = fs::read(sandbox.db()).unwrap();
    let overwritten = |range: std::ops::Range<usize>| {
        let mut bytes = whole.clone();
        bytes[range].fill(0xa5);
        bytes
    };
    for damaged in [whole[..whole.len() / 2].to_vec(), overwritten(0..50), overwritten(12_288..whole.len())] {
        sandbox.write("catalogue.db", &damaged);
        for args in [&["export", "elements"][..], &["import", "second.csv"], &["backup", "copy.db"]] {
            assert!(sandbox.fail(args, 1).contains("is damaged"), "{args:?}");
        }
        assert!(fs::read(sandbox.db()).unwrap() == damaged && !sandbox.path("copy.db").exists());
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = stocked();
    sandbox.run(&["import", "second.csv"]);
    for format in ["table", "csv", "json"] {
        let mut command = sandbox.command(&["export", "elements", "--format", format]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

/// A catalogue whose last import is only in its log, as a crash leaves it.
fn crashed_copy(sandbox: &Sandbox, name: &str) {
    let other = stocked();
    let witness = Connection::open(other.db()).unwrap();
    witness.execute_batch("SELECT * FROM imports").unwrap();
    other.run(&["import", "second.csv"]);
    for suffix in ["", "-wal", "-shm"] {
        fs::copy(other.path(&format!("catalogue.db{suffix}")), sandbox.path(&format!("{name}{suffix}")))
            .unwrap();
    }
}

#[test]
fn a_backup_is_not_mixed_with_a_leftover_log() {
    for keeps_its_file in [true, false] {
        let sandbox = stocked();
        crashed_copy(&sandbox, "copy.db");
        if !keeps_its_file {
            fs::remove_file(sandbox.path("copy.db")).unwrap();
        }
        assert!(sandbox.fail(&["backup", "copy.db"], 1).contains("--force"));
        sandbox.run(&["backup", "--force", "copy.db"]);
        assert_eq!(sound_count(&sandbox.path("copy.db"), "element_sets"), 50);
    }
}

#[test]
fn a_backup_replaces_no_catalogue_in_use_and_takes_no_journals_name() {
    let sandbox = stocked();
    sandbox.run(&["import", "second.csv", "--db", "busy.db"]);
    let user = Connection::open(sandbox.path("busy.db")).unwrap();
    user.execute_batch("SELECT * FROM imports").unwrap();
    assert!(sandbox.fail(&["backup", "--force", "busy.db"], 1).contains("in use"));
    assert_eq!(sound_count(&sandbox.path("busy.db"), "element_sets"), 3000);
    assert!(sandbox.fail(&["backup", "catalogue.db-journal"], 1).contains("the catalogue itself"));
}

/// The UI opens several connections, so one that waited for another would fail here as busy.
#[test]
fn on_a_full_disk_the_ui_opens_and_closes() {
    let sandbox = stocked();
    sandbox.run(&["cluster"]);
    let mut command = Command::new("/bin/sh");
    command.args(["-c", &script_with_room_for(0, ""), env!("CARGO_BIN_EXE_orbkin")]);
    let mut terminal = Terminal::open(command.current_dir(sandbox.path("")), size(100, 30));
    assert_eq!(terminal.wait_for("50 objects").send("q").end(), 0);
}

#[test]
fn an_older_catalogue_is_read_where_it_cannot_be_upgraded() {
    let (sandbox, released) = (Sandbox::new(), fs::read(fixture("catalogue-v1.db")).unwrap());
    sandbox.write("catalogue.db", &released);
    sandbox.write("more.csv", fragments(100..110));
    let export = with_room_for(&sandbox, 0, "export elements");
    assert_eq!(export.stdout.lines().count(), 64, "{export:?}");
    let import = with_room_for(&sandbox, 0, "import more.csv");
    assert!(import.code == Some(1) && import.stderr.contains("space"), "{import:?}");
    assert!(fs::read(sandbox.db()).unwrap() == released);
}
