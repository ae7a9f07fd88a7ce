//! Fits the constants of `family/calibration.rs` on some catalogues, and checks them on others.

mod attribution;
mod confidence;
mod dates;
mod reliability;
mod sample;

pub use reliability::Fit;
pub use sample::Sample;

use crate::family::RecordedBreakup;
use crate::progress::{Cancelled, Progress};

pub fn calibrate(
    fitted: &[Sample],
    checked: &[Sample],
    events: &[RecordedBreakup],
    progress: &Progress,
) -> Result<Vec<Fit>, Cancelled> {
    Ok(vec![
        confidence::fit(fitted, checked),
        dates::fit(fitted, checked, events),
        attribution::fit(fitted, checked, progress)?,
    ])
}
