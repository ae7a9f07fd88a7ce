//! Time, memory and size on disk of a long history: one set a day for each object of a made-up low sky.
//!
//! `cargo bench --bench history -- [SETS [OBJECTS]]`, by default a year of 30,000 objects. Its first month is measured
//! too: one more day should cost at most 1.5 times as much after the year.

mod timing;

use orbkin::{Epoch, Keplerian, Orbit, ParentType, Propagation, Simulation, Status};
use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::time::Instant;
use timing::{Sandbox, time};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const DEFAULT_SETS: usize = 365 * DEFAULT_OBJECTS;
const DEFAULT_OBJECTS: usize = 30_000;
/// The long history is so many times the short one.
const GROWTH: usize = 12;
/// A day's cost rises and falls with the index's period, so it is averaged over one.
const DAYS_TIMED: usize = 13;
/// Five digits of a TLE.
const MOST_OBJECTS: usize = 99_999;
const IMPORT: [&str; 3] = ["import", "--strict", "sets.tle"];
const FIRST_DAY: &str = "2024-01-01";
/// Each explosion comes with this many unrelated payloads, so that about half the sky is debris, as in the real one.
const PAYLOADS_PER_CLOUD: usize = 180;
/// The oldest cloud's age on the first day, and the youngest's.
const AGE_DAYS: Range<f64> = 200.0..7000.0;
const AXIS_KM: Range<f64> = 7100.0..7900.0;
const INCLINATION_DEG: Range<f64> = 45.0..102.0;
/// Of WGS72, on which TLEs are fitted.
const MU_KM3_S2: f64 = 398_600.8;
const RADIUS_KM: f64 = 6378.135;
const J2: f64 = 1.082_616e-3;
const J3: f64 = -2.538_81e-6;

/// The nth of an evenly spread sequence in the range. The roots of different primes give unrelated sequences.
fn spread(n: usize, prime: f64, range: Range<f64>) -> f64 {
    range.start + (range.end - range.start) * (n as f64 * prime.sqrt()).fract()
}

/// The nth intact object, of a launch of its own.
fn intact(n: usize, epoch: Epoch) -> Result<Orbit> {
    let angle_deg = |prime| spread(n, prime, 0.0..360.0);
    let elements = Keplerian {
        a_km: spread(n, 2.0, AXIS_KM),
        e: spread(n, 3.0, 0.0..0.01),
        i_deg: spread(n, 5.0, INCLINATION_DEG),
        raan_deg: angle_deg(7.0),
        argp_deg: angle_deg(11.0),
        mean_anomaly_deg: angle_deg(13.0),
    };
    // Launches before 2000 precede every explosion.
    let designator = format!("{}-{:03}A", 1960 + n % 40, 1 + n / 40 % 999);
    Ok(Orbit::from_mean_elements(0, epoch, elements)?.with_name("SAMPLE").with_designator(&designator)?)
}

/// Explosions with their parents, and payloads. An object's number is its place in the list, from 1.
fn sky(objects: usize, first_day: Epoch) -> Result<Vec<Orbit>> {
    let mut sky = Vec::new();
    while sky.len() < objects {
        let n = sky.len();
        let parent = intact(n, first_day.plus_days(-spread(n, 17.0, AGE_DAYS)))?;
        let designator = parent.designator().unwrap_or_default().replace('A', "B");
        let explosion = Simulation::explosion(&parent, ParentType::RocketBody).with_radiation(false);
        let cloud = orbkin::simulate(&explosion.with_seed(n as u64).observed_at(first_day))?;
        sky.push(cloud.parent);
        for fragment in cloud.fragments {
            sky.push(fragment.orbit.with_name("SAMPLE DEB").with_designator(&designator)?);
        }
        for _ in 0..PAYLOADS_PER_CLOUD {
            sky.push(intact(sky.len(), first_day)?);
        }
    }
    sky.truncate(objects);
    Ok(sky)
}

/// Three lines. SGP4 takes Kozai's mean motion, and an eccentricity without the part that J3 forces.
fn write_tle(out: &mut impl Write, id: usize, orbit: &Orbit) -> Result<()> {
    let Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg } = orbit.elements();
    let ((sin_i, cos_i), (sin, cos)) = (i_deg.to_radians().sin_cos(), argp_deg.to_radians().sin_cos());
    let (eta, nearness) = ((1.0 - e * e).sqrt(), RADIUS_KM / (a_km * (1.0 - e * e)));
    let kozai = 1.0 + 0.75 * J2 * nearness.powi(2) * eta * (3.0 * cos_i * cos_i - 1.0);
    let rev_day = kozai * (MU_KM3_S2 / a_km.powi(3)).sqrt() * 86_400.0 / std::f64::consts::TAU;
    let (x, y) = (e * cos, e * sin + 0.5 * J3 / J2 * nearness * sin_i);
    let argp = y.atan2(x).to_degrees().rem_euclid(360.0);
    let (anomaly, e_digits) = ((mean_anomaly_deg + argp_deg - argp).rem_euclid(360.0), x.hypot(y) * 1e7);

    let year = orbit.epoch().to_string()[..4].to_owned();
    let (yy, day) = (&year[2..], 1.0 + orbit.epoch().days_since(format!("{year}-01-01").parse()?));
    let piece = &orbit.designator().unwrap_or_default().replace('-', "")[2..];
    writeln!(out, "0 {}", orbit.name())?;
    for line in [
        format!("1 {id:05}U {piece:8} {yy}{day:012.8}  .00000000  00000+0  00000+0 0  999"),
        format!(
            "2 {id:05} {i_deg:8.4} {raan_deg:8.4} {e_digits:07.0} {argp:8.4} {anomaly:8.4} {rev_day:11.8} 1234"
        ),
    ] {
        let sum: u32 = line.chars().map(|c| c.to_digit(10).unwrap_or(u32::from(c == '-'))).sum();
        writeln!(out, "{line}{}", sum % 10)?;
    }
    Ok(())
}

/// A catalogue, and the sky that is imported into it day by day.
struct History {
    sandbox: Sandbox,
    sky: Vec<Orbit>,
    sets: usize,
    today: Epoch,
}

impl History {
    /// Writes the next days' sets as one file.
    fn write(&mut self, days: usize) -> Result<()> {
        let mut file = BufWriter::new(File::create(self.sandbox.path("sets.tle"))?);
        for _ in 0..days {
            self.today = self.today.plus_days(1.0);
            let ends = orbkin::propagate(&self.sky, &Propagation::to(self.today));
            for (id, end) in (1..).zip(&ends).filter(|(_, end)| end.status == Status::Ok) {
                write_tle(&mut file, id, &end.orbit)?;
                self.sets += 1;
            }
            self.sky = ends.into_iter().map(|end| end.orbit).collect();
        }
        Ok(file.flush()?)
    }

    /// The mean seconds and megabytes written of a day's import.
    fn daily_cost(&mut self) -> Result<[f64; 2]> {
        let mut sums = [0.0; 2];
        for _ in 0..DAYS_TIMED {
            self.write(1)?;
            let (start, written_mb) = (Instant::now(), megabytes_written());
            self.sandbox.run(&IMPORT);
            sums = [sums[0] + start.elapsed().as_secs_f64(), sums[1] + megabytes_written() - written_mb];
        }
        Ok(sums.map(|sum| sum / DAYS_TIMED as f64))
    }
}

/// By this process and the children that it has waited for. Known on Linux only.
fn megabytes_written() -> f64 {
    let counts = std::fs::read_to_string("/proc/self/io").unwrap_or_default();
    counts.lines().find_map(|line| line.strip_prefix("wchar: ")?.parse::<f64>().ok()).unwrap_or(f64::NAN)
        / 1e6
}

/// Gives the seconds of a day's import.
fn measure(sky: &[Orbit], first_day: Epoch, days: usize) -> Result<f64> {
    println!("{} objects over {days} days", sky.len());
    let mut history = History { sandbox: Sandbox::new(), sky: sky.to_vec(), sets: 0, today: first_day };
    history.write(days)?;
    time(&history.sandbox, "  import the history", &IMPORT);
    time(&history.sandbox, "  cluster", &["cluster"]);
    let (bytes, sets) = (history.sandbox.db().metadata()?.len() as f64, history.sets);
    let families = history.sandbox.table(&["export", "families"]).len();
    println!(
        "  {sets} sets in {:.1} MB, {:.0} bytes a set; {families} families",
        bytes / 1e6,
        bytes / sets as f64
    );
    history.write(1)?;
    time(&history.sandbox, "  import one more day", &IMPORT);
    time(&history.sandbox, "  search that day for jumps", &["jumps"]);
    time(&history.sandbox, "  cluster", &["cluster"]);
    let [seconds, written_mb] = history.daily_cost()?;
    println!("  each of {DAYS_TIMED} more days is imported in {seconds:.3} s, and writes {written_mb:.0} MB");
    Ok(seconds)
}

fn main() -> Result<()> {
    let given: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let size = |place: usize, default| given.get(place).map_or(Some(default), |text| text.parse().ok());
    let (sets, objects) = size(0, DEFAULT_SETS)
        .zip(size(1, DEFAULT_OBJECTS))
        .filter(|&(sets, objects)| (1..=MOST_OBJECTS).contains(&objects) && sets >= GROWTH * objects)
        .ok_or(
            "give SETS and OBJECTS as whole numbers: 1 to 99999 objects, and at least twelve sets for each",
        )?;
    let (first_day, days) = (FIRST_DAY.parse()?, sets.div_ceil(objects));
    let sky = sky(objects, first_day)?;
    let (short, long) = (measure(&sky, first_day, days / GROWTH)?, measure(&sky, first_day, days)?);
    println!("a day's import takes {:.2} times as long after the longer history", long / short);
    Ok(())
}
