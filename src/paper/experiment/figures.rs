//! The figures of one scenario.

use super::tracks::track;
use super::{Effect, Outcome, Settings};
use crate::paper::compare::{Element, Stage, histograms, three_rows};
use crate::plot::{Axis, Figure, Ink, Mark, Panel, Range, Series};
use crate::progress::{Cancelled, Progress};

const BINS: usize = 40;

/// Each with a name for its file.
pub fn figures(
    outcome: &Outcome,
    settings: &Settings,
    progress: &Progress,
) -> Result<Vec<(String, Figure)>, Cancelled> {
    let (name, title, years) = (outcome.scenario.name, outcome.scenario.title, settings.years);
    let mut figures = Vec::new();
    for &effect in Effect::ALL {
        let added = match effect {
            Effect::Plain => "",
            Effect::Radiation => ", with radiation pressure",
            Effect::Noise => ", with noise",
        };
        let (title, comparison) =
            (format!("{title}, after {years} years{added}"), &outcome.with(effect).comparison);
        figures.push((format!("{name}-{effect}"), three_rows(&title, comparison)));
        figures.push((format!("{name}-{effect}-histograms"), histograms(&title, comparison, BINS)));
    }
    figures.push((format!("{name}-constancy"), constancy(outcome)));
    // Fragments are drawn at random, so the first two are as good as any.
    let mut panels = Vec::new();
    for (number, start) in (1..=2).zip(&outcome.ages[0].sets) {
        panels.extend(track(&format!("Fragment {number}"), start, years, settings.choice, progress)?);
    }
    figures.push((format!("{name}-fragments"), Figure::new(format!("{title}: two fragments"), 2, panels)));
    Ok(figures)
}

/// One column an age: the mean and the proper inclinations against a, and their distributions.
fn constancy(outcome: &Outcome) -> Figure {
    let (ages, stages) = (&outcome.ages, [Stage::Mean, Stage::Proper]);
    let clouds =
        stages.iter().flat_map(|&stage| ages.iter().map(move |age| (stage, age))).map(|(stage, age)| {
            let [a, i] = [Element::A, Element::I].map(|element| age.comparison.values(stage, element));
            let pearson = outcome.drift(age, stage).pearson.filter(|_| age.years > 0.0);
            let note = pearson.map_or(String::new(), |r| format!(", r = {r:.4}"));
            Panel::new(
                format!("{}, {:.0} years{note}", stage.title(), age.years),
                Element::A.axis(),
                Element::I.axis(),
            )
            .with(Series::new(
                Mark::Dots,
                Ink::Hue(stage as usize),
                "",
                a.into_iter().zip(i).map(Into::into),
            ))
        });
    let mut panels: Vec<Panel> = clouds.collect();
    Panel::share_axes(&mut panels);
    let range = panels.first().map_or(Range::new(0.0, 180.0), |panel| panel.ranges()[1]);
    let counts = ages.iter().map(|age| {
        let bars = stages.map(|stage| {
            Series::histogram(
                Ink::Hue(stage as usize),
                stage.word(),
                age.comparison.values(stage, Element::I),
                range,
                BINS,
            )
        });
        let panel =
            Panel::new(format!("{:.0} years", age.years), Element::I.axis(), Axis::new("objects", ""));
        bars.into_iter().fold(panel, Panel::with)
    });
    panels.extend(counts);
    Panel::share_axes(&mut panels[2 * ages.len()..]);
    Figure::new(
        format!("{}: inclinations at four ages; r is Pearson's against age zero", outcome.scenario.title),
        ages.len(),
        panels,
    )
}
