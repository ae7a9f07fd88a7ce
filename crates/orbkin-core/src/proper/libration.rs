//! How a secular resonance's angle moves along an integration.
//!
//! The normal form follows one resonance alone. An integration has them all, so it also serves where they overlap.

use super::ProperElements;
use super::normal_form::{Candidate, isolated_motion, near_resonances};
use super::path::{Path, Sample, extend, first_leg, stays_circular};
use super::resonance::{Resonance, ResonantMotion};
use crate::dynamics::{AngleMotion, Forces, mean_elements};
use crate::orbit::constants::{EARTH_RADIUS_KM, REENTRY_HEIGHT_KM};
use crate::orbit::{ElementSet, Epoch, Keplerian};
use crate::progress::{Cancelled, Progress};

/// A swing quicker than this share of the smallest libration's period is a ripple, which other forces make.
const RIPPLE: f64 = 0.4;
/// How many of the nearest resonances are tried.
const CANDIDATES: usize = 2;
/// Legs sampled at a time, which fill a SIMD batch.
const LEGS: usize = 8;
/// Enough for the slowest libration of the lowest orbit.
const MOST_LEGS: usize = 4000;

/// What an angle has done so far.
#[derive(Debug, PartialEq)]
enum Verdict {
    Steady(AngleMotion),
    /// It has gone round, and also turned back.
    Erratic,
    TooSoon,
}

/// The resonance that an orbit is in or near, given its path and the averages along it.
pub fn resonant_motion(
    set: &ElementSet,
    path: &Path,
    proper: &ProperElements,
    forces: Forces,
    progress: &Progress,
) -> Result<Option<ResonantMotion>, Cancelled> {
    let mut candidates = near_resonances(set, forces, proper);
    candidates
        .retain(|near| !stays_circular(&path.task) || near.resonance.multiples().is_some_and(|k| k[0] == 0));
    let (mut samples, mut legs) = (Vec::new(), 0);
    let mut motions = Vec::new();
    for Candidate { resonance, half_width_rad_day, libration_days } in candidates.into_iter().take(CANDIDATES)
    {
        let mut days = libration_days;
        let lasts_days = path.task.start_days - set.epoch.days();
        let (verdict, seen) = loop {
            // An orbit that leaves the model's range is judged by the time that it has.
            if days > lasts_days && !path.is_ending {
                break (Verdict::TooSoon, 0);
            }
            while legs < path.legs.len() && samples.last().is_none_or(|last: &Sample| last.days < days) {
                samples.extend(path.samples(
                    legs..(legs + LEGS).min(path.legs.len()),
                    set.elements.a_km,
                    forces,
                    progress,
                )?);
                legs += LEGS;
            }
            let seen = samples.partition_point(|sample| sample.days <= days);
            match judge(&angles(resonance, set.epoch, &samples[..seen]), RIPPLE * libration_days) {
                Verdict::TooSoon if days < lasts_days => days = (2.0 * days).min(lasts_days),
                verdict => break (verdict, seen),
            }
        };
        let motion = match verdict {
            Verdict::Steady(AngleMotion::Circulates { deg_day })
                if deg_day.to_radians().abs() > Candidate::NEAR * half_width_rad_day =>
            {
                None
            }
            Verdict::Steady(angle) => {
                let actions = samples[..seen]
                    .iter()
                    .map(|sample| resonance.action(sample.elements.e, sample.elements.i_deg));
                Some(ResonantMotion {
                    resonance,
                    angle: Some(angle),
                    action: Some(actions.sum::<f64>() / seen as f64),
                })
            }
            Verdict::TooSoon if motions.is_empty() && !path.is_ending => {
                isolated_motion(set, forces, resonance)
            }
            Verdict::TooSoon | Verdict::Erratic => Some(ResonantMotion::overlapped(resonance)),
        };
        if motion.is_some_and(|motion| motion.librates()) {
            return Ok(motion);
        }
        motions.push(motion);
    }
    Ok(motions.into_iter().next().flatten())
}

/// Days and degrees, with no jumps.
fn angles(resonance: Resonance, start: Epoch, samples: &[Sample]) -> Vec<[f64; 2]> {
    let mut last = None;
    let angle = |sample: &Sample| {
        let angle_deg = resonance.angle_deg(&sample.elements, start.plus_days(sample.days));
        let before = last.unwrap_or(angle_deg);
        [sample.days, *last.insert(before + (angle_deg - before + 180.0).rem_euclid(360.0) - 180.0)]
    };
    samples.iter().map(angle).collect()
}

fn judge(angles: &[[f64; 2]], shortest_days: f64) -> Verdict {
    let (Some(&[first_days, first]), Some(&[last_days, last])) = (angles.first(), angles.last()) else {
        return Verdict::TooSoon;
    };
    let (mut least, mut most, mut rise, mut fall) = (first, first, 0.0_f64, 0.0_f64);
    for &[_, angle] in angles {
        (least, most) = (least.min(angle), most.max(angle));
        (rise, fall) = (rise.max(angle - least), fall.max(most - angle));
    }
    let (centre, amplitude_deg) = (0.5 * (least + most), 0.5 * (most - least));
    if amplitude_deg >= 180.0 {
        if rise.min(fall) > 180.0 {
            return Verdict::Erratic;
        }
        // Over whole turns, since the rate within one is far from even.
        let whole_deg = (last - first).abs().div_euclid(360.0) * 360.0;
        let end = angles.iter().find(|[_, angle]| whole_deg > 0.0 && (angle - first).abs() >= whole_deg);
        let [days, angle] = end.copied().unwrap_or([last_days, last]);
        return Verdict::Steady(AngleMotion::Circulates { deg_day: (angle - first) / (days - first_days) });
    }
    // The times at which it enters the outer halves of its range, on each side in turn.
    let (mut side, mut arrivals) = (None, Vec::new());
    for pair in angles.windows(2) {
        let [[days, from], [later, to]] =
            [pair[0], pair[1]].map(|[days, angle]| [days, (angle - centre) / amplitude_deg]);
        if to.abs() > 0.5 && side.replace(to > 0.0) != Some(to > 0.0) && from * to.signum() <= 0.5 {
            arrivals.push(days + (later - days) * (0.5 * to.signum() - from) / (to - from));
        }
    }
    let periods = arrivals.len().saturating_sub(1) / 2;
    match (periods > 0).then(|| (arrivals[2 * periods] - arrivals[0]) / periods as f64) {
        Some(period_days) if period_days > shortest_days => Verdict::Steady(AngleMotion::Librates {
            centre_deg: centre.rem_euclid(360.0),
            amplitude_deg,
            period_days,
        }),
        _ => Verdict::TooSoon,
    }
}

/// An orbit's next `days`, or as many as it stays aloft, as elements about its Laplace plane.
pub fn future(
    set: &ElementSet,
    days: f64,
    forces: Forces,
    progress: &Progress,
) -> Result<Vec<(Epoch, Keplerian)>, Cancelled> {
    let mut paths = [Path::new(first_leg(set, forces), set.epoch.days() + days, MOST_LEGS)];
    extend(&mut paths, forces, progress, |_, _| false)?;
    let samples = paths[0].samples(0..paths[0].legs.len(), mean_elements(set).a_km, forces, progress)?;
    let is_aloft = |k: &Keplerian| k.a_km * (1.0 - k.e) > EARTH_RADIUS_KM + REENTRY_HEIGHT_KM;
    let dated = samples.into_iter().map(|sample| (set.epoch.plus_days(sample.days), sample.elements));
    Ok(dated.take_while(|(epoch, elements)| *epoch < Epoch::LAST && is_aloft(elements)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    fn judged(days: u32, angle_deg: impl Fn(f64) -> f64) -> Verdict {
        judge(&(0..days).map(f64::from).map(|day| [day, angle_deg(day)]).collect::<Vec<_>>(), 100.0)
    }

    #[test]
    fn a_swing_is_measured_through_a_ripple_once_it_has_repeated() {
        let swing = |day: f64| -90.0 + 40.0 * (TAU * day / 300.0 + 1.0).sin() + 2.0 * day.sin();
        let Verdict::Steady(AngleMotion::Librates { centre_deg, amplitude_deg, period_days }) =
            judged(700, swing)
        else {
            panic!("it swings twice")
        };
        assert!((centre_deg - 270.0).abs() < 0.5 && (amplitude_deg - 42.0).abs() < 0.5);
        assert!((period_days - 300.0).abs() < 6.0, "{period_days}");
        assert_eq!([judged(280, swing), judged(700, f64::sin)], [Verdict::TooSoon, Verdict::TooSoon]);
    }

    #[test]
    fn an_angle_that_goes_round_circulates_unless_it_also_turns_back() {
        let Verdict::Steady(AngleMotion::Circulates { deg_day }) =
            judged(900, |day| 50.0 * day.to_radians().sin() - day)
        else {
            panic!("it goes round twice")
        };
        assert!((deg_day + 1.0).abs() < 1e-3, "{deg_day}");
        assert_eq!(judged(900, |day| (day - 400.0).abs()), Verdict::Erratic);
    }
}
