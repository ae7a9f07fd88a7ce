//! The periodic review: all old clouds are sought again, with the history that has built up since.

use super::update::News;
use crate::family::blind::Orbits;
use crate::family::cloud::Cloud;
use crate::family::cluster::{Grouping, Guidance};
use crate::family::identity::{Sameness, counterparts};
use crate::progress::{Cancelled, Progress};
use std::collections::HashSet;

impl Orbits<'_, '_> {
    /// Young clouds stay as they are. The old ones have a vote in the consensus, and keep a sharper date.
    pub fn review(
        &mut self,
        clouds: Vec<Cloud>,
        news: &News,
        progress: &Progress,
    ) -> Result<Vec<Cloud>, Cancelled> {
        let (mut young, old): (Vec<Cloud>, Vec<Cloud>) =
            clouds.into_iter().partition(|cloud| news.is_young(cloud));
        let settled: HashSet<_> = young.iter().flat_map(Cloud::member_ids).collect();
        let earlier = old.iter().enumerate().flat_map(|(n, cloud)| cloud.member_ids().map(move |id| (id, n)));
        let guidance = Guidance { earlier: earlier.collect() };
        let open = self.fragments.iter().filter(|object| !settled.contains(&object.id)).collect();
        let mut found = self.find_among(open, Grouping::Mixture, &guidance, progress)?;
        inherit(&mut found, &old, news);
        young.append(&mut found);
        Ok(young)
    }

    /// For a catalogue that has changed too much for the known clouds to have a vote.
    pub fn start_again(
        &mut self,
        known: &[Cloud],
        news: &News,
        progress: &Progress,
    ) -> Result<Vec<Cloud>, Cancelled> {
        let mut found = self.find_clouds(Grouping::Mixture, progress)?;
        inherit(&mut found, known, news);
        Ok(found)
    }
}

/// Hands on the ids, and the dates that the positions along the orbits bore out. Other dates are open to review.
fn inherit(found: &mut [Cloud], old: &[Cloud], news: &News) {
    let named = old.iter().filter(|cloud| cloud.id != 0);
    let known: Vec<_> = named.flat_map(|cloud| cloud.member_ids().map(|id| (cloud.id, id))).collect();
    for (n, id) in counterparts(found, &known, Sameness::AllowingGrowth) {
        found[n].id = id;
        let earlier = old.iter().find(|cloud| cloud.id == id && cloud.along_track_agrees && !news.lost_sets);
        earlier.into_iter().for_each(|earlier| found[n].keep_sharper(earlier));
    }
}
