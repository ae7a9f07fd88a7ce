//! Proper elements and break-up families of space debris.

// Each layer uses only those above it. Down to `family` they are pure: no files, SQL, network or terminal.
mod progress;

mod orbit;

mod stats;

mod dynamics;

mod breakup;

mod proper;

mod family;

mod plot;

mod formats;

mod catalogue;

mod jobs;

mod cli;

pub use cli::run_command_line;

fn tune(_: &str, value: f64) -> f64 {
    value
}
