//! The coordinates in which orbits can be plotted.

use super::PlottedOrbit;
use crate::orbit::word_enum;
use crate::plot::Point;
use std::sync::Arc;

word_enum! {
    Axes {
        AI = "a-i",
        IE = "i-e",
        AE = "a-e",
        Gabbard = "gabbard",
        NodeI = "node-i",
        Histograms = "histograms",
        Orbits = "orbits",
    }
}

word_enum! {
    /// Which elements are plotted.
    Space {
        Proper = "proper",
        Mean = "mean",
        /// Mean elements, rewound to the family's break-up.
        Breakup = "break-up",
        /// The three side by side.
        All = "all",
    }
}

impl Space {
    pub fn description(self) -> &'static str {
        match self {
            Self::Proper => "the steady part of each orbit",
            Self::Mean => "the orbits as they are now",
            Self::Breakup => "the orbits rewound to the break-up",
            Self::All => "break-up, mean and proper, side by side",
        }
    }
}

impl Axes {
    pub fn description(self) -> &'static str {
        match self {
            Self::AI => "semi-major axis and inclination",
            Self::IE => "inclination and eccentricity",
            Self::AE => "semi-major axis and eccentricity",
            Self::Gabbard => "apogee and perigee against period",
            Self::NodeI => "the orbits' planes",
            Self::Histograms => "of a, e and i",
            Self::Orbits => "a family's orbits, which meet at its break-up",
        }
    }

    /// There is no proper node, and a Gabbard diagram is of the orbits as they are.
    pub fn has_proper(self) -> bool {
        matches!(self, Self::AI | Self::IE | Self::AE | Self::Histograms)
    }

    /// The apogee and the perigee in a Gabbard diagram, and otherwise one.
    pub fn points_per_orbit(self) -> usize {
        if self == Self::Gabbard { 2 } else { 1 }
    }

    pub fn points(self, orbits: impl Iterator<Item = PlottedOrbit>) -> Arc<[Point]> {
        match self {
            Self::AI | Self::Histograms => orbits.map(|o| [o.a_km, o.i_deg]).collect(),
            Self::IE => orbits.map(|o| [o.i_deg, o.e]).collect(),
            Self::AE => orbits.map(|o| [o.a_km, o.e]).collect(),
            Self::NodeI | Self::Orbits => orbits.map(|o| [o.raan_deg, o.i_deg]).collect(),
            Self::Gabbard => orbits
                .map(|orbit| orbit.shape())
                .flat_map(|k| {
                    [k.apogee_height_km(), k.perigee_height_km()].map(|height| [k.period_min(), height])
                })
                .collect(),
        }
    }
}
