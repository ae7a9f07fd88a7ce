//! The result, whichever method computed it.

use super::resonance::{Resonance, ResonantMotion};
use crate::dynamics::{AngleMotion, SecularRates};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Keplerian, word_enum};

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

/// The long-term time averages of an orbit's elements or, where those do not settle, its averages over 1990 to 2050.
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
    /// The share, from 0 to 1, of the averages over 1990 to 2050 in `e`, `i_deg` and the rates. Those are the same for
    /// every set of one object, but are neither long-term averages nor actions. `None` where they have no part.
    pub calendar_share: Option<f64>,
    /// When the perigee first reaches the atmosphere, without drag, if the quality is `Reentry`.
    pub reentry_epoch: Option<Epoch>,
    /// The resonance that the orbit is in or near. Where others overlap it, the fields below are `None`.
    pub resonance: Option<Resonance>,
    /// Half the range of the resonant angle, where it librates. In `1:1` and `2:1` the angle is a longitude.
    pub libration_deg: Option<f64>,
    /// The middle of that range.
    pub libration_centre_deg: Option<f64>,
    /// The period of the libration.
    pub libration_years: Option<f64>,
    /// The mean rate of the resonant angle, where it circulates.
    pub drift_deg_day: Option<f64>,
    /// The combination of Delaunay's G and H that a secular resonance conserves, over √(μa): G − 2H in `2w+O`.
    pub resonant_action: Option<f64>,
}

impl ProperElements {
    /// For a reader to fill in.
    #[doc(hidden)]
    pub fn blank() -> Self {
        Self::unaveraged(&Keplerian::default(), SecularRates::default(), Method::Synthetic, Quality::Good)
    }

    /// The mean elements standing in for averages that could not be taken.
    #[doc(hidden)]
    pub fn unaveraged(mean: &Keplerian, rates: SecularRates, method: Method, quality: Quality) -> Self {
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
            calendar_share: None,
            reentry_epoch: None,
            resonance: None,
            libration_deg: None,
            libration_centre_deg: None,
            libration_years: None,
            drift_deg_day: None,
            resonant_action: None,
        }
    }

    /// With this motion in place of any other.
    pub(super) fn with(self, motion: Option<ResonantMotion>) -> Self {
        let Some(ResonantMotion { resonance, angle, action }) = motion else { return self };
        let ([libration_deg, libration_centre_deg, libration_years], drift_deg_day) = match angle {
            Some(AngleMotion::Librates { centre_deg, amplitude_deg, period_days }) => (
                [amplitude_deg, centre_deg % resonance.turn_deg(), period_days / DAYS_PER_YEAR].map(Some),
                None,
            ),
            Some(AngleMotion::Circulates { deg_day }) => ([None; 3], Some(deg_day)),
            None => ([None; 3], None),
        };
        Self {
            resonance: Some(resonance),
            libration_deg,
            libration_centre_deg,
            libration_years,
            drift_deg_day,
            resonant_action: action,
            ..self
        }
    }
}
