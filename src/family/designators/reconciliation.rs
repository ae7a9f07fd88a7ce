//! Compares finished families with the designators, which took no part in forming them.

use crate::family::result::Family;
use crate::orbit::ObjectId;
use std::collections::BTreeMap;

/// Sets each family's launch, and marks the members filed under another.
pub fn reconcile<'a>(families: &mut [Family], launch_of: impl Fn(ObjectId) -> Option<&'a str>) {
    for family in families {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for launch in family.members.iter().filter_map(|member| launch_of(member.object_id)) {
            *counts.entry(launch).or_default() += 1;
        }
        let mut counts: Vec<(&str, usize)> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let (size, filed) = (family.members.len(), counts.iter().map(|(_, count)| count).sum::<usize>());
        // A launch explains a family if it has most of the designators, and they are not a mere handful.
        let launch = counts
            .first()
            .filter(|&&(_, count)| 2 * count > filed && 4 * count >= size)
            .map(|&(launch, _)| launch);
        for member in &mut family.members {
            member.other_launch =
                launch.is_some() && launch_of(member.object_id).is_some_and(|own| Some(own) != launch);
        }
        family.launch = launch.map(str::to_owned);
        family.findings.launches = counts.into_iter().map(|(launch, count)| (launch.into(), count)).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strays_and_unexplained_families_are_flagged() {
        let mut families = [Family::of(1, 0..10), Family::of(2, 9..30)];
        reconcile(&mut families, |id| match id {
            0..8 => Some("2015-900"),
            8..11 => Some("2001-900"),
            _ => None,
        });
        assert_eq!(families[0].launch.as_deref(), Some("2015-900"));
        assert_eq!(
            families[0].members.iter().filter(|m| m.other_launch).map(|m| m.object_id).collect::<Vec<_>>(),
            [8, 9]
        );
        assert_eq!(families[1].launch, None);
        assert_eq!(families[1].findings.launches, [("2001-900".into(), 2)]);
    }
}
