//! The velocities with which fragments left a break-up, from their orbits at that moment.

use crate::orbit::constants::MU_EARTH_KM3_S2;
use crate::orbit::{Keplerian, Vec3};
use crate::stats::{evenly_spaced, median};
use std::f64::consts::TAU;

/// The point is sought at this many longitudes, and then at as many again about the best.
const LONGITUDES: u32 = 360;
/// Enough orbits for a steady median.
const SAMPLE: usize = 300;

/// A fragment's velocity less the cloud's median one, in the frame of the cloud's median orbit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ejection {
    /// Horizontal, in the direction of flight.
    pub along_track_m_s: f64,
    /// Upwards.
    pub radial_m_s: f64,
    /// Along the angular momentum.
    pub cross_track_m_s: f64,
    /// How far the orbit passes from the point. The larger, the less the velocity can be trusted.
    pub miss_km: f64,
}

impl Ejection {
    pub fn speed_m_s(&self) -> f64 {
        Vec3::new(self.along_track_m_s, self.radial_m_s, self.cross_track_m_s).norm()
    }
}

/// An orbit's velocity in m/s where it passes a point, v = √(μ/p) n × (r̂ + e), and its miss in km.
fn passage(orbit: &Keplerian, point_km: &Vec3) -> (Vec3, f64) {
    let ([perigee, _, normal], p_km) = (orbit.axes(), orbit.a_km * (1.0 - orbit.e * orbit.e));
    let (off_plane_km, e) = (point_km.dot(&normal), perigee * orbit.e);
    let up = (point_km - normal * off_plane_km).try_normalize(0.0).unwrap_or(perigee);
    let velocity_m_s = normal.cross(&(up + e)) * 1e3 * (MU_EARTH_KM3_S2 / p_km).sqrt();
    (velocity_m_s, off_plane_km.hypot(p_km / (1.0 + e.dot(&up)) - point_km.norm()))
}

/// The point of this radius and latitude that the orbits miss by least.
fn common_point(orbits: &[Keplerian], radius_km: f64, latitude_deg: f64) -> Vec3 {
    let (sample, (sin, cos)) = (evenly_spaced(orbits, SAMPLE), latitude_deg.to_radians().sin_cos());
    let point = |rad: f64| Vec3::new(cos * rad.cos(), cos * rad.sin(), sin) * radius_km;
    let miss_km = |rad: f64| {
        median(&mut sample.iter().map(|orbit| passage(orbit, &point(rad)).1).collect::<Vec<_>>())
            .unwrap_or(0.0)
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
        let velocities: Vec<_> = orbits.iter().map(|orbit| passage(orbit, &point_km).0).collect();
        let velocity_m_s =
            Vec3::from([Vec3::x(), Vec3::y(), Vec3::z()].map(|axis| median_along(&velocities, &axis)));
        Self { point_km, velocity_m_s }
    }
}

fn median_along(velocities: &[Vec3], axis: &Vec3) -> f64 {
    median(&mut velocities.iter().map(|velocity| velocity.dot(axis)).collect::<Vec<_>>()).unwrap_or(0.0)
}

/// One for each orbit, which must be those at a break-up at this distance from the Earth's centre and latitude.
pub fn ejections(orbits: &[Keplerian], radius_km: f64, latitude_deg: f64) -> Vec<Ejection> {
    let Origin { point_km, velocity_m_s } = Origin::of(orbits, radius_km, latitude_deg);
    let (velocities, misses_km): (Vec<_>, Vec<_>) =
        orbits.iter().map(|orbit| passage(orbit, &point_km)).unzip();
    let up = point_km.normalize();
    let across = up.cross(&velocity_m_s).normalize();
    let axes = [across.cross(&up), up, across].map(|axis| (axis, median_along(&velocities, &axis)));
    let ejection = |(velocity, miss_km): (&Vec3, f64)| {
        let [along_track_m_s, radial_m_s, cross_track_m_s] =
            axes.map(|(axis, own)| velocity.dot(&axis) - own);
        Ejection { along_track_m_s, radial_m_s, cross_track_m_s, miss_km }
    };
    velocities.iter().zip(misses_km).map(ejection).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_kicks_are_found_again_from_the_orbits_alone() {
        for (a_km, e, i_deg, argp_deg) in
            [(7200.0, 0.002, 98.0, 40.0), (26_000.0, 0.6, 12.0, 200.0), (8000.0, 0.0, 65.0, 60.0)]
        {
            let parent = Keplerian { a_km, e, i_deg, raan_deg: 250.0, argp_deg, mean_anomaly_deg: 30.0 };
            let state = parent.cartesian();
            let (up, across) = (state.position_km.normalize(), parent.axes()[2]);
            let kicks: Vec<[f64; 3]> =
                (0..125).map(|n| [n % 5, n / 5 % 5, n / 25].map(|k| 40.0 * f64::from(k - 2))).collect();
            let kicked = |&[along, radial, cross]: &[f64; 3]| {
                let mut state = state;
                state.velocity_km_s += (across.cross(&up) * along + up * radial + across * cross) / 1e3;
                state.keplerian().unwrap()
            };
            let orbits: Vec<_> = kicks.iter().map(kicked).collect();
            let found = ejections(&orbits, state.position_km.norm(), up.z.asin().to_degrees());
            for (kick, found) in kicks.into_iter().zip(found) {
                let error = Vec3::new(found.along_track_m_s, found.radial_m_s, found.cross_track_m_s)
                    - Vec3::from(kick);
                assert!(error.norm() < 1.0 && found.miss_km < 2.0, "{a_km} km: {kick:?} became {found:?}");
            }
        }
    }
}
