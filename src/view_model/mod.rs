//! The catalogue as the analyst sees it: the sky and the last run's families, with verdicts laid over them.

mod axes;
mod detail;
mod dossier;
mod families;
mod judged_family;
mod presence;
mod rewound;
#[cfg(test)]
pub mod sample;
mod sky;
mod verdict;
mod verdict_edits;
mod verdict_log;

pub use axes::{Axes, Space};
pub use detail::{LikelyLaunch, ObjectDetail};
pub use dossier::{Dossier, FamilyEvent, FamilyLife, plane_spread_deg};
pub use families::{Analysis, Membership};
pub use judged_family::{JudgedFamily, listed};
pub use presence::{Census, Presence, Sighting};
pub use rewound::{RewoundFamily, step_time};
pub use sky::{PlottedOrbit, Sky, SkyObject};
pub use verdict::{MemberChange, NOTE_SEPARATOR, Verdict};
