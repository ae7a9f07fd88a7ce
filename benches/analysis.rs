//! Time and memory of the numerical work, on simulated explosions between 15,000 and 40,000 km.
//!
//! `cargo bench --bench analysis -- FILE` takes a catalogue of your own through the pipeline instead, and a
//! number in place of FILE that many simulated fragments.

mod timing;

use timing::{Sandbox, time};

/// What one explosion gives down to 4.1 cm.
const CLOUD: usize = 1000;

fn simulated(fragments: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for n in 1..=fragments.div_ceil(CLOUD) {
        let even = |step: f64, low: f64, high: f64| low + (high - low) * (n as f64 * step).fract();
        let (a, e, i) =
            (even(0.819_17, 15_000.0, 40_000.0), even(0.671_04, 0.02, 0.3), even(0.549_70, 5.0, 45.0));
        let (node, anomaly, year) = (even(0.414_21, 0.0, 360.0), even(0.732_05, 0.0, 360.0), 2005 + n % 20);
        let command = format!(
            "simulate explosion --min-size 0.041 --no-radiation --seed {n} -a {a} -e {e} -i {i} --raan {node} \
             --anomaly {anomaly} --date {year}-06-01 --to 2025-01-01"
        );
        sandbox.run(&command.split(' ').collect::<Vec<_>>());
    }
    sandbox
}

fn pipeline(file: &str, threads: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for command in [&["import", file][..], &["proper"], &["cluster", "--method", "dbscan"], &["cluster"]] {
        let what = if command[0] == "import" { "import".into() } else { command.join(" ") };
        time(&sandbox, &format!("  {what}"), &[command, &["--threads", threads]].concat());
    }
    time(&sandbox, "  cluster again, with nothing changed", &["cluster"]);
    sandbox
}

/// The same 25 years with drag should take under ten times as long.
fn forecasts(sandbox: &Sandbox) {
    let command = ["propagate", "--years", "25", "--format", "csv"];
    time(sandbox, "  propagate 25 years", &command);
    time(sandbox, "  propagate 25 years with drag", &[&command[..], &["--drag"]].concat());
}

/// Collisions between 500 and 1,400 km, of 767 fragments each.
fn low_sky() -> Sandbox {
    let sandbox = Sandbox::new();
    for n in 0..30 {
        let (a, i) = (6880 + 31 * n, 50 + n * 17 % 50);
        let command = format!("simulate collision --seed {n} -a {a} -i {i} --date 2025-01-01");
        sandbox.run(&command.split(' ').collect::<Vec<_>>());
    }
    sandbox
}

/// The path of a table of the sandbox's sets.
fn exported(sandbox: &Sandbox) -> String {
    sandbox.write("sky.csv", sandbox.run(&["export", "elements", "--format", "csv"]).stdout);
    sandbox.path("sky.csv").display().to_string()
}

fn main() -> std::io::Result<()> {
    let cores = std::thread::available_parallelism()?.to_string();
    match std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        Some(given) => {
            let sky = given.parse().ok().map(simulated);
            let file = sky.as_ref().map_or(std::path::absolute(&given)?.display().to_string(), exported);
            println!("{given}, {cores} threads");
            let sandbox = pipeline(&file, &cores);
            forecasts(&sandbox);
            print!("{}", sandbox.attempt(&["evaluate"]).stdout);
        }
        None => {
            let sky = simulated(24_000);
            for threads in ["1", &cores] {
                println!("24,000 simulated fragments, {threads} threads");
                let command =
                    format!("propagate --years 150 --forces j2,j3,moon,sun --format csv --threads {threads}");
                time(&sky, "  propagate 150 years", &command.split(' ').collect::<Vec<_>>());
                pipeline(&exported(&sky), threads);
            }
            println!("30 collisions in low orbit, {cores} threads");
            forecasts(&low_sky());
        }
    }
    Ok(())
}
