//! Simulated break-ups.

use crate::harness::{Row, Sandbox, number};
use rusqlite::Connection;
use std::collections::BTreeSet;
use std::process::Stdio;

fn table(sandbox: &Sandbox, command: &str) -> Vec<Row> {
    sandbox.table(&command.split(' ').collect::<Vec<_>>())
}

#[test]
fn the_papers_events_share_a_catalogue_with_their_published_counts() {
    let sandbox = Sandbox::new();
    let mut stored = 0.0;
    for (command, fragments, launch) in [
        ("simulate explosion --type transtage -a 15100 -e 0.06 -i 5", 356.0, "2000-900"),
        ("simulate collision --mass 1200 --projectile 5 --speed 4900 -a 20600 -i 15", 767.0, "2000-901"),
        ("simulate collision --mass 1300 --projectile 6 --speed 4900 -a 40600 -i 20", 815.0, "2000-902"),
    ] {
        let row = &table(&sandbox, command)[0];
        assert_eq!((number(row, "fragments"), row["launch"].as_str()), (fragments, launch));
        assert_eq!(number(row, "stored") + number(row, "escaped") + number(row, "reentered"), fragments);
        let children =
            table(&sandbox, "export truth").iter().filter(|t| t["parent_id"] == row["parent_id"]).count();
        assert_eq!(children as f64, number(row, "stored"));
        stored += 1.0 + number(row, "stored");
    }
    assert_eq!(table(&sandbox, "export elements").len() as f64, stored);
}

#[test]
fn the_seed_decides_the_aged_noisy_cloud_whatever_the_threads() {
    let cloud = |options: &str| {
        let sandbox = Sandbox::new();
        table(&sandbox, &format!("simulate explosion -a 42164 -i 5 --age 3 --noise {options}"));
        table(&sandbox, "export elements")
    };
    let first = cloud("--seed 7 --threads 1");
    assert_eq!(first, cloud("--seed 7 --threads 3"));
    assert_ne!(first, cloud("--seed 8"));
    assert!(first.iter().all(|row| row["kind"] == "mean" && row["epoch"].starts_with("2003-01-01")));
}

#[test]
fn a_catalogued_object_can_be_the_parent() {
    let sandbox = Sandbox::new();
    table(&sandbox, "simulate explosion --type ullage-motor -a 20000 -e 0.3 -i 40");
    let added =
        &table(&sandbox, "simulate explosion --parent 1000000000 --date 2004-05-06 --unidentified")[0];
    assert_eq!((added["parent_id"].as_str(), added["first_id"].as_str()), ("1000000000", "1000000018"));
    let sets = table(&sandbox, "export elements");
    assert_eq!(sets.len(), 18 + 178);
    assert!(
        sets[18..].iter().all(|row| row["designator"].is_empty() && row["epoch"].starts_with("2004-05-06"))
    );
    assert!(sets[18..].iter().filter(|row| (number(row, "i_deg") - 40.0).abs() < 2.0).count() > 120);
}

#[test]
fn impossible_input_is_refused_with_nothing_stored() {
    let sandbox = Sandbox::new();
    for (command, reason) in [
        ("explosion -a 7000 -e 0.2", "778 km underground"),
        ("explosion -a 700", "inside the Earth"),
        ("explosion -a 7000 --anomaly nan", "not a finite number"),
        ("collision -a 8000 --mass -5", "mass is -5"),
        ("collision -a 8000 --mass 9000 --projectile 100 --min-size 0.001", "ten million"),
        ("explosion -a 8000 --age -1", "age must be"),
        ("explosion --parent 5", "no orbit for object 5"),
    ] {
        let arguments: Vec<_> = ["simulate"].into_iter().chain(command.split(' ')).collect();
        let message = sandbox.fail(&arguments, 1);
        assert!(message.contains(reason), "{command}: {message}");
    }
    assert!(table(&sandbox, "export elements").is_empty());
}

const SMALL_CLOUD: &str = "simulate explosion -e 0.3 -i 25 --min-size 0.25 --age 2 --no-radiation -a";

#[test]
fn a_removed_cloud_leaves_the_exports_and_its_verdict_moves_to_no_other() {
    let sandbox = Sandbox::new();
    let first = table(&sandbox, &format!("{SMALL_CLOUD} 20000")).remove(0);
    table(&sandbox, "cluster");
    let flag = "INSERT INTO verdicts (made_us, family_id, members, kind, value, undone)
                SELECT 0, 1, json_group_array(object_id), 'status', 'flagged', 0 FROM members";
    Connection::open(sandbox.db()).unwrap().execute_batch(flag).unwrap();
    sandbox.run(&["imports", "remove", "1"]);
    assert_eq!(["members", "families"].map(|name| sandbox.table(&["export", name]).len()), [0, 0]);

    let second = table(&sandbox, &format!("{SMALL_CLOUD} 30000")).remove(0);
    assert_eq!(number(&second, "parent_id"), number(&first, "first_id") + number(&first, "stored"));
    assert_eq!(table(&sandbox, "cluster")[0]["family_id"], "2");
    assert_eq!(table(&sandbox, "export verdicts")[0]["in_last_run"], "false");
}

#[test]
fn ids_are_not_reused_where_only_a_verdict_remembers_them() {
    for (members, kind, value) in [("[1000000041]", "note", "kept"), ("[7]", "add", "1000000041")] {
        let sandbox = Sandbox::new();
        table(&sandbox, "imports");
        let verdict = "INSERT INTO verdicts (made_us, family_id, members, kind, value, undone)
                       VALUES (0, 1, ?, ?, ?, 0)";
        Connection::open(sandbox.db()).unwrap().execute(verdict, [members, kind, value]).unwrap();
        assert_eq!(table(&sandbox, &format!("{SMALL_CLOUD} 20000"))[0]["parent_id"], "1000000042");
    }
}

#[test]
fn simulations_at_once_take_a_launch_each() {
    let sandbox = Sandbox::new();
    table(&sandbox, "imports");
    let start = |_| {
        let mut command = sandbox.command(&["simulate", "explosion", "-a", "20000", "--min-size", "0.03"]);
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    assert!([(); 6].map(start).iter_mut().all(|child| child.wait().unwrap().success()));
    let objects = table(&sandbox, "export objects");
    assert_eq!(objects.iter().map(|row| &row["designator"][..8]).collect::<BTreeSet<_>>().len(), 6);
}
