//! The velocities with which fragments left a break-up, from their orbits at that moment.

use crate::orbit::constants::MU_EARTH_KM3_S2;
use crate::orbit::{Keplerian, Vec3};
use crate::stats::{evenly_spaced, median};
use std::f64::consts::TAU;

/// The point is sought at this many longitudes, and then at as many again about the best.
const LONGITUDES: u32 = 360;
/// Enough orbits for a steady median.
const SAMPLE: usize = 300;
/// Under this height of the perigee, drag makes a rewound node uncertain. It leaves the inclination alone.
const DRAGGED_KM: f64 = 2000.0;
/// Nearer the equator than this sine, a kick changes node and inclination in no simple way.
const LEAST_SIN_I: f64 = 0.25;
/// With the cosine of the argument of latitude under this, a kick across the track hardly changes the inclination.
const LEAST_COS_U: f64 = 0.1;
/// What a TLE's noise makes of a plane's angle, as a speed.
const PLANE_NOISE_M_S: f64 = 3.0;
/// No break-up is so lopsided that its median speed across the track is this many times that in the plane.
const MOST_LOPSIDED: f64 = 2.0;

/// A fragment's velocity less the cloud's median one, in the frame of the cloud's median orbit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ejection {
    /// Horizontal, in the direction of flight.
    pub along_track_m_s: f64,
    /// Upwards.
    pub radial_m_s: f64,
    /// Along the angular momentum.
    pub cross_track_m_s: f64,
    /// Whether the cloud's nodes are mostly error where its inclinations say little, so that the speed across the
    /// track is only the least that the inclination needs.
    pub is_lower_bound: bool,
    /// How far the orbit passes from the point. The larger, the less the velocity can be trusted.
    pub miss_km: f64,
}

impl Ejection {
    pub fn speed_m_s(&self) -> f64 {
        Vec3::new(self.along_track_m_s, self.radial_m_s, self.cross_track_m_s).norm()
    }
}

/// An orbit where it passes a point.
struct Passage {
    /// Horizontal and upwards: v = √(μ/p) n × (r̂ + e).
    speeds_m_s: [f64; 2],
    normal: Vec3,
    miss_km: f64,
}

fn passage(orbit: &Keplerian, point_km: &Vec3) -> Passage {
    let ([perigee, _, normal], p_km) = (orbit.axes(), orbit.a_km * (1.0 - orbit.e * orbit.e));
    let (off_plane_km, e) = (point_km.dot(&normal), perigee * orbit.e);
    let up = (point_km - normal * off_plane_km).try_normalize(0.0).unwrap_or(perigee);
    let parts = [1.0 + e.dot(&up), normal.cross(&e).dot(&up)];
    let miss_km = off_plane_km.hypot(p_km / parts[0] - point_km.norm());
    Passage { speeds_m_s: parts.map(|part| part * 1e3 * (MU_EARTH_KM3_S2 / p_km).sqrt()), normal, miss_km }
}

fn middle<T>(all: &[T], value: impl Fn(&T) -> f64) -> f64 {
    median(&mut all.iter().map(value).collect::<Vec<_>>()).unwrap_or(0.0)
}

/// Of a closed curve of points, the one that the orbits miss by least.
fn least_missed(sample: &[Keplerian], point: impl Fn(f64) -> Vec3) -> Vec3 {
    let miss_km = |rad: f64| {
        let point_km = point(rad);
        middle(sample, |orbit| passage(orbit, &point_km).miss_km)
    };
    let best = |middle_rad: f64, span_rad: f64| {
        let tried =
            (0..LONGITUDES).map(|n| middle_rad + span_rad * (f64::from(n) / f64::from(LONGITUDES) - 0.5));
        tried
            .map(|rad| (miss_km(rad), rad))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(middle_rad, |best| best.1)
    };
    point(best(best(0.0, TAU), 2.0 * TAU / f64::from(LONGITUDES)))
}

/// The point of this radius and latitude that the orbits miss by least. Where those are NaN, it is sought all round
/// the median orbit.
fn common_point(orbits: &[Keplerian], radius_km: f64, latitude_deg: f64) -> Vec3 {
    let (sample, (sin, cos)) = (&evenly_spaced(orbits, SAMPLE), latitude_deg.to_radians().sin_cos());
    if (radius_km + latitude_deg).is_finite() {
        let on_parallel = |rad: f64| Vec3::new(cos * rad.cos(), cos * rad.sin(), sin) * radius_km;
        return least_missed(sample, on_parallel);
    }
    let normal = Vec3::from_fn(|axis, _| middle(sample, |orbit| orbit.axes()[2][axis])).normalize();
    let node = Vec3::z().cross(&normal).try_normalize(0.0).unwrap_or(Vec3::x());
    let on_median_orbit = |rad: f64| {
        let up = node * rad.cos() + normal.cross(&node) * rad.sin();
        up * middle(sample, |k| k.a_km * (1.0 - k.e * k.e) / (1.0 + k.e * k.axes()[0].dot(&up)))
    };
    least_missed(sample, on_median_orbit)
}

/// Where a cloud's orbits meet, and their median velocity there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Origin {
    pub point_km: Vec3,
    pub velocity_m_s: Vec3,
}

impl Origin {
    /// The orbits must be those at a break-up at this distance from the Earth's centre and latitude.
    pub fn of(orbits: &[Keplerian], radius_km: f64, latitude_deg: f64) -> Self {
        let point_km = common_point(orbits, radius_km, latitude_deg);
        let velocity = |orbit| {
            let (Passage { speeds_m_s: [horizontal, radial], normal, .. }, up) =
                (passage(orbit, &point_km), point_km.normalize());
            normal.cross(&up) * horizontal + up * radial
        };
        let velocities: Vec<_> = orbits.iter().map(velocity).collect();
        Self {
            point_km,
            velocity_m_s: Vec3::from_fn(|axis, _| middle(&velocities, |velocity| velocity[axis])),
        }
    }
}

/// One for each orbit, which must be those at a break-up at this distance from the Earth's centre and latitude.
pub fn ejections(orbits: &[Keplerian], radius_km: f64, latitude_deg: f64) -> Vec<Ejection> {
    ejections_at(orbits, &common_point(orbits, radius_km, latitude_deg))
}

/// The same at a known point.
///
/// A kick w across the track, at the argument of latitude u, turns the plane by Δi = (w/v) cos u and
/// ΔΩ sin i = (w/v) sin u. So an error of the node passes for a kick, but it also takes the plane off the point. Where
/// the plane misses by more than noise, the kick is read from the inclination instead.
pub fn ejections_at(orbits: &[Keplerian], point_km: &Vec3) -> Vec<Ejection> {
    let (up, passages) =
        (point_km.normalize(), &orbits.iter().map(|k| passage(k, point_km)).collect::<Vec<_>>());
    let usual_normal = Vec3::from_fn(|axis, _| middle(passages, |passage| passage.normal[axis]));
    let forward = usual_normal.cross(&up).normalize();
    let i_deg = middle(orbits, |orbit| orbit.i_deg);
    let sin_i = i_deg.to_radians().sin();
    let cos_u = forward.z / sin_i;
    let has_node_errors = middle(orbits, Keplerian::perigee_height_km) < DRAGGED_KM && sin_i > LEAST_SIN_I;

    let by_plane = |passage: &Passage| -passage.speeds_m_s[0] * passage.normal.dot(&forward);
    let usual = [0, 1].map(|n| middle(passages, |passage| passage.speeds_m_s[n]));
    let in_plane_m_s = middle(passages, |p| (p.speeds_m_s[0] - usual[0]).hypot(p.speeds_m_s[1] - usual[1]));
    let is_lopsided =
        middle(passages, |p| by_plane(p).abs()) > MOST_LOPSIDED * in_plane_m_s + PLANE_NOISE_M_S;
    let is_lower_bound = has_node_errors && cos_u.abs() < LEAST_COS_U && is_lopsided;

    let off_plane_m_s = |passage: &Passage| (passage.speeds_m_s[0] * passage.normal.dot(&up)).abs();
    // Where most planes miss the point, it is itself in doubt, and one that hits it may do so by chance.
    let usual_off_plane_m_s = middle(passages, off_plane_m_s);

    let velocity = |(orbit, passage): (&Keplerian, &Passage)| {
        let [horizontal, radial] = passage.speeds_m_s;
        let tilt_m_s = horizontal * (orbit.i_deg - i_deg).to_radians();
        let across = if is_lower_bound {
            tilt_m_s * cos_u.signum()
        } else if has_node_errors && cos_u.abs() >= LEAST_COS_U {
            let off_plane = (off_plane_m_s(passage).max(usual_off_plane_m_s) / PLANE_NOISE_M_S).powi(2);
            (by_plane(passage) + off_plane * tilt_m_s / cos_u) / (1.0 + off_plane)
        } else {
            by_plane(passage)
        };
        Vec3::new((horizontal * horizontal - across * across).max(0.0).sqrt(), radial, across)
    };
    let velocities: Vec<_> = orbits.iter().zip(passages).map(velocity).collect();
    let usual = Vec3::from_fn(|axis, _| middle(&velocities, |velocity| velocity[axis]));
    let ejection = |(velocity, passage): (&Vec3, &Passage)| {
        let [along_track_m_s, radial_m_s, cross_track_m_s] = (velocity - usual).into();
        Ejection { along_track_m_s, radial_m_s, cross_track_m_s, is_lower_bound, miss_km: passage.miss_km }
    };
    velocities.iter().zip(passages).map(ejection).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Kicks on a grid, and what is found from the orbits once each node is off by up to `node_error_deg`.
    fn recovered(parent: Keplerian, node_error_deg: f64, is_placed: bool) -> Vec<(Vec3, Ejection)> {
        let state = parent.cartesian();
        let (up, across) = (state.position_km.normalize(), parent.axes()[2]);
        let kicks = (0..125).map(|n| Vec3::from([n % 5, n / 5 % 5, n / 25].map(|k| 40.0 * f64::from(k - 2))));
        let kicked = |(n, kick): (usize, Vec3)| {
            let mut state = state;
            state.velocity_km_s += (across.cross(&up) * kick.x + up * kick.y + across * kick.z) / 1e3;
            let orbit = state.keplerian().unwrap();
            Keplerian { raan_deg: orbit.raan_deg + node_error_deg * (n as f64 * 2.4).sin().powi(3), ..orbit }
        };
        let orbits: Vec<_> = kicks.clone().enumerate().map(kicked).collect();
        let radius_km = if is_placed { state.position_km.norm() } else { f64::NAN };
        kicks.zip(ejections(&orbits, radius_km, up.z.asin().to_degrees())).collect()
    }

    fn error_m_s((kick, found): &(Vec3, Ejection)) -> f64 {
        (Vec3::new(found.along_track_m_s, found.radial_m_s, found.cross_track_m_s) - kick).norm()
    }

    fn parent(a_km: f64, e: f64, i_deg: f64, argp_deg: f64) -> Keplerian {
        Keplerian { a_km, e, i_deg, raan_deg: 250.0, argp_deg, mean_anomaly_deg: 30.0 }
    }

    #[test]
    fn known_kicks_are_found_again_from_the_orbits_alone() {
        let parents = [
            parent(7200.0, 0.002, 98.0, 40.0),
            parent(26_000.0, 0.6, 12.0, 200.0),
            parent(8000.0, 0.0, 65.0, 60.0),
        ];
        for (parent, is_placed) in parents.into_iter().flat_map(|parent| [(parent, true), (parent, false)]) {
            for pair in recovered(parent, 0.0, is_placed) {
                assert!(error_m_s(&pair) < 1.0 && pair.1.miss_km < 2.0, "{parent:?}, {is_placed}: {pair:?}");
            }
        }
    }

    /// Ten degrees of the node would pass for 1,200 m/s.
    #[test]
    fn errors_of_the_nodes_do_not_pass_for_kicks() {
        let found = recovered(parent(7200.0, 0.002, 98.0, 40.0), 10.0, true);
        assert!(found.iter().all(|pair| error_m_s(pair) < 15.0 && !pair.1.is_lower_bound), "{found:?}");
        let at_the_apex = recovered(parent(7200.0, 0.0, 98.0, 60.0), 10.0, true);
        let is_bounded = |(kick, found): &(Vec3, Ejection)| found.cross_track_m_s.abs() < kick.z.abs() + 1.0;
        assert!(at_the_apex.iter().all(|pair| pair.1.is_lower_bound && is_bounded(pair)), "{at_the_apex:?}");
    }
}
