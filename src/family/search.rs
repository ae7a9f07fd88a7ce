//! Chooses a region's families. Clusters and clumps of nodes propose changes to the mixture, and a change is
//! kept if it raises the likelihood by more than its price.

use super::ladder::{Cluster, ladder};
use super::meeting::Meeting;
use super::mixture::{Component, Region, gain, refit, total};
use super::neighbours::Point;
use super::scan::{Clump, MEETING_PRICE, Reach, meet, scan};
use super::shape::Shape;
use crate::progress::{Cancelled, Progress};
use crate::stats::evenly_spaced;
use rayon::prelude::*;

/// The fewest members that a component may expect.
const SMALLEST: f64 = 4.0;
/// Of expectation and maximisation, in a fit.
const ROUNDS: usize = 6;
/// The log-likelihood that a shape must add; about one for each of its parameters.
const SHAPE_PRICE: f64 = 8.0;
/// No real family is an ellipsoid, so a second one always helps. This much for each member is no evidence.
const MISFIT: f64 = 0.7;
/// The strength at which a clump of nodes is worth a trial, within a cluster and within a band of inclination.
const LEAST_STRENGTHS: (f64, f64) = (6.0, 9.0);
/// The searches for meetings, since each family found uncovers what lay under it. Each has half the width of its
/// bands, for the spread of a strong or a weak explosion, and says whether loose clumps count: a large family's
/// would hide every small one.
const PASSES: [(f64, Reach); 4] =
    [(0.004, Reach::Loose), (0.0015, Reach::Tight), (0.004, Reach::Tight), (0.0015, Reach::Tight)];

struct Search<'a> {
    region: &'a Region,
    components: Vec<Component>,
    /// The background and all the components.
    total: Vec<f64>,
    /// The members of narrow clumps that came to nothing, which would hide the next best.
    refused: Vec<bool>,
    progress: &'a Progress,
}

fn price(component: &Component) -> f64 {
    SHAPE_PRICE + if component.meeting.is_some() { MEETING_PRICE } else { 0.0 }
}

/// The worth of one family, or of two that overlap.
fn worth(rest: &[f64], components: &[Component]) -> f64 {
    let misfit = match components {
        [one, other] => MISFIT * one.count.min(other.count),
        _ => 0.0,
    };
    gain(rest, components) - components.iter().map(price).sum::<f64>() - misfit
}

fn whole(members: &[usize]) -> Vec<(usize, f64)> {
    members.iter().map(|&n| (n, 1.0)).collect()
}

/// `grouping` holds the region's points in the coordinates of the ladder.
pub fn search(
    region: &Region,
    grouping: &[Point],
    oldest_days: f64,
    progress: &Progress,
) -> Result<Vec<Component>, Cancelled> {
    let round = ladder(grouping, progress)?;
    // Pieces that were shed, not blown off, keep one inclination however far drag spreads them.
    let slim =
        ladder(&grouping.iter().map(|&[q, a, i]| [q / 8.0, a / 8.0, i]).collect::<Vec<_>>(), progress)?;
    let lasting = round.iter().flat_map(|tree| tree.lasting().0);
    let components = lasting.map(|cluster| Component::new(region, &whole(&cluster.members), None)).collect();
    let mut search =
        Search { region, components, total: Vec::new(), refused: vec![false; grouping.len()], progress };
    search.settle()?;
    let clusters: Vec<&Cluster> = round.iter().chain(&slim).flat_map(Cluster::all).collect();
    search.try_clusters(&clusters)?;
    search.settle()?;
    let mut idle_passes = 0;
    for (half_band_rad, reach) in PASSES {
        let changed = search.try_own_meetings(oldest_days)?
            | search.try_hidden_meetings(half_band_rad, reach, oldest_days)?;
        search.settle()?;
        if changed {
            search.try_other_dates(oldest_days)?;
        }
        idle_passes = if changed { 0 } else { idle_passes + 1 };
        if idle_passes == 2 {
            break;
        }
    }
    search.try_clusters(&clusters)?;
    search.settle()?;
    Ok(search.components)
}

impl Search<'_> {
    /// The intensity of everything but the chosen components.
    fn rest(&self, chosen: &[usize]) -> Vec<f64> {
        let mut rest = self.total.clone();
        for &n in chosen {
            let each = rest.iter_mut().zip(&self.components[n].intensity).zip(&self.region.background);
            each.for_each(|((rest, own), background)| *rest = (*rest - own).max(*background));
        }
        rest
    }

    /// The component, other than `except`, that holds most of these fragments, if any holds a fair share.
    fn host(&self, members: &[(usize, f64)], except: Option<usize>) -> Option<usize> {
        let rest = self.rest(except.as_slice());
        let held =
            |c: &Component| members.iter().map(|&(n, weight)| weight * c.intensity[n] / rest[n]).sum::<f64>();
        let others = self.components.iter().enumerate().filter(|(n, _)| Some(*n) != except);
        let (host, most) = others.map(|(n, c)| (n, held(c))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (most > 0.2 * members.iter().map(|(_, weight)| weight).sum::<f64>()).then_some(host)
    }

    /// Replaces the `old` components by the best of the `trials`, if that is better. Says whether it was.
    fn contest(&mut self, old: &[usize], trials: Vec<Vec<Component>>) -> Result<bool, Cancelled> {
        self.progress.check()?;
        let rest = self.rest(old);
        let current: Vec<Component> = old.iter().map(|&n| self.components[n].clone()).collect();
        let to_beat = worth(&rest, &current) + 1.0;
        let fitted = trials.into_par_iter().filter_map(|mut trial| {
            // Most trials are hopeless, which a few rounds show.
            refit(self.region, &mut trial, &rest, 3);
            let margin = 15.0 + 0.15 * trial.iter().map(|c| c.count).fold(f64::MAX, f64::min).min(1e4);
            (trial.is_empty() || worth(&rest, &trial) > to_beat - margin).then_some(())?;
            refit(self.region, &mut trial, &rest, ROUNDS);
            trial.iter().all(|c| c.count >= SMALLEST).then(|| (worth(&rest, &trial), trial))
        });
        let fitted: Vec<_> = fitted.collect();
        let Some((_, best)) =
            fitted.into_iter().filter(|(worth, _)| *worth > to_beat).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return Ok(false);
        };
        let mut index = 0..;
        self.components.retain(|_| index.next().is_some_and(|n| !old.contains(&n)));
        self.total = total(&rest, &best);
        self.components.extend(best);
        Ok(true)
    }

    /// Tries these fragments as a family of their own and, with a meeting, as a sign of their host's.
    fn propose(&mut self, members: &[(usize, f64)], meeting: Option<Meeting>) -> Result<bool, Cancelled> {
        let fresh = Component::new(self.region, members, meeting);
        let Some(host) = self.host(members, None) else { return self.contest(&[], vec![vec![fresh]]) };
        let mut trials = Vec::new();
        if meeting.is_some() {
            let all = self.components[host].members(&self.total);
            trials.push(vec![Component::new(self.region, &all, fresh.meeting)]);
        }
        trials.push(vec![self.components[host].clone(), fresh]);
        self.contest(&[host], trials)
    }

    fn try_clusters(&mut self, clusters: &[&Cluster]) -> Result<(), Cancelled> {
        for cluster in clusters {
            // Only a cluster that stands out from the present mixture is worth a trial.
            let members = whole(&cluster.members);
            let shape =
                Shape::new(&members.iter().map(|&(n, w)| (self.region.points[n], w)).collect::<Vec<_>>());
            let count = members.len() as f64;
            let excess: f64 = cluster
                .members
                .iter()
                .map(|&n| (1.0 + count * shape.density(&self.region.points[n]) / self.total[n]).ln())
                .sum();
            if excess - count > 3.0 {
                self.propose(&members, None)?;
            }
        }
        Ok(())
    }

    fn try_clumps(
        &mut self,
        groups: Vec<Vec<usize>>,
        least: f64,
        reach: Reach,
        oldest_days: f64,
    ) -> Result<bool, Cancelled> {
        let look = |group: &Vec<usize>| {
            self.progress.check().ok()?;
            let clump =
                scan(&group.iter().map(|&n| &self.region.tracks[n]).collect::<Vec<_>>(), reach, oldest_days)?;
            (clump.strength > least)
                .then(|| Clump { members: clump.members.iter().map(|&n| group[n]).collect(), ..clump })
        };
        let mut clumps: Vec<Clump> = groups.par_iter().filter_map(look).collect();
        clumps.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        let mut changed = false;
        for clump in clumps {
            let explained = self.explained();
            if 2 * clump.members.iter().filter(|&&n| explained[n]).count() < clump.members.len() {
                let accepted = self.propose(&whole(&clump.members), Some(clump.meeting))?;
                if !accepted && reach == Reach::Tight && clump.members.len() < 100 {
                    clump.members.iter().for_each(|&n| self.refused[n] = true);
                }
                changed |= accepted;
            }
        }
        Ok(changed)
    }

    /// Whether each fragment already passes through some family's point.
    fn explained(&self) -> Vec<bool> {
        let all = &self.total;
        let dated: Vec<&Component> = self.components.iter().filter(|c| c.meeting.is_some()).collect();
        (0..all.len())
            .map(|n| dated.iter().any(|c| c.ratios[n] > 3.0 && c.intensity[n] > 0.5 * all[n]))
            .collect()
    }

    /// A sample of the fragments that probably belong.
    fn core(&self, component: &Component) -> Vec<usize> {
        let sure = component.members(&self.total).into_iter().filter(|(_, p)| *p > 0.4).map(|(n, _)| n);
        evenly_spaced(&sure.collect::<Vec<_>>(), 400)
    }

    fn try_own_meetings(&mut self, oldest_days: f64) -> Result<bool, Cancelled> {
        let cores = self.components.iter().filter(|c| c.meeting.is_none()).map(|c| self.core(c));
        self.try_clumps(cores.collect(), LEAST_STRENGTHS.0, Reach::Loose, oldest_days)
    }

    /// A meeting that was fitted while strangers were still among its members may be stuck at a wrong date.
    fn try_other_dates(&mut self, oldest_days: f64) -> Result<(), Cancelled> {
        let better = |component: &Component| {
            let old =
                component.meeting.filter(|_| component.count > 30.0 && self.progress.check().is_ok())?;
            let tracks: Vec<_> = self.core(component).iter().map(|&n| &self.region.tracks[n]).collect();
            // The members were chosen for fitting the old one, so a near match is worth a trial.
            meet(&tracks, oldest_days).filter(|new| {
                (new.days - old.days).abs() > 3.0 * old.sigma_days + 10.0
                    && new.support(&tracks) > 0.8 * old.support(&tracks)
            })
        };
        let meetings: Vec<Option<Meeting>> = self.components.par_iter().map(better).collect();
        // From the end, since a winner goes there.
        for (n, meeting) in meetings.into_iter().enumerate().rev().filter(|(_, meeting)| meeting.is_some()) {
            let trial = Component::new(self.region, &self.components[n].members(&self.total), meeting);
            self.contest(&[n], vec![vec![trial]])?;
        }
        Ok(())
    }

    /// Looks, in each narrow band of inclination, among the fragments that no meeting explains.
    fn try_hidden_meetings(
        &mut self,
        half_band_rad: f64,
        reach: Reach,
        oldest_days: f64,
    ) -> Result<bool, Cancelled> {
        let explained = self.explained();
        let mut bands = std::collections::BTreeMap::<i64, Vec<usize>>::new();
        for n in (0..explained.len()).filter(|&n| !explained[n] && !self.refused[n]) {
            let band = (self.region.points[n].z / half_band_rad) as i64;
            bands.entry(band).or_default().push(n);
            bands.entry(band + 1).or_default().push(n);
        }
        self.try_clumps(
            bands.into_values().filter(|band| band.len() >= 12).collect(),
            LEAST_STRENGTHS.1,
            reach,
            oldest_days,
        )
    }

    /// Refits everything, and removes or merges the families that do not pay their price.
    fn settle(&mut self) -> Result<(), Cancelled> {
        refit(self.region, &mut self.components, &self.region.background, ROUNDS);
        self.components.retain(|c| c.count >= SMALLEST);
        self.components.sort_by(|a, b| a.count.total_cmp(&b.count));
        self.total = total(&self.region.background, &self.components);
        let mut next = 0;
        while next < self.components.len() {
            let all = &self.total;
            let members = self.components[next].members(all);
            let removed = match self.host(&members, Some(next)) {
                None => self.contest(&[next], vec![Vec::new()])?,
                Some(host) => {
                    let (small, large) = (&self.components[next], &self.components[host]);
                    let both = [members, large.members(all)].concat();
                    let mut trials = vec![vec![Component::new(self.region, &both, large.meeting)]];
                    if small.meeting.is_some() && small.count > 0.3 * large.count {
                        trials.push(vec![Component::new(self.region, &both, small.meeting)]);
                    }
                    if large.count > 5.0 * small.count {
                        trials = vec![vec![large.clone()]];
                    }
                    let merged = self.contest(&[next, host], trials)?;
                    next -= usize::from(merged && host < next);
                    merged
                }
            };
            next += usize::from(!removed);
        }
        Ok(())
    }
}
