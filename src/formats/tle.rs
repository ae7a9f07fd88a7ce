//! Writes an SGP4 set as a TLE, in the dialect that Space-Track publishes.

use super::Serials;
use super::read::{ALPHA5, checksum};
use crate::orbit::{ElementSet, Epoch, Object};
use crate::text::harmless;
use chrono::Datelike;

/// The step of a TLE's epoch, 1e-8 day.
const TICK_US: i64 = 864;

/// The name line, if there is a name, and the two lines, each with its end. `None` for a set that is not SGP4's
/// or does not fit the columns. An OMM's extra digits are rounded away.
pub fn lines(object: &Object, set: &ElementSet, serials: Serials) -> Option<String> {
    let (terms, k) = (set.sgp4?, set.elements);
    let number = match object.id {
        0..100_000 => format!("{:05}", object.id),
        id => {
            format!("{}{:04}", char::from(*ALPHA5.get(usize::try_from(id / 10_000 - 10).ok()?)?), id % 10_000)
        }
    };
    let ticks = (set.epoch.unix_micros() + TICK_US / 2).div_euclid(TICK_US);
    let date = Some(Epoch::from_unix_micros(ticks * TICK_US).datetime())
        .filter(|t| (1957..2057).contains(&t.year()))?;
    let epoch = format!("{:02}{:03}.{:08}", date.year() % 100, date.ordinal(), ticks.rem_euclid(100_000_000));
    let designator =
        object.designator.as_deref().and_then(|text| text.get(2..)).unwrap_or_default().replace('-', "");
    let dot = format!("{:.8}", terms.mean_motion_dot.abs());
    let one = format!(
        "1 {number}{} {designator:8} {epoch} {}{} {} {} 0 {:4}",
        char::from(serials.classification.unwrap_or(b'U')),
        sign(terms.mean_motion_dot),
        dot.strip_prefix('0')?,
        exponential(terms.mean_motion_ddot)?,
        exponential(terms.bstar)?,
        serials.element_set_no.unwrap_or(999) % 10_000,
    );
    let [node, argp, anomaly] = [k.raan_deg, k.argp_deg, k.mean_anomaly_deg]
        .map(|deg| if (0.0..=360.0).contains(&deg) { deg } else { deg.rem_euclid(360.0) }.abs());
    let two = format!(
        "2 {number} {:8.4} {node:8.4} {} {argp:8.4} {anomaly:8.4} {:11.8}{:5}",
        k.i_deg.abs(),
        format!("{:.7}", k.e.abs()).strip_prefix("0.")?,
        terms.mean_motion_rev_day,
        serials.rev_at_epoch.unwrap_or(0) % 100_000,
    );
    let name = if object.name.is_empty() { String::new() } else { format!("0 {}\n", harmless(&object.name)) };
    let [one_sum, two_sum] = [&one, &two].map(|line| char::from(checksum(line)));
    (one.len() == 68 && two.len() == 68).then(|| format!("{name}{one}{one_sum}\n{two}{two_sum}\n"))
}

fn sign(value: f64) -> char {
    if value < 0.0 { '-' } else { ' ' }
}

/// −0.12345e−3 as `-12345-3`. Below 1e-10 the digits take leading zeros, since the exponent has one place.
fn exponential(value: f64) -> Option<String> {
    let text = format!("{:.4e}", value.abs());
    let (digits, exponent) = text.split_once('e')?;
    let (digits, exponent) = match exponent.parse::<i32>().ok()? + 1 {
        _ if value.abs() < 0.5e-14 => return Some(" 00000-0".into()),
        ..-9 => (format!("{:05.0}", value.abs() * 1e14), -9),
        exponent => (digits.replace('.', ""), exponent),
    };
    Some(format!("{}{digits}{exponent:+}", sign(value)))
}
