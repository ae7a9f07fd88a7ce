//! `import`, `imports`, and the exports that give the sets back.

use crate::harness::{Row, Sandbox, finish, fixture, number};
use crate::samples::{HEADER, SATCAT, fragments, omm};
use std::fs::{self, File};

fn sets(sandbox: &Sandbox) -> Vec<Row> {
    sandbox.table(&["export", "elements"])
}

const NAMELESS: &str = "debris cannot be told from satellites";

fn cases(folder: &str) -> Vec<Row> {
    let (mut reader, path) = (csv::ReaderBuilder::new(), fixture(&format!("{folder}/expected.tsv")));
    reader
        .delimiter(b'\t')
        .quoting(false)
        .from_path(path)
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn each_file_of_another_tool_has_its_stated_outcome() {
    for case in cases("files") {
        let sandbox = Sandbox::new();
        let files = case["files"].split(' ').map(|name| fixture(&format!("files/{name}")));
        let outcome = finish(sandbox.command(&["import"]).args(files));
        assert!(outcome.code == Some(0) && outcome.stderr.contains(" 0 repaired, 0 skipped"), "{outcome:?}");
        assert!(case["outcome"] == "accept" || outcome.stderr.contains("warning"), "{outcome:?}");
        let stored = sets(&sandbox);
        assert_eq!(stored.len().to_string(), case["element_sets"], "{case:?}");
        let mut row = sandbox.table(&["export", "objects"]).remove(0);
        row.extend(stored[0].clone());
        assert_holds(&row, &case["expect"]);
    }
}

#[test]
fn each_file_of_an_analysts_tool_has_its_stated_outcome() {
    for case in cases("exchange") {
        let sandbox = Sandbox::new();
        let files = case["files"].split(' ').map(|name| fixture(&format!("exchange/{name}")));
        let outcome =
            finish(sandbox.command(&["import"]).args(case["options"].split_whitespace()).args(files));
        if case["outcome"] == "reject" {
            assert!(outcome.code == Some(1) && outcome.stderr.contains(&case["files"]), "{outcome:?}");
            continue;
        }
        assert_eq!(outcome.code, Some(0), "{outcome:?}");
        let words = if case["outcome"] == "accept" { " 0 repaired, 0 skipped" } else { "warning" };
        assert!(outcome.stderr.contains(words), "{outcome:?}");
        let rows = sandbox.table(&Vec::from_iter(case["command"].split(' ')));
        assert_eq!(rows.len().to_string(), case["rows"], "{case:?}");
        assert_holds(&rows[0], &case["expect"]);
    }
}

/// `expect` lists `column=value`: a number, the start of a text, or either within `low..high`.
#[track_caller]
fn assert_holds(row: &Row, expect: &str) {
    for (column, expected) in expect.split(';').filter_map(|pair| pair.split_once('=')) {
        let found = row[column].as_str();
        let is_right = match (found.parse::<f64>(), expected.split_once("..")) {
            (Ok(found), Some((low, high))) => (low.parse().unwrap()..=high.parse().unwrap()).contains(&found),
            (Err(_), Some((low, high))) => (low..=high).contains(&found),
            (Ok(found), None) => (found - expected.parse::<f64>().unwrap()).abs() < 1e-3,
            (Err(_), None) => found.starts_with(expected) && found.is_empty() == expected.is_empty(),
        };
        assert!(is_right, "{column} is not {expected} in {row:?}");
    }
}

#[test]
fn a_set_of_the_far_future_is_skipped_where_it_would_hide_true_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("slip.csv", omm(1..3).replace("2024-04-09", "2204-04-09"));
    sandbox.write("true.csv", omm(1..2));
    let said = sandbox.run(&["import", "true.csv", "slip.csv"]).stderr;
    assert!(
        said.contains("skipped: a set of object 1 is dated 2204-04-09") && said.contains("stored 1 set"),
        "{said}"
    );
    let stored =
        Vec::from_iter(sets(&sandbox).iter().map(|row| format!("{} {:.4}", row["object_id"], row["epoch"])));
    assert_eq!(stored, ["1 2024", "2 2204"]);
}

#[test]
fn a_sky_of_the_far_future_stands_until_there_are_observations() {
    let sandbox = Sandbox::new();
    sandbox.write("future.csv", omm(1..3).replace("2024-04-09", "2204-04-09"));
    sandbox.write("true.csv", omm(1..2));
    let computed = || Vec::from_iter(sets(&sandbox).iter().map(|row| row["computed"].clone()));
    sandbox.run(&["import", "future.csv"]);
    assert_eq!(computed(), ["false"; 2]);
    assert!(sandbox.run(&["import", "true.csv"]).stderr.contains("an earlier import has 2 sets"));
    assert_eq!(computed(), ["false", "true", "true"]);
}

#[test]
fn an_omm_holds_no_number_of_ten_digits() {
    let sandbox = Sandbox::new();
    sandbox.write("sets.csv", omm(999_999_999..1_000_000_001));
    sandbox.run(&["import", "sets.csv"]);
    let written = sandbox.run(&["export", "elements", "--format", "omm-kvn"]);
    assert!(written.stdout.matches("NORAD_CAT_ID").count() == 1 && written.stderr.contains("nine digits"));
}

#[test]
fn nameless_objects_earn_a_warning_until_a_satcat_or_the_user_gives_their_type() {
    let [nameless, satcat] =
        ["no-names.tle", "gcat-satcat.tsv"].map(|name| fixture(&format!("files/{name}")));
    let sandbox = Sandbox::new();
    let said = sandbox.run(&["import", "--strict", &nameless]).stderr;
    assert!(["3 objects", NAMELESS, "--satcat", "--type"].iter().all(|words| said.contains(words)), "{said}");
    assert!(!sandbox.run(&["import", &nameless, "--type", "debris"]).stderr.contains("warning"));
    assert!(sandbox.table(&["export", "objects"]).iter().all(|row| row["intact"] == "false"));
    assert!(!Sandbox::new().run(&["import", &nameless, &satcat]).stderr.contains("warning"));
}

#[test]
fn a_list_that_knows_no_type_does_not_rename_debris() {
    let sandbox = Sandbox::new();
    sandbox.write("list.csv", "satno,name,objectClass,launch_date\n41101,Sample-7,Unknown,2015-03-04\n");
    sandbox.run(&["import", &fixture("files/base.tle"), "list.csv"]);
    let object = &sandbox.table(&["export", "objects"])[0];
    assert!(object["intact"] == "false" && object["launch_date"].starts_with("2015-03-04"), "{object:?}");
}

#[test]
fn an_opm_finds_its_object_by_designator() {
    let sandbox = Sandbox::new();
    sandbox.write("opm", fs::read_to_string(fixture("files/opm.kvn")).unwrap().replace("41101", "2015-900D"));
    assert!(sandbox.fail(&["import", "opm"], 1).contains("2015-900D has no catalogue number"));
    sandbox.run(&["import", &fixture("files/base.tle"), "opm"]);
    assert_eq!(sandbox.table(&["export", "elements", "41102"])[0]["kind"], "osculating");
}

#[test]
fn each_quirk_has_its_stated_outcome() {
    let cases = cases("quirks");
    assert_eq!(cases.len() + 1, fs::read_dir(fixture("quirks")).unwrap().count());
    for case in cases {
        let (sandbox, file) = (Sandbox::new(), &case["file"]);
        let outcome = sandbox.attempt(&["import", &fixture(&format!("quirks/{file}"))]);
        let stored = sets(&sandbox);
        assert_eq!(stored.len().to_string(), case["element_sets"], "{file}");
        if case["outcome"] == "reject" {
            assert!(outcome.code == Some(1) && outcome.stderr.contains(file), "{outcome:?}");
            continue;
        }
        assert_eq!(
            outcome.stderr.lines().any(|line| line.contains("warning")
                && !line.contains(NAMELESS)
                && !line.contains("in the future")),
            case["outcome"] == "accept-with-warning",
            "{outcome:?}"
        );
        let row = stored.iter().find(|row| row["object_id"] == case["object_id"]).unwrap();
        assert_eq!(row["epoch"], case["epoch"], "{file}");
        assert_eq!(
            ["i_deg", "e"].map(|name| number(row, name)),
            ["i_deg", "e"].map(|name| number(&case, name))
        );
    }
}

#[test]
fn the_account_counts_each_fate_and_strict_stores_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("old.csv", omm(1..3));
    let faulty = omm(1..6).replacen("2015-900C", "soon", 1).replace(",5,999", ",five,999");
    sandbox.write("new.csv", faulty);
    assert!(sandbox.fail(&["import", "--strict", "new.csv"], 1).contains("nothing was stored"));
    assert!(sets(&sandbox).is_empty() && sandbox.table(&["imports"]).is_empty());

    sandbox.run(&["import", "--strict", "old.csv"]);
    let said = sandbox.run(&["import", "new.csv"]).stderr;
    assert!(said.contains("warning: new.csv:2: repaired: \"soon\" is not a designator"), "{said}");
    assert!(said.contains("warning: new.csv:6: skipped: \"five\" is not a catalogue number"), "{said}");
    assert!(said.ends_with("new.csv: 2 added, 2 already there, 1 repaired, 1 skipped\n"), "{said}");
    sandbox.fail(&["import", "--strict", "new.csv"], 1);
}

#[test]
fn importing_again_changes_no_byte() {
    let sandbox = Sandbox::new();
    sandbox.write("sets.csv", fragments(1..300));
    sandbox.run(&["import", "sets.csv"]);
    let before = fs::read(sandbox.db()).unwrap();
    let piped =
        finish(sandbox.command(&["import", "-"]).stdin(File::open(sandbox.path("sets.csv")).unwrap()));
    for said in [sandbox.run(&["import", "sets.csv"]).stderr, piped.stderr] {
        assert!(said.contains("0 added, 299 already there"), "{said}");
    }
    assert!(fs::read(sandbox.db()).unwrap() == before);

    let said = sandbox.run(&["import", "sets.csv", "--dates", "dmy", "--angle-unit", "deg"]).stderr;
    assert!(said.contains("0 added, 299 already there"), "{said}");
    sandbox.write("sets.csv", fragments(1..300).replacen(",120,", ",121,", 1));
    assert!(sandbox.run(&["import", "sets.csv"]).stderr.contains("1 added, 298 already there"));
}

#[test]
fn a_history_in_any_order_is_stored_once() {
    let sandbox = Sandbox::new();
    let row = |n: u32| format!("1,A,{},7000,0.001,98,120,80,10\n", 2_460_000 + n * 7919 % 1000);
    sandbox.write(
        "history.csv",
        format!("{HEADER}{}", String::from_iter((0..1500).flat_map(|n| [row(n), row(n)]))),
    );
    assert!(sandbox.run(&["import", "history.csv"]).stderr.contains("1000 added, 2000 already there"));
    let stored = sets(&sandbox);
    assert!(stored.len() == 1000 && stored.is_sorted_by(|a, b| a["epoch"] < b["epoch"]));
    assert_eq!(sandbox.table(&["export", "elements", "--latest"]), stored[999..]);
}

#[test]
fn two_objects_under_one_number_are_pointed_out() {
    let sandbox = Sandbox::new();
    let rows = "99999,A,2024-04-09,7000,0.001,98,120,80,10\n99999,B,2024-04-09,7001,0.001,98,120,80,10\n";
    sandbox.write("launch.csv", format!("{HEADER}{rows}"));
    assert!(
        sandbox.run(&["import", "launch.csv"]).stderr.contains("warning: launch.csv: object 99999 has two")
    );
}

#[test]
fn a_folder_is_read_whole_and_a_refused_file_stops_no_other() {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("data/below")).unwrap();
    sandbox.write("data/a", omm(1..3));
    sandbox.write("data/below/b.tle", fragments(3..6));
    sandbox.write("data/README", "Two files.");
    assert!(sandbox.run(&["import", "."]).stderr.contains("warning: ./data/README"));
    assert_eq!(sets(&sandbox).len(), 5);

    sandbox.write("c.csv", omm(6..7));
    let said = sandbox.fail(&["import", "absent.csv", "data/README", "c.csv"], 1);
    assert!(said.contains("absent.csv") && said.contains("2 of 3 files"), "{said}");
    assert_eq!(sets(&sandbox).len(), 6);
}

#[test]
fn removing_an_import_takes_back_its_sets_and_its_words() {
    let sandbox = Sandbox::new();
    sandbox.write("sets.csv", omm(1..3));
    sandbox.write("satcat.csv", SATCAT);
    sandbox.write("more.csv", omm(2..5));
    sandbox.run(&["import", "sets.csv"]);
    let before = (sets(&sandbox), sandbox.table(&["export", "objects"]));
    sandbox.run(&["import", "satcat.csv", "more.csv"]);
    let described = &sandbox.table(&["export", "objects"])[0];
    let values = ["name", "object_type", "rcs_m2", "intact"].map(|column| described[column].as_str());
    assert_eq!(values, ["SAMPLE TANK", "debris", "0.25", "false"]);
    assert!(described["decay_date"].starts_with("2025-05-06"));
    assert!(sandbox.table(&["imports"])[2]["source"].ends_with("more.csv"));

    sandbox.fail(&["imports", "remove", "2", "9"], 1);
    sandbox.run(&["imports", "remove", "2", "3"]);
    assert_eq!((sets(&sandbox), sandbox.table(&["export", "objects"])), before);
    assert!(sandbox.run(&["import", "more.csv"]).stderr.contains("2 added, 1 already there"));
}

#[test]
fn every_export_imports_again_without_loss() {
    let sandbox = Sandbox::new();
    sandbox.write("published.csv", omm(99_998..100_002).replace("SAMPLE", "\"=A, \"\"B\"\" <é> &\""));
    sandbox.write("own.csv", fragments(1..20));
    sandbox.run(&["import", "published.csv", "own.csv"]);
    let stored = sets(&sandbox);
    for format in ["csv", "json", "tle", "omm-csv", "omm-json", "omm-xml", "omm-kvn"] {
        let (exported, other) = (sandbox.run(&["export", "elements", "--format", format]), Sandbox::new());
        other.write("file", exported.stdout);
        other.run(&["import", "--strict", "file"]);
        let left_out = if matches!(format, "csv" | "json") { 0 } else { 19 };
        assert_eq!(sets(&other), stored[left_out..], "{format}");
        assert_eq!(exported.stderr.contains("warning: 19 of the sets"), left_out > 0, "{format}");
    }
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    let name = "=1+1\x1b[2J'); DROP TABLE objects;--<b>";
    sandbox.write("sets\x1b[2J.csv", omm(1..2).replace("SAMPLE", name));
    let said = sandbox.run(&["import", "sets\x1b[2J.csv"]).stderr + &sandbox.run(&["imports"]).stdout;
    assert!(!said.contains('\x1b'));
    assert_eq!(sets(&sandbox)[0]["name"], "'=1+1[2J'); DROP TABLE objects;--<b>");
    assert!(sandbox.run(&["export", "elements", "--format", "omm-xml"]).stdout.contains("--&lt;b&gt;"));
}
