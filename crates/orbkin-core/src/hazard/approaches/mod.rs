//! Close approaches under SGP4.
//!
//! SGP4 is evaluated every four minutes, and a cubic stands in for it in between. In each half minute the objects'
//! paths are taken as straight, and a [`grid`] finds those that pass near each other. Only for these is SGP4 itself
//! asked for the time and distance of closest approach.

mod carrier;
mod grid;
mod search;
#[cfg(test)]
mod tests;

pub(super) use carrier::Carrier;
pub use carrier::{OLDEST_SET_DAYS, Unfit};
pub use search::screen;

use super::flux::TOGETHER_KM_S;
use crate::orbit::Epoch;
use crate::progress::Cancelled;

/// A TLE errs by tens of km after a month.
pub const MOST_DAYS: f64 = 31.0;
pub const MOST_WITHIN_KM: f64 = 1000.0;
/// A list of this length takes about 100 MB.
pub const MOST_APPROACHES: usize = 1_000_000;

/// What to look for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Screening {
    pub from: Epoch,
    pub days: f64,
    pub within_km: f64,
    /// Pairs that pass more slowly are left out.
    pub slowest_km_s: f64,
}

impl Screening {
    pub const DEFAULT_DAYS: f64 = 1.0;
    pub const DEFAULT_WITHIN_KM: f64 = 5.0;

    /// With the defaults for all else.
    pub fn starting(from: Epoch) -> Self {
        Self {
            from,
            days: Self::DEFAULT_DAYS,
            within_km: Self::DEFAULT_WITHIN_KM,
            slowest_km_s: TOGETHER_KM_S,
        }
    }

    pub fn check(&self) -> Result<(), ScreeningError> {
        if !(self.days > 0.0 && self.days <= MOST_DAYS) {
            Err(ScreeningError::Days(self.days))
        } else if !(self.within_km > 0.0 && self.within_km <= MOST_WITHIN_KM) {
            Err(ScreeningError::Distance(self.within_km))
        } else if !(0.0..f64::INFINITY).contains(&self.slowest_km_s) {
            Err(ScreeningError::Speed(self.slowest_km_s))
        } else {
            Ok(())
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum ScreeningError {
    #[error("a span of {0} days is out of range; give more than 0 and at most 31")]
    Days(f64),
    #[error("a distance of {0} km is out of range; give more than 0 and at most 1,000")]
    Distance(f64),
    #[error("a speed of {0} km/s is impossible; give 0 or more")]
    Speed(f64),
    #[error(
        "that would list more than a million approaches; ask for a smaller distance, fewer days or fewer objects"
    )]
    TooMany,
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The side of a pair that a set may be on. For all against all, every set has `Both`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Object,
    Other,
    Both,
}

/// A local minimum of the distance between two objects.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Approach {
    /// Places among the sets. Where either could be the object, it is the earlier.
    pub object: usize,
    pub other: usize,
    /// The time of closest approach.
    pub tca: Epoch,
    pub miss_km: f64,
    pub speed_km_s: f64,
}

/// A set that was left out for some or all of the time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NotCarried {
    /// Its place among the sets.
    pub set: usize,
    pub why: Unfit,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Screened {
    /// In order of time.
    pub approaches: Vec<Approach>,
    /// In the order of the sets.
    pub not_carried: Vec<NotCarried>,
}
