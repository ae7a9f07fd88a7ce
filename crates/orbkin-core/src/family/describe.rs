//! From groups of fragments to clouds, each with its date, parents and confidence.

use super::cloud::{Dating, FittedCloud, Terms};
use super::convergence::{Convergence, Dated, MOST_DATED, other_starts, refine};
use super::model::{Labels, SourceModel, Support};
use super::parents::{ParentCandidates, SetsAround, Shortlist, rank};
use super::space::ObjectHistory;
use crate::calibration::CONFIDENCE;
use crate::dynamics::Track;
use crate::orbit::ObjectId;
use crate::progress::{Cancelled, Progress};
use crate::stats::{logistic, mad, median};
use rayon::prelude::*;

/// So many candidates are kept for their orbits, beside those of the cloud's launch.
const KEPT_PARENTS: usize = 5;
/// The share of a group's orbits that converge, from which it surely has a date to be found.
const WORTH_ANOTHER_START: f64 = 0.6;
/// A less likely member is only there for its label.
const LEAST_PROBABILITY: f64 = 0.15;

/// What a method says of fragments that it has put together.
#[derive(Default)]
pub struct Group<'a> {
    pub members: Vec<(&'a ObjectHistory, f64)>,
    pub model: Option<SourceModel>,
    pub support: Support,
    /// Those of its sample, if the search has them.
    pub tracks: Vec<Track>,
}

impl<'a> Group<'a> {
    /// A sample of the members that their orbits bear out.
    pub fn sample(&self) -> Vec<&'a ObjectHistory> {
        let likely = self.members.iter().filter(|(_, probability)| *probability > LEAST_PROBABILITY);
        ObjectHistory::first_drawn(likely.map(|(object, _)| *object), MOST_DATED)
    }
}

pub fn label_checksum(members: impl Iterator<Item = ObjectId>, labels: &Labels) -> u64 {
    members
        .filter_map(|id| labels.of(id))
        .map(|launch| 1000 * u64::from(launch.0) + u64::from(launch.1))
        .sum()
}

/// In the order given.
pub fn describe(
    groups: &[Group],
    candidates: &ParentCandidates,
    sets_around: &mut SetsAround,
    progress: &Progress,
) -> Result<Vec<FittedCloud>, Cancelled> {
    progress.begin("dates and parents", groups.len() as u64);
    let prepare = |group: &Group| {
        let sample = group.sample();
        let (convergence, dated) = date(group, &sample, progress)?;
        let launch = group.model.as_ref().and_then(|model| model.labels.own());
        let ids = group.members.iter().map(|(object, _)| object.id).collect();
        progress.advance(1)?;
        Ok((
            convergence,
            dated,
            candidates.near(&sample, &ids, launch, convergence.map(|convergence| convergence.days)),
        ))
    };
    let mut prepared: Vec<_> = groups.par_iter().with_max_len(1).map(prepare).collect::<Result<_, _>>()?;
    for (_, dated, shortlist) in &mut prepared {
        dated.iter().for_each(|dated| shortlist.read_sets(dated.breakup.epoch, sets_around));
    }
    let each = groups.par_iter().zip(&prepared).with_max_len(1);
    each.map(|(group, (convergence, dated, shortlist))| {
        cloud(group, *convergence, dated.as_ref(), shortlist, candidates.labels, progress)
    })
    .collect()
}

/// Where planes part slowly, as in high orbit, the convergence that best tells members from the background may be years
/// late, or today. If it gives no date, the fit is begun again at earlier dates.
fn date(
    group: &Group,
    sample: &[&ObjectHistory],
    progress: &Progress,
) -> Result<(Option<Convergence>, Option<Dated>), Cancelled> {
    let Some(convergence) = group.model.as_ref().and_then(|model| model.convergence) else {
        return Ok((None, None));
    };
    let dated = refine(sample, &group.tracks, &convergence, progress)?;
    if dated.is_none() && group.support.converging >= WORTH_ANOTHER_START {
        for other in other_starts(sample, &convergence, progress)? {
            if let Some(dated) = refine(sample, &[], &other, progress)? {
                return Ok((Some(other), Some(dated)));
            }
        }
    }
    Ok((Some(convergence), dated))
}

fn cloud(
    group: &Group,
    convergence: Option<Convergence>,
    dated: Option<&Dated>,
    shortlist: &Shortlist,
    labels: &Labels,
    progress: &Progress,
) -> Result<FittedCloud, Cancelled> {
    progress.check()?;
    let ranked = rank(shortlist, convergence, dated, progress)?;
    let mut members: Vec<_> =
        group.members.iter().map(|&(object, probability)| (object.id, probability)).collect();
    members.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (centre, support) = (shortlist.centre, group.support);
    let points = group.members.iter().map(|(object, _)| object.point);
    let spread_i_m_s =
        mad(&points.clone().map(|point| point.i_deg.to_radians() * centre.speed_m_s()).collect::<Vec<_>>());
    let terms: [f64; CONFIDENCE.len()] = [
        support.log_ratio,
        support.converging,
        support.contrast,
        support.listing,
        spread_i_m_s.unwrap_or(0.0).ln_1p(),
        (members.len() as f64).ln(),
        1.0,
    ];
    let kept =
        ranked.iter().enumerate().filter(|(place, one)| *place < KEPT_PARENTS || one.candidate.is_of_launch);
    Ok(FittedCloud {
        id: 0,
        label_checksum: label_checksum(members.iter().map(|&(id, _)| id), labels),
        members,
        models: group.model.iter().cloned().collect(),
        confidence: logistic(terms.iter().zip(CONFIDENCE).map(|(term, (_, weight))| weight * term).sum()),
        support,
        centre,
        spread_m_s: median(&mut points.map(|point| point.distance_m_s(&centre)).collect::<Vec<_>>())
            .unwrap_or(0.0),
        dating: dated.map(|dated| Dating {
            estimate: dated.breakup,
            first_seen: dated.first_seen,
            along_track_agrees: dated.along_track_agrees,
            by_nodes_alone: !dated.planes_meet,
        }),
        parents: kept.map(|(_, one)| (one.parent, one.log_odds)).collect(),
        parent_was_there: ranked.first().is_some_and(|one| one.candidate.around[0].is_some()),
        terms: Terms {
            confidence: terms.into(),
            date: dated.map(|dated| dated.errors),
            parents: ranked.into_iter().map(|one| (one.parent.object_id, one.terms)).collect(),
        },
    })
}
