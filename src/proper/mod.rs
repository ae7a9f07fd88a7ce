//! Proper elements: the nearly constant part of an orbit.

mod elements;

pub use elements::{Method, ProperElements, Quality};
