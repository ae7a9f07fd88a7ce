//! Orbits' pasts, tabulated so that any date and any share of the drag can be tried at little cost.
//!
//! The secular model is integrated backwards without drag, and drag's drift is kept beside it.

use super::SpaceWeather;
use super::{Force, Forces, Lanes, Observer, SecularRates, State, Strengths, Task, integrate, mean_elements};
use crate::dynamics::drag::past_drift::{Decay, Drift};
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::orbit::{ElementSet, Keplerian, Kind, Vec3, VectorElements, cis, wrap_rad};
use crate::progress::{Cancelled, Progress};
use fearless_simd::prelude::*;
use nalgebra::{Complex, Rotation3};
use rayon::prelude::*;

/// Far looser than a forecast's. Families and dates are no better with a thirtieth of it.
const TOLERANCE: f64 = 0.03;
/// The samples of a track. They crowd towards its start, where more is known.
const SAMPLES: usize = 96;
/// SGP4 takes the Sun's half-year terms out of sets with longer periods than this, and leaves them in the rest.
const DEEP_SPACE_PERIOD_MIN: f64 = 225.0;
/// Orbits integrated at once, which bounds the memory for their raw states.
const GROUP: usize = 1024;
/// Columns of a sample.
const NODE: usize = 1;
const NODE_DRIFT: usize = 6;
const DAYS_BACK: usize = 10;

/// An orbit at a past date. Its angles refer to the plane of its track.
#[derive(Debug, Clone, Copy)]
pub struct RewoundOrbit {
    pub i_rad: f64,
    /// Not wrapped.
    pub node_rad: f64,
    /// The mean argument of latitude; not wrapped.
    pub phase_rad: f64,
    pub a_km: f64,
    /// The eccentricity less J3's forced part, is `free_e` turned by `perigee_rad` from the node.
    free_e: Complex<f64>,
    pub perigee_rad: f64,
    frozen_e: f64,
    /// For the whole of the measured drag; none of it is in the fields above until [`RewoundOrbit::dragged`].
    pub drift: Drift,
}

impl RewoundOrbit {
    /// With `scale` more of the measured drag.
    #[inline]
    pub fn dragged(mut self, scale: f64) -> Self {
        self.i_rad += scale * self.drift.i_rad;
        self.a_km += scale * self.drift.a_km;
        self.node_rad += scale * self.drift.node_rad;
        self.perigee_rad += scale * self.drift.perigee_rad;
        self.phase_rad += scale * self.drift.phase_rad;
        if self.drift.e != 0.0 {
            self.free_e *= (1.0 + scale * self.drift.e / (self.free_e.norm_sqr().sqrt() + 1e-6)).max(0.0);
        }
        self
    }

    /// e cos ω + i e sin ω
    pub fn eccentricity(&self) -> Complex<f64> {
        self.free_e * cis(self.perigee_rad) + Complex::new(0.0, self.frozen_e)
    }

    /// Unit vectors towards the node, 90° past it, and along the normal.
    pub fn axes(&self) -> [Vec3; 3] {
        let (Complex { re: cos_i, im: sin_i }, Complex { re: cos, im: sin }) =
            (cis(self.i_rad), cis(self.node_rad));
        [
            Vec3::new(cos, sin, 0.0),
            Vec3::new(-sin * cos_i, cos * cos_i, sin_i),
            Vec3::new(sin * sin_i, -cos * sin_i, cos_i),
        ]
    }

    pub fn keplerian(&self) -> Keplerian {
        let (e, argp_rad) = self.eccentricity().to_polar();
        let degrees = |rad: f64| rad.to_degrees().rem_euclid(360.0);
        Keplerian {
            a_km: self.a_km,
            e: e.min(0.999),
            i_deg: self.i_rad.to_degrees(),
            raan_deg: degrees(self.node_rad),
            argp_deg: degrees(argp_rad),
            mean_anomaly_deg: degrees(self.phase_rad - argp_rad),
        }
    }
}

/// One orbit's past.
#[derive(Debug, Clone, Default)]
pub struct Track {
    /// Since J2000.
    pub start_days: f64,
    pub a_km: f64,
    pub decay: Decay,
    frozen_e: f64,
    start_phase_rad: f64,
    pub node_rad_day: f64,
    pub perigee_rad_day: f64,
    pub phase_rad_day: f64,
    /// Sample k is near k² times the inverse of this, in days back.
    squares_per_day: f32,
    /// Copied from the first and the last sample, which are seldom in the cache.
    start_node_rad: f32,
    span_days: f32,
    /// i; the node and the free eccentricity less their steady turning; the drift; and the days back.
    samples: Vec<[f32; 11]>,
}

impl Track {
    /// The earliest date of the track, since J2000.
    pub fn end_days(&self) -> f64 {
        self.start_days - f64::from(self.span_days)
    }

    /// The first sample that is at least this far back, other than the start.
    #[inline(always)]
    fn sample_after(&self, back: f32) -> Option<usize> {
        if back > self.span_days {
            return None;
        }
        let mut after =
            ((back * self.squares_per_day).sqrt() as u32 as usize + 1).min(self.samples.len().max(2) - 1);
        while self.samples.get(after)?[DAYS_BACK] < back {
            after += 1;
        }
        while self.samples[after - 1][DAYS_BACK] > back {
            after -= 1;
        }
        Some(after)
    }

    /// The samples, interpolated.
    #[inline(always)]
    fn columns(&self, days: f64) -> Option<[f64; DAYS_BACK]> {
        let back = (self.start_days - days).max(0.0) as f32;
        let after = self.sample_after(back)?;
        let (older, newer) = (&self.samples[after], &self.samples[after - 1]);
        let share = (back - newer[DAYS_BACK]) / (older[DAYS_BACK] - newer[DAYS_BACK]);
        Some(std::array::from_fn(|n| f64::from(newer[n] + share * (older[n] - newer[n]))))
    }

    /// The node and its drift alone, as in [`Self::at`], on dates that run backwards, as far as the track does.
    #[inline(always)]
    pub fn nodes_at(&self, dates: &[f64], mut each: impl FnMut(usize, f64, f32)) {
        let back = |days: f64| (self.start_days - days).max(0.0) as f32;
        let Some(first) = dates.first().and_then(|&days| self.sample_after(back(days))) else { return };
        let mut n = 0;
        for pair in self.samples[first - 1..].windows(2) {
            let (newer, older) = (&pair[0], &pair[1]);
            let per_day = (older[DAYS_BACK] - newer[DAYS_BACK]).recip();
            let [node_day, drift_day] =
                [NODE, NODE_DRIFT].map(|column| (older[column] - newer[column]) * per_day);
            while back(dates[n]) <= older[DAYS_BACK] {
                let beyond = back(dates[n]) - newer[DAYS_BACK];
                let steady_rad = self.node_rad_day * (dates[n] - self.start_days);
                each(
                    n,
                    f64::from(newer[NODE] + node_day * beyond) + steady_rad,
                    newer[NODE_DRIFT] + drift_day * beyond,
                );
                n += 1;
                if n == dates.len() {
                    return;
                }
            }
        }
    }

    /// `None` before the track's end. After its start, the orbit turns at its steady rates.
    #[inline(always)]
    pub fn at(&self, days: f64) -> Option<RewoundOrbit> {
        let since = days - self.start_days;
        let [i_rad, node, re, im, a_km, e, node_rad, perigee_rad, phase_rad, tilt_rad] =
            self.columns(days)?;
        let node_excess_rad = node - f64::from(self.start_node_rad);
        // Near enough to cos i for a correction, and much cheaper.
        let x = std::f64::consts::FRAC_PI_2 - i_rad;
        let cos_i = x * (1.0 - x * x * (1.0 / 6.0 - x * x * (1.0 / 120.0 - x * x * (1.0 / 5040.0))));
        Some(RewoundOrbit {
            i_rad,
            node_rad: node + self.node_rad_day * since,
            phase_rad: self.start_phase_rad + self.phase_rad_day * since - cos_i * node_excess_rad,
            a_km: self.a_km,
            free_e: Complex::new(re, im),
            perigee_rad: self.perigee_rad_day * since,
            frozen_e: self.frozen_e,
            drift: Drift { a_km, e, i_rad: tilt_rad, node_rad, perigee_rad, phase_rad },
        })
    }
}

/// The lean to the equator of an orbit's Laplace plane, about which its node turns evenly.
pub fn laplace_lean_rad(orbit: &Keplerian) -> f64 {
    let pole = Strengths::new(Forces::PAPER, orbit.a_km, 0.0).laplace_pole((1.0 - orbit.e.powi(2)).sqrt());
    (-pole.y).atan2(pole.z)
}

/// Rewinds each set, with its decay, to its own date in days since J2000. The angles refer to the plane that
/// `to_equator` turns into the equator.
pub fn tracks(
    orbits: &[((ElementSet, Decay), f64)],
    weather: &SpaceWeather,
    to_equator: Rotation3<f64>,
    progress: &Progress,
) -> Result<Vec<Track>, Cancelled> {
    let mut tracks = vec![Track::default(); orbits.len()];
    let keeps_seasons =
        |set: &ElementSet| set.kind == Kind::Sgp4 && set.elements.period_min() < DEEP_SPACE_PERIOD_MIN;
    for (seasons, forces) in [
        (true, Forces::default().with(Force::Seasons).without(Force::Hexadecapole)),
        (false, Forces::default()),
    ] {
        let chosen: Vec<usize> =
            (0..orbits.len()).filter(|&n| keeps_seasons(&orbits[n].0.0) == seasons).collect();
        for group in chosen.chunks(GROUP) {
            let plans: Vec<Plan> =
                group.par_iter().map(|&n| Plan::new(&orbits[n].0, weather, forces, orbits[n].1)).collect();
            let tasks = plans.iter().map(|plan| plan.task).collect();
            let outcomes = integrate::<Recorder>(tasks, forces, TOLERANCE, progress, false)?;
            let built = plans
                .par_iter()
                .zip(outcomes)
                .map(|(plan, outcome)| plan.track(&outcome.observed, &to_equator));
            group.iter().zip(built.collect::<Vec<_>>()).for_each(|(&n, track)| tracks[n] = track);
        }
    }
    Ok(tracks)
}

/// The same to one date, in the first orbit's Laplace plane.
#[cfg(test)]
pub fn tracks_to(orbits: &[(ElementSet, Decay)], oldest_days: f64) -> Vec<Track> {
    let plane = Rotation3::from_axis_angle(&Vec3::x_axis(), laplace_lean_rad(&orbits[0].0.elements));
    let orbits: Vec<_> = orbits.iter().map(|&orbit| (orbit, oldest_days)).collect();
    tracks(&orbits, SpaceWeather::built_in(), plane, &Progress::default()).unwrap()
}

/// What is known of a track before its integration.
struct Plan {
    mean: Keplerian,
    decay: Decay,
    task: Task,
    drift: Vec<(f64, Drift)>,
}

impl Plan {
    fn new(
        (set, decay): &(ElementSet, Decay),
        weather: &SpaceWeather,
        forces: Forces,
        oldest_days: f64,
    ) -> Self {
        let (mean, start_days) = (mean_elements(set), set.epoch.days());
        let wanted_days = (start_days - oldest_days).max(0.0) + 1.0;
        let drift = decay.rewind_in(&mean, start_days, wanted_days, weather);
        let e_limit =
            (1.0 - 0.9 * EARTH_RADIUS_KM / mean.a_km).min(super::FARTHEST_APOGEE_KM / mean.a_km - 1.0);
        let task = Task {
            start: mean.vectors(),
            start_days,
            span_days: if mean.e < e_limit {
                -drift.last().map_or(0.0, |&(back, _)| back.min(wanted_days))
            } else {
                0.0
            },
            strengths: Strengths::new(
                forces,
                mean.a_km,
                set.area_to_mass_m2_kg.unwrap_or(decay.area_to_mass_m2_kg()),
            ),
            e_limit,
            steps: 0,
        };
        let steps = task.with_steps_for(forces, TOLERANCE).steps.max(4 * SAMPLES);
        // Tracks come in small groups, so only two numbers of steps to the octave let their batches fill.
        let steps = steps.next_multiple_of(1 << (steps.ilog2() - 1));
        Self { mean, decay: *decay, task: Task { steps, ..task }, drift }
    }

    fn track(&self, states: &[(f64, VectorElements)], to_equator: &Rotation3<f64>) -> Track {
        let (Task { start, start_days, strengths, .. }, mean) = (self.task, &self.mean);
        if self.task.span_days == 0.0 {
            return Track { start_days, ..Track::default() };
        }
        // The node's direction and the direction 90° past it, and i.
        let in_plane = |j: &Vec3| {
            let normal = to_equator.inverse_transform_vector(j).normalize();
            let node = Vec3::new(-normal.y, normal.x, 0.0).try_normalize(1e-300).unwrap_or_else(Vec3::x);
            (node, normal.cross(&node), normal.z.clamp(-1.0, 1.0).acos())
        };
        let from_node = |v: &Vec3, node: &Vec3, past: &Vec3| {
            let v = to_equator.inverse_transform_vector(v);
            Complex::new(v.dot(node), v.dot(past))
        };
        let (node, past, i_rad) = in_plane(&start.j);
        let rates = SecularRates::new(&strengths, mean.e, i_rad.cos());
        let mut track = Track {
            start_days,
            a_km: mean.a_km,
            decay: self.decay,
            frozen_e: strengths.frozen_eccentricity(start.j.norm()) * i_rad.sin(),
            start_phase_rad: from_node(&mean.axes()[0], &node, &past).arg()
                + mean.mean_anomaly_deg.to_radians(),
            node_rad_day: rates.node,
            perigee_rad_day: rates.perigee,
            phase_rad_day: mean.mean_motion_rad_day() + rates.anomaly + rates.perigee,
            squares_per_day: ((SAMPLES * SAMPLES) as f64 / -self.task.span_days) as f32,
            start_node_rad: node.y.atan2(node.x) as f32,
            span_days: states.last().map_or(0.0, |(days, _)| -days as f32),
            samples: Vec::with_capacity(states.len() + 1),
        };
        let (mut node_rad, mut segment) = (0.0, 1);
        for (days, orbit) in [(0.0, start)].iter().chain(states) {
            let (node, past, i_rad) = in_plane(&orbit.j);
            node_rad += wrap_rad(node.y.atan2(node.x) - rates.node * days - node_rad);
            let free = (from_node(&orbit.e, &node, &past) - Complex::new(0.0, track.frozen_e))
                * Complex::cis(-rates.perigee * days);
            while segment + 1 < self.drift.len() && self.drift[segment].0 < -days {
                segment += 1;
            }
            let [(from, newer), (to, older)] = [self.drift[segment - 1], self.drift[segment]];
            let between = |value: fn(&Drift) -> f64| {
                value(&newer) + (-days - from) / (to - from) * (value(&older) - value(&newer))
            };
            let (a_km, e) = (between(|d| d.a_km), between(|d| d.e));
            let angles = [
                between(|d| d.node_rad),
                between(|d| d.perigee_rad),
                between(|d| d.phase_rad),
                between(|d| d.i_rad),
            ];
            track.samples.push(
                [
                    i_rad, node_rad, free.re, free.im, a_km, e, angles[0], angles[1], angles[2], angles[3],
                    -days,
                ]
                .map(|x| x as f32),
            );
        }
        track
    }
}

/// Keeps the state at chosen steps.
struct Recorder {
    kept: Vec<bool>,
}

impl Observer for Recorder {
    type Sums<S: Simd> = Vec<(usize, State<S>)>;
    type Output = Vec<(f64, VectorElements)>;

    fn new(steps: usize) -> Self {
        let (mut kept, mut step) = (vec![false; steps + 1], 0);
        for k in 1..=SAMPLES {
            step = (steps * k * k / (SAMPLES * SAMPLES)).max(step + 1);
            kept[step] = true;
        }
        Self { kept }
    }

    fn begin<S: Simd>(_: S, _: &[Task]) -> Self::Sums<S> {
        Vec::with_capacity(SAMPLES)
    }

    #[inline(always)]
    fn observe<S: Simd>(&self, states: &mut Self::Sums<S>, step: usize, state: &State<S>, _: &State<S>) {
        if self.kept[step] {
            states.push((step, *state));
        }
    }

    fn finish<S: Simd>(states: &Self::Sums<S>, lane: usize, task: &Task) -> Self::Output {
        let vector = |components: &[Lanes<S>]| Vec3::from_fn(|c, _| components[c][lane]);
        let sample = |(step, state): &(usize, State<S>)| {
            (
                *step as f64 * task.step_days(),
                VectorElements { j: vector(&state[..3]), e: vector(&state[3..]) },
            )
        };
        states.iter().map(sample).collect()
    }
}
