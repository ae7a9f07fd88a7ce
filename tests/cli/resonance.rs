//! Resonant orbits in the tables, the plots and the reports.

use crate::harness::{Row, Sandbox, number};

/// Made up. The first is at rest over 45°E, since the sidereal angle at J2000 is 280.46°.
const ORBITS: &str = "object_id,name,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg
1,HELD,2000-01-01T12:00:00Z,42165.7,0.0002,0.1,0,0,325.46
2,ADRIFT,2000-01-01T12:00:00Z,42215.7,0.0002,0.1,0,0,355.5
3,HIGH APOGEE,2000-01-01T12:00:00Z,26000,0.68,63.4,40,280,0
4,FALLING,2000-01-01T12:00:00Z,70000,0.3,88,40,10,0
5,QUIET,2000-01-01T12:00:00Z,20000,0.01,15,40,10,0
6,NAVIGATOR,2000-01-01T12:00:00Z,27900,0.01,56,40,10,0
";

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

fn with_orbits() -> (Sandbox, Vec<Row>) {
    let sandbox = Sandbox::new();
    sandbox.write("orbits.csv", ORBITS);
    sandbox.run(&["import", "orbits.csv"]);
    sandbox.run(&["proper"]);
    let rows = sandbox.table(&["export", "proper"]);
    (sandbox, rows)
}

#[test]
fn the_table_says_how_each_orbit_moves_in_its_resonance() {
    let (_, rows) = with_orbits();
    let names = [0, 1, 2, 4, 5].map(|n| rows[n]["resonance"].as_str());
    assert_eq!(names, ["1:1", "1:1", "critical", "", "2w+O"]);
    let west_end = number(&rows[0], "libration_centre_deg") - number(&rows[0], "libration_deg");
    assert!((west_end - 45.0).abs() < 0.5 && rows[0]["drift_deg_day"].is_empty(), "{rows:?}");
    // 50 km above the ring a track drifts west by 0.64° a day, and more slowly over the unstable longitudes.
    assert!(
        (-0.64..-0.5).contains(&number(&rows[1], "drift_deg_day")) && rows[1]["libration_deg"].is_empty()
    );
    assert!((number(&rows[2], "libration_centre_deg") - 270.0).abs() < 3.0, "{rows:?}");
    let polar_action = (1.0 - 0.68_f64.powi(2)).sqrt() * 63.4_f64.to_radians().cos();
    assert!((number(&rows[2], "resonant_action") - polar_action).abs() < 0.02, "{rows:?}");
}

#[test]
fn a_reentry_is_dated_by_every_method_that_finds_it() {
    let (sandbox, rows) = with_orbits();
    let stop = &sandbox.table(&words("propagate --years 200"))[3];
    assert_eq!([&rows[3]["quality"], &stop["status"]], ["reentry"; 2]);
    assert_eq!(rows[3]["reentry_epoch"][..7], stop["epoch"][..7]);
    for method in ["analytic", "synthetic"] {
        let rows = sandbox.table(&["proper", "orbits.csv", "--method", method]);
        assert!(rows.iter().all(|row| (row["quality"] == "reentry") != row["reentry_epoch"].is_empty()));
    }
}

#[test]
fn unsettled_values_are_the_same_from_a_later_set() {
    let (sandbox, rows) = with_orbits();
    sandbox
        .write("later.csv", sandbox.run(&words("propagate --years 70 --tolerance 1e-9 --format csv")).stdout);
    let later = &sandbox.table(&["proper", "later.csv"])[5];
    assert_eq!([&rows[5], later].map(|row| number(row, "calendar_share")), [1.0; 2]);
    assert!((number(later, "proper_e") - number(&rows[5], "e")).abs() < 2e-5, "{later:?}");
    assert!((number(later, "proper_i_deg") - number(&rows[5], "i_deg")).abs() < 1e-3, "{later:?}");
    assert!((number(later, "e") - 0.01).abs() > 1e-3 && rows[4]["calendar_share"].is_empty());
}

#[test]
fn streamed_rows_keep_their_resonances_and_notice_an_edit() {
    let ((first, rows), second) = (with_orbits(), Sandbox::new());
    let streamed = first.run(&["proper", "orbits.csv"]).stdout;
    second.write("rows.csv", streamed.replace(",2w+O,", ",2w-O,"));
    assert!(second.run(&["import", "rows.csv"]).stderr.contains("1 repaired"));
    assert_eq!(second.table(&["export", "proper"]), rows[..5]);
}

#[test]
fn plots_filter_by_resonance_and_draw_it() {
    let (sandbox, _) = with_orbits();
    let plot = |options: &str| sandbox.run(&words(&format!("plot {options}"))).stdout;
    assert!(plot("--filter resonance:1:1").starts_with("2 objects"));
    assert!(plot("--filter libration:25..35 --axes a-e").contains(" object"));
    assert!(plot("--filter reentry:<2100").starts_with("1 object"));
    assert!(sandbox.fail(&words("plot --filter resonance:w+O"), 1).contains("no object passes"));
    let map = plot("--resonances --svg -");
    assert!(
        [">critical<", ">lunar-node<", ">2:1<", "1:1 (2)"].iter().all(|text| map.contains(text)),
        "{map}"
    );
    for (id, angle, element) in [(1, "longitude (deg)", "a (km)"), (6, "2ω + Ω (deg)", "\ne ")] {
        let figure = plot(&format!("--object {id} --resonances"));
        assert!(figure.matches(angle).count() == 2 && figure.contains(element), "{figure}");
    }
    assert!(sandbox.fail(&words("plot --object 5 --resonances"), 1).contains("near no resonance"));
    assert!(sandbox.fail(&words("plot --resonances --axes gabbard"), 2).contains("--axes a-i"));
}

#[test]
fn a_comparison_and_a_report_say_when_a_cloud_is_in_a_resonance() {
    for (orbit, is_resonant) in [("-a 26000 -e 0.66 -i 63.4 --argp 270", true), ("-a 18000 -i 20", false)] {
        let sandbox = Sandbox::new();
        sandbox.run(&words(&format!("simulate explosion {orbit} --min-size 0.3 --age 1 --no-radiation")));
        sandbox.run(&["cluster"]);
        for text in [sandbox.run(&["compare"]).stderr, sandbox.run(&words("report F1")).stdout] {
            assert_eq!(text.contains("in or near the critical resonance"), is_resonant, "{text:.3000}");
        }
    }
}
