//! One object in depth: its history, and where it may belong.

use super::{Orbit, Scene};
use crate::family::{FamilyId, Origin};
use crate::formats::Facts;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Keplerian, ObjectId};
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Range, Series};
use crate::proper::{ProperElements, Quality};

/// A launch that an object may come from, and its family if it has one.
#[derive(Debug, Clone, PartialEq)]
pub struct Lead {
    pub family: Option<FamilyId>,
    pub origin: Origin,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Dossier {
    pub id: ObjectId,
    pub facts: Facts,
    /// Oldest first, each with whether it is a saved propagation.
    pub sets: Vec<(ElementSet, bool)>,
    /// Mean elements over time.
    pub mean: Vec<(Epoch, Keplerian)>,
    /// Whether `mean` comes from the model, for want of a history.
    pub modelled: bool,
    /// Along the history, each computed from that epoch's set alone.
    pub proper: Vec<(Epoch, ProperElements)>,
    pub newest_proper: Option<ProperElements>,
    /// Most probable first; `None` until they are weighed.
    pub leads: Option<Vec<Lead>>,
}

impl Dossier {
    /// Mean against proper i, e and a over time.
    pub fn figure(&self) -> Figure {
        let year = |epoch: Epoch| 2000.0 + epoch.days() / DAYS_PER_YEAR;
        let panel = |name, unit, element: fn(Orbit) -> f64| {
            let mean = self.mean.iter().map(|(epoch, k)| [year(*epoch), element(k.into())]);
            let (mark, proper): (_, Vec<_>) = match self.newest_proper.filter(|_| self.modelled) {
                Some(level) => {
                    (Mark::Line, mean.clone().map(|[x, _]| [x, element((&level).into())]).collect())
                }
                None => (
                    Mark::Dots,
                    self.proper.iter().map(|(epoch, p)| [year(*epoch), element(p.into())]).collect(),
                ),
            };
            Panel::new("", Axis::new("year", "").with(Extent::All), Axis::new(name, unit))
                .with(Series::new(mark, Ink::Hue(1), "mean", mean))
                .with(Series::new(mark, Ink::Hue(0), "proper", proper))
        };
        let mut panels = vec![panel("i", "deg", |o| o.i_deg), panel("e", "", |o| o.e)];
        // The model holds a fixed, so there is nothing to see in it.
        panels.extend((!self.modelled).then(|| panel("a", "km", |o| o.a_km)));
        Figure::new(if self.modelled { "Modelled future" } else { "History" }, 1, panels)
    }

    /// Of the bulk of the sets, as in the figure: a long history has a few that belong to other objects.
    fn steadiness(&self) -> Option<String> {
        let mean = Range::of_bulk(self.mean.iter().map(|(_, mean)| mean.i_deg))?.width();
        let proper = Range::of_bulk(self.proper.iter().map(|(_, proper)| proper.i_deg))?.width();
        let years = self.mean.last()?.0.days_since(self.mean.first()?.0) / DAYS_PER_YEAR;
        Some(format!("in {years:.1} years, mean i ranged over {mean:.3}° and proper i over {proper:.3}°"))
    }
}

fn meaning(quality: Quality) -> &'static str {
    match quality {
        Quality::Good => "the proper elements should hold",
        Quality::Resonant => "near a resonance, so the averages are less sure",
        Quality::Chaotic => "the averages do not settle",
        Quality::Drag => "a and e are decaying, though i holds",
        Quality::Reentry => "the orbit reaches the atmosphere",
        Quality::Distant => "too near the Moon for the model",
        Quality::Declined => "these are the mean elements",
    }
}

/// What is known of an object, as headings and text. The dossier adds what takes time to find.
pub fn object_account(scene: &Scene, id: ObjectId, dossier: Option<&Dossier>) -> Vec<(String, String)> {
    let sky = &scene.sky;
    let Some(row) = sky.row(id) else { return Vec::new() };
    let (entry, mean) = (&sky.entries[row], sky.mean[row]);
    let mut sections = Vec::new();
    let mut say = |heading: &str, text: String| sections.push((heading.to_owned(), text));

    let kind = super::fields::kind(&entry.object);
    let facts = dossier.map(|dossier| dossier.facts).unwrap_or_default();
    let filing = [
        entry.object.designator.clone(),
        Some(kind.into()),
        facts.launched.map(|day| format!("launched {}", day.date())),
        facts.decayed.map(|day| format!("came down {}", day.date())),
        facts
            .rcs_m2
            .map(|area| format!("radar cross-section {area} m2"))
            .or(facts.rcs_size.map(|size| format!("{size} on radar"))),
    ];
    say("Filed as", filing.into_iter().flatten().collect::<Vec<_>>().join(", "));
    match scene.family_of(row).zip(scene.seat(row)) {
        Some((family, _)) if family.verdict.added.contains(&id) => {
            say("Family", format!("{}, to which you added it", family.name()))
        }
        Some((family, seat)) => {
            let stray = if seat.other_launch { ", though it is filed under another launch" } else { "" };
            say(
                "Family",
                format!("clustered into {} with probability {:.2}{stray}", family.name(), seat.probability),
            );
        }
        None if entry.object.is_intact() || !scene.clustered => {}
        None => {
            let nearest = scene
                .nearest_families(id)
                .first()
                .map(|(family, m_s)| format!("; the nearest, {}, is {m_s:.0} m/s away", family.name()));
            say("Family", format!("none{}", nearest.unwrap_or_default()));
        }
    }
    scene.offspring(id).take(3).for_each(|family| {
        say("Parent", format!("the likeliest of {}, which has {} members", family.title(), family.rows.len()))
    });
    match dossier.map(|dossier| &dossier.leads) {
        Some(Some(leads)) => {
            for Lead { family, origin } in leads {
                let family =
                    family.and_then(|id| scene.family(id)).map(|family| format!("{}, ", family.name()));
                let heading = format!("{:.0}% likely", (100.0 * origin.probability).min(99.0));
                say(
                    &heading,
                    format!("{}launch {}: {}", family.unwrap_or_default(), origin.launch, origin.reason),
                );
            }
        }
        Some(None) if !entry.object.is_intact() => say("Likely", "weighing the launches…".into()),
        _ => {}
    }
    dossier.and_then(Dossier::steadiness).into_iter().for_each(|text| say("History", text));

    let proper = sky.proper[row];
    if let Some(quality) = entry.quality {
        let sigmas = dossier
            .and_then(|dossier| dossier.newest_proper)
            .map_or([None; 2], |p| [p.sigma_e, p.sigma_i_deg]);
        let [sigma_e, sigma_i] =
            sigmas.map(|sigma| sigma.map(|sigma| format!("±{sigma:.0e}")).unwrap_or_default());
        say(
            "Proper",
            format!("a={:.1} km, e={:.5}{sigma_e}, i={:.3}°{sigma_i}", proper.a_km, proper.e, proper.i_deg),
        );
        say("Quality", format!("{quality}: {}", meaning(quality)));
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
    sections
}
