//! The upper air, and what it does to orbits.

pub mod atmosphere;
pub mod atmosphere_table;
pub mod ballistic;
pub mod descent;
pub mod forecast;
pub mod lifetime;
pub mod past_drift;
pub mod simulated_tle;
pub mod sunlit;
pub mod weather;
pub mod weather_record;
