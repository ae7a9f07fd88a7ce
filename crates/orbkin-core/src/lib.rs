//! The numerics of orbkin: no files, SQL, network or terminal.
//!
//! This crate changes freely between releases. Use the `orbkin` crate, which passes on the types that are kept.
//! Their items marked `doc(hidden)` serve that crate alone.

// Each module uses only those above it.
pub mod progress;

pub mod orbit;

pub mod stats;

pub mod calibration;

pub mod dynamics;

pub mod breakup;

pub mod proper;

pub mod jumps;

pub mod family;

pub mod hazard;

/// `Type { field: value, ..base }` for a non-exhaustive struct, which another crate cannot write that way.
#[macro_export]
macro_rules! with_fields {
    ($base:expr, { $($field:ident $(: $value:expr)?),+ $(,)? }) => {{
        let mut changed = $base;
        $(changed.$field = $crate::with_fields!(@value $field $(, $value)?);)+
        changed
    }};
    (@value $field:ident) => { $field };
    (@value $field:ident, $value:expr) => { $value };
}
