use super::carrier::{Carrier, Cubic, KNOT_S};
use super::*;
use crate::breakup::random_stream;
use crate::orbit::{ElementSet, Keplerian, Sgp4Terms, Vec3};
use crate::progress::Progress;
use rand::RngExt;

const WINDOW: Screening = Screening { from: Epoch::J2000, days: 0.1, within_km: 150.0, slowest_km_s: 0.1 };

fn set(orbit: Keplerian, bstar: f64, age_days: f64) -> ElementSet {
    let terms = Sgp4Terms { bstar, ..Sgp4Terms::default() }.with_axis_of(&orbit).unwrap();
    ElementSet::from_sgp4(Epoch::from_days(-age_days), orbit, terms).unwrap()
}

/// Low orbits at two heights, transfer orbits that dip among them, and a knot of geostationary ones.
fn sky() -> Vec<ElementSet> {
    let mut random = random_stream(7, 0);
    let draw = |n: usize| {
        let [raan_deg, argp_deg, mean_anomaly_deg] = std::array::from_fn(|_| random.random_range(0.0..360.0));
        let share: f64 = random.random();
        let any = Keplerian {
            a_km: 0.0,
            e: 0.0,
            i_deg: random.random_range(0.0..120.0),
            raan_deg,
            argp_deg,
            mean_anomaly_deg,
        };
        let orbit = match n % 10 {
            0 => Keplerian { a_km: 24_500.0, e: 0.72, mean_anomaly_deg: 360.0 - 60.0 * share, ..any },
            1 => Keplerian {
                a_km: 42_164.0,
                e: 1e-4,
                i_deg: 15.0 * share,
                raan_deg: 0.0,
                argp_deg: 0.0,
                mean_anomaly_deg: 350.0 + raan_deg / 720.0,
            },
            2 | 3 => Keplerian { a_km: 7800.0, e: 0.005 * share, ..any },
            _ => Keplerian { a_km: 6900.0, e: 0.01 * share, ..any },
        };
        set(orbit, 1e-4, if n % 10 < 2 { 0.0 } else { 3.0 * share })
    };
    (0..200).map(draw).collect()
}

fn all_against_all(sets: &[ElementSet], screening: &Screening) -> Result<Screened, ScreeningError> {
    screen(&sets.iter().map(|&set| (set, Role::Both)).collect::<Vec<_>>(), screening, &Progress::default())
}

/// Every pair at every second, with a parabola through the squared distances about each minimum.
fn brute_force(sets: &[ElementSet]) -> Vec<(usize, usize, f64, f64)> {
    let track = |set: &ElementSet| -> Vec<Vec3> {
        let carrier = Carrier::new(set, WINDOW.from).unwrap();
        (-1..=8641).map(|second| carrier.state(second.into()).unwrap().position_km).collect()
    };
    let (tracks, mut found): (Vec<_>, _) = (sets.iter().map(track).collect(), Vec::new());
    for (one, other) in (0..sets.len()).flat_map(|other| (0..other).map(move |one| (one, other))) {
        let apart: Vec<f64> =
            tracks[one].iter().zip(&tracks[other]).map(|(a, b)| (a - b).norm_squared()).collect();
        for (second, three) in apart.windows(3).enumerate().filter(|(_, d)| d[1] < d[0] && d[1] <= d[2]) {
            let (slope, speed2) = (0.5 * (three[2] - three[0]), 0.5 * (three[0] + three[2]) - three[1]);
            let (tca_s, miss_km) =
                (second as f64 - 0.5 * slope / speed2, (three[1] - 0.25 * slope * slope / speed2).sqrt());
            let at = |second: usize| tracks[one][second] - tracks[other][second];
            let speed_km_s = 0.5 * (at(second + 2) - at(second)).norm();
            if miss_km < WINDOW.within_km
                && speed_km_s > WINDOW.slowest_km_s
                && (0.0..8640.0).contains(&tca_s)
            {
                found.push((one, other, tca_s, miss_km));
            }
        }
    }
    found
}

#[test]
fn the_search_finds_what_brute_force_does() {
    let sets = sky();
    let (ours, expected) = (all_against_all(&sets, &WINDOW).unwrap(), brute_force(&sets));
    assert_eq!((ours.approaches.len(), &ours.not_carried[..]), (expected.len(), &[][..]));
    assert!((0..4).all(|class| expected.iter().any(|found| found.0 % 10 == class || found.1 % 10 == class)));
    for (one, other, tca_s, miss_km) in expected {
        let is_it = |ours: &&Approach| {
            (ours.object, ours.other) == (one, other) && (ours.tca.days() * 86_400.0 - tca_s).abs() < 2.0
        };
        let ours = ours.approaches.iter().find(is_it).unwrap();
        assert!((ours.miss_km - miss_km).abs() < 1e-3, "{ours:?} against {miss_km}");
    }
}

#[test]
fn chosen_objects_and_other_thread_counts_give_the_same_approaches() {
    let (sets, day) = (sky(), Screening { days: 0.5, within_km: 400.0, ..WINDOW });
    let all = all_against_all(&sets, &day).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    assert_eq!(pool.install(|| all_against_all(&sets, &day)).unwrap(), all);

    for (role, chosen) in [(Role::Both, 2..4), (Role::Both, 4..40), (Role::Object, 0..40)] {
        let roles: Vec<_> = (0..sets.len())
            .map(|n| (sets[n], if chosen.contains(&n) { role } else { Role::Other }))
            .collect();
        let key = |a: &Approach| (a.tca, a.object.min(a.other), a.object.max(a.other));
        let is_wanted = |a: &&Approach| match [a.object, a.other].map(|n| chosen.contains(&n)) {
            [true, true] => role == Role::Both,
            [one, other] => one || other,
        };
        let found = screen(&roles, &day, &Progress::default()).unwrap().approaches;
        assert!(!found.is_empty() && found.iter().all(|approach| chosen.contains(&approach.object)));
        assert!(found.iter().map(key).eq(all.approaches.iter().filter(is_wanted).map(key)));
    }
}

#[test]
fn a_cubic_follows_the_sharpest_perigee() {
    let orbit =
        Keplerian { a_km: 130_000.0, e: 0.949, i_deg: 30.0, mean_anomaly_deg: 359.0, ..Keplerian::default() };
    let carrier = Carrier::new(&set(orbit, 0.0, 0.0), Epoch::J2000).unwrap();
    for start_s in (0..100).map(|n| 30.0 * f64::from(n)) {
        let [from, middle, to] =
            [0.0, 0.5, 1.0].map(|share| carrier.state(start_s + share * KNOT_S).unwrap());
        let ours = Vec3::from(Cubic::between(&from, &to).unwrap().position_km(0.5).map(f64::from));
        assert!((ours - middle.position_km).norm() < 0.6);
    }
}

#[test]
fn sets_that_sgp4_cannot_carry_are_named() {
    let low = Keplerian { a_km: 6600.0, e: 0.001, i_deg: 50.0, ..Keplerian::default() };
    let sets =
        [set(low, 0.0, 1.0), set(low, 0.01, 60.0), ElementSet::mean(Epoch::J2000, low), set(low, 0.0, 400.0)];
    let found = all_against_all(&sets, &WINDOW).unwrap().not_carried;
    let expected = [(1, Unfit::Decayed), (2, Unfit::OtherKind), (3, Unfit::TooOld)];
    assert_eq!(found, expected.map(|(set, why)| NotCarried { set, why }));
}

#[test]
fn requests_past_the_limits_are_refused_and_a_search_can_be_cancelled() {
    let sets: Vec<_> = (0..4).flat_map(|_| sky()).collect();
    let refusal =
        |days, within_km| all_against_all(&sets, &Screening { days, within_km, ..WINDOW }).unwrap_err();
    assert_eq!(refusal(32.0, 5.0), ScreeningError::Days(32.0));
    assert!(matches!(refusal(1.0, f64::NAN), ScreeningError::Distance(_)));
    assert_eq!(refusal(31.0, 1000.0), ScreeningError::TooMany);

    let progress = Progress::default();
    progress.cancel();
    assert_eq!(screen(&[(sets[0], Role::Both)], &WINDOW, &progress), Err(Cancelled.into()));
}
