//! An orbit: how it is built from numbers, and what it tells.

use super::error::{Error, within};
use crate::dynamics::{Forces, mean_elements, osculating_elements};
use crate::formats::designator;
use crate::orbit::{Cartesian, ElementSet, Epoch, Keplerian, Kind, Object, ObjectType, Sgp4Terms};

/// Any number up to this passes through JSON's doubles unchanged.
pub(super) const LARGEST_ID: i64 = 1 << 53;
/// As in the readers: all that a TLE can hold, and more than the thinnest foil has.
const LARGEST_ECCENTRICITY: f64 = 0.999_999_9;
const LARGEST_AREA_TO_MASS_M2_KG: f64 = 1e4;
/// As in the readers: far above any published B* or derivative of the mean motion.
const LARGEST_DRAG_TERM: f64 = 1e3;

/// One element set, and the object that it describes.
///
/// ```
/// use orbkin::{Keplerian, ObjectType, Orbit};
///
/// let elements = Keplerian { a_km: 15_100.0, e: 0.06, i_deg: 5.0, ..Keplerian::default() };
/// let orbit = Orbit::from_mean_elements(1, "2020-01-01".parse()?, elements)?
///     .with_type(ObjectType::RocketBody)
///     .with_designator("19900b")?;
/// assert_eq!(orbit.designator(), Some("2019-900B"));
/// assert!((orbit.osculating_elements().a_km - 15_100.0).abs() < 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Orbit {
    pub(super) object: Object,
    pub(super) set: ElementSet,
}

/// The numbers of a TLE or an OMM, exactly as published.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sgp4Elements {
    /// Kozai's mean motion.
    pub mean_motion_rev_day: f64,
    /// Eccentricity.
    pub e: f64,
    /// Inclination.
    pub i_deg: f64,
    /// Right ascension of the ascending node.
    pub raan_deg: f64,
    /// Argument of perigee.
    pub argp_deg: f64,
    /// Mean anomaly.
    pub mean_anomaly_deg: f64,
    /// Half the mean motion's derivative, in rev/day².
    pub mean_motion_dot: f64,
    /// A sixth of its second derivative, in rev/day³.
    pub mean_motion_ddot: f64,
    /// The drag term B*, per Earth radius.
    pub bstar: f64,
}

impl Orbit {
    /// From elements averaged over the orbit, the month and the year.
    pub fn from_mean_elements(object_id: i64, epoch: Epoch, elements: Keplerian) -> Result<Self, Error> {
        Self::checked(object_id, ElementSet::mean(epoch, elements))
    }

    /// From instantaneous elements.
    pub fn from_osculating_elements(
        object_id: i64,
        epoch: Epoch,
        elements: Keplerian,
    ) -> Result<Self, Error> {
        Self::checked(object_id, ElementSet { kind: Kind::Osculating, ..ElementSet::mean(epoch, elements) })
    }

    /// From an inertial position and velocity, in the equator and equinox of date.
    pub fn from_state(
        object_id: i64,
        epoch: Epoch,
        position_km: [f64; 3],
        velocity_km_s: [f64; 3],
    ) -> Result<Self, Error> {
        let state = Cartesian { position_km: position_km.into(), velocity_km_s: velocity_km_s.into() };
        let elements = state.keplerian().ok_or_else(|| {
            Error::invalid(
                "the state is not that of a closed orbit; give it in km and km/s from the Earth's centre",
            )
        })?;
        Self::from_osculating_elements(object_id, epoch, elements)
    }

    /// From the numbers of a TLE or an OMM.
    pub fn from_sgp4(object_id: i64, epoch: Epoch, elements: Sgp4Elements) -> Result<Self, Error> {
        let Sgp4Elements { mean_motion_rev_day, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg, .. } =
            elements;
        if mean_motion_rev_day <= 0.0 {
            return Err(Error::invalid(format!(
                "the mean motion is {mean_motion_rev_day}; give a positive number of revolutions a day"
            )));
        }
        let term = |what, value| within(what, value, -LARGEST_DRAG_TERM..=LARGEST_DRAG_TERM);
        let terms = Sgp4Terms {
            mean_motion_rev_day,
            mean_motion_dot: term("mean_motion_dot", elements.mean_motion_dot)?,
            mean_motion_ddot: term("mean_motion_ddot", elements.mean_motion_ddot)?,
            bstar: term("bstar", elements.bstar)?,
        };
        let shape = Keplerian { e, i_deg, raan_deg, argp_deg, mean_anomaly_deg, ..Keplerian::default() };
        Self::checked(object_id, ElementSet::from_sgp4(epoch, shape, terms).map_err(Error::invalid)?)
    }

    fn checked(object_id: i64, set: ElementSet) -> Result<Self, Error> {
        set.elements.check().map_err(Error::invalid)?;
        within("the eccentricity", set.elements.e, 0.0..=LARGEST_ECCENTRICITY)?;
        let id = within("the object id", object_id, 0..=LARGEST_ID)?;
        Ok(Self { object: Object { id, ..Object::default() }, set })
    }

    /// Names the object. A word such as `DEB` marks it as a fragment, unless it has a type.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.object.name = name.into();
        self
    }

    /// Takes `2018-079B` or `18079B`, or a launch without its piece letters.
    pub fn with_designator(mut self, text: &str) -> Result<Self, Error> {
        let refusal =
            || Error::invalid(format!("{text:?} is not an international designator; write it as 2018-079B"));
        self.object.designator = Some(designator(text).ok_or_else(refusal)?);
        Ok(self)
    }

    /// Says what the object is, and so whether it [is intact](Self::is_intact).
    #[must_use]
    pub fn with_type(mut self, object_type: ObjectType) -> Self {
        self.object.object_type = Some(object_type);
        self
    }

    /// Lets sunlight push the object, and sets its drag.
    pub fn with_area_to_mass_m2_kg(mut self, ratio_m2_kg: f64) -> Result<Self, Error> {
        let range = 0.0..=LARGEST_AREA_TO_MASS_M2_KG;
        self.set.area_to_mass_m2_kg = Some(within("the area-to-mass ratio in m²/kg", ratio_m2_kg, range)?);
        Ok(self)
    }

    /// The catalogue number, with Alpha-5 decoded.
    pub fn object_id(&self) -> i64 {
        self.object.id
    }

    /// Empty where the input gave none.
    pub fn name(&self) -> &str {
        &self.object.name
    }

    /// As `2018-079B`.
    pub fn designator(&self) -> Option<&str> {
        self.object.designator.as_deref()
    }

    /// Where the input gave one.
    pub fn object_type(&self) -> Option<ObjectType> {
        self.object.object_type
    }

    /// Whether it is a candidate parent rather than a fragment: by its type or, lacking one, if it has a
    /// full designator and its name does not mark it as debris.
    pub fn is_intact(&self) -> bool {
        self.object.is_intact()
    }

    /// Where the input gave one.
    pub fn area_to_mass_m2_kg(&self) -> Option<f64> {
        self.set.area_to_mass_m2_kg
    }

    /// When the elements hold.
    pub fn epoch(&self) -> Epoch {
        self.set.epoch
    }

    /// The theory in which [`Self::elements`] have their meaning.
    pub fn kind(&self) -> Kind {
        self.set.kind
    }

    /// The elements as they were given. For a TLE or an OMM, `a_km` is Brouwer's.
    pub fn elements(&self) -> Keplerian {
        self.set.elements
    }

    /// The elements averaged over the orbit, the month and the year, whatever their kind.
    pub fn mean_elements(&self) -> Keplerian {
        mean_elements(&self.set)
    }

    /// The instantaneous elements, whatever their kind.
    pub fn osculating_elements(&self) -> Keplerian {
        osculating_elements(&self.set, Forces::default())
    }

    /// The published numbers, if the orbit is from a TLE or an OMM.
    pub fn sgp4_elements(&self) -> Option<Sgp4Elements> {
        let Sgp4Terms { mean_motion_rev_day, mean_motion_dot, mean_motion_ddot, bstar } = self.set.sgp4?;
        let Keplerian { e, i_deg, raan_deg, argp_deg, mean_anomaly_deg, .. } = self.set.elements;
        Some(Sgp4Elements {
            mean_motion_rev_day,
            e,
            i_deg,
            raan_deg,
            argp_deg,
            mean_anomaly_deg,
            mean_motion_dot,
            mean_motion_ddot,
            bstar,
        })
    }
}
