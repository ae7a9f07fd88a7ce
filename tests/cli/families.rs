//! From element sets to families: propagate, proper, cluster, date, attribute and evaluate.

use crate::harness::{Row, Sandbox, fixture, number};
use crate::samples::{HEADER, fragments};

fn explode(sandbox: &Sandbox, options: &str) {
    let common = "simulate explosion --min-size 0.25 --to 2025-01-01 --no-radiation";
    sandbox.run(&common.split(' ').chain(options.split(' ')).collect::<Vec<_>>());
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

#[test]
fn a_family_keeps_its_id_and_a_new_unexplained_one_is_flagged() {
    let sandbox = Sandbox::new();
    explode(&sandbox, "-a 20000 -e 0.1 -i 30 --date 2019-03-04T05:06:00Z --unidentified 0.1");
    let first = sandbox.table(&["cluster"]);
    assert_eq!(first, sandbox.table(&["export", "families"]));
    assert_eq!((column(&first, "family_id"), column(&first, "flags")), (vec!["1"], vec![""]));
    assert_eq!(first[0]["parent_ids"], "1000000000");
    assert!(first[0]["breakup_epoch"].starts_with("2019-03-04"), "{first:?}");
    assert_eq!(sandbox.table(&["date", "--family", "F1"])[0]["breakup_epoch"], first[0]["breakup_epoch"]);
    assert!(
        sandbox.table(&["date", "--launch", &first[0]["launch"]])[0]["breakup_epoch"]
            .starts_with("2019-03-04")
    );
    assert_eq!(sandbox.table(&["export", "members"]).len().to_string(), first[0]["size"]);

    let answers = sandbox.table(&["attribute"]);
    assert!(!answers.is_empty() && answers.iter().all(|row| row["launch"] == first[0]["launch"]));

    explode(&sandbox, "-a 15000 -i 10 --date 2023-06-01 --unidentified 1 --type transtage");
    assert_eq!(sandbox.table(&["export", "families"]), first, "export computes nothing");
    let second = sandbox.table(&["cluster"]);
    assert_eq!(
        (column(&second, "family_id"), column(&second, "flags")),
        (vec!["2", "1"], vec!["new unexplained", ""])
    );
    let scores = sandbox.table(&["evaluate", "--by-launch"]);
    assert!(
        scores.len() == 2
            && scores.iter().all(|row| number(row, "f1") > 0.9 && row["parent_found"] == "true"),
        "{scores:?}"
    );
}

#[test]
fn dbscan_finds_the_clumps_in_either_space() {
    let sandbox = Sandbox::new();
    sandbox.write("clumps.csv", fragments(1..301));
    sandbox.run(&["import", "clumps.csv"]);
    for space in ["proper", "mean"] {
        assert_eq!(
            column(&sandbox.table(&["cluster", "--method", "dbscan", "--space", space]), "size"),
            ["30"; 10]
        );
    }
    assert_eq!(column(&sandbox.table(&["cluster", "--eps", "5000"]), "size"), ["300"]);
}

#[test]
fn only_missing_or_stale_proper_elements_are_computed() {
    let sandbox = Sandbox::new();
    for (ids, options, said) in [
        (1..21, &[][..], "20 sets"),
        (1..21, &[], "No proper"),
        (1..26, &[], "5 sets"),
        (1..26, &["--method", "analytic"], "25 sets"),
    ] {
        sandbox.write("sets.csv", fragments(ids));
        sandbox.run(&["import", "sets.csv"]);
        let stderr = sandbox.run(&[&["proper"], options].concat()).stderr;
        assert!(stderr.contains(said), "{stderr}");
    }
}

#[test]
fn a_propagation_imports_again_and_is_saved_only_on_request() {
    let (sandbox, other) = (Sandbox::new(), Sandbox::new());
    sandbox.write(
        "sets.csv",
        format!("{HEADER}1,A,2020-01-01,20000,0.1,30,10,20,30\n2,B,2020-01-01,70000,0.3,88,70,200,0\n"),
    );
    sandbox.run(&["import", "sets.csv"]);
    let printed = sandbox.run(&["propagate", "--years", "500", "--format", "csv"]);
    assert!(printed.stderr.contains("1 of 2 orbits stopped"), "{}", printed.stderr);
    assert_eq!(sandbox.table(&["export", "elements"]).len(), 2);

    let mut rows = sandbox.table(&["propagate", "--years", "500", "--save"]);
    assert_eq!(column(&rows, "status"), ["ok", "reentry"]);
    assert_eq!(
        column(&sandbox.table(&["export", "elements"]), "computed"),
        ["false", "true", "false", "true"]
    );
    other.write("later.csv", printed.stdout);
    other.run(&["import", "--strict", "later.csv"]);
    rows.iter_mut().for_each(|row| _ = row.remove("status"));
    assert_eq!(other.table(&["export", "elements"]), rows);
}

#[test]
fn what_cannot_be_done_is_said_with_the_remedy() {
    let sandbox = Sandbox::new();
    assert!(sandbox.table(&["cluster"]).is_empty());
    assert!(sandbox.fail(&["date"], 1).contains("orbkin import"));
    sandbox.run(&["import", &fixture("cloud.tle")]);
    assert!(sandbox.fail(&["date", "--family", "F9"], 1).contains("export families"));
    assert!(sandbox.fail(&["date", "--launch", "1999-999"], 1).contains("no fragment of launch"));
    assert!(sandbox.fail(&["attribute", "7"], 1).contains("object 7"));
    assert!(sandbox.fail(&["evaluate"], 1).contains("nothing to score"));
    assert!(sandbox.fail(&["propagate", "--years", "9000"], 1).contains("shorter span"));
    for usage in [
        &["cluster", "--method", "auto", "--eps", "3"][..],
        &["cluster", "--eps", "nan"],
        &["propagate"],
        &["propagate", "--years", "inf"],
    ] {
        sandbox.fail(usage, 2);
    }
}

#[test]
fn every_command_reads_one_fit_and_findings_list_what_is_new() {
    let (sandbox, outside) = (Sandbox::new(), Sandbox::new());
    explode(&sandbox, "-a 20000 -e 0.1 -i 30 --date 2019-03-04T05:06:00Z --unidentified 0.1");
    explode(&sandbox, "-a 15000 -i 10 --date 2023-06-01 --unidentified 1 --type transtage");
    let findings = sandbox.table(&["findings"]);
    assert_eq!(column(&findings, "kind"), ["new-cloud", "likely-home"]);
    assert_eq!(sandbox.table(&["findings", "--kind", "likely-home"]), findings[1..]);
    assert!(sandbox.fail(&["findings", "--kind", "odd"], 2).contains("second-event"));

    let families = sandbox.table(&["export", "families"]);
    let known = families.iter().find(|row| row["family_id"] == findings[1]["family_id"]).unwrap();
    assert!(known["evidence"].contains("The orbits alone give"), "{known:?}");
    for command in [
        &["launches"][..],
        &["date", "--launch", &known["launch"]],
        &["date", "--family", &known["family_id"]],
    ] {
        let row = &sandbox.table(command)[0];
        assert_eq!([&row["breakup_epoch"], &row["earliest"]], [&known["breakup_epoch"], &known["earliest"]]);
    }
    let (members, answers) = (sandbox.table(&["export", "members"]), sandbox.table(&["attribute"]));
    let piece = findings[1]["object_ids"].split(' ').next().unwrap();
    let [member, answer] =
        [&members, &answers].map(|rows| rows.iter().find(|row| row["object_id"] == piece).unwrap());
    // The launch also has the small chance that its parent shed the piece.
    assert!(
        (-1e-6..0.02).contains(&(number(answer, "probability") - number(member, "probability"))),
        "{member:?} {answer:?}"
    );
    assert!(answer["name"] == known["name"] && number(answer, "none") < 0.1);

    // Another draw of the same break-up is judged from its file, and is not imported.
    explode(&outside, "-a 20000 -e 0.1 -i 30 --date 2019-03-04T05:06:00Z --unidentified 1");
    sandbox.write("unknown.csv", outside.run(&["export", "elements", "--latest", "--format", "csv"]).stdout);
    let firsts: Vec<_> =
        sandbox.table(&["attribute", "unknown.csv"]).into_iter().filter(|row| row["rank"] == "1").collect();
    assert!(firsts.len() > 30 && firsts.iter().all(|row| row["launch"] == known["launch"]));
    assert!(sandbox.fail(&["attribute", "missing.tle"], 1).contains("missing.tle"));
    assert_eq!(sandbox.table(&["export", "families"]), families);

    let blind = sandbox.table(&["cluster", "--blind"]);
    assert!(blind.len() == 2 && blind.iter().all(|row| !row["evidence"].contains("The orbits alone give")));
}

#[test]
fn calibrate_fits_every_constant_on_a_simulated_sky() {
    let sandbox = Sandbox::new();
    explode(&sandbox, "-a 20000 -e 0.1 -i 30 --date 2001-03-04");
    explode(&sandbox, "-a 15000 -i 10 --date 2010-06-01");
    sandbox.write("sky.csv", sandbox.run(&["export", "elements", "--latest", "--format", "csv"]).stdout);
    let events = sandbox.table(&["cluster"]).into_iter().map(|row| {
        format!(
            "{},{},{}\n",
            &row["breakup_epoch"][..10],
            row["launch"],
            row["parent_ids"].split(' ').next().unwrap()
        )
    });
    sandbox.write("events.csv", "date,launch,parent_id\n".to_owned() + &events.collect::<String>());
    let printed = sandbox.run(&[
        "calibrate",
        "--events",
        "events.csv",
        "--fit",
        "sky.csv",
        "--check",
        "sky.csv",
        "--format",
        "csv",
    ]);
    for constant in ["CONFIDENCE", "PARENT", "LAUNCH_PARENT", "ATTRIBUTION"] {
        let cells: Vec<_> =
            printed.stdout.lines().find(|line| line.starts_with(constant)).unwrap().split(',').collect();
        assert!(
            cells[2].parse::<usize>().unwrap() >= 2 && cells[4].parse::<f64>().unwrap().is_finite(),
            "{cells:?}"
        );
    }
    assert!(printed.stdout.contains("DATE_INTERVAL"));
}
