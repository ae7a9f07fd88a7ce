//! The normal form against numerical integration, with which it shares only the forces' strengths.

use super::*;
use crate::breakup::random_stream;
use crate::dynamics::propagate;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Keplerian};
use crate::progress::Progress;
use crate::proper::synthetic::{Effort, synthetic};
use crate::proper::{Choice, compute};
use rand::RngExt;

fn set(a_km: f64, e: f64, i_deg: f64) -> ElementSet {
    let elements = Keplerian { a_km, e, i_deg, raan_deg: 70.0, argp_deg: 200.0, mean_anomaly_deg: 0.0 };
    ElementSet::mean(Epoch::from_days(5000.0), elements)
}

fn sunlit(set: ElementSet) -> ElementSet {
    ElementSet { area_to_mass_m2_kg: Some(0.3), ..set }
}

/// The largest errors of the analytic e(t) and i(t).
fn worst_errors(start: &ElementSet, order: usize, years: f64) -> [f64; 2] {
    let solution = Solution::new(start, Forces::default(), order).unwrap();
    let journeys: Vec<_> = (0..=40)
        .map(|n| (*start, start.epoch.plus_days(f64::from(n) / 40.0 * years * DAYS_PER_YEAR)))
        .collect();
    propagate(&journeys, Forces::default(), 1e-10, &Progress::default()).unwrap().iter().fold(
        [0.0; 2],
        |worst, end| {
            let [e, i_deg] = solution.at(end.set.epoch);
            [
                worst[0].max((e - end.set.elements.e).abs()),
                worst[1].max((i_deg - end.set.elements.i_deg).abs()),
            ]
        },
    )
}

#[test]
fn the_error_of_the_solution_falls_with_the_order() {
    for start in [set(20_600.0, 0.1, 15.0), set(42_164.0, 0.05, 3.0), sunlit(set(19_000.0, 0.2, 160.0))] {
        let errors = [1, 2, 3].map(|order| worst_errors(&start, order, 50.0));
        for pair in errors.windows(2) {
            assert!(pair[1][0] < 0.6 * pair[0][0] && pair[1][1] < 0.6 * pair[0][1], "{start:?}: {errors:?}");
        }
    }
}

/// In the first three the forced eccentricity or inclination is all there is, and Delaunay's variables fail.
#[test]
fn it_agrees_with_the_synthetic_method_where_real_debris_lives() {
    let sets = [
        set(7_200.0, 0.0, 98.7),
        set(42_164.0, 0.0, 0.0),
        sunlit(set(42_500.0, 0.0, 0.0)),
        set(7_400.0, 0.002, 74.0),
        set(24_000.0, 0.68, 7.0),
        set(11_400.0, 0.416, 31.36),
        set(20_000.0, 0.01, 180.0),
    ];
    for (set, numeric) in
        sets.iter().zip(synthetic(&sets, Forces::default(), Effort::Thorough, &Progress::default()).unwrap())
    {
        let ours = analytic(set, Forces::default(), DEFAULT_ORDER);
        let report = format!("{set:?}\n{ours:?}\n{numeric:?}");
        assert_eq!(ours.quality, Quality::Good, "{report}");
        assert!((ours.e - numeric.e).abs() < 3e-5 && (ours.i_deg - numeric.i_deg).abs() < 4e-3, "{report}");
        if set.elements.e > 0.0 && set.elements.i_deg < 180.0 {
            assert!((ours.node_rate_deg_day / numeric.node_rate_deg_day - 1.0).abs() < 1e-3, "{report}");
            assert!(
                (ours.perigee_rate_deg_day / numeric.perigee_rate_deg_day - 1.0).abs() < 1e-3,
                "{report}"
            );
        }
    }
}

#[test]
fn the_transformed_actions_stay_constant_while_the_elements_swing() {
    let start = set(42_164.0, 0.02, 0.0);
    let journeys = [0.0, 9.0, 26.0].map(|years| (start, start.epoch.plus_days(years * DAYS_PER_YEAR)));
    let ends = propagate(&journeys, Forces::default(), 1e-9, &Progress::default()).unwrap();
    assert!(ends[2].set.elements.i_deg > 14.0);
    let actions: Vec<_> = ends.iter().map(|end| analytic(&end.set, Forces::default(), 4)).collect();
    for later in &actions[1..] {
        assert!((later.action_i_deg.unwrap() - actions[0].action_i_deg.unwrap()).abs() < 1e-3, "{actions:?}");
        assert!((later.action_e.unwrap() - actions[0].action_e.unwrap()).abs() < 1e-5, "{actions:?}");
    }
}

/// A node this slow swings by a radian, which the series for the variables cannot follow although the
/// remainder of the Hamiltonian is small.
#[test]
fn it_declines_or_is_right_near_the_pole() {
    let sets: Vec<_> = (0..12).map(|n| set(7_650.0, 0.003, 90.2 + 0.05 * f64::from(n))).collect();
    let numeric = compute(&sets, Forces::default(), Choice::Auto, &Progress::default()).unwrap();
    let ours = sets.iter().map(|set| analytic(set, Forces::default(), DEFAULT_ORDER));
    let accepted: Vec<_> = ours.zip(numeric).filter(|(ours, _)| ours.quality == Quality::Good).collect();
    assert!((1..12).contains(&accepted.len()));
    assert!(accepted.iter().all(|(ours, numeric)| (ours.i_deg - numeric.i_deg).abs() < 0.01), "{accepted:?}");
}

fn placed([a_km, e, i_deg, raan_deg, argp_deg]: [f64; 5]) -> ElementSet {
    ElementSet::mean(
        Epoch::from_days(7304.5),
        Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg: 0.0 },
    )
}

/// Each resonance, inside its separatrix and outside.
const RESONANT: [(&str, bool, [f64; 5]); 7] = [
    ("critical", true, [15_057.0, 0.229, 63.63, 53.0, 295.0]),
    ("critical", true, [16_521.0, 0.238, 116.43, 284.0, 109.0]),
    ("critical", false, [14_206.0, 0.088, 63.19, 102.0, 113.0]),
    ("2w+O", true, [12_489.0, 0.264, 56.17, 315.5, 170.0]),
    ("2w+O", false, [14_721.0, 0.0835, 56.03, 73.0, 94.5]),
    ("lunar-node", true, [28_996.0, 0.044, 6.98, 326.0, 6.0]),
    ("lunar-node", false, [28_426.0, 0.088, 9.02, 7.7, 297.0]),
];

#[test]
fn the_resonant_form_agrees_with_an_integration_on_both_sides_of_the_separatrix() {
    let sets = RESONANT.map(|(.., elements)| placed(elements));
    let numeric = synthetic(&sets, Forces::default(), Effort::Thorough, &Progress::default()).unwrap();
    for (((word, librates, _), set), numeric) in RESONANT.into_iter().zip(&sets).zip(numeric) {
        let ours = analytic(set, Forces::default(), DEFAULT_ORDER);
        let report = format!("{ours:?}\n{numeric:?}");
        assert_eq!([ours, numeric].map(|p| p.resonance.map(Resonance::word)), [Some(word); 2], "{report}");
        assert_eq!([ours, numeric].map(|p| p.libration_deg.is_some()), [librates; 2], "{report}");
        let gap = |of: fn(ProperElements) -> Option<f64>| {
            of(ours).zip(of(numeric)).map_or(0.0, |(x, y)| (x - y).abs())
        };
        assert!(gap(|p| Some(p.e)) < 4e-4 && gap(|p| Some(p.i_deg)) < 5e-3, "{report}");
        assert!(gap(|p| p.resonant_action) < 1e-5, "{report}");
        // The integration's range includes the ripple that the form removes.
        assert!(gap(|p| p.libration_deg) < 1.5, "{report}");
        assert!(gap(|p| p.libration_centre_deg).to_radians().cos() > 0.5_f64.to_radians().cos(), "{report}");
        assert!(gap(|p| p.libration_years.map(f64::ln)) < 0.01, "{report}");
        assert!(gap(|p| p.drift_deg_day.map(|rate| rate.signum() * rate.abs().ln())) < 0.02, "{report}");
        assert!(gap(|p| Some(p.node_rate_deg_day.abs().ln())) < 1e-3, "{report}");
    }
}

#[test]
fn the_conserved_action_and_the_libration_stay_constant_while_the_eccentricity_swings() {
    let start = placed(RESONANT[3].2);
    let journeys =
        [0.0, 40.0, 85.0, 130.0].map(|years| (start, start.epoch.plus_days(years * DAYS_PER_YEAR)));
    let ends = propagate(&journeys, Forces::default(), 1e-9, &Progress::default()).unwrap();
    assert!(ends.iter().any(|end| end.set.elements.e > start.elements.e + 0.05));
    let along: Vec<_> = ends.iter().map(|end| analytic(&end.set, Forces::default(), DEFAULT_ORDER)).collect();
    let g_less_twice_h = (1.0 - 0.264_f64.powi(2)).sqrt() * (1.0 - 2.0 * 56.17_f64.to_radians().cos());
    assert!((along[0].resonant_action.unwrap() - g_less_twice_h).abs() < 3e-3, "{along:?}");
    // G itself moves by over 0.01.
    for later in &along[1..] {
        assert!(
            (later.resonant_action.unwrap() - along[0].resonant_action.unwrap()).abs() < 1e-4,
            "{along:?}"
        );
        assert!((later.libration_deg.unwrap() - along[0].libration_deg.unwrap()).abs() < 4.0, "{along:?}");
    }
}

/// With the Moon's node, each has neighbours as wide as they are far: a Molniya, a navigation satellite, a still node,
/// and Kozai's cycles.
#[test]
fn it_declines_where_resonances_overlap() {
    for set in [
        set(26_560.0, 0.7, 63.4),
        set(26_560.0, 0.05, 56.0),
        set(8_000.0, 0.01, 90.0),
        set(80_000.0, 0.1, 70.0),
    ] {
        for order in 1..=4 {
            let ours = analytic(&set, Forces::default(), order);
            assert_eq!((ours.quality, ours.e), (Quality::Declined, set.elements.e), "order {order}: {set:?}");
        }
    }
}

#[test]
fn the_written_out_form_is_within_its_error_of_the_full_series() {
    let (random, mut accepted) = (&mut random_stream(1, 0), 0);
    for _ in 0..150 {
        let mut set = set(
            random.random_range(6_800.0..8_400.0),
            0.1 * random.random::<f64>().powi(3),
            random.random_range(0.0..180.0),
        );
        (set.elements.raan_deg, set.elements.argp_deg) =
            (random.random_range(0.0..360.0), random.random_range(0.0..360.0));
        let FirstOrder::Whole(quick) = first_order(&set, Forces::default()) else { continue };
        let full = analytic(&set, Forces::default(), 2);
        let [slack_e, slack_i_deg] = [full.sigma_e, full.sigma_i_deg].map(Option::unwrap);
        assert!((quick.e - full.e).abs() < quick.sigma_e.unwrap() + slack_e, "{quick:?}\n{full:?}");
        assert!(
            (quick.i_deg - full.i_deg).abs() < quick.sigma_i_deg.unwrap() + slack_i_deg,
            "{quick:?}\n{full:?}"
        );
        accepted += 1;
    }
    assert!(accepted > 110, "{accepted}");
}
