//! How a report opens, for a reader who does not know the program.

use super::html::{Entries, entries, sentence};
use super::sentences::chance;
use crate::family::DateQuality;
use crate::orbit::Epoch;
use crate::text::counted;
use crate::view_model::{Analysis, JudgedFamily};

/// A narrower interval is given with its times of day.
const TIMED_DAYS: f64 = 2.0;

/// `SAMPLE R/B (F12)`.
pub(super) fn heading(family: &JudgedFamily) -> String {
    match family.known_as() {
        "" | "unknown" => format!("Unidentified cloud (F{})", family.id()),
        name => format!("{name} (F{})", family.id()),
    }
}

pub(super) fn what(analysis: &Analysis, family: &JudgedFamily) -> String {
    let parent = match family.family.parents.first() {
        None => "No catalogued object is a likely parent".into(),
        Some(parent) => {
            let title = analysis.sky.title(parent.object_id);
            match parent.probability {
                _ if family.verdict.parent.is_some() => format!("Object {title}, by the analyst's decision"),
                p if p >= 0.5 => format!("Object {title}, with probability {}", chance(p)),
                p if p.is_finite() => {
                    format!("Not known. The best candidate is object {title}, with probability {}", chance(p))
                }
                _ => format!("The best candidate is object {title}"),
            }
        }
    };
    let place = family.family.breakup.filter(|breakup| breakup.height_km.is_finite()).map(|breakup| {
        let side = if breakup.latitude_deg < 0.0 { 'S' } else { 'N' };
        format!(", and meet {:.0} km up at {:.0}°{side}", breakup.height_km, breakup.latitude_deg.abs())
    });
    let inclined = family.centre.i_deg.is_finite().then(|| {
        format!(" The pieces' orbits are inclined {:.1}°{}.", family.centre.i_deg, place.unwrap_or_default())
    });
    format!("{parent}.{}", inclined.unwrap_or_default())
}

pub(super) fn how_many(family: &JudgedFamily) -> String {
    let launch = family.family.launch.as_ref().map(|launch| format!(", mostly filed under launch {launch}"));
    let meaning = match family.census.listed < family.rows.len() {
        true => {
            " A listed piece has an element set from the last 30 days; an unknown one has not, but should still be up."
        }
        false => "",
    };
    let pieces = counted(family.rows.len(), "catalogued piece");
    format!("{pieces}{}: {}.{meaning}", launch.unwrap_or_default(), family.census.in_words())
}

pub(super) fn when(family: &JudgedFamily) -> String {
    let found = family.fitted.map(|breakup| {
        let ends = [breakup.earliest, breakup.latest];
        let time = |epoch: Epoch| epoch.to_string().replace('T', " ")[..16].to_owned();
        let (best, [earliest, latest]) = match breakup.width_days() < TIMED_DAYS {
            true => (
                time(breakup.epoch) + " UTC",
                ends.map(|end| time(end).replace(&(breakup.epoch.date() + " "), "")),
            ),
            false => (breakup.epoch.date(), ends.map(|end| end.date())),
        };
        format!("{best}, with a 90% interval from {earliest} to {latest}")
    });
    match (family.verdict.date, found) {
        (Some(date), Some(found)) => {
            format!("{}, by the analyst's decision. The orbits give {found}.", date.date())
        }
        (Some(date), None) => format!("{}, by the analyst's decision. The orbits give no date.", date.date()),
        (None, Some(found)) => format!("{found}."),
        (None, None) => "The orbits give no date.".into(),
    }
}

pub(super) fn how_sure(family: &JudgedFamily) -> String {
    if family.gone {
        return "The latest analysis no longer finds this family. It is kept for the analyst's decisions."
            .into();
    }
    let date = family.family.date_quality.filter(|_| family.verdict.date.is_none()).map_or("", |quality| {
        match quality {
            DateQuality::Sharp => {
                " The date is sharp: the pieces' positions along their orbits agree with it too."
            }
            DateQuality::Fair => " The date is fair: most of the orbits converge on it.",
            DateQuality::Doubtful => {
                " The date is doubtful: few of the orbits converge on it, or the family itself is in doubt."
            }
        }
    });
    if family.verdict.split_from.is_some() {
        return "The analyst made this family, so the program gives no probability for it.".into();
    }
    format!(
        "The probability that these pieces come from one parent is {}.{date}",
        chance(family.family.confidence)
    )
}

fn entry(description: &Entries, wanted: &str) -> Option<String> {
    description.iter().find(|(heading, _)| heading == wanted).map(|(_, text)| text.clone())
}

pub(super) fn decisions(analysis: &Analysis, family: &JudgedFamily) -> Option<String> {
    let date = family.verdict.made.map(|made| format!(" (as of {})", made.date())).unwrap_or_default();
    entry(&family.description(analysis), "Verdict").map(|text| sentence(&(text + &date)))
}

pub(super) fn summary(analysis: &Analysis, family: &JudgedFamily, kind: Entries) -> Entries {
    let description = family.description(analysis);
    let said = |wanted| entry(&description, wanted);
    let facts = [
        ("What broke up", Some(what(analysis, family))),
        ("When", Some(when(family))),
        ("How many", Some(how_many(family))),
        ("First listed", said("First listed").map(|text| sentence(&text))),
        ("How sure", Some(how_sure(family))),
    ];
    let reasons = [
        ("Why", said("Evidence")),
        ("Candidate parents", said("Parents").filter(|_| family.family.parents.len() > 1)),
        ("On record", said("On record")),
        ("Resonance", said("Resonance")),
        ("Analyst's decisions", Some(decisions(analysis, family).unwrap_or_else(|| "None.".into()))),
        ("Analyst's note", said("Note")),
    ];
    [entries(facts), kind, entries(reasons)].concat()
}
