//! How orbits change: forces, ephemerides and integrators.

mod adams;
mod atmosphere;
mod atmosphere_table;
mod ballistic;
mod batch;
mod bodies;
mod cartesian;
mod descent;
mod drag;
mod ephemeris;
mod extrapolation;
mod forces;
mod forecast;
mod geopotential;
mod kernel;
mod lifetime;
mod mean;
#[cfg(test)]
mod oracle;
mod pendulum;
mod rates;
mod secular;
mod sunlit;
mod tesseral;
mod track;
mod tracking;
mod weather;
mod weather_record;

pub use ballistic::{Ballistic, DRAG_COEFFICIENT, Source as BallisticSource};
pub use batch::{Observer, Outcome, Task, integrate};
pub use cartesian::{Flight, propagate_cartesian, propagate_cartesian_with_drag};
pub use drag::Decay;
pub use ephemeris::{moon_node_rad, moon_normal, sun_longitude_rad};
pub use forces::{Force, Forces, HEXADECAPOLE, SECOND_ORDER, Strengths};
pub use forecast::{Drag, propagate_with_drag};
pub use kernel::{Lanes, State, cross, dot};
pub use lifetime::CloudLife;
pub use mean::{mean_elements, osculating_elements};
pub use pendulum::AngleMotion;
pub use rates::SecularRates;
pub use secular::{DEFAULT_TOLERANCE, FARTHEST_APOGEE_KM, Propagated, Status, integrate_to_stops};
pub use tesseral::{TrackMotion, propagate, track_drift_rad_day, track_longitude_deg};
#[cfg(test)]
pub use track::tracks_to;
pub use track::{RewoundOrbit, Track, laplace_lean_rad, tracks};
pub use tracking::as_tracked;
pub use weather::{Outlook, Period, SpaceWeather, WeatherRow};
