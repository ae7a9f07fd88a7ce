//! Through time: changes, the cron line, verdicts and recorded break-ups.

use crate::harness::{Row, Sandbox, finish};
use crate::mock::{Mock, reply};
use std::process::Stdio;

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// An old cloud, F1, and a young one, F2.
fn two_clouds() -> Sandbox {
    let sandbox = Sandbox::new();
    let common = "simulate explosion --to 2025-01-01 --no-radiation";
    sandbox
        .run(&words(&format!("{common} --min-size 0.2 -a 20000 -e 0.1 -i 30 --date 2019-03-04T05:06:00Z")));
    sandbox.run(&words(&format!("{common} --min-size 0.3 -a 9000 -e 0.05 -i 60 --date 2024-10-01")));
    sandbox.run(&["cluster"]);
    sandbox
}

fn cells<'a>(rows: &'a [Row], column: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[column].as_str()).collect()
}

/// The manual's own line is run, against a mock that serves the same sky each day.
#[test]
fn the_cron_line_prints_an_alarm_once_and_then_nothing() {
    let sky = two_clouds().run(&words("export elements --format csv")).stdout;
    let (mock, sandbox) = (Mock::always(reply(200, "", &sky)), Sandbox::new());
    let line =
        include_str!("../../docs/watching.md").lines().find(|line| line.contains("* * * orbkin")).unwrap();
    let day = || {
        let run = |call: &str| {
            let mut command = sandbox.command(&words(call.split_once("orbkin ").unwrap().1.trim()));
            let outcome = finish(
                command.env("ORBKIN_CELESTRAK_URL", &mock.url).env("ORBKIN_SPACETRACK_URL", &mock.url),
            );
            assert_eq!(outcome.code, Some(0), "{outcome:?}");
            outcome.stdout + &outcome.stderr
        };
        line.split("&&").map(run).collect::<String>()
    };
    let mail = day();
    assert!(mail.lines().count() == 1 && mail.starts_with("2025-01-01 breakup: A break-up"), "{mail}");
    assert!(mail.contains("The likely parent is"), "{mail}");
    assert_eq!(day(), "");
    assert_eq!(cells(&sandbox.table(&words("changes --since 2024-01-01")), "kind"), ["breakup", "found"]);
}

#[test]
fn a_run_that_is_brought_up_to_date_keeps_its_settings() {
    let sandbox = two_clouds();
    sandbox.run(&words("cluster --eps 300"));
    for command in ["evaluate", "launches"] {
        sandbox
            .run(&words("simulate explosion --min-size 0.5 -a 30000 -i 5 --date 2020-01-01 --to 2025-01-01"));
        sandbox.run(&[command]);
        let families = sandbox.table(&words("export families"));
        assert!(families.len() > 2 && cells(&families, "breakup_epoch").concat().is_empty(), "{families:?}");
    }
}

#[test]
fn edits_hold_in_later_runs_and_pass_to_another_catalogue() {
    let (sandbox, other) = (two_clouds(), two_clouds());
    let members = sandbox.table(&words("export members"));
    let [a, b] = [0, 1].map(|n| &members[n]["object_id"]);
    sandbox.run(&words(
        "verdict F1 --status confirmed --name =Mine --parent 1000000003 --date 2019-03-05 --merge F2",
    ));
    assert!(sandbox.run(&words(&format!("verdict F1 --split {a},{b}"))).stderr.contains("split F3"));
    assert!(sandbox.fail(&words("verdict F2 --status flagged"), 1).contains("merged into F1"));
    assert!(sandbox.fail(&words("verdict F1 --note Lost --remove 7"), 1).contains("not in F1"));
    sandbox.fail(&words("verdict F1"), 2);
    sandbox.run(&words("cluster --fresh"));
    assert_eq!(sandbox.table(&words("export members")), members);

    for format in ["csv", "json"] {
        other.write("verdicts", sandbox.run(&["export", "verdicts", "--format", format]).stdout);
        let said = other.run(&words("verdict --import verdicts")).stderr;
        assert_eq!(said.contains("nothing changed"), format == "json", "{said}");
    }
    for catalogue in [&sandbox, &other] {
        let judged = catalogue.table(&words("export families --verdicts"));
        assert_eq!(cells(&judged, "size"), [(members.len() - 2).to_string().as_str(), "2"]);
        let ruled =
            ["status", "name", "parent_ids", "breakup_epoch"].map(|column| judged[0][column].as_str());
        assert_eq!(ruled, ["confirmed", "'=Mine", "1000000003", "2019-03-05T00:00:00.000000Z"]);
    }
    sandbox.run(&words("verdict --undo"));
    assert_eq!(sandbox.table(&words("export families --verdicts")).len(), 1);
}

#[test]
fn a_verdict_does_not_pass_to_a_blob() {
    let sandbox = two_clouds();
    sandbox.run(&words("verdict F2 --status flagged"));
    assert_eq!(sandbox.table(&words("cluster --eps 9000")).len(), 1);
    assert_eq!(cells(&sandbox.table(&words("export verdicts")), "in_last_run"), ["false"]);
    sandbox.run(&["cluster"]);
    assert_eq!(cells(&sandbox.table(&words("export verdicts")), "in_last_run"), ["true"]);
}

#[test]
fn recorded_break_ups_are_matched_and_scored_and_change_no_family() {
    let sandbox = two_clouds();
    let before = sandbox.table(&words("export families"));
    sandbox.write("events.csv", "parent_id,date,cause\n1000000000,2019-03-04,battery\n7,1999-01-01,\n");
    sandbox.run(&words("import events.csv"));
    let after = sandbox.table(&words("cluster --fresh"));
    assert_eq!(
        (cells(&after, "recorded_cause"), cells(&after, "evidence")),
        (vec!["battery", ""], cells(&before, "evidence"))
    );
    let scores = sandbox.table(&["evaluate"]);
    let of = |measure| scores.iter().find(|row| row["measure"] == measure).map(|row| row["value"].as_str());
    assert_eq!([of("interval_holds_the_day"), of("first_parent_is_recorded")], [Some("1.0"); 2]);
    assert_eq!(cells(&sandbox.table(&["launches"]), "parent_ids")[0], "1000000000");
    sandbox.run(&words("imports remove 3"));
    assert_eq!(cells(&sandbox.table(&words("export families")), "recorded_cause"), ["", ""]);
}

/// After three years these few orbits still lie in nearly one plane, as a fresh cloud's would.
#[test]
fn an_old_cloud_whose_planes_have_hardly_parted_raises_no_alarm() {
    let sandbox = Sandbox::new();
    let event = "simulate explosion --type rocket-body --min-size 0.7 --no-radiation --seed 3";
    sandbox.run(&words(&format!("{event} -a 26000 -e 0.3 -i 12 --date 2021-01-01 --age 3.07")));
    sandbox.run(&["cluster"]);
    assert_eq!(cells(&sandbox.table(&["changes"]), "kind"), ["found"]);
}

#[test]
fn of_several_programs_at_once_only_one_prints_the_alarm() {
    let sandbox = two_clouds();
    let start = |_| sandbox.command(&words("changes --unseen")).stdout(Stdio::piped()).spawn().unwrap();
    let all: Vec<_> = (0..8).map(start).collect();
    let printed = all.into_iter().flat_map(|child| child.wait_with_output().unwrap().stdout).collect();
    assert_eq!(String::from_utf8(printed).unwrap().matches("breakup:").count(), 1);
}

#[cfg(unix)]
#[test]
fn an_alarm_that_could_not_be_printed_comes_again() {
    let sandbox = two_clouds();
    let mut closed = std::process::Command::new("sh");
    closed.args(["-c", r#"exec "$0" changes --unseen >&-"#, env!("CARGO_BIN_EXE_orbkin")]);
    let outcome = finish(closed.env("ORBKIN_DB", sandbox.db()));
    assert!(outcome.code == Some(1) && outcome.stderr.contains("output is closed"), "{outcome:?}");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    sandbox.command(&words("changes --unseen")).stdout(writer).status().unwrap();
    assert!(sandbox.run(&words("changes --unseen")).stdout.contains("breakup:"));
}
