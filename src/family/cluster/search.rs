//! Chooses a region's families. Clusters and clusters of nodes propose changes to the mixture, and a change is
//! kept if it raises the likelihood by more than its penalty.

use super::hierarchy::{Cluster, hierarchy};
use super::mixture::{Component, Region, gain, refit, total};
use super::student_t::StudentT;
use crate::family::convergence::{
    AGE_PADDING_DAYS, CONVERGENCE_PENALTY, Convergence, NodeCluster, NodeSpread, SHARP_RATIO,
    find_convergence, scan,
};
use crate::family::space::neighbours::Point;
use crate::progress::{Cancelled, Progress};
use crate::stats::evenly_spaced;
use rayon::prelude::*;

/// The fewest members that a component may expect.
const SMALLEST: f64 = 4.0;
/// Of expectation and maximisation, in a fit.
const ROUNDS: usize = 6;
/// The log-likelihood that a shape must add; about one for each of its parameters.
const SHAPE_PENALTY: f64 = 8.0;
/// No real family is an ellipsoid, so a second one always helps. This much for each member is no evidence.
const MISFIT: f64 = 0.7;
/// A large cloud that no longer converges sharply has more structure that is only drag's, and its slices would pass for
/// families. It adds this times the share that does not converge, for each e-fold of its size above that.
const DIFFUSE_MISFIT: f64 = 1.0;
const LARGE_HOST: f64 = 150.0;
/// Drag does not slice a cloud by inclination, so a component narrower in that than this share of its host pays less.
const SLICE_WIDTH: f64 = 0.6;
/// The most that the share of its members which do not converge counts for.
const MOST_DIFFUSE: f64 = 0.5;
/// The strength at which a cluster of nodes is worth a trial, within a cluster and within a band of inclination.
const LEAST_STRENGTHS: (f64, f64) = (6.0, 9.0);
/// The searches for convergences, since each family found uncovers what lay under it. Each gives the half-width of its
/// bands in radians, for the spread of a strong or a weak explosion, and says whether loose clusters count: a large family's
/// would hide every small one.
const PASSES: [(f64, NodeSpread); 4] = [
    (0.004, NodeSpread::Loose),
    (0.0015, NodeSpread::Tight),
    (0.004, NodeSpread::Tight),
    (0.0015, NodeSpread::Tight),
];
/// Fragments that were shed, not blown off, keep one inclination however far drag spreads them. A second
/// hierarchy finds them, with the heights counting this many times less.
const FLATTENING: f64 = 8.0;
/// A component is the host of fragments if it holds this share of them.
const HOST_SHARE: f64 = 0.2;
/// After this many rounds a trial is dropped, if it lags by a log-likelihood and so much for each member.
const FIRST_ROUNDS: usize = 3;
const HOPELESS_LAG: (f64, f64) = (15.0, 0.15);
/// The log-likelihood by which a cluster must stand out from the mixture to be tried.
const LEAST_EXCESS: f64 = 3.0;
/// A cluster of nodes with fewer members than this is tried once only.
const SMALL_NODE_CLUSTER: usize = 100;
/// A fragment is explained by a convergence that makes its angles this many times likelier.
const EXPLAINED_RATIO: f64 = 3.0;
/// A component's core is a sample of this size of the fragments with this probability.
const CORE: (usize, f64) = (400, 0.4);
/// A component of this size is tried at another date, if that is this many standard errors away and has this
/// share of the support. Its members were chosen for fitting the old date, so a near match is worth a trial.
const REDATED_SIZE: f64 = 30.0;
const OTHER_DATE_SIGMAS: f64 = 3.0;
const NEAR_MATCH: f64 = 0.8;
/// Two groups have the same clusters of nodes if they differ by less than a family, and by one fragment in so many.
const SAME_BUT_ONE_IN: usize = 15;
/// A band of inclination with fewer fragments cannot show a cluster of nodes.
const SMALLEST_BAND: usize = 12;
/// Of two components that are tried as one, the smaller offers its convergence from this share of the larger's
/// size, and is simply dropped if the larger is this many times its size.
const COMPARABLE: f64 = 0.3;
const DWARFED: f64 = 5.0;

struct Search<'a> {
    region: &'a Region<'a>,
    components: Vec<Component>,
    /// The background and all the components.
    total: Vec<f64>,
    /// The members of narrow clusters that came to nothing, which would hide the next best.
    refused: Vec<bool>,
    /// The groups whose nodes have been scanned, which need not be again.
    scanned: Vec<(NodeSpread, Vec<usize>)>,
    progress: &'a Progress,
}

fn penalty(component: &Component) -> f64 {
    SHAPE_PENALTY + if component.convergence.is_some() { CONVERGENCE_PENALTY } else { 0.0 }
}

/// What a component must add for each of its members, beside a larger one.
fn misfit(guest: &Component, host: &Component) -> f64 {
    let converging = host.ratios.iter().filter(|&&ratio| ratio > SHARP_RATIO).count() as f64 / host.count;
    let like_a_slice =
        (guest.shape.spread_i_rad() / host.shape.spread_i_rad() / SLICE_WIDTH).min(1.0).powi(2);
    let diffuse = (1.0 - converging).clamp(0.0, MOST_DIFFUSE);
    MISFIT + DIFFUSE_MISFIT * diffuse * like_a_slice * (host.count / LARGE_HOST).ln().max(0.0)
}

/// The penalised log-likelihood of one family, or of two that overlap.
fn penalised_gain(rest: &[f64], components: &[Component]) -> f64 {
    let misfit = match components {
        [one, other] if one.count < other.count => misfit(one, other) * one.count,
        [one, other] => misfit(other, one) * other.count,
        _ => 0.0,
    };
    gain(rest, components) - components.iter().map(penalty).sum::<f64>() - misfit
}

/// Whether two ascending lists are the same but for a few.
fn is_nearly(one: &[usize], other: &[usize]) -> bool {
    let allowed = (one.len() / SAME_BUT_ONE_IN).min(SMALLEST as usize);
    let lacking = |these: &[usize], among: &[usize]| {
        these.iter().filter(|n| among.binary_search(n).is_err()).take(allowed + 1).count()
    };
    one.len().abs_diff(other.len()) <= allowed && lacking(one, other) + lacking(other, one) <= allowed
}

fn whole(members: &[usize]) -> Vec<(usize, f64)> {
    members.iter().map(|&n| (n, 1.0)).collect()
}

/// `grouping` holds the region's points in the coordinates of the hierarchy.
pub fn search(
    region: &Region,
    grouping: &[Point],
    oldest_days: f64,
    progress: &Progress,
) -> Result<Vec<Component>, Cancelled> {
    let round = hierarchy(grouping, progress)?;
    let slim = hierarchy(
        &grouping.iter().map(|&[q, a, i]| [q / FLATTENING, a / FLATTENING, i]).collect::<Vec<_>>(),
        progress,
    )?;
    let lasting = round.iter().flat_map(|tree| tree.lasting().0);
    let components = lasting.map(|cluster| Component::new(region, &whole(&cluster.members), None)).collect();
    let mut search = Search {
        region,
        components,
        total: Vec::new(),
        refused: vec![false; grouping.len()],
        scanned: Vec::new(),
        progress,
    };
    search.settle()?;
    let clusters: Vec<&Cluster> = round.iter().chain(&slim).flat_map(Cluster::all).collect();
    search.try_clusters(&clusters)?;
    search.settle()?;
    let mut idle_passes = 0;
    for (half_band_rad, spread) in PASSES {
        let changed = search.try_own_convergences(oldest_days)?
            | search.try_hidden_convergences(half_band_rad, spread, oldest_days)?;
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
        (most > HOST_SHARE * members.iter().map(|(_, weight)| weight).sum::<f64>()).then_some(host)
    }

    /// Replaces the `old` components by the best of the `trials`, if that is better. Says whether it was.
    fn contest(&mut self, old: &[usize], trials: Vec<Vec<Component>>) -> Result<bool, Cancelled> {
        self.progress.check()?;
        let rest = self.rest(old);
        let current: Vec<Component> = old.iter().map(|&n| self.components[n].clone()).collect();
        let to_beat = penalised_gain(&rest, &current) + 1.0;
        let fitted = trials.into_par_iter().filter_map(|mut trial| {
            // Most trials are hopeless, which a few rounds show.
            refit(self.region, &mut trial, &rest, FIRST_ROUNDS);
            let margin = HOPELESS_LAG.0
                + HOPELESS_LAG.1 * trial.iter().map(|c| c.count).fold(f64::MAX, f64::min).min(1e4);
            (trial.is_empty() || penalised_gain(&rest, &trial) > to_beat - margin).then_some(())?;
            refit(self.region, &mut trial, &rest, ROUNDS);
            trial.iter().all(|c| c.count >= SMALLEST).then(|| (penalised_gain(&rest, &trial), trial))
        });
        let fitted: Vec<_> = fitted.collect();
        let Some((_, best)) =
            fitted.into_iter().filter(|(gain, _)| *gain > to_beat).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return Ok(false);
        };
        let mut index = 0..;
        self.components.retain(|_| index.next().is_some_and(|n| !old.contains(&n)));
        self.total = total(&rest, &best);
        self.components.extend(best);
        Ok(true)
    }

    /// Tries these fragments as a family of their own and, with a convergence, as a sign of their host's.
    fn propose(
        &mut self,
        members: &[(usize, f64)],
        convergence: Option<Convergence>,
    ) -> Result<bool, Cancelled> {
        let fresh = Component::new(self.region, members, convergence);
        let Some(host) = self.host(members, None) else { return self.contest(&[], vec![vec![fresh]]) };
        let mut trials = Vec::new();
        if convergence.is_some() {
            let all = self.components[host].members(&self.total);
            trials.push(vec![Component::new(self.region, &all, fresh.convergence)]);
        }
        trials.push(vec![self.components[host].clone(), fresh]);
        self.contest(&[host], trials)
    }

    fn try_clusters(&mut self, clusters: &[&Cluster]) -> Result<(), Cancelled> {
        for cluster in clusters {
            // Only a cluster that stands out from the present mixture is worth a trial.
            let members = whole(&cluster.members);
            let shape =
                StudentT::new(&members.iter().map(|&(n, w)| (self.region.points[n], w)).collect::<Vec<_>>());
            let count = members.len() as f64;
            let excess: f64 = cluster
                .members
                .iter()
                .map(|&n| (1.0 + count * shape.density(&self.region.points[n]) / self.total[n]).ln())
                .sum();
            if excess - count > LEAST_EXCESS {
                self.propose(&members, None)?;
            }
        }
        Ok(())
    }

    fn try_node_clusters(
        &mut self,
        mut groups: Vec<Vec<usize>>,
        least: f64,
        spread: NodeSpread,
        oldest_days: f64,
    ) -> Result<bool, Cancelled> {
        let is_known = |group: &Vec<usize>| {
            self.scanned.iter().any(|(known, other)| *known == spread && is_nearly(group, other))
        };
        groups.retain(|group| !is_known(group));
        let look = |group: &Vec<usize>| {
            self.progress.check().ok()?;
            let cluster = scan(
                &group.iter().map(|&n| self.region.tracks[n]).collect::<Vec<_>>(),
                spread,
                least,
                oldest_days,
            )?;
            Some(NodeCluster { members: cluster.members.iter().map(|&n| group[n]).collect(), ..cluster })
        };
        let mut node_clusters: Vec<NodeCluster> = groups.par_iter().filter_map(look).collect();
        self.scanned.extend(groups.into_iter().map(|group| (spread, group)));
        node_clusters.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        let mut changed = false;
        for cluster in node_clusters {
            let explained = self.explained();
            if 2 * cluster.members.iter().filter(|&&n| explained[n]).count() < cluster.members.len() {
                let accepted = self.propose(&whole(&cluster.members), Some(cluster.convergence))?;
                if !accepted && spread == NodeSpread::Tight && cluster.members.len() < SMALL_NODE_CLUSTER {
                    cluster.members.iter().for_each(|&n| self.refused[n] = true);
                }
                changed |= accepted;
            }
        }
        Ok(changed)
    }

    /// Whether each fragment already passes through some family's point.
    fn explained(&self) -> Vec<bool> {
        let all = &self.total;
        let dated: Vec<&Component> = self.components.iter().filter(|c| c.convergence.is_some()).collect();
        (0..all.len())
            .map(|n| dated.iter().any(|c| c.ratios[n] > EXPLAINED_RATIO && c.intensity[n] > 0.5 * all[n]))
            .collect()
    }

    /// A sample of the fragments that probably belong.
    fn core(&self, component: &Component) -> Vec<usize> {
        let sure = component.members(&self.total).into_iter().filter(|(_, p)| *p > CORE.1).map(|(n, _)| n);
        evenly_spaced(&sure.collect::<Vec<_>>(), CORE.0)
    }

    fn try_own_convergences(&mut self, oldest_days: f64) -> Result<bool, Cancelled> {
        let cores = self.components.iter().filter(|c| c.convergence.is_none()).map(|c| self.core(c));
        self.try_node_clusters(cores.collect(), LEAST_STRENGTHS.0, NodeSpread::Loose, oldest_days)
    }

    /// A convergence that was fitted while strangers were still among its members may be stuck at a wrong date.
    fn try_other_dates(&mut self, oldest_days: f64) -> Result<(), Cancelled> {
        let better = |component: &Component| {
            let old = component
                .convergence
                .filter(|_| component.count > REDATED_SIZE && self.progress.check().is_ok())?;
            let tracks: Vec<_> = self.core(component).iter().map(|&n| self.region.tracks[n]).collect();
            find_convergence(&tracks, oldest_days).filter(|new| {
                (new.days - old.days).abs() > OTHER_DATE_SIGMAS * old.sigma_days + AGE_PADDING_DAYS
                    && new.support(&tracks) > NEAR_MATCH * old.support(&tracks)
            })
        };
        let convergences: Vec<Option<Convergence>> = self.components.par_iter().map(better).collect();
        // From the end, since a winner goes there.
        for (n, convergence) in
            convergences.into_iter().enumerate().rev().filter(|(_, convergence)| convergence.is_some())
        {
            let trial = Component::new(self.region, &self.components[n].members(&self.total), convergence);
            self.contest(&[n], vec![vec![trial]])?;
        }
        Ok(())
    }

    /// Looks, in each narrow band of inclination, among the fragments that no convergence explains.
    fn try_hidden_convergences(
        &mut self,
        half_band_rad: f64,
        spread: NodeSpread,
        oldest_days: f64,
    ) -> Result<bool, Cancelled> {
        let explained = self.explained();
        let mut bands = std::collections::BTreeMap::<i64, Vec<usize>>::new();
        for n in (0..explained.len()).filter(|&n| !explained[n] && !self.refused[n]) {
            let band = (self.region.points[n].z / half_band_rad) as i64;
            bands.entry(band).or_default().push(n);
            bands.entry(band + 1).or_default().push(n);
        }
        self.try_node_clusters(
            bands.into_values().filter(|band| band.len() >= SMALLEST_BAND).collect(),
            LEAST_STRENGTHS.1,
            spread,
            oldest_days,
        )
    }

    /// Refits everything, and removes or merges the families that do not pay their penalty.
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
                    let mut trials = vec![vec![Component::new(self.region, &both, large.convergence)]];
                    if small.convergence.is_some() && small.count > COMPARABLE * large.count {
                        trials.push(vec![Component::new(self.region, &both, small.convergence)]);
                    }
                    if large.count > DWARFED * small.count {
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
