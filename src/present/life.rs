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
/// A forecast names the month up to so many years ahead, and after that only the year.
const MONTHLY_YEARS: f64 = 5.0;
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

    /// The month or, far ahead, the year by which this share of the pieces is expected down.
    pub(super) fn expected_down_by(&self, share: f64) -> Option<String> {
        self.down_by(share, Outlook::Expected)
    }

    fn down_by(&self, share: f64, sun: Outlook) -> Option<String> {
        let date = self.life.down_by(share)[sun as usize]?;
        let is_near = date.days_since(self.life.start) < MONTHLY_YEARS * DAYS_PER_YEAR;
        Some(date.datetime().format(if is_near { "%B %Y" } else { "%Y" }).to_string())
    }

    /// How much the Sun can change the last stage that all three forecasts reach.
    fn solar_range(&self) -> Option<String> {
        [(0.9, "Nine in ten"), (0.5, "Half")].into_iter().find_map(|(share, words)| {
            let (strong, weak) = (self.down_by(share, Outlook::Strong)?, self.down_by(share, Outlook::Weak)?);
            (strong != weak).then(|| {
                format!(" {words} are down by {strong} under a strong Sun, and by {weak} under a weak one.")
            })
        })
    }

    /// When half, nine in ten and all of the pieces are down under the expected Sun, as far as the forecast reaches.
    pub fn course(&self) -> String {
        let life = &self.life;
        let down_by = |(share, words)| Some(format!("{words} by {}", self.expected_down_by(share)?));
        let stages =
            [(0.5, "half are down"), (0.9, "nine in ten"), (1.0, "all")].into_iter().filter_map(down_by);
        let left = Some(life.left_at(life.end)[EXPECTED]).filter(|&left| left > 0).map(|left| {
            format!(
                "{} {} still up in {:.4}",
                grouped(left),
                if left == 1 { "is" } else { "are" },
                life.end.date()
            )
        });
        let overdue = match life.overdue() {
            0 => String::new(),
            count => {
                format!(" Some {} have probably come down already, since their last set.", grouped(count))
            }
        };
        let stages = stages.chain(left).collect::<Vec<_>>().join(", ");
        format!(
            "Of the {} listed on {}, {stages}.{overdue}{}",
            counted(self.ids.len(), "piece"),
            life.start.date(),
            self.solar_range().unwrap_or_default()
        )
    }

    /// As headings and text.
    pub fn description(&self, sky: &Sky) -> Vec<(String, String)> {
        let life = &self.life;
        let reentry = |&n: &usize| {
            Some(format!("{} about {}", sky.title(self.ids[n]), life.reentries[n][EXPECTED]?.date()))
        };
        let next: Vec<_> = life.next_reentries().iter().take(LISTED_REENTRIES).filter_map(reentry).collect();
        let none = || format!("none within {:.0} years", self.years());
        let sections = [
            ("Half-life", self.half_life()),
            ("Forecast", self.course()),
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
        let is_one_sun =
            life.left_at(end)[0] == life.left_at(end)[2] && life.down_by(0.5)[0] == life.down_by(0.5)[2];
        let curves = [
            (Outlook::Weak, 2, "weak Sun"),
            (Outlook::Strong, 1, "strong"),
            (Outlook::Expected, 0, "expected"),
        ]
        .map(|(sun, hue, label)| {
            Series::new(Mark::Line, Ink::Hue(hue), label, dates(end).map(|epoch| point(epoch, sun as usize)))
        });
        let series = curves.into_iter().skip(if is_one_sun { 2 } else { 0 }).collect();
        Panel { series, ..Panel::new("", Axis::new("year", "").with(Extent::All), count) }.with(Series::new(
            Mark::Symbol,
            Ink::Plain,
            "",
            marked.map(|epoch| point(epoch, EXPECTED)),
        ))
    }
}
