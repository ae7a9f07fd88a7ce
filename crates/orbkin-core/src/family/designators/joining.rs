//! A family is what one parent gave off. An object that sheds for years, or whose light fragments have drifted from the
//! heavy ones, needs several sources, and these are shown as one cloud.

use super::cloud::FittedCloud;
use super::convergence::YOUNG_DAYS;

/// A cloud's first parent counts from this probability up.
const LIKELY: f64 = 0.3;
/// Clouds with one sharp date, or of one launch, can be one within this many times their spreads. The two clouds of a collision lie further apart.
const NEAR: f64 = 3.0;

/// Gives each cloud the place of the larger one, if any, that it is a part of by the dates and parents that labels give.
pub type Wholes<'a> = dyn Fn(&[FittedCloud]) -> Vec<Option<usize>> + 'a;

/// Each goes into the largest cloud of its launch and likely parent, unless its date shows it to be another event.
pub fn join_by_parent(mut clouds: Vec<FittedCloud>, wholes: &Wholes, today_days: f64) -> Vec<FittedCloud> {
    clouds.sort_by_key(|cloud| std::cmp::Reverse(cloud.members.len()));
    // With their first places.
    let mut joined: Vec<(usize, FittedCloud)> = Vec::new();
    for ((place, whole), cloud) in wholes(&clouds).into_iter().enumerate().zip(clouds) {
        let is_its = |(at, larger): &&mut (usize, FittedCloud)| {
            cloud.launch() == larger.launch()
                && cloud.is_simulated() == larger.is_simulated()
                && (is_one(&cloud, larger, today_days)
                    || whole == Some(*at) && is_near(&cloud, larger) && !is_watched(&cloud, today_days))
        };
        let Some((_, larger)) = joined.iter_mut().find(is_its) else {
            joined.push((place, cloud));
            continue;
        };
        larger.label_checksum += cloud.label_checksum;
        larger.models.extend(cloud.models);
        larger.members.extend(cloud.members);
        larger.members.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    joined.into_iter().map(|(_, cloud)| cloud).collect()
}

fn is_near(one: &FittedCloud, other: &FittedCloud) -> bool {
    one.centre.distance_m_s(&other.centre) < NEAR * (one.spread_m_s + other.spread_m_s)
}

/// A sharp or young event keeps its own row, unless another has its date.
fn is_watched(cloud: &FittedCloud, today_days: f64) -> bool {
    cloud.is_sharp() || cloud.breakup().is_some_and(|breakup| today_days - breakup.epoch.days() < YOUNG_DAYS)
}

fn is_one(cloud: &FittedCloud, larger: &FittedCloud, today_days: f64) -> bool {
    let parent = |cloud: &FittedCloud| {
        cloud
            .parents
            .first()
            .filter(|(parent, _)| parent.probability >= LIKELY)
            .map(|(parent, _)| parent.object_id)
    };
    let is_same_date = cloud.breakup().zip(larger.breakup()).map(|(one, other)| one.overlaps(&other, 0.0));
    let is_watched = |cloud| is_watched(cloud, today_days);
    let is_same_parent = parent(cloud).zip(parent(larger)).map(|(one, other)| one == other);
    match (is_same_date, is_same_parent) {
        (Some(true), _) if cloud.is_sharp() && larger.is_sharp() && is_near(cloud, larger) => true,
        (Some(true), None) => cloud.launch().is_some(),
        (Some(true), Some(true)) => true,
        (Some(false), Some(true)) => cloud.launch().is_none() && !is_watched(cloud) && !is_watched(larger),
        (None, Some(true)) => !is_watched(cloud),
        _ => false,
    }
}
