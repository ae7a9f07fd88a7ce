//! Proper elements: the nearly constant part of an orbit.

mod averages;
mod choice;
mod elements;
mod normal_form;
mod scatter;
mod synthetic;

pub use choice::{Choice, compute, compute_in_model};
pub use elements::{Method, ProperElements, Quality};
pub use normal_form::{DEFAULT_ORDER, HIGHEST_ORDER, Solution};
