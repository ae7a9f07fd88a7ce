//! Runs through time, on a simulated sky with noise, drag and late cataloguing.

use super::cluster::{Settings, Space, Start, cluster};
use super::import::import;
use super::simulate::{Filing, catalogued_parent, simulate};
use crate::breakup::{Event, ParentType, Simulation, break_up, random_stream};
use crate::catalogue::{Catalogue, ImportId};
use crate::dynamics::{
    Drag, Forces, SpaceWeather, Status, as_tracked, mean_elements, osculating_elements, propagate_with_drag,
};
use crate::family::{ChangeKind, ElementPoint, Family, Grouping, Member};
use crate::orbit::{ElementSet, Epoch, FIRST_SIMULATED_ID, Keplerian, Object, ObjectId};
use crate::progress::Progress;
use rand::RngExt;
use std::collections::BTreeSet;
use std::ops::Range;

/// 2019-01-01.
const START_DAYS: f64 = 6939.5;
const OLD_CLOUD: ObjectId = 1000;
const HIGH_EVENT: ObjectId = 2000;
const LOW_EVENT: ObjectId = 3000;
const PAYLOADS: ObjectId = 4000;

struct Body {
    id: ObjectId,
    set: ElementSet,
    ballistic_m2_kg: f64,
    listed_from_day: f64,
}

/// Each parent has a round id, and its fragments, which never get a designator, those after it.
struct Sky {
    bodies: Vec<Body>,
    day: f64,
}

fn epoch(day: f64) -> Epoch {
    Epoch::from_days(START_DAYS + day)
}

fn orbit(a_km: f64, i_deg: f64, raan_deg: f64) -> Keplerian {
    Keplerian { a_km, e: 0.002, i_deg, raan_deg, argp_deg: 40.0, mean_anomaly_deg: raan_deg / 3.0 }
}

/// With about the noise of a fragment's TLE.
fn blurred(k: &Keplerian, random: &mut impl rand::Rng) -> Keplerian {
    let [a_km, e, i_deg, raan_deg, mean_anomaly_deg] =
        [0.02, 2e-5, 0.003, 0.003, 0.02].map(|most: f64| random.random_range(-most..most));
    Keplerian {
        a_km: k.a_km + a_km,
        e: (k.e + e).abs(),
        i_deg: k.i_deg + i_deg,
        raan_deg: k.raan_deg + raan_deg,
        argp_deg: k.argp_deg,
        mean_anomaly_deg: k.mean_anomaly_deg + mean_anomaly_deg,
    }
}

impl Sky {
    /// Three parents, the first of which broke up six years ago, in a background. A third of that cloud is listed late.
    fn new() -> Self {
        let day = -2200.0;
        let body = |id, elements, ballistic_m2_kg| Body {
            id,
            set: ElementSet::mean(epoch(day), elements),
            ballistic_m2_kg,
            listed_from_day: day,
        };
        let mut sky = Self { bodies: vec![body(OLD_CLOUD, orbit(7500.0, 74.0, 10.0), 0.02)], day };
        sky.explode(OLD_CLOUD, 0.2, 0.0..1.0);
        sky.bodies.iter_mut().skip(1).step_by(3).for_each(|body| body.listed_from_day = 120.0);
        sky.advance(0.0);
        let random = &mut random_stream(1, 0);
        let others = (100..160).map(|id| {
            (
                id,
                orbit(
                    random.random_range(7200.0..7800.0),
                    random.random_range(72.0..76.0),
                    random.random_range(0.0..360.0),
                ),
            )
        });
        let all =
            others.chain([(HIGH_EVENT, orbit(7480.0, 74.1, 200.0)), (LOW_EVENT, orbit(6800.0, 51.0, 80.0))]);
        sky.bodies.extend(all.map(|(id, elements)| Body {
            set: ElementSet::mean(epoch(0.0), elements),
            ..body(id, elements, 0.02)
        }));
        sky
    }

    fn explode(&mut self, parent: ObjectId, min_size_m: f64, delays_days: Range<f64>) {
        let set = self.bodies.iter().find(|body| body.id == parent).unwrap().set;
        let event = Event { min_size_m, ..Event::explosion(ParentType::RocketBody) };
        let random = &mut random_stream(parent as u64, 0);
        let fragments =
            break_up(&osculating_elements(&set, Forces::default()), &event, parent as u64).unwrap().fragments;
        for (id, fragment) in (parent + 1..).zip(fragments) {
            let ballistic_m2_kg = 2.2 * fragment.element_set(set.epoch, true).area_to_mass_m2_kg.unwrap();
            let listed_from_day = self.day + random.random_range(delays_days.clone());
            self.bodies.push(Body {
                id,
                set: fragment.element_set(set.epoch, false),
                ballistic_m2_kg,
                listed_from_day,
            });
        }
    }

    /// Twelve payloads, a metre a second apart, that are listed before they have designators.
    fn launch(&mut self) {
        for n in 1..=12 {
            let elements = orbit(7000.0 + 0.4 * f64::from(n), 97.8 + 0.001 * f64::from(n % 4), 300.0);
            let set = ElementSet::mean(epoch(self.day), elements);
            self.bodies.push(Body {
                id: PAYLOADS + i64::from(n),
                set,
                ballistic_m2_kg: 0.02,
                listed_from_day: self.day + 3.0,
            });
        }
    }

    fn advance(&mut self, day: f64) {
        let journeys: Vec<_> = self.bodies.iter().map(|body| (body.set, epoch(day))).collect();
        let ballistic_m2_kg: Vec<_> = self.bodies.iter().map(|body| body.ballistic_m2_kg).collect();
        let drag = Drag { ballistic_m2_kg: &ballistic_m2_kg, weather: SpaceWeather::built_in() };
        let mut ends = propagate_with_drag(&journeys, drag, Forces::default(), 1e-6, &Progress::default())
            .unwrap()
            .into_iter();
        self.bodies.retain_mut(|body| {
            ends.next().filter(|end| end.status == Status::Ok).map(|end| body.set = end.set).is_some()
        });
        self.day = day;
    }

    fn import(&self, catalogue: &mut Catalogue, chosen: impl Fn(ObjectId) -> bool) -> ImportId {
        let mut import = catalogue.begin_import("a day").unwrap();
        let random = &mut random_stream(self.day as u64, 1);
        for body in self.bodies.iter().filter(|body| body.listed_from_day <= self.day && chosen(body.id)) {
            let object = match body.id % 1000 == 0 || body.id < 130 {
                true => Object {
                    name: "SAMPLE R/B".into(),
                    designator: Some(format!("2001-{}A", 900 + body.id % 97)),
                    ..Object::default()
                },
                false => Object { name: "TBA".into(), ..Object::default() },
            };
            let seen = ElementSet {
                elements: blurred(&mean_elements(&body.set), random),
                ..ElementSet::mean(body.set.epoch, Keplerian::default())
            };
            let set = as_tracked(&seen, body.ballistic_m2_kg, SpaceWeather::built_in());
            import.add_set(&Object { id: body.id, ..object }, &set, false).unwrap();
        }
        import.commit().unwrap().unwrap()
    }
}

fn run(catalogue: &mut Catalogue, start: Start) -> Vec<Family> {
    cluster(catalogue, Settings::default(), start, &Progress::default()).unwrap()
}

/// The family with most of a parent's fragments.
fn family_of(families: &[Family], parent: ObjectId) -> &Family {
    families
        .iter()
        .max_by_key(|family| {
            family.members.iter().filter(|member| member.object_id / 1000 == parent / 1000).count()
        })
        .unwrap()
}

fn alarms(catalogue: &Catalogue) -> Vec<(i64, f64)> {
    let all = catalogue
        .changes(Some(Epoch::FIRST))
        .unwrap()
        .into_iter()
        .filter(|change| change.kind == ChangeKind::Breakup);
    all.map(|change| (change.family_id, change.as_of.days() - START_DAYS)).collect()
}

#[test]
fn a_year_of_daily_imports_raises_one_alarm_for_each_break_up() {
    let (mut sky, mut catalogue, mut families) = (Sky::new(), Catalogue::in_memory().unwrap(), Vec::new());
    let mut old_ids = Vec::new();
    for day in 0..380 {
        sky.advance(day.into());
        match day {
            60 => sky.explode(HIGH_EVENT, 0.3, 2.0..90.0),
            100 => sky.explode(LOW_EVENT, 0.3, 2.0..30.0),
            150 => sky.launch(),
            _ => {}
        }
        // One day's file is cut short.
        sky.import(&mut catalogue, |id| day != 200 || id < 120);
        families = run(&mut catalogue, Start::FromLastRun);
        old_ids.push(family_of(&families, OLD_CLOUD).id);
    }
    let alarms = alarms(&catalogue);
    assert_eq!(alarms.len(), 2, "{:#?}", catalogue.changes(Some(Epoch::FIRST)));
    for ((id, alarm_day), (parent, day)) in alarms.into_iter().zip([(HIGH_EVENT, 60.0), (LOW_EVENT, 100.0)]) {
        let (family, breakup) = (family_of(&families, parent), family_of(&families, parent).breakup.unwrap());
        assert!(family.id == id && alarm_day - day < 25.0, "F{id} on day {alarm_day}");
        assert!(breakup.epoch.days_since(epoch(day)).abs() < 0.2, "{breakup:?}");
        assert_eq!(family.parents[0].object_id, parent);
        assert!(family.members.iter().filter(|member| member.object_id / 1000 != parent / 1000).count() <= 2);
    }
    let (low, old) = (family_of(&families, LOW_EVENT), family_of(&families, OLD_CLOUD));
    assert!(low.in_orbit() < low.members.len() && low.in_orbit() > 0, "{}", low.in_orbit());
    let made = sky.bodies.iter().filter(|body| body.id / 1000 == 1).count();
    assert!(
        old_ids.iter().all(|&id| id == old.id) && 10 * old.members.len() > 9 * made,
        "{} of {made}",
        old.members.len()
    );
    let news = catalogue.unprinted_changes(None).unwrap();
    assert!(news.len() < 30, "{news:#?}");
    // Stored runs do not pile up.
    assert!((1..370).filter(|&run| !catalogue.families(run).unwrap().is_empty()).count() < 10);
}

#[test]
fn other_settings_removals_and_older_data_raise_no_alarm_and_spoil_no_date() {
    let (mut sky, mut catalogue, mut held_back) =
        (Sky::new(), Catalogue::in_memory().unwrap(), Catalogue::in_memory().unwrap());
    sky.import(&mut held_back, |_| true);
    sky.advance(30.0);
    sky.import(&mut catalogue, |_| true);
    sky.explode(HIGH_EVENT, 0.3, 1.0..10.0);
    sky.advance(45.0);
    sky.import(&mut catalogue, |_| true);
    let first = family_of(&run(&mut catalogue, Start::FromLastRun), HIGH_EVENT).clone();
    let holds = |catalogue: &mut Catalogue, start| {
        let family = family_of(&run(catalogue, start), HIGH_EVENT).clone();
        assert_eq!((family.id, family.is_new, alarms(catalogue)), (first.id, false, vec![(first.id, 45.0)]));
        assert!(family.breakup.unwrap().epoch.days_since(epoch(30.0)).abs() < 0.1, "{:?}", family.breakup);
    };

    let blob = Settings {
        grouping: Grouping::Dbscan { eps_m_s: Some(2000.0), min_points: 4 },
        ..Settings::default()
    };
    assert!(
        cluster(&mut catalogue, blob, Start::FromLastRun, &Progress::default())
            .unwrap()
            .iter()
            .all(|family| family.id != first.id)
    );
    holds(&mut catalogue, Start::FromLastRun);
    assert!(catalogue.changes(None).unwrap().is_empty());

    sky.advance(110.0);
    let later = sky.import(&mut catalogue, |_| true);
    holds(&mut catalogue, Start::FromLastRun);
    catalogue.remove_import(later).unwrap();
    holds(&mut catalogue, Start::FromLastRun);

    let mut import = catalogue.begin_import("older").unwrap();
    held_back
        .latest()
        .unwrap()
        .iter()
        .for_each(|entry| import.add_set(&entry.object, &entry.set, false).unwrap());
    import.commit().unwrap();
    holds(&mut catalogue, Start::FromLastRun);
    holds(&mut catalogue, Start::Fresh);
}

#[test]
fn saved_propagations_are_not_clustered_as_observations() {
    let (mut sky, mut catalogue) = (Sky::new(), Catalogue::in_memory().unwrap());
    sky.import(&mut catalogue, |_| true);
    let before = run(&mut catalogue, Start::Fresh);
    sky.advance(9000.0);
    let mut import = catalogue.begin_import("propagate --save").unwrap();
    for body in sky.bodies.iter().filter(|body| body.listed_from_day <= 0.0) {
        import.add_set(&Object { id: body.id, ..Object::default() }, &body.set, true).unwrap();
    }
    import.commit().unwrap();
    assert!(before[0].breakup.is_some());
    assert_eq!(run(&mut catalogue, Start::Fresh), before);
}

fn member_ids(family: &Family) -> BTreeSet<ObjectId> {
    family.members.iter().map(|member| member.object_id).collect()
}

#[test]
fn a_cloud_fed_a_few_pieces_at_a_time_ends_as_in_a_fresh_run_and_finds_a_parent_that_comes_last() {
    let mut sky = Sky::new();
    sky.explode(HIGH_EVENT, 0.3, 1.0..2.0);
    sky.advance(130.0);
    let is_piece = |id: ObjectId| id / 1000 == HIGH_EVENT / 1000;
    for stride in [7, 11] {
        let mut catalogue = Catalogue::in_memory().unwrap();
        sky.import(&mut catalogue, |id| !is_piece(id) && id != OLD_CLOUD);
        for step in 0..stride {
            run(&mut catalogue, Start::FromLastRun);
            sky.import(&mut catalogue, |id| is_piece(id) && id % stride == step);
        }
        run(&mut catalogue, Start::FromLastRun);
        sky.import(&mut catalogue, |id| id == OLD_CLOUD);
        let daily = run(&mut catalogue, Start::FromLastRun);
        assert_eq!(alarms(&catalogue), [(family_of(&daily, HIGH_EVENT).id, 130.0)]);
        let fresh = run(&mut catalogue, Start::Fresh);
        for parent in [OLD_CLOUD, HIGH_EVENT] {
            let [daily, fresh] = [&daily, &fresh].map(|families| family_of(families, parent));
            let differing =
                member_ids(daily).symmetric_difference(&member_ids(fresh)).copied().collect::<Vec<_>>();
            // Objects at a cloud's edge may fall either way.
            assert!(10 * differing.len() < fresh.members.len(), "{differing:?} of {}", fresh.members.len());
            assert!((daily.confidence - fresh.confidence).abs() < 0.03 && daily.id == fresh.id);
            assert_eq!([daily, fresh].map(|family| family.parents[0].object_id), [parent; 2]);
        }
    }
}

#[test]
fn mean_space_takes_the_newest_mean_elements_even_with_a_history() {
    let (mut sky, mut catalogue) = (Sky::new(), Catalogue::in_memory().unwrap());
    sky.import(&mut catalogue, |_| true);
    sky.advance(3000.0);
    sky.import(&mut catalogue, |_| true);
    let settings = Settings { space: Space::Mean, ..Settings::default() };
    cluster(&mut catalogue, settings, Start::Fresh, &Progress::default()).unwrap();
    let clouds = catalogue.clouds(catalogue.last_run().unwrap().unwrap().id).unwrap().unwrap();
    let cloud = clouds.iter().max_by_key(|cloud| cloud.members.len()).unwrap();
    let newest =
        |id| ElementPoint::from(&mean_elements(&catalogue.selected_sets(id).unwrap().pop().unwrap()));
    assert_eq!(cloud.centre, ElementPoint::middle(cloud.member_ids().map(newest)));
}

/// A sky in which the high parent has just broken up, and the catalogue from before that.
fn before_a_break_up() -> (Sky, Catalogue) {
    let (mut sky, mut catalogue) = (Sky::new(), Catalogue::in_memory().unwrap());
    sky.import(&mut catalogue, |_| true);
    run(&mut catalogue, Start::FromLastRun);
    sky.advance(10.0);
    sky.explode(HIGH_EVENT, 0.3, 1.0..10.0);
    sky.advance(30.0);
    (sky, catalogue)
}

#[test]
fn a_what_if_raises_no_alarm_and_does_not_take_that_of_the_real_event() {
    let (sky, mut catalogue) = before_a_break_up();
    let (parent, set) = catalogued_parent(&catalogue, HIGH_EVENT, Some(epoch(10.0))).unwrap();
    let event = Event { min_size_m: 0.2, ..Event::explosion(ParentType::RocketBody) };
    let what_if =
        Simulation { parent: set, age_days: 20.0, ..Simulation::new(set.elements, set.epoch, event) };
    let filing = Filing { parent: Some(parent), ..Filing::default() };
    simulate(&mut catalogue, &what_if, &filing, &Progress::default()).unwrap();
    let is_simulated = |member: &Member| member.object_id >= FIRST_SIMULATED_ID;
    let families = run(&mut catalogue, Start::FromLastRun);
    let made_up = families.iter().find(|family| is_simulated(&family.members[0])).unwrap();
    assert!(made_up.breakup.is_some() && alarms(&catalogue).is_empty());

    sky.import(&mut catalogue, |_| true);
    let families = run(&mut catalogue, Start::FromLastRun);
    let real = family_of(&families, HIGH_EVENT);
    assert_eq!(alarms(&catalogue), [(real.id, 30.0)]);
    assert!(!real.members.iter().any(is_simulated) && real.part_of.is_none());

    // Its size is told as it was, not as the removal left it.
    catalogue.remove_import(2).unwrap();
    run(&mut catalogue, Start::FromLastRun);
    let gone =
        catalogue.changes(None).unwrap().into_iter().find(|change| change.family_id == made_up.id).unwrap();
    assert_eq!((gone.kind, gone.size as usize), (ChangeKind::Dissolved, made_up.members.len()));
}

#[test]
fn a_whole_file_of_the_future_or_a_saved_forecast_mutes_no_alarm() {
    for (year, copies, warning) in
        [(2219, 1, "far in the future"), (2219, 99, "far in the future"), (2023, 1, "forecast")]
    {
        let (sky, mut catalogue) = before_a_break_up();
        let file = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
        let mut text =
            "object_id,epoch,kind,a_km,mean_motion,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg\n".to_owned();
        for (entry, copy) in
            catalogue.latest().unwrap().iter().flat_map(|entry| (0..copies).map(move |n| (entry, n)))
        {
            let (Keplerian { a_km, e, i_deg, .. }, id) = (entry.set.elements, entry.object.id);
            // So many TLEs are not taken for slips.
            let size = if copies > 1 { "sgp4,,13.5".into() } else { format!("mean,{a_km},") };
            let (hour, minute) = (copy / 60, copy % 60);
            text += &format!("{id},{year}-01-01T{hour:02}:{minute:02}:00Z,{size},{e},{i_deg},0,0,0\n");
        }
        std::fs::write(&file, text).unwrap();
        let paths = [file.path().into()];
        let said = import(&mut catalogue, &paths, &Default::default(), false, &Progress::default()).unwrap();
        let said = said[0].warnings.concat();
        assert!(said.contains(warning) && said.contains("imports remove"), "{said}");
        run(&mut catalogue, Start::FromLastRun);
        sky.import(&mut catalogue, |_| true);
        let families = run(&mut catalogue, Start::FromLastRun);
        assert_eq!(alarms(&catalogue), [(family_of(&families, HIGH_EVENT).id, 30.0)], "{said}");
    }
}

#[test]
fn a_cloud_refers_to_the_warning_that_its_parent_gave() {
    let (mut sky, mut catalogue) = (Sky::new(), Catalogue::in_memory().unwrap());
    for day in (0..=130).step_by(10).map(f64::from) {
        if day == 90.0 {
            sky.advance(84.0);
            sky.explode(HIGH_EVENT, 0.3, 40.0..45.0);
            sky.bodies.iter_mut().find(|body| body.id == HIGH_EVENT).unwrap().set.elements.a_km -= 3.0;
        }
        sky.advance(day);
        sky.import(&mut catalogue, |id| id / 1000 != OLD_CLOUD / 1000);
        run(&mut catalogue, Start::FromLastRun);
    }
    let news = catalogue.unprinted_changes(None).unwrap();
    let told: Vec<_> = news.iter().map(|change| (change.kind, change.object_id, change.as_of)).collect();
    assert_eq!(
        told,
        [(ChangeKind::Jump, Some(HIGH_EVENT), epoch(100.0)), (ChangeKind::Breakup, None, epoch(130.0))]
    );
    let reference = format!("as the warning of {} said", epoch(100.0).date());
    assert!(news[1].summary.contains(&reference), "{}", news[1].summary);
}
