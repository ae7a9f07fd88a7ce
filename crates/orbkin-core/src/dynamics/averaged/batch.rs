//! Integrates many orbits in SIMD batches across threads.
//!
//! Each orbit takes a number of equal steps that depends on that orbit alone, and orbits with the same number
//! share a batch. So a result depends neither on the other orbits nor on the number of threads. An orbit
//! whose error estimate is too large is integrated again with more steps.

use super::adams::{HISTORY, REACH, WEIGHTS};
use super::kernel::{Lanes, Model, State, dot, inverse_j, inverse_j_near};
use crate::dynamics::{Force, Forces, SecularRates, Strengths};
use crate::orbit::constants::{MOON_NODE_RATE_DEG_DAY, SUN_RATE_DEG_DAY};
use crate::orbit::{Vec3, VectorElements};
use crate::progress::{Cancelled, Progress};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

/// Vectors that step in turn, so that one's arithmetic fills the other's waits.
const INTERLEAVED: usize = 2;
/// Orbits handed to a thread at a time; a multiple of every batch size.
const CHUNK: usize = 32;
/// The method is stable while an orbit's own turn in one step is under 0.185 radians, by its root locus.
const STABLE_TURN: f64 = 0.18;
/// The largest turn in one step of the fastest motion, forcing included.
const LONGEST_TURN: f64 = 0.3;
/// The error of a turn of θ radians a step is about this times θ^order, per radian.
const ERROR_CONSTANT: f64 = 0.006;
/// The local error as a share of the corrector's change, after Milne.
const MILNE_SHARE: f64 = 0.01;
const ORDER: f64 = HISTORY as f64 + 1.0;
const ATTEMPTS: usize = 8;
const START_SWEEPS: usize = 8;

/// One orbit to integrate.
#[derive(Debug, Clone, Copy)]
pub struct Task {
    pub start: VectorElements,
    /// Since J2000.
    pub start_days: f64,
    /// Negative for the past.
    pub span_days: f64,
    pub strengths: Strengths,
    /// The integration stops where the eccentricity passes this.
    pub e_limit: f64,
    pub steps: usize,
}

impl Task {
    pub fn step_days(&self) -> f64 {
        self.span_days / self.steps as f64
    }

    /// The frequency that limits the accuracy, and that which limits the stability: how fast j and e turn.
    fn own_rad_day(&self) -> (f64, f64) {
        let cos_i = self.start.j.z / self.start.j.norm();
        let rates @ SecularRates { node, perigee, .. } =
            SecularRates::new(&self.strengths, self.start.e.norm(), cos_i);
        // The lines in the spectrum of j and e. The error goes as the amplitude times the frequency to the order.
        let (e, sin_i) = (self.start.e.norm() + 0.01, (1.0 - cos_i * cos_i).max(0.01).sqrt());
        let lines = [
            (node, sin_i),
            (perigee, e * sin_i),
            (perigee + node, e * (1.0 + cos_i) / 2.0),
            (perigee - node, e * (1.0 - cos_i) / 2.0),
        ];
        (
            lines
                .iter()
                .map(|(rate, amplitude)| amplitude * rate.powi(HISTORY as i32 + 1))
                .sum::<f64>()
                .powf(1.0 / ORDER),
            rates.fastest_turn_rad_day(cos_i),
        )
    }

    /// The fastest motion to follow, in rad/day. Small forcing counts for less than its frequency.
    fn pace_rad_day(&self, forces: Forces) -> f64 {
        let k = &self.strengths;
        let tides = 10.0 * (k.moon + k.sun);
        let (moon, sun) = (MOON_NODE_RATE_DEG_DAY.abs().to_radians(), SUN_RATE_DEG_DAY.to_radians());
        let yearly = if forces.has(Force::Seasons) {
            1.2
        } else if k.radiation == 0.0 {
            0.0
        } else {
            0.6
        };
        (self.own_rad_day().0 + tides).hypot(moon).max(yearly * sun)
    }

    /// Chooses the number of steps expected to meet `tolerance`.
    pub fn with_steps_for(self, forces: Forces, tolerance: f64) -> Self {
        let turn_rad = self.pace_rad_day(forces) * self.span_days.abs();
        let per_step = (tolerance / (ERROR_CONSTANT * turn_rad)).powf(1.0 / ORDER).min(LONGEST_TURN);
        let stable = self.own_rad_day().1 * self.span_days.abs() / STABLE_TURN;
        Self { steps: rung((turn_rad / per_step).max(stable)), ..self }
    }
}

/// Rounds up to one of eight values an octave, so that batches fill.
fn rung(steps: f64) -> usize {
    let steps = (steps.ceil() as usize).clamp(8, 1 << 30);
    steps.next_multiple_of(1 << (steps.ilog2() - 3))
}

/// Watches every step of a vector of orbits. Implementations must be `#[inline(always)]`.
pub trait Observer: Sync {
    type Sums<S: Simd>;
    type Output: Send + Clone + Default;

    fn new(steps: usize) -> Self;
    fn begin<S: Simd>(simd: S, tasks: &[Task]) -> Self::Sums<S>;
    /// `rates` are per step.
    fn observe<S: Simd>(&self, sums: &mut Self::Sums<S>, step: usize, state: &State<S>, rates: &State<S>);
    fn finish<S: Simd>(sums: &Self::Sums<S>, lane: usize, task: &Task) -> Self::Output;
}

/// Observes nothing.
impl Observer for () {
    type Sums<S: Simd> = ();
    type Output = ();

    fn new(_: usize) {}
    fn begin<S: Simd>(_: S, _: &[Task]) {}
    #[inline(always)]
    fn observe<S: Simd>(&self, (): &mut (), _: usize, _: &State<S>, _: &State<S>) {}
    fn finish<S: Simd>((): &(), _: usize, _: &Task) {}
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Outcome<T> {
    /// The last state within the limit.
    pub end: VectorElements,
    /// The time to that state, where the orbit did not last the span.
    pub stopped_after_days: Option<f64>,
    pub step_days: f64,
    /// The estimated error of `end`.
    pub error: f64,
    /// What the observer saw up to `end`.
    pub observed: T,
}

/// The outcomes, in the order of the tasks. `tolerance` is the error aimed at in j and e over each span.
/// If it is infinite, each task is run once, with the steps that it has.
/// Counts one unit of progress for each task if `counted`.
pub fn integrate<O: Observer>(
    mut tasks: Vec<Task>,
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
    counted: bool,
) -> Result<Vec<Outcome<O::Output>>, Cancelled> {
    let level = Level::new();
    let mut outcomes = vec![Outcome::default(); tasks.len()];
    let mut waiting: Vec<usize> = (0..tasks.len()).collect();
    for attempt in 1..=ATTEMPTS {
        waiting.sort_by_key(|&n| std::cmp::Reverse(tasks[n].steps));
        let groups: Vec<_> = waiting.chunk_by(|&a, &b| tasks[a].steps == tasks[b].steps).collect();
        let is_final = |outcome: &Outcome<O::Output>| {
            outcome.error <= 2.0 * tolerance || tolerance.is_infinite() || attempt == ATTEMPTS
        };
        let run_group = |group: &&[usize]| {
            let observer = O::new(tasks[group[0]].steps);
            let run_chunk = |chunk: &[usize]| {
                let chunk: Vec<Task> = chunk.iter().map(|&n| tasks[n]).collect();
                let results = dispatch!(level, simd => run_chunk(simd, &chunk, forces, &observer, progress))?;
                progress
                    .advance(results.iter().filter(|outcome| counted && is_final(outcome)).count() as u64)?;
                Ok(results)
            };
            group.par_chunks(CHUNK).map(run_chunk).collect::<Result<Vec<_>, Cancelled>>()
        };
        let results =
            groups.par_iter().with_max_len(1).map(run_group).collect::<Result<Vec<_>, Cancelled>>()?;
        for (&n, outcome) in waiting.iter().zip(results.into_iter().flatten().flatten()) {
            outcomes[n] = outcome;
        }
        waiting.retain(|&n| !is_final(&outcomes[n]));
        for &n in &waiting {
            // `min` also turns the NaN of an unstable run into the largest factor.
            let factor = ((outcomes[n].error / tolerance).powf(1.0 / HISTORY as f64) * 1.05).min(2.5);
            tasks[n].steps = rung(tasks[n].steps as f64 * factor);
        }
    }
    Ok(outcomes)
}

#[inline(always)]
fn run_chunk<S: Simd, O: Observer>(
    simd: S,
    tasks: &[Task],
    forces: Forces,
    observer: &O,
    progress: &Progress,
) -> Result<Vec<Outcome<O::Output>>, Cancelled> {
    let mut outcomes = Vec::with_capacity(tasks.len());
    for batch in tasks.chunks(INTERLEAVED * Lanes::<S>::LEN) {
        let mut steppers = Vec::with_capacity(INTERLEAVED);
        for tasks in batch.chunks(Lanes::<S>::LEN) {
            steppers.push(Stepper::start(simd, tasks, forces, observer));
        }
        for step in REACH + 1..=batch[0].steps {
            let oldest = (step - REACH - 1) % HISTORY;
            for stepper in &mut steppers {
                stepper.predict(oldest);
            }
            for stepper in &mut steppers {
                stepper.correct(oldest, step, observer);
            }
            if step % 4096 == 0 {
                progress.check()?;
                if steppers.iter().all(|stepper| stepper.stopped.iter().all(Option::is_some)) {
                    break;
                }
            }
        }
        for stepper in &steppers {
            stepper.finish(&mut outcomes);
        }
    }
    Ok(outcomes)
}

/// A vector of orbits on its way, by prediction, evaluation, correction and evaluation.
struct Stepper<'a, S: Simd, O: Observer> {
    tasks: &'a [Task],
    model: Model<S>,
    sky: super::kernel::Sky<S>,
    state: State<S>,
    next: State<S>,
    /// Of `next`.
    inverse_j: Lanes<S>,
    /// A ring of past rates.
    history: [State<S>; HISTORY],
    e_squared_limit: Lanes<S>,
    error: Lanes<S>,
    sums: O::Sums<S>,
    stopped: Vec<Option<Outcome<O::Output>>>,
}

impl<'a, S: Simd, O: Observer> Stepper<'a, S, O> {
    /// Fills the history by Picard iteration on the nodes around the start, and takes the steps to its end.
    #[inline(always)]
    fn start(simd: S, tasks: &'a [Task], forces: Forces, observer: &O) -> Self {
        let zero = Lanes::<S>::splat(simd, 0.0);
        let (mut state, mut e_squared_limit) = ([zero, zero, zero + 1.0, zero, zero, zero], zero);
        for (n, task) in tasks.iter().enumerate() {
            for c in 0..3 {
                (state[c][n], state[c + 3][n]) = (task.start.j[c], task.start.e[c]);
            }
            e_squared_limit[n] = task.e_limit * task.e_limit;
        }
        let mut model = Model::new(simd, tasks, forces, -(REACH as f64));
        let mut skies = [model.tick(); HISTORY];
        for sky in &mut skies[1..] {
            *sky = model.tick();
        }
        let (mut nodes, mut history) =
            ([state; HISTORY], [model.rates(&skies[REACH], &state, inverse_j::<S>(&state)); HISTORY]);
        for _ in 0..START_SWEEPS {
            for node in (1..=REACH).flat_map(|k| [REACH + k, REACH - k]) {
                let mut sum = state;
                for (rates, &weight) in history.iter().zip(&WEIGHTS.start[node]) {
                    add_scaled::<S>(&mut sum, rates, weight);
                }
                (nodes[node], history[node]) = (sum, model.rates(&skies[node], &sum, inverse_j::<S>(&sum)));
            }
        }
        let (sums, stopped) = (O::begin(simd, tasks), vec![None; tasks.len()]);
        let mut stepper = Self {
            tasks,
            model,
            sky: skies[0],
            state,
            next: state,
            inverse_j: zero,
            history,
            e_squared_limit,
            error: zero,
            sums,
            stopped,
        };
        for step in 1..=REACH {
            stepper.next = nodes[REACH + step];
            stepper.accept(step, REACH + step, observer);
        }
        stepper
    }

    #[inline(always)]
    fn predict(&mut self, oldest: usize) {
        let weights = &*WEIGHTS;
        let (mut predicted, mut corrected) = (self.state, self.state);
        let [predictor, corrector] = [
            &weights.predictor[HISTORY - oldest..][..HISTORY],
            &weights.corrector[HISTORY - oldest..][..HISTORY],
        ];
        // Three components at a time, so that the sums stay within AVX2's sixteen registers.
        let mut u = self.inverse_j;
        for first in [0, 3] {
            if first == 3 {
                // j is complete, and its root can be taken while e is summed.
                u = inverse_j::<S>(&predicted);
            }
            for slot in 0..HISTORY {
                for c in first..first + 3 {
                    predicted[c] = self.history[slot][c].mul_add(predictor[slot], predicted[c]);
                    corrected[c] = self.history[slot][c].mul_add(corrector[slot], corrected[c]);
                }
            }
        }
        self.sky = self.model.tick();
        add_scaled::<S>(&mut corrected, &self.model.rates(&self.sky, &predicted, u), weights.newest);
        let mut change = (corrected[0] - predicted[0]).abs();
        for c in 1..6 {
            change = change.max((corrected[c] - predicted[c]).abs());
        }
        self.error += change;
        self.next = corrected;
        self.inverse_j = inverse_j_near::<S>(&corrected, u);
    }

    #[inline(always)]
    fn correct(&mut self, oldest: usize, step: usize, observer: &O) {
        self.history[oldest] = self.model.rates(&self.sky, &self.next, self.inverse_j);
        self.accept(step, oldest, observer);
    }

    #[inline(always)]
    fn accept(&mut self, step: usize, slot: usize, observer: &O) {
        let e = [self.next[3], self.next[4], self.next[5]];
        let within = dot::<S>(e, e).simd_le(self.e_squared_limit);
        if !within.all_true() {
            self.stop(within.to_bitmask(), step - 1);
        }
        self.state = self.next;
        observer.observe::<S>(&mut self.sums, step, &self.state, &self.history[slot]);
    }

    /// Lanes never mix, so a stopped one may run on to any value.
    #[cold]
    fn stop(&mut self, within: u64, last_step: usize) {
        for lane in 0..self.tasks.len() {
            if within >> lane & 1 == 0 && self.stopped[lane].is_none() {
                let stopped_after_days = Some(last_step as f64 * self.tasks[lane].step_days());
                self.stopped[lane] = Some(Outcome { stopped_after_days, ..self.outcome(lane) });
            }
        }
    }

    fn outcome(&self, lane: usize) -> Outcome<O::Output> {
        let [j, e] = [0, 3].map(|first| Vec3::from_fn(|c, _| self.state[first + c][lane]));
        Outcome {
            end: VectorElements { j, e },
            stopped_after_days: None,
            step_days: self.tasks[lane].step_days(),
            error: MILNE_SHARE * self.error[lane],
            observed: O::finish::<S>(&self.sums, lane, &self.tasks[lane]),
        }
    }

    fn finish(&self, outcomes: &mut Vec<Outcome<O::Output>>) {
        outcomes.extend(
            (0..self.tasks.len())
                .map(|lane| self.stopped[lane].clone().unwrap_or_else(|| self.outcome(lane))),
        );
    }
}

#[inline(always)]
fn add_scaled<S: Simd>(sum: &mut State<S>, rates: &State<S>, weight: f64) {
    for c in 0..6 {
        sum[c] = rates[c].mul_add(weight, sum[c]);
    }
}
