//! Keeps a family's id from run to run, so that the analyst's verdicts stay on it.

use super::cloud::FittedCloud;
use super::result::FamilyId;
use crate::orbit::ObjectId;
use std::collections::{BTreeMap, HashMap, HashSet};

/// A young family may grow this many times over, but a small one that a large one swallows is not that one.
const MOST_GROWTH: usize = 12;

/// How alike two families must be to be one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sameness {
    /// Time has passed, so one may have grown out of the other.
    AllowingGrowth,
    /// They were found with other settings, so they must share most of their members.
    Strict,
}

/// Gives each cloud without an id that of the known family it most resembles, or else one above `highest`.
///
/// `known` holds the last members of the families there have been, so an id comes back with its family even
/// after runs that lacked it.
pub fn carry_ids(
    clouds: &mut [FittedCloud],
    known: &[(FamilyId, ObjectId)],
    sameness: Sameness,
    mut highest: FamilyId,
) {
    for (n, id) in counterparts(clouds, known, sameness) {
        clouds[n].id = id;
    }
    for cloud in clouds.iter_mut().filter(|cloud| cloud.id == 0) {
        highest += 1;
        cloud.id = highest;
    }
}

/// The clouds without an id that are a known family, each with that family's.
fn counterparts(
    clouds: &[FittedCloud],
    known: &[(FamilyId, ObjectId)],
    sameness: Sameness,
) -> Vec<(usize, FamilyId)> {
    let nameless = clouds.iter().enumerate().filter(|(_, cloud)| cloud.id == 0);
    let family_of: HashMap<ObjectId, usize> =
        nameless.flat_map(|(n, cloud)| cloud.member_ids().map(move |id| (id, n))).collect();
    let (mut sizes, mut shared) =
        (BTreeMap::<FamilyId, usize>::new(), BTreeMap::<(usize, FamilyId), usize>::new());
    for &(id, object) in known {
        *sizes.entry(id).or_default() += 1;
        if let Some(&n) = family_of.get(&object) {
            *shared.entry((n, id)).or_default() += 1;
        }
    }
    let similarity = |((n, id), both): ((usize, FamilyId), usize)| {
        let (now, then) = (clouds[n].members.len(), sizes[&id]);
        let same = match sameness {
            Sameness::AllowingGrowth => 2 * both >= now.min(then) && MOST_GROWTH * both >= now.max(then),
            Sameness::Strict => 3 * both > now + then,
        };
        same.then_some((both as f64 / (now + then - both) as f64, n, id))
    };
    let mut pairs: Vec<_> = shared.into_iter().filter_map(similarity).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut matched, mut taken) =
        (HashSet::new(), clouds.iter().map(|cloud| cloud.id).collect::<HashSet<_>>());
    pairs.retain(|&(_, n, id)| !matched.contains(&n) && taken.insert(id) && matched.insert(n));
    pairs.into_iter().map(|(_, n, id)| (n, id)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_follow_members_through_growth_and_splits() {
        let known: Vec<_> = (0..20)
            .map(|n| (3, n))
            .chain((100..200).map(|n| (7, n)))
            .chain((500..510).map(|n| (9, n)))
            .collect();
        for (sameness, ids) in
            [(Sameness::AllowingGrowth, [10, 7, 3, 11]), (Sameness::Strict, [10, 7, 11, 12])]
        {
            let mut clouds = [100..130, 130..200, 0..90, 300..320].map(|members| FittedCloud::of(0, members));
            carry_ids(&mut clouds, &known, sameness, 9);
            assert_eq!(clouds.map(|cloud| cloud.id), ids);
        }
    }
}
