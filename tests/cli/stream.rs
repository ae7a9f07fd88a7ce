//! `proper FILE`, which needs no catalogue, and loading its output.

use crate::harness::{Sandbox, finish};
use crate::samples::{SATCAT, fragments, omm};
use std::fs::File;
use std::process::Command;

fn with_files() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("own.csv", fragments(1..200));
    sandbox.write("published.csv", omm(200..210));
    sandbox
}

/// Loading `rows` must give the catalogue that importing and computing give, with nothing left to compute.
fn assert_loads_back(rows: &str, method: &str) {
    let (direct, loaded) = (with_files(), Sandbox::new());
    direct.run(&["import", "own.csv", "published.csv"]);
    direct.run(&["proper", "--method", method]);
    loaded.write("rows", rows);
    loaded.run(&["import", "--strict", "rows"]);
    assert!(loaded.run(&["proper", "--method", method]).stderr.contains("No proper elements are missing"));
    for table in ["elements", "proper"] {
        let rows = loaded.table(&["export", table]);
        assert!(rows.len() == 209 && rows == direct.table(&["export", table]), "{table}");
    }
}

#[test]
fn rows_come_without_a_catalogue_and_load_into_one() {
    let sandbox = with_files();
    for (format, method) in [("csv", "auto"), ("json", "analytic")] {
        let mut command =
            sandbox.command(&["proper", "-", "published.csv", "--format", format, "--method", method]);
        assert_loads_back(
            &finish(command.stdin(File::open(sandbox.path("own.csv")).unwrap())).stdout,
            method,
        );
    }
    assert!(!sandbox.db().exists());
}

#[test]
fn results_reach_sets_that_are_already_stored_unless_they_were_edited() {
    let sandbox = with_files();
    sandbox.run(&["import", "own.csv"]);
    sandbox.write("rows.csv", sandbox.run(&["proper", "own.csv"]).stdout.replacen(",120.0,", ",121.0,", 1));
    let said = sandbox.run(&["import", "rows.csv"]).stderr;
    assert!(
        said.contains("rows.csv:2: repaired: the row was edited") && said.contains("1 added, 198"),
        "{said}"
    );
    assert!(sandbox.run(&["proper"]).stderr.contains("of 1 set"));
}

#[test]
fn a_refused_file_fails_the_run_and_stops_no_other() {
    let sandbox = with_files();
    sandbox.write("satcat.csv", SATCAT);
    let outcome = sandbox.attempt(&["proper", "absent.tle", "satcat.csv", "published.csv"]);
    assert!(outcome.code == Some(1) && outcome.stderr.contains("2 of 3 files"), "{outcome:?}");
    assert_eq!(outcome.stdout.lines().count(), 11);
    sandbox.fail(&["proper", "own.csv", "--epochs", "all"], 2);
}

#[test]
fn gnu_parallel_spreads_files_and_blocks_of_a_pipe() {
    let version = Command::new("parallel").arg("--version").output();
    if !version.is_ok_and(|output| output.stdout.starts_with(b"GNU parallel")) {
        return eprintln!("skipped: GNU parallel is not installed");
    }
    let sandbox = with_files();
    let parallel = |arguments: &str| {
        let script = format!("parallel -j 2 {arguments}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).current_dir(sandbox.path("")).env("HOME", sandbox.path(""));
        let outcome = finish(shell.env("ORBKIN", env!("CARGO_BIN_EXE_orbkin")));
        assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
        outcome.stdout
    };
    let run = r#"'"$ORBKIN"' proper --threads 1"#;
    assert_loads_back(&parallel(&format!("{run} ::: own.csv published.csv")), "auto");
    let blocks = parallel(&format!("--pipe --header : --block 4k {run} - < own.csv"));
    assert!(blocks.matches("object_id").count() > 3);
    assert_loads_back(&(blocks + &sandbox.run(&["proper", "published.csv"]).stdout), "auto");
}
