//! Times one run of the program.
#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

#[path = "../../tests/cli/harness.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod harness;

pub use harness::Sandbox;
use std::process::Stdio;
use std::time::{Duration, Instant};

/// Prints the time and the peak memory after `what`.
pub fn time(sandbox: &Sandbox, what: &str, args: &[&str]) {
    let start = Instant::now();
    let mut child = sandbox.command(args).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak_kb = None;
    while child.try_wait().unwrap().is_none() {
        peak_kb = peak_kb.max(peak_memory_kb(child.id()));
        std::thread::sleep(Duration::from_millis(2));
    }
    let seconds = start.elapsed().as_secs_f64();
    assert!(child.wait().unwrap().success(), "orbkin {args:?} failed");
    let memory = peak_kb.map_or_else(String::new, |kb| format!("{:5} MB", kb / 1000));
    println!("{what:44}{seconds:7.3} s{memory}");
}

/// Known on Linux only.
fn peak_memory_kb(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}
