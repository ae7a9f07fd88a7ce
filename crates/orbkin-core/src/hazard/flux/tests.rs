use super::*;
use crate::orbit::Cartesian;
use crate::orbit::constants::MU_EARTH_KM3_S2;

const AN_INSTANT: Range<Epoch> = Epoch::J2000..Epoch::J2000;

fn orbit(a_km: f64, e: f64, i_deg: f64, raan_deg: f64) -> Keplerian {
    Keplerian { a_km, e, i_deg, raan_deg, ..Keplerian::default() }
}

#[track_caller]
fn assert_near(ours: f64, theirs: f64, tolerance: f64) {
    assert!((ours / theirs - 1.0).abs() < tolerance, "{ours} against {theirs}");
}

/// Kessler (1981): S = 1 / (2π³ r a √((sin² i − sin² β)(r − q)(Q − r))), here on the equator.
#[test]
fn an_equatorial_target_meets_kesslers_density() {
    for (radius_km, a_km, e, i_deg) in [(7200.0, 7400.0, 0.08, 65.0), (42_164.0, 42_300.0, 0.01, 12.0)] {
        let (perigee_km, apogee_km, i) = (a_km * (1.0 - e), a_km * (1.0 + e), f64::to_radians(i_deg));
        let root = (i.sin().powi(2) * (radius_km - perigee_km) * (apogee_km - radius_km)).sqrt();
        let density_km3 = 1.0 / (2.0 * PI.powi(3) * radius_km * a_km * root);
        // Tisserand's relation gives the relative speed.
        let tisserand = radius_km / a_km + 2.0 * (a_km / radius_km * (1.0 - e * e)).sqrt() * i.cos();
        let speed_km_s = (MU_EARTH_KM3_S2 / radius_km * (3.0 - tisserand)).sqrt();

        let [target, other] = [orbit(radius_km, 0.0, 0.0, 0.0), orbit(a_km, e, i_deg, 0.0)]
            .map(|orbit| Target::new(&orbit, None));
        let flux = target.flux(&other, &AN_INSTANT);
        assert_near(flux.per_m2_year, density_km3 * speed_km_s * PER_M2_YEAR, 0.002);
        assert_near(flux.speed_km_s().unwrap(), speed_km_s, 0.002);
        assert_near(other.flux(&target, &AN_INSTANT).per_m2_year, flux.per_m2_year, 0.01);
    }
}

/// The flux is the density of one object about the other times their relative speed.
fn monte_carlo(orbits: [Keplerian; 2], any_node: bool, within_km: f64) -> (f64, f64) {
    // Few of the second orbit's positions are near the first at all, so it needs many more.
    const DRAWS: [usize; 2] = [8_000, 400_000];
    // The fractions of the multiples of these fill a cube more evenly than random numbers do.
    let strides = [2.0, 3.0, 5.0].map(f64::sqrt);
    let [own, others]: [Vec<Cartesian>; 2] = from_fn(|n| {
        let orbit = orbits[n];
        let draw = |k: usize| {
            let [node_deg, argp_deg, mean_anomaly_deg] =
                strides.map(|stride| 360.0 * (k as f64 * stride).fract());
            let raan_deg = if any_node { node_deg } else { orbit.raan_deg };
            Keplerian { raan_deg, argp_deg, mean_anomaly_deg, ..orbit }.cartesian()
        };
        let mut states: Vec<_> = (0..DRAWS[n]).map(draw).collect();
        states.sort_by(|a, b| a.position_km.x.total_cmp(&b.position_km.x));
        states
    });
    let (mut speeds, mut squares) = (0.0, 0.0);
    for one in &own {
        let [first, end] = [-within_km, within_km]
            .map(|side| others.partition_point(|other| other.position_km.x < one.position_km.x + side));
        for other in
            others[first..end].iter().filter(|other| (other.position_km - one.position_km).norm() < within_km)
        {
            let speed = (other.velocity_km_s - one.velocity_km_s).norm();
            (speeds, squares) = (speeds + speed, squares + speed * speed);
        }
    }
    (
        speeds / (DRAWS[0] * DRAWS[1]) as f64 / (4.0 / 3.0 * PI * within_km.powi(3)) * PER_M2_YEAR,
        squares / speeds,
    )
}

#[test]
fn eccentric_and_inclined_orbits_meet_as_random_positions_do() {
    let cases = [
        ([orbit(8000.0, 0.1, 50.0, 0.0), orbit(8600.0, 0.2, 98.0, 0.0)], true, 150.0),
        ([orbit(24_400.0, 0.72, 27.0, 0.0), orbit(20_000.0, 0.55, 10.0, 0.0)], true, 500.0),
        ([orbit(7200.0, 0.001, 98.0, 10.0), orbit(7300.0, 0.08, 98.0, 160.0)], false, 120.0),
        ([orbit(42_164.0, 0.0, 14.0, 0.0), orbit(42_300.0, 0.02, 12.0, 40.0)], false, 150.0),
    ];
    for (orbits, any_node, within_km) in cases {
        let [target, other] = orbits.map(|orbit| Target::new(&orbit, (!any_node).then_some(Epoch::J2000)));
        let (flux, (per_m2_year, speed_km_s)) =
            (target.flux(&other, &AN_INSTANT), monte_carlo(orbits, any_node, within_km));
        assert_near(flux.per_m2_year, per_m2_year, 0.08);
        assert_near(flux.speed_km_s().unwrap(), speed_km_s, 0.06);
    }
}

#[test]
fn turning_planes_give_the_mean_of_their_instants() {
    let orbits = [orbit(7000.0, 0.0, 97.8, 20.0), orbit(7050.0, 0.02, 74.0, 300.0)];
    let [target, other] = orbits.map(|orbit| Target::new(&orbit, Some(Epoch::J2000)));
    for days in [30.0, 200.0] {
        let instants = (0..2000).map(|n| Epoch::from_days(days * (f64::from(n) + 0.5) / 2000.0));
        let sum: f64 = instants.map(|date| target.flux(&other, &(date..date)).per_m2_year).sum();
        assert_near(
            target.flux(&other, &(Epoch::J2000..Epoch::from_days(days))).per_m2_year,
            sum / 2000.0,
            0.01,
        );
    }
}

#[test]
fn what_flies_alongside_or_elsewhere_gives_no_flux() {
    let station = Target::new(&orbit(6800.0, 0.0005, 51.6, 80.0), Some(Epoch::J2000));
    let year = Epoch::J2000..Epoch::from_days(365.0);
    assert_eq!(station.flux(&station, &year), Flux::default());
    assert_eq!(station.flux(&Target::new(&orbit(6900.0, 0.001, 98.0, 0.0), None), &year).speed_km_s(), None);
}
