//! Constants, time, objects, element sets and the conversions between their forms.

pub mod constants;
mod element_set;
mod keplerian;
mod object;
mod time;
mod vector;
mod words;

pub use element_set::{ElementSet, Kind, Sgp4Terms};
pub use keplerian::{Cartesian, InvalidOrbit, Keplerian};
pub use object::{FIRST_SIMULATED_ID, Object, ObjectId, ObjectType};
pub use time::{BadEpoch, Epoch};
pub use vector::VectorElements;
pub(crate) use words::word_enum;

/// A vector in the equator and equinox of date.
pub type Vec3 = nalgebra::Vector3<f64>;
