//! Proper elements: the nearly constant part of an orbit.

mod averages;
mod calendar;
mod choice;
mod elements;
mod libration;
mod normal_form;
mod path;
mod portrait;
mod resonance;
mod scatter;
mod synthetic;

pub use calendar::HORIZON_DAYS;
pub use choice::{Choice, compute, compute_in_model};
pub use elements::{Method, ProperElements, Quality};
pub use normal_form::{DEFAULT_ORDER, HIGHEST_ORDER, Solution};
pub use portrait::{Moved, Portrait};
pub use resonance::Resonance;
