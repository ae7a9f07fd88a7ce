//! How orbits change: forces, ephemerides and integrators.

mod averaged;
mod bodies;
mod cartesian;
mod drag;
mod ephemeris;
mod forces;
mod track;

pub use averaged::batch::{Observer, Outcome, Task, integrate};
pub use averaged::kernel::{Lanes, State, cross, dot};
pub use averaged::mean::{mean_elements, osculating_elements, reaveraged};
pub use averaged::pendulum::AngleMotion;
pub use averaged::rates::SecularRates;
pub use averaged::secular::{DEFAULT_TOLERANCE, FARTHEST_APOGEE_KM, Propagated, Status, integrate_to_stops};
pub use averaged::tesseral::{TrackMotion, propagate, track_drift_rad_day, track_longitude_deg};
pub use cartesian::motion::{Flight, propagate_cartesian, propagate_cartesian_with_drag};
pub use drag::ballistic::{Ballistic, DRAG_COEFFICIENT, Source as BallisticSource};
pub use drag::descent::{Descent, Surface, is_tidal};
pub use drag::forecast::{Drag, propagate_with_drag};
pub use drag::lifetime::CloudLife;
pub use drag::past_drift::Decay;
pub use drag::simulated_tle::as_tracked;
pub use drag::weather::{Outlook, Period, SpaceWeather, WeatherRow};
pub use ephemeris::{moon_node_rad, moon_normal, sun_longitude_rad};
pub use forces::{Force, Forces, HEXADECAPOLE, SECOND_ORDER, Strengths};
#[cfg(test)]
pub use track::tracks_to;
pub use track::{RewoundOrbit, Track, laplace_lean_rad, tracks};
