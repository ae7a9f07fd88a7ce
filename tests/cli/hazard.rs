//! `density`, `risk`, `approaches`, and what `date` says of an event's character.

use crate::drag::table;
use crate::harness::{Row, Sandbox, number};
use std::f64::consts::PI;

const EARTH_KM: f64 = 6378.137;

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

fn sum(rows: &[Row], column: &str) -> f64 {
    rows.iter().map(|row| number(row, column)).sum()
}

/// A satellite at 480 km, and a cloud that crosses its orbit.
fn cloud_and_satellite() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&words(
        "simulate explosion -a 6930 -i 82 --anomaly 30 --date 2014-01-01 --to 2014-01-20 --drag",
    ));
    let header = "object_id,name,designator,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg";
    sandbox
        .write("one.csv", format!("{header}\n7,<b>STATION,2012-900A,2014-01-20,6858,0.001,51.6,10,20,30\n"));
    sandbox.run(&["import", "one.csv"]);
    sandbox
}

/// Made-up OMMs. 1 and 2 cross the equator together at their epoch, 3 trails 1 closely, and 4 decayed long before.
fn crossing() -> Sandbox {
    let sandbox = Sandbox::new();
    let rows = [
        "NORAD_CAT_ID,OBJECT_NAME,OBJECT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR",
        "1,ONE,2012-900A,2020-01-01T12:00:00,14.2,0.0000001,20,0,0,0,0",
        "2,TWO,2012-901A,2020-01-01T12:00:00,14.2,0.0000001,160,0,0,0,0",
        "3,THREE,2012-900B,2020-01-01T12:00:00,14.2,0.0000001,20.01,0,0,359.99,0",
        "4,FOUR,2012-902A,2019-12-10T12:00:00,16.1,0.001,50,0,0,0,0.05",
    ];
    sandbox.write("omm.csv", rows.join("\n"));
    sandbox.run(&["import", "omm.csv"]);
    sandbox
}

#[test]
fn density_counts_each_object_once_and_a_cloud_thins_with_time() {
    let sandbox = cloud_and_satellite();
    let objects = sandbox.table(&["export", "objects"]).len() as f64;
    let sky = table(&sandbox, "density --shell 50");
    assert!((sum(&sky, "objects") - objects).abs() < 1e-6);
    for row in &sky {
        let [low, high] = [-25.0, 25.0].map(|side| EARTH_KM + number(row, "height_km") + side);
        let count = number(row, "density_per_km3") * 4.0 / 3.0 * PI * (high.powi(3) - low.powi(3));
        assert!((count - number(row, "objects")).abs() < 1e-6);
    }

    let cloud = table(&sandbox, "density --family F1 --heights 0..20000");
    let size = number(&sandbox.table(&["export", "families"])[0], "size");
    assert!((sum(&cloud, "objects") - size).abs() < 1e-6);
    assert!((sum(&cloud, "background_objects") + size - objects).abs() < 1e-6);
    let later = sum(&table(&sandbox, "density --family F1 --date 2016-01-01"), "objects");
    assert!(later > 0.0 && later < 0.7 * size, "{later} of {size}");

    assert!(sandbox.run(&words("density --family 1 --plot --marker ascii")).stdout.contains("background"));
    assert!(sandbox.run(&words("density --svg -")).stdout.trim_end().ends_with("</svg>"));
}

#[test]
fn risk_adds_up_follows_the_verdicts_and_falls_as_the_cloud_decays() {
    let sandbox = cloud_and_satellite();
    let rows = table(&sandbox, "risk 7 --area 100");
    assert_eq!(
        [&rows[0]["source"], &rows[1]["source"], &rows[rows.len() - 1]["source"]],
        ["all", "F1", "other"]
    );
    assert!((sum(&rows[1..], "share") - 1.0).abs() < 1e-9);
    let [flux, mean, probability] =
        ["flux_per_m2_year", "mean_flux_per_m2_year", "probability"].map(|column| number(&rows[0], column));
    assert!((probability / (100.0 * mean) - 1.0).abs() < 1e-3);
    assert!(number(&table(&sandbox, "risk 7 --years 30")[0], "mean_flux_per_m2_year") < 0.2 * flux);

    let typed = table(&sandbox, "risk --height 480 --inclination 51.6");
    assert!(
        typed[1]["object_id"].is_empty() && (number(&typed[1], "flux_per_m2_year") / flux - 1.0).abs() < 0.25
    );
    let far = sandbox.run(&words("risk --height 35786 --inclination 0")).stderr;
    assert!(
        far.contains("no tracked object crosses") && far.contains("only catalogued objects count"),
        "{far}"
    );

    let members = sandbox.table(&["export", "members"]);
    let removed = members.iter().take(60).flat_map(|row| ["--remove", &row["object_id"]]);
    sandbox.run(&["verdict", "F1"].into_iter().chain(removed).collect::<Vec<_>>());
    let judged = table(&sandbox, "risk 7");
    assert!((number(&judged[0], "flux_per_m2_year") / flux - 1.0).abs() < 1e-9);
    assert!(number(&judged[1], "share") < 0.9 * number(&rows[1], "share"));
}

#[test]
fn approaches_are_listed_once_with_ages_and_what_was_left_out() {
    let (sandbox, window) = (crossing(), "--from 2020-01-01T11:50Z --days 0.02");
    let pairs = |options: &str| -> Vec<String> {
        let rows = table(&sandbox, &format!("approaches {options}"));
        let mut pairs: Vec<_> =
            rows.iter().map(|row| format!("{}-{}", row["object_id"], row["other_id"])).collect();
        pairs.sort();
        pairs
    };
    assert_eq!(pairs(window), ["1-2", "2-3"]);
    assert_eq!(pairs(&format!("3 {window}")), ["3-2"]);
    assert_eq!(pairs(&format!("3 {window} --slowest 0")), ["3-1", "3-2"]);

    // Orbits 140° apart meet at 2 v sin 70°.
    let row = &table(&sandbox, &format!("approaches 1 {window}"))[0];
    assert!((number(row, "speed_km_s") - 2.0 * 7.44 * 70_f64.to_radians().sin()).abs() < 0.03, "{row:?}");
    assert!(number(row, "age_days").abs() < 1e-4 && number(row, "other_age_days").abs() < 1e-4);

    let notes = sandbox.run(&words(&format!("approaches {window}"))).stderr;
    assert!(notes.contains("warning: SGP4 cannot carry 1 set") && notes.contains("4 FOUR"), "{notes}");
    assert!(notes.contains("no basis for a manoeuvre"));
    assert!(sandbox.run(&words("approaches 1 --from 2030-01-01")).stderr.contains("Nothing is known"));
}

#[test]
fn bad_requests_get_a_cause_and_a_remedy() {
    let empty = Sandbox::new();
    for command in ["density", "approaches", "risk --height 500 --inclination 50"] {
        assert!(empty.fail(&words(command), 1).contains("orbkin import"));
    }
    let sandbox = crossing();
    let cases = [
        ("density --shell 0", 2, "from 1 to 100,000 km"),
        ("density --heights 900..nan", 2, "no range of heights"),
        ("density --date 1999-01-01", 1, "the sky is of 2020-01-01"),
        ("density --launch 2001-001", 1, "no fragment of launch"),
        ("density --family 9", 1, "no family F9"),
        ("risk", 2, "required"),
        ("risk 99", 1, "no orbit of object 99"),
        ("risk 1 --area -1", 2, "positive"),
        ("risk 1 --years inf", 2, "at most 200"),
        ("risk --height 20 --inclination 50", 2, "at least 80 km"),
        ("risk --height inf --inclination 50", 2, "finite"),
        ("risk --height 500 --apogee 400 --inclination 50", 2, "at least as high"),
        ("risk --height 500 --inclination 200", 2, "0° to 180°"),
        ("approaches 99", 1, "no orbit of object 99"),
        ("approaches --days 1e9", 2, "at most 31"),
        ("approaches --within nan", 2, "at most 1,000"),
        ("approaches --slowest -1", 2, "0 or more"),
    ];
    for (command, code, cause) in cases {
        let error = sandbox.fail(&words(command), code);
        assert!(error.contains(cause), "{command}: {error}");
    }
}

/// Two parents on their common node at one instant, in planes 50° apart, and a third elsewhere.
#[test]
fn two_clouds_from_one_point_and_time_are_one_collision() {
    let sandbox = Sandbox::new();
    for (seed, orbit) in [(1, "-i 40 --raan 30"), (2, "-i 90 --raan 30"), (3, "-i 65 --raan 120")] {
        let when = "--date 2014-01-01 --to 2014-03-01";
        sandbox
            .run(&words(&format!("simulate explosion -a 7800 {orbit} {when} --seed {seed} --no-radiation")));
    }
    let notes = ["1", "2", "3"].map(|family| sandbox.run(&["date", "--family", family]).stderr);
    assert!(
        notes.iter().all(|notes| notes.contains("A burst") && notes.contains("An explosion gives 238")),
        "{notes:?}"
    );
    // 2 v sin 25°, with v = 7.15 km/s.
    let is_collision = |notes: &&String| notes.contains("one collision, at 6.0 km/s");
    assert_eq!(notes.iter().filter(is_collision).count(), 2, "{notes:?}");
    assert_eq!(notes.iter().filter(|notes| notes.contains("one collision")).count(), 2);
}
