//! Histories flown by the Cartesian model, which shares no equation with the averaged one that the search uses.

use super::*;
use crate::dynamics::{Drag, Force, Forces, propagate_cartesian_with_drag};
use crate::orbit::{Epoch, Keplerian, Object, ObjectType};

const LOW: Keplerian =
    Keplerian { a_km: 7000.0, e: 0.004, i_deg: 82.0, raan_deg: 30.0, argp_deg: 50.0, mean_anomaly_deg: 10.0 };
/// It librates about 75°E, so its semi-major axis swings by tens of kilometres.
const GEOSTATIONARY: Keplerian = Keplerian { a_km: 42_180.0, i_deg: 8.0, mean_anomaly_deg: 250.0, ..LOW };

/// From 2022-01-01, under a rising Sun.
fn epoch(day: f64) -> Epoch {
    Epoch::from_days(8035.5 + day)
}

fn fly(set: &ElementSet, day: f64) -> ElementSet {
    let drag = Drag { ballistic_m2_kg: &[0.02], weather: SpaceWeather::built_in() };
    let forces = Forces::default().with(Force::Tesseral);
    // Near the Earth the tesseral harmonics add daily terms that a TLE has none of.
    let forces = if set.elements.a_km < 10_000.0 { Forces::default() } else { forces };
    propagate_cartesian_with_drag(&[(*set, epoch(day))], drag, forces, 1e-9, &Progress::default()).unwrap()[0]
        .set
}

/// Fourteen osculating sets, with an impulse along the track and across it at 9.3 spacings.
fn history(orbit: Keplerian, spacing_days: f64, [along_m_s, across_m_s]: [f64; 2]) -> Vec<ElementSet> {
    let mut set = ElementSet::mean(epoch(0.0), orbit);
    let next = |n: u32| {
        if n == 10 {
            set = fly(&set, 9.3 * spacing_days);
            let mut state = set.elements.cartesian();
            let normal = state.position_km.cross(&state.velocity_km_s).normalize();
            state.velocity_km_s += (state.velocity_km_s.normalize() * along_m_s + normal * across_m_s) / 1e3;
            set.elements = state.keplerian().unwrap();
        }
        set = fly(&set, f64::from(n) * spacing_days);
        set
    };
    (1..=14).map(next).collect()
}

fn follow(course: Course, sets: &[ElementSet]) -> Findings {
    search(&[(course, sets)], SpaceWeather::built_in(), &Progress::default()).unwrap().remove(0)
}

fn steps(sets: &[ElementSet]) -> Vec<Step> {
    follow(Course::default(), sets).steps
}

#[test]
fn an_impulse_is_found_with_its_size_and_time_at_any_spacing() {
    for (orbit, spacing_days) in [(LOW, 0.6), (LOW, 8.0), (GEOSTATIONARY, 30.0), (GEOSTATIONARY, 365.0)] {
        assert_eq!(steps(&history(orbit, spacing_days, [0.0; 2])), []);
        let sets = history(orbit, spacing_days, [-2.0, 0.0]);
        let [step] = steps(&sets)[..] else {
            panic!("not one step at {spacing_days} days: {:?}", steps(&sets))
        };
        assert_eq!([step.before, step.after], [sets[8].epoch, sets[9].epoch]);
        let [from, until] = step.window();
        if spacing_days < 365.0 {
            assert!((step.delta_v_m_s - 2.0).abs() < 0.2 && step.delta_a_km < 0.0, "{step:?}");
            assert!(until.days_since(from) < 0.3 * spacing_days, "{step:?}");
        }
        assert!(step.orbits_meet && (from..until).contains(&epoch(9.3 * spacing_days)), "{step:?}");
    }
}

#[test]
fn a_turn_of_the_plane_alone_is_a_step_of_no_more_than_its_impulse() {
    let [step] = steps(&history(LOW, 2.0, [0.0, 30.0]))[..] else { panic!("not one step") };
    assert!(step.delta_i_deg.abs() > 0.02 && (2.0..30.5).contains(&step.delta_v_m_s), "{step:?}");
}

#[test]
fn a_stray_set_is_no_step_and_the_newest_is_only_in_doubt() {
    let mut sets = history(LOW, 3.0, [0.0; 2]);
    sets[8].elements.a_km += 5.0;
    let so_far = follow(Course::default(), &sets[..9]);
    assert!(so_far.steps.is_empty() && so_far.course.is_in_doubt());
    let whole = follow(Course::default(), &sets);
    assert!(whole.steps.is_empty() && !whole.course.is_in_doubt());
    assert!((whole.residuals[7].delta_a_km - 5.0).abs() < 0.1);
}

#[test]
fn a_stored_course_goes_on_as_if_it_had_never_stopped() {
    let sets = history(LOW, 0.6, [1.0, 0.0]);
    let (mut course, mut found) = (Course::default(), Vec::new());
    for set in &sets {
        let day = follow(course, &[*set]);
        course = Course::from_bytes(&day.course.to_bytes()).unwrap();
        assert_eq!(course, day.course);
        found.extend(day.steps);
    }
    let [whole] = steps(&sets)[..] else { panic!("not one step") };
    assert!(found.len() == 1 && found[0].after == whole.after, "{found:?}");
    assert!((found[0].delta_a_km - whole.delta_a_km).abs() < 1e-6);
    assert_eq!(Course::from_bytes(&[1, 2, 3]), None);
}

#[test]
fn only_what_cannot_manoeuvre_has_an_unexplained_jump() {
    let step = Step { quiet_days: 400.0, ..steps(&history(LOW, 1.0, [1.0, 0.0]))[0] };
    let is_warning = |name: &str, designator: &str, object_type, is_working, step| {
        let object = Object { id: 1, name: name.into(), designator: Some(designator.into()), object_type };
        Nature { object: &object, launched: None, is_working }.judge(step).kind == JumpKind::Unexplained
    };
    let (restless, on_station) = (Step { quiet_days: 0.0, ..step }, Step { is_on_station: true, ..step });
    assert!(is_warning("SAMPLE R/B(2)", "2015-900B", None, None, restless));
    assert!(is_warning("SAMPLE", "2021-900C", Some(ObjectType::Debris), None, restless));
    assert!(!is_warning("SAMPLE R/B", "2022-900B", None, None, restless));
    assert!(is_warning("SAMPLE", "1990-900A", None, None, step));
    assert!(!is_warning("SAMPLE", "1990-900A", None, Some(true), step));
    assert!(!is_warning("SAMPLE", "1990-900A", None, None, restless));
    assert!(!is_warning("SAMPLE", "1990-900A", None, None, on_station));
    assert!(!is_warning("SAMPLE", "2018-900A", None, None, step));
    assert!(is_warning("SAMPLE", "2018-900A", None, Some(false), step));
}
