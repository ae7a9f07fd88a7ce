//! What debris means for other orbits, as tables, sentences and figures.

mod approaches;
mod character;
mod density;
mod risk;

pub use approaches::{ApproachList, Party};
pub use character::{Character, Company, OtherCloud, Passer};
pub use density::{DensityProfile, Shell};
pub use risk::{RiskAssessment, RiskRow, Source, TargetRisk, odds, percent};
