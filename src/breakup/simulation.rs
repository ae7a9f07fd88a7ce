//! A break-up followed to the day on which it is observed.

use super::{Event, Fragment, Impossible, break_up, with_noise};
use crate::dynamics::{
    DEFAULT_TOLERANCE, Force, Forces, Status, mean_elements, osculating_elements, propagate,
};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Keplerian, Kind};
use crate::progress::{Cancelled, Progress};

/// The averaged model has the Moon's and the Sun's present orbits.
const OLDEST_YEARS: f64 = 1000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Simulation {
    /// At the moment of the break-up.
    pub parent: ElementSet,
    pub event: Event,
    pub seed: u64,
    pub age_days: f64,
    /// Whether the sets carry the fragments' area-to-mass ratios, so that sunlight acts on them.
    pub radiation: bool,
    /// Whether the observed sets have the paper's noise.
    pub noise: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Survivor {
    pub fragment: Fragment,
    /// Osculating in a cloud of no age, and mean in any other.
    pub observed: ElementSet,
}

#[derive(Debug, Clone, PartialEq)]
pub struct AgedCloud {
    /// As observed with the fragments or, if it has come down, as last seen.
    pub parent: ElementSet,
    pub survivors: Vec<Survivor>,
    /// At once or later, as are those that re-entered.
    pub escaped: usize,
    pub reentered: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum SimulationError {
    #[error(transparent)]
    Impossible(#[from] Impossible),
    #[error(
        "the cloud would be {0:.1} years old; its age must be from 0 to 1,000 years, and end before the year 10000"
    )]
    Age(f64),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Simulation {
    /// A fresh cloud without noise, from a parent's osculating elements.
    pub fn new(elements: Keplerian, epoch: Epoch, event: Event) -> Self {
        let parent = ElementSet { kind: Kind::Osculating, ..ElementSet::mean(epoch, elements) };
        Self { parent, event, seed: 1, age_days: 0.0, radiation: true, noise: false }
    }

    pub fn forces() -> Forces {
        Forces::default().with(Force::Tesseral)
    }

    pub fn run(&self, progress: &Progress) -> Result<AgedCloud, SimulationError> {
        let (start, years) = (self.parent.epoch, self.age_days / DAYS_PER_YEAR);
        let end = start.plus_days(self.age_days);
        if !(0.0..=OLDEST_YEARS).contains(&years) || end == Epoch::LAST {
            return Err(SimulationError::Age(years));
        }
        progress.begin("breaking up", 0);
        let cloud = break_up(&osculating_elements(&self.parent, Self::forces()), &self.event, self.seed)?;
        let fresh = |&fragment: &Fragment| Survivor {
            fragment,
            observed: fragment.element_set(start, self.radiation),
        };
        let mut aged = AgedCloud {
            parent: self.parent,
            survivors: cloud.fragments.iter().map(fresh).collect(),
            escaped: cloud.escaped,
            reentered: cloud.reentered,
        };
        if end > start {
            aged.advance(end, progress)?;
        }
        if self.noise {
            aged.blur(self.seed);
        }
        Ok(aged)
    }
}

impl AgedCloud {
    /// Carries the cloud on, and counts what is lost on the way.
    pub fn advance(&mut self, to: Epoch, progress: &Progress) -> Result<(), Cancelled> {
        let sets =
            std::iter::once(self.parent).chain(self.survivors.iter().map(|survivor| survivor.observed));
        let journeys: Vec<_> = sets.map(|set| (set, to)).collect();
        let ends = propagate(&journeys, Simulation::forces(), DEFAULT_TOLERANCE, progress)?;
        let (parent, fragments) = (ends[0], &ends[1..]);
        self.parent = parent.set;
        self.reentered += fragments.iter().filter(|end| end.status == Status::Reentry).count();
        self.escaped += fragments.iter().filter(|end| end.status == Status::Distant).count();
        let pairs = self.survivors.iter().zip(fragments).filter(|(_, end)| end.status == Status::Ok);
        self.survivors = pairs.map(|(before, end)| Survivor { observed: end.set, ..*before }).collect();
        Ok(())
    }

    /// Adds the paper's noise to the mean elements.
    pub fn blur(&mut self, seed: u64) {
        for (index, Survivor { observed, .. }) in self.survivors.iter_mut().enumerate() {
            (observed.elements, observed.kind) =
                (with_noise(&mean_elements(observed), seed, index), Kind::Mean);
        }
    }

    /// The number of fragments that the break-up made.
    pub fn made(&self) -> usize {
        self.survivors.len() + self.escaped + self.reentered
    }
}
