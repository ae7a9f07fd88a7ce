//! A catalogue of each released format, made from simulated and made-up sets, must open whole for ever.
//! The fixtures are never made again.

use crate::harness::{Row, Sandbox, fixture, number};
use crate::samples::omm;
use rusqlite::Connection;

fn version(number: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("catalogue.db", std::fs::read(fixture(&format!("catalogue-v{number}.db"))).unwrap());
    sandbox
}

fn cells<'a, const N: usize>(row: &'a Row, columns: [&str; N]) -> [&'a str; N] {
    columns.map(|column| row[column].as_str())
}

#[test]
fn everything_in_a_version_1_catalogue_can_be_read() {
    let sandbox = version(1);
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
    let sandbox = version(1);
    sandbox.write("sets.csv", omm(41_016..41_017) + &omm(9..10));
    assert!(sandbox.run(&["import", "sets.csv"]).stderr.contains("1 added, 1 already there"));
    sandbox.run(&["imports", "remove", "3", "7"]);
    assert_eq!(sandbox.table(&["export", "elements"]).len(), 63);
    sandbox.run(&["cluster"]);
    assert_eq!(cells(&sandbox.table(&["export", "verdicts"])[0], ["name", "in_last_run"]), ["Alpha", "true"]);
}

#[test]
fn everything_in_a_version_2_catalogue_can_be_read() {
    let sandbox = version(2);
    let tables = ["elements", "objects", "truth", "proper", "families", "members", "verdicts"]
        .map(|table| sandbox.table(&["export", table]));
    assert_eq!(tables.each_ref().map(Vec::len), [34, 34, 30, 34, 3, 30, 3]);
    assert_eq!(sandbox.table(&["imports"]).len(), 6);
    let [.., families, _, verdicts] = &tables;
    let of = |rows: &[Row], id| rows.iter().find(|row| row["family_id"] == id).unwrap().clone();

    let found = ["name", "date_quality", "parent_ids", "recorded_cause"];
    assert_eq!(cells(&of(families, "1"), found), ["SIM 2020-900 R/B", "sharp", "1000000000", "Made up"]);
    let ruled = ["status", "name", "note", "parent_id", "removed_ids", "size"];
    let expected = ["confirmed", "Alpha", "Made up, for testing", "1000000000", "1000000001", "7"];
    assert_eq!(cells(&of(verdicts, "1"), ruled), expected);
    assert!(of(verdicts, "1")["breakup_epoch"].starts_with("2020-01-02"));
    assert_eq!(cells(&of(verdicts, "2"), ["status", "size"]), ["flagged", "20"]);
    assert_eq!(cells(&of(verdicts, "4"), ["split_from", "member_ids"]), ["1", "1000000002 1000000003"]);

    let changes = sandbox.table(&["changes", "--since", "2000-01-01"]);
    let alarms = changes.iter().filter(|change| change["kind"] == "breakup");
    assert_eq!(alarms.map(|change| change["family_id"].as_str()).collect::<Vec<_>>(), ["2"]);
    let sql = "SELECT sum(flux_sfu) FROM space_weather";
    assert_eq!(Connection::open(sandbox.db()).unwrap().query_row(sql, [], |row| row.get(0)), Ok(312.0));
}

#[test]
fn work_goes_on_in_a_version_2_catalogue_without_repeating_an_alarm() {
    let sandbox = version(2);
    sandbox.run(&["verdict", "--redo"]);
    sandbox.run(&["cluster", "--fresh"]);
    assert!(sandbox.table(&["changes"]).iter().all(|change| change["kind"] != "breakup"));
    let verdicts = sandbox.table(&["export", "verdicts"]);
    let alpha = verdicts.iter().find(|row| row["name"] == "Alpha").unwrap();
    assert_eq!(cells(alpha, ["in_last_run", "size"]), ["true", "8"]);
}

#[test]
fn proper_elements_of_a_version_2_catalogue_are_computed_again() {
    let sandbox = version(2);
    assert!(sandbox.table(&["export", "proper"]).iter().all(|row| row["resonance"].is_empty()));
    assert!(sandbox.run(&["proper"]).stderr.contains("of 34 sets"));
}

#[test]
fn the_resonances_in_a_version_3_catalogue_can_be_read() {
    let proper = version(3).table(&["export", "proper"]);
    assert_eq!(cells(&proper[0], ["resonance", "quality", "drift_deg_day"]), ["1:1", "resonant", ""]);
    let libration = ["libration_deg", "libration_centre_deg", "libration_years"];
    assert_eq!(libration.map(|column| number(&proper[0], column).round()), [30.0, 75.0, 2.0]);
    assert!(number(&proper[1], "drift_deg_day") < 0.0 && number(&proper[2], "resonant_action") > 0.3);
    assert!(proper[3]["reentry_epoch"].starts_with("20") && number(&proper[5], "calendar_share") == 1.0);
}

#[test]
fn the_jumps_in_a_version_3_catalogue_can_be_read_and_are_not_told_again() {
    let sandbox = version(3);
    assert_eq!(cells(&sandbox.table(&["jumps"])[0], ["object_id", "kind"]), ["90", "unexplained"]);
    sandbox.run(&["cluster", "--fresh"]);
    let changes = sandbox.table(&["changes", "--since", "2000-01-01"]);
    assert_eq!(Vec::from_iter(changes.iter().map(|row| cells(row, ["kind", "object_id"]))), [["jump", "90"]]);
}

/// This fails if schema.sql changes without a migration.
#[test]
fn an_opened_catalogue_of_any_version_has_the_tables_of_a_new_one() {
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
    for number in [1, 2, 3] {
        assert_eq!(layout(version(number)), layout(Sandbox::new()));
    }
}

/// Wherever the kill falls, the next program finds one format or the other, whole.
#[test]
fn a_version_1_catalogue_survives_a_kill_while_it_is_upgraded() {
    let tables = |sandbox: &Sandbox| {
        ["elements", "families", "members", "verdicts"].map(|table| sandbox.table(&["export", table]))
    };
    let expected = tables(&version(1));
    for microseconds in (0..20_000).step_by(800) {
        let sandbox = version(1);
        let mut child = sandbox.command(&["imports"]).stdout(std::process::Stdio::null()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_micros(microseconds));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(tables(&sandbox), expected);
    }
}
