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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::result::{Breakup, Parent};
    use crate::orbit::{Epoch, ObjectId};
    use std::ops::Range;

    fn cloud(members: Range<ObjectId>, probability: f64, days: f64, is_sharp: bool) -> Cloud {
        let [earliest, epoch, latest] = [days - 10.0, days, days + 10.0].map(Epoch::from_days);
        let breakup = Breakup {
            epoch,
            earliest,
            latest,
            height_km: 800.0,
            latitude_deg: 0.0,
            miss_km: 1.0,
            ejection_m_s: 50.0,
            ejection_90_m_s: 150.0,
            drag_scale: 1.0,
        };
        Cloud {
            parents: vec![Parent { object_id: 99, probability, distance_m_s: 1.0, miss_km: None }],
            breakup: Some(breakup),
            along_track_agrees: is_sharp,
            ..Cloud::of(0, members)
        }
    }

    #[test]
    fn clouds_of_one_parent_are_one_unless_a_sharp_date_parts_them() {
        let joined = |smaller| -> Vec<_> {
            let clouds = join_by_parent(vec![smaller, cloud(0..10, 0.9, 0.0, false)]);
            clouds.iter().map(|cloud| (cloud.members.len(), cloud.breakup.is_some())).collect()
        };
        assert_eq!(joined(cloud(10..15, 0.9, 5.0, true)), [(15, true)]);
        assert_eq!(joined(cloud(10..15, 0.9, 500.0, false)), [(15, false)]);
        assert_eq!(joined(cloud(10..15, 0.9, 500.0, true)), [(10, true), (5, true)]);
        assert_eq!(joined(cloud(10..15, 0.3, 5.0, false)), [(10, true), (5, true)]);
    }
}
