//! The one place where the numbers of an analysis become sentences.

#[cfg(feature = "cli")]
use crate::family::Breakup;
use crate::family::{Family, FittedCloud, Flag, Origin, ParentStatus, Reconciled};
use crate::orbit::Object;
#[cfg(feature = "cli")]
use crate::orbit::constants::DAYS_PER_YEAR;
use orbkin_core::with_fields;

/// An orbit was, or was not, at a convergence if that makes its angles likelier, or less likely, by these factors.
const WAS_THERE: f64 = 3.0;
const WAS_NOT_THERE: f64 = 0.3;
/// Bounds are worth a mention if they leave less than this share of an interval.
const BOUNDED: f64 = 0.8;

/// The families, each with its [`Family::evidence`].
pub fn worded(all: Vec<Reconciled>) -> Vec<Family> {
    let word = |one: Reconciled| {
        let sentences =
            [Some(orbits(&one)), parent(&one), Some(designators(&one)), orbits_alone(&one), remark(&one)];
        with_fields!(one.family, { evidence: sentences.into_iter().flatten().collect::<Vec<_>>().join(" ") })
    };
    all.into_iter().map(word).collect()
}

/// `2019-04-06 ±5d`, with no more of the date than its interval supports.
#[cfg(feature = "cli")]
pub fn rounded_date(&Breakup { epoch, earliest, latest, .. }: &Breakup) -> String {
    let (days, date) = (latest.days_since(epoch).max(epoch.days_since(earliest)), epoch.date());
    match days {
        _ if days < 1.0 => format!("{date} ±{:.0}h", (days * 24.0).ceil().max(1.0)),
        _ if days < 60.0 => format!("{date} ±{:.0}d", days.ceil()),
        _ if days < 730.0 => format!("{} ±{:.0}mo", &date[..7], (days * 12.0 / DAYS_PER_YEAR).ceil()),
        _ => format!("{} ±{:.0}y", &date[..4], (days / DAYS_PER_YEAR).ceil()),
    }
}

/// `43652 SAMPLE R/B`.
pub(super) fn title(object: &Object) -> String {
    format!("{} {}", object.id, object.name).trim_end().into()
}

/// A probability is never shown as a certainty.
pub(super) fn chance(probability: f64) -> String {
    format!("{:.2}", probability.min(0.99))
}

fn is_by_nodes(cloud: &FittedCloud) -> bool {
    cloud.dating.is_some_and(|dating| dating.by_nodes_alone)
}

/// How far the orbits bear out a family that labels helped to find.
fn orbits_alone(Reconciled { cloud, .. }: &Reconciled) -> Option<String> {
    cloud.launch().map(|_| format!("The orbits alone give a confidence of {}.", chance(cloud.confidence)))
}

fn orbits(&Reconciled { ref family, cloud, catalogued_by, .. }: &Reconciled) -> String {
    let count = family.members.len();
    let Some(breakup) = family.breakup else {
        let rewound = match (cloud.dating.map(|dating| dating.estimate), cloud.convergence()) {
            (Some(blind), _) => format!(
                "rewound, they draw together about {}, which the catalogue does not bear out",
                &blind.epoch.date()[..7]
            ),
            (None, Some(_)) => "rewound, they draw together, but too loosely for a date".into(),
            (None, None) => "no common point was found".into(),
        };
        let bound = catalogued_by
            .map(|date| format!(" By their numbers, the first were catalogued by {}.", &date.date()[..7]));
        return format!(
            "Half of these {count} orbits lie within {:.0} m/s of their centre; {rewound}.{}",
            cloud.spread_m_s,
            bound.unwrap_or_default()
        );
    };
    let is_bounded = cloud
        .breakup()
        .is_none_or(|own| breakup.width_days() < BOUNDED * own.width_days() || !own.overlaps(&breakup, 0.0));
    let cut = if is_bounded {
        " The date is estimated within the time between their launch and their cataloguing."
    } else {
        ""
    };
    if is_by_nodes(cloud) {
        return format!(
            "Rewound to {}, the nodes of these {count} orbits draw together, though too loosely to show the place.{cut}",
            &breakup.epoch.date()[..7]
        );
    }
    format!(
        "Rewound to {}, these {count} orbits meet {:.0} km up at {:.0}°{}, typically within {:.0} km{}.{cut}",
        breakup.epoch.date(),
        breakup.height_km,
        breakup.latitude_deg.abs(),
        if breakup.latitude_deg < 0.0 { 'S' } else { 'N' },
        breakup.miss_km.max(1.0),
        if cloud.is_sharp() { ", and the fragments arrive there together" } else { "" },
    )
}

fn parent(one: &Reconciled) -> Option<String> {
    if one.parent_status == ParentStatus::Absent {
        return Some("Their parent is not in the catalogue.".into());
    }
    let (parent, title) = (one.family.parents.first()?, title(one.parent?));
    let place = match parent.miss_km.filter(|_| one.family.breakup.is_some() && !is_by_nodes(one.cloud)) {
        Some(miss_km) => format!("passes within {:.0} km of that point", miss_km.ceil().max(1.0)),
        None => format!("lies {:.0} m/s from their centre", parent.distance_m_s),
    };
    let launch = if one.parent_status == ParentStatus::OfTheLaunch { ", of their launch," } else { "" };
    Some(format!("Object {title}{launch} {place}."))
}

fn designators(Reconciled { family, launches, .. }: &Reconciled) -> String {
    let counted = |skipped: usize| launches.iter().skip(skipped).map(|(_, count)| count).sum::<usize>();
    let first = launches.iter().take(2).map(|(launch, count)| format!("{count} of {launch}"));
    let rest = [(counted(2), "of other launches"), (family.members.len() - counted(0), "unidentified")];
    let rest = rest.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
    let verdict = if family.launch.is_some() { "" } else { "; no launch explains it" };
    format!("Designators: {}{verdict}.", first.chain(rest).collect::<Vec<_>>().join(", "))
}

fn remark(Reconciled { family, .. }: &Reconciled) -> Option<String> {
    let misfiled =
        family.members.iter().filter(|member| member.misfiled).map(|member| member.object_id.to_string());
    let misfiled = misfiled.collect::<Vec<_>>().join(", ");
    let remark = |flag: &Flag| match flag {
        Flag::Unexplained => None,
        Flag::Strays => Some(format!(
            "Probably misfiled, since their orbits fit this cloud and not their own launch: {misfiled}."
        )),
        Flag::Second => Some("A larger family of the launch is of another break-up.".into()),
        Flag::Mixed => Some("It is a mixture of clouds that the orbits do not tell apart.".into()),
        Flag::Part => {
            family.part_of.map(|main| format!("It is probably a part of the same cloud as F{main}."))
        }
        Flag::Constellation => {
            Some("They have no names or types, and lie as close as satellites that were placed there.".into())
        }
    };
    family.flags.iter().filter_map(remark).reduce(|all, next| format!("{all} {next}"))
}

/// Why a launch is an answer for an object.
pub fn reason(origin: &Origin) -> String {
    let Some(family) = origin.family else {
        return format!("{:.0} m/s from one of its objects, which may have shed it", origin.nearest_m_s);
    };
    let rewound = match origin.convergence.map(|(epoch, ratio)| (epoch.date(), ratio)) {
        Some((date, ratio)) if ratio > WAS_THERE => format!("; rewound, it was where they met, about {date}"),
        Some((date, ratio)) if ratio < WAS_NOT_THERE => {
            format!("; but rewound, it was not where they met, about {date}")
        }
        _ => String::new(),
    };
    format!(
        "{:.0} m/s from the centre of the {} pieces of F{family}{rewound}",
        origin.nearest_m_s, origin.fragments
    )
}
