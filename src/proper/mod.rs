//! Proper elements: the nearly constant part of an orbit.

mod averages;
mod elements;
mod synthetic;

pub use elements::{Method, ProperElements, Quality};
pub use synthetic::synthetic;
