//! The experiments and statistics of Celletti, Pucacco and Vartolomei.

pub mod compare;
pub mod experiment;
