//! The public interface. It works in memory, and leaves no file behind.

mod analysis;
#[cfg(feature = "cli")]
pub mod binding;
mod error;
#[cfg(feature = "cli")]
mod hazard;
mod jumps;
mod options;
mod orbit;
mod progress;
mod propagation;
mod reading;
#[cfg(feature = "cli")]
mod scratch;
#[cfg(feature = "serde")]
mod serialise;
mod simulation;
mod weather;

pub use analysis::{Attribution, LikelyLaunch, attribute, date_breakup, find_families, proper_elements};
pub use error::Error;
#[cfg(feature = "cli")]
pub use hazard::{
    Approach, Assessment, Density, Exposure, Risk, Screened, Screening, Shell, Source, Survey, approaches,
    density, risk,
};
pub use jumps::{Jump, find_jumps};
pub use options::Options;
pub use orbit::{Orbit, Sgp4Elements};
pub use progress::Progress;
pub use propagation::{Propagated, Propagation, propagate};
pub use reading::{Reading, read_orbits};
pub use simulation::{Cloud, Fragment, Simulation, simulate};
pub use weather::SpaceWeather;
