//! What debris means for other orbits, as tables, sentences and figures.

mod approaches;
mod density;
mod risk;

pub use approaches::{ApproachList, Party};
pub use density::{DensityProfile, Shell};
pub use risk::{RiskAssessment, RiskRow, Source, TargetRisk};
