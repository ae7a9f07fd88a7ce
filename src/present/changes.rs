//! Each change as a sentence or two that can go into a mail as they are.

use super::jumps::{jump_summary, moment, size_and_time};
use super::sentences::{chance, rounded_date, title};
use crate::family::{Breakup, Change, ChangeKind, Family, FittedCloud, Parent, Population};
use crate::jumps::Jump;
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::orbit::{Epoch, Object};
use crate::text::{counted, grouped};

/// A parent is named from this probability up.
const WORTH_NAMING: f64 = 0.2;

/// `cloud` is the family's, unless that is gone. `warned` gives the date of the warning of a jump.
pub fn change_summary(
    change: &Change,
    cloud: Option<&FittedCloud>,
    population: &Population,
    warned: &dyn Fn(&Jump) -> Option<Epoch>,
) -> String {
    let Change { family, other, reported_size, .. } = *change;
    let (name, pieces) = (named(family), counted(family.members.len(), "piece"));
    let other_name = other.map(named).unwrap_or_default();
    let date = |family: &Family| family.breakup.as_ref().map_or("unknown".into(), rounded_date);
    let parent = parent(family, population, warned);
    match change.kind {
        ChangeKind::Breakup => format!(
            "A break-up {} has left {pieces}{} (confidence {}). {parent} They are family {name}.",
            family.breakup.as_ref().map_or("of unknown date".into(), when),
            place(cloud),
            chance(family.confidence),
        ),
        // A jump is of no family, and has words of its own.
        ChangeKind::Found | ChangeKind::Jump => format!(
            "{name} is a cloud of {pieces}{}, newly told apart (confidence {}). Its date is {}.{}",
            place(cloud),
            chance(family.confidence),
            date(family),
            if parents_jump(family, population).is_some() { format!(" {parent}") } else { String::new() },
        ),
        ChangeKind::Split => {
            format!("{name}, with {pieces}, has been split from {other_name}. Its date is {}.", date(family))
        }
        ChangeKind::Growth => format!("{name} has grown from {} to {pieces}.", grouped(reported_size)),
        ChangeKind::Revised => match other.map(date).filter(|old| *old != date(family)) {
            Some(old) => format!("The date of {name} is now {}; it was {old}. {parent}", date(family)),
            None => format!("The parent of {name} has been revised. {parent}"),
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
    match breakup.width_days() {
        days @ ..0.999 => moment(breakup.epoch, 0.5 * days),
        _ => format!("between {} and {}", breakup.earliest.date(), breakup.latest.date()),
    }
}

fn place(cloud: Option<&FittedCloud>) -> String {
    let words = |cloud: &FittedCloud| {
        let [low_km, high_km] =
            [-1.0, 1.0].map(|side| cloud.centre.a_km * (1.0 + side * cloud.centre.e) - EARTH_RADIUS_KM);
        format!(" around {low_km:.0} by {high_km:.0} km, inclined {:.1}°", cloud.centre.i_deg)
    };
    cloud.map(words).unwrap_or_default()
}

fn likely_parent(family: &Family) -> Option<&Parent> {
    family.parents.first().filter(|parent| parent.probability >= WORTH_NAMING)
}

/// The jump of a family's likely parent at the time of its break-up.
fn parents_jump<'a>(family: &Family, population: &'a Population) -> Option<&'a Jump> {
    population.jump_at(likely_parent(family)?.object_id, family.breakup.as_ref()?)
}

fn parent(family: &Family, population: &Population, warned: &dyn Fn(&Jump) -> Option<Epoch>) -> String {
    let likely = likely_parent(family);
    let Some((object, parent)) = likely.and_then(|parent| population.object(parent.object_id)).zip(likely)
    else {
        return "No object in the catalogue is a likely parent.".into();
    };
    let jump = parents_jump(family, population).map(|jump| {
        let warning = warned(jump).map(|date| format!(", as the warning of {} said", date.date()));
        format!(" Its orbit jumped {}{}.", size_and_time(&jump.step), warning.unwrap_or_default())
    });
    let probability = chance(parent.probability);
    format!("The likely parent is {} (probability {probability}).{}", title(object), jump.unwrap_or_default())
}

/// The warning of a jump, which names any cloud that is known to have come of it.
pub fn warning_summary(object: &Object, jump: &Jump, families: &[Family], population: &Population) -> String {
    let cloud = families.iter().find(|family| parents_jump(family, population) == Some(jump));
    let cloud =
        cloud.map(|family| format!(" It is the likely parent of {}, which dates from then.", named(family)));
    let doubt = || {
        (!object.is_intact()).then(|| " Sunlight or a mix-up with another fragment can do the same.".into())
    };
    jump_summary(object, jump) + &cloud.or_else(doubt).unwrap_or_default()
}
