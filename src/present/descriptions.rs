//! All that is known of a family or an object, as headings and text.

use super::jumps::{jump_summary, sight_of_one, size_and_time};
use super::pieces::FirstListings;
use super::sentences::{chance, rounded_date};
use crate::catalogue::LoggedChange;
use crate::dynamics::{Ballistic, BallisticSource};
use crate::family::{ChangeKind, DateQuality};
use crate::jumps::{Jump, JumpKind};
use crate::orbit::{Epoch, Object, ObjectId};
use crate::proper::{HORIZON_DAYS, Quality};
use crate::text::{counted, grouped};
use crate::view_model::{
    Analysis, JudgedFamily, LikelyLaunch, MemberChange, ObjectDetail, PlottedOrbit, Presence, Verdict, listed,
};
use std::collections::BTreeSet;

/// Above low orbit, a coefficient that is merely typical says nothing.
const AIRLESS_KM: f64 = 2000.0;
/// Longer lists are only counted.
const NAMED_IDS: usize = 12;
const NAMED_JUMPS: usize = 3;

impl Verdict {
    /// `flagged, then confirmed`.
    fn status_in_words(&self) -> Option<String> {
        self.status.map(|status| format!("{}{status}", if self.was_flagged { "flagged, then " } else { "" }))
    }

    fn signature(&self) -> Option<String> {
        (!self.authors.is_empty() && !self.is_blank()).then(|| format!("by {}", self.authors.join(", ")))
    }
}

impl JudgedFamily {
    /// A line in a menu.
    pub fn label(&self) -> String {
        let PlottedOrbit { a_km, i_deg, .. } = self.centre;
        let launch = self.family.launch.as_deref().unwrap_or_default();
        format!(
            "{:<27.27} {launch:<8} {:>6} at {a_km:>5.0} km, {i_deg:>5.1}°",
            self.name(),
            grouped(self.rows.len())
        )
    }

    /// Its date, rounded, with a question mark if that is doubtful.
    pub fn broke_up(&self) -> String {
        if let Some(epoch) = self.verdict.date {
            return format!("{} (you)", epoch.date());
        }
        let mark = if self.family.date_quality == Some(DateQuality::Doubtful) { "?" } else { "" };
        self.family.breakup.map_or("undated".into(), |breakup| rounded_date(&breakup) + mark)
    }

    /// Its changes by the date of the sky, each with its size then, and the analyst's verdicts by the clock.
    fn history(&self) -> String {
        let change = |(n, change): (usize, &LoggedChange)| {
            let kind =
                if n == 0 && change.kind == ChangeKind::Found { "first seen" } else { change.kind.word() };
            Some(format!("{} {kind} ({})", change.as_of.date(), grouped(change.size as usize)))
        };
        let edits = self.verdict.log.iter().map(|(made, edit)| Some(format!("{} {edit}", made.date())));
        joined(self.timeline.iter().enumerate().map(change).chain(edits))
    }

    /// What the analyst has not seen yet. A sentence that was written for an earlier run may have been overtaken,
    /// so such a change is only named.
    fn unseen_news(&self, today: Option<Epoch>) -> Option<String> {
        let unseen = || self.timeline.iter().filter(|change| !change.seen);
        let weightiest = unseen().min_by_key(|change| (change.kind, -change.id))?;
        let is_overtaken = |change: &LoggedChange| {
            let revises = |later: &LoggedChange| later.id > change.id && later.kind == ChangeKind::Revised;
            let is_corrected = self.verdict.date.is_some() || self.verdict.parent.is_some();
            is_corrected
                || self.timeline.iter().any(revises)
                || today.is_some_and(|today| change.as_of.date() < today.date())
        };
        if !is_overtaken(weightiest) {
            return Some(weightiest.summary.clone());
        }
        let since =
            unseen().rfind(|change| !is_overtaken(change)).map(|change| format!(" {}", change.summary));
        Some(format!(
            "{} on {}, when it had {}.{}",
            if weightiest.kind == ChangeKind::Breakup {
                "Reported as a break-up".into()
            } else {
                format!("Reported as {}", weightiest.kind)
            },
            weightiest.as_of.date(),
            counted(weightiest.size as usize, "piece"),
            since.unwrap_or_default()
        ))
    }

    /// Everything that is known of the family, as headings and text, the analyst's own words first.
    pub fn description(&self, analysis: &Analysis) -> Vec<(String, String)> {
        let sky = &analysis.sky;
        let (family, verdict) = (&self.family, &self.verdict);
        let ids = |verb: &str, ids: &BTreeSet<ObjectId>| {
            let named = if ids.len() > NAMED_IDS { counted(ids.len(), "object") } else { listed(ids) };
            (!ids.is_empty()).then(|| format!("{verb} {named}"))
        };
        let edits = [
            verdict.status_in_words(),
            ids("added", &verdict.added),
            ids("removed", &verdict.removed),
            verdict.parent.map(|id| format!("parent {}", sky.title(id))),
            verdict.date.map(|epoch| format!("date {}", epoch.date())),
            (!verdict.merged.is_empty()).then(|| format!("{} members merged in", verdict.merged.len())),
            verdict.split_from.map(|id| format!("split from F{id}")),
            verdict.signature(),
        ];
        let change = |change: &MemberChange, since: String| {
            (!change.is_none()).then(|| {
                format!("{} joined and {} left since {since}", change.joined.len(), change.left.len())
            })
        };
        let changes = [
            family.is_new.then(|| "new since the run before".into()),
            change(&self.change, "the run before".into()),
            verdict
                .made
                .filter(|_| verdict.since != self.change)
                .and_then(|made| change(&verdict.since, format!("the verdict of {}", made.date()))),
        ];
        let breakup = self.fitted.map(|b| {
            let is_sharp = b.latest.days_since(b.earliest) < 2.0;
            let quality = family.date_quality.map(|quality| format!(", {quality}")).unwrap_or_default();
            let time = |epoch: Epoch| if is_sharp { format!("{:.16}Z", epoch.to_string()) } else { epoch.date() };
            format!(
                "{} to {} (90% interval{quality}); half the fragments left at under {:.0} m/s, nine in ten under {:.0} m/s",
                time(b.earliest), time(b.latest), b.ejection_m_s, b.ejection_90_m_s
            )
        });
        let parents = family.parents.iter().take(3).map(|parent| {
            let miss =
                parent.miss_km.map(|km| format!("passed {km:.0} km from the point, ")).unwrap_or_default();
            let chance = if parent.probability.is_finite() && verdict.parent.is_none() {
                format!("probability {}, ", chance(parent.probability))
            } else {
                String::new()
            };
            Some(format!(
                "{} ({chance}{miss}{:.0} m/s away)",
                sky.title(parent.object_id),
                parent.distance_m_s
            ))
        });
        let record = match &self.recorded {
            Some(record) => joined([
                Some(record.epoch.date()),
                record.parent_id.map(|id| sky.title(id)),
                (!record.cause.is_empty()).then(|| record.cause.to_lowercase()),
            ]),
            None if analysis.has_records && !self.gone => "it matches no recorded break-up".into(),
            None => String::new(),
        };
        let first_listings = FirstListings::of_rows(sky, &self.rows).in_words();
        let sections = [
            ("Verdict", joined(edits)),
            ("Note", verdict.note.clone()),
            ("News", self.unseen_news(sky.date).unwrap_or_default()),
            (
                "Findings",
                self.findings
                    .iter()
                    .map(|finding| self.finding_in_words(finding))
                    .collect::<Vec<_>>()
                    .join(" "),
            ),
            ("Changed", joined(changes)),
            ("Evidence", family.evidence.clone()),
            ("Break-up", breakup.unwrap_or_default()),
            ("Parents", joined(parents)),
            ("On record", record),
            ("Resonance", self.resonances_in_words(sky).unwrap_or_default()),
            (
                "Pieces",
                if self.census.listed < self.rows.len() { self.census.in_words() } else { String::new() },
            ),
            ("First listed", first_listings),
            ("Timeline", self.history()),
            ("Joined", listed(&self.change.joined)),
            ("Left", listed(&self.change.left)),
        ];
        sections
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(heading, text)| (heading.into(), text))
            .collect()
    }
}

fn joined(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn meaning(quality: Quality) -> &'static str {
    match quality {
        Quality::Good => "the proper elements should hold",
        Quality::Resonant => "near a resonance, so the averages are less sure",
        Quality::Chaotic => "the averages do not settle",
        Quality::Drag => "a and e are decaying, though i holds",
        Quality::Reentry => "the orbit reaches the atmosphere",
        Quality::Distant => "too near the Moon for the model",
        _ => "these are the mean elements",
    }
}

/// Chaos blurs a far date.
fn reentry(epoch: Epoch, from: Epoch) -> String {
    match epoch.days_since(from) {
        ..HORIZON_DAYS => format!(" in {:.7}, or sooner with drag", epoch.date()),
        _ => format!(" in about {:.4}, which is too far ahead to be sure", epoch.date()),
    }
}

/// What is known of an object, as headings and text. The detail adds what takes time to find.
pub fn object_description(
    analysis: &Analysis,
    id: ObjectId,
    detail: Option<&ObjectDetail>,
) -> Vec<(String, String)> {
    let sky = &analysis.sky;
    let Some(row) = sky.row(id) else { return Vec::new() };
    let (entry, mean) = (&sky.entries[row], sky.mean[row]);
    let mut sections = Vec::new();
    let mut say = |heading: &str, text: String| sections.push((heading.to_owned(), text));

    if let Some(verdict) = analysis.object_verdict(id) {
        let name = (!verdict.name.is_empty()).then(|| format!("named {}", verdict.name));
        let words = [
            ("Verdict", joined([verdict.status_in_words(), name, verdict.signature()])),
            ("Note", verdict.note.clone()),
        ];
        words.into_iter().filter(|(_, text)| !text.is_empty()).for_each(|(heading, text)| say(heading, text));
    }
    let fate = match analysis.presence(row) {
        Presence::Listed => None,
        Presence::PresumedDown => Some("presumed down"),
        Presence::Unknown => Some("no longer listed"),
    };
    let kind = super::columns::kind(&entry.object);
    let facts = detail.map(|detail| detail.facts).unwrap_or_default();
    let filing = [
        entry.object.designator.clone(),
        Some(kind.into()),
        facts.launched.map(|day| format!("launched {}", day.date())),
        fate.map(|fate| format!("{fate}, last seen {}", entry.epoch.date())),
        facts.decayed.map(|day| format!("came down {}", day.date())),
        facts
            .rcs_m2
            .map(|area| format!("radar cross-section {area} m2"))
            .or(facts.rcs_size.map(|size| format!("{size} on radar"))),
    ];
    say("Filed as", filing.into_iter().flatten().collect::<Vec<_>>().join(", "));
    match analysis.family_of(row).zip(analysis.membership(row)) {
        Some((family, _)) if family.verdict.added.contains(&id) => {
            say("Family", format!("{}, to which you added it", family.name()))
        }
        Some((family, membership)) => {
            let stray =
                if membership.other_launch { ", though it is filed under another launch" } else { "" };
            say(
                "Family",
                format!(
                    "clustered into {} with probability {:.2}{stray}",
                    family.name(),
                    membership.probability
                ),
            );
        }
        None if entry.object.is_intact() || !analysis.clustered => {}
        None => {
            let nearest = analysis
                .nearest_families(id)
                .first()
                .map(|(family, m_s)| format!("; the nearest, {}, is {m_s:.0} m/s away", family.name()));
            say("Family", format!("none{}", nearest.unwrap_or_default()));
        }
    }
    analysis.offspring(id).take(3).for_each(|family| {
        say("Parent", format!("the likeliest of {}, which has {} members", family.title(), family.rows.len()))
    });
    detail.and_then(|detail| jumps(&entry.object, detail)).into_iter().for_each(|text| say("Jumps", text));
    if let Some((whose, listings)) = detail.and_then(|_| FirstListings::of_parent(analysis, id)) {
        say("Pieces", format!("{} {whose}, first listed: {}", listings.count(), listings.in_words()));
    }
    match detail.map(|detail| &detail.launches) {
        Some(Some(launches)) => {
            for LikelyLaunch { family, origin } in launches {
                let family =
                    family.and_then(|id| analysis.family(id)).map(|family| format!("{}, ", family.name()));
                let heading = format!("{:.0}% likely", (100.0 * origin.probability).min(99.0));
                say(
                    &heading,
                    format!(
                        "{}launch {}: {}",
                        family.unwrap_or_default(),
                        origin.launch,
                        super::reason(origin)
                    ),
                );
            }
        }
        Some(None) if !entry.object.is_intact() => say("Likely", "weighing the launches…".into()),
        _ => {}
    }
    detail.and_then(ObjectDetail::steadiness).into_iter().for_each(|text| say("History", text));

    let proper = sky.proper[row];
    if let Some(quality) = entry.quality {
        let sigmas =
            detail.and_then(|detail| detail.newest_proper).map_or([None; 2], |p| [p.sigma_e, p.sigma_i_deg]);
        let [sigma_e, sigma_i] =
            sigmas.map(|sigma| sigma.map(|sigma| format!("±{sigma:.0e}")).unwrap_or_default());
        say(
            "Proper",
            format!("a={:.1} km, e={:.5}{sigma_e}, i={:.3}°{sigma_i}", proper.a_km, proper.e, proper.i_deg),
        );
        let resonant = entry.resonant.as_deref();
        let when = resonant.and_then(|proper| proper.reentry_epoch).map(|epoch| reentry(epoch, entry.epoch));
        let averaged = resonant.and_then(|proper| proper.calendar_share).map(|share| {
            format!("e and i are {}averages over 1990 to 2050", if share < 1.0 { "partly " } else { "" })
        });
        say(
            "Quality",
            joined([Some(format!("{quality}: {}{}", meaning(quality), when.unwrap_or_default())), averaged]),
        );
        resonant.and_then(super::resonance::motion).into_iter().for_each(|text| say("Resonance", text));
    }
    let (perigee_km, apogee_km) = (mean.shape().perigee_height_km(), mean.shape().apogee_height_km());
    say(
        "Mean",
        format!(
            "{perigee_km:.0} by {apogee_km:.0} km up, e={:.5}, i={:.3}°, on {}",
            mean.e,
            mean.i_deg,
            entry.epoch.date()
        ),
    );
    let is_telling =
        |ballistic: &Ballistic| ballistic.source != BallisticSource::Typical || perigee_km < AIRLESS_KM;
    if let Some(ballistic) = detail.and_then(|detail| detail.ballistic).filter(is_telling) {
        say("Drag", drag(&ballistic));
    }
    sections
}

/// The last that is unexplained in full, some before it in short, and what the history cannot show.
fn jumps(object: &Object, detail: &ObjectDetail) -> Option<String> {
    let (unexplained, manoeuvres): (Vec<&Jump>, Vec<_>) =
        detail.jumps.iter().rev().partition(|jump| jump.kind == JumpKind::Unexplained);
    let earlier = unexplained.iter().skip(1).take(NAMED_JUMPS).map(|jump| Some(size_and_time(&jump.step)));
    let sentences = [
        detail.jumps.is_empty().then(|| "None.".into()),
        unexplained.first().map(|last| jump_summary(object, last)),
        (unexplained.len() > 1).then(|| {
            format!(
                "It had {} before, latest first: {}.",
                counted(unexplained.len() - 1, "jump"),
                joined(earlier)
            )
        }),
        manoeuvres.first().map(|last| {
            format!(
                "It has made {}, the last {}.",
                counted(manoeuvres.len(), "manoeuvre"),
                size_and_time(&last.step)
            )
        }),
        Some(sight_of_one(detail.course.as_ref()?)),
    ];
    Some(sentences.into_iter().flatten().collect::<Vec<_>>().join(" "))
}

fn drag(&Ballistic { m2_kg, sigma_m2_kg, source, manoeuvres }: &Ballistic) -> String {
    let source = match source {
        BallisticSource::AreaToMass => "from its area-to-mass ratio",
        BallisticSource::History => "mostly from its history",
        BallisticSource::Bstar => "mostly from B*",
        BallisticSource::MeanMotionDot => "mostly from its mean motion's derivative",
        BallisticSource::Typical => "typical of its kind, since no decay is measured",
    };
    let remark = if manoeuvres { "; it manoeuvres" } else { "" };
    format!("ballistic coefficient {m2_kg:.4} ±{sigma_m2_kg:.4} m2/kg, {source}{remark}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view_model::sample;

    #[test]
    fn news_that_a_later_run_has_revised_loses_its_old_date() {
        let analysis = sample::analysis();
        let change = |id, kind, summary: &str| LoggedChange {
            id,
            as_of: analysis.sky.date.unwrap(),
            kind,
            family_id: 1,
            object_id: None,
            between: None,
            size: 120,
            summary: summary.into(),
            seen: false,
        };
        let changes = [
            change(1, ChangeKind::Breakup, "On 2022-10-01."),
            change(2, ChangeKind::Revised, "Now 2022-11-12."),
        ];
        let news = |count: usize| {
            analysis.clone().with_changes(changes[..count].into()).families[0]
                .unseen_news(analysis.sky.date)
                .unwrap()
        };
        assert_eq!(news(1), "On 2022-10-01.");
        assert_eq!(news(2), "Reported as a break-up on 2025-09-01, when it had 120 pieces. Now 2022-11-12.");
    }
}
