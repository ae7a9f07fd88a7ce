//! Where to look: the moves that are worth a trial. Nothing here decides anything.

use super::hierarchy::{Cluster, hierarchy};
use super::moves::{HOST_SHARE, Move};
use super::regions::regions;
use crate::family::convergence::{
    LEAST_CONVERGING, NodeSpread, Plane, best_convergence, find_convergence, scan,
};
use crate::family::model::{LabelShares, Launch, Mixture, SMALLEST_FAMILY, Seed, Shape, Sky, Source};
use crate::family::space::neighbours::Point;
use crate::progress::Cancelled;
use rayon::prelude::*;
use std::collections::{BTreeMap, HashSet};

/// Fragments that were shed, not blown off, keep one inclination however far drag spreads them. A second
/// hierarchy finds them, with the heights counting this many times less.
const FLATTENING: f64 = 8.0;
/// The log-likelihood by which a cluster of orbits, and one of nodes among few or many, must stand out to be tried.
const LEAST_EXCESS: f64 = 3.0;
const LEAST_STRENGTH: (f64, f64) = (4.0, 9.0);
const STRENGTH_PER_FRAGMENT: f64 = 0.3;
/// A cluster is judged on a sample of this size, and a tight cluster of nodes that is smaller is proposed once only.
const SAMPLE: usize = 100;
/// Two groups have the same clusters of nodes if they differ by one fragment in so many.
const SAME_BUT_ONE_IN: usize = 15;
/// A source's convergence is sought among the members with this probability.
const CORE_PROBABILITY: f64 = 0.4;
/// So many fragments under one other launch may have been misfiled together.
const FEWEST_ADOPTED: usize = 3;
/// A fragment lies in another plane than its source from this many spreads of inclination.
const ASIDE: f64 = 5.0;
/// A band of inclination with fewer fragments cannot show a cluster of nodes.
const SMALLEST_BAND: usize = 12;
/// A fragment is explained by a convergence that makes its angles this many times likelier.
const EXPLAINED_RATIO: f64 = 3.0;
/// The most fragments that are scanned as one source's, and as one band's.
const MOST_SCANNED: (usize, usize) = (400, 3000);

pub struct Proposals<'a> {
    sky: &'a Sky<'a, 'a>,
    /// The fragments of each launch that has enough for a family.
    launches: BTreeMap<Launch, Vec<usize>>,
    /// Of the unlabelled fragments: every cluster, those that last longest, and the regions with their planes.
    clusters: Vec<Vec<usize>>,
    lasting: Vec<Vec<usize>>,
    regions: Vec<(Vec<usize>, Plane)>,
    /// The members of tight clusters of nodes that have been proposed, which would hide the next best.
    spent: Vec<bool>,
    /// What has been looked at already: groups of fragments, and sources or pairs by their serials.
    scanned: Vec<(NodeSpread, Vec<usize>)>,
    tried: HashSet<(usize, usize)>,
}

fn seed(members: &[usize], launch: Option<Launch>) -> Seed {
    let mut members: Vec<_> = members.iter().map(|&n| (n, 1.0)).collect();
    members.sort_by_key(|&(n, _)| n);
    Seed { members, convergence: None, labels: LabelShares::of(launch), shapes: Vec::new() }
}

impl<'a> Proposals<'a> {
    pub fn new(sky: &'a Sky<'a, 'a>) -> Result<Self, Cancelled> {
        let (mut launches, mut unlabelled) = (BTreeMap::<Launch, Vec<usize>>::new(), Vec::new());
        for (n, fragment) in sky.fragments.iter().enumerate() {
            fragment.label.map_or(&mut unlabelled, |launch| launches.entry(launch).or_default()).push(n);
        }
        launches.retain(|_, members| members.len() >= SMALLEST_FAMILY);
        let points: Vec<Point> =
            unlabelled.iter().map(|&n| sky.fragments[n].object.point.grouping()).collect();
        let trees = hierarchy(&points, sky.progress)?;
        let in_sky =
            |indices: &[usize], among: &[usize]| indices.iter().map(|&k| among[k]).collect::<Vec<_>>();
        let of_trees = |trees: &[Cluster], among: &[usize]| -> Vec<_> {
            trees.iter().flat_map(Cluster::all).map(|cluster| in_sky(&cluster.members, among)).collect()
        };
        let regions: Vec<_> =
            regions(&points, &trees).iter().map(|region| in_sky(region, &unlabelled)).collect();
        let slim = |region: &Vec<usize>| {
            let flat = region.iter().map(|&n| sky.fragments[n].object.point.grouping());
            let flat: Vec<Point> = flat.map(|[q, a, i]| [q / FLATTENING, a / FLATTENING, i]).collect();
            Ok(of_trees(&hierarchy(&flat, sky.progress)?, region))
        };
        let slim: Vec<_> = regions.par_iter().with_max_len(1).map(slim).collect::<Result<_, Cancelled>>()?;
        let mut clusters = [of_trees(&trees, &unlabelled), slim.concat()].concat();
        clusters.sort();
        clusters.dedup();
        Ok(Self {
            sky,
            launches,
            clusters,
            lasting: trees
                .iter()
                .flat_map(|tree| tree.lasting().0)
                .map(|cluster| in_sky(&cluster.members, &unlabelled))
                .collect(),
            regions: regions.into_iter().map(|region| (region.clone(), sky.plane(&region))).collect(),
            spent: vec![false; sky.fragments.len()],
            scanned: Vec::new(),
            tried: HashSet::new(),
        })
    }

    /// Rewinds together all that the scans will ask for, which is faster than one group at a time.
    pub fn rewind(&self) {
        let launches = self.launches.values().map(|members| (members, self.sky.plane(members)));
        let mut by_plane = BTreeMap::<Plane, Vec<usize>>::new();
        for (members, plane) in launches.chain(self.regions.iter().map(|(members, plane)| (members, *plane)))
        {
            by_plane.entry(plane).or_default().extend(members);
        }
        by_plane.par_iter().for_each(|(&plane, all)| drop(self.sky.tracks(plane, all.iter().copied())));
    }

    /// A seed for each launch that has no source yet.
    pub fn launches(&self, mixture: &Mixture) -> Vec<Seed> {
        let known: HashSet<Launch> =
            mixture.sources.iter().flat_map(|source| source.model.labels.launches()).collect();
        let new = self.launches.iter().filter(|(launch, _)| !known.contains(launch));
        new.map(|(&launch, members)| seed(members, Some(launch))).collect()
    }

    /// A seed for each of the most lasting clusters, unless the mixture holds it already.
    pub fn lasting(&self, mixture: &Mixture) -> Vec<Seed> {
        let is_free = |seed: &Seed| {
            mixture.host(&seed.members).is_none_or(|(_, held)| held < HOST_SHARE * seed.members.len() as f64)
        };
        self.lasting.par_iter().map(|members| seed(members, None)).filter(is_free).collect()
    }

    /// The clusters that stand out from the mixture.
    pub fn clusters(&self, mixture: &Mixture) -> Vec<Move> {
        let stands_out = |seed: &Seed| {
            let (sample, count) = (self.sky.sample(&seed.members, SAMPLE), seed.members.len() as f64);
            let shape = Shape::plain(&self.sky.points(&sample));
            let excess = |&(n, weight): &(usize, f64)| {
                weight
                    * ((count * shape.density(&self.sky.fragments[n].point) / mixture.totals[n]).ln_1p()
                        - 1.0)
            };
            sample.iter().map(excess).sum::<f64>() > LEAST_EXCESS
        };
        self.clusters
            .par_iter()
            .map(|members| seed(members, None))
            .filter(stands_out)
            .map(Move::Birth)
            .collect()
    }

    /// Makes every source and every pair worth another trial.
    pub fn forget_trials(&mut self) {
        self.tried.clear();
    }

    /// Deaths, merges and adoptions.
    pub fn reductions(&mut self, mixture: &Mixture) -> Vec<Move> {
        let mut moves = Vec::new();
        for source in mixture.sources.iter().filter(|source| source.held.is_none()) {
            let partners = mixture.partners(source).into_iter().map(|other| other.serial);
            // A launch's only source can be merged, but its fragments are never better off in the background.
            let own = source.model.labels.own();
            let sharing = mixture
                .sources
                .iter()
                .filter(|other| other.model.labels.launches().any(|launch| Some(launch) == own));
            moves.extend((own.is_none() || sharing.count() > 1).then_some(Move::Death(source.serial)));
            moves.extend(
                partners
                    .filter(|&other| self.tried.insert((source.serial, other)))
                    .map(|other| Move::Merge(source.serial, other)),
            );
            if self.tried.insert((source.serial, source.serial)) {
                moves.extend(
                    self.foreign_launches(mixture, source).map(|launch| Move::Adopt(source.serial, launch)),
                );
            }
        }
        moves
    }

    /// The other launches under which several fragments are filed that may be a source's.
    fn foreign_launches(&self, mixture: &Mixture, source: &Source) -> impl Iterator<Item = Launch> + use<> {
        let mut counts = BTreeMap::<Launch, usize>::new();
        let labels =
            source.members(&mixture.totals).into_iter().filter_map(|(n, _)| self.sky.fragments[n].label);
        labels.for_each(|launch| *counts.entry(launch).or_default() += 1);
        counts.retain(|launch, _| source.model.labels.launches().all(|known| known != *launch));
        counts.into_iter().filter(|&(_, count)| count >= FEWEST_ADOPTED).map(|(launch, _)| launch)
    }

    /// For each source that is new, the convergence that its members suggest.
    pub fn convergences(&mut self, mixture: &Mixture) -> Vec<Move> {
        let sky = self.sky;
        let core = |source: &Source| {
            let likely = source
                .members(&mixture.totals)
                .into_iter()
                .filter(|&(_, probability)| probability > CORE_PROBABILITY);
            sky.first_drawn(likely.map(|(n, _)| n).collect(), MOST_SCANNED.0)
        };
        let free = mixture.sources.iter().filter(|source| source.held.is_none());
        let mut cores: Vec<_> = free.map(|source| (source, core(source))).collect();
        cores.retain(|(_, core)| self.is_new(NodeSpread::Loose, core));
        let moves = cores.par_iter().with_max_len(1).map(|(source, core)| {
            let (old, launch) = (source.model.convergence, source.model.labels.own());
            let plane = old.map_or_else(|| sky.plane(core), |old| old.plane);
            let tracks = sky.tracks(plane, core.iter().copied());
            let mut moves = vec![Move::Refit(source.serial, old)];
            match old {
                Some(old) => {
                    let new = best_convergence(old, &tracks);
                    moves.extend(
                        ((new.days - old.days).abs() > old.sigma_days)
                            .then_some(Move::Refit(source.serial, Some(new))),
                    );
                    moves.extend(
                        (source.converging < 2.0 * LEAST_CONVERGING)
                            .then_some(Move::Refit(source.serial, None)),
                    );
                }
                None => {
                    let cluster = scan(&tracks, plane, NodeSpread::Loose, LEAST_STRENGTH.0)?;
                    let members: Vec<usize> = cluster.members.iter().map(|&k| core[k]).collect();
                    moves.push(Move::Refit(source.serial, Some(cluster.convergence.fitted_to(&tracks))));
                    moves.extend(launch.is_none().then(|| {
                        Move::Birth(Seed { convergence: Some(cluster.convergence), ..seed(&members, launch) })
                    }));
                }
            }
            Some(moves)
        });
        moves.flatten_iter().flatten_iter().collect()
    }

    /// Notes a group, and says whether it differs from all that were noted before by more than a few fragments.
    fn is_new(&mut self, spread: NodeSpread, group: &[usize]) -> bool {
        let mut group = group.to_vec();
        group.sort_unstable();
        let allowed = group.len() / SAME_BUT_ONE_IN;
        let lacking = |these: &[usize], among: &[usize]| {
            these.iter().filter(|n| among.binary_search(n).is_err()).take(allowed + 1).count()
        };
        let is_same = |(known, other): &(NodeSpread, Vec<usize>)| {
            *known == spread
                && group.len().abs_diff(other.len()) <= allowed
                && lacking(&group, other) + lacking(other, &group) <= allowed
        };
        let is_new = group.len() >= SMALLEST_FAMILY && !self.scanned.iter().any(is_same);
        self.scanned.extend(is_new.then_some((spread, group)));
        is_new
    }

    /// Whether each fragment already passes through the point of its source.
    fn explained(&self, mixture: &Mixture) -> Vec<bool> {
        let mut explained = vec![false; self.sky.fragments.len()];
        for term in mixture.sources.iter().flat_map(|source| &source.terms) {
            explained[term.fragment] |=
                term.ratio > EXPLAINED_RATIO && term.intensity > 0.5 * mixture.totals[term.fragment];
        }
        explained
    }

    /// Clusters of nodes among the fragments that no convergence explains, in each band of inclination of each region and
    /// launch. What was first listed together is scanned together too, however wide its spread of inclination.
    pub fn bands(&mut self, mixture: &Mixture, half_band_rad: f64, spread: NodeSpread) -> Vec<Move> {
        let (sky, explained, mut bands) =
            (self.sky, self.explained(mixture), BTreeMap::<_, Vec<usize>>::new());
        let launches = self
            .launches
            .values()
            .filter(|_| spread == NodeSpread::Tight)
            .map(|members| (members, sky.plane(members)));
        for (r, (region, plane)) in
            self.regions.iter().map(|(region, plane)| (region, *plane)).chain(launches).enumerate()
        {
            for &n in region.iter().filter(|&&n| !explained[n] && !self.spent[n]) {
                let (band, cohort) =
                    ((sky.fragments[n].point.z / half_band_rad) as i64, sky.fragments[n].cohort as i64);
                [band, band + 1, -1 - cohort]
                    .into_iter()
                    .for_each(|band| bands.entry((r, plane, band)).or_default().push(n));
            }
        }
        let is_sizeable =
            |key: i64, size: usize| if key < 0 { size <= MOST_SCANNED.0 } else { size >= SMALLEST_BAND };
        bands.retain(|&(_, _, key), band| is_sizeable(key, band.len()) && self.is_new(spread, band));
        let look = |((_, plane, _), band): (_, Vec<usize>)| {
            sky.progress.check().ok()?;
            let band = sky.first_drawn(band, MOST_SCANNED.1);
            let least = (STRENGTH_PER_FRAGMENT * band.len() as f64).clamp(LEAST_STRENGTH.0, LEAST_STRENGTH.1);
            let cluster = scan(&sky.tracks(plane, band.iter().copied()), plane, spread, least)?;
            let members: Vec<usize> = cluster.members.iter().map(|&k| band[k]).collect();
            Some(Seed {
                convergence: Some(cluster.convergence),
                ..seed(&members, sky.fragments[band[0]].label)
            })
        };
        let seeds: Vec<Seed> =
            Vec::from_iter(bands).into_par_iter().with_max_len(1).filter_map(look).collect();
        let tight = seeds.iter().filter(|seed| spread == NodeSpread::Tight && seed.members.len() < SAMPLE);
        tight.flat_map(|seed| &seed.members).for_each(|&(n, _)| self.spent[n] = true);
        seeds.into_iter().map(Move::Birth).collect()
    }

    /// Second events: of each launch, the fragments that no convergence explains, and those that lie in another plane.
    pub fn second_events(&mut self, mixture: &Mixture) -> Vec<Move> {
        let (sky, explained, mut groups) = (self.sky, self.explained(mixture), Vec::new());
        for (&launch, members) in &self.launches {
            let own: Vec<_> = mixture
                .sources
                .iter()
                .filter(|source| source.model.labels.launches().any(|known| known == launch))
                .collect();
            let is_apart = |n: usize| {
                own.iter().all(|source| source.model.shape.miss_i(&sky.fragments[n].point).abs() > ASIDE)
            };
            groups.push((launch, members.iter().copied().filter(|&n| is_apart(n)).collect()));
            groups.push((
                launch,
                sky.first_drawn(members.iter().copied().filter(|&n| !explained[n]).collect(), MOST_SCANNED.0),
            ));
        }
        groups.retain(|(_, group): &(_, Vec<usize>)| self.is_new(NodeSpread::Tight, group));
        let births = groups.par_iter().with_max_len(1).flat_map_iter(|(launch, group)| {
            let plane = sky.plane(group);
            let tracks = sky.tracks(plane, group.iter().copied());
            let converging = find_convergence(&tracks, plane).map(|convergence| {
                let members = group.iter().zip(&tracks).filter(|(_, track)| convergence.ratio(track) > 1.0);
                Seed {
                    convergence: Some(convergence),
                    ..seed(&members.map(|(&n, _)| n).collect::<Vec<_>>(), Some(*launch))
                }
            });
            converging.into_iter().chain([seed(group, Some(*launch))])
        });
        births.map(Move::Birth).collect()
    }
}
