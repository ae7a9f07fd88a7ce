//! One step from the last run's clouds to today's.

use super::placement::{Fit, Known, fits, likeliest};
use crate::family::blind::Orbits;
use crate::family::cloud::{Cloud, Support};
use crate::family::cluster::{Background, Group, Grouping, Guidance, LEAST_PROBABILITY, SMALLEST_FAMILY};
use crate::family::convergence::{SHARP_RATIO, best_convergence, horizon_days, rewind};
use crate::family::describe::{date_groups, describe};
use crate::family::parents::ParentCandidates;
use crate::family::space::ObjectHistory;
use crate::orbit::{Epoch, ObjectId};
use crate::progress::{Cancelled, Progress};
use crate::stats::{evenly_spaced, quantile};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// New break-ups are sought among the fragments first listed within this many days.
const RECENT_DAYS: f64 = 450.0;
/// A cloud is young for this long. Its pieces are still being listed, and new sets still sharpen its date.
pub(super) const YOUNG_DAYS: f64 = 800.0;
/// The first catalogue's sets are no more than this many days later than their median.
const FIRST_CATALOGUE_DAYS: f64 = 2.0;
/// A cloud of recent fragments is an event of its own if this share of them converge, this sharply.
const EVENT: Support = Support { converging: 0.6, sharpness: 1.5, contrast: 0.0, stability: 0.0 };
/// Old debris that is listed late is taken from the clouds that hold it only if it converges this sharply, or if no
/// more than one in so many is held.
const OLD_EVENT_SHARPNESS: f64 = 3.5;
const UNCLAIMED: usize = 4;
/// A young cloud takes a fragment from another with this probability.
const CLAIMED_PROBABILITY: f64 = 0.9;
/// One that it has held so surely for this many days is not tested again.
const SETTLED_DAYS: f64 = 60.0;
/// Drag can part a young cloud's fragments by this share of its age and these days, in their apparent date.
const SAME_DATE: (f64, f64) = (0.3, 10.0);
/// The most members with which a convergence is fitted again, and the rounds of that fit.
const SAMPLE: usize = 400;
const ROUNDS: usize = 4;

/// What has happened to the catalogue since the last run.
#[derive(Debug, Clone)]
pub struct News {
    /// The date of the sky, then and now.
    pub then: Epoch,
    pub now: Epoch,
    /// The objects that it lacked.
    pub new_ids: HashSet<ObjectId>,
    /// Whether sets have been added before an object's newest, and whether any have been removed.
    pub gained_past: bool,
    pub lost_sets: bool,
}

impl News {
    pub(super) fn is_young(&self, cloud: &Cloud) -> bool {
        cloud.days().is_some_and(|days| self.now.days() - days < YOUNG_DAYS) && is_event(cloud)
    }
}

fn is_event(cloud: &Cloud) -> bool {
    cloud.support.converging >= EVENT.converging && cloud.support.sharpness >= EVENT.sharpness
}

/// The clouds while they are being changed.
struct Update<'a> {
    clouds: Vec<Cloud>,
    fragments: HashMap<ObjectId, &'a ObjectHistory>,
    /// In order of orbit.
    recent: Vec<&'a ObjectHistory>,
    background: Background,
    news: &'a News,
    progress: &'a Progress,
}

impl Orbits<'_, '_> {
    /// The last run's clouds as they are now, under their ids, and any new ones without.
    pub fn follow(
        &mut self,
        mut clouds: Vec<Cloud>,
        news: &News,
        progress: &Progress,
    ) -> Result<Vec<Cloud>, Cancelled> {
        let fragments: HashMap<_, _> = self.fragments.iter().map(|object| (object.id, object)).collect();
        // A number that was lent to another object since is a new one.
        let is_reused = |object: &ObjectHistory| {
            object.earlier.first().is_some_and(|set| set.epoch < object.first().epoch)
                && object.first().epoch > news.then
        };
        for cloud in &mut clouds {
            cloud.members.retain(|(id, _)| fragments.get(id).is_some_and(|object| !is_reused(object)));
        }
        let is_new = |object: &ObjectHistory| news.new_ids.contains(&object.id) || is_reused(object);
        let mut listed: Vec<f64> =
            self.fragments.iter().chain(self.intact).map(|object| object.first().epoch.days()).collect();
        let opening_days = quantile(&mut listed, 0.25).unwrap_or(0.0) + FIRST_CATALOGUE_DAYS;
        let since_days = opening_days.max(news.now.days() - RECENT_DAYS);
        let mut recent: Vec<_> = self
            .fragments
            .iter()
            .filter(|object| is_new(object) || object.first().epoch.days() > since_days)
            .collect();
        recent.sort_by(|a, b| a.by_orbit(b));
        let new: Vec<_> = recent.iter().copied().filter(|object| is_new(object)).collect();
        let background =
            Background::new(&self.fragments.iter().map(|object| object.point.grouping()).collect::<Vec<_>>());
        let mut update = Update { clouds, fragments, recent, background, news, progress };

        update.place(&new)?;
        let unexplained = update.claim_for_young_clouds()?;
        let found = self.find_among(unexplained, Grouping::Mixture, &Guidance::default(), progress)?;
        if update.admit(found) {
            update.claim_for_young_clouds()?;
        }
        let mut clouds = update.clouds;
        clouds.retain(|cloud| cloud.members.len() >= SMALLEST_FAMILY);
        self.revise(&mut clouds, &update.fragments, news, progress)?;
        Ok(clouds)
    }

    /// Dates again, and finds the parents of, the clouds about which there may be more to learn.
    fn revise(
        &mut self,
        clouds: &mut [Cloud],
        fragments: &HashMap<ObjectId, &ObjectHistory>,
        news: &News,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let mut open: Vec<_> = clouds
            .iter_mut()
            .filter(|cloud| news.gained_past || news.lost_sets || news.is_young(cloud))
            .collect();
        let mut members = Vec::new();
        for cloud in &open {
            members.push(ObjectHistory::as_first_listed(
                &cloud.member_ids().map(|id| fragments[&id]).collect::<Vec<_>>(),
                progress,
            )?);
        }
        let groups = open.par_iter().zip(&members).map(|(cloud, members)| refitted(cloud, members, progress));
        let dated = date_groups(groups.collect::<Result<_, _>>()?, progress)?;
        let candidates = ParentCandidates::new(self.intact, self.fragments);
        for (cloud, mut revised) in
            open.iter_mut().zip(describe(&dated, &candidates, self.sets_around, progress)?)
        {
            if !news.lost_sets {
                revised.keep_sharper(cloud);
            }
            **cloud = Cloud { id: cloud.id, ..revised };
        }
        Ok(())
    }
}

/// A cloud as a group, with its convergence fitted to its members of today.
fn refitted<'a>(
    cloud: &Cloud,
    members: &'a [ObjectHistory],
    progress: &Progress,
) -> Result<Group<'a>, Cancelled> {
    let mut members: Vec<_> =
        members.iter().zip(&cloud.members).map(|(object, &(_, probability))| (object, probability)).collect();
    members.sort_by(|a, b| a.0.by_orbit(b.0));
    let mut group = Group { members, convergence: cloud.convergence_in_plane(), support: cloud.support };
    let Some((old, plane)) = group.convergence else { return Ok(group) };
    let objects = evenly_spaced(&group.objects(), SAMPLE);
    let newest_days = objects.iter().map(|object| object.set.epoch.days()).fold(old.days, f64::max);
    let oldest_days = horizon_days(&objects).max(2.0 * old.days - newest_days - YOUNG_DAYS / 2.0);
    let tracks = rewind(&objects, plane, oldest_days, progress)?;
    let tracks: Vec<_> = tracks.iter().collect();
    let best =
        best_convergence(vec![old, old.fitted_to(&tracks, ROUNDS)], &tracks, oldest_days).unwrap_or(old);
    group.convergence = Some((best, plane));
    Ok(group)
}

impl<'a> Update<'a> {
    fn fits(
        &self,
        objects: &[&ObjectHistory],
        chosen: impl Fn(&Cloud) -> bool,
    ) -> Result<Vec<Vec<Fit>>, Cancelled> {
        let recent: HashSet<ObjectId> = self.recent.iter().map(|object| object.id).collect();
        let known = |(index, cloud): (usize, &'_ Cloud)| {
            let mut members: Vec<_> = cloud.member_ids().map(|id| self.fragments[&id]).collect();
            members.sort_by(|a, b| a.by_orbit(b));
            Known {
                index,
                cloud: &self.clouds[index],
                members,
                recent: cloud.member_ids().filter(|id| recent.contains(id)).count(),
            }
        };
        let clouds = self
            .clouds
            .iter()
            .enumerate()
            .filter(|(_, cloud)| cloud.members.len() >= SMALLEST_FAMILY && chosen(cloud));
        fits(objects, &clouds.map(known).collect::<Vec<_>>(), &self.background, self.progress)
    }

    /// Each is an object, the cloud that it joins, and its probability.
    fn join(&mut self, moves: &[(ObjectId, usize, f64)]) {
        let moved: HashSet<ObjectId> = moves.iter().map(|&(id, ..)| id).collect();
        self.clouds.iter_mut().for_each(|cloud| cloud.members.retain(|(id, _)| !moved.contains(id)));
        moves.iter().for_each(|&(id, cloud, probability)| self.clouds[cloud].members.push((id, probability)));
    }

    fn holders(&self) -> HashMap<ObjectId, usize> {
        self.clouds
            .iter()
            .enumerate()
            .flat_map(|(n, cloud)| cloud.member_ids().map(move |id| (id, n)))
            .collect()
    }

    /// Gives each new fragment to its likeliest cloud.
    fn place(&mut self, new: &[&ObjectHistory]) -> Result<(), Cancelled> {
        self.progress.begin("placing new fragments", 0);
        let placed = new.iter().zip(self.fits(new, |_| true)?).filter_map(|(object, fits)| {
            let (fit, probability) = likeliest(&fits)?;
            (probability > LEAST_PROBABILITY).then_some((object.id, fit.cloud, probability))
        });
        self.join(&placed.collect::<Vec<_>>());
        Ok(())
    }

    /// Moves to a young cloud the recent fragments that pass through its break-up, and gives all the others.
    fn claim_for_young_clouds(&mut self) -> Result<Vec<&'a ObjectHistory>, Cancelled> {
        let (holders, mut moves, mut unexplained) = (self.holders(), Vec::new(), Vec::new());
        let young = self.clouds.iter().filter(|cloud| self.news.is_young(cloud));
        let sure: HashSet<ObjectId> = (young.flat_map(|cloud| &cloud.members))
            .filter_map(|&(id, probability)| (probability > CLAIMED_PROBABILITY).then_some(id))
            .collect();
        let is_settled = |object: &ObjectHistory| {
            sure.contains(&object.id) && self.news.then.days_since(object.first().epoch) > SETTLED_DAYS
        };
        let open: Vec<_> = self.recent.iter().copied().filter(|object| !is_settled(object)).collect();
        for (&object, fits) in open.iter().zip(self.fits(&open, |cloud| self.news.is_young(cloud))?) {
            let holder = holders.get(&object.id).copied();
            let is_sharp = |fit: &Fit| fit.ratio > SHARP_RATIO;
            if fits.iter().any(|fit| Some(fit.cloud) == holder && is_sharp(fit)) {
                continue;
            }
            match likeliest(&fits)
                .filter(|(fit, probability)| is_sharp(fit) && *probability > CLAIMED_PROBABILITY)
            {
                Some((fit, probability)) => moves.push((object.id, fit.cloud, probability)),
                None => unexplained.push(object),
            }
        }
        self.join(&moves);
        Ok(unexplained)
    }

    /// Takes in what was found among the unexplained. Says whether any of it is a new event.
    fn admit(&mut self, found: Vec<Cloud>) -> bool {
        let mut has_event = false;
        for mut cloud in found {
            let holders = self.holders();
            let is_unclaimed = cloud.member_ids().filter(|id| holders.contains_key(id)).count() * UNCLAIMED
                <= cloud.members.len();
            let holds_most = |n: usize| {
                2 * cloud.member_ids().filter(|id| holders.get(id) == Some(&n)).count() > cloud.members.len()
            };
            let same = (0..self.clouds.len())
                .find(|&n| is_event(&cloud) && self.is_same_event(&cloud, &self.clouds[n], holds_most(n)));
            let stands_out = self.news.is_young(&cloud)
                || is_event(&cloud) && cloud.support.sharpness >= OLD_EVENT_SHARPNESS;
            if same.is_none() && !stands_out && !is_unclaimed {
                continue;
            }
            has_event |= same.is_none() && self.news.is_young(&cloud);
            let members = std::mem::take(&mut cloud.members).into_iter();
            let index = same.unwrap_or_else(|| {
                self.clouds.push(cloud);
                self.clouds.len() - 1
            });
            self.join(&members.map(|(id, probability)| (id, index, probability)).collect::<Vec<_>>());
        }
        has_event
    }

    /// Whether two clouds began at about one time, in about one plane. That is taken for granted if the known one
    /// already holds most of the other.
    fn is_same_event(&self, found: &Cloud, known: &Cloud, is_held: bool) -> bool {
        let (Some(days), Some(known_days)) = (found.days(), known.days()) else { return false };
        let doubt_days = |cloud: &Cloud| cloud.breakup.map_or(0.0, |breakup| breakup.width_days() / 2.0);
        let slack_days = SAME_DATE.0 * (self.news.now.days() - known_days)
            + SAME_DATE.1
            + doubt_days(found)
            + doubt_days(known);
        let Some((convergence, plane)) =
            known.convergence_in_plane().filter(|_| (days - known_days).abs() < slack_days)
        else {
            return false;
        };
        if is_held {
            return true;
        }
        let tilt_m_s =
            (found.centre.i_deg - known.centre.i_deg).abs().to_radians() * known.centre.speed_m_s();
        if known.members.len() < SMALLEST_FAMILY || tilt_m_s > 3.0 * (found.spread_m_s + known.spread_m_s) {
            return false;
        }
        let objects: Vec<_> = found.member_ids().map(|id| self.fragments[&id]).collect();
        let tracks = rewind(&objects, plane, convergence.days, self.progress).unwrap_or_default();
        convergence.loosened().support(&tracks.iter().collect::<Vec<_>>()) > 0.0
    }
}
