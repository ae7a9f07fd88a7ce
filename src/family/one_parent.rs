//! Joins the clouds that one object gave off. What it sheds over the years converges on several dates, and a
//! lopsided break-up leaves gaps, so the search may find them apart.

use super::cloud::Cloud;

/// A cloud's first parent counts from this probability up.
const LIKELY: f64 = 0.5;

/// Each goes into the largest cloud of its parent, unless a sharp date shows it to be another event.
pub fn join_by_parent(mut clouds: Vec<Cloud>) -> Vec<Cloud> {
    clouds.sort_by_key(|cloud| std::cmp::Reverse(cloud.members.len()));
    let parent = |cloud: &Cloud| {
        cloud.parents.first().filter(|parent| parent.probability >= LIKELY).map(|parent| parent.object_id)
    };
    let mut whole: Vec<Cloud> = Vec::new();
    for cloud in clouds {
        let is_same_date =
            |other: &Cloud| cloud.breakup.zip(other.breakup).map(|(one, other)| one.overlaps(&other, 0.0));
        let is_its = |other: &&mut Cloud| {
            parent(&cloud).is_some()
                && parent(&cloud) == parent(other)
                && (is_same_date(other) == Some(true)
                    || !cloud.along_track_agrees && !other.along_track_agrees)
        };
        let Some(larger) = whole.iter_mut().find(is_its) else {
            whole.push(cloud);
            continue;
        };
        if is_same_date(larger) == Some(false) {
            (larger.breakup, larger.convergence, larger.terms.date) = (None, None, None);
        }
        larger.members.extend(cloud.members);
        larger.members.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    whole
}
