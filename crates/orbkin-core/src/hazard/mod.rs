//! What debris means for other orbits: its density, its flux through a satellite's orbit, and close approaches.
//! Also what kind of event made it.

// Each part uses only those above it.
mod radial;

mod density;

mod flux;

mod forecast;

mod approaches;

mod character;

pub use approaches::{
    Approach, MOST_APPROACHES, MOST_DAYS, MOST_WITHIN_KM, NotCarried, OLDEST_SET_DAYS, Role, Screened,
    Screening, ScreeningError, Unfit, screen,
};
pub use character::{Collision, Manner, NEAR_KM, Passers, RELEVANT_SET_DAYS, WIDEST_SCREENED_DAYS, tilt_m_s};
pub use density::{BadShells, DEFAULT_SHELL_KM, Shells};
pub use flux::{BadTarget, Flux, TOGETHER_KM_S, Target};
pub use forecast::{BadExposure, Debris, Exposure, MOST_YEARS, Risk, risk, sky_at};
