//! What the reports of GMAT and STK say in their labels and titles, beyond what any table's header does.

use super::fields::Fields;
use super::keys::{Field, Key, Unit};
use super::{ReadOptions, quoted};
use crate::orbit::{Frame, TimeScale};
use std::borrow::Cow;

/// The parameters that GMAT gives in a coordinate system. It gives the other elements about a body.
const IN_A_FRAME: [&str; 9] = ["X", "Y", "Z", "VX", "VY", "VZ", "INC", "RAAN", "AOP"];
const ABOUT_A_BODY: [&str; 4] = ["SMA", "ECC", "TA", "MA"];
const OF_THE_CRAFT: [&str; 6] = ["TotalMass", "DryMass", "DragArea", "Cd", "SRPArea", "Cr"];
const GMAT_DEFAULT_FRAME: &str = "EarthMJ2000Eq";
/// The styles of STK's reports that hold osculating orbits. A title puts the frame before them.
const STK_STYLES: [&str; 3] = ["Position & Velocity", "Position Velocity", "Classical Orbit Elements"];

/// If the labels are GMAT's, as `Sat.UTCGregorian` and `Sat.EarthMJ2000Eq.INC` are, gives each its key. The result is
/// what they say of every row, and the error how they disagree.
pub(super) fn read_gmat_labels(
    labels: &[Cow<str>],
    keys: &mut [Option<Key>],
    options: &ReadOptions,
) -> Result<Option<Fields>, String> {
    if !labels.iter().any(|label| label.split_once('.').is_some_and(|(_, name)| gmat_clock(name).is_some())) {
        return Ok(None);
    }
    let (mut implied, mut clash) = (Fields::new(0), None);
    let mut imply = |field, value: &str| {
        if let Some(other) = implied.get(field).filter(|&other| other != value) {
            let both = format!("{} and {}", quoted(other), quoted(value));
            clash.get_or_insert(format!(
                "the report mixes {both}; write one spacecraft in one coordinate system"
            ));
        }
        implied.set(Key::certain(field), value);
    };
    imply(Field::Kind, "osculating");
    for (label, key) in labels.iter().zip(keys).filter(|(_, key)| key.is_none_or(|key| key.rank > 0)) {
        let Some((craft, rest)) = label.split_once('.') else { continue };
        let (system, parameter) =
            rest.split_once('.').map_or((None, rest), |(system, name)| (Some(system), name));
        let is_ours =
            [&IN_A_FRAME[..], &ABOUT_A_BODY, &OF_THE_CRAFT].iter().any(|names| names.contains(&parameter));
        let is_angle = ["INC", "RAAN", "AOP", "TA", "MA"].contains(&parameter);
        let unit = if is_angle { Unit::Degrees } else { Unit::Unstated };
        *key = gmat_clock(rest).or_else(|| Some(Key::of(parameter).filter(|_| is_ours)?.with(unit)));
        if is_ours {
            imply(Field::Name, craft);
        }
        if IN_A_FRAME.contains(&parameter) {
            imply(Field::Frame, system.unwrap_or(GMAT_DEFAULT_FRAME));
        } else if ABOUT_A_BODY.contains(&parameter) {
            imply(Field::Centre, system.unwrap_or("Earth"));
        }
    }
    clash.map_or(Ok(Some(yielding_to_option(implied, options))), Err)
}

/// The key of `UTCGregorian`, `A1ModJulian` and their like. A date is preferred, since it keeps more digits.
fn gmat_clock(parameter: &str) -> Option<Key> {
    let forms = [("Gregorian", Unit::Clock as fn(_) -> _), ("ModJulian", Unit::GmatDays)];
    (1..).zip(forms).find_map(|(rank, (form, unit))| {
        let scale = TimeScale::named(&parameter.strip_suffix(form)?.to_ascii_lowercase())?;
        Some(Key { field: Field::Epoch, unit: unit(scale), rank })
    })
}

/// What a title such as `Satellite-Probe:  J2000 Position & Velocity` says of every row under it.
pub(super) fn stk_title(line: &str, options: &ReadOptions) -> Option<Fields> {
    let (name, style) = line.trim().trim_matches('"').strip_prefix("Satellite-")?.split_once(':')?;
    let frame = STK_STYLES.iter().find_map(|known| Some(style.split_once(known)?.0))?;
    let mut implied = Fields::new(0);
    for (field, value) in [(Field::Name, name), (Field::Frame, frame), (Field::Kind, "osculating")] {
        implied.set(Key { rank: u8::MAX, ..Key::certain(field) }, value);
    }
    Some(yielding_to_option(implied, options))
}

/// A coordinate system may have a name that its user made up, and `--frame` then says what it is.
fn yielding_to_option(mut implied: Fields, options: &ReadOptions) -> Fields {
    if options.frame.is_some() && implied.raw(Field::Frame).parse::<Frame>().is_err() {
        implied.remove(Field::Frame);
    }
    implied
}
