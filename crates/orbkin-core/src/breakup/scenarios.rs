//! The seven scenarios of Celletti, Pucacco and Vartolomei, "Proper Elements for Space Debris" (2021).

use super::{Event, ParentType};
use crate::orbit::Keplerian;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scenario {
    /// One word, for the command line and for file names.
    pub name: &'static str,
    pub title: &'static str,
    pub event: Event,
    a_km: f64,
    e: f64,
    /// One for each parent.
    inclinations_deg: &'static [f64],
    argp_deg: f64,
    raan_deg: f64,
}

impl Scenario {
    /// The parents, at a mean anomaly of our choice: the paper gives none. `None` puts each at its
    /// ascending node, where a kick changes the inclination most and the node not at all.
    pub fn parents(&self, mean_anomaly_deg: Option<f64>) -> Vec<Keplerian> {
        let Self { a_km, e, argp_deg, raan_deg, .. } = *self;
        let at_node = || Keplerian::mean_anomaly_at(e, -argp_deg.to_radians()).to_degrees().rem_euclid(360.0);
        let mean_anomaly_deg = mean_anomaly_deg.unwrap_or_else(at_node);
        let parent = |&i_deg| Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg };
        self.inclinations_deg.iter().map(parent).collect()
    }
}

const fn scenario(
    (name, title): (&'static str, &'static str),
    event: Event,
    (a_km, e, inclinations_deg, argp_deg, raan_deg): (f64, f64, &'static [f64], f64, f64),
) -> Scenario {
    Scenario { name, title, event, a_km, e, inclinations_deg, argp_deg, raan_deg }
}

/// The paper does not say what exploded at 24,600 km; its other explosions are all of this type.
const TRANSTAGE: Event = Event::explosion(ParentType::Transtage);

pub const SCENARIOS: [Scenario; 7] = [
    scenario(("15100", "Explosion at 15,100 km"), TRANSTAGE, (15_100.0, 0.06, &[5.0], 90.0, 10.0)),
    scenario(
        ("20600", "Collision at 20,600 km"),
        Event::collision(1200.0, 5.0, 4900.0),
        (20_600.0, 0.01, &[15.0], 10.0, 20.0),
    ),
    scenario(
        ("24600x2", "Two explosions at 24,600 km"),
        TRANSTAGE,
        (24_600.0, 0.02, &[20.0, 21.0], 110.0, 120.0),
    ),
    scenario(
        ("24600x3", "Three explosions at 24,600 km"),
        TRANSTAGE,
        (24_600.0, 0.02, &[20.0, 21.0, 22.0], 110.0, 120.0),
    ),
    scenario(
        ("26600", "Explosion at 26,600 km, near 2:1"),
        TRANSTAGE,
        (26_600.0, 0.07, &[15.0], 270.0, 120.0),
    ),
    scenario(("33600", "Explosion at 33,600 km"), TRANSTAGE, (33_600.0, 0.05, &[20.0], 120.0, 60.0)),
    scenario(
        ("40600", "Collision at 40,600 km, near 1:1"),
        Event::collision(1300.0, 6.0, 4900.0),
        (40_600.0, 0.01, &[20.0], 170.0, 210.0),
    ),
];
