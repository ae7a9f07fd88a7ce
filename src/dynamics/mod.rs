//! How orbits change: forces, ephemerides and integrators.

mod mean;

pub use mean::mean_elements;
