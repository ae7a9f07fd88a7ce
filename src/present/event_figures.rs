//! The figures of a break-up: how the orbits converge on it, and how the fragments left it.

use crate::breakup::Ejection;
use crate::orbit::Epoch;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Range, Series};
use crate::stats::median;
use crate::view_model::{FamilyEvent, JudgedFamily};

/// A younger cloud's time is counted in days.
const YOUNG_DAYS: f64 = 2.0 * DAYS_PER_YEAR;
/// From this many times the family's estimate, errors make up most of a rewound speed's square.
const MOSTLY_ERROR: f64 = 2.0;

pub(super) fn convergence_figure(family: &JudgedFamily, breakup: Epoch, spreads: &[(Epoch, f64)]) -> Figure {
    let (unit, days) =
        if family.seen.days_since(breakup) < YOUNG_DAYS { ("days", 1.0) } else { ("years", DAYS_PER_YEAR) };
    let points = spreads.iter().map(|&(epoch, spread_deg)| [epoch.days_since(breakup) / days, spread_deg]);
    let widest_deg = points.clone().map(|[_, spread_deg]| spread_deg).fold(0.0, f64::max);
    let angle = Axis::new("median angle between planes", "deg")
        .with(Extent::Fixed(Range::new(0.0, widest_deg).padded()));
    let panel = Panel::new("", Axis::new("time from the break-up", unit).with(Extent::All), angle)
        .with(Series::new(Mark::Line, Ink::Hue(0), "rewound orbits", points.clone()))
        .with(Series::new(Mark::Symbol, Ink::Plain, "break-up", points.filter(|[time, _]| *time == 0.0)));
    Figure::new(format!("{}: convergence on {}", family.name(), breakup.date()), 1, vec![panel])
}

impl FamilyEvent {
    /// A warning, where the members' speeds cannot be trusted.
    pub fn doubt(&self, family: &JudgedFamily) -> Option<String> {
        if self.ejections.iter().any(|left| left.is_lower_bound) {
            return Some("Errors of rewinding hide the speeds across the track, so only the least that each change of inclination needs is given".into());
        }
        let rewound_m_s = median(&mut self.ejections.iter().map(Ejection::speed_m_s).collect::<Vec<_>>())?;
        let estimate_m_s = family.fitted?.ejection_m_s;
        (rewound_m_s > MOSTLY_ERROR * estimate_m_s).then(|| {
            format!("These speeds are mostly errors of rewinding, or of the date. The best estimate of their median is {estimate_m_s:.0} m/s")
        })
    }

    /// The speeds are the family's own, as `date` and the exports give them.
    pub(super) fn in_words(&self, family: &JudgedFamily) -> String {
        let speeds =
            family.family.breakup.filter(|breakup| breakup.ejection_m_s.is_finite()).map(|breakup| {
                format!(
                    " Half the pieces left at under {:.0} m/s, and nine in ten at under {:.0} m/s.",
                    breakup.ejection_m_s, breakup.ejection_90_m_s
                )
            });
        let doubt = self.doubt(family).map(|doubt| format!(" {doubt}."));
        format!(
            "Each piece's velocity less the cloud's median one.{}{}",
            speeds.unwrap_or_default(),
            doubt.unwrap_or_default()
        )
    }

    /// Seen from the side and from above, on one scale.
    pub(super) fn figure(&self, family: &JudgedFamily) -> Figure {
        let panel = |name: &str, component: fn(&Ejection) -> f64| {
            let points = self.ejections.iter().map(|left| [left.along_track_m_s, component(left)]);
            Panel::new("", Axis::new("along-track", "m/s"), Axis::new(name, "m/s")).with(Series::new(
                Mark::Dots,
                Ink::Hue(0),
                "members",
                points,
            ))
        };
        let mut panels =
            vec![panel("radial", |left| left.radial_m_s), panel("cross-track", |left| left.cross_track_m_s)];
        Panel::share_axes(&mut panels);
        Figure::new(
            format!("{}: ejection velocities on {}", family.name(), self.rewound.epoch.date()),
            2,
            panels,
        )
    }
}
