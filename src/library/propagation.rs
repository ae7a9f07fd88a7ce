//! Orbits carried to another epoch.

use super::{Options, Orbit};
use crate::dynamics::{self, Ballistic, DEFAULT_TOLERANCE, Drag, Forces, Status};
use crate::orbit::Epoch;
use rayon::prelude::*;

/// Where to carry orbits, and under which forces.
#[derive(Debug, Clone)]
pub struct Propagation {
    to: Epoch,
    drag: bool,
}

impl Propagation {
    /// To a later or an earlier epoch, under the default forces of `orbkin propagate`.
    pub fn to(epoch: Epoch) -> Self {
        Self { to: epoch, drag: false }
    }

    /// Adds the drag of the air, under the record of the Sun ([`Options::with_weather`]) and the expected Sun after it.
    ///
    /// Each orbit's ballistic coefficient comes from its area-to-mass ratio, or else from its own SGP4 terms.
    /// With neither, it is that of a typical fragment or intact object.
    #[must_use]
    pub fn with_drag(self, drag: bool) -> Self {
        Self { drag, ..self }
    }
}

/// The end of one orbit's propagation.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Propagated {
    /// In mean elements, at the target or, if it stopped, at its last valid epoch.
    pub orbit: Orbit,
    /// Whether it reached the target.
    pub status: Status,
}

/// Carries each orbit by the secular model, and keeps their order.
///
/// ```
/// use orbkin::{Propagation, Status};
///
/// let orbits = orbkin::read_orbits(include_bytes!("../../fixtures/cloud.tle").as_slice())?.orbits;
/// let epoch = "2050-01-01".parse()?;
/// let ends = orbkin::propagate(&orbits, &Propagation::to(epoch));
/// assert_eq!((ends[0].status, ends[0].orbit.epoch()), (Status::Ok, epoch));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn propagate(orbits: &[Orbit], propagation: &Propagation) -> Vec<Propagated> {
    Options::default().propagate(orbits, propagation)
}

impl Options {
    /// [`propagate`] with these options.
    pub fn propagate(&self, orbits: &[Orbit], propagation: &Propagation) -> Vec<Propagated> {
        let journeys: Vec<_> = orbits.iter().map(|orbit| (orbit.set, propagation.to)).collect();
        let ends = self.run(|progress| {
            if !propagation.drag {
                return dynamics::propagate(&journeys, Forces::default(), DEFAULT_TOLERANCE, progress);
            }
            let known = self.sun_known_until.map(|date| self.sun().known_at(date));
            let weather = known.as_ref().unwrap_or(self.sun());
            let coefficient =
                |orbit: &Orbit| Ballistic::estimate(&[orbit.set], orbit.is_intact(), weather).m2_kg;
            let ballistic_m2_kg: Vec<f64> = orbits.par_iter().map(coefficient).collect();
            let drag = Drag { ballistic_m2_kg: &ballistic_m2_kg, weather };
            dynamics::propagate_with_drag(&journeys, drag, Forces::default(), DEFAULT_TOLERANCE, progress)
        });
        let arrived = |(start, end): (&Orbit, dynamics::Propagated)| Propagated {
            orbit: Orbit { object: start.object.clone(), set: end.set },
            status: end.status,
        };
        orbits.iter().zip(ends.unwrap_or_default()).map(arrived).collect()
    }
}
