//! Each change as a sentence or two that can go into a mail as they are.

use super::sentences::{chance, rounded_date, title};
use crate::family::{Breakup, Change, ChangeKind, Family, FittedCloud, Population};
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::text::counted;

/// A parent is named from this probability up.
const WORTH_NAMING: f64 = 0.2;

/// `cloud` is the family's, unless that is gone.
pub fn change_summary(change: &Change, cloud: Option<&FittedCloud>, population: &Population) -> String {
    let Change { family, other, reported_size, .. } = *change;
    let (name, pieces) = (named(family), counted(family.members.len(), "piece"));
    let other_name = other.map(named).unwrap_or_default();
    let date = |family: &Family| family.breakup.as_ref().map_or("unknown".into(), rounded_date);
    match change.kind {
        ChangeKind::Breakup => format!(
            "A break-up {} has left {pieces}{} (confidence {}). {} They are family {name}.",
            family.breakup.as_ref().map_or("of unknown date".into(), when),
            place(cloud),
            chance(family.confidence),
            parent(family, population),
        ),
        ChangeKind::Found => format!(
            "{name} is a cloud of {pieces}{}, newly told apart (confidence {}). Its date is {}.",
            place(cloud),
            chance(family.confidence),
            date(family),
        ),
        ChangeKind::Split => {
            format!("{name}, with {pieces}, has been split from {other_name}. Its date is {}.", date(family))
        }
        ChangeKind::Growth => format!(
            "{name} has grown from {reported_size} to {pieces}, of which {} are in orbit.",
            family.in_orbit()
        ),
        ChangeKind::Revised => match other.map(date).filter(|old| *old != date(family)) {
            Some(old) => format!(
                "The date of {name} is now {}; it was {old}. {}",
                date(family),
                parent(family, population)
            ),
            None => format!("The parent of {name} has been revised. {}", parent(family, population)),
        },
        ChangeKind::Merged => format!("{name}, which had {pieces}, has been merged into {other_name}."),
        ChangeKind::Dissolved => format!("{name}, which had {pieces}, is no longer a family."),
    }
}

/// `F12 (SAMPLE R/B)`.
fn named(family: &Family) -> String {
    match family.name.as_str() {
        "" | "unknown" => format!("F{}", family.id),
        name => format!("F{} ({name})", family.id),
    }
}

fn when(breakup: &Breakup) -> String {
    let minutes = (breakup.width_days() * 720.0).ceil().max(1.0);
    let margin = match minutes {
        ..120.0 => format!("{minutes:.0} min"),
        ..720.0 => format!("{:.0} h", (minutes / 60.0).ceil()),
        _ => return format!("between {} and {}", breakup.earliest.date(), breakup.latest.date()),
    };
    format!("on {} at {} UTC (±{margin})", breakup.epoch.date(), &breakup.epoch.to_string()[11..16])
}

fn place(cloud: Option<&FittedCloud>) -> String {
    let words = |cloud: &FittedCloud| {
        let [low_km, high_km] =
            [-1.0, 1.0].map(|side| cloud.centre.a_km * (1.0 + side * cloud.centre.e) - EARTH_RADIUS_KM);
        format!(" around {low_km:.0} by {high_km:.0} km, inclined {:.1}°", cloud.centre.i_deg)
    };
    cloud.map(words).unwrap_or_default()
}

fn parent(family: &Family, population: &Population) -> String {
    let first = family.parents.first().filter(|parent| parent.probability >= WORTH_NAMING);
    match first.and_then(|parent| Some((population.object(parent.object_id)?, parent.probability))) {
        Some((object, probability)) => {
            format!("The likely parent is {} (probability {}).", title(object), chance(probability))
        }
        None => "No object in the catalogue is a likely parent.".into(),
    }
}
