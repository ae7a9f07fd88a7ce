//! Verdicts as every other command sees them, and the exports that take a selection.

use crate::drag::table;
use crate::harness::{Outcome, Row, Sandbox, number};

const FIRST: &str = "-a 20000 -e 0.1 -i 30 --date 2019-03-04T05:06:00Z";
const SECOND: &str = "-a 15000 -i 10 --date 2023-06-01";

fn run(sandbox: &Sandbox, command: &str) -> Outcome {
    sandbox.run(&command.split(' ').collect::<Vec<_>>())
}

fn fail(sandbox: &Sandbox, command: &str, code: i32) -> String {
    sandbox.fail(&command.split(' ').collect::<Vec<_>>(), code)
}

fn clouds(events: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for event in events {
        run(&sandbox, &format!("simulate explosion --min-size 0.25 --to 2025-01-01 --no-radiation {event}"));
    }
    sandbox.run(&["cluster"]);
    sandbox
}

fn members(sandbox: &Sandbox, family: &str) -> Vec<String> {
    let rows = table(sandbox, "export members --verdicts").into_iter();
    rows.filter(|row| row["family_id"] == family).map(|row| row["object_id"].clone()).collect()
}

fn family(sandbox: &Sandbox, id: &str) -> Row {
    table(sandbox, "export families --verdicts").into_iter().find(|row| row["family_id"] == id).unwrap()
}

/// Every command counts this many members, and gives the same date. Gives that date.
#[track_caller]
fn agreed_date(sandbox: &Sandbox, id: &str, size: usize) -> String {
    let ask = |command: &str| table(sandbox, &format!("{command} --family {id}"));
    let (date, ejections, exported) = (ask("date").remove(0), ask("ejections"), family(sandbox, id));
    let counts = [
        number(&date, "fragments") as usize,
        number(&ask("decay --years 1")[0], "pieces") as usize,
        number(&exported, "size") as usize,
        ejections.len(),
        ask("export elements --latest").len(),
        ask("export proper").len(),
    ];
    assert_eq!(counts, [size; 6]);
    assert_eq!([&ejections[0]["breakup_epoch"], &exported["breakup_epoch"]], [&date["breakup_epoch"]; 2]);
    assert!(ejections.iter().all(|row| number(row, "ejection_m_s").is_finite()));
    date["breakup_epoch"].clone()
}

fn hand_over(from: &Sandbox, to: &Sandbox) -> String {
    to.write("verdicts.csv", run(from, "export verdicts --format csv").stdout);
    run(to, "verdict --import verdicts.csv").stderr
}

#[test]
fn removed_merged_and_split_members_reach_every_command() {
    let sandbox = clouds(&[FIRST, SECOND]);
    let (first, second) = (members(&sandbox, "1"), members(&sandbox, "2"));
    let dates = [agreed_date(&sandbox, "1", first.len()), agreed_date(&sandbox, "2", second.len())];
    run(&sandbox, &format!("verdict F1 --remove {}", first[0]));
    assert_eq!(agreed_date(&sandbox, "1", first.len() - 1), dates[0]);

    run(&sandbox, "verdict F1 --merge F2");
    assert_eq!(
        number(&table(&sandbox, "date --family F1")[0], "fragments") as usize,
        first.len() + second.len() - 1
    );
    for command in
        ["date --family", "decay --family", "ejections --family", "export proper --family", "report"]
    {
        assert!(fail(&sandbox, &format!("{command} F2"), 1).contains("merged into F1"), "{command}");
    }
    run(&sandbox, &format!("verdict F1 --split {}", second.join(",")));
    assert_eq!(agreed_date(&sandbox, "3", second.len())[..10], dates[1][..10], "dated from its own orbits");
}

#[test]
fn a_corrected_date_reaches_every_command_and_is_not_called_sharp() {
    let sandbox = clouds(&[FIRST]);
    let size = members(&sandbox, "1").len();
    for (date, keeps_the_point) in [("2019-03-04T12:00", true), ("2018-01-01T00:00", false)] {
        run(&sandbox, &format!("verdict F1 --date {date}:00Z"));
        assert!(agreed_date(&sandbox, "1", size).starts_with(date));
        let row = family(&sandbox, "1");
        assert_eq!((&*row["date_quality"], !row["height_km"].is_empty()), ("analyst", keeps_the_point));
        for command in ["launches".into(), format!("date --launch {}", row["launch"])] {
            assert!(table(&sandbox, &command)[0]["breakup_epoch"].starts_with(date), "{command}");
        }
        let page = run(&sandbox, "report F1").stdout;
        assert!(
            !page.contains("NaN")
                && !page.contains("is sharp")
                && page.contains("The orbits give 2019-03-04")
        );
    }
}

#[test]
fn notes_add_up_and_carry_their_authors() {
    let (sandbox, other) = (clouds(&[FIRST]), clouds(&[FIRST]));
    run(&sandbox, "verdict F1 --note first --author day-shift");
    assert!(
        sandbox
            .command(&["verdict", "F1", "--note", "second"])
            .env("ORBKIN_AUTHOR", "night-shift")
            .output()
            .unwrap()
            .status
            .success()
    );
    let words = |sandbox: &Sandbox| {
        table(sandbox, "export verdicts")
            .iter()
            .map(|row| format!("{}: {}", row["author"], row["note"]))
            .collect::<String>()
    };
    assert_eq!(words(&sandbox), "day-shift, night-shift: first | second");

    run(&other, "verdict F1 --note own");
    hand_over(&sandbox, &other);
    assert_eq!(words(&other), "day-shift, night-shift: own | first | second");
    assert!(hand_over(&sandbox, &other).contains("nothing changed"));
    assert!(sandbox.run(&["verdict", "F1", "--note", ""]).stderr.contains("cleared the note"));
    assert_eq!(words(&sandbox), "");
}

#[test]
fn an_object_is_flagged_annotated_exported_and_reported_on() {
    let (sandbox, other) = (clouds(&[FIRST]), Sandbox::new());
    run(&sandbox, "verdict --object 1000000000 --status flagged --note <i>watch");
    let rows = table(&sandbox, "export verdicts");
    let cells = ["family_id", "object_id", "status", "note"].map(|column| rows[0][column].as_str());
    assert_eq!((rows.len(), cells), (1, ["", "1000000000", "flagged", "<i>watch"]));
    let page = run(&sandbox, "report").stdout;
    assert!(
        page.contains("<h1>Report: 1000000000")
            && page.contains("&lt;i&gt;watch")
            && page.contains("first listed")
    );
    assert!(run(&sandbox, "report F1 --object 1000000000").stdout.contains("2 families and objects"));

    assert!(hand_over(&sandbox, &other).contains("warning: nothing here matches 1 verdict"));
    assert_eq!(table(&other, "export verdicts")[0]["note"], "<i>watch");
    assert!(fail(&sandbox, "verdict --object 7 --status flagged", 1).contains("no orbit of object 7"));
    assert!(fail(&sandbox, "report --object 7", 1).contains("no orbit of object 7"));
    fail(&sandbox, "verdict --object 1000000000 --date 2020-01-01", 2);
    assert!(run(&sandbox, "verdict --undo").stderr.contains("a note to object 1000000000"));
}

#[test]
fn an_imported_verdict_finds_a_family_that_has_grown() {
    let (early, late) = (Sandbox::new(), clouds(&[FIRST]));
    let sets = run(&late, "export elements --latest --format csv").stdout;
    let lines: Vec<_> = sets.lines().collect();
    early.write("first.csv", lines[..lines.len() / 3].join("\n"));
    run(&early, "import first.csv");
    run(&early, "cluster");
    run(&early, "verdict F1 --name Grown");
    assert!(2 * members(&early, "1").len() < members(&late, "1").len());
    assert!(!hand_over(&early, &late).contains("warning"));
    assert_eq!(family(&late, "1")["name"], "Grown");
}

#[test]
fn an_export_with_emptied_and_merged_families_imports_again() {
    let events = [FIRST, SECOND, "-a 30000 -i 50 --date 2022-01-01"];
    let (sandbox, other) = (clouds(&events), clouds(&events));
    run(&sandbox, "verdict F1 --merge F2,F3");
    let said = hand_over(&sandbox, &other);
    assert!(
        said.contains("merged F2 into F1") && said.contains("merged F3 into F1") && !said.contains("F0"),
        "{said}"
    );
    assert_eq!(table(&other, "export families --verdicts").len(), 1);

    let emptied = clouds(&events[..2]);
    run(&emptied, &format!("verdict F1 --remove {}", members(&emptied, "1").join(",")));
    assert!(fail(&emptied, "decay --family F1", 1).contains("no members left"));
    run(&emptied, "verdict F2 --name Lost");
    for removed in [None, Some(1), Some(2)] {
        removed.into_iter().for_each(|import| _ = run(&emptied, &format!("imports remove {import}")));
        assert!(hand_over(&emptied, &emptied).contains("nothing changed"), "{removed:?}");
    }
    emptied.write("old.csv", "name,member_ids\nLost,\n");
    assert!(run(&emptied, "verdict --import old.csv").stderr.contains("warning: row 1 was left out"));
}

#[test]
fn both_exports_take_the_same_selectors_and_tell_of_missing_rows() {
    let sandbox = clouds(&[FIRST, SECOND]);
    let first = family(&sandbox, "1");
    let size = number(&first, "size") as usize;
    for export in ["export elements --latest", "export proper"] {
        let count = |selector: &str| table(&sandbox, &format!("{export} {selector}")).len();
        assert_eq!([count("1000000000 1000000001"), count("--family F1")], [2, size]);
        assert!((size + 1..2 * size).contains(&count(&format!("--launch {}", first["launch"]))));
        assert!(fail(&sandbox, &format!("{export} 7"), 1).contains("no set of object 7"));
        assert!(
            fail(&sandbox, &format!("{export} --launch 1999-001"), 1).contains("no set of launch 1999-001")
        );
    }
    run(&sandbox, "propagate --years 1 --save");
    assert!(
        run(&sandbox, "export proper --epochs all 1000000001")
            .stderr
            .contains("warning: 1 of 2 sets left out")
    );
    run(&sandbox, "proper --epochs all");
    assert_eq!(run(&sandbox, "export proper --epochs all").stderr, "");
}

#[test]
fn a_removed_member_leaves_the_findings() {
    let sandbox = clouds(&[&format!("{FIRST} --unidentified 0.1")]);
    let pieces = || table(&sandbox, "findings --kind likely-home")[0]["object_ids"].clone();
    let before = pieces();
    let (first, rest) = before.split_once(' ').unwrap();
    run(&sandbox, &format!("verdict F1 --remove {first}"));
    assert_eq!(pieces(), rest);
}
