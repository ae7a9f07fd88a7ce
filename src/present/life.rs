//! A family's future, in words and as a figure.

use crate::dynamics::Outlook;
use crate::orbit::Epoch;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::plot::{Axis, Extent, Ink, Mark, Panel, Range, Series};
use crate::text::{counted, grouped};
use crate::view_model::{FamilyLife, Sky};

const CURVE_POINTS: u32 = 200;
/// The figure ends when no more than one piece in so many is left under any Sun.
const NEARLY_GONE: usize = 50;
const LISTED_REENTRIES: usize = 5;
const EXPECTED: usize = Outlook::Expected as usize;

pub(super) fn year(epoch: Epoch) -> f64 {
    2000.0 + epoch.days() / DAYS_PER_YEAR
}

impl FamilyLife {
    fn years(&self) -> f64 {
        self.life.end.days_since(self.life.start) / DAYS_PER_YEAR
    }

    /// `3.2 years (2.5 to 4.1 by solar activity)`.
    pub fn half_life(&self) -> String {
        let beyond = format!("over {:.0}", self.years());
        let [weak, expected, strong] = self
            .life
            .half_life_years()
            .map(|years| years.map_or(beyond.clone(), |years| format!("{years:.1}")));
        match weak == strong {
            true => format!("{expected} years"),
            false => format!("{expected} years ({strong} to {weak} by solar activity)"),
        }
    }

    /// As headings and text.
    pub fn description(&self, sky: &Sky) -> Vec<(String, String)> {
        let life = &self.life;
        let [first, last] = [life.start, life.end].map(|epoch| life.left_at(epoch)[EXPECTED]);
        let reentry = |&n: &usize| {
            Some(format!("{} about {}", sky.title(self.ids[n]), life.reentries[n][EXPECTED]?.date()))
        };
        let next: Vec<_> = life.next_reentries().iter().take(LISTED_REENTRIES).filter_map(reentry).collect();
        let none = || format!("none within {:.0} years", self.years());
        let left = format!(
            "{} on {}, and {} in {:.4}",
            counted(first, "piece"),
            life.start.date(),
            grouped(last),
            life.end.date()
        );
        let sections = [
            ("Half-life", self.half_life()),
            ("Forecast", left),
            ("Re-entries", if next.is_empty() { none() } else { next.join("; ") }),
        ];
        let caveat = self.sun_caveat.clone().filter(|_| !next.is_empty()).map(|caveat| ("Caveat", caveat));
        sections.into_iter().chain(caveat).map(|(heading, text)| (heading.into(), text)).collect()
    }

    /// The pieces left under each Sun, with a mark at a date.
    pub(super) fn panel(&self, marked: Option<Epoch>) -> Panel {
        let life = &self.life;
        let dates = |end: Epoch| {
            let step_days = end.days_since(life.start) / f64::from(CURVE_POINTS);
            (0..=CURVE_POINTS).map(move |n| life.start.plus_days(f64::from(n) * step_days))
        };
        let is_over =
            |&epoch: &Epoch| life.left_at(epoch).iter().all(|left| left * NEARLY_GONE <= self.ids.len());
        let end = dates(life.end).skip(1).find(is_over).unwrap_or(life.end).max(marked.unwrap_or(life.start));
        let point = |epoch: Epoch, sun: usize| [year(epoch), life.left_at(epoch)[sun] as f64];
        let count = Axis::new("pieces in orbit", "")
            .with(Extent::Fixed(Range::new(0.0, self.ids.len() as f64).padded()));
        let curves = [
            (Outlook::Weak, 2, "weak Sun"),
            (Outlook::Strong, 1, "strong"),
            (Outlook::Expected, 0, "expected"),
        ]
        .map(|(sun, hue, label)| {
            Series::new(Mark::Line, Ink::Hue(hue), label, dates(end).map(|epoch| point(epoch, sun as usize)))
        });
        Panel { series: curves.into(), ..Panel::new("", Axis::new("year", "").with(Extent::All), count) }
            .with(Series::new(Mark::Symbol, Ink::Plain, "", marked.map(|epoch| point(epoch, EXPECTED))))
    }
}
