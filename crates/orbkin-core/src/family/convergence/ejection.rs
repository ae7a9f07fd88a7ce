//! How fast the fragments left the break-up.

use super::common_point::{CommonPoint, passage, velocity_m_s};
use super::likelihood::DRAG_ERROR;
use crate::breakup::{Ejection, ejections_at};
use crate::dynamics::Track;
use crate::orbit::Vec3;
use crate::orbit::constants::MU_EARTH_KM3_S2;
use crate::stats::{median, quantile};

/// A fragment that drag has lowered by less than this still shows its ejection velocity.
const UNDISTURBED_KM: f64 = 5.0;
/// The median and the 90th percentile of a speed over those of its along-track part, for velocities that are
/// isotropic and log-normal with the 0.4 decades of the NASA break-up model.
const PER_ALONG_TRACK: [f64; 2] = [2.38, 1.84];
/// No break-up is so lopsided that its median speed is this many times what its along-track part implies.
const MOST_LOPSIDED: f64 = 2.5;
/// What a TLE's noise adds to a speed.
const NOISE_M_S: f64 = 3.0;

/// Of the half of the fragments that drag has moved least, for whose sake the point was placed.
pub struct EjectionSpeeds {
    /// The median, in the plane of the tracks.
    pub velocity_m_s: Vec3,
    /// The median distance at which the orbits pass the point.
    pub miss_km: f64,
    /// The median and the 90th percentile of the speeds relative to that velocity.
    pub measured_m_s: [f64; 2],
    /// The same from the along-track parts alone, which need no rewound angle.
    pub implied_m_s: [f64; 2],
    /// The same as `orbkin ejections` finds them, and of every fragment whose drag cannot hide such a speed. The half
    /// alone would give too little: its fragments are the heavy ones, and those that were thrown upwards.
    pub reported_m_s: [f64; 2],
}

impl EjectionSpeeds {
    pub fn at(point: &CommonPoint, tracks: &[&Track]) -> Option<Self> {
        let orbits: Vec<_> =
            tracks.iter().filter_map(|track| Some(track.at(point.days)?.dragged(point.drag_scale))).collect();
        let usual_rise_km = median(&mut orbits.iter().map(|orbit| orbit.drift.a_km).collect::<Vec<_>>())?;
        let (mut misses_km, mut velocities, mut speeds_m_s) = (Vec::new(), Vec::new(), Vec::new());
        for orbit in orbits.iter().filter(|orbit| orbit.drift.a_km <= usual_rise_km.max(UNDISTURBED_KM)) {
            velocities.push(velocity_m_s(orbit, &point.position_km));
            misses_km.push(passage(orbit, &point.position_km).1.norm());
            // Vis-viva.
            speeds_m_s.push(
                1e3 * (MU_EARTH_KM3_S2 * (2.0 / point.position_km.norm() - 1.0 / orbit.a_km)).max(0.0).sqrt(),
            );
        }
        let middle = Vec3::from_fn(|axis, _| {
            median(&mut velocities.iter().map(|v| v[axis]).collect::<Vec<_>>()).unwrap_or(0.0)
        });
        let usual_m_s = median(&mut speeds_m_s)?;
        let percentiles = |mut speeds: Vec<f64>| Some([median(&mut speeds)?, quantile(&mut speeds, 0.9)?]);
        let along_track = percentiles(speeds_m_s.iter().map(|speed| (speed - usual_m_s).abs()).collect())?;
        let [typical, fast] = [0, 1].map(|n| PER_ALONG_TRACK[n] * along_track[n]);
        let measured_m_s = percentiles(velocities.iter().map(|v| (v - middle).norm()).collect())?;
        // A kick Δv along the track changes a by 2aΔv/v.
        let kicked_km = 2.0 * point.position_km.norm() * measured_m_s[0].min(typical) / usual_m_s;
        let most_rise_km = usual_rise_km.max(UNDISTURBED_KM).max(kicked_km / DRAG_ERROR / 2.0);
        let telling = orbits.iter().filter(|orbit| orbit.drift.a_km <= most_rise_km);
        let ejections =
            ejections_at(&telling.map(|orbit| orbit.keplerian()).collect::<Vec<_>>(), &point.position_km);
        Some(Self {
            reported_m_s: percentiles(ejections.iter().map(Ejection::speed_m_s).collect())?,
            velocity_m_s: middle,
            miss_km: median(&mut misses_km)?,
            measured_m_s,
            implied_m_s: [typical, fast.max(typical)],
        })
    }

    /// Whether the planes meet at the point. Planes that errors of rewinding have parted in their nodes all cross 90°
    /// past the node, and there those errors pass for speeds across the track.
    pub fn planes_meet(&self) -> bool {
        self.measured_m_s[0] < MOST_LOPSIDED * self.implied_m_s[0] + NOISE_M_S
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_factors_are_those_of_isotropic_log_normal_velocities() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut speeds: Vec<f64> = (0..100_000)
            .map(|_| 10_f64.powf(0.4 * rng.sample::<f64, _>(rand_distr::StandardNormal)))
            .collect();
        // One component of a random direction is uniform.
        let mut parts: Vec<f64> = speeds.iter().map(|speed| speed * rng.random::<f64>()).collect();
        for (share, factor) in [0.5, 0.9].into_iter().zip(PER_ALONG_TRACK) {
            let drawn = quantile(&mut speeds, share).unwrap() / quantile(&mut parts, share).unwrap();
            assert!((drawn / factor - 1.0).abs() < 0.03, "{drawn}");
        }
    }
}
