//! An orbit's motion in its resonance, for drawing.

use super::libration::future;
use super::normal_form::resonant_paths;
use super::path::{about_laplace_plane, first_leg};
use super::{ProperElements, Resonance};
use crate::dynamics::{Force, Forces, Status, TrackMotion, mean_elements, propagate};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Keplerian};
use crate::progress::{Cancelled, Progress};
use std::f64::consts::TAU;

/// The librations or turns that are shown.
const CYCLES: f64 = 2.5;
/// The years shown where there is no cycle, and the most, in a secular resonance and in a tesseral one.
const SECULAR_YEARS: [f64; 2] = [300.0, 3000.0];
const TESSERAL_YEARS: [f64; 2] = [10.0, 40.0];
const TRACK_POINTS: usize = 240;
/// The neighbouring paths in a secular resonance.
const NEIGHBOURS: usize = 16;
/// Those in a tesseral one, by their largest drift in half-widths. The separatrix is at 1.
const TRACK_NEIGHBOURS: [f64; 5] = [0.3, 0.65, 1.0, 1.3, 1.7];

/// The element that a resonance moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Moved {
    Axis,
    Eccentricity,
    Inclination,
}

/// Every point is the resonant angle in degrees, and the element that it moves.
#[derive(Debug, Clone, PartialEq)]
pub struct Portrait {
    pub resonance: Resonance,
    pub moved: Moved,
    pub observed: Vec<(Epoch, [f64; 2])>,
    /// From the newest set on, under all the forces.
    pub modelled: Vec<(Epoch, [f64; 2])>,
    /// Paths in this resonance alone. A point that is not finite is a gap.
    pub neighbours: Vec<Vec<[f64; 2]>>,
}

impl Portrait {
    /// `proper` is of `newest`. `None` if it names no resonance.
    pub fn new(
        newest: &ElementSet,
        proper: &ProperElements,
        observed: &[ElementSet],
        progress: &Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let Some(resonance) = proper.resonance else { return Ok(None) };
        let (mean, forces) = (mean_elements(newest), Forces::default());
        let turn_years = proper.drift_deg_day.map(|rate| resonance.turn_deg() / rate.abs() / DAYS_PER_YEAR);
        let days = |[usual, most]: [f64; 2]| {
            proper.libration_years.or(turn_years).map_or(usual, |years| (CYCLES * years).min(most))
                * DAYS_PER_YEAR
        };
        let moved = match resonance.multiples() {
            None => Moved::Axis,
            Some([0, ..]) => Moved::Inclination,
            Some(_) => Moved::Eccentricity,
        };
        let (orbits, neighbours) = if moved == Moved::Axis {
            let track = TrackMotion::new(&mean, newest.epoch);
            (
                track_future(newest, days(TESSERAL_YEARS), progress)?,
                track.map(track_paths).unwrap_or_default(),
            )
        } else {
            let place = |[angle_deg, e, i_deg]: [f64; 3]| {
                [angle_deg, if moved == Moved::Inclination { i_deg } else { e }]
            };
            let paths = resonant_paths(newest, forces, resonance, NEIGHBOURS).into_iter();
            (
                future(newest, days(SECULAR_YEARS), forces, progress)?,
                paths.map(|path| path.into_iter().map(place).collect()).collect(),
            )
        };
        let point = |(epoch, k): (Epoch, Keplerian)| {
            (epoch, [resonance.angle_deg(&k, epoch), [k.a_km, k.e, k.i_deg][moved as usize]])
        };
        let referred = about_laplace_plane(&first_leg(newest, forces), mean.a_km);
        let seen = observed.iter().map(|set| {
            let mean = mean_elements(set);
            (set.epoch, if moved == Moved::Axis { mean } else { referred(mean.vectors()) })
        });
        let (observed, modelled) = (seen.map(point).collect(), orbits.into_iter().map(point).collect());
        Ok(Some(Self { resonance, moved, observed, modelled, neighbours }))
    }
}

fn track_future(
    set: &ElementSet,
    days: f64,
    progress: &Progress,
) -> Result<Vec<(Epoch, Keplerian)>, Cancelled> {
    let (mut set, forces) = (*set, Forces::default().with(Force::Tesseral));
    let mut orbits = vec![(set.epoch, mean_elements(&set))];
    while orbits.len() <= TRACK_POINTS {
        progress.check()?;
        let journey = [(set, set.epoch.plus_days(days / TRACK_POINTS as f64))];
        let end = propagate(&journey, forces, 1e-8, &Progress::default())?[0];
        if end.status != Status::Ok {
            break;
        }
        set = end.set;
        orbits.push((set.epoch, set.elements));
    }
    Ok(orbits)
}

/// The eastward and the westward half of each path, as longitude and semi-major axis.
fn track_paths(track: TrackMotion) -> Vec<Vec<[f64; 2]>> {
    let (pendulum, [_, fastest]) = (track.pendulum, track.pendulum.extremes());
    let half = |(widths, sign): (f64, f64)| {
        let (step_rad, gain) =
            (TAU / TRACK_POINTS as f64, (widths * track.half_width_rad_day()).powi(2) - fastest);
        let point = |n: usize| {
            let offset_rad = step_rad * n as f64;
            let [west, square, east] =
                [-1.0, 0.0, 1.0].map(|k| pendulum.rate_squared(offset_rad + k * step_rad) + gain);
            // The two halves meet one step past their last points.
            let square = if west.max(east) > 0.0 { square.max(0.0) } else { square };
            [(pendulum.start_rad + offset_rad).to_degrees(), track.axis_km(sign * square.sqrt())]
        };
        (0..=TRACK_POINTS).map(point).collect()
    };
    TRACK_NEIGHBOURS.into_iter().flat_map(|widths| [(widths, -1.0), (widths, 1.0)]).map(half).collect()
}
