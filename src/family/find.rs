//! From fragments to families, each with its confidence, date, parents and evidence.

use super::dating::{Dated, refine};
use super::meeting::Meeting;
use super::parents::{Intact, Scene};
use super::{Family, Member, Piece, Place, auto, classic};
use crate::progress::{Cancelled, Progress};
use crate::stats::{mad, median};
use nalgebra::Rotation3;
use rayon::prelude::*;

/// How fragments are grouped.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Grouping {
    /// Needs no tuning.
    #[default]
    Auto,
    Dbscan {
        eps_m_s: Option<f64>,
        min_points: usize,
    },
}

/// What a method says of fragments that it has put together.
pub struct Group<'a> {
    pub members: Vec<(&'a Piece, f64)>,
    /// With the plane to which it refers.
    pub meeting: Option<(Meeting, Rotation3<f64>)>,
    /// The mean log of how much likelier the meeting makes a member's angles.
    pub sharpness: f64,
    /// The members' mean log-odds of belonging.
    pub contrast: f64,
}

/// The families, most confident first and numbered from 1. They depend on the orbits alone: not on ids, and
/// not on the order given.
pub fn find_families<'a>(
    fragments: &'a [Piece],
    intact: &[Piece],
    grouping: Grouping,
    progress: &Progress,
) -> Result<Vec<Family>, Cancelled> {
    let mut pieces: Vec<&Piece> = fragments.iter().collect();
    pieces.par_sort_by(|a, b| a.by_orbit(b));
    progress.begin("finding clusters", 0);
    let (intact, groups) = rayon::join(
        || Intact::new(intact),
        || match grouping {
            Grouping::Auto => auto::groups(&pieces, progress),
            Grouping::Dbscan { eps_m_s, min_points } => Ok(classic::groups(&pieces, eps_m_s, min_points)),
        },
    );
    let groups = groups?;
    progress.begin("dates and parents", groups.len() as u64);
    let date = |group: Group<'a>| {
        let pieces: Vec<&Piece> = group.members.iter().map(|(piece, _)| *piece).collect();
        let dated = group.meeting.map(|(meeting, plane)| refine(&pieces, &meeting, plane, progress));
        progress.advance(1)?;
        Ok((group, dated.transpose()?.flatten()))
    };
    let dated = reunite(groups.into_par_iter().with_max_len(1).map(date).collect::<Result<_, _>>()?);
    let described =
        dated.par_iter().with_max_len(1).map(|(group, dated)| describe(group, *dated, &intact, progress));
    let mut families: Vec<Family> = described.collect::<Result<_, _>>()?;
    families.sort_by(|a, b| b.prominence().total_cmp(&a.prominence()));
    families.iter_mut().zip(1..).for_each(|(family, id)| family.id = id);
    Ok(families)
}

/// Joins groups that broke up at one time and place. A gap in a wide cloud may have put them in two regions.
fn reunite(mut groups: Vec<(Group, Option<Dated>)>) -> Vec<(Group, Option<Dated>)> {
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

fn describe(
    group: &Group,
    dated: Option<Dated>,
    intact: &Intact,
    progress: &Progress,
) -> Result<Family, Cancelled> {
    let pieces: Vec<&Piece> = group.members.iter().map(|(piece, _)| *piece).collect();
    let scene =
        group.meeting.map(|(meeting, plane)| Scene { meeting, plane, point: dated.map(|dated| dated.point) });
    let parents = intact.parents(&pieces, scene.as_ref(), progress)?;
    let mut members: Vec<Member> = group
        .members
        .iter()
        .map(|&(piece, probability)| Member { object_id: piece.id, probability, other_launch: false })
        .collect();
    members.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    let centre = Place::middle(pieces.iter().map(|piece| piece.place));
    let spread_m_s =
        median(&mut pieces.iter().map(|piece| piece.place.distance_m_s(&centre)).collect::<Vec<_>>())
            .unwrap_or(0.0);
    let mut evidence = evidence(group, dated.as_ref(), spread_m_s);
    if let Some(parent) = parents.first() {
        evidence += &match parent.miss_km {
            Some(miss_km) => format!(
                " Object {} passes within {:.0} km of that point.",
                parent.object_id,
                miss_km.ceil().max(1.0)
            ),
            None => {
                format!(" Object {} lies {:.0} m/s from their centre.", parent.object_id, parent.distance_m_s)
            }
        };
    }
    progress.check()?;
    Ok(Family {
        confidence: confidence(group, &centre),
        members,
        parents,
        breakup: dated.map(|dated| dated.breakup),
        evidence,
        ..Family::default()
    })
}

/// A logistic regression, fitted to whether real families were at least 80% of one launch. A mixture of
/// several shows in a wide spread of inclination, and in having no sharp meeting.
fn confidence(group: &Group, centre: &Place) -> f64 {
    let spread_deg = mad(&group.members.iter().map(|(piece, _)| piece.place.i_deg).collect::<Vec<_>>());
    let tilt_m_s = spread_deg.unwrap_or(0.0).to_radians() * centre.speed_m_s();
    let odds = 0.95 * group.sharpness + 0.04 * group.contrast - 0.44 * tilt_m_s.ln_1p()
        + 0.1 * (group.members.len() as f64).ln()
        - 0.23;
    1.0 / (1.0 + (-odds).exp())
}

fn evidence(group: &Group, dated: Option<&Dated>, spread_m_s: f64) -> String {
    let count = group.members.len();
    let Some(Dated { breakup, gathered, .. }) = dated else {
        let doubt = if group.meeting.is_some() {
            "rewound, they draw together, but too loosely for a date"
        } else {
            "no common point was found"
        };
        return format!(
            "Half of these {count} orbits lie within {spread_m_s:.0} m/s of their centre; {doubt}."
        );
    };
    format!(
        "Rewound to {}, these {count} orbits meet {:.0} km up at {:.0}°{}, typically within {:.0} km{}.",
        breakup.epoch.date(),
        breakup.height_km,
        breakup.latitude_deg.abs(),
        if breakup.latitude_deg < 0.0 { 'S' } else { 'N' },
        breakup.miss_km.max(1.0),
        if *gathered { ", and the fragments arrive there together" } else { "" },
    )
}
