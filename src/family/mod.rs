//! Break-up families: which fragments belong together, what broke up, and when.

// Each part uses only those above it. All before `designators` are blind: they see orbits and epochs only.
pub mod calibration;

mod result;

mod space;

mod convergence;

mod cluster;

mod parents;

mod describe;

mod identity;

mod designators;

#[cfg(test)]
mod tests;

pub use cluster::{DEFAULT_EPS_M_S, DEFAULT_MIN_POINTS, Grouping, parse_eps_m_s};
pub use convergence::{date, orbits_at};
pub use designators::{Attribution, Match, Origin, Population, RecordedBreakup, Scores, attribute, evaluate};
pub use identity::carry_ids;
pub use result::{Breakup, DateErrors, Family, FamilyId, Member, Parent};
pub use space::{ElementPoint, HIGH_ORBIT_KM, ObjectHistory};

use crate::progress::{Cancelled, Progress};
use describe::{date_groups, describe, join_coinciding};
use parents::ParentCandidates;
use rayon::prelude::*;

/// The families, most prominent first and numbered from 1: found blind, then compared with the designators.
pub fn find_families(
    population: &Population,
    grouping: Grouping,
    progress: &Progress,
) -> Result<Vec<Family>, Cancelled> {
    let mut families = find_blind(&population.fragments, &population.intact, grouping, progress)?;
    designators::reconcile(&mut families, |id| population.launch(id));
    Ok(families)
}

/// The result depends on the orbits alone: not on ids, and not on the order given.
pub fn find_blind(
    fragments: &[ObjectHistory],
    intact: &[ObjectHistory],
    grouping: Grouping,
    progress: &Progress,
) -> Result<Vec<Family>, Cancelled> {
    let mut fragments: Vec<&ObjectHistory> = fragments.iter().collect();
    fragments.par_sort_by(|a, b| a.by_orbit(b));
    let (candidates, groups) =
        rayon::join(|| ParentCandidates::new(intact), || grouping.groups(&fragments, progress));
    let dated = join_coinciding(date_groups(groups?, progress)?);
    let described =
        dated.par_iter().with_max_len(1).map(|(group, dated)| describe(group, *dated, &candidates, progress));
    let mut families: Vec<Family> = described.collect::<Result<_, _>>()?;
    families.sort_by(|a, b| b.prominence().total_cmp(&a.prominence()));
    families.iter_mut().zip(1..).for_each(|(family, id)| family.id = id);
    Ok(families)
}
