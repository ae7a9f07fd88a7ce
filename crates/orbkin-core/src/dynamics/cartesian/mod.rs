//! The unaveraged model, against which the averaged one is checked.

pub mod extrapolation;
pub mod geopotential;
pub mod motion;
