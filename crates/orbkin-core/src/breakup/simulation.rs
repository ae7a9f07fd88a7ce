//! A break-up followed to the day on which it is observed.

use super::{Event, Fragment, Impossible, break_up, with_noise};
use crate::dynamics::{
    Ballistic, DEFAULT_TOLERANCE, Drag, Force, Forces, Propagated, SpaceWeather, Status, as_tracked,
    mean_elements, osculating_elements, propagate, propagate_with_drag,
};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, Keplerian, Kind};
use crate::progress::{Cancelled, Progress};

/// The averaged model has the Moon's and the Sun's present orbits.
const OLDEST_YEARS: f64 = 1000.0;
/// SGP4's sets with shorter periods keep the Sun's half-year terms, so such a cloud is aged with them.
const NEAR_EARTH_PERIOD_MIN: f64 = 225.0;
/// The top of low orbit, by convention.
const LOW_PERIGEE_KM: f64 = 2000.0;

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
    /// Whether the cloud ages with drag. Then air and sunlight act on each fragment by its own area-to-mass ratio,
    /// whether or not the sets carry it.
    pub drag: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Survivor {
    pub fragment: Fragment,
    /// Osculating in a cloud of no age, and mean in any other. After drag it is SGP4's, with its rate of decay.
    pub observed: ElementSet,
}

impl Survivor {
    fn ballistic_m2_kg(&self) -> f64 {
        Ballistic::from_area_to_mass(self.fragment.area_to_mass_m2_kg).m2_kg
    }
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
        Self { parent, event, seed: 1, age_days: 0.0, radiation: true, noise: false, drag: false }
    }

    /// Whether the cloud spends time low enough for drag to change it.
    pub fn needs_drag(&self) -> bool {
        self.age_days > 0.0 && self.parent.elements.perigee_height_km() < LOW_PERIGEE_KM
    }

    /// With drag if it is needed.
    pub fn with_drag_if_low(self) -> Self {
        Self { drag: self.needs_drag(), ..self }
    }

    pub fn forces() -> Forces {
        Forces::default().with(Force::Tesseral)
    }

    /// [`Self::run_in`] the built-in record.
    pub fn run(&self, progress: &Progress) -> Result<AgedCloud, SimulationError> {
        self.run_in(SpaceWeather::built_in(), progress)
    }

    pub fn run_in(&self, weather: &SpaceWeather, progress: &Progress) -> Result<AgedCloud, SimulationError> {
        let (start, years) = (self.parent.epoch, self.age_days / DAYS_PER_YEAR);
        let end = start.plus_days(self.age_days);
        if !(0.0..=OLDEST_YEARS).contains(&years) || end == Epoch::LAST {
            return Err(SimulationError::Age(years));
        }
        progress.begin("breaking up", 0);
        let cloud = break_up(&osculating_elements(&self.parent, Self::forces()), &self.event, self.seed)?;
        let dragged = self.drag && end > start;
        let fresh = |&fragment: &Fragment| Survivor {
            fragment,
            observed: fragment.element_set(start, self.radiation || dragged),
        };
        let mut aged = AgedCloud {
            parent: self.parent,
            survivors: cloud.fragments.iter().map(fresh).collect(),
            escaped: cloud.escaped,
            reentered: cloud.reentered,
        };
        let parent_m2_kg = Ballistic::estimate(&[self.parent], true, weather).m2_kg;
        if dragged {
            aged.sink(end, parent_m2_kg, weather, progress)?;
        } else if end > start {
            aged.advance(end, progress)?;
        }
        if self.noise {
            aged.blur(self.seed);
        }
        if dragged {
            aged.parent = as_tracked(&aged.parent, parent_m2_kg, weather);
            for survivor in &mut aged.survivors {
                survivor.observed = as_tracked(&survivor.observed, survivor.ballistic_m2_kg(), weather);
                survivor.observed.area_to_mass_m2_kg.take_if(|_| !self.radiation);
            }
        }
        Ok(aged)
    }
}

impl AgedCloud {
    /// Carries the cloud on without drag, and counts what is lost on the way.
    pub fn advance(&mut self, to: Epoch, progress: &Progress) -> Result<(), Cancelled> {
        self.arrive(&propagate(&self.journeys(to), Simulation::forces(), DEFAULT_TOLERANCE, progress)?);
        Ok(())
    }

    fn sink(
        &mut self,
        to: Epoch,
        parent_m2_kg: f64,
        weather: &SpaceWeather,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let ballistic_m2_kg: Vec<f64> = std::iter::once(parent_m2_kg)
            .chain(self.survivors.iter().map(Survivor::ballistic_m2_kg))
            .collect();
        let forces = match self.parent.elements.period_min() < NEAR_EARTH_PERIOD_MIN {
            true => Simulation::forces().with(Force::Seasons),
            false => Simulation::forces(),
        };
        let drag = Drag { ballistic_m2_kg: &ballistic_m2_kg, weather };
        self.arrive(&propagate_with_drag(&self.journeys(to), drag, forces, DEFAULT_TOLERANCE, progress)?);
        Ok(())
    }

    /// The parent's, then the fragments'.
    fn journeys(&self, to: Epoch) -> Vec<(ElementSet, Epoch)> {
        let sets =
            std::iter::once(self.parent).chain(self.survivors.iter().map(|survivor| survivor.observed));
        sets.map(|set| (set, to)).collect()
    }

    fn arrive(&mut self, ends: &[Propagated]) {
        let (parent, fragments) = (ends[0], &ends[1..]);
        self.parent = parent.set;
        self.reentered += fragments.iter().filter(|end| end.status == Status::Reentry).count();
        self.escaped += fragments.iter().filter(|end| end.status == Status::Distant).count();
        let pairs = self.survivors.iter().zip(fragments).filter(|(_, end)| end.status == Status::Ok);
        self.survivors = pairs.map(|(before, end)| Survivor { observed: end.set, ..*before }).collect();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::{Decay, tracks_to};
    use crate::orbit::wrap_rad;
    use crate::stats::median;

    fn cloud(i_deg: f64, drag: bool, radiation: bool) -> AgedCloud {
        let parent = Keplerian { a_km: 7100.0, e: 0.002, i_deg, raan_deg: 110.0, ..Keplerian::default() };
        let fresh = Simulation::new(parent, Epoch::from_days(5000.0), Event::collision(1200.0, 5.0, 4900.0));
        Simulation { age_days: 730.0, drag, radiation, ..fresh }.run(&Progress::default()).unwrap()
    }

    #[test]
    fn drag_takes_the_light_fragments_first() {
        let (free, dragged) = (cloud(74.0, false, true), cloud(74.0, true, true));
        let typical = |cloud: &AgedCloud| {
            median(&mut cloud.survivors.iter().map(|s| s.fragment.area_to_mass_m2_kg).collect::<Vec<_>>())
        };
        assert!(dragged.reentered > free.reentered + 40 && dragged.made() == free.made());
        assert!(typical(&dragged) < typical(&free));
        assert!(free.survivors.iter().all(|s| Decay::measure(&s.observed, &s.observed) == Decay::default()));
    }

    #[test]
    fn rewinding_undoes_the_drag() {
        for (i_deg, radiation) in [(74.0, true), (74.0, false), (98.3, false)] {
            let survivors = cloud(i_deg, true, radiation).survivors;
            assert!(survivors.iter().all(|s| s.observed.area_to_mass_m2_kg.is_some() == radiation));
            let starts: Vec<_> =
                survivors.iter().map(|s| (s.observed, Decay::measure(&s.observed, &s.observed))).collect();
            let tracks = tracks_to(&starts, 4990.0);
            let miss_rad = |share: f64| {
                let pasts =
                    tracks.iter().zip(&survivors).filter_map(|(track, s)| Some((track.at(5000.0)?, s)));
                let miss = |(past, s): (crate::dynamics::RewoundOrbit, &Survivor)| {
                    wrap_rad(past.dragged(share).node_rad - s.fragment.elements.raan_deg.to_radians()).abs()
                };
                median(&mut pasts.map(miss).collect::<Vec<_>>()).unwrap()
            };
            assert!(miss_rad(1.0) < 0.06 * miss_rad(0.0), "{i_deg}°: {} of {}", miss_rad(1.0), miss_rad(0.0));
        }
    }
}
