//! From groups of fragments to clouds, each with its date, parents and confidence.

use super::cloud::{Cloud, Terms};
use super::cluster::{Group, confidence, confidence_terms};
use super::convergence::{Dated, convergence_of, refine};
use super::parents::{ParentCandidates, SetsAround, Shortlist, rank};
use crate::progress::{Cancelled, Progress};
use crate::stats::median;
use rayon::prelude::*;

const KEPT_PARENTS: usize = 5;
/// The share of a group's orbits that converge, from which it surely has a date to be found.
const WORTH_ANOTHER_START: f64 = 0.6;
/// A cloud reaches no further than this many times the speed that nine in ten of its fragments stayed under.
const FASTEST_OUTSKIRTS: f64 = 4.0;

/// Each group with its break-up, where its convergence gives one.
pub fn date_groups<'a>(
    groups: Vec<Group<'a>>,
    progress: &Progress,
) -> Result<Vec<(Group<'a>, Option<Dated>)>, Cancelled> {
    progress.begin("dates and parents", groups.len() as u64);
    let date = |mut group: Group<'a>| {
        let dated = date_group(&mut group, progress)?;
        progress.advance(1)?;
        Ok((group, dated))
    };
    groups.into_par_iter().with_max_len(1).map(date).collect()
}

/// Where planes part slowly, as in high orbit, the convergence that best tells members from strangers may be years
/// late, or today. If it gives no date, the group takes the one that its nodes alone suggest.
fn date_group(group: &mut Group, progress: &Progress) -> Result<Option<Dated>, Cancelled> {
    let Some((convergence, plane)) = group.convergence else { return Ok(None) };
    let objects = group.objects();
    let dated = refine(&objects, &convergence, plane, progress)?;
    if dated.is_some() || group.support.converging < WORTH_ANOTHER_START {
        return Ok(dated);
    }
    let Some((other, plane)) = convergence_of(&objects, progress)? else { return Ok(None) };
    let dated = refine(&objects, &other, plane, progress)?;
    if dated.is_some() {
        group.convergence = Some((other, plane));
    }
    Ok(dated)
}

/// Joins groups that broke up at one time and place. A gap in a wide cloud may have put them in two regions, and its
/// fastest fragments may give no date of their own.
pub fn join_coinciding<'a>(
    mut groups: Vec<(Group<'a>, Option<Dated>)>,
    progress: &Progress,
) -> Result<Vec<(Group<'a>, Option<Dated>)>, Cancelled> {
    groups.sort_by_key(|(group, _)| std::cmp::Reverse(group.members.len()));
    let mut whole: Vec<(Group, Option<Dated>)> = Vec::new();
    'groups: for (group, dated) in groups {
        for (larger, other) in &mut whole {
            let Some(other) = other else { continue };
            if dated.map_or_else(
                || is_outskirts(&group, larger, other, progress),
                |own| Ok(own.coincides(other)),
            )? {
                larger.members.extend(group.members);
                continue 'groups;
            }
        }
        whole.push((group, dated));
    }
    Ok(whole)
}

/// Whether an undated group passes through a larger one's sharply dated break-up.
fn is_outskirts(
    group: &Group,
    larger: &Group,
    dated: &Dated,
    progress: &Progress,
) -> Result<bool, Cancelled> {
    let [own, host] = [group, larger].map(|group| group.members[group.members.len() / 2].0.point);
    let is_near = own.distance_m_s(&host) < FASTEST_OUTSKIRTS * dated.breakup.ejection_90_m_s;
    match larger.convergence {
        Some((_, plane)) if dated.along_track_agrees && is_near && group.convergence.is_some() => {
            dated.is_met_by(&group.objects(), plane, progress)
        }
        _ => Ok(false),
    }
}

/// In the order given.
pub fn describe(
    groups: &[(Group, Option<Dated>)],
    candidates: &ParentCandidates,
    sets_around: &mut SetsAround,
    progress: &Progress,
) -> Result<Vec<Cloud>, Cancelled> {
    let near =
        |(group, _): &(Group, _)| candidates.near(&group.objects(), group.convergence.map(|(c, _)| c.days));
    let mut shortlists: Vec<_> = groups.par_iter().map(near).collect();
    for (shortlist, (_, dated)) in shortlists.iter_mut().zip(groups) {
        dated.iter().for_each(|dated| shortlist.read_sets(dated.breakup.epoch, sets_around));
    }
    let each = groups.par_iter().zip(&shortlists).with_max_len(1);
    each.map(|((group, dated), shortlist)| cloud(group, dated.as_ref(), shortlist, progress)).collect()
}

fn cloud(
    group: &Group,
    dated: Option<&Dated>,
    shortlist: &Shortlist,
    progress: &Progress,
) -> Result<Cloud, Cancelled> {
    progress.check()?;
    let ranked = rank(shortlist, group.convergence, dated, progress)?;
    let first = ranked
        .first()
        .and_then(|(parent, _)| shortlist.candidates.iter().find(|c| c.object.id == parent.object_id));
    let mut members: Vec<_> =
        group.members.iter().map(|&(object, probability)| (object.id, probability)).collect();
    members.sort_by(|a, b| b.1.total_cmp(&a.1));
    let centre = shortlist.centre;
    let mut distances_m_s: Vec<f64> =
        group.members.iter().map(|(object, _)| object.point.distance_m_s(&centre)).collect();
    let terms = confidence_terms(group, &centre);
    Ok(Cloud {
        id: 0,
        dated_from: members.len(),
        members,
        confidence: confidence(&terms),
        support: group.support,
        centre,
        spread_m_s: median(&mut distances_m_s).unwrap_or(0.0),
        convergence: group.convergence.map(|(convergence, plane)| (convergence, plane.scaled_axis().x)),
        breakup: dated.map(|dated| dated.breakup),
        along_track_agrees: dated.is_some_and(|dated| dated.along_track_agrees),
        by_nodes_alone: dated.is_some_and(|dated| !dated.planes_meet),
        parents: ranked.iter().take(KEPT_PARENTS).map(|(parent, _)| *parent).collect(),
        parent_was_there: first.is_some_and(|candidate| candidate.around[0].is_some()),
        terms: Terms {
            confidence: terms.into(),
            date: dated.map(|dated| dated.errors),
            parents: ranked.into_iter().map(|(parent, terms)| (parent.object_id, terms)).collect(),
        },
    })
}
