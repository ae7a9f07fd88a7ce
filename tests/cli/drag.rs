//! `propagate --drag`, `simulate --drag`, `decay` and `ejections`.

use crate::harness::{Row, Sandbox, number};

pub const HEADER: &str =
    "object_id,name,designator,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg,area_to_mass";

/// Made-up orbits: a fragment that comes down within weeks, one that sinks, and one above the air.
pub fn sky() -> Sandbox {
    let sandbox = Sandbox::new();
    let rows = [
        "1,SAMPLE DEB,2012-900B,2014-01-01,6700,0.001,51,10,20,30,0.05",
        "2,SAMPLE DEB,2012-900C,2014-01-01,7050,0.002,51,10,20,30,0.05",
        "3,SAMPLE DEB,2012-900D,2014-01-01,20000,0.1,51,10,20,30,",
    ];
    sandbox.write("sky.csv", format!("{HEADER}\n{}\n", rows.join("\n")));
    sandbox.run(&["import", "sky.csv"]);
    sandbox
}

pub fn table(sandbox: &Sandbox, command: &str) -> Vec<Row> {
    sandbox.table(&command.split(' ').collect::<Vec<_>>())
}

#[test]
fn drag_is_asked_for_and_brings_low_orbits_down_in_both_models() {
    let sandbox = sky();
    let free = table(&sandbox, "propagate --to 2014-03-01");
    assert!(free.iter().all(|row| row["status"] == "ok" && !row.contains_key("ballistic_source")));
    for model in ["secular", "cartesian"] {
        let rows = table(&sandbox, &format!("propagate --to 2014-03-01 --drag --model {model}"));
        let column = |name: &str| rows.iter().map(|row| row[name].as_str()).collect::<Vec<_>>();
        assert_eq!(column("status"), ["reentry", "ok", "ok"]);
        assert_eq!(column("ballistic_source"), ["area_to_mass", "area_to_mass", "typical"]);
        assert!(
            rows[0]["epoch"].starts_with("2014-01") && rows[1]["epoch"].starts_with("2014-03-01"),
            "{rows:?}"
        );
        assert!((number(&rows[1], "ballistic_m2_kg") - 0.11).abs() < 1e-9);
    }
}

#[test]
fn the_unknown_sun_is_announced_and_has_a_range() {
    let sandbox = sky();
    assert!(!sandbox.run(&["propagate", "--drag", "--years", "2"]).stderr.contains("extrapolated"));
    let blind = "propagate --drag --years 2 --sun-known-until 2014-01-01";
    let notes = sandbox.run(&blind.split(' ').collect::<Vec<_>>()).stderr;
    assert!(notes.contains("extrapolated") && notes.contains("2014-01-01"), "{notes}");
    let [weak, strong] =
        ["weak", "strong"].map(|sun| number(&table(&sandbox, &format!("{blind} --sun {sun}"))[1], "a_km"));
    assert!(strong + 1.0 < weak && weak < 7049.0, "{weak} and {strong}");
    assert!(sandbox.fail(&["propagate", "--years", "1", "--sun", "weak"], 2).contains("--drag"));
}

#[test]
fn a_satellite_that_climbs_is_marked_and_a_saved_forecast_is_no_evidence() {
    let sandbox = Sandbox::new();
    let set = |id: u32, name: &str, date: &str, revolutions: f64| {
        format!("{name},2012-90{id}A,{id},{date}T00:00:00,{revolutions},0.001,53,10,20,30,0.0002,0.00003\n")
    };
    let header = "OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,\
                  ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR,MEAN_MOTION_DOT\n";
    let sets = [
        set(1, "CLIMBER", "2013-01-01", 15.3),
        set(1, "CLIMBER", "2014-01-01", 15.1),
        set(2, "SINKER", "2013-01-01", 15.08),
        set(2, "SINKER", "2014-01-01", 15.1),
    ];
    sandbox.write("sets.csv", header.to_owned() + &sets.concat());
    sandbox.run(&["import", "sets.csv"]);
    let soon = table(&sandbox, "propagate --drag --years 1 --save");
    assert_eq!(
        [&soon[0]["status"], &soon[1]["status"], &soon[1]["ballistic_source"]],
        ["manoeuvring", "ok", "history"]
    );
    let late = table(&sandbox, "propagate --drag --years 100");
    assert_eq!([&late[0]["status"], &late[1]["status"]], ["manoeuvring reentry", "reentry"]);
    assert_eq!(soon[1]["ballistic_m2_kg"], late[1]["ballistic_m2_kg"]);
}

#[test]
fn a_forecast_imports_again() {
    let (sandbox, other) = (sky(), Sandbox::new());
    other.write("later.csv", sandbox.run(&["propagate", "--drag", "--years", "1", "--format", "csv"]).stdout);
    other.run(&["import", "later.csv"]);
    let (printed, read) = (table(&sandbox, "propagate --drag --years 1"), table(&other, "export elements"));
    assert_eq!(read.len(), 3);
    for (printed, read) in printed.iter().zip(&read) {
        assert!(read.iter().all(|(column, value)| *value == printed[column]), "{printed:?} became {read:?}");
    }
}

#[test]
fn a_clouds_three_tables_agree() {
    let sandbox = sky();
    let show = |part: &str| table(&sandbox, &format!("decay --launch 2012-900 --years 80 --show {part}"));
    let (counts, reentries, half_life) = (show("counts"), show("reentries"), show("half-life"));
    assert_eq!([0, 1, 80].map(|year| counts[year]["pieces"].as_str()), ["3", "2", "1"]);
    assert_eq!(reentries.iter().map(|row| &row["object_id"]).collect::<Vec<_>>(), ["1", "2"]);
    assert!(reentries[1]["strong_sun"] <= reentries[1]["reentry"]);
    let years = number(&half_life[0], "half_life_years") as usize;
    assert_eq!([&counts[years]["pieces"], &counts[years + 1]["pieces"]], ["2", "1"]);
    assert_eq!(sandbox.run(&["decay", "--launch", "2012-900B"]).stdout.split("\n\n").count(), 3);
    assert!(sandbox.fail(&["decay", "--family", "F7"], 1).contains("no family F7"));
    assert!(sandbox.fail(&["decay", "--launch", "1999-001"], 1).contains("no fragment of launch 1999-001"));
}

#[test]
fn a_family_is_forecast_by_its_members() {
    let sandbox = Sandbox::new();
    sandbox.run(&["simulate", "explosion", "-a", "7000", "-i", "74", "--min-size", "0.25", "--age", "0.2"]);
    let family = &sandbox.table(&["cluster"])[0];
    let counts = table(&sandbox, &format!("decay --family {} --years 10", family["family_id"]));
    assert_eq!(counts[0]["pieces"], family["size"]);
    assert!(number(&counts[5], "pieces") < number(&counts[0], "pieces"));
}

#[test]
fn a_low_simulation_hints_at_drag_and_loses_pieces_to_it() {
    let sandbox = Sandbox::new();
    let command = |rest: &str| format!("simulate explosion -i 74 --min-size 0.25 --age 5 {rest}");
    let hints = |rest| sandbox.run(&command(rest).split(' ').collect::<Vec<_>>()).stderr.contains("--drag");
    assert_eq!(["-a 7000", "-a 7000 --drag", "-a 20000"].map(hints), [true, false, false]);
    let [free, dragged] =
        ["-a 7000", "-a 7000 --drag"].map(|rest| number(&table(&sandbox, &command(rest))[0], "stored"));
    assert!(dragged < 0.7 * free, "{dragged} of {free}");
}

#[test]
fn a_dragged_cloud_is_rewound_to_its_true_orbits_and_ejection_speeds() {
    let sandbox = Sandbox::new();
    table(
        &sandbox,
        "simulate explosion -a 7200 -i 74 --anomaly 30 --date 2013-01-01 --age 1 --drag --no-radiation",
    );
    let (truth, rows) = (table(&sandbox, "export truth"), table(&sandbox, "ejections --family F1"));
    let median_error = |column: &str| {
        let error = |row: &Row| {
            let known = truth.iter().find(|known| known["object_id"] == row["object_id"]).unwrap();
            (number(row, column) - number(known, column)).abs()
        };
        let mut errors: Vec<f64> = rows.iter().map(error).collect();
        errors.sort_by(f64::total_cmp);
        errors[errors.len() / 2]
    };
    // The true a is osculating, which differs from the mean one by up to 9 km.
    let (speed_m_s, a_km) = (median_error("ejection_m_s"), median_error("a_km"));
    assert!(2 * rows.len() > truth.len() && speed_m_s < 5.0 && a_km < 10.0, "{speed_m_s} m/s, {a_km} km");
    assert!(sandbox.fail(&["ejections", "--family", "F99"], 1).contains("no family F99"));
}

/// Twenty fragments of one launch, listed on 2014-06-01 but for the rows given.
fn cloud_with(rows: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let listed = (10..30)
        .map(|id| format!("{id},SAMPLE DEB,2012-900B,2014-06-01,{},0.001,51,10,20,30,0.05\n", 6900 + id));
    sandbox.write("sky.csv", format!("{HEADER}\n{}{}\n", listed.collect::<String>(), rows.join("\n")));
    sandbox.run(&["import", "sky.csv"]);
    sandbox
}

#[test]
fn one_set_with_a_mistyped_year_does_not_decide_the_date_of_a_cloud() {
    let sandbox = cloud_with(&["1,SAMPLE DEB,2012-900C,2024-06-01,6900,0.001,51,10,20,30,0.05"]);
    let start = &table(&sandbox, "decay --launch 2012-900")[0];
    assert_eq!((&start["epoch"][..10], &*start["pieces"]), ("2014-06-01", "21"));
    assert!(
        sandbox
            .run(&["decay", "--launch", "2012-900"])
            .stderr
            .contains("warning: object 1 has a set of 2024")
    );
}

#[test]
fn listed_fallen_and_missing_pieces_are_counted_apart_and_alike_everywhere() {
    let sandbox = cloud_with(&[
        "1,SAMPLE DEB,2012-900C,2014-03-01,6530,0.001,51,10,20,30,0.05",
        "2,SAMPLE DEB,2012-900D,2014-03-01,6920,0.001,51,10,20,30,0.05",
        "3,SAMPLE DEB,2012-900E,2014-03-01,6921,0.001,51,10,20,30,0.05",
        "4,SAMPLE DEB,2012-900F,2014-05-10,6600,0.001,51,10,20,30,0.05",
    ]);
    let counts = |row: &Row, listed| [listed, "presumed_down", "unknown"].map(|column| number(row, column));
    assert_eq!(counts(&table(&sandbox, "cluster --eps 5000")[0], "in_orbit"), [21.0, 1.0, 2.0]);
    for cloud in ["--family F1", "--launch 2012-900"] {
        assert_eq!(
            counts(&table(&sandbox, &format!("decay {cloud} --show half-life"))[0], "pieces"),
            [21.0, 1.0, 2.0]
        );
    }
    let members = table(&sandbox, "export members");
    assert_eq!(members.iter().filter(|row| row["presence"] == "listed").count(), 21);
    assert!(sandbox.run(&["density", "--family", "F1"]).stderr.contains(" 21 "));

    let page = sandbox.run(&["report", "F1"]).stdout;
    for words in [
        "21 listed on 2014-06-01, 1 presumed down and 2 unknown",
        "Of the 21 pieces listed",
        ", all by ",
        "weak and strong are equal",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("in 2114") && !page.contains("extrapolated"));
    let blind = sandbox.run(&["report", "F1", "--sun-known-until", "2014-06-01"]).stdout;
    assert!(blind.contains("extrapolated") && !blind.contains("weak and strong are equal"));
}
