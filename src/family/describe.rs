//! From a group of fragments to a family, with its date, parents and confidence.

use super::cluster::{Group, confidence, confidence_terms};
use super::convergence::{Dated, refine};
use super::parents::{ParentCandidates, Site};
use super::result::{Family, Findings, Member};
use super::space::ElementPoint;
use crate::progress::{Cancelled, Progress};
use crate::stats::median;
use rayon::prelude::*;

/// Each group with its break-up, where its convergence gives one.
pub fn date_groups<'a>(
    groups: Vec<Group<'a>>,
    progress: &Progress,
) -> Result<Vec<(Group<'a>, Option<Dated>)>, Cancelled> {
    progress.begin("dates and parents", groups.len() as u64);
    let date = |group: Group<'a>| {
        let dated = group
            .convergence
            .map(|(convergence, plane)| refine(&group.objects(), &convergence, plane, progress));
        progress.advance(1)?;
        Ok((group, dated.transpose()?.flatten()))
    };
    groups.into_par_iter().with_max_len(1).map(date).collect()
}

/// Joins groups that broke up at one time and place. A gap in a wide cloud may have put them in two regions.
pub fn join_coinciding(mut groups: Vec<(Group, Option<Dated>)>) -> Vec<(Group, Option<Dated>)> {
    groups.sort_by_key(|(group, _)| std::cmp::Reverse(group.members.len()));
    let mut whole: Vec<(Group, Option<Dated>)> = Vec::new();
    for (group, dated) in groups {
        let same =
            |other: &Option<Dated>| dated.zip(*other).is_some_and(|(one, other)| one.coincides(&other));
        match whole.iter_mut().find(|(_, other)| same(other)) {
            Some((larger, _)) => larger.members.extend(group.members),
            None => whole.push((group, dated)),
        }
    }
    whole
}

pub fn describe(
    group: &Group,
    dated: Option<Dated>,
    candidates: &ParentCandidates,
    progress: &Progress,
) -> Result<Family, Cancelled> {
    progress.check()?;
    let objects = group.objects();
    let site = group.convergence.map(|(convergence, plane)| Site {
        convergence,
        plane,
        point: dated.map(|dated| dated.point),
    });
    let mut members: Vec<Member> = group
        .members
        .iter()
        .map(|&(object, probability)| Member { object_id: object.id, probability, other_launch: false })
        .collect();
    members.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    let centre = ElementPoint::middle(objects.iter().map(|object| object.point));
    let mut distances_m_s: Vec<f64> =
        objects.iter().map(|object| object.point.distance_m_s(&centre)).collect();
    let findings = Findings {
        spread_m_s: median(&mut distances_m_s).unwrap_or(0.0),
        converges: site.is_some(),
        along_track_agrees: dated.is_some_and(|dated| dated.along_track_agrees),
        date_errors: dated.map(|dated| dated.errors),
        confidence_terms: confidence_terms(group, &centre).into(),
        ..Findings::default()
    };
    Ok(Family {
        confidence: confidence(&findings.confidence_terms),
        members,
        parents: candidates.parents(&objects, site.as_ref(), progress)?,
        breakup: dated.map(|dated| dated.breakup),
        findings,
        ..Family::default()
    })
}
