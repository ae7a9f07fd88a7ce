//! One orbit's integration, made leg by leg so that it can stop as soon as it is long enough.

use super::averages::{LEG_STEPS, Leg, Recorder};
use crate::dynamics::{
    FARTHEST_APOGEE_KM, Force, Forces, Lanes, Observer, Outcome, SecularRates, State, Strengths, Task,
    integrate, mean_elements,
};
use crate::orbit::constants::*;
use crate::orbit::{ElementSet, Keplerian, Vec3, VectorElements};
use crate::progress::{Cancelled, Progress};
use fearless_simd::prelude::*;
use nalgebra::Rotation3;
use std::ops::Range;

/// The largest turns in one step, in radians. The integrator's stability bounds that of the orbit's own
/// motion, and only its accuracy that of the Moon's node or the Sun.
const OWN_TURN: f64 = 0.175;
const FORCED_TURN: f64 = 0.4;
/// The error allowed in one leg. Most of it is one of phase, which does not reach an average.
const LEG_TOLERANCE: f64 = 1e-5;
/// The averages go on below the surface, so that an orbit which will re-enter still gets steady values.
pub const DEEPEST_PERIGEE_KM: f64 = 0.6 * EARTH_RADIUS_KM;
/// The steps from one sample to the next, in which no slow angle makes half a turn.
const SAMPLE_STEPS: usize = 4;
const LEG_SAMPLES: usize = LEG_STEPS / SAMPLE_STEPS;

/// The orbit some days after a path's start, referred to its Laplace plane.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub days: f64,
    pub elements: Keplerian,
}

/// Keeps the states along a leg.
struct Sampler;

impl Observer for Sampler {
    type Sums<S: Simd> = [State<S>; LEG_SAMPLES];
    type Output = Vec<VectorElements>;

    fn new(_: usize) -> Self {
        Self
    }

    #[inline(always)]
    fn begin<S: Simd>(simd: S, _: &[Task]) -> Self::Sums<S> {
        [[Lanes::<S>::splat(simd, 0.0); 6]; LEG_SAMPLES]
    }

    #[inline(always)]
    fn observe<S: Simd>(&self, states: &mut Self::Sums<S>, step: usize, state: &State<S>, _: &State<S>) {
        if step.is_multiple_of(SAMPLE_STEPS) {
            states[step / SAMPLE_STEPS - 1] = *state;
        }
    }

    fn finish<S: Simd>(states: &Self::Sums<S>, lane: usize, _: &Task) -> Vec<VectorElements> {
        let vector = |state: &State<S>, first: usize| Vec3::from_fn(|c, _| state[first + c][lane]);
        states.iter().map(|state| VectorElements { j: vector(state, 0), e: vector(state, 3) }).collect()
    }
}

pub struct Path {
    pub legs: Vec<Leg>,
    /// What was integrated for each.
    tasks: Vec<Task>,
    /// The next leg.
    pub task: Task,
    /// How many more legs may be tried; none once the path is over.
    pub allowance: usize,
    /// Whether the orbit leaves the model's range after the next leg.
    pub is_ending: bool,
    /// Since J2000. No leg goes past it. It may be in the past, or infinite.
    goal_days: f64,
}

/// The first leg into the future.
pub fn first_leg(set: &ElementSet, forces: Forces) -> Task {
    let mean = mean_elements(set);
    let task = Task {
        start: mean.vectors(),
        start_days: set.epoch.days(),
        span_days: 0.0,
        strengths: Strengths::new(forces, mean.a_km, set.area_to_mass_m2_kg.unwrap_or(0.0)),
        e_limit: (1.0 - DEEPEST_PERIGEE_KM / mean.a_km).min(FARTHEST_APOGEE_KM / mean.a_km - 1.0),
        steps: LEG_STEPS,
    };
    Task { span_days: longest_leg_days(&task, forces), ..task }
}

/// Adds legs to every path until it is over, or `is_long_enough` says so of its number and its legs.
pub fn extend(
    paths: &mut [Path],
    forces: Forces,
    progress: &Progress,
    mut is_long_enough: impl FnMut(usize, &[Leg]) -> bool,
) -> Result<(), Cancelled> {
    let mut active: Vec<_> = paths.iter_mut().enumerate().filter(|(_, path)| path.allowance > 0).collect();
    while !active.is_empty() {
        // The paths adapt their own steps, so the integrator is asked for no tolerance.
        let tasks = active.iter().map(|(_, path)| path.task).collect();
        let outcomes = integrate::<Recorder>(tasks, forces, f64::INFINITY, progress, false)?;
        for ((n, path), outcome) in active.iter_mut().zip(&outcomes) {
            let is_kept = path.take(outcome, forces);
            let is_over = is_kept && (path.is_ending || path.has_arrived() || is_long_enough(*n, &path.legs));
            path.allowance = if is_over { 0 } else { path.allowance.saturating_sub(1) };
        }
        active.retain(|(_, path)| path.allowance > 0);
    }
    Ok(())
}

/// Refers elements to the Laplace plane of the task's start, about which the node turns.
pub fn about_laplace_plane(task: &Task, a_km: f64) -> impl Fn(VectorElements) -> Keplerian + use<> {
    let turn = Rotation3::new(Vec3::x() * task.strengths.laplace_pole(task.start.j.norm()).y.asin());
    move |VectorElements { j, e }| VectorElements { j: turn * j, e: turn * e }.keplerian(a_km, 0.0)
}

pub fn own_rates(task: &Task) -> SecularRates {
    SecularRates::new(&task.strengths, task.start.e.norm(), task.start.j.z / task.start.j.norm())
}

/// Then there is no perigee to follow.
pub fn stays_circular(task: &Task) -> bool {
    task.start.e.norm_squared() == 0.0 && task.strengths.j3 == 0.0 && task.strengths.radiation == 0.0
}

/// The longest leg from the task's start that is stable, and follows the Moon's node and the Sun.
pub fn longest_leg_days(task: &Task, forces: Forces) -> f64 {
    let (k, cos_i) = (&task.strengths, task.start.j.z / task.start.j.norm());
    let rates = own_rates(task);
    let turn = if stays_circular(task) { rates.node.abs() } else { rates.fastest_turn_rad_day(cos_i) };
    let own = turn + 12.0 * (k.moon + k.sun);
    let forcing_deg_day = match (forces.has(Force::Seasons), k.radiation != 0.0) {
        (true, _) => 2.0 * SUN_RATE_DEG_DAY,
        (_, true) => SUN_RATE_DEG_DAY,
        _ => MOON_NODE_RATE_DEG_DAY.abs(),
    };
    LEG_STEPS as f64 * (OWN_TURN / own).min(FORCED_TURN / forcing_deg_day.to_radians())
}

/// The eccentricity vector turns fastest, so its length drifts most. Unless it is small, j gives it better.
fn mended(VectorElements { j, e }: VectorElements) -> VectorElements {
    let factor = if e.norm() > 0.1 { ((1.0 - j.norm_squared()) / e.norm_squared()).sqrt() } else { 1.0 };
    VectorElements { j, e: e * factor }
}

impl Path {
    pub fn new(first: Task, goal_days: f64, allowance: usize) -> Self {
        let mut path =
            Self { legs: Vec::new(), tasks: Vec::new(), task: first, allowance, is_ending: false, goal_days };
        path.plan(first.span_days.abs());
        if path.has_arrived() || first.start.e.norm() >= first.e_limit {
            path.allowance = 0;
        }
        path
    }

    /// To within rounding.
    pub fn has_arrived(&self) -> bool {
        (self.goal_days - self.task.start_days).abs() < 1e-3
    }

    /// The leg in which the eccentricity first passes `e_limit`, or else the next, to be stopped there.
    pub fn leg_to(&self, e_limit: f64) -> Task {
        let passing = self.legs.iter().position(|leg| leg.largest_e > e_limit);
        Task { e_limit, ..passing.map_or(self.task, |n| self.tasks[n]) }
    }

    /// Integrates these legs again, side by side.
    pub fn samples(
        &self,
        legs: Range<usize>,
        a_km: f64,
        forces: Forces,
        progress: &Progress,
    ) -> Result<Vec<Sample>, Cancelled> {
        let Some(first) = self.tasks.first() else { return Ok(Vec::new()) };
        let referred = &about_laplace_plane(first, a_km);
        let tasks = &self.tasks[legs];
        let outcomes = integrate::<Sampler>(tasks.to_vec(), forces, f64::INFINITY, progress, false)?;
        let along = |(task, outcome): (&Task, Outcome<Vec<VectorElements>>)| {
            let (start_days, days) =
                (task.start_days - first.start_days, task.span_days / LEG_SAMPLES as f64);
            (1..).zip(outcome.observed).map(move |(n, vectors)| Sample {
                days: start_days + f64::from(n) * days,
                elements: referred(vectors),
            })
        };
        Ok(tasks.iter().zip(outcomes).flat_map(along).collect())
    }

    fn plan(&mut self, days: f64) {
        self.task.span_days = (self.goal_days - self.task.start_days).clamp(-days, days);
    }

    /// Keeps a leg or rejects it, says which, and plans the next.
    fn take(&mut self, outcome: &Outcome<Leg>, forces: Forces) -> bool {
        // The error goes as the tenth power of the leg's length. `max` turns an unstable leg's NaN into the least.
        let room = (LEG_TOLERANCE / outcome.error).powf(0.1).max(0.5);
        let days = self.task.span_days.abs();
        let safe_days = 0.8 * room * days;
        match outcome.stopped_after_days {
            _ if room < 1.0 => self.plan(safe_days),
            Some(days) => {
                (self.task.span_days, self.is_ending) = (0.9 * days, true);
                if days.abs() < 1.0 {
                    self.allowance = 0;
                }
            }
            None => {
                self.legs.push(outcome.observed);
                self.tasks.push(self.task);
                self.task.start = mended(outcome.end);
                self.task.start_days += self.task.span_days;
                self.plan(if room > 1.4 {
                    safe_days.min(longest_leg_days(&self.task, forces))
                } else {
                    days
                });
                return true;
            }
        }
        false
    }
}
