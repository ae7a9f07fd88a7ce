//! Merges the components that are one family. A large family is no ellipsoid, and drag treats its parts
//! differently, so the mixture may need several components for it.

use super::mixture::{Component, Region, total};
use crate::family::convergence::{AGE_PADDING_DAYS, CONVERGENCE_PENALTY, Convergence};

/// The log of the ratio of two ages that drag can make of one.
const SAME_AGE: f64 = 0.2;
/// The share of a component's members that another's shape must claim, for the two to touch.
const LEAST_OVERLAP: f64 = 0.02;
/// A convergence with less sharpness than this is no evidence.
const BLUNT: f64 = 0.8;
/// Inclinations, in the larger component's spreads, within which two are the same, and may be of one cloud.
const SAME_INCLINATION: f64 = 0.5;
const NEAR_INCLINATION: f64 = 3.0;
/// Another's convergence must give this share of the sharpness that the own one does, and more than chance:
/// a constant, and a log-likelihood spread over the members.
const BORROWED_SHARE: f64 = 0.2;
const CHANCE: (f64, f64) = (0.15, 3.0);
/// The same for its nodes alone, with a generous error of drag.
const NODES_SHARE: f64 = 0.25;
const NODES_CHANCE: f64 = 0.7;

/// Components that make one family.
pub struct MergedComponents {
    pub parts: Vec<usize>,
    /// The mean log of how much likelier its part's convergence makes a member's angles, less what chance gives.
    pub sharpness: f64,
    /// The members' mean log-odds of belonging.
    pub contrast: f64,
}

/// Each component is in exactly one.
pub fn merge(region: &Region, components: &[Component]) -> Vec<MergedComponents> {
    let mixture = Mixture::new(region, components);
    let mut order: Vec<usize> = (0..components.len()).collect();
    order.sort_by(|&a, &b| components[b].count.total_cmp(&components[a].count));
    let mut families: Vec<Vec<usize>> = Vec::new();
    for part in order {
        let scores = families.iter_mut().map(|family| (mixture.merge_score(part, family[0]), family));
        match scores.filter(|(score, _)| *score > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, family)) => family.push(part),
            None => families.push(vec![part]),
        }
    }
    families.into_iter().map(|parts| mixture.merged(parts)).collect()
}

fn mean(members: &[(usize, f64)], value: impl Fn(usize) -> f64) -> f64 {
    members.iter().map(|&(n, weight)| weight * value(n)).sum::<f64>()
        / members.iter().map(|(_, weight)| weight).sum::<f64>().max(1e-9)
}

/// A fitted mixture. Components are named by their indices.
struct Mixture<'a> {
    region: &'a Region<'a>,
    components: &'a [Component],
    total: Vec<f64>,
    members: Vec<Vec<(usize, f64)>>,
    newest_days: f64,
}

impl<'a> Mixture<'a> {
    fn new(region: &'a Region<'a>, components: &'a [Component]) -> Self {
        let total = total(&region.background, components);
        let members = components.iter().map(|component| component.members(&total)).collect();
        let newest_days = region.tracks.iter().map(|track| track.start_days).fold(f64::MIN, f64::max);
        Self { region, components, total, members, newest_days }
    }

    /// Positive if `part` belongs with the larger `head`.
    fn merge_score(&self, part: usize, head: usize) -> f64 {
        let (overlap, apart) = (self.overlap(part, head), self.inclinations_apart(part, head));
        let (own, heads) = (self.support(part, part), self.support(head, head));
        // With no convergence to tell them apart, the two arms of one Gabbard diagram share their inclination.
        if own.max(heads) < BLUNT && overlap > LEAST_OVERLAP && apart < SAME_INCLINATION {
            return overlap;
        }
        let same_age = self.have_same_age(part, head);
        // A family that is hidden in an older one may share its nodes by chance, but is sharper than it.
        let may_join = overlap > LEAST_OVERLAP && (same_age || own < heads);
        match (may_join, same_age) {
            (false, true) if apart < NEAR_INCLINATION => self.excess_of_nodes(head, part),
            (false, _) => -1.0,
            (true, false) => self.excess(head, part),
            (true, true) => {
                self.excess(head, part).max(self.excess(part, head)).max(self.excess_of_nodes(head, part))
            }
        }
    }

    /// The share of `part`'s members that `head` would claim by shape, with the listings at half weight.
    fn overlap(&self, part: usize, head: usize) -> f64 {
        mean(&self.members[part], |n| {
            let [a, b] = [part, head].map(|c| {
                self.components[c].intensity[n]
                    / self.components[c].ratios[n]
                    / self.components[c].listing_ratios[self.region.listings[n]].sqrt()
            });
            b / (a + b + self.region.background[n])
        })
    }

    fn inclinations_apart(&self, part: usize, head: usize) -> f64 {
        let [shape, host] = [part, head].map(|c| &self.components[c].shape);
        (shape.centre.z - host.centre.z).abs() / host.spread_i_rad()
    }

    fn have_same_age(&self, part: usize, head: usize) -> bool {
        let age_days =
            |c: usize| Some(self.newest_days - self.components[c].convergence?.days + AGE_PADDING_DAYS);
        age_days(part).zip(age_days(head)).is_some_and(|(a, b)| (a / b).ln().abs() < SAME_AGE)
    }

    /// How well the convergence of `by` holds for the members of `of`.
    fn support(&self, by: usize, of: usize) -> f64 {
        mean(&self.members[of], |n| self.components[by].ratios[n].ln())
    }

    /// That support, less what it must reach.
    fn excess(&self, by: usize, of: usize) -> f64 {
        self.support(by, of)
            - BORROWED_SHARE * self.support(of, of)
            - CHANCE.0
            - CHANCE.1 / self.components[of].count
    }

    /// Drag can part one cloud's light fragments from its heavy ones by more than either convergence allows.
    fn excess_of_nodes(&self, by: usize, of: usize) -> f64 {
        let loose = self.components[by].convergence.map(Convergence::loosened);
        let support =
            loose.map_or(0.0, |loose| mean(&self.members[of], |n| loose.ratio(self.region.tracks[n]).ln()));
        support - NODES_SHARE * self.support(of, of) - NODES_CHANCE
    }

    fn merged(&self, parts: Vec<usize>) -> MergedComponents {
        let (all, components) = (&self.total, self.components);
        let own = total(&vec![0.0; all.len()], parts.iter().map(|&part| &components[part]));
        let everyone: Vec<(usize, f64)> =
            parts.iter().flat_map(|&part| self.members[part].iter().copied()).collect();
        let count: f64 = parts.iter().map(|&part| components[part].count).sum();
        let gain = |&part: &usize| {
            (self.support(part, part) * components[part].count - CONVERGENCE_PENALTY).max(0.0)
        };
        MergedComponents {
            sharpness: parts.iter().map(gain).sum::<f64>() / count,
            contrast: mean(&everyone, |n| (own[n] / (all[n] - own[n]).max(1e-6 * all[n])).ln()),
            parts,
        }
    }
}
