//! The figure of a family's orbits as they converge on its break-up.

use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Keplerian, Vec3};
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Point, Range, Series};
use crate::stats::{evenly_spaced, median};
use crate::text::grouped;
use crate::view_model::{Axes, JudgedFamily, RewoundFamily};

/// More would fill the panel.
const TRACES: usize = 24;
const TRACE_STEP_DEG: usize = 3;

impl RewoundFamily {
    /// Says so if some orbits are missing or, of a forecast, how long the cloud will last.
    pub fn remark(&self) -> Option<String> {
        if self.is_forecast {
            return self.life.as_ref().map(|life| format!("half-life {}", life.half_life()));
        }
        let (drawn, all) = (self.ids.len(), self.today.len());
        (drawn < all).then(|| format!("{} of {all} orbits cannot be rewound to this date", all - drawn))
    }

    /// The date, and where it lies from the break-up.
    pub fn caption(&self, family: &JudgedFamily) -> String {
        if self.is_forecast {
            let left = self.life.as_ref().map(|life| {
                let [_, left, _] = life.life.left_at(self.epoch);
                format!(", {} of {} left", grouped(left), grouped(life.ids.len()))
            });
            return format!("forecast for {}{}", self.epoch.date(), left.unwrap_or_default());
        }
        let relative = family.family.breakup.map(|breakup| {
            let days = self.epoch.days_since(breakup.epoch);
            let side = if days < 0.0 { "before" } else { "after" };
            match days.abs() {
                0.0 => ", the break-up".into(),
                days if days < 2.0 => format!(", {:.1} hours {side} the break-up", days * 24.0),
                days if days < 730.0 => format!(", {days:.0} days {side} the break-up"),
                days => format!(", {:.1} years {side} the break-up", days / DAYS_PER_YEAR),
            }
        });
        format!("orbits on {}{}", self.epoch.date(), relative.unwrap_or_default())
    }

    /// The planes, which gather as the break-up nears, and the heights around the orbit, which pinch at its point.
    pub(super) fn figure(&self) -> Figure {
        let planes = |elements: &[Keplerian]| {
            let centre = mean_node_deg(elements);
            let points =
                elements.iter().map(|k| [(k.raan_deg - centre + 180.0).rem_euclid(360.0) - 180.0, k.i_deg]);
            let panel = Panel { x: Axis::new("node from the mean", "deg"), ..Axes::NodeI.panel("planes") };
            panel.with(Series::new(Mark::Dots, Ink::Hue(0), "", points))
        };
        let mut gathering = planes(&self.elements);
        gathering.x.extent = Extent::Fixed(gathering.ranges()[0].union(planes(&self.today).ranges()[0]));

        let angle = Axis::new("angle from the node", "deg").with(Extent::Fixed(Range::new(0.0, 360.0)));
        let heights = Panel::new("", angle, Axis::new("height over the median", "km"));
        Figure::new(
            "",
            2,
            vec![gathering, heights.with(Series::new(Mark::Line, Ink::Hue(0), "", self.traces()))],
        )
    }

    /// Each orbit's radius less the median one, all the way round. An eccentric orbit's own rise and fall
    /// would hide the differences.
    fn traces(&self) -> Vec<Point> {
        let centre = mean_node_deg(&self.elements);
        let radius_km = |orbit: &Keplerian, angle_deg: f64| {
            // The angle counts from the cloud's mean node, and a node that is ahead gains cos i of its lead.
            let lead_deg = (orbit.raan_deg - centre + 180.0).rem_euclid(360.0) - 180.0;
            let perigee_deg = orbit.argp_deg + lead_deg * orbit.i_deg.to_radians().cos();
            orbit.a_km * (1.0 - orbit.e * orbit.e)
                / (1.0 + orbit.e * (angle_deg - perigee_deg).to_radians().cos())
        };
        let middle_km = |angle_deg| {
            median(&mut self.elements.iter().map(|orbit| radius_km(orbit, angle_deg)).collect::<Vec<_>>())
        };
        let angles = (0..=360).step_by(TRACE_STEP_DEG).map(f64::from);
        let middles: Vec<_> =
            angles.filter_map(|angle_deg| Some((angle_deg, middle_km(angle_deg)?))).collect();
        let mut points = Vec::new();
        for orbit in evenly_spaced(&self.elements, TRACES) {
            points.extend(
                middles
                    .iter()
                    .map(|&(angle_deg, middle_km)| [angle_deg, radius_km(&orbit, angle_deg) - middle_km]),
            );
            points.push([f64::NAN; 2]);
        }
        points
    }
}

fn mean_node_deg(elements: &[Keplerian]) -> f64 {
    let normal: Vec3 = elements.iter().map(|orbit| orbit.axes()[2]).sum();
    normal.x.atan2(-normal.y).to_degrees()
}
