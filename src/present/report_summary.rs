//! How a report opens, for a reader who does not know the program.

use super::sentences::chance;
use crate::family::DateQuality;
use crate::text::{counted, grouped};
use crate::view_model::{Analysis, JudgedFamily};

/// `SAMPLE R/B (F12)`.
pub(super) fn heading(family: &JudgedFamily) -> String {
    match family.known_as() {
        "" | "unknown" => format!("Unidentified cloud (F{})", family.id()),
        name => format!("{name} (F{})", family.id()),
    }
}

fn what(analysis: &Analysis, family: &JudgedFamily) -> String {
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
    let launch =
        family.family.launch.as_ref().map(|launch| format!(", most of them filed under launch {launch}"));
    format!(
        "{parent}. The cloud has {}{}; {} still in orbit.",
        counted(family.rows.len(), "catalogued fragment"),
        launch.unwrap_or_default(),
        grouped(family.family.in_orbit())
    )
}

fn when(family: &JudgedFamily) -> String {
    let found = family.family.breakup.map(|breakup| {
        let [best, earliest, latest] = [breakup.epoch, breakup.earliest, breakup.latest].map(|epoch| {
            if breakup.width_days() < 2.0 {
                format!("{:.16} UTC", epoch.to_string().replace('T', " "))
            } else {
                epoch.date()
            }
        });
        format!("{best}, with a 90% interval from {earliest} to {latest}")
    });
    match (family.verdict.date, found) {
        (Some(date), Some(found)) => format!(
            "{}, by the analyst's decision. The orbits give {found}, which the figures use.",
            date.date()
        ),
        (Some(date), None) => format!("{}, by the analyst's decision. The orbits give no date.", date.date()),
        (None, Some(found)) => format!("{found}."),
        (None, None) => "The orbits give no date.".into(),
    }
}

fn how_sure(family: &JudgedFamily) -> String {
    if family.gone {
        return "The latest analysis no longer finds this family. It is kept for the analyst's decisions."
            .into();
    }
    let date = family.family.date_quality.map_or("", |quality| match quality {
        DateQuality::Sharp => {
            " The date is sharp: the fragments' positions along their orbits agree with it too."
        }
        DateQuality::Fair => " The date is fair: most of the orbits converge on it.",
        DateQuality::Doubtful => {
            " The date is doubtful: few of the orbits converge on it, or the family itself is in doubt."
        }
    });
    format!(
        "The probability that these fragments come from one parent is {}.{date}",
        chance(family.family.confidence)
    )
}

/// As headings and text.
pub(super) fn summary(analysis: &Analysis, family: &JudgedFamily) -> Vec<(String, String)> {
    let description = family.description(analysis);
    let said = |wanted: &str| {
        description.iter().find(|(heading, _)| heading == wanted).map(|(_, text)| text.clone())
    };
    let decided = said("Verdict").map(|text| {
        family.verdict.made.map_or(text.clone(), |made| format!("{text} (as of {})", made.date()))
    });
    let sections = [
        ("What broke up", Some(what(analysis, family))),
        ("When", Some(when(family))),
        ("How sure", Some(how_sure(family))),
        ("Why", said("Evidence")),
        ("Candidate parents", said("Parents").filter(|_| family.family.parents.len() > 1)),
        ("On record", said("On record")),
        ("Resonance", said("Resonance")),
        ("Analyst's decisions", Some(decided.unwrap_or_else(|| "None.".into()))),
        ("Analyst's note", said("Note")),
    ];
    sections.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?))).collect()
}
