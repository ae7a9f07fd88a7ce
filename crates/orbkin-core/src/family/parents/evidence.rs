//! Tests each candidate against the break-up, and turns all that is known into probabilities.

use super::shortlist::{PossibleParent, Shortlist};
use crate::calibration::PARENT;
use crate::dynamics::{Decay, Track};
use crate::family::convergence::{Convergence, Dated, along_track_ratio, passage, rewind_from, velocity_m_s};
use crate::family::result::Parent;
use crate::orbit::ElementSet;
use crate::progress::{Cancelled, Progress};

/// No single test marks a candidate down by more than this factor, for its orbit may have been changed since.
const LEAST_RATIO: f64 = 0.003;
/// A change of a across the date is a jump from this size up, and from this share of what drag does.
const JUMP_NOISE_KM: f64 = 0.3;
const DRAG_DOUBT: f64 = 1.0;
/// A jump counts up to e to this power times that.
const LARGEST_JUMP: f64 = 3.0;

/// Each candidate's probability of being the parent, from its terms (McFadden's conditional logit). What they leave
/// of 1 is the chance that the parent is none of them.
pub fn parent_probabilities(candidates: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let odds =
        |terms: &Vec<f64>| terms.iter().zip(weights).map(|(term, weight)| term * weight).sum::<f64>().exp();
    let total = 1.0 + candidates.iter().map(odds).sum::<f64>();
    candidates.iter().map(|terms| odds(terms) / total).collect()
}

pub struct Ranked<'a> {
    pub candidate: &'a PossibleParent<'a>,
    pub parent: Parent,
    /// In the order of [`PARENT`], and their weighted sum.
    pub terms: Vec<f64>,
    pub log_odds: f64,
}

/// Every candidate, best first.
pub fn rank<'a>(
    shortlist: &'a Shortlist,
    convergence: Option<Convergence>,
    dated: Option<&Dated>,
    progress: &Progress,
) -> Result<Vec<Ranked<'a>>, Cancelled> {
    let candidates = &shortlist.candidates;
    let mut tracks = Vec::new();
    if let Some(convergence) = convergence {
        let days = dated.map_or(convergence.days, |dated| dated.point.days);
        let journeys: Vec<_> =
            candidates.iter().map(|candidate| (candidate.object, days.min(convergence.days))).collect();
        tracks = rewind_from(&journeys, |n, _| candidates[n].start(days), convergence.plane, progress)?;
    }
    let terms = |(n, candidate): (usize, &PossibleParent)| {
        let track = tracks.get(n);
        let ratios = track
            .zip(convergence)
            .map_or([1.0; 2], |(track, convergence)| convergence.node_and_radial_ratios(track));
        let [node, radial] = ratios.map(|ratio| (ratio + LEAST_RATIO).ln());
        let (along_track, velocity) =
            track.zip(dated).map_or((0.0, 0.0), |(track, dated)| at_the_point(track, dated));
        let tests = [node, radial, along_track, velocity, candidate.jump(), 1.0];
        candidate.terms.into_iter().chain(tests).collect()
    };
    let terms: Vec<Vec<f64>> = candidates.iter().enumerate().map(terms).collect();
    let probabilities = parent_probabilities(&terms, &PARENT.map(|(_, weight)| weight));
    let parent = |(n, (candidate, probability)): (usize, (&PossibleParent, f64))| Parent {
        object_id: candidate.object.id,
        probability,
        distance_m_s: candidate.point.distance_m_s(&shortlist.centre),
        miss_km: tracks.get(n).zip(dated).and_then(|(track, Dated { point, .. })| {
            Some(passage(&track.at(point.days)?.dragged(point.drag_scale), &point.position_km).1.norm())
        }),
    };
    let parents = candidates.iter().zip(probabilities).enumerate().map(parent);
    let ranked = candidates.iter().zip(parents).zip(terms).map(|((candidate, parent), terms)| {
        let log_odds = terms.iter().zip(PARENT).map(|(term, (_, weight))| term * weight).sum();
        Ranked { candidate, parent, terms, log_odds }
    });
    let mut ranked: Vec<Ranked> = ranked.collect();
    ranked.sort_by(|a, b| b.log_odds.total_cmp(&a.log_odds));
    Ok(ranked)
}

/// The log-likelihoods of its place along its orbit, and of its velocity against the cloud's.
fn at_the_point(track: &Track, dated: &Dated) -> (f64, f64) {
    let point = &dated.point;
    let speed_m_s = track.at(point.days).map_or(dated.scatter_m_s, |orbit| {
        (velocity_m_s(&orbit.dragged(point.drag_scale), &point.position_km) - dated.velocity_m_s).norm()
    });
    let along_track = (along_track_ratio(track, point, &dated.breakup) + LEAST_RATIO).ln();
    (along_track, (2.0 / (1.0 + speed_m_s / (dated.scatter_m_s + 1.0))).max(LEAST_RATIO).ln())
}

impl PossibleParent<'_> {
    /// Its set nearest the date, and its drag then.
    fn start(&self, days: f64) -> (ElementSet, Decay) {
        let gap = |set: &ElementSet| (set.epoch.days() - days).abs();
        let sets = self.around.into_iter().flatten().chain([self.object.nearest_set(days)]);
        let set = sets.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(self.object.set);
        (set, Decay::measure_in(&set, &set, self.object.weather()))
    }

    /// The log of how many times more its a changed across the date than drag and noise explain.
    fn jump(&self) -> f64 {
        let [Some(before), Some(after)] = self.around else { return 0.0 };
        let fall_km =
            0.5 * (before.decay_km_day() + after.decay_km_day()) * after.epoch.days_since(before.epoch);
        let excess_km = (after.elements.a_km - before.elements.a_km + fall_km).abs();
        (excess_km / (JUMP_NOISE_KM + DRAG_DOUBT * fall_km.abs())).ln().clamp(0.0, LARGEST_JUMP)
    }
}
