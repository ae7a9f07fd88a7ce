//! The catalogue as the analyst sees it: the sky and the last run's families, with verdicts laid over them.

mod axes;
mod candidate;
mod detail;
mod dossier;
mod families;
mod judging;
mod rewound;
mod rulings;
#[cfg(test)]
pub mod sample;
mod sky;
mod verdict;

pub use axes::{Axes, Space};
pub use candidate::{Candidate, listed};
pub use detail::{LikelyLaunch, ObjectDetail};
pub use dossier::{Dossier, FamilyEvent, FamilyLife, plane_spread_deg};
pub use families::{Analysis, Membership};
pub use rewound::{RewoundFamily, step_time};
pub use sky::{PlottedOrbit, Sky, SkyObject};
pub use verdict::MemberChange;
