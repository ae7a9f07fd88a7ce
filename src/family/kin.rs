//! Joins the components that are one family. A large family is no ellipsoid, and drag treats its parts
//! differently, so the mixture may need several components for it.

use super::doubt::LEAST_SHARP;
use super::meeting::Meeting;
use super::mixture::{Component, Region, total};
use super::scan::{MEETING_PRICE, meet};
use crate::dynamics::Track;
use crate::stats::evenly_spaced;

/// The log of the ratio of two ages that drag can make of one.
const SAME_AGE: f64 = 0.2;
/// The share of a component's members that another's shape must claim, for the two to touch.
const LEAST_OVERLAP: f64 = 0.02;
/// A meeting with less sharpness than this is no evidence.
const BLUNT: f64 = 0.8;
/// The most members with which a joined family's meeting is found again.
const SAMPLE: usize = 400;

/// Components that make one family.
pub struct Kin {
    pub parts: Vec<usize>,
    pub meeting: Option<Meeting>,
    /// The mean log of how much likelier its part's meeting makes a member's angles, less what chance gives.
    pub sharpness: f64,
    /// The members' mean log-odds of belonging.
    pub contrast: f64,
}

type Members = [(usize, f64)];

fn mean(members: &Members, value: impl Fn(usize) -> f64) -> f64 {
    members.iter().map(|&(n, weight)| weight * value(n)).sum::<f64>()
        / members.iter().map(|(_, weight)| weight).sum::<f64>().max(1e-9)
}

/// Each component is in exactly one.
pub fn kin(region: &Region, components: &[Component], oldest_days: f64) -> Vec<Kin> {
    let all = total(&region.background, components);
    let members: Vec<_> = components.iter().map(|component| component.members(&all)).collect();
    // How well the meeting of one component holds for the members of another.
    let support = |meeting: usize, of: usize| mean(&members[of], |n| components[meeting].ratios[n].ln());
    let newest_days = region.tracks.iter().map(|track| track.start_days).fold(f64::MIN, f64::max);
    let mut order: Vec<usize> = (0..components.len()).collect();
    order.sort_by(|&a, &b| components[b].count.total_cmp(&components[a].count));
    let mut families: Vec<Vec<usize>> = Vec::new();
    for part in order {
        let own = support(part, part);
        let bond = |head: usize| {
            let overlap = mean(&members[part], |n| {
                let [a, b] = [part, head].map(|c| components[c].intensity[n] / components[c].ratios[n]);
                b / (a + b + region.background[n])
            });
            let age_days = |c: usize| components[c].meeting.map(|meeting| newest_days - meeting.days + 10.0);
            let same_age =
                age_days(part).zip(age_days(head)).is_some_and(|(a, b)| (a / b).ln().abs() < SAME_AGE);
            // A family that is hidden in an older one may share its nodes by chance, but is sharper than it.
            let may_join = overlap > LEAST_OVERLAP && (same_age || own < support(head, head));
            // The other's meeting must give a fifth of what the own one does, and more than chance.
            let excess = |meeting: usize, of: usize| {
                support(meeting, of) - 0.2 * support(of, of) - 0.15 - 3.0 / components[of].count
            };
            let [shape, host] = [part, head].map(|c| &components[c].shape);
            let apart = (shape.centre.z - host.centre.z).abs() / host.spread_i_rad();
            // With no meeting to tell them apart, the two arms of one Gabbard diagram share their inclination.
            if own.max(support(head, head)) < BLUNT && overlap > LEAST_OVERLAP && apart < 0.5 {
                return overlap;
            }
            // Drag can part one cloud's light fragments from its heavy ones by more than either meeting allows.
            let nodes_alone = || {
                let loose = components[head].meeting.map(Meeting::loosened);
                loose.map_or(0.0, |meeting| mean(&members[part], |n| meeting.ratio(&region.tracks[n]).ln()))
            };
            match (may_join, same_age) {
                (false, true) if apart < 3.0 => nodes_alone() - 0.25 * own - 0.7,
                (false, _) => -1.0,
                (true, false) => excess(head, part),
                (true, true) => {
                    excess(head, part).max(excess(part, head)).max(nodes_alone() - 0.25 * own - 0.7)
                }
            }
        };
        let bonds = families.iter_mut().map(|family| (bond(family[0]), family));
        match bonds.filter(|(bond, _)| *bond > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, family)) => family.push(part),
            None => families.push(vec![part]),
        }
    }
    let describe = |parts: Vec<usize>| {
        let own = total(&vec![0.0; all.len()], parts.iter().map(|&part| &components[part]));
        let everyone: Vec<(usize, f64)> =
            parts.iter().flat_map(|&part| members[part].iter().copied()).collect();
        let count: f64 = parts.iter().map(|&part| components[part].count).sum();
        let sure: Vec<&Track> =
            (0..all.len()).filter(|&n| own[n] > 0.5 * all[n]).map(|n| &region.tracks[n]).collect();
        let tracks = evenly_spaced(&sure, SAMPLE);
        let afresh = parts
            .iter()
            .any(|&part| components[part].meeting.is_some())
            .then(|| meet(&tracks, oldest_days))
            .flatten();
        let meetings = parts.iter().filter_map(|&part| components[part].meeting).chain(afresh);
        Kin {
            meeting: meetings
                .map(|meeting| (meeting.support(&tracks), meeting))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, best)| best)
                .filter(|best| best.sharp_share(&tracks) >= LEAST_SHARP),
            sharpness: parts
                .iter()
                .map(|&part| (support(part, part) * components[part].count - MEETING_PRICE).max(0.0))
                .sum::<f64>()
                / count,
            contrast: mean(&everyone, |n| (own[n] / (all[n] - own[n]).max(1e-6 * all[n])).ln()),
            parts,
        }
    };
    families.into_iter().map(describe).collect()
}
