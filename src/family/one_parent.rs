//! A family is what one parent gave off. An object that sheds for years, or whose light fragments have drifted from the
//! heavy ones, needs several sources, and these are shown as one cloud.

use super::cloud::Cloud;
use crate::t;

/// A cloud that is younger than this, by its first listing, stays apart while it is being watched.
const YOUNG_DAYS: f64 = 800.0;

/// Each goes into the largest cloud of its launch and likely parent, unless its date shows it to be another event.
pub fn join_by_parent(mut clouds: Vec<Cloud>, today_days: f64) -> Vec<Cloud> {
    clouds.sort_by_key(|cloud| std::cmp::Reverse(cloud.members.len()));
    let mut whole: Vec<Cloud> = Vec::new();
    for cloud in clouds {
        let is_its = |larger: &&mut Cloud| cloud.launch() == larger.launch() && is_one(&cloud, larger, today_days);
        let Some(larger) = whole.iter_mut().find(is_its) else {
            whole.push(cloud);
            continue;
        };
        larger.label_checksum += cloud.label_checksum;
        larger.models.extend(cloud.models);
        larger.members.extend(cloud.members);
        larger.members.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    whole
}

fn is_one(cloud: &Cloud, larger: &Cloud, today_days: f64) -> bool {
    let parent = |cloud: &Cloud| {
        cloud.parents.first().filter(|(parent, _)| parent.probability >= t!("JOINP", 0.3)).map(|(parent, _)| parent.object_id)
    };
    let is_same_date = cloud.breakup().zip(larger.breakup()).map(|(one, other)| one.overlaps(&other, 0.0));
    let is_watched = |cloud: &Cloud| {
        cloud.is_sharp() || cloud.breakup().is_some_and(|breakup| today_days - breakup.epoch.days() < YOUNG_DAYS)
    };
    let is_same_parent = parent(cloud).zip(parent(larger)).map(|(one, other)| one == other);
    match (is_same_date, is_same_parent) {
        (Some(true), None) => cloud.launch().is_some(),
        (Some(true), Some(true)) => true,
        (Some(false), Some(true)) => cloud.launch().is_none() && !is_watched(cloud) && !is_watched(larger),
        (None, Some(true)) => !is_watched(cloud),
        _ => false,
    }
}
