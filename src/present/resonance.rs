//! Resonances in words, and an object's motion in one as a figure.

use super::life::year;
use crate::orbit::Epoch;
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Point, Range, Series};
use crate::proper::{Moved, ProperElements, Resonance};
use crate::text::grouped;
use crate::view_model::{JudgedFamily, ObjectDetail, Sky};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A cloud is said to lie in a resonance from this share of its objects on.
const NOTABLE: f64 = 0.1;

/// The resonances that these orbits are in or near, each with how many are, the commonest first.
pub(super) fn by_resonance(resonances: impl Iterator<Item = Option<Resonance>>) -> Vec<(Resonance, usize)> {
    let mut counts = BTreeMap::new();
    resonances.flatten().for_each(|resonance| *counts.entry(resonance).or_insert(0) += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

/// Those that hold a notable share of a cloud of `size` objects, of which these are some.
fn of_cloud(members: &[&ProperElements], size: usize) -> Vec<(Resonance, usize)> {
    let mut counts = by_resonance(members.iter().map(|member| member.resonance));
    counts.retain(|&(_, count)| count as f64 >= NOTABLE * size as f64);
    counts
}

/// How a cloud of `size` objects lies in resonances, if it does. `members` must include all that do.
pub fn cloud_resonances(members: &[&ProperElements], size: usize) -> Option<String> {
    let clause = |(resonance, count): (Resonance, usize)| {
        let librating =
            members.iter().filter(|p| p.resonance == Some(resonance) && p.libration_deg.is_some());
        let [count, size, librating] = [count, size, librating.count()].map(grouped);
        format!("{count} of {size} in or near the {resonance} resonance, {librating} of them librating")
    };
    let mut clauses: Vec<_> = of_cloud(members, size).into_iter().map(clause).collect();
    let unsettled = members.iter().filter(|member| member.calendar_share.is_some()).count();
    if unsettled as f64 >= NOTABLE * size.max(1) as f64 {
        clauses.push(format!(
            "the long-term averages of {} do not settle, so their proper e and i rest on those over 1990 to 2050",
            grouped(unsettled)
        ));
    }
    (!clauses.is_empty()).then(|| clauses.join("; "))
}

/// `1:1; longitude librates by ±30.0° about 75.0°, every 2.3 years`.
pub(super) fn motion(proper: &ProperElements) -> Option<String> {
    let resonance = proper.resonance?;
    let does = match (
        proper.libration_deg,
        proper.libration_centre_deg,
        proper.libration_years,
        proper.drift_deg_day,
    ) {
        (Some(amplitude), Some(centre), Some(years), _) => {
            format!(
                "librates by ±{amplitude:.1}° about {centre:.1}°, every {years:.*} years",
                usize::from(years < 100.0)
            )
        }
        (.., Some(rate)) => {
            format!("drifts by {rate:+.*}° a day", (2.0 - rate.abs().log10()).clamp(0.0, 8.0) as usize)
        }
        _ => "keeps to no libration or drift, since other resonances overlap".into(),
    };
    Some(format!("{resonance}; {} {does}", resonance.angle_name()))
}

impl JudgedFamily {
    fn resonant_members<'a>(&self, sky: &'a Sky) -> Vec<&'a ProperElements> {
        self.rows.iter().filter_map(|&row| sky.entries[row as usize].resonant.as_deref()).collect()
    }

    /// The one that holds most of its members, if it lies in any.
    pub(super) fn resonance(&self, sky: &Sky) -> Option<Resonance> {
        of_cloud(&self.resonant_members(sky), self.rows.len()).first().map(|&(resonance, _)| resonance)
    }

    pub(super) fn resonances_in_words(&self, sky: &Sky) -> Option<String> {
        cloud_resonances(&self.resonant_members(sky), self.rows.len())
    }
}

impl ObjectDetail {
    /// The resonant angle over time, above the phase portrait.
    pub fn resonance_figure(&self) -> Option<Figure> {
        let (portrait, proper) = (self.portrait.as_ref()?, self.newest_proper?);
        let turn = portrait.resonance.turn_deg();
        let low = proper.libration_centre_deg.map_or(0.0, |centre| centre - 0.5 * turn);
        let wrapped = |angle: f64| low + (angle - low).rem_euclid(turn);
        // A line breaks where the angle, which is coordinate `n`, leaves at one side and comes back at the other.
        let broken = |points: &mut dyn Iterator<Item = Point>, n: usize| {
            let mut line: Vec<Point> = Vec::new();
            for point in points {
                line.extend(
                    line.last()
                        .is_some_and(|last| (last[n] - point[n]).abs() > 0.5 * turn)
                        .then_some([f64::NAN; 2]),
                );
                line.push(point);
            }
            line
        };
        let in_time = |&(epoch, [angle, _]): &(Epoch, Point)| [year(epoch), wrapped(angle)];
        let in_phase = |&[angle, element]: &Point| [wrapped(angle), element];
        let angle = Axis::new(portrait.resonance.angle_name(), "deg");
        let history =
            Panel::new("", Axis::new("year", "").with(Extent::All), angle.clone().with(Extent::All))
                .with(Series::new(
                    Mark::Line,
                    Ink::Hue(0),
                    "model",
                    broken(&mut portrait.modelled.iter().map(in_time), 1),
                ))
                .with(Series::new(Mark::Dots, Ink::Hue(1), "sets", portrait.observed.iter().map(in_time)));

        let element = match portrait.moved {
            Moved::Axis => Axis::new("a", "km"),
            Moved::Eccentricity => Axis::new("e", ""),
            Moved::Inclination => Axis::new("i", "deg"),
        };
        let neighbours = portrait
            .neighbours
            .iter()
            .flat_map(|path| broken(&mut path.iter().map(in_phase), 0).into_iter().chain([[f64::NAN; 2]]));
        let modelled = broken(&mut portrait.modelled.iter().map(|(_, point)| in_phase(point)), 0);
        let own = Range::of_all(modelled.iter().map(|point| point[1])).unwrap_or(Range::new(0.0, 1.0));
        let around = Range::of_all(portrait.neighbours.iter().flatten().map(|point| point[1]));
        // A secular portrait may reach far beyond the orbit, which must stay in view.
        let near = around.map(|around| match portrait.moved {
            Moved::Axis => around,
            _ => Range::new(
                around.low.max(own.at(-1.0)).min(own.low),
                around.high.min(own.at(2.0)).max(own.high),
            ),
        });
        let mut phase = Panel::new("", angle, element)
            .with(Series::new(Mark::Line, Ink::Backdrop, "resonance alone", neighbours))
            .with(Series::new(Mark::Line, Ink::Hue(0), "model", modelled))
            .with(Series::new(
                Mark::Dots,
                Ink::Hue(1),
                "sets",
                portrait.observed.iter().map(|(_, point)| in_phase(point)),
            ));
        phase.fix([Range::new(low, low + turn), near.map_or(own, |near| near.union(own)).padded()]);
        Some(Figure::new(format!("The {} resonance", portrait.resonance), 1, vec![history, phase]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view_model::sample;

    #[test]
    fn a_cloud_is_in_a_resonance_once_a_tenth_of_it_is() {
        let held = sample::librating();
        let drifting = orbkin_core::with_fields!(held, { libration_deg: None, drift_deg_day: Some(-0.25) });
        let members = [&held, &held, &drifting];
        assert_eq!(
            cloud_resonances(&members, 30).unwrap(),
            "3 of 30 in or near the 1:1 resonance, 2 of them librating"
        );
        assert_eq!(cloud_resonances(&members, 31), None);
        assert_eq!(motion(&drifting).unwrap(), "1:1; longitude drifts by -0.25° a day");
    }
}
