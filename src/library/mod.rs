//! The public interface. It works in memory, with no catalogue.

mod analysis;
mod error;
mod options;
mod orbit;
mod propagation;
mod reading;
#[cfg(feature = "serde")]
mod serialise;
mod simulation;

pub use analysis::{Attribution, LikelyLaunch, attribute, date_breakup, find_families, proper_elements};
pub use error::Error;
pub use options::Options;
pub use orbit::{Orbit, Sgp4Elements};
pub use propagation::{Propagated, Propagation, propagate};
pub use reading::{Reading, read_orbits};
pub use simulation::{Cloud, Fragment, Simulation, simulate};
