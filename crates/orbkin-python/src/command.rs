//! The `orbkin` command.

use pyo3::prelude::*;
use std::ffi::OsString;
use std::io::Write;

/// The status with which a Rust program ends on a panic.
const PANICKED: u8 = 101;

/// Runs the program, and gives its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = std::panic::catch_unwind(|| orbkin::binding::run_arguments(arguments));
        // Rust's runtime would do this at the end of `main`, and also ignore a failure.
        let _ = std::io::stdout().flush();
        status.unwrap_or(PANICKED)
    })
}
