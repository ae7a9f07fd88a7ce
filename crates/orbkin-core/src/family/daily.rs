//! A run that starts from the last one's sources. It is the same optimiser, with only those fragments in view about
//! which there can be anything new to learn.

use super::cloud::FittedCloud;
use super::convergence::YOUNG_DAYS;
use super::describe::{Group, label_checksum};
use super::model::SMALLEST_FAMILY;
use super::run::{Known, Orbits};
use super::space::ObjectHistory;
use crate::orbit::{Epoch, ObjectId};
use crate::progress::{Cancelled, Progress};
use crate::stats::{median, quantile};
use std::collections::{HashMap, HashSet};

/// New break-ups are sought among the fragments first listed within this many days.
const RECENT_DAYS: f64 = 450.0;
/// The sets of one catalogue are of about one date: most within these days before their median, and those after it.
const CATALOGUE_DAYS: (f64, f64) = (15.0, 2.0);
/// A source is fitted again if this share of its members is in view anyway.
const MOSTLY_IN_VIEW: f64 = 0.3;
/// A newly listed object may be a cloud's parent within this many times its spread, and these m/s.
const NEAR: (f64, f64) = (1.0, 30.0);

/// What has happened to the catalogue since the last run.
#[derive(Debug, Clone)]
pub struct News {
    /// The date of the sky, then and now.
    pub then: Epoch,
    pub now: Epoch,
    /// The objects that it lacked.
    pub new_ids: HashSet<ObjectId>,
    /// Whether every fragment is to be looked at again.
    pub is_review: bool,
    /// Whether any sets have been removed.
    pub lost_sets: bool,
}

impl Orbits<'_, '_> {
    pub fn follow(
        &mut self,
        mut clouds: Vec<FittedCloud>,
        news: &News,
        progress: &Progress,
    ) -> Result<Vec<FittedCloud>, Cancelled> {
        let by_id: HashMap<_, _> = self.fragments.iter().map(|object| (object.id, object)).collect();
        let mut in_view = self.recent(news);
        let mut is_free: Vec<bool> = clouds.iter().map(|cloud| self.is_open(cloud, &in_view, news)).collect();
        for (cloud, is_free) in clouds.iter_mut().zip(&mut is_free) {
            cloud.members.retain(|(id, _)| by_id.contains_key(id));
            *is_free |= cloud.members.len() < SMALLEST_FAMILY;
            in_view.extend(cloud.member_ids().filter(|_| *is_free));
        }
        in_view.extend(self.homeless(&clouds));
        let fragments: Vec<&ObjectHistory> =
            self.fragments.iter().filter(|object| in_view.contains(&object.id)).collect();
        let placed = self.placed(&fragments, progress)?;
        let fragments: Vec<&ObjectHistory> = placed.iter().map(AsRef::as_ref).collect();
        let known: Vec<_> =
            clouds.iter().zip(&is_free).map(|(cloud, is_free)| Known { cloud, is_held: !is_free }).collect();
        let (groups, taken_in) = self.fit(&fragments, &known, progress)?;
        let sharp: Vec<FittedCloud> =
            clouds.iter().filter(|cloud| cloud.is_sharp() && !news.lost_sets).cloned().collect();

        let mut held = Vec::new();
        for ((mut cloud, is_free), more) in clouds.into_iter().zip(is_free).zip(taken_in) {
            cloud.members.retain(|(id, _)| !in_view.contains(id));
            cloud.members.extend(more.into_iter().map(|(object, probability)| (object.id, probability)));
            cloud.members.sort_by(|a, b| b.1.total_cmp(&a.1));
            cloud.label_checksum = label_checksum(cloud.member_ids(), &self.labels);
            held.extend((!is_free && cloud.members.len() >= SMALLEST_FAMILY).then_some(cloud));
        }
        // A parent may have been imported after its cloud.
        let arrivals = self.arrivals(news);
        let (stale, mut clouds): (Vec<FittedCloud>, Vec<FittedCloud>) =
            held.into_iter().partition(|cloud| self.may_have_left(&arrivals, cloud));
        let members: Vec<&ObjectHistory> =
            stale.iter().flat_map(FittedCloud::member_ids).map(|id| by_id[&id]).collect();
        let placed = self.placed(&members, progress)?;
        let mut members = placed.iter().map(AsRef::as_ref);
        let again = stale.iter().map(|cloud| Group {
            members: cloud
                .members
                .iter()
                .zip(members.by_ref())
                .map(|(&(_, probability), object)| (object, probability))
                .collect(),
            model: cloud.models.first().cloned(),
            support: cloud.support,
            tracks: Vec::new(),
        });
        let mut described = self.describe(&again.chain(groups).collect::<Vec<_>>(), progress)?;
        described
            .iter_mut()
            .zip(stale)
            .for_each(|(cloud, before)| (cloud.id, cloud.models) = (before.id, before.models));
        described.iter_mut().for_each(|cloud| keep_sharp_date(cloud, &sharp));
        clouds.extend(described);
        Ok(clouds)
    }

    /// The fragments that are new or were listed lately. Those of the first catalogue count only while it is being added to.
    fn recent(&self, news: &News) -> HashSet<ObjectId> {
        let listed_days = |object: &ObjectHistory| object.first().epoch.days();
        let mut all: Vec<f64> = self.fragments.iter().chain(self.intact).map(listed_days).collect();
        let opening_days = quantile(&mut all, 0.25).unwrap_or(0.0) + CATALOGUE_DAYS.1;
        let mut new: Vec<f64> = self
            .fragments
            .iter()
            .filter(|object| news.new_ids.contains(&object.id))
            .map(listed_days)
            .collect();
        let with_new_days = median(&mut new).map_or(f64::MAX, |days| days - CATALOGUE_DAYS.0);
        let since_days = opening_days.max(news.now.days() - RECENT_DAYS).min(with_new_days);
        let is_recent = |object: &&ObjectHistory| {
            news.is_review
                || news.new_ids.contains(&object.id)
                || listed_days(object) > since_days.min(news.then.days() + CATALOGUE_DAYS.1)
        };
        self.fragments.iter().filter(is_recent).map(|object| object.id).collect()
    }

    /// Whether a cloud is to be fitted again.
    fn is_open(&self, cloud: &FittedCloud, in_view: &HashSet<ObjectId>, news: &News) -> bool {
        let is_young = cloud.breakup().is_some_and(|breakup| news.now.days_since(breakup.epoch) < YOUNG_DAYS);
        let seen = cloud.member_ids().filter(|id| in_view.contains(id)).count();
        is_young
            || seen as f64 > MOSTLY_IN_VIEW * cloud.members.len() as f64
            || cloud.label_checksum != label_checksum(cloud.member_ids(), &self.labels)
    }

    /// The fragments in no cloud whose launch has enough for one.
    fn homeless(&self, clouds: &[FittedCloud]) -> Vec<ObjectId> {
        let members: HashSet<ObjectId> = clouds.iter().flat_map(FittedCloud::member_ids).collect();
        let labelled =
            self.fragments.iter().filter_map(|object| Some((self.labels.of(object.id)?, object.id)));
        let mut labelled: Vec<_> = labelled.collect();
        labelled.sort_unstable();
        let large = labelled.chunk_by(|a, b| a.0 == b.0).filter(|launch| launch.len() >= SMALLEST_FAMILY);
        large.flatten().map(|&(_, id)| id).filter(|id| !members.contains(id)).collect()
    }

    /// The intact objects that are new to the catalogue, but for those of recent launches.
    fn arrivals(&self, news: &News) -> Vec<&ObjectHistory> {
        let is_old = |id| {
            self.labels.of(id).is_none_or(|launch| news.now.days() - launch.earliest_days() > YOUNG_DAYS)
        };
        self.intact.iter().filter(|object| news.new_ids.contains(&object.id) && is_old(object.id)).collect()
    }

    fn may_have_left(&self, objects: &[&ObjectHistory], cloud: &FittedCloud) -> bool {
        objects.iter().any(|object| {
            cloud.launch().is_some_and(|launch| self.labels.of(object.id) == Some(launch))
                || object.point.distance_m_s(&cloud.centre) < NEAR.0 * cloud.spread_m_s + NEAR.1
        })
    }
}

/// The positions along the orbits agree only while drag is known well enough. If they no longer do, and nothing speaks
/// against it, a cloud keeps the sharp date that it had, and the parents that went with it.
fn keep_sharp_date(cloud: &mut FittedCloud, sharp: &[FittedCloud]) {
    let ids: HashSet<ObjectId> = cloud.member_ids().collect();
    let is_same = |earlier: &&FittedCloud| {
        let both = earlier.member_ids().filter(|id| ids.contains(id)).count();
        2 * both > earlier.members.len() && 3 * both > ids.len()
    };
    let Some(earlier) = sharp.iter().find(is_same).filter(|_| !cloud.is_sharp()) else { return };
    if cloud.breakup().zip(earlier.breakup()).is_none_or(|(new, old)| new.overlaps(&old, new.width_days())) {
        cloud.dating = earlier.dating;
        if cloud
            .parents
            .first()
            .zip(earlier.parents.first())
            .is_none_or(|(new, old)| new.0.probability < old.0.probability)
        {
            (cloud.parents, cloud.parent_was_there) = (earlier.parents.clone(), earlier.parent_was_there);
        }
    }
}
