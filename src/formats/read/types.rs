//! The words and codes by which catalogues give an object's type.

use super::values::plain;
use crate::orbit::ObjectType::{self, Debris, Payload, RocketBody};

/// Space-Track's words, CelesTrak's abbreviations and DISCOS's classes.
///
/// DISCOS puts the origin first, as in "Payload Fragmentation Debris", so any word for debris decides. What it
/// calls a mission-related object, such as a lens cap, is debris in the other catalogues.
pub(super) fn named(text: &str) -> Option<ObjectType> {
    let letters = letters(text);
    match letters.as_str() {
        "payload" | "pay" | "pl" => Some(Payload),
        "rocketbody" | "rb" | "rocket" | "rocketstage" | "upperstage" => Some(RocketBody),
        "deb" | "frag" | "component" | "mro" => Some(Debris),
        _ => ["debris", "fragment", "missionrelated", "coolant", "needle"]
            .iter()
            .any(|word| letters.contains(word))
            .then_some(Debris),
    }
}

/// Words that some programs use for a payload, and others for anything in orbit.
pub(super) fn loosely_named(text: &str) -> Option<ObjectType> {
    matches!(letters(text).as_str(), "satellite" | "sat" | "spacecraft").then_some(Payload)
}

/// The first byte of GCAT's SatType. A component, like a fragment, never flew on its own.
pub(super) fn gcat(text: &str) -> Option<ObjectType> {
    match text.bytes().next()? {
        b'P' => Some(Payload),
        b'R' => Some(RocketBody),
        b'C' | b'D' => Some(Debris),
        _ => None,
    }
}

/// KeepTrack's SpaceObjectType.
pub(super) fn keeptrack(text: &str) -> Option<ObjectType> {
    match text {
        "1" => Some(Payload),
        "2" => Some(RocketBody),
        "3" => Some(Debris),
        _ => None,
    }
}

fn letters(text: &str) -> String {
    plain(text).chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase()).collect()
}
