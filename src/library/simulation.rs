//! Break-ups by the NASA standard model.

use super::error::{Error, within};
use super::orbit::LARGEST_ID;
use super::{Options, Orbit};
use crate::breakup::{self, Event, ParentType};
use crate::orbit::{Epoch, FIRST_SIMULATED_ID, Object, ObjectType};

/// A break-up at the epoch of its parent's orbit. [`simulate`] checks its values.
#[derive(Debug, Clone)]
pub struct Simulation {
    parent: Object,
    first_id: i64,
    pub(super) model: breakup::Simulation,
}

impl Simulation {
    /// The parent explodes. Its type sets the number of fragments and their area-to-mass ratios.
    pub fn explosion(parent: &Orbit, parent_type: ParentType) -> Self {
        Self::new(parent, Event::explosion(parent_type))
    }

    /// The parent is hit. It counts as a spacecraft unless its orbit has the type of a rocket body.
    pub fn collision(parent: &Orbit, parent_kg: f64, projectile_kg: f64, speed_m_s: f64) -> Self {
        let mut event = Event::collision(parent_kg, projectile_kg, speed_m_s);
        if parent.object_type() == Some(ObjectType::RocketBody) {
            event.parent_type = ParentType::RocketBody;
        }
        Self::new(parent, event)
    }

    fn new(Orbit { object, set }: &Orbit, event: Event) -> Self {
        Self {
            parent: object.clone(),
            first_id: FIRST_SIMULATED_ID.max(object.id.saturating_add(1)),
            model: breakup::Simulation {
                parent: *set,
                ..breakup::Simulation::new(set.elements, set.epoch, event)
            },
        }
    }

    /// The smallest fragment, from 0.001 m to under 1 m. The default is 0.12 m.
    #[must_use]
    pub fn with_min_size_m(mut self, size_m: f64) -> Self {
        self.model.event.min_size_m = size_m;
        self
    }

    /// The same seed gives the same cloud. The default is 1.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.model.seed = seed;
        self
    }

    /// Gives the cloud as it is at this epoch, up to 1,000 years on, instead of at the break-up.
    #[must_use]
    pub fn observed_at(mut self, epoch: Epoch) -> Self {
        self.model.age_days = epoch.days_since(self.model.parent.epoch);
        self
    }

    /// Whether the orbits carry their area-to-mass ratios, so that sunlight acts on them. By default they do.
    #[must_use]
    pub fn with_radiation(mut self, radiation: bool) -> Self {
        self.model.radiation = radiation;
        self
    }

    /// Whether the cloud ages with drag, and then with sunlight too. By default it does not.
    #[must_use]
    pub fn with_drag(mut self, drag: bool) -> Self {
        self.model.drag = drag;
        self
    }

    /// Whether the orbits have the paper's observation noise. By default they do not.
    #[must_use]
    pub fn with_noise(mut self, noise: bool) -> Self {
        self.model.noise = noise;
        self
    }

    /// The fragments' ids count up from this one; give each cloud of one sky its own range. The default is
    /// 1,000,000,000, which no real object has, or the id after the parent's if that is higher.
    #[must_use]
    pub fn with_first_id(self, first_id: i64) -> Self {
        Self { first_id, ..self }
    }
}

/// A simulated cloud, as it is observed.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cloud {
    /// At the fragments' epoch or, if it has come down, as last seen.
    pub parent: Orbit,
    /// Those still in orbit.
    pub fragments: Vec<Fragment>,
    /// How many left the Earth, or the model's range.
    pub escaped: usize,
    /// How many came down.
    pub reentered: usize,
}

/// A simulated fragment.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Fragment {
    /// Of the type debris, with neither name nor designator.
    pub orbit: Orbit,
    /// Characteristic length.
    pub size_m: f64,
    /// Its mass.
    pub mass_kg: f64,
    /// Its true ratio, whether or not the orbit carries it.
    pub area_to_mass_m2_kg: f64,
    /// The speed at which it left the parent.
    pub ejection_m_s: f64,
}

impl Cloud {
    /// The parent's orbit, then the fragments'.
    pub fn orbits(&self) -> Vec<Orbit> {
        let fragments = self.fragments.iter().map(|fragment| &fragment.orbit);
        std::iter::once(&self.parent).chain(fragments).cloned().collect()
    }
}

/// Breaks the parent up and follows its fragments, as `orbkin simulate` does.
///
/// ```
/// use orbkin::{Keplerian, Orbit, ParentType, Simulation};
///
/// let elements = Keplerian { a_km: 15_100.0, e: 0.06, i_deg: 5.0, ..Keplerian::default() };
/// let parent = Orbit::from_osculating_elements(1, "2020-01-01".parse()?, elements)?;
/// let cloud = orbkin::simulate(&Simulation::explosion(&parent, ParentType::Transtage).with_seed(7))?;
/// assert_eq!(cloud.fragments.len() + cloud.escaped + cloud.reentered, 356);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate(simulation: &Simulation) -> Result<Cloud, Error> {
    Options::default().simulate(simulation)
}

impl Options {
    /// [`simulate`] with these options.
    pub fn simulate(&self, simulation: &Simulation) -> Result<Cloud, Error> {
        Ok(self.break_up(simulation)?.0)
    }

    /// The cloud, and each of its fragments as it was at the break-up.
    pub(super) fn break_up(
        &self,
        Simulation { parent, first_id, model }: &Simulation,
    ) -> Result<(Cloud, Vec<breakup::Fragment>), Error> {
        let count = model.event.fragment_count().map_err(Error::invalid)? as i64;
        let first_id = within("the first fragment's id", *first_id, 0..=LARGEST_ID - count)?;
        let ids = first_id..first_id + count;
        if ids.contains(&parent.id) {
            return Err(Error::invalid(format!(
                "{count} fragments numbered from {first_id} would take the parent's id, {}; give a higher first id",
                parent.id
            )));
        }
        let aged = self.run(|progress| model.run_in(self.sun(), progress)).map_err(Error::invalid)?;
        let ejected = aged.survivors.iter().map(|survivor| survivor.fragment).collect();
        let fragments = ids.zip(aged.survivors).map(|(id, survivor)| {
            let object = Object { id, object_type: Some(ObjectType::Debris), ..Object::default() };
            let breakup::Fragment { size_m, mass_kg, area_to_mass_m2_kg, ejection_m_s, .. } =
                survivor.fragment;
            let orbit = Orbit { object, set: survivor.observed };
            Fragment { orbit, size_m, mass_kg, area_to_mass_m2_kg, ejection_m_s }
        });
        let cloud = Cloud {
            parent: Orbit { object: parent.clone(), set: aged.parent },
            fragments: fragments.collect(),
            escaped: aged.escaped,
            reentered: aged.reentered,
        };
        Ok((cloud, ejected))
    }
}
