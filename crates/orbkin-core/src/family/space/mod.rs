//! Where an object is: its point in element space, its neighbours there, and its history.

mod element_point;
mod history;
pub mod neighbours;
mod sky_date;

pub use element_point::{ElementPoint, HIGH_ORBIT_KM};
pub use history::ObjectHistory;
pub use sky_date::{ObservedSpan, SkyDate};
