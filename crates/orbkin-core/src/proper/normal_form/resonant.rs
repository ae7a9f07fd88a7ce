//! The resonant normal form, which keeps the multiples of one harmonic and removes the rest.
//!
//! What is left has one degree of freedom, so it is integrable on both sides of the separatrix. The form fails where
//! the orbit's path in it meets another resonance.

use super::chart::Point;
use super::jet::{HIGHEST_DEGREE, Jet};
use super::lie::{Normalisation, Settings, nearest_harmonics, normalise};
use super::problem::{Problem, ROUGH, domain};
use super::reduced::{Reduced, Station};
use super::series::{Domain, Harmonic, Series};
use super::solution::errors;
use super::torus::Torus;
use crate::dynamics::AngleMotion;
use crate::proper::resonance::{Multiples, Resonance, ResonantMotion, lowest_terms};
use nalgebra::Complex;
use std::f64::consts::{PI, TAU};

/// An angle that circulates is near its resonance if its slowest rate is under this share of its fastest. For a
/// pendulum, that is up to a third of a half-width outside the separatrix.
const UNEVEN: f64 = 2.0 / 3.0;
/// Within this of the reference actions, a cubic has the frequencies to about a millionth.
const CLOSE: f64 = 0.005;
/// The times in a period at which the other angles are averaged over.
const TIMES: usize = 48;

pub struct ResonantForm<'a> {
    problem: &'a Problem,
    settings: Settings,
    domain: Domain,
    result: Normalisation,
    /// The transformed initial conditions.
    start: Point,
    reduced: Reduced,
    path: Vec<Station>,
}

/// Over all time.
pub struct Averages {
    pub e: f64,
    pub i_deg: f64,
    pub largest_e: f64,
    /// Of the node and of the argument of perigee, in degrees a day.
    pub precession: [f64; 2],
}

/// The harmonics that would spoil the ordinary form most, each with a rough form that keeps it, if there is one.
pub fn rough_forms(problem: &Problem) -> impl Iterator<Item = (Resonance, Option<ResonantForm<'_>>)> {
    let (domain, settings) = (problem.first_domain(), problem.settings(1, ROUGH));
    let series = problem.hamiltonian(&domain, &settings);
    nearest_harmonics(&series, &domain, problem.forcing).into_iter().filter_map(move |kept| {
        let resonance = Resonance::secular(multiples(problem, kept))?;
        Some((
            resonance,
            ResonantForm::new(problem, &series, domain, Settings { kept, ..settings }, problem.target),
        ))
    })
}

/// Those of −k·θ. The chart's angles are 90° − ω − Ω and −Ω, and its ω runs backwards on a retrograde orbit.
fn multiples(problem: &Problem, k: Harmonic) -> Multiples {
    [k[0] * problem.chart.sense as i8, k[0] + k[1], -k[2], -k[3]]
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
}

impl<'a> ResonantForm<'a> {
    /// About the orbit as it is at its epoch.
    pub fn first(problem: &'a Problem, resonance: Resonance, negligible: f64) -> Option<Self> {
        let [p, m, l, s] = resonance.multiples()?;
        let p = p * problem.chart.sense as i8;
        let settings = Settings { kept: lowest_terms([p, m - p, -l, -s]), ..problem.settings(1, negligible) };
        let domain = problem.first_domain();
        Self::new(problem, &problem.hamiltonian(&domain, &settings), domain, settings, problem.target)
    }

    fn new(
        problem: &'a Problem,
        series: &Series,
        domain: Domain,
        settings: Settings,
        guess: Point,
    ) -> Option<Self> {
        let result = normalise(series, &domain, &settings)?;
        let (start, _) = problem.invert(&result, &domain, settings.order, guess)?;
        let actions = start.map(|x| x.norm_sqr());
        let reduced = Reduced::new(&result.normal_form, &domain, settings.kept, problem.forcing, actions);
        let sigma_rad =
            problem.angles_rad(start).iter().zip(reduced.kept).map(|(x, k)| x * f64::from(k)).sum();
        let path = reduced.path(reduced.point(actions[reduced.moving], sigma_rad))?;
        Some(Self { problem, settings, domain, result, start, reduced, path })
    }

    /// The actions at the two ends of the path's range.
    fn ends(&self) -> [[f64; 2]; 2] {
        range(self.path.iter().map(|station| station.x.norm_sqr()))
            .map(|a| self.reduced.actions(a.sqrt().into()))
    }

    /// Whether the path goes far from where the series are expanded.
    pub fn strays(&self) -> bool {
        self.ends().iter().any(|actions| (0..2).any(|n| (actions[n] - self.domain.actions[n]).abs() > CLOSE))
    }

    /// The form again, expanded about the middle of this one's path.
    pub fn refined(&self, order: usize, negligible: impl Fn([f64; 2]) -> f64) -> Option<Self> {
        let [low, high] = self.ends();
        let domain =
            domain([0, 1].map(|n| 0.5 * (low[n] + high[n])), [0, 1].map(|n| low[n].max(high[n]).sqrt()));
        let reach = [0, 1].map(|n| 0.5 * (high[n] - low[n]));
        let settings = Settings { order, negligible: negligible(domain.radii), reach, ..self.settings };
        Self::new(self.problem, &self.problem.hamiltonian(&domain, &settings), domain, settings, self.start)
    }

    fn period_days(&self) -> f64 {
        self.path[self.path.len() - 1].days
    }

    /// Of x about the origin in a period: none in libration.
    fn turns(&self) -> f64 {
        ((self.path[self.path.len() - 1].angle_rad - self.path[0].angle_rad) / TAU).round()
    }

    /// Whether the angle librates, or is much hindered as it circulates.
    pub fn is_resonant(&self) -> bool {
        let [least, most] =
            range(self.path.iter().map(|station| (station.velocity / station.x).im * self.turns()));
        least <= UNEVEN * most
    }

    /// The resonance's own angle, as `at_zero_deg` + `per_rad` times the argument of x.
    fn angle(&self) -> (f64, f64) {
        let (k, sense) = (self.reduced.kept.map(f64::from), self.problem.chart.sense);
        let ours = multiples(self.problem, self.reduced.kept);
        let sign = if lowest_terms(ours) == ours { 1.0 } else { -1.0 };
        let at_zero_deg = 90.0 * (k[0] - k[3]) + if sense < 0.0 { 180.0 * k[1] } else { 0.0 };
        (sign * at_zero_deg, -sign * k[self.reduced.moving].to_degrees())
    }

    pub fn motion(&self, resonance: Resonance) -> ResonantMotion {
        let ((at_zero_deg, per_rad), sense) = (self.angle(), self.problem.chart.sense);
        let angle = if self.turns() == 0.0 {
            let [least, most] =
                range(self.path.iter().map(|station| at_zero_deg + per_rad * station.angle_rad));
            AngleMotion::Librates {
                centre_deg: (0.5 * (least + most)).rem_euclid(360.0),
                amplitude_deg: 0.5 * (most - least),
                period_days: self.period_days(),
            }
        } else {
            AngleMotion::Circulates { deg_day: sense * per_rad * TAU * self.turns() / self.period_days() }
        };
        let [e, i_deg] = self.shape(self.start.map(|x| x.norm_sqr()));
        ResonantMotion { resonance, angle: Some(angle), action: Some(resonance.action(e, i_deg)) }
    }

    /// The transformed actions as e, and i to the Laplace plane in degrees.
    fn shape(&self, actions: [f64; 2]) -> [f64; 2] {
        self.problem.chart.free_shape(actions.map(|action| action.max(0.0).sqrt().into()))
    }

    /// How far the resonance moves e, and i in degrees.
    pub fn swings(&self) -> [f64; 2] {
        let [low, high] = self.ends().map(|actions| self.shape(actions));
        [0, 1].map(|n| (high[n] - low[n]).abs())
    }

    /// The errors of e, and of i in degrees, from the remainder and from other resonances, at their worst on the path.
    /// Those of the series for z and w are nearly all in the angles, so they are left to a comparison of two orders.
    pub fn errors(&self) -> [f64; 2] {
        let [low, high] = self.ends().map(|actions| {
            // An error of the actions counts for more in e at a low e, but an average does not stay there.
            let radii = [0, 1].map(|n| actions[n].max(0.5 * self.domain.actions[n]).sqrt());
            errors(&self.result, radii, [0.0; 2])
        });
        [0, 1].map(|n| low[n].max(high[n]))
    }

    pub fn averages(&self) -> Averages {
        let (Reduced { kept, moving, .. }, chart) = (&self.reduced, &self.problem.chart);
        let (other, k) = (1 - moving, kept.map(f64::from));
        let (mut sums, mut largest_e, mut count, mut other_rate) = ([0.0; 2], 0.0_f64, 0.0, 0.0);
        for station in self.reduced.evenly(&self.path, TIMES) {
            let actions = self.reduced.actions(station.x);
            let torus =
                Torus::new(&self.result.variables, actions.map(f64::sqrt), &self.domain, self.settings.order);
            for [e, i_deg] in torus.section(*kept, *moving, station.angle_rad).map(|point| chart.shape(point))
            {
                (sums, largest_e, count) = ([sums[0] + e, sums[1] + i_deg], largest_e.max(e), count + 1.0);
            }
            other_rate += self.rate_rad_day(other, actions, station.angle_rad) / TIMES as f64;
        }
        let forced = k[2] * self.problem.forcing[0] + k[3] * self.problem.forcing[1];
        let mut rates = [other_rate; 2];
        rates[*moving] =
            TAU * self.turns() / self.period_days() - (k[other] * other_rate + forced) / k[*moving];
        let precession = chart.precession_deg_day(rates.map(|rate| chart.sense * rate));
        Averages { e: sums[0] / count, i_deg: sums[1] / count, largest_e, precession }
    }

    /// The form's derivative by one action, which is the rate of its angle.
    fn rate_rad_day(&self, action: usize, actions: [f64; 2], angle_rad: f64) -> f64 {
        let offsets = Jet::monomials([0, 1].map(|n| actions[n] - self.domain.actions[n]));
        let terms = self.result.normal_form.terms().iter().map(|term| {
            let slope = term.coefficient.derivative(action, HIGHEST_DEGREE - 1).at(&offsets, HIGHEST_DEGREE);
            let by_radius =
                0.5 * f64::from(term.harmonic[action].abs()) / actions[action].max(f64::MIN_POSITIVE);
            (slope + by_radius * term.coefficient.at(&offsets, HIGHEST_DEGREE))
                * term.monomial(actions.map(f64::sqrt))
                * (f64::from(term.harmonic[self.reduced.moving]) * angle_rad).cos()
        });
        terms.sum()
    }

    /// The orbit's own path and then up to `count` of its neighbours', each as the resonant angle, e and i in degrees.
    pub fn portrait(&self, count: usize) -> Vec<Vec<[f64; 3]>> {
        let [least, most] = range(self.path.iter().map(|station| station.x.norm()));
        let (from, to) = ((1.5 * least - 0.5 * most).max(0.0), 1.5 * most - 0.5 * least);
        let start = |n: usize| {
            let radius = from + (to - from) * (n as f64 + 0.5) / count as f64;
            self.reduced.point(radius * radius, 0.5 * PI * (n % 4) as f64)
        };
        let (at_zero_deg, per_rad) = self.angle();
        let drawn = |path: &[Station]| -> Vec<[f64; 3]> {
            let point = |x: Complex<f64>, angle_rad: f64| {
                let [e, i_deg] = self.shape(self.reduced.actions(x));
                [at_zero_deg + per_rad * angle_rad, e, i_deg]
            };
            path.iter().map(|station| point(station.x, station.angle_rad)).collect()
        };
        let others = (0..count).filter_map(|n| self.reduced.path(start(n))).map(|path| drawn(&path));
        std::iter::once(drawn(&self.path)).chain(others).collect()
    }
}
