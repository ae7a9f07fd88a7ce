//! Density, risk and close approaches.
