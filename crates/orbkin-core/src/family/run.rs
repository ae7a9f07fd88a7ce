//! One fit of the model, from the orbits to the clouds.

use super::cloud::FittedCloud;
use super::describe::{Group, describe};
use super::model::{Background, Cohorts, Labels, Mixture, SMALLEST_FAMILY, Sky, Source, SourceModel};
use super::parents::{ParentCandidates, SetsAround};
use super::search::{dbscan_groups, optimise};
use super::space::ObjectHistory;
use crate::orbit::{ObjectId, is_simulated};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::borrow::Cow;
use std::collections::HashMap;

/// The sources are fitted to a sample of this size, and the other fragments are placed so many at a time. That bounds
/// the memory for their tracks.
pub(super) const MOST_IN_VIEW: usize = 20_000;

/// How fragments are grouped.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Grouping {
    /// By the mixture model, with designators and names as evidence.
    #[default]
    Mixture,
    /// By the same model, from the orbits alone.
    Blind,
    Dbscan {
        eps_m_s: Option<f64>,
        min_points: usize,
    },
}

/// All that a run may see.
pub struct Orbits<'a, 'b> {
    /// Each in order of id.
    pub fragments: &'a [ObjectHistory],
    pub intact: &'a [ObjectHistory],
    pub labels: Labels,
    /// Whether the mixture takes each fragment where it was first listed, and not at its given point.
    pub as_first_listed: bool,
    pub sets_around: &'a mut SetsAround<'b>,
}

/// A source of an earlier run.
pub(super) struct Known<'a> {
    pub cloud: &'a FittedCloud,
    /// Whether some of its members are out of view, so that it can only take in fragments.
    pub is_held: bool,
}

impl Known<'_> {
    /// Puts its sources into a mixture, whose fragments have these rows, and gives their serials.
    fn resume(&self, mixture: &mut Mixture, rows: &HashMap<ObjectId, usize>) -> Vec<usize> {
        let FittedCloud { members: all, models, .. } = self.cloud;
        let mut members: Vec<_> = all.iter().filter_map(|(id, p)| Some((*rows.get(id)?, *p))).collect();
        members.sort_by_key(|&(n, _)| n);
        let whole: f64 = models.iter().map(|model| model.count).sum();
        let resume = |model: &SourceModel| {
            let share = model.count / whole;
            let members: Vec<_> = members.iter().map(|&(n, probability)| (n, share * probability)).collect();
            let size = self.is_held.then_some(share * all.len() as f64);
            mixture.insert(Source::resumed(mixture.sky, model, &members, size, &mixture.totals))
        };
        models.iter().map(resume).collect()
    }
}

/// The fragments of a source, each with its probability.
pub(super) type Placed<'a> = Vec<(&'a ObjectHistory, f64)>;

impl Orbits<'_, '_> {
    /// One for each source or cluster.
    pub fn find_clouds(
        &mut self,
        grouping: Grouping,
        progress: &Progress,
    ) -> Result<Vec<FittedCloud>, Cancelled> {
        let fragments: Vec<&ObjectHistory> = self.fragments.iter().collect();
        if let Grouping::Dbscan { eps_m_s, min_points } = grouping {
            progress.begin("finding clusters", 0);
            let clusters =
                apart(&fragments).into_iter().flat_map(|part| dbscan_groups(&part, eps_m_s, min_points));
            let groups = clusters.map(|members| Group { members, ..Group::default() });
            return self.describe(&groups.collect::<Vec<_>>(), progress);
        }
        let placed = self.placed(&fragments, progress)?;
        let (groups, _) = self.fit(&placed.iter().map(Cow::as_ref).collect::<Vec<_>>(), &[], progress)?;
        self.describe(&groups, progress)
    }

    /// The objects at the points that the mixture takes.
    pub(super) fn placed<'c>(
        &self,
        objects: &[&'c ObjectHistory],
        progress: &Progress,
    ) -> Result<Vec<Cow<'c, ObjectHistory>>, Cancelled> {
        match self.as_first_listed {
            true => ObjectHistory::as_first_listed(objects, progress),
            false => Ok(objects.iter().copied().map(Cow::Borrowed).collect()),
        }
    }

    pub(super) fn describe(
        &mut self,
        groups: &[Group],
        progress: &Progress,
    ) -> Result<Vec<FittedCloud>, Cancelled> {
        if groups.is_empty() {
            return Ok(Vec::new());
        }
        let candidates = ParentCandidates::new(self.intact, self.fragments, &self.labels);
        describe(groups, &candidates, self.sets_around, progress)
    }

    /// Optimises the mixture of these fragments, starting from known sources. Gives the sources that were free, and
    /// what each known one that was held has taken in.
    pub(super) fn fit<'c>(
        &self,
        fragments: &[&'c ObjectHistory],
        known: &[Known],
        progress: &Progress,
    ) -> Result<(Vec<Group<'c>>, Vec<Placed<'c>>), Cancelled> {
        let (mut groups, mut taken_in) = (Vec::new(), vec![Placed::new(); known.len()]);
        for part in apart(fragments).into_iter().filter(|part| !part.is_empty()) {
            let part = ObjectHistory::first_drawn(part.iter().copied(), usize::MAX);
            let (sample, rest) = part.split_at(part.len().min(MOST_IN_VIEW));
            let mut found = self.search(sample, known, rest.is_empty(), progress)?;
            let chunks = rest.len().div_ceil(MOST_IN_VIEW).max(1);
            for chunk in rest.chunks(rest.len().div_ceil(chunks).max(1)) {
                let models = found.iter().flat_map(|(_, group)| &group.model);
                let placed = self.place(chunk, models, sample.len(), progress)?;
                found.iter_mut().zip(placed).for_each(|((_, group), more)| group.members.extend(more));
            }
            for (held, group) in found {
                match held {
                    Some(k) => taken_in[k].extend(group.members),
                    None => groups.extend((group.members.len() >= SMALLEST_FAMILY).then_some(group)),
                }
            }
        }
        Ok((groups, taken_in))
    }

    /// The sources of these fragments, each with its place in `known` if it was held. `keeps_tracks` spares the dating a
    /// second rewinding, where no other members are to come.
    fn search<'c>(
        &self,
        fragments: &[&'c ObjectHistory],
        known: &[Known],
        keeps_tracks: bool,
        progress: &Progress,
    ) -> Result<Vec<(Option<usize>, Group<'c>)>, Cancelled> {
        let sky = self.sky(fragments, progress);
        let rows: HashMap<ObjectId, usize> =
            sky.fragments.iter().enumerate().map(|(n, one)| (one.object.id, n)).collect();
        let (mut mixture, mut held) = (Mixture::new(&sky), HashMap::new());
        let is_of_sky = |cloud: &FittedCloud| {
            !cloud.members.is_empty() && cloud.is_simulated() == is_simulated(fragments[0].id)
        };
        for (k, known) in known.iter().enumerate().filter(|(_, known)| is_of_sky(known.cloud)) {
            let serials = known.resume(&mut mixture, &rows);
            held.extend(serials.into_iter().filter(|_| known.is_held).map(|serial| (serial, k)));
        }
        optimise(&mut mixture)?;
        let group = |(source, members): (&Source, _)| {
            let (model, support) = (Some(source.model.clone()), source.support(&sky, &mixture.totals));
            let mut group = Group { members, model, support, tracks: Vec::new() };
            if let Some(convergence) =
                source.model.convergence.filter(|_| keeps_tracks && source.held.is_none())
            {
                let sample: Vec<usize> = group.sample().iter().map(|object| rows[&object.id]).collect();
                group.tracks =
                    sky.tracks(convergence.plane, sample.into_iter()).into_iter().cloned().collect();
            }
            (held.get(&source.serial).copied(), group)
        };
        Ok(mixture.sources.iter().zip(read_off(&mixture, &self.labels)).map(group).collect())
    }

    fn sky<'c, 'd: 'c>(&self, in_view: &[&'d ObjectHistory], progress: &'c Progress) -> Sky<'c, 'd> {
        let background = Background::new(in_view, [self.fragments, self.intact], &self.labels);
        let cohorts = Cohorts::new(in_view.iter().map(|object| object.first().epoch.days()).collect());
        Sky::new(in_view, &self.labels, &background, cohorts, progress)
    }

    /// Gives fragments to sources that were fitted to a sample of `fitted` others.
    fn place<'c, 'm>(
        &self,
        fragments: &[&'c ObjectHistory],
        models: impl Iterator<Item = &'m SourceModel>,
        fitted: usize,
        progress: &Progress,
    ) -> Result<Vec<Placed<'c>>, Cancelled> {
        let sky = self.sky(fragments, progress);
        let mut mixture = Mixture::new(&sky);
        let scaled = |model: &SourceModel| SourceModel {
            count: model.count * fragments.len() as f64 / fitted as f64,
            ..model.clone()
        };
        let models: Vec<_> = models.map(scaled).collect();
        let sources: Vec<_> =
            models.into_par_iter().map(|model| Source::of(&sky, model, &[], &mixture.totals)).collect();
        sources.into_iter().for_each(|source| _ = mixture.insert(source));
        progress.check().map(|()| read_off(&mixture, &self.labels))
    }
}

/// Observed and simulated fragments never share a cloud.
fn apart<'a>(fragments: &[&'a ObjectHistory]) -> [Vec<&'a ObjectHistory>; 2] {
    let (simulated, observed) = fragments.iter().partition(|object| is_simulated(object.id));
    [observed, simulated]
}

/// Each source's members. A labelled fragment stays with the likeliest source of its launch, unless another is likelier
/// than that and the background together, and was launched before the fragment was catalogued.
fn read_off<'a>(mixture: &Mixture<'_, 'a>, labels: &Labels) -> Vec<Placed<'a>> {
    let own = |k: usize| mixture.sources[k].model.labels.own();
    let mut by_size: Vec<usize> = (0..mixture.sources.len()).collect();
    by_size.sort_by(|&a, &b| mixture.sources[a].size().total_cmp(&mixture.sources[b].size()));
    let largest: HashMap<_, usize> = by_size.into_iter().filter_map(|k| Some((own(k)?, k))).collect();
    let mut members = vec![Vec::new(); mixture.sources.len()];
    for (fragment, probabilities) in mixture.sky.fragments.iter().zip(mixture.probabilities()) {
        let best = |is_wanted: &dyn Fn(usize) -> bool| {
            probabilities.iter().copied().filter(|&(k, _)| is_wanted(k)).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let home = fragment.label.and_then(|launch| largest.get(&launch));
        let home = home.map(|&k| best(&|k| own(k) == fragment.label).unwrap_or((k, 0.0)));
        let is_possible = |k: usize| {
            fragment.label.and(own(k)).is_none_or(|launch| !labels.predates(fragment.object.id, launch))
        };
        let of_background = 1.0 - probabilities.iter().map(|(_, probability)| probability).sum::<f64>();
        // A doubtful member is better shown, with its probability, than dropped; but a label is not overruled lightly.
        let least =
            fragment.label.map_or(0.5 * of_background, |_| of_background + home.map_or(0.0, |(_, own)| own));
        if let Some((k, probability)) =
            best(&is_possible).filter(|&(_, probability)| probability > least).or(home)
        {
            members[k].push((fragment.object, probability));
        }
    }
    members
}
