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
        let is_its = |larger: &&mut Cloud| origin(&cloud).is_some() && origin(&cloud) == origin(larger) && !is_apart(&cloud, larger, today_days);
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

/// Its launch, or else its likely parent.
fn origin(cloud: &Cloud) -> Option<Result<super::model::Launch, i64>> {
    let likely = cloud.parents.first().filter(|(parent, _)| parent.probability >= t!("JOINP", 0.3));
    cloud.launch().map(Ok).or(likely.map(|(parent, _)| Err(parent.object_id)))
}

fn is_apart(cloud: &Cloud, larger: &Cloud, today_days: f64) -> bool {
    let parent = |cloud: &Cloud| cloud.parents.first().filter(|(parent, _)| parent.probability >= 0.5).map(|(parent, _)| parent.object_id);
    let is_own_event = |one: &Cloud, other: &Cloud| {
        one.breakup().is_some_and(|own| {
            let is_sure = one.is_sharp() || today_days - own.epoch.days() < YOUNG_DAYS || one.launch().is_some() && one.support.converging >= t!("APARTC", 0.7);
            is_sure && other.breakup().is_none_or(|other| !own.overlaps(&other, 0.0))
        })
    };
    is_own_event(cloud, larger)
        || cloud.breakup().is_some() && is_own_event(larger, cloud)
        || parent(cloud).zip(parent(larger)).is_some_and(|(own, other)| own != other)
}
