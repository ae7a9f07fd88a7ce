//! What happens to the parent, and how many fragments that makes.

use crate::orbit::{InvalidOrbit, word_enum};

/// The power law holds between these sizes (Krisko 2011).
pub const SMALLEST_SIZE_M: f64 = 0.001;
pub const LARGEST_SIZE_M: f64 = 1.0;
const MOST_FRAGMENTS: f64 = 1e7;
/// The impact energy, per mass of the target, that destroys it.
const CATASTROPHIC_J_KG: f64 = 40_000.0;

word_enum! {
    /// What broke up. It sets the law of area-to-mass ratios, and the size of an explosion.
    #[non_exhaustive]
    ParentType {
        /// Any other stage of a launcher.
        RocketBody = "rocket-body",
        /// Any other spacecraft.
        Spacecraft = "spacecraft",
        /// A Titan's Transtage.
        Transtage = "transtage",
        /// A Tsyklon's third stage.
        Tsyklon = "tsyklon",
        /// A Proton's ullage motor.
        UllageMotor = "ullage-motor",
        /// A Soviet early-warning satellite.
        EarlyWarning = "early-warning",
        /// A Soviet anti-satellite interceptor.
        AntiSatellite = "anti-satellite",
        /// A spacecraft whose battery bursts.
        Battery = "battery",
        /// A Soviet ocean reconnaissance satellite.
        Eorsat = "eorsat",
    }
}

impl ParentType {
    #[doc(hidden)]
    pub fn is_rocket_body(self) -> bool {
        matches!(self, Self::RocketBody | Self::Transtage | Self::Tsyklon | Self::UllageMotor)
    }

    /// The factor S on an explosion's number of fragments.
    fn explosion_scale(self) -> f64 {
        match self {
            Self::UllageMotor | Self::EarlyWarning => 0.1,
            Self::Tsyklon => 0.25,
            Self::AntiSatellite => 0.3,
            Self::Battery => 0.5,
            Self::Eorsat => 0.6,
            Self::RocketBody | Self::Spacecraft => 1.0,
            Self::Transtage => 2.0,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    Explosion,
    Collision { target_kg: f64, projectile_kg: f64, speed_m_s: f64 },
}

impl Cause {
    pub fn word(self) -> &'static str {
        if self == Self::Explosion { "explosion" } else { "collision" }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Event {
    pub cause: Cause,
    pub parent_type: ParentType,
    /// The smallest characteristic length that is counted.
    pub min_size_m: f64,
}

/// Why a break-up cannot be simulated.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Impossible {
    #[error("the parent's {0}")]
    Orbit(#[from] InvalidOrbit),
    #[error("the parent's perigee is {:.0} km underground; raise its semi-major axis or lower its eccentricity", -.0)]
    Underground(f64),
    #[error(
        "the parent's perigee, at {0:.0} km, is in the atmosphere; raise its semi-major axis or lower its eccentricity"
    )]
    InAtmosphere(f64),
    #[error("the {what} is {value}; it must be a positive number")]
    NotPositive { what: &'static str, value: f64 },
    #[error("a minimum size of {0} m is outside the model's range; give one from 0.001 m to under 1 m")]
    Size(f64),
    #[error(
        "a minimum size of {size_m} m would give {count:.3e} fragments, and the limit is ten million; raise the size"
    )]
    TooMany { size_m: f64, count: f64 },
    #[error("this event is too small to give a fragment of {0} m or more; lower the minimum size")]
    NoFragments(f64),
}

impl Event {
    /// The paper's minimum size.
    pub const DEFAULT_MIN_SIZE_M: f64 = 0.12;

    pub const fn explosion(parent_type: ParentType) -> Self {
        Self { cause: Cause::Explosion, parent_type, min_size_m: Self::DEFAULT_MIN_SIZE_M }
    }

    pub const fn collision(target_kg: f64, projectile_kg: f64, speed_m_s: f64) -> Self {
        Self {
            cause: Cause::Collision { target_kg, projectile_kg, speed_m_s },
            parent_type: ParentType::Spacecraft,
            min_size_m: Self::DEFAULT_MIN_SIZE_M,
        }
    }

    /// The number of fragments of size L or more falls as L to this power.
    pub(super) fn size_exponent(&self) -> f64 {
        if self.cause == Cause::Explosion { 1.6 } else { 1.71 }
    }

    /// N = 6 S L^−1.6 for an explosion and 0.1 M^0.75 L^−1.71 for a collision, rounded down.
    pub fn fragment_count(&self) -> Result<usize, Impossible> {
        let size_m = positive("minimum size", self.min_size_m)?;
        let scale = match self.cause {
            Cause::Explosion => 6.0 * self.parent_type.explosion_scale(),
            Cause::Collision { target_kg, projectile_kg, speed_m_s } => {
                let masses_kg =
                    [positive("parent's mass", target_kg)?, positive("projectile's mass", projectile_kg)?];
                0.1 * ejected_mass_kg(masses_kg, positive("impact speed", speed_m_s)?).powf(0.75)
            }
        };
        let count = (scale * size_m.powf(-self.size_exponent())).floor();
        if count > MOST_FRAGMENTS {
            Err(Impossible::TooMany { size_m, count })
        } else if !(SMALLEST_SIZE_M..LARGEST_SIZE_M).contains(&size_m) {
            Err(Impossible::Size(size_m))
        } else if count < 1.0 {
            Err(Impossible::NoFragments(size_m))
        } else {
            Ok(count as usize)
        }
    }
}

/// Both bodies in a catastrophic collision; otherwise the lighter one's mass times (speed in km/s)².
fn ejected_mass_kg([one, other]: [f64; 2], speed_m_s: f64) -> f64 {
    let (light, heavy) = (one.min(other), one.max(other));
    if light * speed_m_s.powi(2) / (2.0 * heavy) >= CATASTROPHIC_J_KG {
        light + heavy
    } else {
        light * (speed_m_s / 1000.0).powi(2)
    }
}

fn positive(what: &'static str, value: f64) -> Result<f64, Impossible> {
    if value > 0.0 && value.is_finite() { Ok(value) } else { Err(Impossible::NotPositive { what, value }) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's three counts, and those in the tests of ESA's implementation.
    #[test]
    fn counts_match_published_ones() {
        for (event, min_size_m, count) in [
            (Event::explosion(ParentType::Transtage), 0.12, 356),
            (Event::collision(1200.0, 5.0, 4900.0), 0.12, 767),
            (Event::collision(1300.0, 6.0, 4900.0), 0.12, 815),
            (Event::explosion(ParentType::RocketBody), 0.05, 724),
            (Event::collision(560.0, 950.0, 11_700.0), 0.05, 4064),
            (Event::collision(950.0, 560.0, 100.0), 0.05, 61),
        ] {
            assert_eq!(Event { min_size_m, ..event }.fragment_count(), Ok(count));
        }
    }

    #[test]
    fn impossible_events_say_why() {
        let refusal = |event: Event, min_size_m| Event { min_size_m, ..event }.fragment_count().unwrap_err();
        let explosion = Event::explosion(ParentType::Spacecraft);
        assert!(matches!(refusal(explosion, 1e-5), Impossible::TooMany { .. }));
        assert!(matches!(refusal(explosion, 1.0), Impossible::Size(_)));
        assert!(matches!(refusal(explosion, f64::NAN), Impossible::NotPositive { .. }));
        assert!(matches!(refusal(Event::collision(-1.0, 5.0, 1e3), 0.1), Impossible::NotPositive { .. }));
        assert!(matches!(refusal(Event::collision(1e3, 1e-3, 10.0), 0.1), Impossible::NoFragments(_)));
    }
}
