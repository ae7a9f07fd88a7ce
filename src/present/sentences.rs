//! The one place where the numbers of an analysis become sentences.

use crate::family::{Family, Origin};

/// An orbit was, or was not, at a convergence if that makes its angles likelier, or less likely, by these factors.
const WAS_THERE: f64 = 3.0;
const WAS_NOT_THERE: f64 = 0.3;

/// Gives each family its [`Family::evidence`].
pub fn word_evidence(families: &mut [Family]) {
    for family in families {
        let sentences = [Some(orbits(family)), parent(family), Some(designators(family))];
        family.evidence = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
    }
}

fn orbits(family: &Family) -> String {
    let (count, findings) = (family.members.len(), &family.findings);
    let Some(breakup) = family.breakup else {
        let rewound = match findings.converges {
            true => "rewound, they draw together, but too loosely for a date",
            false => "no common point was found",
        };
        return format!(
            "Half of these {count} orbits lie within {:.0} m/s of their centre; {rewound}.",
            findings.spread_m_s
        );
    };
    format!(
        "Rewound to {}, these {count} orbits meet {:.0} km up at {:.0}°{}, typically within {:.0} km{}.",
        breakup.epoch.date(),
        breakup.height_km,
        breakup.latitude_deg.abs(),
        if breakup.latitude_deg < 0.0 { 'S' } else { 'N' },
        breakup.miss_km.max(1.0),
        if findings.along_track_agrees { ", and the fragments arrive there together" } else { "" },
    )
}

fn parent(family: &Family) -> Option<String> {
    let parent = family.parents.first()?;
    Some(match parent.miss_km {
        Some(miss_km) => {
            format!(
                "Object {} passes within {:.0} km of that point.",
                parent.object_id,
                miss_km.ceil().max(1.0)
            )
        }
        None => format!("Object {} lies {:.0} m/s from their centre.", parent.object_id, parent.distance_m_s),
    })
}

fn designators(family: &Family) -> String {
    let launches = &family.findings.launches;
    let counted = |skipped: usize| launches.iter().skip(skipped).map(|(_, count)| count).sum::<usize>();
    let first = launches.iter().take(2).map(|(launch, count)| format!("{count} of {launch}"));
    let rest = [(counted(2), "of other launches"), (family.members.len() - counted(0), "unidentified")];
    let rest = rest.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
    let verdict = if family.launch.is_some() { "" } else { "; no launch explains it" };
    format!("Designators: {}{verdict}.", first.chain(rest).collect::<Vec<_>>().join(", "))
}

/// Why a launch is an answer for an object.
pub fn reason(origin: &Origin) -> String {
    let objects = match origin.fragments {
        0 => "intact objects".to_owned(),
        count => format!("{} pieces", count + origin.intact),
    };
    let rewound = match origin.convergence.map(|(epoch, ratio)| (epoch.date(), ratio)) {
        Some((date, ratio)) if ratio > WAS_THERE => format!("; rewound, it was where they met, about {date}"),
        Some((date, ratio)) if ratio < WAS_NOT_THERE => {
            format!("; but rewound, it was not where they met, about {date}")
        }
        _ => String::new(),
    };
    format!("{:.0} m/s from the nearest of its {objects}{rewound}", origin.nearest_m_s)
}
