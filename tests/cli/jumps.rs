//! Jumps in made-up histories, and the warnings that come of them.

use crate::harness::{Row, Sandbox, number};
use orbkin::{Epoch, Keplerian, Orbit, Propagation};
use std::ops::Range;

const HEADER: &str = "object_id,name,designator,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg\n";
/// Sets come every ten days, and the push between the ninth and the tenth.
const PUSH_DAY: f64 = 84.0;

fn epoch(day: f64) -> Epoch {
    "2024-01-01".parse::<Epoch>().unwrap().plus_days(day)
}

fn carried(orbit: &Orbit, day: f64) -> Orbit {
    orbkin::propagate(std::slice::from_ref(orbit), &Propagation::to(epoch(day))).remove(0).orbit
}

/// Object 1 is a stage, and 2 a young satellite; both are raised by 2 km. Object 3 is a stage that is left alone.
pub fn sets(numbers: Range<u32>) -> String {
    let mut text = HEADER.to_owned();
    let objects =
        [(1, "SAMPLE R/B,2001-901B", 2.0), (2, "SAMPLE,2020-902A", 2.0), (3, "SAMPLE R/B,2001-903B", 0.0)];
    for (id, words, rise_km) in objects {
        let elements =
            Keplerian { a_km: 9000.0, e: 0.05, i_deg: 20.0 * f64::from(id), ..Keplerian::default() };
        let old = Orbit::from_mean_elements(1, epoch(0.0), elements).unwrap();
        let then = carried(&old, PUSH_DAY).elements();
        let new =
            Orbit::from_mean_elements(1, epoch(PUSH_DAY), Keplerian { a_km: then.a_km + rise_km, ..then })
                .unwrap();
        for day in numbers.clone().map(|n| 10.0 * f64::from(n)) {
            let Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg } =
                carried(if day < PUSH_DAY { &old } else { &new }, day).elements();
            text += &format!(
                "{id},{words},{},{a_km},{e},{i_deg},{raan_deg},{argp_deg},{mean_anomaly_deg}\n",
                epoch(day)
            );
        }
    }
    text
}

fn import(sandbox: &Sandbox, text: &str) {
    sandbox.write("sets.csv", text);
    sandbox.run(&["import", "sets.csv"]);
}

fn news(sandbox: &Sandbox) -> String {
    sandbox.run(&["cluster"]);
    sandbox.run(&["changes", "--unseen"]).stdout
}

fn kinds(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| format!("{} {}", row["object_id"], row["kind"])).collect()
}

#[test]
fn jumps_are_listed_with_their_kind_size_and_time() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run(&["jumps"]).stderr.contains("no observed sets"));
    import(&sandbox, &sets(0..4));
    assert!(sandbox.run(&["jumps"]).stderr.contains("3 with too few sets"));
    import(&sandbox, &sets(4..12));
    let jumps = sandbox.table(&["jumps"]);
    assert_eq!(kinds(&jumps), ["1 unexplained", "2 manoeuvre"]);
    let day = |column: &str| jumps[0][column].parse::<Epoch>().unwrap().days_since(epoch(0.0));
    assert!(
        [day("before"), day("after")] == [80.0, 90.0] && (day("epoch") - PUSH_DAY).abs() < 0.05,
        "{jumps:?}"
    );
    // At the perigee, Δv = (Δa / 2a) √(μ/a) √((1 − e)/(1 + e)).
    assert!(
        (number(&jumps[0], "delta_a_km") - 2.0).abs() < 0.01
            && (number(&jumps[0], "delta_v_m_s") - 0.70).abs() < 0.01
    );
    assert_eq!(kinds(&sandbox.table(&["jumps", "2", "3"])), ["2 manoeuvre"]);
    assert!(sandbox.table(&["jumps", "--since", "2024-04-01"]).is_empty());
    assert!(sandbox.fail(&["jumps", "4"], 1).contains("no object 4"));

    import(&sandbox, "NORAD_CAT_ID,OBJECT_NAME,OBJECT_TYPE,OPS_STATUS_CODE\n2,SAMPLE,PAY,-\n");
    assert_eq!(kinds(&sandbox.table(&["jumps", "2"])), ["2 unexplained"]);
}

#[test]
fn a_warning_comes_once_whatever_is_imported_or_removed_later() {
    let sandbox = Sandbox::new();
    for numbers in [0..6, 6..8, 9..10] {
        import(&sandbox, &sets(numbers));
        assert_eq!(news(&sandbox), "");
    }
    import(&sandbox, &sets(10..11));
    let before_the_run = sandbox.table(&["jumps"]);
    let mail = news(&sandbox);
    assert!(
        mail.starts_with("2024-04-10 jump: 1 SAMPLE R/B has left its course") && mail.lines().count() == 1,
        "{mail}"
    );
    assert!(mail.contains("rose by 2.0 km") && mail.contains("crossed on 2024-03-2"), "{mail}");
    let logged = sandbox.table(&["changes"]);
    assert_eq!((kinds(&logged), logged[0]["family_id"].as_str()), (vec!["1 jump".into()], ""));
    assert_eq!(sandbox.table(&["jumps"]), before_the_run);

    // A set that comes late narrows the jump.
    import(&sandbox, &(sets(8..9) + &sets(11..12)[HEADER.len()..]));
    assert_eq!(news(&sandbox), "");
    let jumps = sandbox.table(&["jumps"]);
    assert!(jumps.len() == 2 && jumps[0]["before"].starts_with("2024-03-21"), "{jumps:?}");
    sandbox.run(&["imports", "remove", "4", "5"]);
    assert!(sandbox.table(&["jumps"]).is_empty());
    import(&sandbox, &sets(10..12));
    assert_eq!(news(&sandbox), "");
}
