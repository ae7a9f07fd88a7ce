//! What debris means for other orbits: density, risk and close approaches.

mod approaches;
mod density;
mod risk;

pub use approaches::{Approach, Screened, Screening, approaches};
pub use density::{Density, Shell, Survey, density};
pub use risk::{Assessment, Exposure, Risk, Source, risk};
