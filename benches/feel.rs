//! How the terminal UI feels with 300,000 objects: the real program in a pseudo-terminal, timed from outside.
#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

#[path = "../tests/cli/harness.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod harness;
#[path = "../tests/cli/pty.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod pty;

use harness::Sandbox;
use pty::{Terminal, size};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use std::fmt::Write;
use std::time::{Duration, Instant};

const CLOUDS: usize = 200;
const FRAGMENTS_A_CLOUD: usize = 1000;
const INTACT: usize = 100_000;
const COLUMNS: u16 = 160;
const LINES: u16 = 48;
const PRESSES: usize = 100;
/// A frame has ended when nothing more comes for this long.
const FRAME_GAP: Duration = Duration::from_millis(3);
const QUIET: Duration = Duration::from_millis(150);

/// A name, the keys that set the stage, the keys that are timed in turn, and those that leave.
const MOVES: [(&str, &str, &[&str], &str); 9] = [
    ("next family, with new plots", "1g", &["j"], ""),
    ("flag a family", "1g", &["f"], ""),
    ("next member", "1g\r", &["j"], ""),
    ("next object", "2g", &["j"], ""),
    ("next page of objects", "2g", &["\x06"], ""),
    ("type a filter", "2/", &["7", "\x7f"], "\r"),
    ("pan the whole sky", "23", &["l", "h"], "0"),
    ("move the plot's cursor", "23 ", &["l", "h"], "0"),
    ("whole sky and back", "1g3", &["w"], ""),
];

/// Tight clouds of fragments among evenly spread satellites, all in low orbit.
fn elements() -> String {
    let random = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut table =
        "object_id,name,designator,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg\n".to_owned();
    let mut id = 0;
    for (group, count) in (0..).zip([FRAGMENTS_A_CLOUD; CLOUDS].into_iter().chain([1; INTACT])) {
        let (a_km, i_deg) = (random.random_range(7100.0..8300.0), random.random_range(20.0..110.0));
        let (kind, launch) = (
            if count > 1 { "DEB" } else { "SAT" },
            format!("{}-{}", 1970 + group % 50, 900 + group / 50 % 100),
        );
        for _ in 0..count {
            id += 1;
            let [da, de, di]: [f64; 3] = [(); 3].map(|()| random.sample(StandardNormal));
            let [node, perigee, anomaly] = [(); 3].map(|()| random.random_range(0.0..360.0));
            let (a_km, e, i_deg) = (a_km + 25.0 * da, 0.003 * de.abs(), i_deg + 0.05 * di);
            writeln!(table, "{id},MADE UP {group} {kind},{launch}A,2025-01-01,{a_km},{e},{i_deg},{node},{perigee},{anomaly}").unwrap();
        }
    }
    table
}

/// The screen without its last lines, where progress is shown whatever the keys do.
fn page(terminal: &Terminal) -> Vec<String> {
    terminal
        .emulator
        .screen()
        .rows_formatted(0, COLUMNS)
        .take(usize::from(LINES) - 2)
        .enumerate()
        .filter(|(line, _)| *line != usize::from(LINES) - 3)
        .map(|(_, text)| text)
        .collect()
}

/// The milliseconds from the key to the end of the frame that answers it, and that frame's bytes.
fn press(terminal: &mut Terminal, key: &str) -> (f64, usize) {
    let (before, written, start) = (page(terminal), terminal.bytes.len(), Instant::now());
    terminal.send(key);
    let mut end = start;
    while page(terminal) == before {
        end = terminal.receive(Duration::from_secs(30)).expect("the key changed nothing");
    }
    while let Some(time) = terminal.receive(FRAME_GAP) {
        end = if time - end < FRAME_GAP { time } else { end };
    }
    let bytes = terminal.bytes.len() - written;
    pause(terminal, Duration::from_millis(30));
    ((end - start).as_secs_f64() * 1e3, bytes)
}

fn pause(terminal: &mut Terminal, time: Duration) {
    std::thread::sleep(time);
    terminal.settle(FRAME_GAP);
}

fn is_busy(terminal: &mut Terminal) -> bool {
    terminal.send("5");
    pause(terminal, QUIET);
    terminal.text().contains("x cancel")
}

fn time_moves(terminal: &mut Terminal, busy: bool) {
    println!(
        "\n{:<30} {:>9} {:>9} {:>9} {:>11}",
        if busy { "While clustering" } else { "At rest" },
        "median ms",
        "95% ms",
        "worst ms",
        "most bytes"
    );
    for (name, stage, keys, leave) in MOVES {
        if busy && !is_busy(terminal) {
            // The other choice of elements each time, so that there is always work to do.
            let method = if terminal.send("1r").wait_for("Recluster").text().contains("‹ dbscan") {
                "l"
            } else {
                ""
            };
            terminal.send(&format!("{method}\tl\r"));
        }
        for key in stage.chars() {
            terminal.send(&key.to_string());
            pause(terminal, QUIET);
        }
        let (mut times, bytes): (Vec<f64>, Vec<usize>) =
            keys.iter().cycle().take(PRESSES).map(|key| press(terminal, key)).unzip();
        terminal.send(leave);
        times.sort_by(f64::total_cmp);
        let [median, most, worst] = [50, 95, 100].map(|percent| times[PRESSES * percent / 100 - 1]);
        let caveat = if busy && !is_busy(terminal) { "  (the job ended first)" } else { "" };
        println!(
            "{name:<30} {median:>9.1} {most:>9.1} {worst:>9.1} {:>11}{caveat}",
            bytes.iter().max().unwrap()
        );
    }
}

fn main() {
    let sandbox = Sandbox::new();
    sandbox.write("sky.csv", elements());
    sandbox.run(&["import", "sky.csv"]);
    let families = sandbox.table(&["cluster", "--method", "dbscan", "--eps", "5"]).len();
    println!("{} objects, {families} families, {COLUMNS}x{LINES}", CLOUDS * FRAGMENTS_A_CLOUD + INTACT);

    let start = Instant::now();
    let terminal = &mut Terminal::open(&sandbox.command(&[]), size(COLUMNS, LINES));
    for (what, text) in [("first frame", "q quit"), ("families shown", "Why F")] {
        terminal.wait_for(text);
        println!("{what:<30} {:>9.0} ms", start.elapsed().as_secs_f64() * 1e3);
    }
    let (written, wakings) = (terminal.settle(Duration::from_secs(1)).bytes.len(), terminal.wakings());
    terminal.settle(Duration::from_secs(5));
    let woken =
        terminal.wakings().zip(wakings).map_or("unknown".into(), |(now, before)| (now - before).to_string());
    println!(
        "{:<30} {} bytes, {woken} wakings of any thread",
        "idle for 5 s",
        terminal.bytes.len() - written
    );

    time_moves(terminal, false);
    time_moves(terminal, true);
    terminal.send("\x03").end();
}
