//! The averaged model against the Cartesian one, on the paper's two test orbits (its section 2.5).

use super::START;
use super::tracks::averaged_history;
use crate::breakup::Simulation;
use crate::dynamics::{Flight, Status, mean_elements};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Keplerian, Kind};
use crate::plot::{Axis, Figure, Ink, Mark, Panel, Point, Series};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;

/// Osculating. The paper gives no anomaly.
const ORBITS: [Keplerian; 2] = [
    Keplerian {
        a_km: 26_520.0,
        e: 0.05122,
        i_deg: 56.0,
        raan_deg: 140.0,
        argp_deg: 190.0,
        mean_anomaly_deg: 0.0,
    },
    Keplerian {
        a_km: 36_700.0,
        e: 0.02,
        i_deg: 45.0,
        raan_deg: 30.0,
        argp_deg: 100.0,
        mean_anomaly_deg: 0.0,
    },
];
const SAMPLES: u32 = 600;
const TOLERANCE: f64 = 1e-5;

#[derive(Debug, Clone)]
pub struct Validation {
    pub orbit: Keplerian,
    samples: Vec<Sample>,
}

/// Each as e, i and 2ω + Ω.
#[derive(Debug, Clone, Copy)]
struct Sample {
    years: f64,
    averaged: [f64; 3],
    osculating: [f64; 3],
    /// The mean elements of the Cartesian orbit.
    converted: [f64; 3],
}

pub fn validations(years: f64, progress: &Progress) -> Result<Vec<Validation>, Cancelled> {
    progress.begin("integrating the Cartesian equations", ORBITS.len() as u64 * u64::from(SAMPLES + 1));
    ORBITS.par_iter().map(|&orbit| Validation::new(orbit, years, progress)).collect()
}

impl Validation {
    fn new(orbit: Keplerian, years: f64, progress: &Progress) -> Result<Self, Cancelled> {
        let start = ElementSet { kind: Kind::Osculating, ..ElementSet::mean(START, orbit) };
        let mut flight =
            Flight::new(&start, START.plus_days(years * DAYS_PER_YEAR), Simulation::forces(), TOLERANCE);
        let shown = |k: Keplerian| [k.e, k.i_deg, (2.0 * k.argp_deg + k.raan_deg).rem_euclid(360.0)];
        let mut samples = Vec::new();
        for averaged in averaged_history(&start, years, SAMPLES, progress)? {
            let flown = flight.fly_to(averaged.epoch, progress)?;
            if flown.status != Status::Ok {
                break;
            }
            samples.push(Sample {
                years: averaged.epoch.days_since(START) / DAYS_PER_YEAR,
                averaged: shown(averaged.elements),
                osculating: shown(flown.set.elements),
                converted: shown(mean_elements(&flown.set)),
            });
            progress.advance(1)?;
        }
        Ok(Self { orbit, samples })
    }

    /// How long both models kept the orbit aloft.
    pub fn years(&self) -> f64 {
        self.samples.last().map_or(0.0, |sample| sample.years)
    }

    /// The largest differences of e, i and 2ω + Ω between the two models' mean elements.
    pub fn largest_gaps(&self) -> [f64; 3] {
        [0, 1, 2].map(|n| {
            let gaps = self.samples.iter().map(|sample| (sample.averaged[n] - sample.converted[n]).abs());
            gaps.map(|gap| gap.min(360.0 - gap)).fold(0.0, f64::max)
        })
    }

    /// The differences between the greatest and least e and i of the Cartesian orbit.
    pub fn swings(&self) -> [f64; 2] {
        [0, 1].map(|n| {
            let values = || self.samples.iter().map(|sample| sample.converted[n]);
            values().fold(f64::NAN, f64::max) - values().fold(f64::NAN, f64::min)
        })
    }

    pub fn figure(validations: &[Validation]) -> Figure {
        let panels = validations.iter().flat_map(|validation| [0, 1, 2].map(|n| validation.panel(n)));
        Figure::new("The averaged model against the Cartesian equations", 3, panels.collect())
    }

    fn panel(&self, n: usize) -> Panel {
        let (name, unit) = [("e", ""), ("i", "deg"), ("2ω + Ω", "deg")][n];
        let line = |ink, label, value: fn(&Sample) -> [f64; 3]| {
            Series::new(
                Mark::Line,
                ink,
                label,
                broken_at_wraps(self.samples.iter().map(|s| [s.years, value(s)[n]])),
            )
        };
        let title = format!("a = {} km, e = {}, i = {}°", self.orbit.a_km, self.orbit.e, self.orbit.i_deg);
        Panel::new(title, Axis::new("time", "years"), Axis::new(name, unit))
            .with(line(Ink::Hue(0), "Cartesian", |sample| sample.osculating))
            .with(line(Ink::Hue(1), "averaged", |sample| sample.averaged))
    }
}

/// Breaks a line where an angle passes 360°.
fn broken_at_wraps(points: impl Iterator<Item = Point>) -> Vec<Point> {
    points.fold(Vec::new(), |mut line: Vec<Point>, point| {
        if line.last().is_some_and(|last| (last[1] - point[1]).abs() > 180.0) {
            line.push([f64::NAN; 2]);
        }
        line.push(point);
        line
    })
}
