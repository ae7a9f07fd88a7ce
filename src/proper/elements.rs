//! The result, whichever method computed it.

use crate::dynamics::SecularRates;
use crate::orbit::{Keplerian, word_enum};

word_enum! {
    /// How proper elements were computed.
    #[non_exhaustive]
    Method {
        /// From a Lie-series normal form.
        Analytic = "analytic",
        /// By averaging a numerical integration.
        Synthetic = "synthetic",
    }
}

word_enum! {
    /// Whether proper elements can be trusted to stay constant and, if not, why.
    #[non_exhaustive]
    Quality {
        /// They can.
        Good = "good",
        /// The orbit is in or near a resonance, so the averages converge slowly.
        Resonant = "resonant",
        /// The averages do not converge.
        Chaotic = "chaotic",
        /// Drag changes a and e within decades; the inclination still holds.
        Drag = "drag",
        /// The perigee reaches the atmosphere; the values are those of the orbit without it.
        Reentry = "reentry",
        /// The orbit goes too near the Moon for the model.
        Distant = "distant",
        /// The normal form does not converge here; the values are the mean elements.
        Declined = "declined",
    }
}

/// The long-term time averages of an orbit's elements.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ProperElements {
    /// Proper semi-major axis.
    pub a_km: f64,
    /// Proper eccentricity.
    pub e: f64,
    /// Proper inclination.
    pub i_deg: f64,
    /// Estimated error of `e`, where one could be made. For a TLE or OMM it covers how the value moves over some years.
    pub sigma_e: Option<f64>,
    /// The same for `i_deg`.
    pub sigma_i_deg: Option<f64>,
    /// Mean precession of the node.
    pub node_rate_deg_day: f64,
    /// Mean precession of the argument of perigee.
    pub perigee_rate_deg_day: f64,
    /// The normal form's transformed actions, expressed as an eccentricity.
    pub action_e: Option<f64>,
    /// The normal form's transformed actions, expressed as an inclination.
    pub action_i_deg: Option<f64>,
    /// How these values were computed.
    pub method: Method,
    /// How far they can be trusted.
    pub quality: Quality,
}

impl ProperElements {
    /// The mean elements standing in for averages that could not be taken.
    pub(super) fn unaveraged(
        mean: &Keplerian,
        rates: SecularRates,
        method: Method,
        quality: Quality,
    ) -> Self {
        Self {
            a_km: mean.a_km,
            e: mean.e,
            i_deg: mean.i_deg,
            sigma_e: None,
            sigma_i_deg: None,
            node_rate_deg_day: rates.node.to_degrees(),
            perigee_rate_deg_day: rates.perigee.to_degrees(),
            action_e: None,
            action_i_deg: None,
            method,
            quality,
        }
    }
}
