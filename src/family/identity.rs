//! Keeps a family's id from run to run, so that the analyst's verdicts stay on it.

use super::result::{Family, FamilyId};
use crate::orbit::ObjectId;
use std::collections::{BTreeMap, HashMap, HashSet};

/// A young family may grow this many times over, but a small one that a large one swallows is not that one.
const MOST_GROWTH: usize = 12;

/// Gives each family the id of the known one it most resembles, or else an unused one.
///
/// `known` holds the last members of every family there has been, so an id comes back with its family even
/// after runs that lacked it. `previous` holds the ids of the last run, if there was one.
pub fn carry_ids(
    families: &mut [Family],
    known: &[(FamilyId, ObjectId)],
    previous: Option<&HashSet<FamilyId>>,
) {
    let family_of: HashMap<ObjectId, usize> = families
        .iter()
        .enumerate()
        .flat_map(|(n, family)| family.members.iter().map(move |member| (member.object_id, n)))
        .collect();
    let (mut sizes, mut shared) =
        (BTreeMap::<FamilyId, usize>::new(), BTreeMap::<(usize, FamilyId), usize>::new());
    for &(id, object) in known {
        *sizes.entry(id).or_default() += 1;
        if let Some(&n) = family_of.get(&object) {
            *shared.entry((n, id)).or_default() += 1;
        }
    }
    let similarity = |((n, id), both): ((usize, FamilyId), usize)| {
        let (now, then) = (families[n].members.len(), sizes[&id]);
        let same = 2 * both >= now.min(then) && MOST_GROWTH * both >= now.max(then);
        same.then_some((both as f64 / (now + then - both) as f64, n, id))
    };
    let mut pairs: Vec<_> = shared.into_iter().filter_map(similarity).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut ids, mut taken) = (vec![None; families.len()], HashSet::new());
    for (_, n, id) in pairs {
        if ids[n].is_none() && taken.insert(id) {
            ids[n] = Some(id);
        }
    }
    let mut highest = sizes.keys().last().copied().unwrap_or(0);
    for (family, id) in families.iter_mut().zip(ids) {
        highest += FamilyId::from(id.is_none());
        family.id = id.unwrap_or(highest);
        family.is_new = previous.is_some_and(|ids| !ids.contains(&family.id));
    }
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
        let mut families =
            [Family::of(0, 100..130), Family::of(0, 130..200), Family::of(0, 0..90), Family::of(0, 300..320)];
        carry_ids(&mut families, &known, Some(&HashSet::from([3, 7, 9])));
        assert_eq!(
            families.map(|family| (family.id, family.is_new)),
            [(10, true), (7, false), (3, false), (11, true)]
        );
    }
}
