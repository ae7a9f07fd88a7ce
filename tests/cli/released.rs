//! A catalogue written by the first release, from simulated and made-up sets, must open whole for ever.
//! The fixture is never made again.

use crate::harness::{Row, Sandbox, fixture, number};
use crate::samples::omm;
use rusqlite::Connection;

fn version_1() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("catalogue.db", std::fs::read(fixture("catalogue-v1.db")).unwrap());
    sandbox
}

fn cells<'a, const N: usize>(row: &'a Row, columns: [&str; N]) -> [&'a str; N] {
    columns.map(|column| row[column].as_str())
}

#[test]
fn everything_in_a_version_1_catalogue_can_be_read() {
    let sandbox = version_1();
    let export = |table| sandbox.table(&["export", table]);
    let [sets, objects, truth, families, members, verdicts] =
        ["elements", "objects", "truth", "families", "members", "verdicts"].map(export);
    let proper = sandbox.table(&["export", "proper", "--epochs", "all"]);
    let counts = [&sets, &objects, &truth, &proper, &families, &members, &verdicts].map(Vec::len);
    assert_eq!((counts, sandbox.table(&["imports"]).len()), ([63, 62, 54, 63, 2, 53, 2], 6));

    let own = ["name", "kind", "a_km", "area_to_mass", "computed"];
    assert_eq!(cells(&sets[0], own), ["Débris", "osculating", "7400.0", "0.05", "false"]);
    assert_eq!(cells(&sets[1], own), ["Débris", "mean", "7398.0", "0.05", "true"]);
    let published = sandbox.run(&["export", "elements", "41016", "--format", "tle"]).stdout;
    let line = "2 41016  55.1234 120.5000 0123456  80.2500 281.1250  4.12345678 1234";
    assert!(
        published.starts_with("0 SAMPLE TANK\n1 41016U 15900C   24100.25000000") && published.contains(line)
    );
    assert_eq!(cells(&objects[1], ["object_type", "rcs_m2", "rcs_size"]), ["debris", "0.25", "medium"]);
    assert_eq!(cells(&proper[1], ["method", "quality"]), ["analytic", "good"]);
    assert!((number(&proper[1], "i_deg") - 30.0).abs() < 0.01);

    assert_eq!(cells(&families[0], ["family_id", "size", "parent_ids"]), ["1", "27", "1000000028"]);
    assert!(families[1]["breakup_epoch"].starts_with("2000-01-01"));
    let ruled = ["status", "name", "note", "added_ids", "removed_ids"];
    assert_eq!(cells(&verdicts[0], ruled), ["flagged", "Alpha", "Made up, for testing", "7", "1000000030"]);
    assert_eq!(cells(&verdicts[1], ruled), ["confirmed", "", "", "", ""]);
}

#[test]
fn work_goes_on_in_a_version_1_catalogue() {
    let sandbox = version_1();
    sandbox.write("sets.csv", omm(41_016..41_017) + &omm(9..10));
    assert!(sandbox.run(&["import", "sets.csv"]).stderr.contains("1 added, 1 already there"));
    sandbox.run(&["imports", "remove", "3", "7"]);
    assert_eq!(sandbox.table(&["export", "elements"]).len(), 63);
    sandbox.run(&["cluster"]);
    assert_eq!(cells(&sandbox.table(&["export", "verdicts"])[0], ["name", "in_last_run"]), ["Alpha", "true"]);
}

/// This fails if schema.sql changes without a migration.
#[test]
fn an_opened_version_1_catalogue_has_the_tables_of_a_new_one() {
    let layout = |sandbox: Sandbox| -> Vec<String> {
        sandbox.run(&["imports"]);
        let connection = Connection::open(sandbox.db()).unwrap();
        let sql = "SELECT concat_ws(' ', t.type, t.name, c.cid, c.name, c.type, c.\"notnull\", c.pk)
                   FROM sqlite_schema t LEFT JOIN pragma_table_info(t.name) c ORDER BY 1";
        connection
            .prepare(sql)
            .unwrap()
            .query_map([], |row| row.get(0))
            .unwrap()
            .map(Result::unwrap)
            .collect()
    };
    assert_eq!(layout(version_1()), layout(Sandbox::new()));
}

/// Wherever the kill falls, the next program finds one format or the other, whole.
#[test]
fn a_version_1_catalogue_survives_a_kill_while_it_is_upgraded() {
    let tables = |sandbox: &Sandbox| {
        ["elements", "families", "members", "verdicts"].map(|table| sandbox.table(&["export", table]))
    };
    let expected = tables(&version_1());
    for microseconds in (0..20_000).step_by(800) {
        let sandbox = version_1();
        let mut child = sandbox.command(&["imports"]).stdout(std::process::Stdio::null()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_micros(microseconds));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(tables(&sandbox), expected);
    }
}
