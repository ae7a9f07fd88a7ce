//! Every orbit that `import` accepts gives finite results or a stated reason, through to clustering.

use crate::harness::{Row, Sandbox};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use std::ops::Range;

/// Half the values are from the edges of what is accepted, or from where formulas divide by nought.
fn edgy(edges: &[f64], range: Range<f64>) -> impl Strategy<Value = f64> + use<> {
    prop_oneof![select(edges.to_vec()), range]
}

/// The cells from `epoch` to `area_to_mass`.
fn orbit() -> impl Strategy<Value = String> {
    let epoch =
        select(vec!["2024-04-09", "2024-04-09", "2024-04-10", "1957-10-04", "1000-01-01", "9999-12-30"]);
    let axis = edgy(&[6378.14, 6500.0, 7000.0, 26_561.7, 42_164.17, 384_400.0, 1.5e6], 6400.0..60_000.0);
    let e = edgy(&[0.0, 5e-324, 1e-9, 0.001, 0.99, 0.999_999_9, 0.999_999_999_999_999_9], 0.0..1.0);
    let i = edgy(&[0.0, 1e-300, 63.434_948_8, 90.0, 116.565_051_2, 179.999_999_9, 180.0], 0.0..180.0);
    let angle = || edgy(&[0.0, 90.0, 180.0, -720.0, 720.0], 0.0..360.0);
    let drag = edgy(&[0.0, -999.0, 999.0, 1e-300], -1e-3..1e-3);
    let kind = select(vec!["mean", "osculating", "sgp4"]);
    let foil = select(vec!["", "0", "0.01", "10000"]);
    (epoch, kind, axis, e, i, [angle(), angle(), angle()], drag, foil).prop_map(
        |(epoch, kind, a, e, i, [node, perigee, anomaly], drag, foil)| {
            format!("{epoch},{kind},{a},{e:e},{i:e},{node},{perigee},{anomaly},{drag:e},{drag:e},{foil}")
        },
    )
}

/// Values that are not finite are printed as empty cells.
fn lacking<'a>(rows: &'a [Row], columns: &[&str]) -> Option<&'a Row> {
    rows.iter().find(|row| columns.iter().any(|&column| row[column].is_empty()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn accepted_orbits_give_finite_results(orbits in prop::collection::vec(orbit(), 60).no_shrink()) {
        let sandbox = Sandbox::new();
        let mut table = "object_id,designator,epoch,kind,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg,\
                         bstar,mean_motion_dot,area_to_mass\n".to_owned();
        // Some orbits come many times, so that there are families with no spread at all.
        for (id, orbit) in (1..).zip(orbits.iter().chain(orbits[..4].iter().cycle().take(48))) {
            table += &format!("{id},{},{orbit}\n", if id % 5 == 0 { "2015-900A" } else { "" });
        }
        sandbox.write("orbits.csv", table);
        sandbox.run(&["import", "orbits.csv"]);
        let accepted = sandbox.table(&["export", "elements"]).len();
        prop_assert!(accepted > 60);

        for method in ["analytic", "auto"] {
            sandbox.run(&["proper", "--method", method]);
            let rows = sandbox.table(&["export", "proper"]);
            prop_assert_eq!((rows.len(), lacking(&rows, &["a_km", "e", "i_deg", "quality"])), (accepted, None));
        }
        let rows = sandbox.table(&["propagate", "--years=-1"]);
        prop_assert_eq!(lacking(&rows, &["a_km", "e", "i_deg", "raan_deg", "argp_deg", "mean_anomaly_deg"]), None);
        for method in ["dbscan", "auto"] {
            let families = sandbox.table(&["cluster", "--method", method]);
            prop_assert_eq!(lacking(&families, &["size", "confidence"]), None);
            let members = sandbox.table(&["export", "members"]);
            prop_assert_eq!(lacking(&members, &["probability"]), None);
        }
    }
}
