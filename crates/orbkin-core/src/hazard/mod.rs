//! What debris means for other orbits: density, flux and close approaches.
