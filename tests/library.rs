//! The public interface, as a dependent uses it.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

use orbkin::{
    Epoch, Keplerian, Kind, Method, ObjectType, Options, Orbit, ParentType, Progress, Propagation,
    Sgp4Elements, Simulation, SpaceWeather, Status,
};

const CLOUD: &str = include_str!("../fixtures/cloud.tle");
/// Textbook values, apart from the library's own.
const MU_KM3_S2: f64 = 398_600.441_8;
const RADIUS_KM: f64 = 6378.137;
const J2: f64 = 1.082_63e-3;

fn date(text: &str) -> Epoch {
    text.parse().unwrap()
}

fn shape(a_km: f64, e: f64, i_deg: f64) -> Keplerian {
    Keplerian { a_km, e, i_deg, ..Keplerian::default() }
}

fn stage(id: i64, a_km: f64, i_deg: f64) -> Orbit {
    let orbit = Orbit::from_mean_elements(id, date("2020-03-01"), shape(a_km, 0.002, i_deg));
    orbit.unwrap().with_type(ObjectType::RocketBody)
}

/// The parent and its fragments, two years on.
fn debris_of(parent: &Orbit) -> Vec<Orbit> {
    let explosion = Simulation::explosion(parent, ParentType::RocketBody)
        .with_min_size_m(0.25)
        .with_radiation(false)
        .with_first_id(1000 * parent.object_id())
        .observed_at(date("2022-03-01"));
    orbkin::simulate(&explosion).unwrap().orbits()
}

fn fixture() -> Vec<Orbit> {
    orbkin::read_orbits(CLOUD.as_bytes()).unwrap().orbits
}

#[test]
fn a_tle_gives_its_numbers_and_is_built_again_from_them() {
    let read = &fixture()[0];
    let line = CLOUD.lines().find(|line| line.starts_with("2 ")).unwrap();
    let field = |columns: std::ops::Range<usize>| line[columns].trim().parse::<f64>().unwrap();
    let numbers = read.sgp4_elements().unwrap();
    assert_eq!(
        (read.kind(), numbers.i_deg, numbers.mean_motion_rev_day),
        (Kind::Sgp4, field(8..16), field(52..63))
    );
    let built = Orbit::from_sgp4(read.object_id(), read.epoch(), numbers).unwrap().with_name(read.name());
    assert_eq!(&built.with_designator(read.designator().unwrap()).unwrap(), read);
}

#[test]
fn a_resonance_is_named_and_survives_json() {
    let elements = Keplerian { argp_deg: 275.0, ..shape(26_000.0, 0.68, 63.4) };
    let orbits =
        [Orbit::from_mean_elements(1, date("2020-03-01"), elements).unwrap(), stage(2, 7400.0, 82.0)];
    let found = orbkin::proper_elements(&orbits);
    assert_eq!([0, 1].map(|n| found[n].resonance.map(orbkin::Resonance::word)), [Some("critical"), None]);
    assert!((found[0].libration_centre_deg.unwrap() - 270.0).abs() < 3.0);
    let json = serde_json::to_string(&found[0]).unwrap();
    assert_eq!(serde_json::from_str::<orbkin::ProperElements>(&json).unwrap(), found[0]);
    let error = serde_json::from_str::<orbkin::ProperElements>(&json.replace("critical", "3:2")).unwrap_err();
    assert!(error.to_string().contains("\"3:2\" is not a resonance"));
}

#[test]
fn a_state_at_perigee_gives_the_orbit_of_the_vis_viva_equation() {
    let (a_km, e, tilt) = (12_000.0, 0.25, 30_f64.to_radians());
    let radius_km = a_km * (1.0 - e);
    let speed = (MU_KM3_S2 * (2.0 / radius_km - 1.0 / a_km)).sqrt();
    let velocity = [0.0, speed * tilt.cos(), speed * tilt.sin()];
    let orbit = Orbit::from_state(1, date("2020-01-01"), [radius_km, 0.0, 0.0], velocity).unwrap();
    let found = orbit.elements();
    assert!(
        (found.a_km - a_km).abs() < 1e-3 && (found.e - e).abs() < 1e-7 && (found.i_deg - 30.0).abs() < 1e-9
    );

    let mean = Orbit::from_mean_elements(1, orbit.epoch(), orbit.mean_elements()).unwrap();
    assert!((mean.elements().a_km - a_km).abs() > 1.0);
    assert!((mean.osculating_elements().a_km - a_km).abs() < 0.01);
}

#[test]
fn the_node_turns_at_the_rate_of_j2() {
    let (start, days) = (stage(1, 7500.0, 60.0), 30.0);
    let end =
        &orbkin::propagate(std::slice::from_ref(&start), &Propagation::to(start.epoch().plus_days(days)))[0];
    let motion_deg_day = (MU_KM3_S2 / 7500_f64.powi(3)).sqrt().to_degrees() * 86_400.0;
    let turned_deg = -1.5 * J2 * (RADIUS_KM / 7500.0).powi(2) * motion_deg_day * 0.5 * days;
    assert_eq!((end.status, end.orbit.object_type()), (Status::Ok, start.object_type()));
    assert!((end.orbit.elements().raan_deg - 360.0 - turned_deg).abs() < 0.2, "{end:?}");
}

#[test]
fn drag_brings_the_lighter_object_down_first() {
    let orbits = [0.01, 0.1].map(|ratio| stage(1, 6750.0, 51.0).with_area_to_mass_m2_kg(ratio).unwrap());
    let vacuum = Propagation::to(date("2030-01-01"));
    assert!(orbkin::propagate(&orbits, &vacuum).iter().all(|end| end.status == Status::Ok));
    let ends = orbkin::propagate(&orbits, &vacuum.with_drag(true));
    assert!(ends.iter().all(|end| end.status == Status::Reentry));
    assert!(ends[1].orbit.epoch() < ends[0].orbit.epoch());
}

#[test]
fn a_simulated_explosion_is_found_and_dated() {
    let parent = stage(1, 7700.0, 74.0);
    let orbits = debris_of(&parent);
    let breakup = orbkin::date_breakup(&orbits).unwrap();
    assert!(breakup.epoch.days_since(parent.epoch()).abs() < 5.0, "{breakup:?}");
    let family = &orbkin::find_families(&orbits)[0];
    assert_eq!(family.parents[0].object_id, 1);
    assert!(family.members.len() > orbits.len() / 2);
}

#[test]
fn a_collision_makes_the_models_number_of_fragments() {
    let collision = Simulation::collision(&stage(1, 20_600.0, 15.0), 1200.0, 5.0, 4900.0);
    let cloud = orbkin::simulate(&collision).unwrap();
    // The count that Celletti, Pucacco and Vartolomei give for this event.
    assert_eq!(cloud.fragments.len() + cloud.escaped + cloud.reentered, 767);
    assert_ne!(cloud, orbkin::simulate(&collision.with_seed(2)).unwrap());
}

#[test]
fn unidentified_fragments_are_given_to_their_own_launches() {
    let mut sky = Vec::new();
    for (parent, launch) in [(stage(1, 7700.0, 74.0), "2019-901"), (stage(2, 7600.0, 82.0), "2019-902")] {
        let mut orbits = debris_of(&parent);
        let hidden = orbits.swap_remove(1);
        // With neither name nor type, it is both a fragment and a candidate parent, and must still be listed once.
        sky.push(Orbit::from_mean_elements(hidden.object_id(), hidden.epoch(), hidden.elements()).unwrap());
        sky.extend(orbits.into_iter().map(|orbit| orbit.with_designator(launch).unwrap()));
    }
    let answers = orbkin::attribute(&sky);
    let best: Vec<_> = answers.iter().map(|one| (one.object_id, one.launches[0].launch.as_str())).collect();
    assert_eq!(best, [(1000, "2019-901"), (2000, "2019-902")]);
}

#[test]
fn the_two_methods_agree() {
    let orbits = [stage(1, 15_100.0, 25.0)];
    let analytic = Options::default().with_order(2).unwrap().proper_elements(&orbits)[0];
    let synthetic = Options::default().with_method(Method::Synthetic).proper_elements(&orbits)[0];
    assert_eq!((analytic.method, synthetic.method), (Method::Analytic, Method::Synthetic));
    assert!((analytic.i_deg - synthetic.i_deg).abs() < 0.005, "{analytic:?} {synthetic:?}");
}

#[test]
fn threads_change_no_family_and_dbscans_radius_does() {
    let orbits = fixture();
    let on = |threads| Options::default().with_threads(threads).unwrap().find_families(&orbits);
    assert_eq!(on(1), on(3));
    let at =
        |eps_m_s| Options::default().with_dbscan(Some(eps_m_s), None).unwrap().find_families(&orbits).len();
    assert_eq!((at(0.001), at(1000.0)), (0, 1));
}

#[test]
fn bad_values_are_refused_with_a_remedy() {
    let (epoch, parent) = (date("2020-01-01"), stage(5, 7700.0, 74.0));
    let mean = |id, elements| Orbit::from_mean_elements(id, epoch, elements).err();
    let published = Sgp4Elements { mean_motion_rev_day: 14.0, ..Sgp4Elements::default() };
    let explosion = || Simulation::explosion(&parent, ParentType::RocketBody);
    let simulated = |simulation| orbkin::simulate(&simulation).err();
    for (error, remedy) in [
        (mean(1, shape(800.0, 0.0, 0.0)), "from the Earth's centre"),
        (mean(1, shape(8000.0, 1.5, 0.0)), "below 1"),
        (mean(1, shape(8000.0, 0.0, f64::NAN)), "finite"),
        (mean(-1, shape(8000.0, 0.0, 0.0)), "from 0 to"),
        (Orbit::from_state(1, epoch, [7e6, 0.0, 0.0], [0.0, 7500.0, 0.0]).err(), "km/s"),
        (Orbit::from_state(1, epoch, [0.0; 3], [0.0; 3]).err(), "km/s"),
        (Orbit::from_sgp4(1, epoch, Sgp4Elements::default()).err(), "revolutions a day"),
        (Orbit::from_sgp4(1, epoch, Sgp4Elements { bstar: f64::NAN, ..published }).err(), "bstar"),
        (parent.clone().with_designator("é").err(), "2018-079B"),
        (parent.clone().with_area_to_mass_m2_kg(-1.0).err(), "from 0 to"),
        (Options::default().with_order(0).err(), "from 1 to 5"),
        (Options::default().with_threads(0).err(), "from 1 to"),
        (Options::default().with_dbscan(Some(f64::NAN), None).err(), "from 0.001 to"),
        (Options::default().with_dbscan(None, Some(usize::MAX)).err(), "from 2 to"),
        (simulated(explosion().with_min_size_m(1e-9)), "raise the size"),
        (simulated(explosion().observed_at(epoch)), "from 0 to 1,000 years"),
        (simulated(explosion().with_first_id(i64::MAX)), "from 0 to"),
        (simulated(explosion().with_first_id(1)), "a higher first id"),
        (simulated(Simulation::collision(&parent, f64::NAN, 1.0, 1.0)), "positive"),
    ] {
        let message = error.map(|error| error.to_string()).unwrap_or_default();
        assert!(message.contains(remedy), "{message:?} lacks {remedy:?}");
    }
}

#[test]
fn no_orbits_and_extreme_ones_get_answers() {
    let epoch = date("2020-01-01");
    let mut extreme = Vec::new();
    for (a_km, e) in [(6380.0, 0.0), (7000.0, 0.999_999_9), (42_164.0, 0.0), (1.4e6, 0.5)] {
        for (i_deg, raan_deg) in [(0.0, 0.0), (90.0, 1e300), (180.0, -720.0)] {
            let elements = Keplerian { raan_deg, argp_deg: raan_deg, ..shape(a_km, e, i_deg) };
            extreme.push(Orbit::from_osculating_elements(extreme.len() as i64, epoch, elements).unwrap());
        }
    }
    for bstar in [-1e3, 1e3] {
        let wild =
            Sgp4Elements { mean_motion_rev_day: 15.0, mean_motion_dot: bstar, bstar, ..Default::default() };
        extreme.push(Orbit::from_sgp4(extreme.len() as i64, epoch, wild).unwrap());
    }
    for orbits in [&[], &extreme[..]] {
        assert_eq!(orbkin::proper_elements(orbits).len(), orbits.len());
        assert_eq!(orbkin::attribute(orbits).len(), orbits.len());
        assert!(orbkin::find_families(orbits).iter().all(|family| family.members.len() <= orbits.len()));
        assert!(orbkin::date_breakup(orbits).is_none_or(|breakup| breakup.earliest <= breakup.latest));
        for (to, drag) in [("2021-01-01", false), ("2021-01-01", true), ("2019-01-01", true)] {
            assert_eq!(
                orbkin::propagate(orbits, &Propagation::to(date(to)).with_drag(drag)).len(),
                orbits.len()
            );
        }
    }
}

/// Every day of three years at one solar flux.
fn steady_sun(flux_sfu: u32) -> SpaceWeather {
    let row =
        |day| format!("{:.10},{flux_sfu},10,OBS\n", date("2020-01-01").plus_days(f64::from(day)).to_string());
    let text = format!(
        "DATE,F10.7_OBS,AP_AVG,F10.7_DATA_TYPE\nsoon,1,1,OBS\n{}",
        (0..1096).map(row).collect::<String>()
    );
    SpaceWeather::read(text.as_bytes()).unwrap()
}

#[test]
fn a_stronger_sun_lowers_an_orbit_faster_until_it_is_no_longer_known() {
    let orbit = [stage(1, RADIUS_KM + 600.0, 50.0).with_area_to_mass_m2_kg(0.01).unwrap()];
    let fall_km = |options: Options| {
        let ends = options.propagate(&orbit, &Propagation::to(date("2022-03-01")).with_drag(true));
        orbit[0].elements().a_km - ends[0].orbit.elements().a_km
    };
    let [quiet, strong] = [70, 200].map(|flux_sfu| Options::default().with_weather(steady_sun(flux_sfu)));
    let unknown = fall_km(strong.clone().with_sun_known_until(date("2019-06-01")));
    let [quiet, strong] = [quiet, strong].map(fall_km);
    assert!(quiet > 0.0 && strong > 5.0 * quiet && unknown < strong / 2.0, "{quiet} {strong} {unknown}");
    assert!(matches!(steady_sun(70).warnings(), [only] if only.starts_with("line 2: skipped")));
    assert!(SpaceWeather::read(CLOUD.as_bytes()).is_err());
}

#[test]
fn another_thread_follows_a_call_and_cancels_it() {
    let (orbits, progress) = (vec![stage(1, 7700.0, 74.0); 100_000], Progress::default());
    let far = Propagation::to(date("9000-01-01"));
    let options = Options::default().with_threads(1).unwrap();
    std::thread::scope(|scope| {
        let call = scope.spawn(|| options.watch(&progress, |options| options.propagate(&orbits, &far)));
        while progress.fraction().is_none() && !call.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert_eq!(call.join().unwrap().unwrap_err().to_string(), "cancelled");
    });
    assert!(progress.stage() == "propagating" && progress.fraction() < Some(1.0));
    assert_eq!(options.proper_elements(&orbits[..1]).len(), 1);
}

#[test]
fn a_push_is_found_as_a_jump_of_its_size() {
    let mut history = vec![stage(1, 7800.0, 74.0)];
    for n in 1..40 {
        let to = Propagation::to(history[0].epoch().plus_days(5.0 * f64::from(n)));
        let next = orbkin::propagate(&history[history.len() - 1..], &to).remove(0).orbit;
        let a_km = next.elements().a_km + if n == 20 { 5.0 } else { 0.0 };
        let next = Orbit::from_mean_elements(1, next.epoch(), Keplerian { a_km, ..next.elements() });
        history.push(next.unwrap().with_type(ObjectType::RocketBody));
    }
    let [jump] = orbkin::find_jumps(&history)[..] else { panic!("not one jump") };
    assert!(jump.is_unexplained && (jump.before, jump.after) == (history[19].epoch(), history[20].epoch()));
    assert!((jump.delta_a_km - 5.0).abs() < 0.1, "{jump:?}");
}

#[cfg(feature = "cli")]
mod hazard {
    use super::*;
    use orbkin::{Exposure, Screening, Source, Survey};

    #[test]
    fn a_family_has_its_share_of_the_density_and_of_the_risk() {
        let mut orbits = debris_of(&stage(1, 7700.0, 74.0));
        let families = orbkin::find_families(&orbits);
        let (id, members) = (families[0].id, families[0].members.len() as f64);
        let shells = orbkin::density(&orbits, &families, &Survey::default().of_family(id)).unwrap().shells;
        assert!((shells.iter().map(|shell| shell.objects).sum::<f64>() - members).abs() < 1e-6);
        assert!(orbkin::density(&orbits, &[], &Survey::default().of_family(id)).is_err());

        orbits.push(Orbit::from_mean_elements(9, orbits[0].epoch(), shape(7700.0, 0.0, 98.0)).unwrap());
        let exposure = Exposure::of_objects(&[9]).with_area_m2(100.0);
        let risks = orbkin::risk(&orbits, &families, &exposure).unwrap().risks;
        let sources: Vec<_> = risks.iter().map(|risk| risk.source).collect();
        assert_eq!(sources, [Source::All, Source::Family(id), Source::Other]);
        assert!(risks[1].share > Some(0.5) && risks[0].object_id == Some(9));
        // So high up, nothing decays within the year.
        assert!((risks[0].probability / (100.0 * risks[0].flux_per_m2_year) - 1.0).abs() < 0.05, "{risks:?}");
        assert!(orbkin::risk(&orbits, &[], &exposure.with_years(f64::NAN)).is_err());
    }

    #[test]
    fn two_objects_that_reach_one_node_together_approach_there() {
        let epoch = date("2024-01-01T12:00Z");
        let orbits = [(1, 60.0), (2, 120.0)].map(|(id, i_deg)| {
            let elements = Sgp4Elements { mean_motion_rev_day: 14.0, e: 1e-4, i_deg, ..Default::default() };
            Orbit::from_sgp4(id, epoch, elements).unwrap()
        });
        let screening = Screening::default().starting(epoch.plus_days(-0.01)).with_days(0.02).within_km(50.0);
        let [found] = orbkin::approaches(&orbits, &[], &screening).unwrap().approaches[..] else {
            panic!("not one approach")
        };
        // Their paths are 60° apart, so they pass at the speed of either.
        let speed_km_s = (MU_KM3_S2 / orbits[0].elements().a_km).sqrt();
        assert!((found.object_id, found.other_id) == (1, 2) && found.tca.days_since(epoch).abs() < 1e-4);
        assert!((found.speed_km_s - speed_km_s).abs() < 0.05, "{found:?}");
    }
}

#[cfg(feature = "serde")]
mod json {
    use super::*;
    use serde::{Serialize, de::DeserializeOwned};

    fn survives<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: T) {
        assert_eq!(serde_json::from_str::<T>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
    }

    #[test]
    fn every_result_survives_a_round_trip() {
        let orbits = fixture();
        survives(orbkin::proper_elements(&orbits));
        survives(orbkin::find_families(&orbits));
        survives(orbkin::attribute(&orbits));
        survives(orbkin::propagate(&orbits, &Propagation::to(date("2030-01-01"))));
        survives(orbkin::simulate(&Simulation::explosion(&orbits[0], ParentType::Battery)).unwrap());
        survives(orbits);
    }

    #[test]
    fn an_orbit_is_read_as_documented_and_checked() {
        let text = r#"{"object_id": 1, "object_type": "rocket body", "epoch": "2020-03-01", "elements": {"mean":
            {"a_km": 7700, "e": 0.002, "i_deg": 74, "raan_deg": 0, "argp_deg": 0, "mean_anomaly_deg": 0}}}"#;
        assert_eq!(serde_json::from_str::<Orbit>(text).unwrap(), stage(1, 7700.0, 74.0));
        let refusal = serde_json::from_str::<Orbit>(&text.replace("0.002", "2")).unwrap_err();
        assert!(refusal.to_string().contains("closed orbit"), "{refusal}");
    }
}
