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

mod sources;

mod catalogue;

mod review;

mod jobs;

mod tui;

mod cli;

pub use cli::run_command_line;

fn tune(name: &str, value: f64) -> f64 {
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("T").unwrap_or_default();
        text.split(',')
            .filter_map(|pair| pair.split_once('='))
            .filter_map(|(k, v)| Some((k.into(), v.parse().ok()?)))
            .collect()
    });
    SET.iter().find(|(key, _)| key == name).map_or(value, |(_, value)| *value)
}
