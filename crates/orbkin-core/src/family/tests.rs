//! The methods on simulated skies, whose truth is known.

use super::*;
use crate::breakup::{Event, ParentType, Simulation, break_up, random_stream};
use crate::dynamics::{Forces, mean_elements, osculating_elements, propagate_cartesian};
use crate::orbit::{ElementSet, Epoch, Keplerian, Kind, Object};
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

fn find(fragments: &[ObjectHistory], intact: &[ObjectHistory], grouping: Grouping) -> Vec<FittedCloud> {
    Population::unlabelled(fragments.to_vec(), intact.to_vec())
        .find_clouds(grouping, &mut |_, _| [None; 2], &Progress::default())
        .unwrap()
}

fn best_match<'a>(families: &'a [FittedCloud], truth: &[ObjectHistory]) -> (&'a FittedCloud, f64) {
    let f1 = |family: &FittedCloud| {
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
            assert_eq!(family.parents[0].0.object_id, parent.id);
            let (breakup, then) = (family.breakup().unwrap(), Epoch::from_days(TODAY - age_days));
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
                assert!(family.confidence < 0.6 && family.breakup().is_none(), "{family:?}");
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
fn a_young_cloud_in_a_background_is_dated_to_minutes_and_placed() {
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

/// Eight pieces, a year old. Moved along their orbits, they still meet in one point, but were never there together.
#[test]
fn a_small_cloud_is_timed_only_if_its_pieces_were_together() {
    let (age_days, random) = (365.0, &mut random_stream(7, 0));
    let mut pieces = cloud(1, orbit(7900.0, 0.01, 74.0, 30.0), age_days).1[..8].to_vec();
    let dated = |pieces: &[ObjectHistory]| {
        let found = find(pieces, &[], Grouping::Mixture).remove(0);
        (found.is_sharp(), found.breakup().unwrap())
    };
    let ((is_sharp, breakup), then) = (dated(&pieces), Epoch::from_days(TODAY - age_days));
    assert!(is_sharp && breakup.epoch.days_since(then).abs() * 1440.0 < 5.0, "{breakup:?}");
    assert!((breakup.earliest..=breakup.latest).contains(&then), "{breakup:?}");
    for _ in 0..10 {
        pieces
            .iter_mut()
            .for_each(|piece| piece.set.elements.mean_anomaly_deg = random.random_range(0.0..360.0));
        let (is_sharp, breakup) = dated(&pieces);
        assert!(!is_sharp && (breakup.earliest..=breakup.latest).contains(&then), "{breakup:?}");
    }
}

#[test]
fn a_parent_that_has_since_come_down_is_found_by_an_older_set() {
    let (parent, fragments) = cloud(1000, orbit(7600.0, 0.004, 74.0, 0.0), 400.0);
    let last = ElementSet::mean(Epoch::from_days(TODAY + 3000.0), orbit(6550.0, 0.001, 74.0, 123.0));
    let fallen = ObjectHistory { earlier: vec![parent.set], ..objects(parent.id, &[last]).remove(0) };
    let intact = [vec![fallen], background(4000, 100, LOW)].concat();
    assert_eq!(find(&fragments, &intact, Grouping::Mixture)[0].parents[0].0.object_id, parent.id);
}

/// Three clouds that overlap, of different ages, in a background.
fn crowded_sky() -> Vec<ObjectHistory> {
    let clouds = [(1000, 0.0, 400.0), (2000, 200.0, 1500.0), (5000, 100.0, 6000.0)]
        .map(|(id, raan_deg, age_days)| cloud(id, orbit(7600.0, 0.004, 74.0, raan_deg), age_days).1);
    [clouds.concat(), background(3000, 150, LOW)].concat()
}

#[test]
fn each_accepted_move_raises_the_objective_by_what_was_judged() {
    use super::model::{Background, Cohorts, Mixture, Sky};
    let (fragments, labels, progress) = (crowded_sky(), Labels::default(), Progress::default());
    let all: Vec<_> = fragments.iter().collect();
    let background = Background::new(&all, [&fragments, &[]], &labels);
    let sky = Sky::new(&all, &labels, &background, Cohorts::new(vec![TODAY]), &progress);
    let mut mixture = Mixture::new(&sky);
    search::optimise(&mut mixture).unwrap();
    assert!(mixture.gains.len() >= 3, "{:?}", mixture.gains);
    for [judged, whole] in mixture.gains {
        assert!(whole > 0.0 && (judged - whole).abs() < 1e-3, "{judged} against {whole}");
    }
}

#[test]
fn removing_one_fragment_moves_hardly_any_other() {
    let fragments = crowded_sky();
    let whole = find(&fragments, &[], Grouping::Blind);
    let mut moved = 0;
    for gone in (0..4).map(|n| n * fragments.len() / 4) {
        let without = find(&[&fragments[..gone], &fragments[gone + 1..]].concat(), &[], Grouping::Blind);
        for cloud in &whole {
            let others = || cloud.member_ids().filter(|&id| id != fragments[gone].id);
            let kept = without
                .iter()
                .map(|twin| others().filter(|&id| twin.member_ids().any(|own| own == id)).count());
            moved += others().count() - kept.max().unwrap();
        }
    }
    let members: usize = whole.iter().map(|cloud| cloud.members.len()).sum();
    assert!(whole.len() >= 3 && 100 * moved < 4 * members, "{moved} in four runs, of {members}");
}

#[test]
fn a_large_light_geostationary_cloud_is_one_family_with_its_parent() {
    let (then, age_days) = (Epoch::from_days(TODAY - 150.0), 150.0);
    let fresh = Simulation::new(orbit(42_164.0, 0.0003, 0.05, 80.0), then, explosion(0.036));
    let aged = Simulation { age_days, radiation: true, ..fresh }.run(&Progress::default()).unwrap();
    // As a provider gives them: osculating, and without their area-to-mass ratios.
    let seen = |set: &ElementSet| ElementSet {
        kind: Kind::Osculating,
        ..ElementSet::mean(set.epoch, osculating_elements(set, Forces::default()))
    };
    let fragments =
        objects(10_000, &aged.survivors.iter().map(|survivor| seen(&survivor.observed)).collect::<Vec<_>>());
    let intact =
        [objects(1, &[aged.parent]), background(100, 500, [42_150.0..42_180.0, 0.0..0.001, 0.0..0.1])]
            .concat();
    let families = find(&fragments, &intact, Grouping::Blind);
    let (family, f1) = best_match(&families, &fragments);
    assert!(fragments.len() > 1100 && f1 > 0.97, "F1 {f1} of {}", fragments.len());
    assert!(family.breakup().unwrap().epoch.days_since(then).abs() < 1.0, "{:?}", family.breakup());
    assert_eq!(family.parents[0].0.object_id, 1, "{:?}", family.parents);
}

/// Each object under the launch that `launch` gives it, if any.
fn filed(fragments: &[ObjectHistory], launch: impl Fn(i64) -> Option<&'static str>) -> Population {
    let (mut population, mut fragments) = (Population::default(), fragments.to_vec());
    fragments.sort_by_key(|object| object.id);
    for history in fragments {
        let designator = launch(history.id).map(|launch| format!("{launch}B"));
        let name = if designator.is_some() { "SAMPLE DEB" } else { "TBA" }.into();
        let object = Object { id: history.id, name, designator, object_type: None };
        population.push(Filing { object, ..Filing::default() }, history);
    }
    population
}

/// Both in order of id.
fn fit(population: &Population, grouping: Grouping) -> (Vec<FittedCloud>, Vec<Family>) {
    let mut clouds = population.find_clouds(grouping, &mut |_, _| [None; 2], &Progress::default()).unwrap();
    carry_ids(&mut clouds, &[], Sameness::Strict, 0);
    let mut families: Vec<_> = reconcile(&clouds, population).into_iter().map(|one| one.family).collect();
    families.sort_by_key(|family| family.id);
    (clouds, families)
}

fn holder(families: &[Family], id: i64) -> (&Family, &Member) {
    families
        .iter()
        .find_map(|family| Some((family, family.members.iter().find(|member| member.object_id == id)?)))
        .unwrap()
}

#[test]
fn orbits_contradict_a_wrong_label_and_part_two_break_ups_of_one_launch() {
    let clouds = [(1000, 74.0, 0.0, 400.0), (2000, 74.0, 200.0, 2500.0), (4000, 82.0, 100.0, 900.0)]
        .map(|(id, i_deg, raan_deg, age_days)| cloud(id, orbit(7600.0, 0.004, i_deg, raan_deg), age_days).1);
    let population =
        filed(&clouds.concat(), |id| Some(if id < 4000 && id != 1005 { "2001-901" } else { "2002-902" }));
    let (_, families) = fit(&population, Grouping::Mixture);
    assert_eq!(families.len(), 3, "{families:#?}");
    let [one, other] = [1010, 2010].map(|id| holder(&families, id).0);
    assert!(one.id != other.id && one.launch == other.launch);
    assert_ne!(one.flags.contains(&Flag::Second), other.flags.contains(&Flag::Second));
    let misfiled = families.iter().flat_map(|family| &family.members).filter(|member| member.misfiled);
    assert_eq!(misfiled.map(|member| member.object_id).collect::<Vec<_>>(), [1005]);
    assert_eq!(holder(&families, 1005).0.id, one.id);
}

#[test]
fn a_blind_run_owes_nothing_to_designators() {
    let fragments =
        [cloud(1000, orbit(24_000.0, 0.1, 20.0, 90.0), 900.0).1, background(3000, 60, HIGH)].concat();
    let [unlabelled, misleading] = [
        filed(&fragments, |_| None),
        filed(&fragments, |id| Some(["2001-901", "2002-902"][id as usize % 2])),
    ];
    let [one, other] = [&unlabelled, &misleading].map(|population| fit(population, Grouping::Blind).0);
    assert!(!one.is_empty());
    assert_eq!(format!("{one:?}"), format!("{other:?}"));
}

#[test]
fn attribution_is_membership_and_leaves_room_for_none() {
    let [one, other] = [(1000, 0.0, 400.0), (2000, 200.0, 1500.0)]
        .map(|(id, raan_deg, age)| cloud(id, orbit(7600.0, 0.004, 74.0, raan_deg), age).1);
    let lone = background(3000, 1, [7600.0..7700.0, 0.0..0.01, 80.0..81.0]);
    let launch = |id: i64| ["2001-901", "2002-902"].get(id as usize / 1000 - 1).copied();
    let population = filed(&[one, other, lone].concat(), |id| launch(id).filter(|_| id % 5 != 0));
    let (clouds, families) = fit(&population, Grouping::Mixture);
    let (unknown, mut right) = (population.unidentified(), 0);
    attribute(&unknown, &clouds, &population, &Progress::default(), |object, attribution| {
        let origins =
            attribution.answers(object, (&clouds, &families.iter().collect::<Vec<_>>()), &population);
        let Some(launch) = launch(object.id) else {
            return assert!(
                origins.iter().map(|origin| origin.probability).sum::<f64>() < 0.2,
                "{origins:?}"
            );
        };
        if origins[0].launch == launch && origins[0].probability > 0.9 {
            assert!((origins[0].probability - holder(&families, object.id).1.probability).abs() < 1e-9);
            right += 1;
        }
    })
    .unwrap();
    assert!(10 * right >= 9 * (unknown.len() - 1), "{right} of {}", unknown.len());
}

#[test]
fn one_orbit_under_two_numbers_counts_once() {
    let mut fragments = cloud(1000, orbit(7600.0, 0.004, 74.0, 0.0), 400.0).1;
    let journey = [(fragments[0].set, Epoch::from_days(TODAY - 6.0))];
    let earlier =
        propagate_cartesian(&journey, Forces::default(), 1e-8, &Progress::default()).unwrap()[0].set;
    fragments.extend(objects(80_000, &[ElementSet::mean(earlier.epoch, mean_elements(&earlier))]));
    let mut population = filed(&fragments, |id| (id < 1050).then_some("2001-901"));
    population.drop_twins();
    assert!(population.history(80_000).is_none() && population.fragments.len() == fragments.len() - 1);
}

#[test]
fn a_date_is_estimated_within_its_bounds() {
    let [earliest, epoch, latest] = [-292.0, 0.0, 292.0].map(Epoch::from_days);
    let estimate = Breakup { earliest, epoch, latest, ..Breakup::SAMPLE };
    let days = |from: f64, until: f64| {
        estimate
            .within(Epoch::from_days(from), Epoch::from_days(until))
            .map(|b| [b.earliest, b.epoch, b.latest].map(|at| at.days().round()))
    };
    assert_eq!(days(-1e6, 1e6), Some([-292.0, 0.0, 292.0]));
    // From a table of Student's t with two degrees of freedom: 4.303, 0.816 and 0.071 at 97.5%, 75% and 52.5%.
    assert_eq!(days(-1e6, 0.0), Some([-430.0, -82.0, -7.0]));
    assert_eq!(days(5000.0, 6000.0), None);
}
