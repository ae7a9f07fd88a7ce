//! How orbits change: forces, ephemerides and integrators.

mod adams;
mod batch;
mod bodies;
mod ephemeris;
mod forces;
mod kernel;
mod mean;
#[cfg(test)]
mod oracle;
mod propagate;
mod rates;

pub use batch::{Observer, Outcome, Task, integrate};
pub use forces::{Force, Forces, Strengths};
pub use kernel::{Lanes, State, cross, dot};
pub use mean::{mean_elements, osculating_elements};
pub use propagate::{DEFAULT_TOLERANCE, FARTHEST_APOGEE_KM, Propagated, Status, propagate};
pub use rates::SecularRates;
