//! Fits the constants of `calibration.rs` on some catalogues, and checks them on others.

mod attribution;
mod confidence;
mod dates;
mod identified;
mod parents;
mod proper_scatter;
mod reliability;
mod sample;

pub use reliability::Fit;
pub use sample::Sample;

use crate::family::{Population, RecordedBreakup};
use crate::progress::{Cancelled, Progress};

/// `later` shows what became of the unidentified objects.
pub fn calibrate(
    fitted: &[Sample],
    checked: &[Sample],
    events: &[RecordedBreakup],
    later: &Population,
    progress: &Progress,
) -> Result<Vec<Fit>, Cancelled> {
    let [e, i] = proper_scatter::fit(fitted, checked, progress)?;
    Ok(vec![
        e,
        i,
        confidence::fit(fitted, checked),
        dates::fit(fitted, checked, events),
        parents::fit(fitted, checked, events),
        parents::fit_with_launch(fitted, checked, events),
        attribution::fit(fitted, checked, later, progress)?,
    ])
}
