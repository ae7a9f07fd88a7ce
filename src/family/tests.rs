//! The methods on simulated skies, whose truth is known.

use super::*;
use crate::breakup::{Event, ParentType, Simulation, break_up, random_stream};
use crate::dynamics::{Forces, propagate_cartesian};
use crate::orbit::{ElementSet, Epoch, Keplerian, Object};
use crate::progress::Progress;
use crate::proper::{Choice, compute};
use rand::RngExt;
use std::ops::Range;

const TODAY: f64 = 9000.0;

fn objects(first_id: i64, sets: &[ElementSet]) -> Vec<ObjectHistory> {
    let proper = compute(sets, Forces::default(), Choice::Auto, &Progress::default()).unwrap();
    (first_id..)
        .zip(sets)
        .zip(&proper)
        .map(|((id, &set), proper)| ObjectHistory {
            id,
            point: proper.into(),
            set,
            earlier: Vec::new(),
            weather: None,
        })
        .collect()
}

fn explosion(min_size_m: f64) -> Event {
    Event { min_size_m, ..Event::explosion(ParentType::RocketBody) }
}

/// The parent has the id, and its fragments those after it.
fn cloud(id: i64, parent: Keplerian, age_days: f64) -> (ObjectHistory, Vec<ObjectHistory>) {
    let fresh = Simulation::new(parent, Epoch::from_days(TODAY - age_days), explosion(0.2));
    let aged = Simulation { seed: id as u64, age_days, radiation: false, ..fresh }
        .run(&Progress::default())
        .unwrap();
    let sets: Vec<_> = aged.survivors.iter().map(|survivor| survivor.observed).collect();
    (objects(id, &[aged.parent]).remove(0), objects(id + 1, &sets))
}

/// Unrelated orbits, even in a, e and i.
fn background(id: i64, count: usize, [a_km, e, i_deg]: [Range<f64>; 3]) -> Vec<ObjectHistory> {
    let random = &mut random_stream(id as u64, 0);
    let mut orbit = |_| {
        let ranges = [a_km.clone(), e.clone(), i_deg.clone(), 0.0..360.0, 0.0..360.0, 0.0..360.0];
        let [a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg] =
            ranges.map(|range| random.random_range(range));
        ElementSet::mean(
            Epoch::from_days(TODAY),
            Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg },
        )
    };
    objects(id, &(0..count).map(&mut orbit).collect::<Vec<_>>())
}

const LOW: [Range<f64>; 3] = [7400.0..7800.0, 0.0..0.03, 73.0..75.0];
const HIGH: [Range<f64>; 3] = [22_000.0..26_000.0, 0.0..0.2, 17.0..23.0];

fn orbit(a_km: f64, e: f64, i_deg: f64, raan_deg: f64) -> Keplerian {
    Keplerian { a_km, e, i_deg, raan_deg, argp_deg: 40.0, mean_anomaly_deg: raan_deg / 3.0 }
}

fn find(fragments: &[ObjectHistory], intact: &[ObjectHistory], grouping: Grouping) -> Vec<Cloud> {
    Orbits { fragments, intact, sets_around: &mut |_, _| [None; 2] }
        .find_clouds(grouping, &Progress::default())
        .unwrap()
}

fn best_match<'a>(families: &'a [Cloud], truth: &[ObjectHistory]) -> (&'a Cloud, f64) {
    let f1 = |family: &Cloud| {
        let both =
            family.members.iter().filter(|member| truth.iter().any(|object| object.id == member.0)).count();
        2.0 * both as f64 / (family.members.len() + truth.len()) as f64
    };
    families.iter().map(|family| (family, f1(family))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

#[test]
fn clouds_that_overlap_in_proper_elements_are_parted_dated_and_given_their_parents() {
    for (parent, around, ages_days) in [
        (orbit(7600.0, 0.004, 74.0, 0.0), LOW, [400.0, 2500.0]),
        (orbit(24_000.0, 0.1, 20.0, 90.0), HIGH, [2000.0, 9000.0]),
    ] {
        let clouds = [
            cloud(1000, parent, ages_days[0]),
            cloud(2000, orbit(parent.a_km + 15.0, parent.e, parent.i_deg, 270.0), ages_days[1]),
        ];
        let fragments =
            [clouds[0].1.clone(), clouds[1].1.clone(), background(3000, 150, around.clone())].concat();
        let intact =
            [clouds.iter().map(|cloud| cloud.0.clone()).collect(), background(4000, 100, around)].concat();
        let families = find(&fragments, &intact, Grouping::Mixture);
        let classic =
            find(&fragments, &intact, Grouping::Dbscan { eps_m_s: None, min_points: DEFAULT_MIN_POINTS });
        assert!(
            clouds.iter().any(|(_, truth)| best_match(&classic, truth).1 < 0.7),
            "the clouds do not overlap"
        );
        for ((parent, truth), age_days) in clouds.iter().zip(ages_days) {
            let (family, f1) = best_match(&families, truth);
            assert!(f1 > 0.9 && family.confidence > 0.8, "F1 {f1}, confidence {}", family.confidence);
            assert_eq!(family.parents[0].object_id, parent.id);
            let (breakup, then) = (family.breakup.unwrap(), Epoch::from_days(TODAY - age_days));
            assert!((breakup.earliest..=breakup.latest).contains(&then), "{then}: {breakup:?}");
            assert!(breakup.epoch.days_since(then).abs() < 0.003 * age_days, "{then}: {breakup:?}");
        }
    }
}

#[test]
fn a_smooth_background_has_no_confident_family_and_no_date() {
    for (seed, ranges) in [(1000, LOW), (2000, HIGH), (3000, [7000.0..7400.0, 0.0..0.02, 97.0..100.0])] {
        let fragments = background(seed, 700, ranges);
        for grouping in
            [Grouping::Mixture, Grouping::Dbscan { eps_m_s: None, min_points: DEFAULT_MIN_POINTS }]
        {
            for family in find(&fragments, &[], grouping) {
                assert!(family.confidence < 0.6 && family.breakup.is_none(), "{family:?}");
            }
        }
        assert_eq!(date(&fragments.iter().collect::<Vec<_>>(), &Progress::default()).unwrap(), None);
    }
}

#[test]
fn families_depend_on_neither_ids_nor_order_nor_threads() {
    let fragments =
        [cloud(1000, orbit(24_000.0, 0.1, 20.0, 90.0), 900.0).1, background(3000, 100, HIGH)].concat();
    let renamed: Vec<ObjectHistory> =
        fragments.iter().rev().map(|object| ObjectHistory { id: -object.id, ..object.clone() }).collect();
    let on = |threads, fragments: &[ObjectHistory]| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| find(fragments, &[], Grouping::Mixture))
    };
    let mut other = on(3, &renamed);
    other.iter_mut().flat_map(|family| &mut family.members).for_each(|member| member.0 *= -1);
    assert!(!other.is_empty());
    assert_eq!(format!("{:?}", on(1, &fragments)), format!("{other:?}"));
}

/// The fragments fly by the unaveraged equations, which dating does not use.
#[test]
fn a_young_cloud_among_strangers_is_dated_to_minutes_and_placed() {
    let (parent, then) = (
        Keplerian { mean_anomaly_deg: 0.0, ..orbit(7600.0, 0.004, 74.0, 30.0) },
        Epoch::from_days(TODAY - 15.3),
    );
    let fragments = break_up(&parent, &explosion(0.3), 1).unwrap().fragments;
    let journeys: Vec<_> = fragments
        .iter()
        .map(|fragment| (fragment.element_set(then, false), Epoch::from_days(TODAY)))
        .collect();
    let flown = propagate_cartesian(&journeys, Forces::default(), 1e-6, &Progress::default()).unwrap();
    let sky = [
        objects(1, &flown.iter().map(|end| end.set).collect::<Vec<_>>()),
        background(1000, fragments.len() / 4, LOW),
    ]
    .concat();
    let breakup = date(&sky.iter().collect::<Vec<_>>(), &Progress::default()).unwrap().unwrap();
    assert!(breakup.epoch.days_since(then).abs() * 1440.0 < 5.0, "{breakup:?}");
    assert!((breakup.earliest..=breakup.latest).contains(&then), "{breakup:?}");
    assert!((breakup.height_km - (parent.a_km * (1.0 - parent.e) - 6378.137)).abs() < 12.0, "{breakup:?}");
    assert!((breakup.latitude_deg - 38.2).abs() < 3.0, "{breakup:?}");
    let typical_m_s =
        crate::stats::median(&mut fragments.iter().map(|fragment| fragment.ejection_m_s).collect::<Vec<_>>())
            .unwrap();
    assert!((breakup.ejection_m_s / typical_m_s - 1.0).abs() < 0.25, "{breakup:?} against {typical_m_s}");
}

#[test]
fn a_parent_that_has_since_come_down_is_found_by_an_older_set() {
    let (parent, fragments) = cloud(1000, orbit(7600.0, 0.004, 74.0, 0.0), 400.0);
    let last = ElementSet::mean(Epoch::from_days(TODAY + 3000.0), orbit(6550.0, 0.001, 74.0, 123.0));
    let fallen = ObjectHistory { earlier: vec![parent.set], ..objects(parent.id, &[last]).remove(0) };
    let intact = [vec![fallen], background(4000, 100, LOW)].concat();
    assert_eq!(find(&fragments, &intact, Grouping::Mixture)[0].parents[0].object_id, parent.id);
}

#[test]
fn attribution_tells_overlapping_launches_apart_and_leaves_room_for_none() {
    let [one, other] = [(1000, 0.0, 400.0), (2000, 200.0, 1500.0)]
        .map(|(id, raan_deg, age)| cloud(id, orbit(7600.0, 0.004, 74.0, raan_deg), age).1);
    let stranger = background(3000, 1, [7600.0..7700.0, 0.0..0.01, 80.0..81.0]);
    let unknown: Vec<&ObjectHistory> = one[..20].iter().chain(&other[..20]).chain(&stranger).collect();
    let mut known = Population::default();
    for (history, launch) in [(&one, "2001-901"), (&other, "2002-902")]
        .iter()
        .flat_map(|(all, launch)| all[20..].iter().map(move |one| (one, launch)))
    {
        known.push(
            Filing {
                object: Object {
                    id: history.id,
                    name: "DEB".into(),
                    designator: Some(format!("{launch}B")),
                    object_type: None,
                },
                ..Filing::default()
            },
            history.clone(),
        );
    }
    let answers: Vec<_> = attribute(&unknown, &known, &Progress::default())
        .unwrap()
        .into_iter()
        .map(Attribution::answers)
        .collect();
    let sure_of = |launch, answers: &[Vec<Origin>]| {
        answers.iter().filter(|origins| origins[0].launch == launch && origins[0].probability > 0.9).count()
    };
    assert!(
        sure_of("2001-901", &answers[..20]) >= 19 && sure_of("2002-902", &answers[20..40]) >= 19,
        "{answers:?}"
    );
    assert!(answers[40].iter().map(|origin| origin.probability).sum::<f64>() < 0.2, "{:?}", answers[40]);
}
